package no.meander

import no.meander.core.OpenedLink
import no.meander.core.Term
import no.meander.core.checkPassword
import no.meander.domain.MeanderException
import no.meander.domain.Role
import org.junit.Rule
import kotlin.test.Test
import kotlin.test.assertEquals
import kotlin.test.assertFailsWith

class LinksTest {
    @get:Rule val server = Server()

    @Test
    fun `a sign-in screen of the app's own is told what a link is for, and has its methods and words offline`() =
        story {
            TestPhone(server).open().use { meander ->
                meander.requestPasswordReset("mentor@example.org")
                assertEquals(OpenedLink.PASSWORD_RESET, meander.openLink(server.mailedLink()))
                assertEquals(OpenedLink.FOREIGN, meander.openLink("https://app.example.org/visits/1"))
                assertFailsWith<MeanderException.Refused> { checkPassword("kari nordmann 12", listOf("Nordmann")) }

                val methods = meander.signInMethods()
                server.stop()
                assertEquals(methods, meander.signInMethods())
                assertEquals("Likeperson", meander.describe(Term.Role(Role.PEER_MENTOR), "nb-NO"))
            }
        }
}
