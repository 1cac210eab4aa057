package no.meander.compose

import android.content.Context
import android.content.ContextWrapper
import androidx.activity.ComponentActivity
import androidx.compose.runtime.Composable
import androidx.compose.runtime.DisposableEffect
import androidx.compose.runtime.remember
import androidx.compose.runtime.saveable.rememberSaveable
import androidx.compose.ui.platform.LocalContext
import androidx.lifecycle.ViewModel
import androidx.lifecycle.ViewModelProvider
import no.meander.Meander
import no.meander.core.Screen
import java.util.UUID

/** The activity that this is shown in. A preview has none. */
internal val Context.activity: ComponentActivity?
    get() =
        generateSequence(this) {
            (it as? ContextWrapper)?.baseContext
        }.filterIsInstance<ComponentActivity>().firstOrNull()

/** What is typed outlasts a rotation here, and is never written to the saved state. */
internal class ScreenModels : ViewModel() {
    private val byPlace: MutableMap<Any, ScreenModel> = mutableMapOf()

    /** Screens that have left with a draft in them, as at a change of tab. They forget it at the lock. */
    private val withDrafts: MutableMap<Any, ScreenModel> = mutableMapOf()

    fun take(
        place: Any,
        kind: Any,
        make: () -> ScreenModel,
    ): ScreenModel = byPlace.getOrPut(place) { withDrafts.remove(kind) ?: make() }

    fun release(
        place: Any,
        kind: Any,
    ) {
        val model = byPlace.remove(place) ?: return
        if (model.content?.hasDraft == true) withDrafts.put(kind, model)?.close() else model.close()
    }

    override fun onCleared(): Unit = (byPlace.values + withDrafts.values).forEach(ScreenModel::close)
}

@Composable
internal fun rememberScreenModel(
    meander: Meander,
    screen: Screen,
    returnTo: String?,
): ScreenModel {
    val activity = LocalContext.current.activity
    val models = remember { activity?.let { ViewModelProvider(it)[ScreenModels::class.java] } ?: ScreenModels() }
    val kind = Triple(meander, screen, returnTo)
    val place = rememberSaveable { UUID.randomUUID().toString() } to kind
    DisposableEffect(place) {
        onDispose {
            if (activity?.isChangingConfigurations !=
                true
            ) {
                models.release(place, kind)
            }
        }
    }
    return remember(place) { models.take(place, kind) { ScreenModel(meander, screen, returnTo) } }
}
