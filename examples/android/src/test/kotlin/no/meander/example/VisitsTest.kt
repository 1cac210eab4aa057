package no.meander.example

import androidx.compose.ui.test.SemanticsNodeInteraction
import androidx.compose.ui.test.junit4.createComposeRule
import androidx.compose.ui.test.onAllNodesWithText
import androidx.compose.ui.test.onNodeWithText
import androidx.compose.ui.test.performClick
import androidx.compose.ui.test.performTextReplacement
import no.meander.Meander
import no.meander.compose.MeanderGate
import no.meander.core.PreviewState
import org.junit.Rule
import org.junit.Test
import org.junit.runner.RunWith
import org.robolectric.RobolectricTestRunner
import org.robolectric.annotation.Config
import org.robolectric.shadows.ShadowLooper

@RunWith(RobolectricTestRunner::class)
@Config(sdk = [34], qualifiers = "nb-w411dp-h891dp")
class VisitsTest {
    @get:Rule val screen = createComposeRule()

    private fun shown(text: String): SemanticsNodeInteraction {
        screen.waitUntil(text, 60_000) {
            ShadowLooper.idleMainLooper()
            screen.onAllNodesWithText(text).fetchSemanticsNodes().isNotEmpty()
        }
        return screen.onNodeWithText(text)
    }

    @Test
    fun `a visit that is logged out of coverage is listed at once, and waits in the outbox`() {
        val kari = Meander.preview(PreviewState.LOCKED)
        screen.setContent { MeanderGate(kari) { Tabs("https://preview.invalid") } }
        shown("Lås opp").performClick()
        shown("Besøk").performClick()
        shown("Notat").performTextReplacement("Kaffe hos Per")
        shown("Lagre besøket").performClick()
        shown("Endringer på vei: 1")
        shown("Kaffe hos Per")
        shown("Hjem").performClick()
        shown("Utboks")
    }
}
