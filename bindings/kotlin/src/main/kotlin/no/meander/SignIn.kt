package no.meander

import android.app.Activity
import android.content.ActivityNotFoundException
import android.net.Uri
import androidx.browser.customtabs.CustomTabsIntent
import no.meander.android.SystemPasskeys
import no.meander.core.ProviderRequest
import no.meander.domain.MeanderException
import no.meander.domain.SignInFault

/**
 * Opens BankID or Vipps in a Custom Tab.
 *
 * The person comes back by an intent for the request's `returnTo`, perhaps to a new process. Give
 * that intent's `dataString` to [Meander.openLink], which does what the request's `purpose` says.
 */
suspend fun Meander.launchProviderSignIn(
    activity: Activity,
    request: ProviderRequest,
): Unit = openBrowser(activity, beginProviderSignIn(request))

/** Opens a provider's [url] in a Custom Tab. */
fun openBrowser(
    activity: Activity,
    url: String,
) {
    try {
        CustomTabsIntent.Builder().build().launchUrl(activity, Uri.parse(url))
    } catch (_: ActivityNotFoundException) {
        throw MeanderException.SignInRejected(SignInFault.NOT_OFFERED)
    }
}

/** Carries WebAuthn's JSON to an authenticator, and returns the credential's JSON. */
interface PasskeyAuthenticator {
    /** Makes a passkey from WebAuthn's creation options. */
    suspend fun create(optionsJson: String): String

    /** Answers WebAuthn's request options with one of the person's passkeys. */
    suspend fun get(optionsJson: String): String

    companion object {
        /** The phone's own, through AndroidX's Credential Manager. */
        fun of(activity: Activity): PasskeyAuthenticator = SystemPasskeys(activity)
    }
}

/** Signs in by any of the person's passkeys. */
suspend fun Meander.signInWithPasskey(authenticator: PasskeyAuthenticator) {
    val challenge = beginPasskeySignIn()
    finishPasskeySignIn(challenge.id, authenticator.get(challenge.optionsJson))
}

/** Accepts an invitation [link] as the owner of one of the phone's passkeys, and signs in. */
suspend fun Meander.acceptInvitationWithPasskey(
    link: String,
    authenticator: PasskeyAuthenticator,
) {
    val challenge = beginPasskeySignIn()
    acceptInvitationWithPasskey(link, challenge.id, authenticator.get(challenge.optionsJson))
}

/** Erases the account for good, once a passkey has shown whose it is. */
suspend fun Meander.eraseAccountWithPasskey(authenticator: PasskeyAuthenticator) {
    val challenge = beginPasskeySignIn()
    eraseAccountWithPasskey(challenge.id, authenticator.get(challenge.optionsJson))
}

/** Makes a passkey for the open account. */
suspend fun Meander.addPasskey(
    name: String,
    authenticator: PasskeyAuthenticator,
) {
    val challenge = beginPasskeyRegistration()
    finishPasskeyRegistration(challenge.id, authenticator.create(challenge.optionsJson), name)
}
