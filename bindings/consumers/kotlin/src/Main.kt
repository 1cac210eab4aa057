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

    override fun set(name: String, value: ByteArray): Unit = File(folder.apply { mkdirs() }, name).writeBytes(value)

    override fun delete(name: String) {
        File(folder, name).delete()
    }
}

fun main(arguments: Array<String>): Unit =
    runBlocking {
        val (server, folder, password, step) = arguments
        Meander.open(defaultOptions(server, folder), Platform(Files(File(folder)), softwareKeys())).use { run(it, password, step) }
    }

suspend fun run(meander: Meander, password: String, step: String) {
    when (step) {
        "sign-in" -> {
            meander.signIn("coordinator@example.org", password)
            meander.states.first { it is SessionState.Active }
            println(meander.access.role)
        }
        "edit" -> {
            meander.updateProfile(ProfileEdit(firstName = "Kotlin"))
            println("${meander.access.role} ${meander.syncStatuses.value.pending}")
        }
        "send" -> {
            meander.sync()
            val mentor = meander.members(MemberQuery(search = "Swift")).members.single()
            meander.sendAssignment(mentor.id, "Hilsen fra Kotlin".toByteArray())
            meander.sync()
            println(meander.syncStatuses.value.pending)
        }
        else -> {
            val calls = 50_000_000
            val time = { measureNanoTime { repeat(calls) { check(meander.access.can(Permission.DISPATCH_ASSIGNMENT)) } } }
            // The first round lets the JIT compile it.
            println("can Kotlin ${List(2) { time() }.last().toDouble() / calls}")
        }
    }
}
