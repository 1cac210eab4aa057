// A coordinator's app, outside the checkout.
// Usage: MainKt SERVER FOLDER PASSWORD sign-in|edit|send|time-can

import kotlinx.coroutines.flow.first
import kotlinx.coroutines.runBlocking
import no.meander.Meander
import no.meander.can
import no.meander.core.MemberQuery
import no.meander.core.Platform
import no.meander.core.SecretStore
import no.meander.core.SessionState
import no.meander.core.defaultOptions
import no.meander.core.softwareKeys
import no.meander.domain.Permission
import no.meander.domain.ProfileEdit
import java.io.File
import kotlin.system.measureNanoTime

class Files(
    private val folder: File,
) : SecretStore {
    override fun get(name: String): ByteArray? = File(folder, name).takeIf(File::exists)?.readBytes()

    override fun set(
        name: String,
        value: ByteArray,
    ): Unit = File(folder.apply { mkdirs() }, name).writeBytes(value)

    override fun delete(name: String) {
        File(folder, name).delete()
    }
}

/** What one call of [ask] takes, once the JIT has had a round. The permission varies. */
inline fun nanoseconds(ask: (Permission) -> Boolean): Double {
    val (asked, calls) = arrayOf(Permission.EDIT_OWN_PROFILE, Permission.DISPATCH_ASSIGNMENT) to 50_000_000
    return List(2) { measureNanoTime { repeat(calls) { check(ask(asked[it and 1])) } } }.last().toDouble() / calls
}

fun main(arguments: Array<String>): Unit =
    runBlocking {
        val (server, folder, password, step) = arguments
        Meander.open(defaultOptions(server, folder), Platform(Files(File(folder)), softwareKeys())).use {
            run(it, password, step)
        }
    }

suspend fun run(
    meander: Meander,
    password: String,
    step: String,
) {
    when (step) {
        "sign-in" -> {
            meander.signIn("coordinator@example.org", password)
            meander.states.first { it is SessionState.Active }
            println(meander.access.role)
        }

        "edit" -> {
            meander.updateProfile(ProfileEdit(firstName = "Kotlin"))
            println("${meander.access.role} ${meander.syncStatus.pending}")
        }

        "send" -> {
            meander.sync()
            val mentor = meander.members(MemberQuery(search = "Swift")).members.single()
            meander.sendAssignment(mentor.id, "Hilsen fra Kotlin".toByteArray())
            meander.sync()
            println(meander.syncStatus.pending)
        }

        else -> {
            val held = meander.access
            println("can Kotlin ${nanoseconds { held.can(it) }} ${nanoseconds { meander.access.can(it) }}")
        }
    }
}
