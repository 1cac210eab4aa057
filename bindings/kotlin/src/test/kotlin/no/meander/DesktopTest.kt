package no.meander

import no.meander.core.Platform
import no.meander.core.SecretStore
import no.meander.core.defaultOptions
import no.meander.core.softwareKeys
import org.junit.Rule
import java.io.File
import kotlin.test.Test
import kotlin.test.assertEquals

class PlainFiles(
    val folder: File,
) : SecretStore {
    override fun get(name: String) = File(folder, name).takeIf { it.exists() }?.readBytes()

    override fun set(
        name: String,
        value: ByteArray,
    ) = File(folder, name).writeBytes(value)

    override fun delete(name: String) {
        File(folder, name).delete()
    }
}

/** Runs the snippet of docs/android.md that is for a plain JVM. */
class DesktopTest {
    @get:Rule val sample = Server()

    private suspend fun launch(
        server: String,
        folder: File,
    ): Meander {
        val options = defaultOptions(server, folder.path).apply { allowedOrigins = listOf("https://api.example.org") }
        val meander = Meander.open(options, Platform(PlainFiles(folder), softwareKeys()))
        return meander
    }

    @Test
    fun `a desktop program stays signed in from one run to the next`() =
        story {
            val folder = sample.newFolder()
            launch(sample.url, folder).use { sample.signIn(it, "mentor") }
            sample.stop()
            val identity = launch(sample.url, folder).use { it.state.identityOrNull }
            assertEquals("Kari", identity?.user?.firstName)
        }
}
