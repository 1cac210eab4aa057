package no.meander

import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.async
import kotlinx.coroutines.awaitAll
import kotlinx.coroutines.cancelAndJoin
import kotlinx.coroutines.flow.first
import kotlinx.coroutines.launch
import kotlinx.coroutines.runInterruptible
import no.meander.core.AssignmentState
import no.meander.core.MemberQuery
import no.meander.core.Observer
import no.meander.core.PlatformException
import no.meander.core.SessionState
import no.meander.core.Snapshot
import no.meander.core.followCore
import no.meander.core.openCore
import no.meander.domain.MeanderException
import no.meander.domain.MembershipStatus
import no.meander.domain.Permission
import no.meander.domain.ProfileEdit
import no.meander.domain.Role
import no.meander.domain.SignInMethod
import okhttp3.OkHttpClient
import okhttp3.Request
import org.junit.Rule
import java.time.Instant
import java.util.Locale
import java.util.concurrent.CountDownLatch
import java.util.concurrent.atomic.AtomicInteger
import kotlin.test.Test
import kotlin.test.assertContains
import kotlin.test.assertContentEquals
import kotlin.test.assertEquals
import kotlin.test.assertFailsWith
import kotlin.test.assertFalse
import kotlin.test.assertIs
import kotlin.test.assertTrue

class MeanderTest {
    @get:Rule val server = Server()

    private suspend fun locked(phone: TestPhone) =
        phone.signedIn("mentor").apply {
            enableBiometrics()
            lock()
        }

    @Test
    fun `an offline edit survives a restart and syncs`() =
        story {
            val (phone, until) = TestPhone(server) to Instant.ofEpochSecond(4_000_000_000)
            phone.signedIn("mentor").use {
                assertTrue(it.access.can(Permission.RECEIVE_ASSIGNMENT))
                server.stop()
                it.pause(reason = "Ferie", until = until)
            }
            val meander = phone.open()
            assertEquals(Role.PEER_MENTOR, meander.access.role)
            val membership = meander.state.identityOrNull?.membership
            assertEquals(until, membership?.pausedUntil)
            assertEquals(1u, meander.syncStatus.pending)
            server.start()
            meander.networkChanged()
            assertEquals(0u, meander.syncStatuses.first { it.pending == 0u }.failed)
        }

    @Test
    fun `the state flow follows the lock and a cancelled prompt changes nothing`() =
        story {
            val phone = TestPhone(server)
            val meander = locked(phone)
            val active = async { meander.states.first { it is SessionState.Active } }
            phone.sensor.prompt = { throw PlatformException.Cancelled() }
            assertFailsWith<MeanderException.BiometricCancelled> { meander.unlock() }
            assertEquals(SessionState.Locked, meander.state)
            phone.sensor.prompt = {}
            meander.unlock()
            val user = active.await().identityOrNull?.user
            assertEquals("Kari Nordmann", user?.displayName())
        }

    @Test
    fun `errors are typed and readable and nothing personal is printed`() =
        story {
            val meander = TestPhone(server).signedIn("mentor")
            val error = assertFailsWith<MeanderException.Refused> { meander.updateProfile(ProfileEdit(phone = "12")) }
            assertEquals(listOf("refused", "phone_e164_format", "phone"), listOf(error.code(), error.rule, error.field))
            assertContains(error.sentence(Locale.forLanguageTag("nb-NO")), "Telefonnummeret")
            val printed = "${meander.state} ${meander.members()} ${meander.authorization("GET", server.url)}"
            assertFalse("Kari" in printed || "DPoP" in printed)
            assertFailsWith<MeanderException.InvalidArgument> { meander.authorize("GET", "not a URL") }
        }

    @Test
    fun `a host that throws is unavailable and leaves the client usable`() =
        story {
            val phone = TestPhone(server)
            val meander = locked(phone)
            phone.sensor.prompt = { error("undeclared") }
            assertFailsWith<MeanderException.KeystoreUnavailable> { meander.unlock() }
            phone.sensor.prompt = {}
            phone.secrets.failure = IllegalStateException("undeclared")
            assertFailsWith<MeanderException.KeystoreUnavailable> { phone.open() }
            phone.secrets.failure = null
            meander.unlock()
        }

    @Test
    fun `a cancelled call still finishes and holds nothing up`() =
        story {
            val phone = TestPhone(server)
            val meander = locked(phone)
            val (shown, touched) = CompletableDeferred<Unit>() to CompletableDeferred<Unit>()
            phone.sensor.prompt = { shown.complete(Unit).let { touched.await() } }
            val call = launch { meander.unlock() }
            shown.await()
            call.cancelAndJoin()
            touched.complete(Unit)
            meander.states.first { it is SessionState.Active }
            meander.sync()
        }

    @Test
    fun `a hundred calls at once all succeed`() =
        story {
            val meander = TestPhone(server).signedIn("mentor")
            server.stop()
            List(100) { async { meander.updateProfile(ProfileEdit(firstName = "Name $it")) } }.awaitAll()
            assertEquals(100u, meander.syncStatus.pending)
            server.start()
            meander.sync()
            assertEquals(emptyList(), meander.outbox())
        }

    @Test
    fun `a call returns only once its change is shown though another thread is slow to show it`() =
        story {
            val phone = TestPhone(server)
            phone.signedIn("mentor").close()
            server.stop()
            val core = openCore(phone.options(), phone.platform)
            val (stalled, released) = CountDownLatch(1) to CountDownLatch(1)
            val shownPending = AtomicInteger()
            followCore(
                core,
                object : Observer {
                    override fun changed(snapshot: Snapshot) {
                        val pending = snapshot.syncStatus.pending.toInt()
                        if (pending > 0 && stalled.count > 0) stalled.countDown().also { released.await() }
                        shownPending.set(pending)
                    }
                },
            )
            val edit = launch { core.pause() }
            try {
                runInterruptible { stalled.await() }
                core.setForeground(true)
                assertEquals(1, shownPending.get())
            } finally {
                released.countDown()
            }
            edit.join()
            core.shutDown()
        }

    @Test
    fun `closing ends the calls under way and later ones`() =
        story {
            val phone = TestPhone(server)
            val meander = locked(phone)
            phone.sensor.prompt = { meander.close() }
            assertFailsWith<MeanderException.Closed> { meander.unlock() }
            assertFailsWith<MeanderException.Closed> { meander.sync() }
            assertEquals(SessionState.SignedOut, meander.state)
        }

    @Test
    fun `the interceptor authorises our server and no other origin`() =
        story {
            val meander = TestPhone(server).signedIn("mentor")
            val client = OkHttpClient.Builder().addNetworkInterceptor(MeanderInterceptor(meander)).build()
            val get = { base: String -> client.newCall(Request.Builder().url("$base/v1/me").build()).execute() }
            assertContains(get(server.url).body!!.string(), "Nordmann")
            get(server.url.replace("127.0.0.1", "localhost")).use { assertEquals(401, it.code) }
            meander.signOut()
            assertIs<MeanderException.SignedOut>(assertFailsWith<java.io.IOException> { get(server.url) }.cause)
            assertEquals(listOf(SignInMethod.PASSWORD), meander.signInMethods())
        }

    @Test
    fun `observed queries follow another device and an assignment opens`() =
        story {
            val (kari, torstein) = TestPhone(server).signedIn("mentor") to TestPhone(server).signedIn("coordinator")
            val mentor = kari.state.identityOrNull!!.user
            val id = torstein.sendAssignment(mentor.id, "Storgata 1".toByteArray())
            kari.observeAssignments().first { it.getOrThrow().firstOrNull()?.state == AssignmentState.DELIVERED }
            assertContentEquals("Storgata 1".toByteArray(), kari.openAssignment(id).content)

            kari.pause()
            val paused = torstein.observeMembers(MemberQuery(status = MembershipStatus.PAUSED))
            val page = paused.first { it.getOrThrow().total == 1u }.getOrThrow()
            assertEquals(listOf(torstein.member(mentor.id)), page.members)
            // Until here, as a client that is collected stops syncing.
            kari.close()
        }
}
