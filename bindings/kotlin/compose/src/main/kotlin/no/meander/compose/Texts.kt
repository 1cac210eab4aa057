package no.meander.compose

import androidx.compose.foundation.layout.Arrangement
import androidx.compose.foundation.layout.Row
import androidx.compose.foundation.layout.fillMaxWidth
import androidx.compose.foundation.layout.padding
import androidx.compose.material.icons.Icons
import androidx.compose.material.icons.filled.CheckCircle
import androidx.compose.material.icons.filled.Warning
import androidx.compose.material3.Icon
import androidx.compose.material3.MaterialTheme
import androidx.compose.material3.Surface
import androidx.compose.material3.Text
import androidx.compose.runtime.Composable
import androidx.compose.runtime.ProvidableCompositionLocal
import androidx.compose.runtime.compositionLocalOf
import androidx.compose.ui.Modifier
import androidx.compose.ui.graphics.Color
import androidx.compose.ui.graphics.vector.ImageVector
import androidx.compose.ui.semantics.LiveRegionMode
import androidx.compose.ui.semantics.heading
import androidx.compose.ui.semantics.liveRegion
import androidx.compose.ui.semantics.semantics
import androidx.compose.ui.text.AnnotatedString
import androidx.compose.ui.text.SpanStyle
import androidx.compose.ui.text.intl.LocaleList
import androidx.compose.ui.unit.dp
import no.meander.core.ScreenElement
import no.meander.core.TextKind

internal val LocalLanguage: ProvidableCompositionLocal<String> = compositionLocalOf { "nb" }

/** Marks [text] with its language, so that a screen reader takes the right voice whatever the phone's own is. */
@Composable
internal fun spoken(text: String): AnnotatedString =
    AnnotatedString(text, SpanStyle(localeList = LocaleList(LocalLanguage.current)))

@Composable
internal fun TextElement(element: ScreenElement.Text) {
    val (text, type, colors) = Triple(spoken(element.text), MaterialTheme.typography, MaterialTheme.colorScheme)
    when (element.kind) {
        TextKind.BODY -> {
            Text(text, style = type.bodyLarge)
        }

        TextKind.HEADING -> {
            Text(text, Modifier.padding(top = 12.dp).semantics { heading() }, colors.primary, style = type.titleMedium)
        }

        TextKind.STATUS -> {
            val announced = Modifier.semantics { liveRegion = LiveRegionMode.Polite }
            Text(text, announced, colors.onSurfaceVariant, style = type.bodyLarge)
        }

        TextKind.WARNING -> {
            WarningBanner(element.text, Modifier.semantics { liveRegion = LiveRegionMode.Polite })
        }

        TextKind.CODE -> {
            Surface(Modifier.fillMaxWidth(), MaterialTheme.shapes.large, colors.secondaryContainer) {
                Text(text, Modifier.padding(16.dp), style = type.titleMedium)
            }
        }
    }
}

@Composable
internal fun WarningBanner(
    text: String,
    modifier: Modifier = Modifier,
): Unit = Banner(text, Icons.Filled.Warning, MaterialTheme.colorScheme.errorContainer, modifier)

@Composable
internal fun NoticeBanner(text: String) {
    val announced = Modifier.semantics { liveRegion = LiveRegionMode.Polite }
    Banner(text, Icons.Filled.CheckCircle, MaterialTheme.colorScheme.primaryContainer, announced)
}

@Composable
private fun Banner(
    text: String,
    icon: ImageVector,
    color: Color,
    modifier: Modifier,
) {
    Surface(shape = MaterialTheme.shapes.large, color = color) {
        Row(modifier.semantics(mergeDescendants = true) {}.fillMaxWidth().padding(16.dp), Arrangement.spacedBy(12.dp)) {
            Icon(icon, null)
            Text(spoken(text), style = MaterialTheme.typography.bodyLarge)
        }
    }
}
