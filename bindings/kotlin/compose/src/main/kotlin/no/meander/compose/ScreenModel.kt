package no.meander.compose

import androidx.compose.runtime.getValue
import androidx.compose.runtime.mutableIntStateOf
import androidx.compose.runtime.mutableStateOf
import androidx.compose.runtime.setValue
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.Job
import kotlinx.coroutines.MainScope
import kotlinx.coroutines.cancel
import kotlinx.coroutines.channels.Channel
import kotlinx.coroutines.flow.distinctUntilChangedBy
import kotlinx.coroutines.flow.merge
import kotlinx.coroutines.job
import kotlinx.coroutines.launch
import kotlinx.coroutines.withContext
import no.meander.Meander
import no.meander.core.Screen
import no.meander.core.ScreenContent
import no.meander.core.ScreenEvent
import no.meander.core.SystemSheet
import no.meander.domain.MeanderException

/** Keeps a screen's content up to date, and passes on what happens to it. It is used on the main thread. */
internal class ScreenModel(
    val meander: Meander,
    screen: Screen,
    returnTo: String?,
) : AutoCloseable {
    private val navigator = meander.navigator(screen, returnTo)
    private val scope = MainScope()
    private val redraws = Channel<Unit>(Channel.CONFLATED)
    private var loading: Job? = null
    private var eventsUnderWay: Int by mutableIntStateOf(0)

    var content: ScreenContent? by mutableStateOf(null)
        private set
    val isBusy: Boolean get() = eventsUnderWay > 0
    val sheets: Channel<SystemSheet> = Channel(Channel.CONFLATED)

    /** What is to be saved, while the person chooses where. */
    var unsaved: String? = null

    init {
        val statuses = meander.syncStatuses.distinctUntilChangedBy { it.copy(isSyncing = false) }
        scope.launch { merge(meander.observe { Any() }, statuses).collect { redraws.send(Unit) } }
        scope.launch { for (redraw in redraws) draw() }
        scope.coroutineContext.job.invokeOnCompletion { navigator.close() }
    }

    fun type(
        id: String,
        text: String,
    ) {
        navigator.typeIn(id, text)
        redraws.trySend(Unit)
    }

    fun send(event: ScreenEvent) {
        scope.launch {
            eventsUnderWay += 1
            // What was said goes at once, so that the same words are announced again.
            if (event is ScreenEvent.Pressed) content = content?.copy(notice = null, alert = null)
            deliver(event)
            eventsUnderWay -= 1
        }
    }

    /** Runs a system sheet's work, and tells the screen how it went. With no answer there is nothing to tell. */
    fun answer(work: suspend () -> String?) {
        scope.launch {
            try {
                work()?.let { send(ScreenEvent.Answered(it)) }
            } catch (error: MeanderException) {
                send(ScreenEvent.Failed(error))
            }
        }
    }

    private suspend fun deliver(event: ScreenEvent) {
        withContext(Dispatchers.Default) { navigator.send(event) }?.let { sheets.send(it) }
        redraws.send(Unit)
    }

    private suspend fun draw() {
        val drawn = withContext(Dispatchers.Default) { navigator.content() }
        // A page that was left must not hold up the next one's fetching.
        if (drawn.page != content?.page) loading = null
        content = drawn
        if (drawn.isLoading && loading?.isActive != true) loading = scope.launch { deliver(ScreenEvent.Load) }
    }

    override fun close(): Unit = scope.cancel()
}
