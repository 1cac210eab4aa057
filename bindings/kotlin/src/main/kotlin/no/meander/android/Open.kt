package no.meander.android

import android.content.Context
import android.os.Build
import android.provider.Settings
import android.util.Log
import no.meander.Meander
import no.meander.core.LogLevel
import no.meander.core.LogSink
import no.meander.core.Options
import no.meander.core.Platform
import no.meander.core.ProxyFinder
import no.meander.core.defaultOptions
import java.io.File
import java.net.InetSocketAddress
import java.net.Proxy
import java.net.ProxySelector
import java.net.URI

internal const val LOG_TAG: String = "Meander"
private const val LONGEST_NAME: Int = 80

/** Keystore keys are never restored, so a backup of these files would be of no use. */
internal fun storeFolder(context: Context): File = File(context.noBackupFilesDir, "meander")

internal fun androidOptions(
    context: Context,
    server: String,
    configure: Options.() -> Unit,
): Options =
    defaultOptions(server, storeFolder(context).path)
        .apply {
            deviceName = deviceName(context)
        }.apply(configure)

/** What the person has called the phone. Until they do, Android gives its model. */
private fun deviceName(context: Context): String =
    Settings.Global
        .getString(context.contentResolver, Settings.Global.DEVICE_NAME)
        .orEmpty()
        .ifBlank { Build.MODEL }
        .take(LONGEST_NAME)

internal fun androidPlatform(context: Context): Platform =
    Platform(
        KeystoreSecrets(File(storeFolder(context), "secrets")),
        KeystoreKeys(),
        PromptKey(context),
        Logcat,
        SystemProxies,
        keyAliases = KeystoreKeys(),
    )

internal suspend fun openOnAndroid(
    context: Context,
    server: String,
    configure: Options.() -> Unit,
): Meander {
    val app = context.applicationContext
    val options = androidOptions(app, server, configure)
    return Meander.open(options, androidPlatform(app)).apply {
        runCatching { setAlertsAllowed(Notices(app).areAllowed) }
        companions += listOf(Lifecycle(app, this), BackgroundSync(app, this, options))
    }
}

private object Logcat : LogSink {
    override fun log(
        level: LogLevel,
        line: String,
    ) {
        Log.println(if (level == LogLevel.INFO) Log.INFO else Log.WARN, LOG_TAG, line)
    }
}

/** Android's selector knows the network's proxy, and runs its script if it has one. */
internal object SystemProxies : ProxyFinder {
    override fun proxyFor(origin: String): String? {
        val proxy =
            ProxySelector.getDefault()?.select(URI(origin))?.firstOrNull()?.takeIf {
                it.type() ==
                    Proxy.Type.HTTP
            }
        return (proxy?.address() as? InetSocketAddress)?.let {
            URI("http", null, it.hostString, it.port, null, null, null).toString()
        }
    }
}
