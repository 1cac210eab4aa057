package no.meander

import kotlinx.coroutines.flow.first
import no.meander.core.AppRequest
import no.meander.core.MemberQuery
import no.meander.core.PreviewState
import no.meander.core.SessionState
import no.meander.core.sampleMember
import no.meander.domain.MembershipStatus
import no.meander.domain.Permission
import no.meander.domain.ProfileEdit
import no.meander.domain.PushKind
import no.meander.domain.PushService
import no.meander.domain.Role
import no.meander.domain.SignInMethod
import org.junit.Rule
import kotlin.test.Test
import kotlin.test.assertEquals
import kotlin.test.assertTrue

/** Runs the snippets of docs/guide.md. */
class GuideTest {
    @get:Rule val server = Server()

    @Test
    fun `the guide takes an assignment from a coordinator to a mentor`() =
        story {
            val mentor = TestPhone(server).signedIn("mentor")
            var meander = TestPhone(server).open()
            val (email, password) = "coordinator@example.org" to server.password
            val methods = meander.signInMethods() // The buttons to show.
            meander.signIn(email, password)
            val maySend = meander.access.can(Permission.DISPATCH_ASSIGNMENT)
            meander.sync() // Only to wait for the first load.
            val query = MemberQuery(search = "nordmann", role = Role.PEER_MENTOR, limit = 50u)
            val kari = meander.members(query).members[0]
            val id = meander.sendTitledAssignment(kari.id, "Besøk", "Storgata 1".toByteArray())
            meander.sync()
            assertTrue(methods == listOf(SignInMethod.PASSWORD) && maySend)

            meander = mentor
            meander.sync()
            server.stop()
            val inbox = meander.assignmentsPage(50u)
            val text = meander.openAssignment(inbox[0].id).content.decodeToString()
            assertEquals(listOf(id, "Besøk", "Storgata 1"), listOf(inbox[0].id, inbox[0].title, text))
            assertEquals(meander.assignments(), meander.observeAssignmentsPage(1u).first().getOrThrow())
            val url = "${server.url}/v1/me"
            meander.updateProfile(ProfileEdit(phone = "412 34 567"))
            val requestId = meander.queueRequest(AppRequest("GET", url, mapOf("Accept" to "application/json")))
            val waiting = meander.syncStatus.pending
            assertEquals(2u, waiting)
            assertTrue(meander.outbox().any { it.id == requestId })

            server.start()
            meander.sync()
            val shown = mutableListOf<Int>()
            val show = { status: UShort -> shown += status.toInt() }
            for (answer in meander.answers()) {
                show(answer.status)
                meander.dismissAnswer(answer.requestId)
            }
            assertEquals(listOf(200), shown)

            meander.enableBiometricsOrPasscode()
            meander.lock()
            meander.unlock()
            val (token, data) = "abc" to mapOf("meander_kind" to "assignment.sent")
            meander.registerPush(PushService.FCM, token)
            val notice = meander.handlePush(data)
            assertEquals(PushKind.ASSIGNMENT_SENT, notice?.kind)
            val devices = meander.revokeOtherDevices()
            meander.signOut(discardUnsent = false)
            assertTrue(devices.size == 1 && meander.state == SessionState.SignedOut)
        }

    @Test
    fun `the guide's preview needs no server`() {
        val meander = Meander.preview(PreviewState.COORDINATOR)
        val paused = sampleMember(firstName = "Åse", status = MembershipStatus.PAUSED)
        assertTrue(meander.access.can(Permission.VIEW_MEMBERS) && paused.status == MembershipStatus.PAUSED)
    }
}
