package no.meander.android

import android.app.Activity
import android.app.ActivityManager
import android.app.ActivityManager.RunningAppProcessInfo
import android.app.Application
import android.net.ConnectivityManager
import android.net.Network
import android.net.NetworkCapabilities
import android.os.Bundle
import no.meander.core.MeanderCoreInterface

/** Tells the client when the app comes and goes, and when the network changes. */
internal class Lifecycle(
    private val app: Application,
    private val meander: MeanderCoreInterface,
) : ConnectivityManager.NetworkCallback(),
    Application.ActivityLifecycleCallbacks,
    AutoCloseable {
    private val connectivity = app.getSystemService(ConnectivityManager::class.java)
    private val started = mutableSetOf<Activity>()
    private var worked = true

    init {
        app.registerActivityLifecycleCallbacks(this)
        connectivity.registerDefaultNetworkCallback(this)
        val process = RunningAppProcessInfo().also(ActivityManager::getMyMemoryState)
        meander.setForeground(process.importance <= RunningAppProcessInfo.IMPORTANCE_FOREGROUND)
    }

    override fun close() {
        app.unregisterActivityLifecycleCallbacks(this)
        connectivity.unregisterNetworkCallback(this)
    }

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

    override fun onActivityStarted(activity: Activity) {
        if (started.isEmpty()) meander.setForeground(true)
        started += activity
    }

    override fun onActivityStopped(activity: Activity) {
        started -= activity
        if (started.isEmpty() && !activity.isChangingConfigurations) meander.setForeground(false)
    }

    override fun onActivityCreated(
        activity: Activity,
        state: Bundle?,
    ) {}

    // The activity that opened the client had already started by then.
    override fun onActivityResumed(activity: Activity): Unit = onActivityStarted(activity)

    override fun onActivityPaused(activity: Activity): Unit = onActivityStarted(activity)

    override fun onActivitySaveInstanceState(
        activity: Activity,
        state: Bundle,
    ) {}

    override fun onActivityDestroyed(activity: Activity) {}
}
