package no.meander.android

import android.content.Context
import android.os.Build
import android.util.Log
import androidx.lifecycle.Lifecycle.State
import androidx.lifecycle.ProcessLifecycleOwner
import androidx.work.Constraints
import androidx.work.CoroutineWorker
import androidx.work.ExistingWorkPolicy
import androidx.work.NetworkType
import androidx.work.OneTimeWorkRequest
import androidx.work.OutOfQuotaPolicy
import androidx.work.WorkManager
import androidx.work.WorkerParameters
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.flow.combine
import kotlinx.coroutines.flow.distinctUntilChanged
import kotlinx.coroutines.launch
import no.meander.Meander
import no.meander.core.EditState
import no.meander.core.Options
import no.meander.core.SessionState
import no.meander.domain.MeanderException
import org.json.JSONArray
import org.json.JSONObject
import java.io.File
import java.time.Duration

/** Has WorkManager send what is waiting when there is a network, though the app may be closed by then. */
internal class BackgroundSync(
    private val context: Context,
    private val meander: Meander,
    options: Options,
) : AutoCloseable {
    private val watching =
        CoroutineScope(Dispatchers.IO).launch {
            // A push may start the worker at any time from now on.
            runCatching { SavedOptions(context).write(options) }.onFailure(::logFailure)
            combine(meander.states, meander.syncStatuses) { state, status ->
                (state == SessionState.Locked) to (status.pending > 0u)
            }.distinctUntilChanged().collect { (isLocked, hasPending) ->
                runCatching {
                    if (!isLocked) Notices(context).stopAskingForUnlock()
                    if (hasPending) schedule()
                }.onFailure(::logFailure)
            }
        }

    init {
        running = meander
    }

    override fun close() {
        watching.cancel()
        if (running === meander) running = null
    }

    private fun logFailure(error: Throwable) {
        Log.w(LOG_TAG, "scheduling failed: ${error.javaClass.simpleName}")
    }

    private fun schedule() {
        // One that is running may already have looked at the outbox. Cutting it off loses nothing.
        WorkManager.getInstance(context).enqueueUniqueWork(WORK_NAME, ExistingWorkPolicy.REPLACE, work().build())
    }

    companion object {
        const val WORK_NAME: String = "no.meander.sync"
        const val PUSH_WORK_NAME: String = "no.meander.push"

        @Volatile var running: Meander? = null

        fun fetchNow(context: Context) {
            if (running == null && !SavedOptions(context).exist) return
            val work = work()
            // Before Android 12 expedited work is a foreground service, with a notification of its own.
            if (Build.VERSION.SDK_INT >= Build.VERSION_CODES.S) {
                work.setExpedited(OutOfQuotaPolicy.RUN_AS_NON_EXPEDITED_WORK_REQUEST)
            }
            WorkManager.getInstance(context).enqueueUniqueWork(PUSH_WORK_NAME, ExistingWorkPolicy.REPLACE, work.build())
        }

        private fun work(): OneTimeWorkRequest.Builder =
            OneTimeWorkRequest
                .Builder(SyncWorker::class.java)
                .setConstraints(Constraints(requiredNetworkType = NetworkType.CONNECTED))
    }
}

internal class SyncWorker(
    context: Context,
    parameters: WorkerParameters,
) : CoroutineWorker(context, parameters) {
    override suspend fun doWork(): Result = sendUnsent(applicationContext)

    companion object {
        /** WorkManager allows ten minutes. */
        private val LONGEST_RUN: Duration = Duration.ofMinutes(9)

        suspend fun sendUnsent(context: Context): Result =
            try {
                val isDone =
                    BackgroundSync.running?.let { send(context, it) }
                        ?: SavedOptions(context).open().use { send(context, it) }
                if (isDone) Result.success() else Result.retry()
            } catch (error: MeanderException) {
                // What waits for a sign-in is scheduled anew when the app next opens.
                if (error.isRetryable()) Result.retry() else Result.success()
            }

        private suspend fun send(
            context: Context,
            meander: Meander,
        ): Boolean {
            meander.setAlertsAllowed(Notices(context).areAllowed)
            meander.syncWithin(LONGEST_RUN)
            if (meander.state != SessionState.Locked) return meander.outbox().none { it.state == EditState.PENDING }
            // On screen the app itself asks for the unlock, and a later run sees whether that came.
            val lifecycle = ProcessLifecycleOwner.get().lifecycle
            if (lifecycle.currentState.isAtLeast(State.STARTED)) return meander.syncStatus.pending == 0u
            Notices(context).askForUnlock(meander)
            return true
        }
    }
}

/** The app's options, for a worker that runs before the app has opened a client. */
private class SavedOptions(
    private val context: Context,
) {
    private val file = File(storeFolder(context), "options.json")

    val exist: Boolean get() = file.exists()

    fun write(options: Options) {
        val json =
            JSONObject()
                .put("server", options.server)
                .put("folder", options.folder)
                .put("allowedOrigins", JSONArray(options.allowedOrigins))
                .put("extraRoots", options.extraRoots)
                .put("allowInsecureHttp", options.allowInsecureHttp)
                .put("offlineLimit", options.offlineLimit.toString())
                .put("requestTimeout", options.requestTimeout.toString())
        replaceFile(file, json.toString().toByteArray())
    }

    suspend fun open(): Meander {
        val json = JSONObject(file.readText())
        val options =
            androidOptions(context, json.getString("server")) {
                folder = json.getString("folder")
                allowedOrigins = json.getJSONArray("allowedOrigins").run { List(length(), ::getString) }
                extraRoots = json.opt("extraRoots") as String?
                allowInsecureHttp = json.getBoolean("allowInsecureHttp")
                offlineLimit = Duration.parse(json.getString("offlineLimit"))
                requestTimeout = Duration.parse(json.getString("requestTimeout"))
            }
        return Meander.open(options, androidPlatform(context)).apply { setForeground(false) }
    }
}
