package no.meander.android

import no.meander.core.SecretStore
import java.io.File
import java.io.FileOutputStream
import java.nio.file.Files
import java.nio.file.NoSuchFileException
import java.nio.file.StandardCopyOption
import javax.crypto.AEADBadTagException

/** Each secret is a file, under a Keystore key of its own, so that losing one key costs one account. */
internal class KeystoreSecrets(
    private val folder: File,
) : SecretStore {
    private fun alias(name: String): String = "meander.secret.$name"

    override fun get(name: String): ByteArray? =
        Keystore.translated {
            try {
                val sealed = Files.readAllBytes(File(folder, name).toPath())
                Keystore.find(alias(name))?.let { Keystore.open(it, sealed) }
            } catch (_: NoSuchFileException) {
                null
            } catch (_: AEADBadTagException) {
                // No later try would open it.
                null
            }
        }

    // The key needs no screen lock, so that sign-in works on a phone without one.
    override fun set(
        name: String,
        value: ByteArray,
    ): Unit =
        Keystore.translated {
            val sealed = Keystore.seal(Keystore.find(alias(name)) ?: Keystore.createAes(alias(name)), value)
            replaceFile(File(folder, name), sealed)
        }

    override fun delete(name: String): Unit =
        Keystore.translated {
            Files.deleteIfExists(File(folder, name).toPath())
            Keystore.entries.deleteEntry(alias(name))
        }
}

/** Writes [file] wholly or not at all. */
internal fun replaceFile(
    file: File,
    bytes: ByteArray,
) {
    val draft = File.createTempFile("draft", null, file.parentFile?.apply { mkdirs() })
    FileOutputStream(draft).use {
        it.write(bytes)
        it.fd.sync()
    }
    Files.move(draft.toPath(), file.toPath(), StandardCopyOption.ATOMIC_MOVE)
}
