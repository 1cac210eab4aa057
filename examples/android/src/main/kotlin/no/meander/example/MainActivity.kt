package no.meander.example

import android.content.Context
import android.os.Bundle
import androidx.activity.ComponentActivity
import androidx.activity.compose.setContent
import androidx.activity.enableEdgeToEdge
import androidx.compose.foundation.isSystemInDarkTheme
import androidx.compose.foundation.layout.Column
import androidx.compose.foundation.layout.safeDrawingPadding
import androidx.compose.material3.MaterialTheme
import androidx.compose.material3.Surface
import androidx.compose.material3.Tab
import androidx.compose.material3.TabRow
import androidx.compose.material3.Text
import androidx.compose.material3.darkColorScheme
import androidx.compose.material3.lightColorScheme
import androidx.compose.runtime.Composable
import androidx.compose.runtime.getValue
import androidx.compose.runtime.mutableIntStateOf
import androidx.compose.runtime.saveable.rememberSaveable
import androidx.compose.runtime.setValue
import androidx.compose.ui.Modifier
import no.meander.compose.MeanderGate
import no.meander.compose.MeanderScreen
import no.meander.core.Options
import no.meander.core.Screen

val Context.server: String get() = getString(R.string.server)
val Context.api: String get() = getString(R.string.api)
val Context.options: Options.() -> Unit get() = { allowedOrigins = listOf(api) }

class MainActivity : ComponentActivity() {
    override fun onCreate(state: Bundle?) {
        super.onCreate(state)
        enableEdgeToEdge()
        setContent {
            MaterialTheme(if (isSystemInDarkTheme()) darkColorScheme() else lightColorScheme()) {
                MeanderGate(server, returnTo = "org.example.app://signed-in", configure = options) {
                    RegisterForPushes()
                    Tabs(api)
                }
            }
        }
    }
}

@Composable
fun Tabs(api: String) {
    var chosen by rememberSaveable { mutableIntStateOf(0) }
    Surface {
        Column(Modifier.safeDrawingPadding()) {
            TabRow(chosen) {
                for ((index, name) in listOf("Hjem", "Besøk").withIndex()) {
                    Tab(index == chosen, { chosen = index }, text = { Text(name) })
                }
            }
            if (chosen == 0) MeanderScreen(Screen.Home) else Visits(api)
        }
    }
}
