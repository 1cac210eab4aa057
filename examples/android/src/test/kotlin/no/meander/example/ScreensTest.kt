package no.meander.example

import androidx.compose.runtime.snapshots.Snapshot
import androidx.compose.ui.test.SemanticsNodeInteraction
import androidx.compose.ui.test.assertIsOn
import androidx.compose.ui.test.junit4.createComposeRule
import androidx.compose.ui.test.onAllNodesWithText
import androidx.compose.ui.test.onNodeWithText
import androidx.compose.ui.test.performClick
import androidx.compose.ui.test.performTextReplacement
import kotlinx.coroutines.runBlocking
import no.meander.Meander
import no.meander.core.MemberQuery
import no.meander.core.Platform
import no.meander.core.PreviewState
import no.meander.core.SecretStore
import no.meander.core.defaultOptions
import no.meander.core.softwareKeys
import org.json.JSONObject
import org.junit.After
import org.junit.Assert.assertEquals
import org.junit.Rule
import org.junit.Test
import org.junit.rules.TemporaryFolder
import org.junit.runner.RunWith
import org.robolectric.RobolectricTestRunner
import org.robolectric.annotation.Config
import java.util.concurrent.ConcurrentHashMap

@RunWith(RobolectricTestRunner::class)
@Config(sdk = [34], qualifiers = "en-w411dp-h891dp")
class ScreensTest {
    @get:Rule val screen = createComposeRule()

    @get:Rule val folder = TemporaryFolder()

    private val writers = ConcurrentHashMap.newKeySet<Thread>()
    private val watch = Snapshot.registerGlobalWriteObserver { writers += Thread.currentThread() }

    /** Compose's test clock is not safe across threads, and would now and then lose a frame. */
    @After fun onlyTheMainThreadHasChangedTheScreen() {
        watch.dispose()
        assertEquals(setOf(Thread.currentThread()), writers)
    }

    private fun shown(text: String): SemanticsNodeInteraction {
        screen.waitUntil(text, 60_000) { screen.onAllNodesWithText(text).fetchSemanticsNodes().isNotEmpty() }
        return screen.onNodeWithText(text)
    }

    private fun server(vararg arguments: String) =
        ProcessBuilder(
            System.getProperty("meander.bin"),
            "server",
            *arguments,
            "--data",
            "${folder.root}/server",
        ).redirectError(folder.newFile()).start()

    private fun client(url: String): Meander {
        val items = ConcurrentHashMap<String, ByteArray>()
        val secrets =
            object : SecretStore {
                override fun get(name: String) = items[name]

                override fun set(
                    name: String,
                    value: ByteArray,
                ) = items.set(name, value)

                override fun delete(name: String) = items.minusAssign(name)
            }
        return runBlocking {
            Meander.open(
                defaultOptions(url, folder.newFolder().path),
                Platform(secrets, softwareKeys()),
            )
        }
    }

    @Test
    fun `a mentor signs in, reads an assignment and pauses offline`() {
        val password = JSONObject(server("sample").inputStream.reader().readText()).getString("password")
        val server = server("serve", "--listen", "127.0.0.1:0")
        try {
            val url =
                server.inputStream
                    .bufferedReader()
                    .readLine()
                    .substringAfterLast(' ')
            val kari = client(url)
            screen.setContent { App(kari) }
            shown("Email").performTextReplacement("mentor@example.org")
            shown("Password").performTextReplacement("wrong")
            shown("Sign in").performClick()
            shown("The email address or the password is wrong.")
            shown("Password").performTextReplacement(password)
            shown("Sign in").performClick()
            shown("No assignments")

            runBlocking {
                kari.sync()
                val torstein = client(url)
                torstein.signIn("coordinator@example.org", password)
                torstein.sync()
                torstein.sendTitledAssignment(
                    torstein.members(MemberQuery(search = "Kari")).members[0].id,
                    "Besøk",
                    "Storgata 1".toByteArray(),
                )
                torstein.sync()
            }
            shown("delivered").performClick()
            shown("Storgata 1")
            shown("Close").performClick()
            shown("Members").performClick()
            shown("Search").performTextReplacement("solberg")
            shown("Found: 1")
            shown("Torstein Solberg")
        } finally {
            server.destroyForcibly().waitFor()
        }
        shown("Settings").performClick()
        shown("On a break").performClick()
        shown("Changes waiting to be sent: 1")
        shown("On a break").assertIsOn()
        shown("Sign out").performClick()
        shown("You have changes that are not sent. Connect, or discard them.")
    }

    @Test
    fun `a locked app shows nobody until it is unlocked`() {
        val kari = Meander.preview(PreviewState.LOCKED)
        screen.setContent { App(kari) }
        shown("Unlock").performClick()
        shown("Hjemmebesøk tirsdag")
        shown("Settings").performClick()
        shown("Lock now").performClick()
        shown("The app is locked")
        screen.onNodeWithText("Kari Nordmann").assertDoesNotExist()
    }
}
