package no.meander.compose

import androidx.compose.foundation.layout.Arrangement
import androidx.compose.foundation.layout.Box
import androidx.compose.foundation.layout.Column
import androidx.compose.foundation.layout.PaddingValues
import androidx.compose.foundation.layout.Spacer
import androidx.compose.foundation.layout.fillMaxSize
import androidx.compose.foundation.layout.fillMaxWidth
import androidx.compose.foundation.layout.height
import androidx.compose.foundation.layout.heightIn
import androidx.compose.foundation.layout.padding
import androidx.compose.foundation.layout.safeDrawingPadding
import androidx.compose.foundation.layout.widthIn
import androidx.compose.foundation.rememberScrollState
import androidx.compose.foundation.verticalScroll
import androidx.compose.material.icons.Icons
import androidx.compose.material.icons.automirrored.filled.ArrowBack
import androidx.compose.material3.Icon
import androidx.compose.material3.LinearProgressIndicator
import androidx.compose.material3.MaterialTheme
import androidx.compose.material3.Surface
import androidx.compose.material3.Text
import androidx.compose.material3.TextButton
import androidx.compose.runtime.Composable
import androidx.compose.runtime.CompositionLocalProvider
import androidx.compose.runtime.LaunchedEffect
import androidx.compose.runtime.key
import androidx.compose.ui.Alignment
import androidx.compose.ui.Modifier
import androidx.compose.ui.semantics.LiveRegionMode
import androidx.compose.ui.semantics.contentDescription
import androidx.compose.ui.semantics.heading
import androidx.compose.ui.semantics.liveRegion
import androidx.compose.ui.semantics.paneTitle
import androidx.compose.ui.semantics.semantics
import androidx.compose.ui.text.style.Hyphens
import androidx.compose.ui.unit.Dp
import androidx.compose.ui.unit.dp
import no.meander.core.ScreenContent
import no.meander.core.ScreenEvent

/** The least that a control measures each way. */
internal val TouchTarget: Dp = 48.dp

/** A whole screen: its heading, what the last press led to, and its elements. */
@Composable
internal fun Page(
    content: ScreenContent,
    modifier: Modifier = Modifier,
    isBusy: Boolean = false,
    onEvent: (ScreenEvent) -> Unit = {},
    onType: (id: String, text: String) -> Unit = { _, _ -> },
): Unit =
    key(content.page) {
        val scroll = rememberScrollState()
        LaunchedEffect(content.alert, content.notice) {
            if (content.alert != null || content.notice != null) scroll.scrollTo(0)
        }
        Surface(modifier.fillMaxSize().semantics { paneTitle = content.title }) {
            Box(Modifier.safeDrawingPadding(), Alignment.TopCenter) {
                CompositionLocalProvider(LocalLanguage provides content.language) {
                    Column(
                        Modifier.verticalScroll(scroll).widthIn(max = 600.dp).padding(16.dp),
                        Arrangement.spacedBy(12.dp),
                    ) {
                        Heading(content) { onEvent(ScreenEvent.Back) }
                        content.alert?.let {
                            WarningBanner(
                                it,
                                Modifier.semantics {
                                    liveRegion =
                                        LiveRegionMode.Assertive
                                },
                            )
                        }
                        content.notice?.let { NoticeBanner(it) }
                        Elements(content, onPress = { onEvent(ScreenEvent.Pressed(it)) }, onType = onType)
                    }
                }
                if (isBusy || content.isLoading) {
                    LinearProgressIndicator(Modifier.fillMaxWidth().semantics { contentDescription = content.waiting })
                }
            }
        }
    }

@Composable
private fun Heading(
    content: ScreenContent,
    onBack: () -> Unit,
) {
    Column(Modifier.fillMaxWidth()) {
        when (val back = content.back) {
            null -> Spacer(Modifier.height(24.dp))
            else -> BackButton(back, onBack)
        }
        val style = MaterialTheme.typography.headlineMedium.copy(hyphens = Hyphens.Auto)
        Text(spoken(content.title), Modifier.semantics { heading() }, style = style)
    }
}

@Composable
private fun BackButton(
    label: String,
    onClick: () -> Unit,
) {
    TextButton(onClick, Modifier.heightIn(min = TouchTarget), contentPadding = PaddingValues(end = 12.dp)) {
        Icon(Icons.AutoMirrored.Filled.ArrowBack, null, Modifier.padding(end = 8.dp))
        Text(spoken(label))
    }
}
