package no.meander

import kotlinx.coroutines.flow.first
import kotlinx.coroutines.flow.map
import no.meander.core.AppRecord
import no.meander.core.AppRequest
import no.meander.core.Dismissal
import no.meander.core.EditState
import no.meander.core.SessionState
import no.meander.domain.EndReason
import no.meander.domain.MeanderException
import org.junit.Rule
import kotlin.test.Test
import kotlin.test.assertContentEquals
import kotlin.test.assertEquals
import kotlin.test.assertFailsWith
import kotlin.test.assertTrue

/** Also runs the snippets of docs/guide.md on the app's own work. */
class AppWorkTest {
    @get:Rule val server = Server()
    private val json = "{}".toByteArray()

    @Test
    fun `the outbox is observed, and its requests are read back, corrected and taken back`() =
        story {
            val meander = TestPhone(server).signedIn("mentor")
            val url = "${server.url}/nothing"
            val record = AppRecord("visits", "1", json)
            val request = AppRequest("POST", url, body = json, label = "Besøk hos Per", record = record)
            val visit = meander.queueRequest(request)
            val receipt = meander.queueRequest(AppRequest("GET", "${server.url}/v1/me", after = visit))

            val outboxes = meander.observe { outbox() }
            val stuck = outboxes.map { it.getOrThrow() }.first { it[0].state == EditState.FAILED }
            assertEquals(listOf("Besøk hos Per", EditState.HELD), listOf(stuck[0].label, stuck[1].state))
            meander.correctRequest(visit, byteArrayOf(1))
            assertContentEquals(byteArrayOf(1), meander.requestBody(visit))
            assertEquals(Dismissal.TAKEN_BACK, meander.dismissEdit(receipt))
            val report = meander.diagnostics()
            assertTrue("\"request\"" in report && "Per" !in report)
        }

    @Test
    fun `records and fetched answers are there offline, and leaving asks about a draft`() =
        story {
            val meander = TestPhone(server).signedIn("mentor")
            val url = "${server.url}/.well-known/jwks.json"
            meander.putRecord(AppRecord("notes", "1", json, isDraft = true))
            val notes = meander.records("notes").records
            val contacts = meander.fetch(url)
            assertTrue(notes.single().key == "1" && contacts.age == null)

            server.stop()
            assertTrue(meander.fetch(url).age != null)
            assertContentEquals(contacts.body, meander.fetched(url)?.body)
            meander.deleteRecord("notes", "2")
            assertContentEquals(json, meander.record("notes", "1")?.value)

            server.start()
            val organization = meander.state.identityOrNull!!.organization!!
            assertFailsWith<MeanderException.UnsentChanges> { meander.leaveOrganization(organization.id) }
            meander.leaveDiscardingUnsent(organization.id)
            assertEquals(SessionState.NeedsSignIn(EndReason.DEACTIVATED), meander.state)
        }
}
