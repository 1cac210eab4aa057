package no.meander

import no.meander.core.Proof
import no.meander.core.SessionState
import no.meander.domain.EndReason
import no.meander.domain.MeanderException
import no.meander.domain.ProfileEdit
import no.meander.domain.SignInMethod
import org.junit.Rule
import kotlin.test.Test
import kotlin.test.assertContains
import kotlin.test.assertEquals
import kotlin.test.assertFailsWith
import kotlin.test.assertNull

class AccountTest {
    @get:Rule val server = Server()

    @Test
    fun `a person exports and leaves and erases`() =
        story {
            val kari = TestPhone(server).signedIn("mentor")
            kari.updateProfile(ProfileEdit(metadata = """{"sign_language":true}"""))
            kari.sync()
            assertContains(kari.exportAccount(), "sign_language")
            assertEquals(emptyList(), kari.unlinkIdentity(SignInMethod.VIPPS).identities)
            assertNull(kari.withdrawNationalId().nationalIdConsentedAt)

            val organization = kari.state.identityOrNull!!.organization!!
            kari.leaveOrganization(organization.id)
            assertEquals(SessionState.NeedsSignIn(EndReason.DEACTIVATED), kari.state)
            val proof = Proof.Password("mentor@example.org", server.password)
            assertContains(kari.exportClosedAccount(proof), "sign_language")
            kari.eraseAccount("mentor@example.org", server.password)
            assertEquals(SessionState.SignedOut, kari.state)
        }

    @Test
    fun `a fresh proof takes only the person's own credential`() =
        story {
            val kari = TestPhone(server).signedIn("mentor")
            assertFailsWith<MeanderException.InvalidCredentials> {
                kari.prove(Proof.Password("coordinator@example.org", server.password))
            }
            kari.prove(Proof.Password("mentor@example.org", server.password))
        }

    @Test
    fun `a reset revokes the phone that is lost`() =
        story {
            val lost = TestPhone(server).signedIn("mentor")
            val new = TestPhone(server).open()
            new.requestPasswordReset("mentor@example.org")
            val link = server.mailedLink()
            new.resetPasswordAfterLoss(link, "blåbærsyltetøy på vafler", new.devicesForReset(link).map { it.id })

            assertFailsWith<MeanderException.SessionEnded> { lost.sync() }
            new.signIn("mentor@example.org", "blåbærsyltetøy på vafler")
            assertEquals(1, new.devices().size)
        }
}
