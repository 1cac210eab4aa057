package no.meander

import kotlinx.validation.api.dump
import kotlinx.validation.api.filterOutNonPublic
import kotlinx.validation.api.loadApiFromJvmClasses
import java.io.File
import kotlin.reflect.full.primaryConstructor
import kotlin.test.Test
import kotlin.test.assertEquals
import kotlin.test.assertTrue

/** Holds today's classes against the binary-compatibility-validator's dump of the first release. */
class ReleasedApiTest {
    @Test
    fun everyReleasedDeclarationIsStillThere() {
        val classes =
            File("build/tmp/kotlin-classes/release").walk().filter {
                it.extension == "class" &&
                    !PLUMBING.containsMatchIn(it.name)
            }
        val api = classes.map { it.inputStream() }.loadApiFromJvmClasses().filterOutNonPublic()
        val dump = api.dump(StringBuilder()).toString()
        // What to commit under `released` at the next release.
        File("build/meander.api").writeText(dump)

        val today = declarations(dump)
        val released = declarations(File("released/1.api").readText())
        assertTrue(released.size > 1000)
        assertEquals(emptyList(), (released - today).filterNot { hasGrown(it, today) })
    }

    /** Each member with its class, and each class with each of its supertypes. */
    private fun declarations(dump: String): Set<String> =
        dump.replace(MANGLED_COPY, "copy").trim().split("\n\n").flatMapTo(mutableSetOf()) { block ->
            val lines = block.lines().dropLast(1)
            val header = lines.first().removeSuffix(" {").split(" : ", ", ")
            val name = header.first().substringAfterLast(' ')
            val members = lines.drop(1).map(String::trim).filterNot { it.startsWith("public synthetic fun <init>") }
            (header + members).map { "$name $it" }.filterNot { "copy\$default" in it || PLUMBING.containsMatchIn(it) }
        }

    /**
     * A record may gain fields at its end, if they have defaults. That changes the signatures of its
     * constructor and its `copy`, and every call of them still compiles.
     */
    private fun hasGrown(
        declaration: String,
        today: Set<String>,
    ): Boolean {
        if (" <init> (" !in declaration && " copy (" !in declaration) return false
        val record = Class.forName(declaration.substringBefore(' ').replace('/', '.')).kotlin
        val required = record.primaryConstructor?.parameters?.dropLastWhile { it.isOptional } ?: return false
        val parameters = Regex("L[^;]+;|[A-Z]").findAll(declaration.substringAfter('(').substringBefore(')'))
        return required.size <= parameters.count() && today.any { it.startsWith(declaration.substringBeforeLast(')')) }
    }

    private companion object {
        /** With an unsigned field, the name of a record's `copy` ends in a hash of its parameters. */
        val MANGLED_COPY = Regex("copy-[\\w-]{7}")

        /** UniFFI's own helpers, and what the library exports for this package alone. */
        val PLUMBING =
            Regex(
                "Ffi|[Uu]niffi|UniFfi|RustBuffer|ForeignBytes|NoHandle|Disposable|Observer|Snapshot|PromptWords|Impl|openCore",
            )
    }
}
