package no.meander.android

import android.app.Activity
import androidx.credentials.CreatePublicKeyCredentialRequest
import androidx.credentials.CreatePublicKeyCredentialResponse
import androidx.credentials.CredentialManager
import androidx.credentials.GetCredentialRequest
import androidx.credentials.GetPublicKeyCredentialOption
import androidx.credentials.PublicKeyCredential
import androidx.credentials.exceptions.CreateCredentialCancellationException
import androidx.credentials.exceptions.CreateCredentialException
import androidx.credentials.exceptions.CreateCredentialProviderConfigurationException
import androidx.credentials.exceptions.GetCredentialCancellationException
import androidx.credentials.exceptions.GetCredentialException
import androidx.credentials.exceptions.GetCredentialProviderConfigurationException
import androidx.credentials.exceptions.NoCredentialException
import no.meander.PasskeyAuthenticator
import no.meander.domain.MeanderException
import no.meander.domain.SignInFault

/** AndroidX's Credential Manager: the system's from Android 14, and Google Play's below. */
internal class SystemPasskeys(
    private val activity: Activity,
    private val manager: CredentialManager = CredentialManager.create(activity),
) : PasskeyAuthenticator {
    override suspend fun create(optionsJson: String): String =
        try {
            val response = manager.createCredential(activity, CreatePublicKeyCredentialRequest(optionsJson))
            (response as CreatePublicKeyCredentialResponse).registrationResponseJson
        } catch (error: CreateCredentialException) {
            throw passkeyFailure(error)
        }

    override suspend fun get(optionsJson: String): String =
        try {
            val request = GetCredentialRequest(listOf(GetPublicKeyCredentialOption(optionsJson)))
            (manager.getCredential(activity, request).credential as PublicKeyCredential).authenticationResponseJson
        } catch (error: GetCredentialException) {
            throw passkeyFailure(error)
        }
}

private fun passkeyFailure(error: Exception): MeanderException {
    if (error is GetCredentialCancellationException || error is CreateCredentialCancellationException) {
        return MeanderException.SignInCancelled()
    }
    val fault =
        when (error) {
            is NoCredentialException -> SignInFault.UNKNOWN_PASSKEY
            is GetCredentialProviderConfigurationException -> SignInFault.NOT_OFFERED
            is CreateCredentialProviderConfigurationException -> SignInFault.NOT_OFFERED
            else -> SignInFault.UNKNOWN
        }
    return MeanderException.SignInRejected(fault)
}
