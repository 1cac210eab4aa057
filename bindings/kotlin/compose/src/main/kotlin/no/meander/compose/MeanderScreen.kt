package no.meander.compose

import androidx.activity.compose.BackHandler
import androidx.compose.runtime.Composable
import androidx.compose.runtime.ProvidableCompositionLocal
import androidx.compose.runtime.remember
import androidx.compose.runtime.staticCompositionLocalOf
import androidx.compose.ui.Modifier
import androidx.compose.ui.platform.LocalInspectionMode
import kotlinx.coroutines.runBlocking
import no.meander.Meander
import no.meander.core.Screen
import no.meander.core.ScreenContent
import no.meander.core.ScreenEvent

/** The client of the [MeanderGate] around this. */
val LocalMeander: ProvidableCompositionLocal<Meander> =
    staticCompositionLocalOf { error("Put this inside a MeanderGate, or pass it a client") }

internal val LocalReturnTo: ProvidableCompositionLocal<String?> = staticCompositionLocalOf { null }

/** One of the ready-made screens, with all that it leads to. It takes its look from the `MaterialTheme`. */
@Composable
fun MeanderScreen(
    screen: Screen,
    modifier: Modifier = Modifier,
    meander: Meander = LocalMeander.current,
    returnTo: String? = LocalReturnTo.current,
) {
    if (LocalInspectionMode.current) {
        Page(remember(screen) { previewOf(meander, screen) }, modifier)
    } else {
        LivePage(rememberScreenModel(meander, screen, returnTo), modifier)
    }
}

/** One line that says how the sync is doing. A screen reader announces it when it changes. */
@Composable
fun MeanderStatus(
    modifier: Modifier = Modifier,
    meander: Meander = LocalMeander.current,
) {
    val content =
        if (LocalInspectionMode.current) {
            remember { previewOf(meander, Screen.Status) }
        } else {
            rememberScreenModel(meander, Screen.Status, null).content
        }
    content?.let { Elements(it, modifier) }
}

@Composable
internal fun LivePage(
    model: ScreenModel,
    modifier: Modifier = Modifier,
) {
    SystemSheets(model)
    val content = model.content ?: return
    BackHandler(content.back != null) { model.send(ScreenEvent.Back) }
    Page(content, modifier, model.isBusy, model::send, model::type)
}

/** A preview is drawn once, so it cannot wait for its content. */
private fun previewOf(
    meander: Meander,
    screen: Screen,
): ScreenContent =
    runBlocking {
        meander.navigator(screen).use {
            it.send(ScreenEvent.Load)
            it.content()
        }
    }
