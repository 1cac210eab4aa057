package no.meander.example

import android.app.Application
import android.os.Bundle
import androidx.activity.ComponentActivity
import androidx.activity.compose.setContent
import androidx.compose.foundation.isSystemInDarkTheme
import androidx.compose.foundation.layout.fillMaxSize
import androidx.compose.material3.Button
import androidx.compose.material3.MaterialTheme
import androidx.compose.material3.OutlinedButton
import androidx.compose.material3.Surface
import androidx.compose.material3.Text
import androidx.compose.material3.darkColorScheme
import androidx.compose.material3.lightColorScheme
import androidx.compose.runtime.Composable
import androidx.compose.runtime.LaunchedEffect
import androidx.compose.runtime.getValue
import androidx.compose.runtime.mutableStateOf
import androidx.compose.runtime.remember
import androidx.compose.runtime.setValue
import androidx.compose.ui.Modifier
import kotlinx.coroutines.sync.Mutex
import kotlinx.coroutines.sync.withLock
import no.meander.Meander

/** Holds the one client, for as long as the process lives. */
class ExampleApplication : Application() {
    private val opening = Mutex()
    private var client: Meander? = null

    val server: String get() = getString(R.string.server)

    suspend fun meander(): Meander = opening.withLock { client ?: Meander.open(this, server).also { client = it } }
}

class MainActivity : ComponentActivity() {
    override fun onCreate(state: Bundle?) {
        super.onCreate(state)
        setContent {
            MaterialTheme(if (isSystemInDarkTheme()) darkColorScheme() else lightColorScheme()) {
                Surface(Modifier.fillMaxSize()) { Opening(application as ExampleApplication) }
            }
        }
    }
}

@Composable
private fun Opening(app: ExampleApplication) {
    val actions = rememberActions()
    var meander: Meander? by remember { mutableStateOf(null) }
    LaunchedEffect(app) { actions.attempt { meander = app.meander() } }
    meander?.let { return App(it) }
    if (actions.notice.isEmpty()) return
    Form("The app cannot open") {
        Notice(actions.notice)
        Button({ actions.attempt { meander = app.meander() } }) { Text("Try again") }
        OutlinedButton({
            actions.attempt {
                Meander.reset(app, app.server).also { meander = app.meander() }
            }
        }) { Text("Start afresh on this phone") }
    }
}
