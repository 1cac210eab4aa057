package no.meander

import no.meander.core.AssignmentState
import no.meander.domain.MeanderException
import org.junit.Rule
import kotlin.test.Test
import kotlin.test.assertContentEquals
import kotlin.test.assertEquals
import kotlin.test.assertFailsWith
import kotlin.test.assertFalse
import kotlin.test.assertNull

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
}
