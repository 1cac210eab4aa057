package no.meander.android

import android.app.Activity
import android.credentials.CreateCredentialException
import android.credentials.CreateCredentialRequest
import android.credentials.CreateCredentialResponse
import android.credentials.CredentialManager
import android.credentials.CredentialOption
import android.credentials.GetCredentialException
import android.credentials.GetCredentialRequest
import android.credentials.GetCredentialResponse
import android.os.Build
import android.os.Bundle
import android.os.CancellationSignal
import android.os.OutcomeReceiver
import kotlinx.coroutines.suspendCancellableCoroutine
import no.meander.PasskeyAuthenticator
import no.meander.domain.MeanderException
import no.meander.domain.SignInFault
import org.json.JSONObject

/** Android 14's Credential Manager. Its providers read the bundles that AndroidX would have made. */
internal class SystemPasskeys(
    private val activity: Activity,
) : PasskeyAuthenticator {
    private fun manager(): CredentialManager {
        val isRecent = Build.VERSION.SDK_INT >= Build.VERSION_CODES.UPSIDE_DOWN_CAKE
        val manager = if (isRecent) activity.getSystemService(CredentialManager::class.java) else null
        return manager ?: throw MeanderException.SignInRejected(SignInFault.NOT_OFFERED)
    }

    override suspend fun create(optionsJson: String): String {
        val manager = manager()
        val data = request("CREATE_PUBLIC_KEY_CREDENTIAL_REQUEST", optionsJson)
        val user = JSONObject(optionsJson).getJSONObject("user").getString("name")
        data.putBundle("${KEY}REQUEST_DISPLAY_INFO", Bundle().apply { putCharSequence("${KEY}USER_ID", user) })
        val request = CreateCredentialRequest.Builder(TYPE, data, data).build()
        val response =
            ask<CreateCredentialResponse, CreateCredentialException> { signal, receiver ->
                manager.createCredential(activity, request, signal, activity.mainExecutor, receiver)
            }
        return response.data.getString("${KEY}REGISTRATION_RESPONSE_JSON").orEmpty()
    }

    override suspend fun get(optionsJson: String): String {
        val manager = manager()
        val data = request("GET_PUBLIC_KEY_CREDENTIAL_OPTION", optionsJson)
        val request =
            GetCredentialRequest
                .Builder(
                    Bundle(),
                ).addCredentialOption(CredentialOption.Builder(TYPE, data, data).build())
                .build()
        val response =
            ask<GetCredentialResponse, GetCredentialException> { signal, receiver ->
                manager.getCredential(activity, request, signal, activity.mainExecutor, receiver)
            }
        return response.credential.data
            .getString("${KEY}AUTHENTICATION_RESPONSE_JSON")
            .orEmpty()
    }

    private fun request(
        subtype: String,
        json: String,
    ): Bundle =
        Bundle().apply {
            putString("${KEY}SUBTYPE", "androidx.credentials.BUNDLE_VALUE_SUBTYPE_$subtype")
            putString("${KEY}REQUEST_JSON", json)
        }

    private suspend fun <T : Any, E : Exception> ask(start: (CancellationSignal, OutcomeReceiver<T, E>) -> Unit): T =
        suspendCancellableCoroutine { waiting ->
            val signal = CancellationSignal().also { signal -> waiting.invokeOnCancellation { signal.cancel() } }
            val receiver =
                object : OutcomeReceiver<T, E> {
                    override fun onResult(result: T) = waiting.resumeWith(Result.success(result))

                    override fun onError(error: E) = waiting.resumeWith(Result.failure(passkeyFailure(error)))
                }
            start(signal, receiver)
        }

    private companion object {
        const val TYPE = "androidx.credentials.TYPE_PUBLIC_KEY_CREDENTIAL"
        const val KEY = "androidx.credentials.BUNDLE_KEY_"
    }
}

internal fun passkeyFailure(error: Exception): MeanderException =
    when ((error as? GetCredentialException)?.type ?: (error as? CreateCredentialException)?.type) {
        GetCredentialException.TYPE_USER_CANCELED, CreateCredentialException.TYPE_USER_CANCELED -> {
            MeanderException
                .SignInCancelled()
        }

        GetCredentialException.TYPE_NO_CREDENTIAL -> {
            MeanderException.SignInRejected(SignInFault.UNKNOWN_PASSKEY)
        }

        else -> {
            MeanderException.SignInRejected(SignInFault.UNKNOWN)
        }
    }
