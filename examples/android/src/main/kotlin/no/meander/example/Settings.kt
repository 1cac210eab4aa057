package no.meander.example

import androidx.compose.foundation.layout.Arrangement
import androidx.compose.foundation.layout.Row
import androidx.compose.foundation.layout.fillMaxWidth
import androidx.compose.foundation.selection.toggleable
import androidx.compose.material3.Button
import androidx.compose.material3.OutlinedButton
import androidx.compose.material3.Switch
import androidx.compose.material3.Text
import androidx.compose.runtime.Composable
import androidx.compose.runtime.collectAsState
import androidx.compose.runtime.getValue
import androidx.compose.runtime.mutableStateOf
import androidx.compose.runtime.remember
import androidx.compose.runtime.setValue
import androidx.compose.ui.Alignment
import androidx.compose.ui.Modifier
import androidx.compose.ui.semantics.Role
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.flow.map
import no.meander.Meander
import no.meander.core.EditState
import no.meander.domain.Identity
import no.meander.domain.MembershipStatus
import no.meander.sentence

@Composable
fun Settings(
    meander: Meander,
    identity: Identity,
    actions: Actions,
) {
    var hasLock by remember { mutableStateOf(meander.hasBiometricLock) }
    val outbox by remember {
        meander.syncStatuses.map { runCatching { meander.outbox() }.getOrDefault(emptyList()) }
    }.collectAsState(emptyList(), Dispatchers.Main)
    Form(identity.user.displayName()) {
        Setting("On a break", identity.membership?.status == MembershipStatus.PAUSED) { isPaused ->
            actions.attempt { if (isPaused) meander.pause() else meander.resume() }
        }
        Setting("Lock the app", hasLock) { isOn ->
            actions.attempt {
                if (isOn) meander.enableBiometricsOrPasscode() else meander.disableBiometrics()
                hasLock = isOn
            }
        }
        if (hasLock) OutlinedButton({ actions.attempt { meander.lock() } }) { Text("Lock now") }
        for (other in identity.organizations.filter { it.id != identity.organization?.id }) {
            OutlinedButton(
                { actions.attempt { meander.switchOrganization(other.id) } },
            ) { Text("Switch to ${other.name}") }
        }
        for (refused in outbox.filter { it.state == EditState.FAILED }) {
            OutlinedButton({
                actions.attempt { meander.dismissEdit(refused.id) }
            }) { Text("Dismiss: ${refused.error?.sentence()}") }
        }
        Button({ actions.attempt { meander.signOut() } }) { Text("Sign out") }
    }
}

/** The whole row is the switch, so that a screen reader says its name with its state. */
@Composable
private fun Setting(
    name: String,
    isOn: Boolean,
    onChange: (Boolean) -> Unit,
) {
    Row(
        Modifier.fillMaxWidth().toggleable(isOn, role = Role.Switch, onValueChange = onChange),
        Arrangement.SpaceBetween,
        Alignment.CenterVertically,
    ) {
        Text(name)
        Switch(isOn, onCheckedChange = null)
    }
}
