package no.meander.android

import android.app.KeyguardManager
import android.content.Context
import android.content.Intent
import android.os.Bundle
import androidx.activity.result.contract.ActivityResultContracts.StartActivityForResult
import androidx.biometric.BiometricManager.Authenticators
import androidx.biometric.BiometricPrompt
import androidx.fragment.app.FragmentActivity
import kotlinx.coroutines.CompletableDeferred
import no.meander.core.PlatformException
import no.meander.core.promptWords
import java.util.Locale
import java.util.concurrent.atomic.AtomicReference
import javax.crypto.Cipher

/** AndroidX's prompt, which knows the phones whose weak face unlock cannot open a key. */
internal class SystemPrompt(
    private val context: Context,
) : Prompt {
    override suspend fun authorize(
        cipher: Cipher?,
        allowsPasscode: Boolean,
    ): Unit = show(PromptRequest(cipher, allowsPasscode))

    suspend fun askForPasscode(): Unit = show(PromptRequest(null, allowsPasscode = true, isPasscodeOnly = true))

    private suspend fun show(request: PromptRequest) {
        // Android may never answer a prompt that the background interrupted, so a new one ends it.
        PromptRequest.latest
            .getAndSet(request)
            ?.outcome
            ?.completeExceptionally(PlatformException.Cancelled())
        context.startActivity(Intent(context, PromptActivity::class.java).addFlags(Intent.FLAG_ACTIVITY_NEW_TASK))
        try {
            request.outcome.await()
        } finally {
            PromptRequest.latest.compareAndSet(request, null)
        }
    }
}

internal class PromptRequest(
    val cipher: Cipher?,
    private val allowsPasscode: Boolean,
    val isPasscodeOnly: Boolean = false,
) {
    val outcome: CompletableDeferred<Unit> = CompletableDeferred()

    fun info(): BiometricPrompt.PromptInfo {
        val words = promptWords(Locale.getDefault().toLanguageTag())
        // Android 9 and 10 take a passcode only together with the weak class.
        val sensors = if (cipher == null) Authenticators.BIOMETRIC_WEAK else Authenticators.BIOMETRIC_STRONG
        val info = BiometricPrompt.PromptInfo.Builder().setTitle(words.title)
        if (allowsPasscode) return info.setAllowedAuthenticators(sensors or Authenticators.DEVICE_CREDENTIAL).build()
        return info.setAllowedAuthenticators(sensors).setNegativeButtonText(words.cancel).build()
    }

    companion object {
        val latest: AtomicReference<PromptRequest?> = AtomicReference()
    }
}

/** The prompt needs a `FragmentActivity`. This invisible one spares the app from having to have one. */
internal class PromptActivity : FragmentActivity() {
    private var request: PromptRequest? = null

    override fun onCreate(state: Bundle?) {
        super.onCreate(state)
        val request = PromptRequest.latest.get()?.takeIf { state == null } ?: return finish()
        this.request = request
        request.outcome.invokeOnCompletion { runOnUiThread(::finish) }
        if (request.isPasscodeOnly) return askForPasscode(request)
        val callback =
            object : BiometricPrompt.AuthenticationCallback() {
                override fun onAuthenticationSucceeded(result: BiometricPrompt.AuthenticationResult) {
                    request.outcome.complete(Unit)
                }

                override fun onAuthenticationError(
                    code: Int,
                    text: CharSequence,
                ) {
                    request.outcome.completeExceptionally(promptFailure(code))
                }
            }
        val prompt = BiometricPrompt(this, mainExecutor, callback)
        when (val cipher = request.cipher) {
            null -> prompt.authenticate(request.info())
            else -> prompt.authenticate(request.info(), BiometricPrompt.CryptoObject(cipher))
        }
    }

    /** Before Android 11 the prompt cannot ask for the passcode alone. */
    @Suppress("DEPRECATION")
    private fun askForPasscode(request: PromptRequest) {
        val intent = getSystemService(KeyguardManager::class.java)?.createConfirmDeviceCredentialIntent(null, null)
        if (intent == null) request.outcome.completeExceptionally(PlatformException.NotSetUp())
        registerForActivityResult(StartActivityForResult()) {
            if (it.resultCode == RESULT_OK) request.outcome.complete(Unit) else finish()
        }.launch(intent ?: return)
    }

    override fun onDestroy() {
        request?.outcome?.completeExceptionally(PlatformException.Cancelled())
        super.onDestroy()
    }
}

private val DISMISSALS: Set<Int> =
    setOf(
        BiometricPrompt.ERROR_CANCELED,
        BiometricPrompt.ERROR_USER_CANCELED,
        BiometricPrompt.ERROR_NEGATIVE_BUTTON,
        BiometricPrompt.ERROR_TIMEOUT,
    )
private val NOTHING_TO_ASK_WITH: Set<Int> =
    setOf(
        BiometricPrompt.ERROR_NO_BIOMETRICS,
        BiometricPrompt.ERROR_HW_NOT_PRESENT,
        BiometricPrompt.ERROR_NO_DEVICE_CREDENTIAL,
    )

internal fun promptFailure(code: Int): PlatformException =
    when (code) {
        in DISMISSALS -> PlatformException.Cancelled()
        in NOTHING_TO_ASK_WITH -> PlatformException.NotSetUp()
        BiometricPrompt.ERROR_LOCKOUT, BiometricPrompt.ERROR_LOCKOUT_PERMANENT -> PlatformException.LockedOut()
        else -> PlatformException.Unavailable("biometric error $code")
    }
