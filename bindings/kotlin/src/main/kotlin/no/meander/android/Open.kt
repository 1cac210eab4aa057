package no.meander.android

import android.app.Application
import android.content.Context
import android.os.Build
import android.util.Log
import no.meander.Meander
import no.meander.core.LogLevel
import no.meander.core.LogSink
import no.meander.core.Options
import no.meander.core.Platform
import no.meander.core.defaultOptions
import java.io.File

internal suspend fun openOnAndroid(
    context: Context,
    server: String,
    configure: Options.() -> Unit,
): Meander {
    val app = context.applicationContext as Application
    // Keystore keys are never restored, so a backup of these files would be of no use.
    val folder = File(app.noBackupFilesDir, "meander")
    val options = defaultOptions(server, folder.path).apply { deviceName = Build.MODEL }.apply(configure)
    val platform = Platform(KeystoreSecrets(File(folder, "secrets")), KeystoreKeys(), PromptKey(app), Logcat)
    return Meander.open(options, platform).also { it.companions += Lifecycle(app, it) }
}

private object Logcat : LogSink {
    override fun log(
        level: LogLevel,
        line: String,
    ) {
        Log.println(if (level == LogLevel.INFO) Log.INFO else Log.WARN, "Meander", line)
    }
}
