package no.meander.compose

import android.graphics.BitmapFactory
import androidx.compose.foundation.Image
import androidx.compose.foundation.layout.Arrangement
import androidx.compose.foundation.layout.Box
import androidx.compose.foundation.layout.Column
import androidx.compose.foundation.layout.fillMaxWidth
import androidx.compose.foundation.layout.size
import androidx.compose.foundation.shape.CircleShape
import androidx.compose.material3.HorizontalDivider
import androidx.compose.material3.MaterialTheme
import androidx.compose.material3.Surface
import androidx.compose.runtime.Composable
import androidx.compose.runtime.CompositionLocalProvider
import androidx.compose.runtime.key
import androidx.compose.runtime.remember
import androidx.compose.ui.Alignment
import androidx.compose.ui.Modifier
import androidx.compose.ui.draw.clip
import androidx.compose.ui.graphics.asImageBitmap
import androidx.compose.ui.layout.ContentScale
import androidx.compose.ui.unit.dp
import no.meander.core.ScreenContent
import no.meander.core.ScreenElement

/** A screen's elements from the top. Lines that follow each other share a card. */
@Composable
internal fun Elements(
    content: ScreenContent,
    modifier: Modifier = Modifier,
    onPress: (id: String) -> Unit = {},
    onType: (id: String, text: String) -> Unit = { _, _ -> },
) {
    CompositionLocalProvider(LocalLanguage provides content.language) {
        Column(modifier, Arrangement.spacedBy(12.dp)) {
            for (run in runsOf(content.elements)) {
                // A control that stays keeps the focus and what is typed, whatever comes and goes above it.
                key(run.first().identity) {
                    if (run.first().isLine) Lines(run, onPress) else Element(run.single(), onPress, onType)
                }
            }
        }
    }
}

private val ScreenElement.isLine: Boolean
    get() = this is ScreenElement.Row || (this is ScreenElement.Choice && isOneOfSeveral)

private val ScreenElement.identity: Any
    get() =
        when (this) {
            is ScreenElement.Field -> id
            is ScreenElement.Button -> label
            is ScreenElement.Text -> kind
            else -> javaClass
        }

private fun runsOf(elements: List<ScreenElement>): List<List<ScreenElement>> =
    elements.fold(mutableListOf<MutableList<ScreenElement>>()) { runs, element ->
        val last = runs.lastOrNull()?.takeIf { element.isLine && it.last().isLine }
        runs.apply { last?.add(element) ?: add(mutableListOf(element)) }
    }

@Composable
private fun Lines(
    lines: List<ScreenElement>,
    onPress: (id: String) -> Unit,
) {
    Surface(shape = MaterialTheme.shapes.large, color = MaterialTheme.colorScheme.surfaceContainer) {
        Column {
            for ((index, line) in lines.withIndex()) {
                if (index > 0) HorizontalDivider(thickness = 2.dp, color = MaterialTheme.colorScheme.surface)
                key((line as? ScreenElement.Row)?.id) { Element(line, onPress) { _, _ -> } }
            }
        }
    }
}

@Composable
private fun Element(
    element: ScreenElement,
    onPress: (id: String) -> Unit,
    onType: (id: String, text: String) -> Unit,
) {
    when (element) {
        is ScreenElement.Text -> TextElement(element)
        is ScreenElement.Field -> FieldElement(element) { onType(element.id, it) }
        is ScreenElement.Button -> ButtonElement(element.label, element.kind) { onPress(element.id) }
        is ScreenElement.Row -> RowElement(element, onPress)
        is ScreenElement.Choice -> ChoiceElement(element) { onPress(element.id) }
        is ScreenElement.Picture -> PictureElement(element)
        is ScreenElement.Share -> ShareElement(element)
    }
}

@Composable
private fun PictureElement(picture: ScreenElement.Picture) {
    val bytes = picture.bytes
    val bitmap = remember(bytes.contentHashCode()) { BitmapFactory.decodeByteArray(bytes, 0, bytes.size) } ?: return
    Box(Modifier.fillMaxWidth(), Alignment.Center) {
        val round = Modifier.size(120.dp).clip(CircleShape)
        Image(bitmap.asImageBitmap(), picture.label, round, contentScale = ContentScale.Crop)
    }
}
