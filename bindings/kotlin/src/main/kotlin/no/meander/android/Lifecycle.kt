package no.meander.android

import android.content.Context
import android.net.ConnectivityManager
import android.net.Network
import android.net.NetworkCapabilities
import android.os.Handler
import android.os.Looper
import android.util.Log
import androidx.lifecycle.DefaultLifecycleObserver
import androidx.lifecycle.LifecycleOwner
import androidx.lifecycle.ProcessLifecycleOwner
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.launch
import no.meander.core.MeanderCoreInterface

/** Tells the client when the app comes and goes, and when the network changes. */
internal class Lifecycle(
    private val context: Context,
    private val meander: MeanderCoreInterface,
    private val process: LifecycleOwner = ProcessLifecycleOwner.get(),
) : ConnectivityManager.NetworkCallback(),
    DefaultLifecycleObserver,
    AutoCloseable {
    private val connectivity: ConnectivityManager by lazy {
        checkNotNull(context.getSystemService(ConnectivityManager::class.java))
    }
    private val main = Handler(Looper.getMainLooper())
    private var worked = true

    // Android 11 may refuse this for no reason, and any version does past 100 callbacks.
    // Sync then only retries by itself.
    private val isWatchingNetwork =
        runCatching { connectivity.registerDefaultNetworkCallback(this) }
            .onFailure { Log.w(LOG_TAG, "watching the network failed: ${it.javaClass.simpleName}") }
            .isSuccess

    init {
        // A process that a worker has started never comes on screen. If this one is, the observer is told at once.
        meander.setForeground(false)
        main.post { process.lifecycle.addObserver(this) }
    }

    override fun close() {
        main.post { process.lifecycle.removeObserver(this) }
        if (isWatchingNetwork) connectivity.unregisterNetworkCallback(this)
    }

    override fun onStart(owner: LifecycleOwner): Unit = meander.setForeground(true)

    override fun onResume(owner: LifecycleOwner): Unit = reportAlerts()

    // The person may have answered the permission's dialog since the app came on screen.
    override fun onPause(owner: LifecycleOwner): Unit = reportAlerts()

    private fun reportAlerts() {
        CoroutineScope(Dispatchers.IO).launch {
            runCatching { meander.setAlertsAllowed(Notices(context).areAllowed) }
                .onFailure { Log.w(LOG_TAG, "reporting alerts failed: ${it.javaClass.simpleName}") }
        }
    }

    override fun onStop(owner: LifecycleOwner): Unit = meander.setForeground(false)

    override fun onAvailable(network: Network): Unit = meander.networkChanged()

    // A network behind a portal is available long before it works.
    override fun onCapabilitiesChanged(
        network: Network,
        capabilities: NetworkCapabilities,
    ) {
        val works = capabilities.hasCapability(NetworkCapabilities.NET_CAPABILITY_VALIDATED)
        if (works && !worked) meander.networkChanged()
        worked = works
    }
}
