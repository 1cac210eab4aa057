// The snippets of docs/guide.md and docs/android.md. They are compiled, and never run.

package no.meander

import android.app.Activity
import android.content.Context
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.launch
import no.meander.core.ProviderRequest
import no.meander.core.SessionState
import no.meander.domain.Permission
import no.meander.domain.PushService
import no.meander.domain.SignInMethod

suspend fun tenLines(
    context: Context,
    scope: CoroutineScope,
    server: String,
    email: String,
    password: String,
    api: String,
    render: (SessionState) -> Unit,
): Map<String, String> {
    val meander = Meander.open(context, server) { allowedOrigins = listOf(api) } // No network.
    scope.launch { meander.states.collect { render(it) } }
    meander.signIn(email, password)
    if (meander.access.can(Permission.REGISTER_ACTIVITY)) {
        meander.pause(reason = "Ferie") // Works offline.
    }
    val headers = meander.authorize("GET", "$api/visits")
    return headers
}

suspend fun providerSignIn(
    meander: Meander,
    activity: Activity,
) {
    val request = ProviderRequest(SignInMethod.VIPPS, "org.example.app://signed-in")
    meander.launchProviderSignIn(activity, request)
}

suspend fun push(
    meander: Meander,
    context: Context,
    token: String,
    data: Map<String, String>,
): Boolean {
    meander.registerPush(PushService.FCM, token)
    val notice = Meander.showPush(context, data)
    return notice != null
}

suspend fun passkeys(
    meander: Meander,
    activity: Activity,
) {
    val authenticator = PasskeyAuthenticator.of(activity)
    meander.addPasskey("Kari's phone", authenticator)
    meander.signInWithPasskey(authenticator)
}
