package no.meander

import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.delay
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.withTimeout
import no.meander.core.AppRequest
import no.meander.core.BiometricKey
import no.meander.core.Options
import no.meander.core.Platform
import no.meander.core.SecretStore
import no.meander.core.defaultOptions
import no.meander.core.softwareKeys
import no.meander.domain.Surface
import org.junit.rules.TemporaryFolder
import java.net.InetSocketAddress
import java.net.Socket
import java.util.concurrent.ConcurrentHashMap
import kotlin.test.assertEquals

/** Runs a test's body. The limit only turns a hang into a failure. */
fun story(body: suspend CoroutineScope.() -> Unit): Unit =
    runBlocking(Dispatchers.Default) { withTimeout(60_000, body) }

/** The real server, as a process. */
class Server : TemporaryFolder() {
    /** Bound and never listening, so that the port stays this server's while it is stopped. */
    private val reservation = Socket().apply { reuseAddress = true }.apply { bind(InetSocketAddress("127.0.0.1", 0)) }
    val url = "http://127.0.0.1:${reservation.localPort}"
    lateinit var password: String
    private lateinit var process: Process

    override fun before() {
        super.before()
        password = Regex("\"password\": \"(.+)\"").find(run("sample").inputStream.reader().readText())!!.groupValues[1]
        start()
    }

    override fun after() {
        stop()
        reservation.close()
        super.after()
    }

    fun start() {
        process = run("serve", "--listen", url.removePrefix("http://"))
        check(process.inputStream.bufferedReader().readLine() == "listening on $url")
    }

    fun stop() {
        process.destroyForcibly().waitFor()
    }

    /** Changes the organisation's settings, as its admin. */
    suspend fun configure(settings: String) = edit("""{"settings":$settings}""")

    suspend fun edit(organization: String) = asAdmin("PATCH", "", organization)

    /** Calls a route under the organisation's own. */
    suspend fun asAdmin(
        method: String,
        path: String,
        body: String,
    ) = TestPhone(this).signedIn("admin") { surface = Surface.ADMIN }.use { admin ->
        val url = "$url/v1/organizations/${admin.state.identityOrNull!!.organization!!.id}$path"
        admin.queueRequest(AppRequest(method, url, mapOf("Content-Type" to "application/json"), body.toByteArray()))
        admin.sync()
        val answer = admin.answers().single()
        assertEquals(2, answer.status.toInt() / 100, "$answer")
    }

    /** The link in the mail that has one, once that has been written. */
    suspend fun mailedLink(purpose: String = ""): String {
        while (true) {
            val mails =
                java.io
                    .File(root, "server/mail")
                    .listFiles()
                    .orEmpty()
            val text = mails.joinToString { it.readText() }.replace("=\r\n", "")
            Regex("http\\S+/link/$purpose\\S+").find(text)?.let { return it.value }
            delay(20)
        }
    }

    private fun run(vararg arguments: String): Process =
        ProcessBuilder(System.getProperty("meander.bin"), "server", *arguments, "--data", "$root/server")
            .redirectError(java.io.File(root, "server.log"))
            .start()

    suspend fun signIn(
        meander: Meander,
        account: String,
    ): Meander =
        meander.apply {
            signIn("$account@example.org", password)
            sync()
        }
}

class MemorySecrets : SecretStore {
    private val items = ConcurrentHashMap<String, ByteArray>()

    @Volatile var failure: Exception? = null

    override fun get(name: String) = failure?.let { throw it } ?: items[name]

    override fun set(
        name: String,
        value: ByteArray,
    ) = items.set(name, value)

    override fun delete(name: String) {
        items -= name
    }
}

/** Keeps each secret itself, and hands out a ticket for it. */
class FakeSensor : BiometricKey {
    private val kept = ConcurrentHashMap<String, ByteArray>()

    /** Runs while the prompt is up. */
    @Volatile var prompt: suspend () -> Unit = {}

    override suspend fun wrap(
        name: String,
        secret: ByteArray,
    ) = name.toByteArray().also { kept[name] = secret }

    override suspend fun unwrap(
        name: String,
        wrapped: ByteArray,
    ) = prompt().let { kept.getValue(name) }

    override fun delete(name: String) {
        kept -= name
    }
}

/** What outlives the app on one device. */
class TestPhone(
    private val server: Server,
) {
    val secrets = MemorySecrets()
    val sensor = FakeSensor()
    private val folder = server.newFolder().path

    val platform = Platform(secrets, softwareKeys(), sensor)

    fun options() = defaultOptions(server.url, folder)

    suspend fun open(configure: Options.() -> Unit = {}) = Meander.open(options().apply(configure), platform)

    suspend fun signedIn(
        account: String,
        configure: Options.() -> Unit = {},
    ) = server.signIn(open(configure), account)
}
