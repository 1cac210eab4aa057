// The README's app, and the guide's gate. They are compiled, and never run.

package no.meander.compose

import android.os.Bundle
import androidx.activity.ComponentActivity
import androidx.activity.compose.setContent
import androidx.compose.material3.MaterialTheme
import androidx.compose.runtime.Composable
import no.meander.core.Screen

class MainActivity : ComponentActivity() {
    override fun onCreate(state: Bundle?) {
        super.onCreate(state)
        setContent {
            MaterialTheme {
                MeanderGate("https://id.example.org") {
                    MeanderScreen(Screen.Home) // The inbox, what needs the person, and the account.
                }
            }
        }
    }
}

@Composable
fun GateWithOptions(
    server: String,
    api: String,
) {
    MeanderGate(server, configure = { allowedOrigins = listOf(api) }) { MeanderScreen(Screen.Home) }
}
