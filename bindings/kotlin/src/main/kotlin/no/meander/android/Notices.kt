package no.meander.android

import android.app.Notification
import android.app.NotificationChannel
import android.app.NotificationManager
import android.app.PendingIntent
import android.content.Context
import no.meander.Meander
import no.meander.SystemLocality
import no.meander.core.promptWords
import no.meander.domain.Notice

/** The package's notifications. None of them names anybody. */
internal class Notices(
    private val context: Context,
) {
    private val manager: NotificationManager? = context.getSystemService(NotificationManager::class.java)
    private val language: String = SystemLocality.language()

    /** Whether a push would be seen. The person can turn off the app's notifications, or just our channel. */
    val areAllowed: Boolean
        get() =
            manager?.areNotificationsEnabled() == true &&
                manager.getNotificationChannel(PUSHES)?.importance != NotificationManager.IMPORTANCE_NONE

    fun show(
        notice: Notice,
        icon: Int,
    ) {
        val text = notice.sentence(language) ?: return
        notify(PUSHES, promptWords(language).notifications, (notice.kind to notice.subjectId).hashCode(), text, icon)
    }

    /** Asks for an unlock, if anything waits for one. */
    fun askForUnlock(meander: Meander) {
        val text = meander.unlockNotice(language) ?: return
        notify(UNLOCK, promptWords(language).title, 0, text, android.R.drawable.ic_lock_lock)
    }

    fun stopAskingForUnlock() {
        manager?.cancel(UNLOCK, 0)
    }

    private fun notify(
        channel: String,
        channelName: String,
        id: Int,
        text: String,
        icon: Int,
    ) {
        val launch = context.packageManager.getLaunchIntentForPackage(context.packageName)
        val opening = launch?.let { PendingIntent.getActivity(context, 0, it, PendingIntent.FLAG_IMMUTABLE) }
        val notification =
            Notification
                .Builder(context, channel)
                .setSmallIcon(icon)
                .setContentText(text)
                .setContentIntent(opening)
                .setOnlyAlertOnce(channel == UNLOCK)
                .setAutoCancel(true)
                .build()
        manager?.createNotificationChannel(
            NotificationChannel(channel, channelName, NotificationManager.IMPORTANCE_DEFAULT),
        )
        manager?.notify(channel, id, notification)
    }

    private companion object {
        const val UNLOCK = "no.meander.unlock"
        const val PUSHES = "no.meander.pushes"
    }
}
