package no.meander.android

import android.app.Activity
import android.app.ActivityManager
import android.app.ActivityManager.RunningAppProcessInfo
import android.app.Application
import android.net.ConnectivityManager
import android.net.Network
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

    override fun onActivityStarted(activity: Activity) {
        if (started.isEmpty()) meander.setForeground(true)
        started += activity
    }

    override fun onActivityStopped(activity: Activity) {
        started -= activity
        if (started.isEmpty() && !activity.isChangingConfigurations) meander.setForeground(false)
    }

    override fun onActivityCreated(activity: Activity, state: Bundle?) {}

    override fun onActivityResumed(activity: Activity) {}

    override fun onActivityPaused(activity: Activity) {}

    override fun onActivitySaveInstanceState(activity: Activity, state: Bundle) {}

    override fun onActivityDestroyed(activity: Activity) {}
}
