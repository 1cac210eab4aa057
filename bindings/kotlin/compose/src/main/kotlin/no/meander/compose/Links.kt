package no.meander.compose

import android.app.Activity
import android.app.Application
import android.content.Context
import android.content.Intent
import android.os.Bundle
import androidx.activity.ComponentActivity
import androidx.lifecycle.ViewModel
import androidx.lifecycle.ViewModelProvider
import androidx.startup.Initializer
import kotlinx.coroutines.channels.Channel

/** The latest link that has come to an activity, until its gate takes it. */
internal class PendingLink : ViewModel() {
    val links: Channel<String> = Channel(Channel.CONFLATED)
}

internal val ComponentActivity.links: Channel<String> get() = ViewModelProvider(this)[PendingLink::class.java].links

/** Listens from each activity's creation. A link that revives a killed app comes before anything is composed. */
internal class LinkCollector :
    Initializer<Unit>,
    Application.ActivityLifecycleCallbacks {
    override fun create(context: Context): Unit =
        (context.applicationContext as Application).registerActivityLifecycleCallbacks(this)

    override fun dependencies(): List<Class<out Initializer<*>>> = emptyList()

    override fun onActivityCreated(
        activity: Activity,
        state: Bundle?,
    ) {
        if (activity !is ComponentActivity) return
        val keep = { intent: Intent -> intent.dataString?.let { activity.links.trySend(it) } }
        // The app switcher starts an app again with the intent that first did.
        val isStale = state != null || activity.intent.flags and Intent.FLAG_ACTIVITY_LAUNCHED_FROM_HISTORY != 0
        if (!isStale) keep(activity.intent)
        activity.addOnNewIntentListener { keep(it) }
    }

    override fun onActivityStarted(activity: Activity) {}

    override fun onActivityResumed(activity: Activity) {}

    override fun onActivityPaused(activity: Activity) {}

    override fun onActivityStopped(activity: Activity) {}

    override fun onActivitySaveInstanceState(
        activity: Activity,
        state: Bundle,
    ) {}

    override fun onActivityDestroyed(activity: Activity) {}
}
