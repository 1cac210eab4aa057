package no.meander.compose

import androidx.compose.ui.semantics.SemanticsActions
import androidx.compose.ui.semantics.SemanticsNode
import androidx.compose.ui.semantics.SemanticsProperties
import androidx.compose.ui.semantics.getOrNull
import androidx.compose.ui.text.TextLayoutResult
import androidx.compose.ui.unit.dp

/** What a screen reader says for the node. */
fun SemanticsNode.name(): String =
    (config.getOrNull(SemanticsProperties.ContentDescription) ?: config.getOrNull(SemanticsProperties.Text))
        .orEmpty()
        .joinToString(" ")

private fun SemanticsNode.withDescendants(): List<SemanticsNode> =
    listOf(this) + children.flatMap { it.withDescendants() }

/** All that would stop someone who cannot see the page, sees it enlarged, or has an unsteady hand. */
fun faultsOf(
    merged: SemanticsNode,
    unmerged: SemanticsNode,
): List<String> =
    buildList {
        val nodes = merged.withDescendants()
        if (nodes.none { SemanticsProperties.Heading in it.config && it.name().isNotBlank() }) add("no heading")
        val controls = nodes.filter { SemanticsActions.OnClick in it.config }
        for (control in controls) {
            val least = with(control.layoutInfo.density) { 48.dp.roundToPx() }
            if (control.name().isBlank()) add("a control has no name")
            if (minOf(control.size.width, control.size.height) < least) add("too small: ${control.name()}")
            val hasRole = SemanticsProperties.Role in control.config || SemanticsActions.SetText in control.config
            if (!hasRole) add("no role: ${control.name()}")
        }
        for (node in unmerged.withDescendants().filter { SemanticsProperties.Text in it.config }) {
            val layouts = mutableListOf<TextLayoutResult>()
            node.config
                .getOrNull(SemanticsActions.GetTextLayoutResult)
                ?.action
                ?.invoke(layouts)
            val isCut =
                layouts.any {
                    it.multiParagraph.didExceedMaxLines ||
                        it.multiParagraph.height > node.size.height + 1
                }
            if (isCut || node.positionInRoot.x + node.size.width > merged.size.width) add("cut off: ${node.name()}")
            if ("screen-" in node.name()) add("not in the catalogue: ${node.name()}")
        }
    }
