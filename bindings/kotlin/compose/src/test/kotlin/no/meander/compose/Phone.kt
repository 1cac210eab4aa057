package no.meander.compose

import android.content.Intent
import android.graphics.Bitmap
import android.graphics.Canvas
import android.net.Uri
import androidx.activity.ComponentActivity
import androidx.activity.compose.setContent
import androidx.compose.material3.MaterialTheme
import androidx.compose.material3.darkColorScheme
import androidx.compose.material3.lightColorScheme
import androidx.compose.runtime.Composable
import androidx.compose.runtime.CompositionLocalProvider
import androidx.compose.runtime.getValue
import androidx.compose.runtime.mutableStateOf
import androidx.compose.runtime.setValue
import androidx.compose.ui.platform.LocalDensity
import androidx.compose.ui.semantics.SemanticsActions
import androidx.compose.ui.semantics.SemanticsProperties
import androidx.compose.ui.test.SemanticsMatcher
import androidx.compose.ui.test.SemanticsNodeInteraction
import androidx.compose.ui.test.hasClickAction
import androidx.compose.ui.test.hasSetTextAction
import androidx.compose.ui.test.hasText
import androidx.compose.ui.test.junit4.ComposeTestRule
import androidx.compose.ui.test.onFirst
import androidx.compose.ui.test.onRoot
import androidx.compose.ui.test.performSemanticsAction
import androidx.compose.ui.test.performTextReplacement
import androidx.compose.ui.test.printToString
import androidx.compose.ui.unit.Density
import org.robolectric.Robolectric
import org.robolectric.shadows.ShadowLooper
import java.io.File

/** The ways that each screen is drawn. */
enum class Look(
    val isDark: Boolean = false,
    val fontScale: Float = 1f,
) {
    DARK(isDark = true),
    LARGE(fontScale = 2f),
    LIGHT,
}

/** An activity, used as a person does: by what it says. */
class Phone(
    private val rule: ComposeTestRule,
    link: String? = null,
    private val app: @Composable () -> Unit,
) {
    private var look by mutableStateOf(Look.LIGHT)
    private val controller = Robolectric.buildActivity(ComponentActivity::class.java, intentFor(link))
    val activity: ComponentActivity get() = controller.get()

    init {
        controller.setup()
        show()
    }

    private fun show() =
        activity.apply { actionBar?.hide() }.setContent {
            CompositionLocalProvider(LocalDensity provides Density(LocalDensity.current.density, look.fontScale)) {
                MaterialTheme(if (look.isDark) darkColorScheme() else lightColorScheme(), content = app)
            }
        }

    private fun intentFor(link: String?) = Intent(Intent.ACTION_VIEW, link?.let(Uri::parse))

    fun follow(link: String) = controller.newIntent(intentFor(link))

    fun rotate() = controller.recreate().also { show() }

    fun close() = controller.pause().stop().destroy()

    /** The limit only turns a hang into a failure. */
    private fun waitUntil(
        what: String,
        condition: () -> Boolean,
    ) = runCatching { rule.waitUntil(60_000) { ShadowLooper.idleMainLooper().let { condition() } } }
        .onFailure { throw AssertionError("no $what in ${rule.onRoot().printToString()}", it) }

    private fun find(matcher: SemanticsMatcher): SemanticsNodeInteraction {
        waitUntil("rest") { rule.onAllNodes(BUSY).fetchSemanticsNodes().isEmpty() }
        waitUntil(matcher.description) { rule.onAllNodes(matcher).fetchSemanticsNodes().isNotEmpty() }
        return rule.onAllNodes(matcher).onFirst()
    }

    fun shows(text: String) = find(hasText(text, substring = true))

    fun announces(text: String) =
        find(hasText(text, substring = true) and SemanticsMatcher.keyIsDefined(SemanticsProperties.LiveRegion))

    /** As a screen reader does. */
    fun press(vararg labels: String) {
        for (label in labels) {
            val begins =
                SemanticsMatcher("begins with $label") { node -> node.name().startsWith(label) }
            find(begins and hasClickAction() and !hasSetTextAction()).performSemanticsAction(SemanticsActions.OnClick)
        }
    }

    fun fill(
        label: String,
        text: String,
    ) = find(hasText(label) and hasSetTextAction()).performTextReplacement(text)

    /** Checks the page that shows [text] in each look, and leaves its pictures in `build/screens`. */
    fun inspect(
        name: String,
        text: String = "",
    ) {
        shows(text)
        waitUntil("rest") { rule.onAllNodes(BUSY).fetchSemanticsNodes().isEmpty() }
        for (each in Look.entries) {
            look = each
            rule.waitForIdle()
            val view = activity.window.decorView
            val picture = Bitmap.createBitmap(view.width, view.height, Bitmap.Config.ARGB_8888)
            view.draw(Canvas(picture))
            val file = File("build/screens/$name-${each.name.lowercase()}.png").apply { parentFile?.mkdirs() }
            file.outputStream().use { picture.compress(Bitmap.CompressFormat.PNG, 100, it) }
            val faults = faultsOf(rule.onRoot().fetchSemanticsNode(), rule.onRoot(true).fetchSemanticsNode())
            check(faults.isEmpty()) { "$name, $each: $faults" }
        }
    }

    private companion object {
        val BUSY = SemanticsMatcher.keyIsDefined(SemanticsProperties.ProgressBarRangeInfo)
    }
}
