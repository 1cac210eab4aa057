package no.meander.compose

import android.app.Activity
import android.content.Intent
import android.net.Uri
import androidx.compose.foundation.clickable
import androidx.compose.foundation.layout.Box
import androidx.compose.foundation.layout.Column
import androidx.compose.foundation.layout.size
import androidx.compose.material3.Text
import androidx.compose.runtime.Composable
import androidx.compose.runtime.CompositionLocalProvider
import androidx.compose.runtime.getValue
import androidx.compose.runtime.key
import androidx.compose.runtime.mutableStateOf
import androidx.compose.runtime.setValue
import androidx.compose.ui.Modifier
import androidx.compose.ui.platform.LocalInspectionMode
import androidx.compose.ui.test.assertTextContains
import androidx.compose.ui.test.junit4.createEmptyComposeRule
import androidx.compose.ui.test.onNodeWithText
import androidx.compose.ui.unit.dp
import kotlinx.coroutines.runBlocking
import no.meander.Meander
import no.meander.Server
import no.meander.TestPhone
import no.meander.core.AppRequest
import no.meander.core.MemberQuery
import no.meander.core.PreviewState
import no.meander.core.Screen
import no.meander.core.SessionState
import no.meander.core.openingContent
import no.meander.domain.AssignmentAnswer
import no.meander.domain.MeanderException
import no.meander.story
import org.junit.Rule
import org.junit.runner.RunWith
import org.robolectric.RobolectricTestRunner
import org.robolectric.RuntimeEnvironment
import org.robolectric.Shadows.shadowOf
import org.robolectric.annotation.Config
import org.robolectric.annotation.GraphicsMode
import kotlin.test.BeforeTest
import kotlin.test.Test
import kotlin.test.assertContains
import kotlin.test.assertEquals
import kotlin.test.assertFailsWith

private const val PASSWORD = "fjellrev spiser blåbær om natta"
private const val VISIT = "Per Olsen, Storgata 1.\n\nHan har nettopp fått høreapparat, og vil gjerne snakke med noen."

@RunWith(RobolectricTestRunner::class)
@Config(sdk = [34], qualifiers = "nb-rNO-w360dp-h1500dp-hdpi")
@GraphicsMode(GraphicsMode.Mode.NATIVE)
class ScreensTest {
    @get:Rule val rule = createEmptyComposeRule()

    @get:Rule val server = Server()

    @BeforeTest fun startUp() = LinkCollector().create(RuntimeEnvironment.getApplication())

    private fun app(
        meander: Meander,
        link: String? = null,
    ) = Phone(rule, link) { MeanderGate(meander) { MeanderScreen(Screen.Home) } }

    private fun client(name: String) = runBlocking { TestPhone(server).open { deviceName = name } }

    private fun sync(vararg clients: Meander) = story { clients.forEach { it.sync() } }

    @Test
    fun `from an invitation to a finished assignment, through the lock, a lost network, a new phone and erasure`() {
        val (old, torstein) = client("Pixel 7") to runBlocking { TestPhone(server).signedIn("coordinator") }
        story {
            server.edit(
                """{"nda_text": "Jeg lover å tie om alt jeg får vite.\n\nDet gjelder også etterpå."}""",
            )
            val liv = """{"email":"liv@example.org","first_name":"Liv","last_name":"Berg","role":"peer_mentor"}"""
            server.asAdmin("POST", "/invitations", liv)
        }
        var phone = app(old, runBlocking { server.mailedLink("invitation") })
        phone.fill("Nytt passord", "kort")
        phone.press("Godta invitasjonen")
        phone.announces("Passordet må ha minst 15")
        phone.inspect("invitation", "Velkommen, Liv")
        phone.fill("Nytt passord", PASSWORD)
        phone.announces("Passordet er langt nok")
        phone.rotate()
        phone.press("Godta invitasjonen", "Signer taushetserklæringen")
        phone.inspect("agreement", "Jeg lover")
        phone.press("Jeg har lest")
        phone.announces("Erklæringen er signert")

        sync(old, torstein)
        val liv = runBlocking { torstein.members(MemberQuery(search = "Liv")) }.members.single().id
        story { torstein.sendTitledAssignment(liv, "Besøk hos Per", VISIT.toByteArray()) }
        sync(torstein, old)
        phone.press("Min konto", "Applås", "Lås med finger")
        phone.announces("Låsen er på")
        phone.press("Lås nå")
        phone.shows("Appen er låst")
        rule.onNodeWithText("Fjordvenner").assertDoesNotExist()
        server.stop()
        phone.press("Lås opp")
        phone.announces("Ingen forbindelse")
        phone.inspect("home-offline", "Uleste: 1")
        phone.press("Oppdrag", "Besøk hos Per")
        phone.inspect("assignment", "Storgata 1")
        phone.press("Ta oppdraget")
        phone.announces("Svaret ditt er lagret")
        server.start()
        sync(old)
        phone.close()

        val new = client("Pixel 9")
        phone = app(new)
        phone.fill("E-postadresse", "liv@example.org")
        phone.fill("Passord", PASSWORD)
        phone.press("Logg inn")
        phone.announces("Alt er sendt")
        phone.press("Oppdrag")
        phone.shows("Fra Torstein")
        phone.press("Oppdrag")
        phone.inspect("assignment-waiting", "kan ikke åpne")
        phone.close()
        sync(new, old, torstein)
        phone = app(old)
        phone.press("Du har logget inn på en annen enhet")
        phone.inspect("approve-device", "Ny enhet")
        phone.close()
        phone = app(torstein)
        phone.inspect("home-coordinator", "Liv Berg har fått ny telefon")
        phone.press("Åpne oppdrag")
        phone.inspect("team", "Godtatt")
        phone.press("Tilbake", "Liv Berg har fått ny telefon")
        phone.inspect("compare-codes", "Kodene er like")
        phone.press("Kodene er like")
        phone.announces("Du har bekreftet koden til Liv Berg")
        phone.close()

        sync(torstein, new)
        phone = app(new)
        phone.press("Oppdrag", "Besøk hos Per", "Meld som utført")
        phone.inspect("question", "Er du sikker?")
        phone.press("Meld som utført")
        phone.announces("Utført")
        sync(new, torstein)
        assertEquals(AssignmentAnswer.DONE, runBlocking { torstein.assignments() }.single().answer)

        phone.press("Tilbake", "Min konto", "Enheter")
        phone.inspect("devices", "Logg ut Pixel 7")
        phone.press("Tilbake", "Slett kontoen", "Jeg forstår")
        phone.fill("Passordet ditt", PASSWORD)
        phone.inspect("erase", "Slett for godt")
        phone.press("Slett for godt")
        phone.announces("Kontoen din er slettet")
        assertEquals(SessionState.SignedOut, new.state)
    }

    @Test
    fun `a password is reset by a link that comes while the app is open, and the account's other pages work`() {
        val kari = runBlocking { server.signIn(client("Pixel 7"), "mentor") }
        story { kari.queueRequest(AppRequest("POST", "${server.url}/v1/nothing", label = "Besøk hos Per")) }
        sync(kari)
        val phone = app(kari)
        phone.press("Utboks")
        phone.inspect("outbox", "Besøk hos Per")
        phone.press("Besøk hos Per")
        phone.inspect("outbox-item", "Forkast")
        phone.press("Tilbake")
        phone.shows("Sist oppdatert")
        phone.press("Tilbake", "Min konto", "Logg ut")
        phone.inspect("sign-out", "går tapt: 1")
        phone.press("Tilbake", "Få kopi", "Lagre filen")
        val file = server.newFile()
        rule.waitUntil(60_000) { phone.shows("").let { shadowOf(phone.activity).peekNextStartedActivity() != null } }
        shadowOf(phone.activity).run {
            receiveResult(nextStartedActivity, Activity.RESULT_OK, Intent().setData(Uri.fromFile(file)))
        }
        phone.announces("Filen er lagret")
        assertContains(file.readText(), "Nordmann")

        phone.press("Innlogging")
        phone.inspect("credentials", "Bytt passord")
        phone.press("Bytt e-postadresse")
        phone.inspect("change-email", "Ny e-postadresse")
        phone.press("Tilbake", "Bytt passord")
        phone.inspect("change-password", "Nytt passord")
        phone.press("Glemt passord")
        phone.fill("E-postadresse", "mentor@example.org")
        phone.inspect("forgotten-password", "Send lenken")
        phone.press("Send lenken")
        phone.announces("er en lenke på vei")
        phone.follow(runBlocking { server.mailedLink("reset") })
        phone.inspect("reset", "Har du mistet")
        phone.fill("Nytt passord", PASSWORD)
        phone.press("Lagre passordet")
        phone.announces("Det nye passordet er lagret")
        phone.press("Jeg har en invitasjon")
        phone.inspect("paste-link", "Kopier lenken")
        phone.follow("${server.url}/link/objection#1")
        phone.inspect("objection", "Var det ikke deg?")
    }

    @Test
    fun `a fresh proof covers the app, which keeps what was typed in it`() {
        val kari = runBlocking { server.signIn(client("Pixel 7"), "mentor") }
        lateinit var showScreen: (Screen) -> Unit
        val phone =
            Phone(rule) {
                MeanderGate(kari) {
                    showScreen = LocalShowScreen.current
                    Column {
                        MeanderStatus()
                        MeanderScreen(Screen.Profile)
                    }
                }
            }
        phone.fill("Fornavn", "Karianne")
        showScreen(Screen.Proof)
        phone.fill("Passordet ditt", server.password)
        rule.onNodeWithText("Fornavn").assertDoesNotExist()
        phone.press("Fortsett")
        phone.shows("Fornavn").assertTextContains("Karianne")
        phone.announces("Alt er sendt")
    }

    @Test
    fun `a link that comes before the gate is composed is kept, and so is a draft through a change of tab`() {
        val torstein = Meander.preview(PreviewState.COORDINATOR)
        var isShown by mutableStateOf(false)
        val phone = Phone(rule) { if (isShown) MeanderGate(torstein) { MeanderScreen(Screen.Home) } else Text("Fane") }
        phone.follow("https://preview.invalid/link/objection#1")
        isShown = true
        phone.shows("Var det ikke deg?")
        phone.press("Tilbake", "Nytt oppdrag", "Kari")
        phone.fill("Hva skal gjøres", "Storgata 1")
        phone.inspect("send", "Forkast det jeg har skrevet")
        isShown = false
        phone.shows("Fane")
        isShown = true
        phone.shows("Storgata 1")
    }

    @Test
    fun `every screen's preview can be used without sight, in light and dark and at twice the size`() {
        var page: @Composable () -> Unit by mutableStateOf({ Text("") })
        val phone = Phone(rule) { CompositionLocalProvider(LocalInspectionMode provides true, content = page) }
        val shown = mutableSetOf<Class<*>>(Screen.Status::class.java)
        for ((index, sample) in Samples().values.withIndex()) {
            val (meander, screen) = sample
            page = { key(index) { MeanderScreen(screen, meander = meander) } }
            phone.inspect("preview-$index-${screen.javaClass.simpleName.lowercase()}")
            shown += screen.javaClass
        }
        assertEquals(
            Screen::class.java.classes
                .filter(Screen::class.java::isAssignableFrom)
                .toSet(),
            shown,
        )
        page = { Page(openingContent(MeanderException.KeystoreUnavailable(""), "nb", false)) }
        phone.inspect("cannot-open", "Appen kan ikke åpnes")
    }

    @Test
    fun `the inspection finds a page that is wrong`() {
        val phone =
            Phone(rule) {
                Column {
                    Box(Modifier.size(20.dp).clickable {})
                    Text("En lang setning", Modifier.size(30.dp))
                }
            }
        val found = assertFailsWith<IllegalStateException> { phone.inspect("../wrong") }.message.orEmpty()
        for (fault in listOf("no heading", "no name", "too small", "no role", "cut off")) assertContains(found, fault)
    }
}
