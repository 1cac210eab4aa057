package no.meander.compose

import android.content.Intent
import androidx.compose.foundation.background
import androidx.compose.foundation.clickable
import androidx.compose.foundation.layout.Arrangement
import androidx.compose.foundation.layout.Box
import androidx.compose.foundation.layout.Column
import androidx.compose.foundation.layout.Row
import androidx.compose.foundation.layout.RowScope
import androidx.compose.foundation.layout.fillMaxWidth
import androidx.compose.foundation.layout.heightIn
import androidx.compose.foundation.layout.padding
import androidx.compose.foundation.layout.size
import androidx.compose.foundation.selection.selectable
import androidx.compose.foundation.selection.toggleable
import androidx.compose.foundation.shape.CircleShape
import androidx.compose.material.icons.Icons
import androidx.compose.material.icons.automirrored.filled.KeyboardArrowRight
import androidx.compose.material3.Button
import androidx.compose.material3.Checkbox
import androidx.compose.material3.Icon
import androidx.compose.material3.MaterialTheme
import androidx.compose.material3.OutlinedButton
import androidx.compose.material3.RadioButton
import androidx.compose.material3.Text
import androidx.compose.runtime.Composable
import androidx.compose.ui.Alignment
import androidx.compose.ui.Modifier
import androidx.compose.ui.platform.LocalContext
import androidx.compose.ui.semantics.Role
import androidx.compose.ui.semantics.semantics
import androidx.compose.ui.text.font.FontWeight
import androidx.compose.ui.text.style.Hyphens
import androidx.compose.ui.text.style.TextAlign
import androidx.compose.ui.unit.dp
import no.meander.core.ButtonKind
import no.meander.core.ScreenElement

@Composable
internal fun ButtonElement(
    label: String,
    kind: ButtonKind,
    onClick: () -> Unit,
) {
    val wide = Modifier.fillMaxWidth().heightIn(min = TouchTarget)
    // A pill's ends would cut into a label of several lines.
    val shape = MaterialTheme.shapes.extraLarge
    if (kind == ButtonKind.PRIMARY) {
        Button(onClick, wide, shape = shape) { Text(spoken(label), textAlign = TextAlign.Center) }
    } else {
        val color = MaterialTheme.colorScheme.run { if (kind == ButtonKind.DESTRUCTIVE) error else primary }
        OutlinedButton(
            onClick,
            wide,
            shape = shape,
        ) { Text(spoken(label), color = color, textAlign = TextAlign.Center) }
    }
}

@Composable
internal fun ShareElement(share: ScreenElement.Share) {
    val context = LocalContext.current
    ButtonElement(share.label, ButtonKind.PRIMARY) {
        val intent = Intent(Intent.ACTION_SEND).setType("text/plain").putExtra(Intent.EXTRA_TEXT, share.text)
        context.startActivity(Intent.createChooser(intent, null))
    }
}

@Composable
internal fun RowElement(
    row: ScreenElement.Row,
    onPress: (id: String) -> Unit,
) {
    val id = row.id
    val whole = if (id == null) Modifier.semantics(true) {} else Modifier.clickable(role = Role.Button) { onPress(id) }
    val (type, colors) = MaterialTheme.typography to MaterialTheme.colorScheme
    Line(whole.padding(horizontal = 16.dp)) {
        if (row.isMarked) Box(Modifier.size(10.dp).background(colors.primary, CircleShape))
        Column(Modifier.weight(1f)) {
            val weight = if (row.isMarked) FontWeight.SemiBold else null
            Text(spoken(row.label), fontWeight = weight, style = type.bodyLarge.copy(hyphens = Hyphens.Auto))
            row.detail?.let { Text(spoken(it), color = colors.onSurfaceVariant, style = type.bodyMedium) }
        }
        if (id != null) Icon(Icons.AutoMirrored.Filled.KeyboardArrowRight, null, tint = colors.onSurfaceVariant)
    }
}

@Composable
internal fun ChoiceElement(
    choice: ScreenElement.Choice,
    onClick: () -> Unit,
) {
    val whole =
        if (choice.isOneOfSeveral) {
            Modifier.selectable(choice.isChosen, role = Role.RadioButton, onClick = onClick).padding(horizontal = 16.dp)
        } else {
            Modifier.toggleable(choice.isChosen, role = Role.Checkbox) { onClick() }
        }
    Line(whole) {
        if (choice.isOneOfSeveral) RadioButton(choice.isChosen, null) else Checkbox(choice.isChosen, null)
        Text(spoken(choice.label), style = MaterialTheme.typography.bodyLarge)
    }
}

@Composable
private fun Line(
    modifier: Modifier,
    content: @Composable RowScope.() -> Unit,
) {
    val tall = modifier.fillMaxWidth().heightIn(min = TouchTarget).padding(vertical = 12.dp)
    Row(tall, Arrangement.spacedBy(12.dp), Alignment.CenterVertically, content)
}
