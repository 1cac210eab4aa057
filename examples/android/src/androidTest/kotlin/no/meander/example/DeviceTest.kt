package no.meander.example

import androidx.test.platform.app.InstrumentationRegistry
import kotlinx.coroutines.runBlocking
import no.meander.Meander
import no.meander.identityOrNull
import org.junit.Assert.assertArrayEquals
import org.junit.Test

/** For a device that reaches a sample server, whose `server` and `password` are the runner's arguments. */
class DeviceTest {
    @Test
    fun theRealKeystoreSignsInAndOpensWhatWasSealedBeforeARestart(): Unit =
        runBlocking {
            val context = InstrumentationRegistry.getInstrumentation().targetContext
            val arguments = InstrumentationRegistry.getArguments()
            val open = suspend { Meander.open(context, arguments.getString("server")!!) { allowInsecureHttp = true } }
            val sealed =
                open().use {
                    it.signIn("mentor@example.org", arguments.getString("password")!!)
                    it.sync()
                    it.sealDocument(
                        it.state.identityOrNull!!
                            .user.id,
                        byteArrayOf(7),
                    )
                }
            open().use { assertArrayEquals(byteArrayOf(7), it.openDocument(sealed).content) }
        }
}
