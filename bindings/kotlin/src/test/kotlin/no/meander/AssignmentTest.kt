package no.meander

import no.meander.core.AssignmentState
import no.meander.core.NeedKind
import no.meander.core.spokenCode
import no.meander.domain.AssignmentAnswer
import no.meander.domain.MeanderException
import org.junit.Rule
import kotlin.test.Test
import kotlin.test.assertContentEquals
import kotlin.test.assertEquals
import kotlin.test.assertFailsWith
import kotlin.test.assertFalse
import kotlin.test.assertNull
import kotlin.test.assertTrue

class AssignmentTest {
    @get:Rule val server = Server()

    @Test
    fun `a titled assignment opens on an approved phone and is recalled`() =
        story {
            val old = TestPhone(server).signedIn("mentor")
            val torstein = TestPhone(server).signedIn("coordinator")
            val identity = old.state.identityOrNull!!
            assertNull(identity.organization!!.settings.assignmentRetentionDays)
            val id = torstein.sendTitledAssignment(identity.user.id, "Besøk", "Storgata 1".toByteArray())
            torstein.sync()

            val new = TestPhone(server).signedIn("mentor")
            old.sync()
            assertEquals(listOf(new.deviceCode()), old.devicesToApprove())
            old.approveDevice(new.deviceCode())
            old.sync()
            new.sync()
            assertEquals("Besøk", new.assignments().single().title)
            assertFalse("Besøk" in new.assignments().toString())
            assertContentEquals("Storgata 1".toByteArray(), new.openAssignment(id).content)

            torstein.recallAssignment(torstein.assignmentsSentTo(identity.user.id).single().id)
            torstein.sync()
            new.sync()
            assertEquals(AssignmentState.RECALLED, new.assignments().single().state)
            assertFailsWith<MeanderException.AssignmentEnded> { new.openAssignment(id) }
        }

    @Test
    fun `an assignment is answered and taken over`() =
        story {
            val meander = TestPhone(server).signedIn("mentor")
            val torstein = TestPhone(server).signedIn("coordinator")
            val ingrid = TestPhone(server).signedIn("admin")
            val id = torstein.sendAssignment(meander.accounts().single().userId, "Storgata 1".toByteArray())
            listOf(torstein, ingrid).forEach { it.sync() }
            assertEquals(listOf(id), torstein.signOutCost().assignments)
            ingrid.takeOverAssignment(ingrid.teamAssignments().single().id)
            listOf(ingrid, meander).forEach { it.sync() }
            assertEquals(listOf(1u), meander.unreadCounts().values.toList())

            val need = meander.needs().first()
            val keys = meander.keysOf(need.userId)
            val words = spokenCode(keys.fingerprint) // To compare over the telephone.
            meander.handOverAssignment(id, need.userId, keys.fingerprint)
            assertEquals(NeedKind.HAND_OVER to 20, need.kind to words.split(" ").size)
            assertTrue(need.sentence("nb").startsWith("Ingrid Johansen ber om"))
            meander.answerAssignment(id, AssignmentAnswer.ACCEPTED)
            listOf(meander, ingrid).forEach { it.sync() }
            assertContentEquals("Storgata 1".toByteArray(), ingrid.openAssignment(id).content)
            val shown = ingrid.assignments().single()
            assertEquals("Kari Nordmann" to AssignmentAnswer.ACCEPTED, shown.otherParty to shown.answer)

            ingrid.turnDownTakeOver(id, need.userId)
            ingrid.sync()
            assertEquals(emptyList(), ingrid.assignments())
        }

    @Test
    fun `the agreement is shown and signed`() =
        story {
            server.edit("""{"nda_text": "Jeg lover."}""")
            val kari = TestPhone(server).signedIn("mentor")
            assertEquals(NeedKind.SIGN_AGREEMENT, kari.needs().single().kind)
            val nda = kari.nda()!!
            assertEquals("Jeg lover.", nda.text)
            kari.signNda(nda.version)
            assertEquals(emptyList(), kari.needs())
        }
}
