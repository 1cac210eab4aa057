package no.meander.android

import android.app.KeyguardManager
import android.content.Context
import android.hardware.biometrics.BiometricPrompt
import android.os.CancellationSignal
import kotlinx.coroutines.CompletableDeferred
import no.meander.core.BiometricKey
import no.meander.core.PlatformException
import no.meander.core.promptWords
import java.security.InvalidAlgorithmParameterException
import java.util.Locale
import java.util.concurrent.atomic.AtomicReference
import javax.crypto.Cipher

/** Shows a prompt for a cipher, and returns once the sensor has let that cipher work. */
internal fun interface Prompt {
    suspend fun authorize(cipher: Cipher)
}

/** An AES key that works only behind the system's prompt, and that a new finger destroys. */
internal class PromptKey(
    private val context: Context,
    private val prompt: Prompt = SystemPrompt(context),
) : BiometricKey {
    override suspend fun wrap(
        name: String,
        secret: ByteArray,
    ): ByteArray =
        Keystore.translated {
            if (!context
                    .getSystemService(
                        KeyguardManager::class.java,
                    ).isDeviceSecure
            ) {
                throw PlatformException.NotSetUp()
            }
            val key =
                try {
                    Keystore.createAes(
                        name,
                    ) { setUserAuthenticationRequired(true).setInvalidatedByBiometricEnrollment(true) }
                } catch (_: InvalidAlgorithmParameterException) {
                    // This is how the Keystore says that no finger or face is enrolled.
                    throw PlatformException.NotSetUp()
                }
            runCatching { Keystore.seal(key, secret) { prompt.authorize(it) } }.onFailure { delete(name) }.getOrThrow()
        }

    override suspend fun unwrap(
        name: String,
        wrapped: ByteArray,
    ): ByteArray = Keystore.translated { Keystore.open(Keystore.require(name), wrapped) { prompt.authorize(it) } }

    override fun delete(name: String): Unit = Keystore.translated { Keystore.entries.deleteEntry(name) }
}

internal class SystemPrompt(
    private val context: Context,
) : Prompt {
    private val showing = AtomicReference<CompletableDeferred<Unit>?>()

    override suspend fun authorize(cipher: Cipher) {
        val (outcome, dismissal) = CompletableDeferred<Unit>() to CancellationSignal()
        outcome.invokeOnCompletion { failure -> if (failure != null) dismissal.cancel() }
        // Android may never answer a prompt that the background interrupted, so a new one ends it.
        showing.getAndSet(outcome)?.completeExceptionally(PlatformException.Cancelled())

        val words = promptWords(Locale.getDefault().toLanguageTag())
        val callback =
            object : BiometricPrompt.AuthenticationCallback() {
                override fun onAuthenticationSucceeded(result: BiometricPrompt.AuthenticationResult) {
                    outcome.complete(Unit)
                }

                override fun onAuthenticationError(
                    code: Int,
                    text: CharSequence?,
                ) {
                    outcome.completeExceptionally(promptFailure(code))
                }
            }
        BiometricPrompt
            .Builder(context)
            .setTitle(words.title)
            .setNegativeButton(
                words.cancel,
                context.mainExecutor,
            ) { _, _ -> outcome.completeExceptionally(PlatformException.Cancelled()) }
            .build()
            .authenticate(BiometricPrompt.CryptoObject(cipher), dismissal, context.mainExecutor, callback)
        outcome.await()
    }
}

internal fun promptFailure(code: Int): PlatformException =
    when (code) {
        BiometricPrompt.BIOMETRIC_ERROR_CANCELED,
        BiometricPrompt.BIOMETRIC_ERROR_USER_CANCELED,
        BiometricPrompt.BIOMETRIC_ERROR_TIMEOUT,
        -> {
            PlatformException
                .Cancelled()
        }

        BiometricPrompt.BIOMETRIC_ERROR_LOCKOUT, BiometricPrompt.BIOMETRIC_ERROR_LOCKOUT_PERMANENT -> {
            PlatformException
                .LockedOut()
        }

        BiometricPrompt.BIOMETRIC_ERROR_NO_BIOMETRICS, BiometricPrompt.BIOMETRIC_ERROR_HW_NOT_PRESENT -> {
            PlatformException
                .NotSetUp()
        }

        else -> {
            PlatformException.Unavailable("biometric error $code")
        }
    }
