package no.meander.android

import android.app.Activity
import android.app.KeyguardManager
import android.credentials.GetCredentialException
import android.hardware.biometrics.BiometricPrompt
import android.net.ConnectivityManager
import android.security.keystore.KeyPermanentlyInvalidatedException
import kotlinx.coroutines.flow.first
import no.meander.Meander
import no.meander.Server
import no.meander.core.KeyPurpose
import no.meander.core.PlatformException
import no.meander.core.SessionState
import no.meander.core.softwareKeys
import no.meander.domain.MeanderException
import no.meander.domain.Role
import no.meander.identityOrNull
import no.meander.story
import org.junit.Before
import org.junit.Rule
import org.junit.runner.RunWith
import org.robolectric.RobolectricTestRunner
import org.robolectric.RuntimeEnvironment
import org.robolectric.Shadows.shadowOf
import org.robolectric.annotation.Config
import org.robolectric.annotation.ConscryptMode
import org.robolectric.shadows.ShadowNetwork
import java.io.File
import java.security.ProviderException
import java.time.Duration
import kotlin.test.Test
import kotlin.test.assertContentEquals
import kotlin.test.assertEquals
import kotlin.test.assertFailsWith
import kotlin.test.assertIs
import kotlin.test.assertNull
import kotlin.test.assertTrue

@RunWith(RobolectricTestRunner::class)
@Config(sdk = [34], manifest = Config.NONE)
@ConscryptMode(ConscryptMode.Mode.OFF)
class AndroidTest {
    @get:Rule val server = Server()
    private val app = RuntimeEnvironment.getApplication()

    @Before fun installKeystore() = FakeKeystore.install()

    @Test
    fun `a phone with no screen lock signs in on Keystore keys, outside the backup`() =
        story {
            server.signIn(Meander.open(app, server.url), "mentor").use {
                assertFailsWith<MeanderException.BiometricUnavailable> { it.enableBiometrics() }
                val sealed =
                    it.sealDocument(
                        it.states.value.identityOrNull!!
                            .user.id,
                        byteArrayOf(7),
                    )
                assertContentEquals(byteArrayOf(7), it.openDocument(sealed).content)
            }
            assertTrue(File(app.noBackupFilesDir, "meander/registry.db").exists())
            assertEquals(3, FakeKeystore.keysByAlias.values.count { it.public != null })

            FakeKeystore.failure = ProviderException("busy")
            assertFailsWith<MeanderException.KeystoreUnavailable> { Meander.open(app, server.url) }
            FakeKeystore.failure = null
            Meander.open(app, server.url).use {
                assertEquals(Role.PEER_MENTOR, it.access.role)
                it.signOut()
            }
            assertEquals(emptyMap(), FakeKeystore.keysByAlias)
        }

    @Test
    fun `a regained network syncs at once`() =
        story {
            server.signIn(Meander.open(app, server.url) { firstRetry = Duration.ofHours(1) }, "mentor").use { meander ->
                server.stop()
                meander.pause()
                meander.syncStatuses.first { it.lastError != null }
                server.start()
                shadowOf(
                    app.getSystemService(ConnectivityManager::class.java),
                ).networkCallbacks.single().onAvailable(ShadowNetwork.newInstance(1))
                meander.syncStatuses.first { it.pending == 0u }
            }
        }

    @Test
    fun `leaving the screen locks`() {
        lateinit var meander: Meander
        story {
            meander = no.meander.TestPhone(server).open { lockAfter = Duration.ZERO }
            server.signIn(meander, "mentor").enableBiometrics()
        }
        val activity = Activity()
        Lifecycle(app, meander).use {
            it.onActivityStarted(activity)
            assertIs<SessionState.Active>(meander.state)
            it.onActivityStopped(activity)
            it.onActivityStarted(activity)
            assertEquals(SessionState.Locked, meander.state)
        }
    }

    @Test
    fun `below API 31 the agreement key is in software and agrees alike`() {
        val peer = softwareKeys().create(KeyPurpose.AGREEMENT)
        for (keys in listOf(KeystoreKeys(canAgree = false), KeystoreKeys(canAgree = true))) {
            val own = keys.create(KeyPurpose.AGREEMENT)
            assertContentEquals(
                softwareKeys().agree(peer, keys.publicKey(own)),
                keys.agree(own, softwareKeys().publicKey(peer)),
            )
        }
        assertEquals(1, FakeKeystore.keysByAlias.size)
    }

    @Test
    fun `the biometric key needs a prompt, and a new finger invalidates it`() =
        story {
            shadowOf(app.getSystemService(KeyguardManager::class.java)).setIsDeviceSecure(true)
            var prompts = 0
            val key = PromptKey(app) { prompts++ }
            val wrapped = key.wrap("lock", byteArrayOf(7))
            assertContentEquals(byteArrayOf(7), key.unwrap("lock", wrapped))
            val spec = FakeKeystore.keysByAlias.getValue("lock").spec
            assertTrue(prompts == 2 && spec.isUserAuthenticationRequired && spec.isInvalidatedByBiometricEnrollment)

            FakeKeystore.failure = KeyPermanentlyInvalidatedException()
            assertFailsWith<PlatformException.Invalidated> { key.unwrap("lock", wrapped) }
            assertNull(KeystoreSecrets(app.noBackupFilesDir).get("never stored"))
        }

    @Test
    fun `every way to dismiss a sheet has one meaning`() {
        for (code in listOf(BiometricPrompt.BIOMETRIC_ERROR_CANCELED, BiometricPrompt.BIOMETRIC_ERROR_USER_CANCELED)) {
            assertIs<PlatformException.Cancelled>(promptFailure(code))
        }
        assertIs<PlatformException.LockedOut>(promptFailure(BiometricPrompt.BIOMETRIC_ERROR_LOCKOUT_PERMANENT))
        assertIs<PlatformException.Unavailable>(promptFailure(BiometricPrompt.BIOMETRIC_ERROR_HW_UNAVAILABLE))
        assertIs<MeanderException.SignInCancelled>(
            passkeyFailure(GetCredentialException(GetCredentialException.TYPE_USER_CANCELED)),
        )
    }
}
