package no.meander.android

import android.app.KeyguardManager
import android.content.Context
import android.os.Build
import android.security.keystore.KeyGenParameterSpec
import android.security.keystore.KeyProperties
import android.security.keystore.UserNotAuthenticatedException
import no.meander.core.BiometricKey
import no.meander.core.PlatformException
import no.meander.core.allowsPasscode
import java.security.InvalidAlgorithmParameterException
import javax.crypto.Cipher

/** Shows a prompt, and returns once the person has passed it. */
internal fun interface Prompt {
    /** With a [cipher], passing lets that one operation work. With none, it opens a key for some seconds. */
    suspend fun authorize(
        cipher: Cipher?,
        allowsPasscode: Boolean,
    )
}

/** An AES key that works only behind the system's prompt. */
internal class PromptKey(
    private val context: Context,
    private val askForPasscode: suspend () -> Unit = SystemPrompt(context)::askForPasscode,
    private val prompt: Prompt = SystemPrompt(context),
) : BiometricKey {
    override suspend fun wrap(
        name: String,
        secret: ByteArray,
    ): ByteArray =
        Keystore.translated {
            val keyguard = checkNotNull(context.getSystemService(KeyguardManager::class.java))
            if (!keyguard.isDeviceSecure) throw PlatformException.NotSetUp()
            val key =
                try {
                    Keystore.createAes(name) { guard(allowsPasscode(name)) }
                } catch (_: InvalidAlgorithmParameterException) {
                    // This is how the Keystore says that no finger or face is enrolled.
                    throw PlatformException.NotSetUp()
                }
            runCatching { behindPrompt(name) { authorize -> Keystore.seal(key, secret) { authorize(it) } } }
                .onFailure { delete(name) }
                .getOrThrow()
        }

    override suspend fun unwrap(
        name: String,
        wrapped: ByteArray,
    ): ByteArray =
        Keystore.translated {
            val key = Keystore.require(name)
            behindPrompt(name) { authorize -> Keystore.open(key, wrapped) { authorize(it) } }
        }

    override fun delete(name: String): Unit = Keystore.translated { Keystore.entries.deleteEntry(name) }

    /** Before Android 11 a passcode cannot authorise one operation, so the prompt comes first. */
    private suspend fun behindPrompt(
        name: String,
        work: suspend (suspend (Cipher) -> Unit) -> ByteArray,
    ): ByteArray {
        val allowsPasscode = allowsPasscode(name)
        if (!allowsPasscode ||
            Build.VERSION.SDK_INT >= Build.VERSION_CODES.R
        ) {
            return work { prompt.authorize(it, allowsPasscode) }
        }
        prompt.authorize(null, true)
        return try {
            work {}
        } catch (_: UserNotAuthenticatedException) {
            // Some phones' face unlock passes the prompt, but is too weak to open a key.
            askForPasscode()
            work {}
        }
    }

    private fun KeyGenParameterSpec.Builder.guard(allowsPasscode: Boolean) {
        setUserAuthenticationRequired(true).setInvalidatedByBiometricEnrollment(!allowsPasscode)
        if (!allowsPasscode) return
        if (Build.VERSION.SDK_INT >= Build.VERSION_CODES.R) {
            setUserAuthenticationParameters(
                0,
                KeyProperties.AUTH_BIOMETRIC_STRONG or KeyProperties.AUTH_DEVICE_CREDENTIAL,
            )
        } else {
            @Suppress("DEPRECATION")
            setUserAuthenticationValidityDurationSeconds(SECONDS_AFTER_PROMPT)
        }
    }

    private companion object {
        const val SECONDS_AFTER_PROMPT = 5
    }
}
