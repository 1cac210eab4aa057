package no.meander.android

import android.annotation.SuppressLint
import android.os.Build
import android.security.keystore.KeyGenParameterSpec
import android.security.keystore.KeyProperties
import no.meander.core.DeviceKeys
import no.meander.core.KeyAliases
import no.meander.core.KeyPurpose
import no.meander.core.PlatformException
import no.meander.core.softwareKeys
import java.security.KeyFactory
import java.security.KeyPairGenerator
import java.security.PrivateKey
import java.security.Signature
import java.security.spec.ECGenParameterSpec
import java.security.spec.X509EncodedKeySpec
import java.util.UUID
import javax.crypto.KeyAgreement

/**
 * P-256 keys in the Android Keystore, whose handle is their alias.
 *
 * The Keystore agrees only from API 31. Below that the agreement key is in software, sealed in the
 * vault, whose own key the Keystore wraps.
 */
internal class KeystoreKeys(
    private val canAgree: Boolean = Build.VERSION.SDK_INT >= Build.VERSION_CODES.S,
) : DeviceKeys,
    KeyAliases {
    private val software: DeviceKeys by lazy(::softwareKeys)

    private fun ByteArray.alias(): String? = decodeToString().takeIf { it.startsWith(PREFIX) }

    override fun create(purpose: KeyPurpose): ByteArray =
        Keystore.translated {
            if (purpose == KeyPurpose.AGREEMENT && !canAgree) return software.create(purpose)
            val alias = PREFIX + UUID.randomUUID()

            @SuppressLint("InlinedApi") // `canAgree` has been asked.
            val use = if (purpose == KeyPurpose.SIGNING) KeyProperties.PURPOSE_SIGN else KeyProperties.PURPOSE_AGREE_KEY
            val spec =
                KeyGenParameterSpec
                    .Builder(alias, use)
                    .setAlgorithmParameterSpec(ECGenParameterSpec("secp256r1"))
                    .setDigests(KeyProperties.DIGEST_SHA256)
            KeyPairGenerator
                .getInstance(KeyProperties.KEY_ALGORITHM_EC, Keystore.PROVIDER)
                .apply {
                    initialize(spec.build())
                }.generateKeyPair()
            alias.encodeToByteArray()
        }

    override fun publicKey(handle: ByteArray): ByteArray =
        Keystore.translated {
            val alias = handle.alias() ?: return software.publicKey(handle)
            encodedPublicKey(alias).takeLast(POINT_BYTES).toByteArray()
        }

    override fun sign(
        handle: ByteArray,
        data: ByteArray,
    ): ByteArray =
        Keystore.translated {
            val alias = handle.alias() ?: return software.sign(handle, data)
            Signature.getInstance("SHA256withECDSA").run {
                initSign(Keystore.require(alias) as PrivateKey)
                update(data)
                sign()
            }
        }

    override fun agree(
        handle: ByteArray,
        peer: ByteArray,
    ): ByteArray =
        Keystore.translated {
            val alias = handle.alias() ?: return software.agree(handle, peer)
            KeyAgreement.getInstance("ECDH").run {
                init(Keystore.require(alias))
                // Every P-256 key has the same bytes before its point.
                val encoded = encodedPublicKey(alias).dropLast(POINT_BYTES).toByteArray() + peer
                doPhase(KeyFactory.getInstance("EC").generatePublic(X509EncodedKeySpec(encoded)), true)
                generateSecret()
            }
        }

    override fun aliasOf(handle: ByteArray): ByteArray? = handle.takeIf { it.alias() != null }

    override fun delete(handle: ByteArray) {
        Keystore.translated { handle.alias()?.let(Keystore.entries::deleteEntry) }
    }

    /** The key is known to exist by now, so a missing certificate is a passing fault. */
    private fun encodedPublicKey(alias: String): ByteArray =
        Keystore.entries
            .getCertificate(alias)
            ?.publicKey
            ?.encoded
            ?: throw PlatformException.Unavailable("no certificate")

    private companion object {
        const val PREFIX = "meander.key."
        const val POINT_BYTES = 65
    }
}
