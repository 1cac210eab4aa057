package no.meander.example

import androidx.compose.foundation.layout.Column
import androidx.compose.foundation.layout.safeDrawingPadding
import androidx.compose.material3.Button
import androidx.compose.material3.Tab
import androidx.compose.material3.TabRow
import androidx.compose.material3.Text
import androidx.compose.runtime.Composable
import androidx.compose.runtime.collectAsState
import androidx.compose.runtime.getValue
import androidx.compose.runtime.mutableStateOf
import androidx.compose.runtime.remember
import androidx.compose.runtime.setValue
import androidx.compose.ui.Modifier
import androidx.compose.ui.tooling.preview.Preview
import kotlinx.coroutines.Dispatchers
import no.meander.Meander
import no.meander.core.PreviewState
import no.meander.core.SessionState
import no.meander.domain.Identity

/** The state alone chooses the screen. */
@Composable
fun App(meander: Meander) {
    val state by meander.states.collectAsState(Dispatchers.Main)
    val actions = rememberActions()
    Column(Modifier.safeDrawingPadding()) {
        Notice(actions.notice)
        when (val now = state) {
            is SessionState.Active -> {
                Home(meander, now.identity, actions)
            }

            is SessionState.Locked -> {
                SignIn(meander, actions, isLocked = true)
            }

            is SessionState.OfflineExpired -> {
                OneWayOn(
                    "Connect to continue",
                    "Try again",
                ) { actions.attempt { meander.sync() } }
            }

            is SessionState.NoAccess -> {
                OneWayOn("You have no role in this app", "Sign out") {
                    actions.attempt { meander.signOut() }
                }
            }

            else -> {
                SignIn(meander, actions, isLocked = false)
            }
        }
    }
}

@Composable
private fun OneWayOn(
    title: String,
    action: String,
    onClick: () -> Unit,
) {
    Form(title) { Button(onClick) { Text(action) } }
}

@Composable
private fun Home(
    meander: Meander,
    identity: Identity,
    actions: Actions,
) {
    val status by meander.syncStatuses.collectAsState(Dispatchers.Main)
    var tab by remember { mutableStateOf("Inbox") }
    val tabs = listOf("Inbox", "Members", "Settings")
    TabRow(tabs.indexOf(tab)) {
        for (name in tabs) Tab(selected = name == tab, onClick = { tab = name }, text = { Text(name) })
    }
    Notice(
        when {
            status.failed > 0u -> "Refused changes: ${status.failed}"
            status.pending > 0u -> "Changes waiting to be sent: ${status.pending}"
            status.isOnline -> "Up to date"
            else -> "Offline"
        },
    )
    when (tab) {
        "Inbox" -> Inbox(meander, actions)
        "Members" -> Members(meander)
        else -> Settings(meander, identity, actions)
    }
}

@Preview
@Composable
fun CoordinatorPreview() {
    App(remember { Meander.preview(PreviewState.COORDINATOR) })
}
