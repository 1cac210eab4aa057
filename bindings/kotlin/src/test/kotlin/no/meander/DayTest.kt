package no.meander

import kotlinx.coroutines.flow.first
import no.meander.core.AppRequest
import no.meander.core.PreviewState
import no.meander.core.SessionState
import no.meander.core.sampleMember
import no.meander.core.sampleUser
import no.meander.domain.MembershipStatus
import no.meander.domain.NewMember
import no.meander.domain.PushKind
import no.meander.domain.PushService
import no.meander.domain.Role
import org.junit.Rule
import kotlin.test.Test
import kotlin.test.assertContains
import kotlin.test.assertEquals
import kotlin.test.assertNull
import kotlin.test.assertTrue

class DayTest {
    @get:Rule val server = Server()

    @Test
    fun `a push reaches a locked phone, which reads the assignment offline`() =
        story {
            val kari = TestPhone(server).signedIn("mentor")
            val recipient =
                kari.state.identityOrNull!!
                    .user.id
            kari.registerPush(PushService.FCM, "abc:def")
            kari.enableBiometricsOrPasscode()
            kari.lock()
            val torstein = TestPhone(server).signedIn("coordinator")
            val id = torstein.sendAssignment(recipient, "Storgata 1".toByteArray())
            torstein.sync()

            val notice = kari.handlePush(mapOf("meander_kind" to "assignment.sent", "meander_subject" to "$id"))!!
            assertEquals(
                listOf(PushKind.ASSIGNMENT_SENT, id, SessionState.Locked),
                listOf(notice.kind, notice.subjectId, kari.state),
            )
            assertEquals("You have a new assignment.", notice.sentence("en"))
            server.stop()
            kari.unlock()
            assertEquals("Storgata 1", kari.openAssignment(id).content.decodeToString())
        }

    @Test
    fun `a request leaves by itself, and its answer or its refusal waits`() =
        story {
            val kari = TestPhone(server).signedIn("mentor")
            val refused = kari.queueRequest(AppRequest("GET", "${server.url}/nothing"))
            val id = kari.queueRequest(AppRequest("GET", "${server.url}/v1/me"))

            val answer =
                kari
                    .observeAnswers()
                    .first { it.getOrThrow().isNotEmpty() }
                    .getOrThrow()
                    .single()
            assertContains(answer.body.decodeToString(), "Nordmann")
            assertEquals(
                404,
                kari
                    .outbox()
                    .single()
                    .answer
                    ?.status
                    ?.toInt(),
            )
            kari.retryRequest(refused)
            kari.dismissAnswer(id)
            assertEquals(emptyList(), kari.answers())
        }

    @Test
    fun `a coordinator invites, and the invitee is shown by whom`() =
        story {
            server.configure("""{"coordinators_may_invite":true}""")
            val torstein = TestPhone(server).signedIn("coordinator")
            assertEquals(emptyList(), torstein.state.identityOrNull!!.scope)
            torstein.inviteMember(NewMember("ola@example.org", "Ola", "Hansen"))

            val preview = TestPhone(server).open().previewInvitation(server.mailedLink())
            assertEquals("Torstein Solberg", preview.invitedBy)
            assertTrue(preview.needsNewPassword)
        }

    @Test
    fun `one line gives a client or a record for a preview`() =
        story {
            val torstein = Meander.preview(PreviewState.COORDINATOR)
            assertEquals(4u, torstein.members().total)
            assertNull(torstein.avatar(torstein.members().members[0].id))
            assertEquals(SessionState.Locked, Meander.preview(PreviewState.LOCKED).state)
            assertEquals("Åse Nordmann", sampleUser(firstName = "Åse").displayName())
            assertEquals(Role.PEER_MENTOR, sampleMember(status = MembershipStatus.PAUSED).role)
        }
}
