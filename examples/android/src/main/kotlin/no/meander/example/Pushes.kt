package no.meander.example

import android.Manifest
import android.os.Build
import android.util.Log
import androidx.activity.compose.rememberLauncherForActivityResult
import androidx.activity.result.contract.ActivityResultContracts.RequestPermission
import androidx.compose.runtime.Composable
import androidx.compose.runtime.LaunchedEffect
import androidx.compose.ui.platform.LocalContext
import com.google.firebase.FirebaseApp
import com.google.firebase.messaging.FirebaseMessaging
import com.google.firebase.messaging.FirebaseMessagingService
import com.google.firebase.messaging.RemoteMessage
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.tasks.await
import no.meander.Meander
import no.meander.compose.LocalMeander
import no.meander.domain.PushService

class Pushes : FirebaseMessagingService() {
    override fun onMessageReceived(message: RemoteMessage) {
        Meander.showPush(this, message.data)
    }

    override fun onNewToken(token: String): Unit =
        runBlocking {
            orAtNextLaunch {
                Meander
                    .shared(
                        this@Pushes,
                        server,
                        options,
                    ).registerPush(PushService.FCM, token)
            }
        }
}

/** Someone who says no is told by a text or a mail instead. With no Firebase project this does nothing. */
@Composable
fun RegisterForPushes() {
    val (context, meander) = LocalContext.current to LocalMeander.current
    val permission = rememberLauncherForActivityResult(RequestPermission()) {}
    LaunchedEffect(meander) {
        if (FirebaseApp.getApps(context).isEmpty()) return@LaunchedEffect
        if (Build.VERSION.SDK_INT >= 33) permission.launch(Manifest.permission.POST_NOTIFICATIONS)
        orAtNextLaunch { meander.registerPush(PushService.FCM, FirebaseMessaging.getInstance().token.await()) }
    }
}

private suspend fun orAtNextLaunch(register: suspend () -> Unit) {
    runCatching { register() }.onFailure { Log.w("Pushes", "not registered: ${it.javaClass.simpleName}") }
}
