package no.meander.compose

import androidx.compose.foundation.layout.Arrangement
import androidx.compose.foundation.layout.Column
import androidx.compose.foundation.layout.fillMaxWidth
import androidx.compose.foundation.layout.padding
import androidx.compose.foundation.text.KeyboardOptions
import androidx.compose.material3.MaterialTheme
import androidx.compose.material3.OutlinedTextField
import androidx.compose.material3.Text
import androidx.compose.runtime.Composable
import androidx.compose.runtime.DisposableEffect
import androidx.compose.runtime.getValue
import androidx.compose.runtime.mutableStateOf
import androidx.compose.runtime.remember
import androidx.compose.runtime.setValue
import androidx.compose.ui.ExperimentalComposeUiApi
import androidx.compose.ui.Modifier
import androidx.compose.ui.autofill.AutofillNode
import androidx.compose.ui.autofill.AutofillType
import androidx.compose.ui.focus.onFocusChanged
import androidx.compose.ui.layout.boundsInWindow
import androidx.compose.ui.layout.onGloballyPositioned
import androidx.compose.ui.platform.LocalAutofill
import androidx.compose.ui.platform.LocalAutofillTree
import androidx.compose.ui.semantics.LiveRegionMode
import androidx.compose.ui.semantics.liveRegion
import androidx.compose.ui.semantics.semantics
import androidx.compose.ui.text.input.ImeAction
import androidx.compose.ui.text.input.KeyboardCapitalization
import androidx.compose.ui.text.input.KeyboardType
import androidx.compose.ui.text.input.PasswordVisualTransformation
import androidx.compose.ui.text.input.VisualTransformation
import androidx.compose.ui.unit.dp
import no.meander.core.FieldKind
import no.meander.core.ScreenElement

@Composable
internal fun FieldElement(
    field: ScreenElement.Field,
    onType: (String) -> Unit,
) {
    // The text is kept here, as an echo that comes a frame late would move the cursor.
    var typed: String? by remember { mutableStateOf(null) }
    val change = { text: String ->
        typed = text
        onType(text)
    }
    val isLong = field.kind == FieldKind.PARAGRAPHS
    Column(verticalArrangement = Arrangement.spacedBy(4.dp)) {
        OutlinedTextField(
            value = typed ?: field.value,
            onValueChange = change,
            modifier = Modifier.fillMaxWidth().autofilled(field.kind, change),
            label = { Text(spoken(field.label)) },
            visualTransformation = if (field.isHidden) PasswordVisualTransformation() else VisualTransformation.None,
            keyboardOptions = keyboardFor(field.kind),
            singleLine = !isLong,
            minLines = if (isLong) 3 else 1,
            shape = MaterialTheme.shapes.medium,
        )
        field.hint?.let {
            val announced = Modifier.padding(horizontal = 16.dp).semantics { liveRegion = LiveRegionMode.Polite }
            Text(
                spoken(it),
                announced,
                MaterialTheme.colorScheme.onSurfaceVariant,
                style = MaterialTheme.typography.bodyMedium,
            )
        }
    }
}

private fun keyboardFor(kind: FieldKind): KeyboardOptions =
    when (kind) {
        FieldKind.LINE, FieldKind.PARAGRAPHS -> KeyboardOptions(KeyboardCapitalization.Sentences)
        FieldKind.NAME -> KeyboardOptions(KeyboardCapitalization.Words, autoCorrectEnabled = false)
        FieldKind.EMAIL -> KeyboardOptions(keyboardType = KeyboardType.Email, imeAction = ImeAction.Next)
        FieldKind.PHONE -> KeyboardOptions(keyboardType = KeyboardType.Phone)
        FieldKind.PASSWORD, FieldKind.NEW_PASSWORD -> KeyboardOptions(keyboardType = KeyboardType.Password)
        FieldKind.ONE_TIME_CODE -> KeyboardOptions(autoCorrectEnabled = false, keyboardType = KeyboardType.Ascii)
    }

/** Lets a password manager fill the field in. */
@OptIn(ExperimentalComposeUiApi::class)
@Composable
private fun Modifier.autofilled(
    kind: FieldKind,
    onFill: (String) -> Unit,
): Modifier {
    val type =
        when (kind) {
            FieldKind.EMAIL -> AutofillType.Username
            FieldKind.PASSWORD -> AutofillType.Password
            FieldKind.NEW_PASSWORD -> AutofillType.NewPassword
            else -> return this
        }
    val (autofill, tree) = LocalAutofill.current to LocalAutofillTree.current
    val node = remember { AutofillNode(listOf(type), onFill = onFill) }
    DisposableEffect(node) {
        tree += node
        onDispose { tree.children.remove(node.id) }
    }
    return onGloballyPositioned { node.boundingBox = it.boundsInWindow() }.onFocusChanged {
        if (it.isFocused && node.boundingBox != null) autofill?.requestAutofillForNode(node)
    }
}
