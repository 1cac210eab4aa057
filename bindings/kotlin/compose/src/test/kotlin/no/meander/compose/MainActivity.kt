// The README's app. It is compiled, and never run.

package no.meander.compose

import android.os.Bundle
import androidx.activity.ComponentActivity
import androidx.activity.compose.setContent
import androidx.compose.material3.MaterialTheme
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
