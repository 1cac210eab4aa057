package no.meander.android

import android.app.Notification
import android.app.NotificationChannel
import android.app.NotificationManager
import android.app.PendingIntent
import android.content.Context
import no.meander.Meander
import no.meander.core.promptWords
import java.util.Locale

/** The notification that asks for an unlock, when work waits for one and there is coverage. */
internal class UnlockNotice(
    private val context: Context,
) {
    private val notifications: NotificationManager? = context.getSystemService(NotificationManager::class.java)

    /** Shows it, if anything waits for an unlock. */
    fun show(meander: Meander) {
        val language = Locale.getDefault().toLanguageTag()
        val text = meander.unlockNotice(language) ?: return
        val launch = context.packageManager.getLaunchIntentForPackage(context.packageName)
        val opening = launch?.let { PendingIntent.getActivity(context, 0, it, PendingIntent.FLAG_IMMUTABLE) }
        val channel = NotificationChannel(NAME, promptWords(language).title, NotificationManager.IMPORTANCE_DEFAULT)
        val notification =
            Notification
                .Builder(context, NAME)
                .setSmallIcon(android.R.drawable.ic_lock_lock)
                .setContentText(text)
                .setContentIntent(opening)
                .setOnlyAlertOnce(true)
                .setAutoCancel(true)
                .build()
        notifications?.createNotificationChannel(channel)
        notifications?.notify(NAME, 0, notification)
    }

    fun remove() {
        notifications?.cancel(NAME, 0)
    }

    private companion object {
        const val NAME = "no.meander.unlock"
    }
}
