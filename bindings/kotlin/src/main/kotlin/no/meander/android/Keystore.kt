package no.meander.android

import android.security.keystore.KeyGenParameterSpec
import android.security.keystore.KeyPermanentlyInvalidatedException
import android.security.keystore.KeyProperties
import no.meander.core.PlatformException
import java.security.Key
import java.security.KeyStore
import java.security.UnrecoverableKeyException
import javax.crypto.Cipher
import javax.crypto.KeyGenerator
import javax.crypto.spec.GCMParameterSpec

/** What the adapters share of the Android Keystore. */
internal object Keystore {
    const val PROVIDER: String = "AndroidKeyStore"
    private const val NONCE_BYTES = 12

    val entries: KeyStore get() = KeyStore.getInstance(PROVIDER).apply { load(null) }

    /** With no cause, an unrecoverable key is one that removing the screen lock has destroyed. */
    fun find(alias: String): Key? =
        try {
            entries.getKey(alias, null)
        } catch (error: UnrecoverableKeyException) {
            if (error.cause == null) null else throw error
        }

    /** It is asked twice, as a daemon that has just started may know no keys. */
    fun require(alias: String): Key = find(alias) ?: find(alias) ?: throw PlatformException.Invalidated()

    fun createAes(
        alias: String,
        restrict: KeyGenParameterSpec.Builder.() -> Unit = {},
    ): Key {
        val spec =
            KeyGenParameterSpec
                .Builder(alias, KeyProperties.PURPOSE_ENCRYPT or KeyProperties.PURPOSE_DECRYPT)
                .setBlockModes(KeyProperties.BLOCK_MODE_GCM)
                .setEncryptionPaddings(KeyProperties.ENCRYPTION_PADDING_NONE)
                .setKeySize(256)
                .apply(restrict)
        return KeyGenerator
            .getInstance(
                KeyProperties.KEY_ALGORITHM_AES,
                PROVIDER,
            ).apply { init(spec.build()) }
            .generateKey()
    }

    /** Encrypts, with the nonce first. [authorize] may put the cipher through a prompt. */
    inline fun seal(
        key: Key,
        plain: ByteArray,
        authorize: (Cipher) -> Unit = {},
    ): ByteArray {
        val cipher = aesGcm().apply { init(Cipher.ENCRYPT_MODE, key) }.also(authorize)
        return cipher.iv + cipher.doFinal(plain)
    }

    inline fun open(
        key: Key,
        sealed: ByteArray,
        authorize: (Cipher) -> Unit = {},
    ): ByteArray {
        val cipher =
            aesGcm()
                .apply {
                    init(Cipher.DECRYPT_MODE, key, GCMParameterSpec(128, sealed, 0, NONCE_BYTES))
                }.also(authorize)
        return cipher.doFinal(sealed, NONCE_BYTES, sealed.size - NONCE_BYTES)
    }

    fun aesGcm(): Cipher = Cipher.getInstance("AES/GCM/NoPadding")

    /** Only a key that Android calls permanently invalid is given up. Any other failure may pass. */
    inline fun <T> translated(work: () -> T): T =
        try {
            work()
        } catch (error: PlatformException) {
            throw error
        } catch (_: KeyPermanentlyInvalidatedException) {
            throw PlatformException.Invalidated()
        } catch (error: Exception) {
            throw PlatformException.Unavailable(error.javaClass.simpleName)
        }
}
