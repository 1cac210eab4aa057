package no.meander.example

import androidx.compose.foundation.layout.Arrangement
import androidx.compose.foundation.layout.Column
import androidx.compose.foundation.layout.padding
import androidx.compose.foundation.rememberScrollState
import androidx.compose.foundation.verticalScroll
import androidx.compose.material3.MaterialTheme
import androidx.compose.material3.Text
import androidx.compose.runtime.Composable
import androidx.compose.runtime.getValue
import androidx.compose.runtime.mutableStateOf
import androidx.compose.runtime.remember
import androidx.compose.runtime.rememberCoroutineScope
import androidx.compose.runtime.setValue
import androidx.compose.ui.Modifier
import androidx.compose.ui.semantics.LiveRegionMode
import androidx.compose.ui.semantics.heading
import androidx.compose.ui.semantics.liveRegion
import androidx.compose.ui.semantics.semantics
import androidx.compose.ui.unit.dp
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.launch
import no.meander.domain.MeanderException
import no.meander.sentence

/** Runs calls for a screen, and keeps the sentence of the last one that failed. */
class Actions(
    private val scope: CoroutineScope,
) {
    var notice: String by mutableStateOf("")
        private set

    fun attempt(call: suspend () -> Unit) {
        scope.launch {
            notice = ""
            try {
                call()
            } catch (error: MeanderException) {
                if (error !is MeanderException.BiometricCancelled) notice = error.sentence()
            }
        }
    }
}

@Composable
fun rememberActions(): Actions {
    // Named here and at each flow, as a Compose test would otherwise resume on the library's threads.
    val scope = rememberCoroutineScope { Dispatchers.Main }
    return remember { Actions(scope) }
}

/** A screen reader says it whenever it changes. */
@Composable
fun Notice(text: String) {
    Text(text, Modifier.padding(8.dp).semantics { liveRegion = LiveRegionMode.Polite })
}

@Composable
fun Form(
    title: String,
    content: @Composable () -> Unit,
) {
    Column(Modifier.verticalScroll(rememberScrollState()).padding(16.dp), Arrangement.spacedBy(12.dp)) {
        Text(title, Modifier.semantics { heading() }, style = MaterialTheme.typography.headlineMedium)
        content()
    }
}
