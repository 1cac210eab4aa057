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
    val byPlace: MutableMap<Any, ScreenModel> = mutableMapOf()

    override fun onCleared(): Unit = byPlace.values.forEach(ScreenModel::close)
}

@Composable
internal fun rememberScreenModel(
    meander: Meander,
    screen: Screen,
    returnTo: String?,
): ScreenModel {
    val activity = LocalContext.current.activity
    val models = remember { activity?.let { ViewModelProvider(it)[ScreenModels::class.java] } ?: ScreenModels() }
    val place = listOf(rememberSaveable { UUID.randomUUID().toString() }, meander, screen, returnTo)
    DisposableEffect(place) {
        onDispose { if (activity?.isChangingConfigurations != true) models.byPlace.remove(place)?.close() }
    }
    return remember(place) { models.byPlace.getOrPut(place) { ScreenModel(meander, screen, returnTo) } }
}
