package no.meander.example

import androidx.compose.foundation.layout.Arrangement
import androidx.compose.foundation.layout.Column
import androidx.compose.foundation.layout.fillMaxSize
import androidx.compose.foundation.layout.fillMaxWidth
import androidx.compose.foundation.layout.padding
import androidx.compose.foundation.rememberScrollState
import androidx.compose.foundation.verticalScroll
import androidx.compose.material3.Button
import androidx.compose.material3.MaterialTheme
import androidx.compose.material3.OutlinedTextField
import androidx.compose.material3.Text
import androidx.compose.runtime.Composable
import androidx.compose.runtime.collectAsState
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
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.launch
import no.meander.Meander
import no.meander.compose.LocalMeander
import no.meander.compose.MeanderStatus
import no.meander.core.AppRecord
import no.meander.core.AppRequest
import no.meander.domain.MeanderException
import no.meander.sentence
import org.json.JSONObject
import java.util.UUID

/** The app's own feature. A visit is logged at once, with or without coverage, and is sent when it can be. */
@Composable
fun Visits(api: String) {
    val (meander, scope) = LocalMeander.current to rememberCoroutineScope()
    val visits by remember {
        meander.observe {
            records(
                "visits",
                100u,
            ).records
        }
    }.collectAsState(null, Dispatchers.Main)
    var note by remember { mutableStateOf("") }
    var failure: String? by remember { mutableStateOf(null) }
    val save = {
        // The field is emptied first, so that a second tap logs nothing.
        val written = note.also { note = "" }
        scope.launch(Dispatchers.Main) {
            try {
                meander.logVisit(api, written)
                failure = null
            } catch (error: MeanderException) {
                note = written
                failure = error.sentence()
            }
        }
    }
    Column(Modifier.fillMaxSize().verticalScroll(rememberScrollState()).padding(16.dp), Arrangement.spacedBy(12.dp)) {
        Text("Dine besøk", Modifier.semantics { heading() }, style = MaterialTheme.typography.headlineMedium)
        MeanderStatus()
        OutlinedTextField(note, { note = it }, Modifier.fillMaxWidth(), label = { Text("Notat") })
        Button({ save() }, enabled = note.isNotBlank()) { Text("Lagre besøket") }
        failure?.let { Text(it, Modifier.semantics { liveRegion = LiveRegionMode.Assertive }) }
        for (visit in visits?.getOrNull().orEmpty()) Text(visit.value.decodeToString())
    }
}

/** The record and the request are stored together, or not at all. */
private suspend fun Meander.logVisit(
    api: String,
    note: String,
) {
    val id = UUID.randomUUID().toString()
    val body = JSONObject().put("note", note).toString().toByteArray()
    val record = AppRecord("visits", id, note.toByteArray())
    val headers = mapOf("Content-Type" to "application/json")
    queueRequest(AppRequest("PUT", "$api/visits/$id", headers, body, label = "Besøk", record = record))
}
