package no.meander.example

import androidx.compose.foundation.clickable
import androidx.compose.foundation.layout.fillMaxWidth
import androidx.compose.foundation.layout.padding
import androidx.compose.foundation.lazy.LazyColumn
import androidx.compose.foundation.lazy.items
import androidx.compose.material3.AlertDialog
import androidx.compose.material3.ListItem
import androidx.compose.material3.OutlinedTextField
import androidx.compose.material3.Text
import androidx.compose.material3.TextButton
import androidx.compose.runtime.Composable
import androidx.compose.runtime.collectAsState
import androidx.compose.runtime.getValue
import androidx.compose.runtime.mutableStateOf
import androidx.compose.runtime.remember
import androidx.compose.runtime.setValue
import androidx.compose.ui.Modifier
import androidx.compose.ui.unit.dp
import kotlinx.coroutines.Dispatchers
import no.meander.Meander
import no.meander.core.MemberQuery
import no.meander.sentence

@Composable
fun Inbox(
    meander: Meander,
    actions: Actions,
) {
    val answer by remember { meander.observeAssignments() }.collectAsState(null, Dispatchers.Main)
    var opened: String? by remember { mutableStateOf(null) }
    val assignments = answer?.getOrNull() ?: return
    if (assignments.isEmpty()) Text("No assignments", Modifier.padding(16.dp))
    LazyColumn {
        items(assignments.asReversed(), key = { it.id }) { assignment ->
            val open = { actions.attempt { opened = meander.openAssignment(assignment.id).content.decodeToString() } }
            ListItem(
                headlineContent = { Text(assignment.title ?: "Assignment") },
                supportingContent = { Text(assignment.error?.sentence() ?: assignment.state.name.lowercase()) },
                modifier = Modifier.clickable(onClickLabel = "Open", onClick = open),
            )
        }
    }
    opened?.let {
        AlertDialog(
            onDismissRequest = { opened = null },
            confirmButton = { TextButton({ opened = null }) { Text("Close") } },
            text = { Text(it) },
        )
    }
}

@Composable
fun Members(meander: Meander) {
    var search by remember { mutableStateOf("") }
    val answer by remember(search) {
        meander.observeMembers(MemberQuery(search = search, limit = 100u))
    }.collectAsState(null, Dispatchers.Main)
    OutlinedTextField(
        value = search,
        onValueChange = { search = it },
        modifier = Modifier.fillMaxWidth().padding(16.dp),
        label = { Text("Search") },
        singleLine = true,
    )
    val page = answer?.getOrNull() ?: return
    Notice("Found: ${page.total}")
    LazyColumn {
        items(page.members, key = { it.id }) {
            ListItem(headlineContent = { Text(it.displayName()) }, supportingContent = { Text(it.phone.orEmpty()) })
        }
    }
}
