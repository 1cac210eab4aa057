package no.meander.android

import android.app.Activity
import android.app.KeyguardManager
import android.app.NotificationManager
import android.content.Context
import android.content.ContextWrapper
import android.graphics.Bitmap
import android.graphics.BitmapFactory
import android.net.ConnectivityManager
import android.net.Uri
import android.os.Build
import android.os.CancellationSignal
import android.os.Looper
import android.provider.Settings
import android.security.keystore.KeyPermanentlyInvalidatedException
import androidx.biometric.BiometricManager.Authenticators.BIOMETRIC_STRONG
import androidx.biometric.BiometricManager.Authenticators.DEVICE_CREDENTIAL
import androidx.biometric.BiometricPrompt
import androidx.credentials.CredentialManager
import androidx.credentials.CredentialManagerCallback
import androidx.credentials.GetCredentialRequest
import androidx.credentials.GetCredentialResponse
import androidx.credentials.exceptions.GetCredentialCancellationException
import androidx.credentials.exceptions.GetCredentialException
import androidx.lifecycle.Lifecycle.State
import androidx.lifecycle.LifecycleOwner
import androidx.lifecycle.LifecycleRegistry
import androidx.work.Configuration
import androidx.work.ListenableWorker
import androidx.work.NetworkType
import androidx.work.WorkManager
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.async
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.first
import kotlinx.coroutines.runBlocking
import no.meander.FakeSensor
import no.meander.Meander
import no.meander.Server
import no.meander.core.AppRequest
import no.meander.core.KeyPurpose
import no.meander.core.MemberQuery
import no.meander.core.PlatformException
import no.meander.core.SessionState
import no.meander.core.softwareKeys
import no.meander.domain.MeanderException
import no.meander.domain.MembershipStatus
import no.meander.domain.Role
import no.meander.identityOrNull
import no.meander.setAvatar
import no.meander.story
import org.junit.Before
import org.junit.Rule
import org.junit.runner.RunWith
import org.robolectric.Robolectric
import org.robolectric.RobolectricTestRunner
import org.robolectric.RuntimeEnvironment
import org.robolectric.Shadows.shadowOf
import org.robolectric.annotation.Config
import org.robolectric.annotation.ConscryptMode
import org.robolectric.annotation.GraphicsMode
import org.robolectric.shadows.ShadowLog
import org.robolectric.shadows.ShadowNetwork
import org.robolectric.util.ReflectionHelpers
import java.io.File
import java.security.ProviderException
import java.time.Duration
import java.util.concurrent.Executor
import kotlin.test.Test
import kotlin.test.assertContentEquals
import kotlin.test.assertEquals
import kotlin.test.assertFailsWith
import kotlin.test.assertIs
import kotlin.test.assertNull
import kotlin.test.assertTrue

@RunWith(RobolectricTestRunner::class)
@Config(sdk = [34])
@ConscryptMode(ConscryptMode.Mode.OFF)
@GraphicsMode(GraphicsMode.Mode.NATIVE)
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
                // WorkManager may be watching too.
                val watchers = shadowOf(app.getSystemService(ConnectivityManager::class.java)).networkCallbacks
                watchers.filterIsInstance<Lifecycle>().single().onAvailable(ShadowNetwork.newInstance(1))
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
        val process = TestProcess()
        Lifecycle(app, meander, process).use {
            shadowOf(Looper.getMainLooper()).idle()
            story { meander.unlock() }
            process.lifecycle.currentState = State.STARTED
            story { meander.unlock() }
            assertIs<SessionState.Active>(meander.state)
            process.lifecycle.currentState = State.CREATED
            process.lifecycle.currentState = State.STARTED
            assertEquals(SessionState.Locked, meander.state)
        }
    }

    private class TestProcess : LifecycleOwner {
        override val lifecycle = LifecycleRegistry(this)
    }

    @Test
    fun `a phone that will not watch the network still opens and closes`() {
        val refusing =
            object : ContextWrapper(app) {
                override fun getSystemService(name: String) = null
            }
        val preview = Meander.preview()
        Lifecycle(refusing, preview, TestProcess()).close()
        assertEquals(1, ShadowLog.getLogsForTag(LOG_TAG).count { "watching the network failed" in it.msg })
    }

    @Test
    fun `the main thread touches no keystore when the app comes and goes`() {
        lateinit var meander: Meander
        story { meander = server.signIn(Meander.open(app, server.url), "mentor") }
        FakeKeystore.callers.clear()
        runBlocking {
            Meander.open(app, server.url).close()
            meander.setForeground(false)
            meander.setForeground(true)
            meander.pause()
            meander.authorize("GET", server.url)
            meander.signOut(discardUnsent = true)
            meander.setForeground(true)
        }
        meander.close()
        assertTrue(FakeKeystore.callers.isNotEmpty() && Looper.getMainLooper().thread !in FakeKeystore.callers)
    }

    @Test
    fun `a keystore that stays broken is reset only when the person asks, and then signs in`() =
        story {
            server.signIn(Meander.open(app, server.url), "mentor").use {
                server.stop()
                it.pause()
            }
            FakeKeystore.broken += FakeKeystore.keysByAlias.keys
            assertFailsWith<MeanderException.KeystoreUnavailable> { Meander.open(app, server.url) }
            assertFailsWith<MeanderException.UnsentChanges> { Meander.reset(app, server.url) }
            assertEquals(1u, Meander.reset(app, server.url, discardUnsent = true))
            server.start()
            server.signIn(Meander.open(app, server.url), "mentor").use { assertIs<SessionState.Active>(it.state) }
        }

    @Test
    fun `a missing certificate is a passing fault`() {
        val keys = KeystoreKeys()
        val handle = keys.create(KeyPurpose.AGREEMENT)
        val point = keys.publicKey(handle)
        FakeKeystore.hidesCertificates = true
        assertFailsWith<PlatformException.Unavailable> { keys.agree(handle, point) }
    }

    @Test
    fun `the system's proxy is found`() {
        System.setProperty("https.proxyHost", "proxy.example.org")
        System.setProperty("https.proxyPort", "3128")
        assertEquals(
            listOf("http://proxy.example.org:3128", null),
            listOf("https://id.example.org", server.url).map(SystemProxies::proxyFor),
        )
        System.clearProperty("https.proxyHost")
    }

    @Test
    fun `unsent work leaves when coverage returns, with the app closed`() =
        story {
            WorkManager.initialize(app, Configuration.Builder().build())
            val work = {
                WorkManager
                    .getInstance(
                        app,
                    ).getWorkInfosForUniqueWork(BackgroundSync.WORK_NAME)
                    .get()
                    .lastOrNull()
            }
            server.signIn(Meander.open(app, server.url), "mentor").use {
                server.stop()
                it.pause()
                while (work() == null) delay(20)
            }
            assertEquals(NetworkType.CONNECTED, work()!!.constraints.requiredNetworkType)

            assertEquals(ListenableWorker.Result.retry(), SyncWorker.sendUnsent(app))
            server.start()
            assertEquals(ListenableWorker.Result.success(), SyncWorker.sendUnsent(app))
            val roster =
                no.meander
                    .TestPhone(
                        server,
                    ).signedIn("coordinator")
                    .members(MemberQuery(status = MembershipStatus.PAUSED))
            assertEquals(1u, roster.total)
        }

    @Test
    fun `a locked phone sends its edit, asks for an unlock, and signs out with no key left`() =
        story {
            val platform = androidPlatform(app).copy(biometrics = FakeSensor())
            val kari = server.signIn(Meander.open(androidOptions(app, server.url) {}, platform), "mentor")
            kari.enableBiometrics()
            server.stop()
            kari.queueRequest(AppRequest("GET", "${server.url}/v1/me"))
            kari.pause()
            kari.lock()
            server.start()

            BackgroundSync.running = kari
            assertEquals(ListenableWorker.Result.success(), SyncWorker.sendUnsent(app))
            BackgroundSync.running = null
            val shown = shadowOf(app.getSystemService(NotificationManager::class.java)).allNotifications.single()
            assertEquals(kari.unlockNotice("en"), shadowOf(shown).contentText)
            assertEquals(1u, kari.syncStatus.pending)

            kari.use { it.signOut(discardUnsent = true) }
            assertEquals(emptyMap(), FakeKeystore.keysByAlias)
        }

    @Test
    fun `a picked picture is made small and queued`() =
        story {
            val file = server.newFile()
            file.outputStream().use {
                Bitmap.createBitmap(3000, 1500, Bitmap.Config.RGB_565).compress(Bitmap.CompressFormat.JPEG, 50, it)
            }
            val kari = no.meander.TestPhone(server).signedIn("mentor")
            val id =
                kari.state.identityOrNull!!
                    .user.id
            kari.setAvatar(app, Uri.fromFile(file))
            kari.sync()
            assertEquals(320, kari.avatar(id)!!.let { BitmapFactory.decodeByteArray(it, 0, it.size) }.width)
            kari.removeAvatar()
            assertNull(kari.avatar(id))
            assertFailsWith<MeanderException.InvalidPicture> { kari.setAvatar(app, Uri.fromFile(server.newFile())) }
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
            val key = PromptKey(app) { _, _ -> prompts++ }
            val wrapped = key.wrap("lock", byteArrayOf(7))
            assertContentEquals(byteArrayOf(7), key.unwrap("lock", wrapped))
            val spec = FakeKeystore.keysByAlias.getValue("lock").spec
            assertTrue(prompts == 2 && spec.isUserAuthenticationRequired && spec.isInvalidatedByBiometricEnrollment)

            FakeKeystore.failure = KeyPermanentlyInvalidatedException()
            assertFailsWith<PlatformException.Invalidated> { key.unwrap("lock", wrapped) }
            assertNull(KeystoreSecrets(app.noBackupFilesDir).get("never stored"))
        }

    @Test
    fun `the passcode opens only a key that was made for that, which outlives a new finger`() =
        story {
            shadowOf(app.getSystemService(KeyguardManager::class.java)).setIsDeviceSecure(true)
            val offered = mutableListOf<Int>()
            val key =
                PromptKey(app) { cipher, allowsPasscode ->
                    offered +=
                        PromptRequest(cipher, allowsPasscode).info().allowedAuthenticators
                }
            key.wrap("meander.passcode.1", byteArrayOf(7))
            key.wrap("meander.2", byteArrayOf(7))

            assertEquals(listOf(BIOMETRIC_STRONG or DEVICE_CREDENTIAL, BIOMETRIC_STRONG), offered)
            val spec = FakeKeystore.keysByAlias.getValue("meander.passcode.1").spec
            assertTrue(spec.isUserAuthenticationRequired && !spec.isInvalidatedByBiometricEnrollment)
        }

    @Test
    fun `on Android 10 a face that passes the prompt but opens no key is followed by the passcode`() =
        story {
            shadowOf(app.getSystemService(KeyguardManager::class.java)).setIsDeviceSecure(true)
            ReflectionHelpers.setStaticField(Build.VERSION::class.java, "SDK_INT", Build.VERSION_CODES.Q)
            var passcodes = 0
            val askForPasscode =
                suspend {
                    passcodes += 1
                    FakeKeystore.isAuthenticated = true
                }
            val key = PromptKey(app, askForPasscode) { _, _ -> FakeKeystore.isAuthenticated = false }
            try {
                val wrapped = key.wrap("meander.passcode.1", byteArrayOf(7))
                assertContentEquals(byteArrayOf(7), key.unwrap("meander.passcode.1", wrapped))
            } finally {
                ReflectionHelpers.setStaticField(Build.VERSION::class.java, "SDK_INT", 34)
            }
            assertEquals(2, passcodes)
        }

    @Test
    fun `a push is shown before any client is open, and a phone has the name that its person gave it`() =
        story {
            val notifications = shadowOf(app.getSystemService(NotificationManager::class.java))
            assertNull(Meander.showPush(app, mapOf("other" to "push")))
            Meander.showPush(app, mapOf("meander_kind" to "sync"))
            assertEquals(0, notifications.size())
            Meander.showPush(app, mapOf("meander_kind" to "assignment.sent"))
            assertEquals("You have a new assignment.", shadowOf(notifications.allNotifications.single()).contentText)
            notifications.setNotificationsEnabled(false)
            assertEquals(false, Notices(app).areAllowed)

            Settings.Global.putString(app.contentResolver, Settings.Global.DEVICE_NAME, "Karis telefon")
            server.signIn(Meander.shared(app, server.url), "mentor").use {
                assertTrue(it === Meander.shared(app, server.url))
                assertEquals("Karis telefon", it.devices().single().name)
            }
        }

    @Test
    fun `the prompt has an activity of its own, and losing that is a dismissal`() {
        val prompting =
            CoroutineScope(
                Dispatchers.Unconfined,
            ).async { SystemPrompt(app).authorize(Keystore.aesGcm(), false) }
        val intent = shadowOf(app).nextStartedActivity
        assertEquals(PromptActivity::class.java.name, intent.component?.className)
        Robolectric.buildActivity(PromptActivity::class.java, intent).create().destroy()
        story { assertFailsWith<PlatformException.Cancelled> { prompting.await() } }
    }

    @Test
    fun `every way to dismiss the prompt has one meaning`() {
        for (code in listOf(
            BiometricPrompt.ERROR_CANCELED,
            BiometricPrompt.ERROR_USER_CANCELED,
            BiometricPrompt.ERROR_NEGATIVE_BUTTON,
        )) {
            assertIs<PlatformException.Cancelled>(promptFailure(code))
        }
        assertIs<PlatformException.LockedOut>(promptFailure(BiometricPrompt.ERROR_LOCKOUT_PERMANENT))
        assertIs<PlatformException.Unavailable>(promptFailure(BiometricPrompt.ERROR_HW_UNAVAILABLE))
    }

    @Test
    fun `a passkey sheet that answers twice is a dismissal, and no crash`() {
        val activity = Robolectric.buildActivity(Activity::class.java).setup().get()
        val twice =
            object : CredentialManager by CredentialManager.create(activity) {
                override suspend fun getCredential(
                    context: Context,
                    request: GetCredentialRequest,
                ) = super.getCredential(context, request)

                override fun getCredentialAsync(
                    context: Context,
                    request: GetCredentialRequest,
                    cancellationSignal: CancellationSignal?,
                    executor: Executor,
                    callback: CredentialManagerCallback<GetCredentialResponse, GetCredentialException>,
                ) = repeat(2) { callback.onError(GetCredentialCancellationException()) }
            }
        story { assertFailsWith<MeanderException.SignInCancelled> { SystemPasskeys(activity, twice).get("{}") } }
    }
}
