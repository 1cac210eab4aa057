package no.meander

import android.content.Context
import androidx.annotation.DrawableRes
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.NonCancellable
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.StateFlow
import kotlinx.coroutines.flow.distinctUntilChangedBy
import kotlinx.coroutines.flow.map
import kotlinx.coroutines.sync.Mutex
import kotlinx.coroutines.sync.withLock
import kotlinx.coroutines.withContext
import no.meander.android.BackgroundSync
import no.meander.android.Notices
import no.meander.android.androidOptions
import no.meander.android.androidPlatform
import no.meander.android.openOnAndroid
import no.meander.core.Answer
import no.meander.core.Assignment
import no.meander.core.MeanderCore
import no.meander.core.MeanderCoreInterface
import no.meander.core.MemberPage
import no.meander.core.MemberQuery
import no.meander.core.Navigator
import no.meander.core.Options
import no.meander.core.Platform
import no.meander.core.PreviewState
import no.meander.core.Screen
import no.meander.core.SessionState
import no.meander.core.SyncStatus
import no.meander.core.openCore
import no.meander.core.previewCore
import no.meander.core.readPush
import no.meander.core.resetCore
import no.meander.domain.Access
import no.meander.domain.MeanderException
import no.meander.domain.Notice
import java.util.concurrent.ConcurrentLinkedQueue

/**
 * Meander's identity on this device. Open one at launch, and keep it for the app's life.
 *
 * Every call of [MeanderCoreInterface] is delegated. What is added here is what can be observed.
 */
class Meander private constructor(
    private val core: MeanderCore,
) : MeanderCoreInterface by core,
    AutoCloseable {
    private val snapshots = Snapshots(core)

    /** What ends with the client, such as its watch on the app's life cycle. */
    internal val companions = ConcurrentLinkedQueue<AutoCloseable>()

    /** The state now. */
    val state: SessionState get() = snapshots.latest.state

    /** How the sync is doing now. */
    val syncStatus: SyncStatus get() = snapshots.latest.syncStatus

    /** The state now, and each new one. */
    val states: StateFlow<SessionState> get() = snapshots.states

    /** How the sync is doing now, and each change. */
    val syncStatuses: StateFlow<SyncStatus> get() = snapshots.syncStatuses

    /** What the person may do now. It allows nothing unless the state is active. */
    val access: Access get() = snapshots.latest.access

    /** Whether the current account has the biometric lock on. */
    val hasBiometricLock: Boolean get() = snapshots.latest.hasBiometricLock

    /** The headers for one request of the app's own. The token is renewed if need be. */
    suspend fun authorize(
        method: String,
        url: String,
    ): Map<String, String> = authorization(method, url).use { it.headers() }

    /** The answer to a member query now, and then each new one. */
    fun observeMembers(query: MemberQuery = MemberQuery()): Flow<Result<MemberPage>> = observe { members(query) }

    /** The assignments now, and then each time that they change. */
    fun observeAssignments(): Flow<Result<List<Assignment>>> = observe { assignments() }

    /** The newest assignments now, and then each time that they change. */
    fun observeAssignmentsPage(limit: UInt): Flow<Result<List<Assignment>>> = observe { assignmentsPage(limit) }

    /** The answers to the app's own requests now, and then each time that they change. */
    fun observeAnswers(): Flow<Result<List<Answer>>> = observe { answers() }

    /**
     * The answer to [ask] now, and then each new one. It may make any calls that read the device, as in
     * `meander.observe { outbox() }`. A failure does not end the flow.
     */
    fun <T> observe(ask: suspend Meander.() -> T): Flow<Result<T>> =
        snapshots.dataVersions
            .map {
                try {
                    Result.success(this@Meander.ask())
                } catch (error: MeanderException) {
                    Result.failure(error)
                }
            }.distinctUntilChangedBy { it.getOrNull() ?: it.exceptionOrNull()?.javaClass }

    /** What `meander-compose` draws, for an app that draws the same screens another way. Close it after use. */
    fun navigator(
        screen: Screen,
        returnTo: String? = null,
    ): Navigator = Navigator(core, screen, SystemLocality, returnTo)

    /** Closes the client for good. Calls under way, and later ones, throw [MeanderException.Closed]. */
    override fun shutDown() {
        generateSequence(companions::poll).forEach(AutoCloseable::close)
        core.shutDown()
    }

    override fun close(): Unit = shutDown()

    companion object {
        private val opening = Mutex()
        private var shared: Meander? = null

        /** The process's one client. The first call opens it, and a call after a failure tries again. */
        suspend fun shared(
            context: Context,
            server: String,
            configure: Options.() -> Unit = {},
        ): Meander =
            withContext(NonCancellable) {
                opening.withLock {
                    shared ?: open(context, server, configure).also {
                        it.companions += AutoCloseable { shared = null }
                        shared = it
                    }
                }
            }

        /**
         * Shows what a push says at once, and has it fetched in expedited work. It needs no client, so call it
         * straight from `onMessageReceived`. It returns null for a push that is not Meander's.
         */
        fun showPush(
            context: Context,
            payload: Map<String, String>,
            @DrawableRes icon: Int = android.R.drawable.ic_dialog_email,
        ): Notice? =
            readPush(payload)?.also {
                Notices(context).show(it, icon)
                BackgroundSync.fetchNow(context)
            }

        /** Opens what the device holds, with the Android Keystore and the system's prompt. It needs no network. */
        suspend fun open(
            context: Context,
            server: String,
            configure: Options.() -> Unit = {},
        ): Meander =
            // Nested, or a caller that is cancelled meanwhile would lose a client that is running.
            withContext(NonCancellable) { withContext(Dispatchers.IO) { openOnAndroid(context, server, configure) } }

        /** As the other `open`, on a platform of the caller's choosing. */
        suspend fun open(
            options: Options,
            platform: Platform,
        ): Meander = Meander(openCore(options, platform)).apply { startSync() }

        /** A client with sample people, and no server, disk or keystore. Off a phone it needs `meander-desktop`. */
        fun preview(state: PreviewState = PreviewState.PEER_MENTOR): Meander = Meander(previewCore(state))

        /**
         * Removes the accounts whose keys the Keystore can no longer use, and returns how many.
         *
         * Offer it when `open` goes on throwing [MeanderException.KeystoreUnavailable], and never call it unasked.
         */
        suspend fun reset(
            context: Context,
            server: String,
            discardUnsent: Boolean = false,
        ): UInt =
            withContext(
                Dispatchers.IO,
            ) { resetCore(androidOptions(context, server) {}, androidPlatform(context), discardUnsent) }
    }
}
