package no.meander.compose

import android.os.Build
import android.view.WindowManager
import androidx.activity.ComponentActivity
import androidx.compose.foundation.layout.Box
import androidx.compose.foundation.layout.fillMaxSize
import androidx.compose.runtime.Composable
import androidx.compose.runtime.CompositionLocalProvider
import androidx.compose.runtime.LaunchedEffect
import androidx.compose.runtime.ProvidableCompositionLocal
import androidx.compose.runtime.collectAsState
import androidx.compose.runtime.getValue
import androidx.compose.runtime.key
import androidx.compose.runtime.mutableStateOf
import androidx.compose.runtime.remember
import androidx.compose.runtime.setValue
import androidx.compose.runtime.staticCompositionLocalOf
import androidx.compose.ui.Modifier
import androidx.compose.ui.platform.LocalContext
import androidx.compose.ui.semantics.clearAndSetSemantics
import kotlinx.coroutines.Dispatchers
import no.meander.Meander
import no.meander.core.Options
import no.meander.core.Screen
import no.meander.core.ScreenEvent
import no.meander.core.SessionState
import no.meander.core.openingContent
import no.meander.domain.Identity
import no.meander.domain.MeanderException
import java.util.Locale

/** Has the [MeanderGate] show a screen over the app, such as [Screen.Proof]. What is under it keeps its state. */
val LocalShowScreen: ProvidableCompositionLocal<(Screen) -> Unit> =
    staticCompositionLocalOf { error("Put this inside a MeanderGate") }

/**
 * Shows [content] while the person is active, and the right screen in every other state. It takes the activity's
 * links, and hides it in the app switcher.
 *
 * BankID and Vipps are offered if there is a URL to [returnTo].
 */
@Composable
fun MeanderGate(
    meander: Meander,
    modifier: Modifier = Modifier,
    returnTo: String? = null,
    content: @Composable (Identity) -> Unit,
) {
    val gate = rememberScreenModel(meander, Screen.Gate, returnTo)
    val state by meander.states.collectAsState(Dispatchers.Main)
    val isCovered = gate.content?.showsApp == false
    val showScreen = remember(gate) { { screen: Screen -> gate.send(ScreenEvent.Open(screen)) } }
    LocalContext.current.activity?.let {
        LaunchedEffect(it, gate) { for (link in it.links) gate.send(ScreenEvent.Link(link)) }
        HideInAppSwitcher(it)
    }
    Box(modifier.fillMaxSize()) {
        (state as? SessionState.Active)?.identity?.let { identity ->
            CompositionLocalProvider(
                LocalMeander provides meander,
                LocalReturnTo provides returnTo,
                LocalShowScreen provides showScreen,
            ) {
                Box(if (isCovered) Modifier.clearAndSetSemantics {} else Modifier) {
                    key(identity.user.id) { content(identity) }
                }
            }
        }
        if (isCovered) LivePage(gate)
    }
}

/** As the other, with the client that [Meander.shared] opens for [server]. It also says why, if that fails. */
@Composable
fun MeanderGate(
    server: String,
    modifier: Modifier = Modifier,
    returnTo: String? = null,
    configure: Options.() -> Unit = {},
    content: @Composable (Identity) -> Unit,
) {
    val context = LocalContext.current
    var opened: Meander? by remember { mutableStateOf(null) }
    var failure: MeanderException? by remember { mutableStateOf(null) }
    var wanted: String? by remember { mutableStateOf("try-again") }
    LaunchedEffect(wanted) {
        val button = wanted?.takeIf { it != "ask" } ?: return@LaunchedEffect
        try {
            if (button != "try-again") Meander.reset(context, server, button == "reset-discarding-unsent")
            opened = Meander.shared(context, server, configure)
        } catch (error: MeanderException) {
            failure = error
        }
        wanted = null
    }
    val (meander, error) = opened to failure
    if (meander != null) {
        MeanderGate(meander, modifier, returnTo, content)
    } else if (error != null) {
        val isAsking = wanted == "ask"
        val page = remember(error, isAsking) { openingContent(error, Locale.getDefault().toLanguageTag(), isAsking) }
        Page(page, modifier, wanted != null && !isAsking, onEvent = { wanted = (it as? ScreenEvent.Pressed)?.id })
    }
}

@Composable
private fun HideInAppSwitcher(activity: ComponentActivity) {
    LaunchedEffect(activity) {
        if (Build.VERSION.SDK_INT >= Build.VERSION_CODES.TIRAMISU) {
            activity.setRecentsScreenshotEnabled(false)
        } else {
            // The only way before Android 13. It also stops the person's own screenshots.
            activity.window.addFlags(WindowManager.LayoutParams.FLAG_SECURE)
        }
    }
}
