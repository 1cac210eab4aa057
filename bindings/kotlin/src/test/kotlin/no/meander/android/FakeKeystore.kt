package no.meander.android

import android.security.keystore.KeyGenParameterSpec
import android.security.keystore.UserNotAuthenticatedException
import java.io.InputStream
import java.io.OutputStream
import java.security.Key
import java.security.KeyPairGenerator
import java.security.KeyPairGeneratorSpi
import java.security.KeyStoreSpi
import java.security.Provider
import java.security.ProviderException
import java.security.PublicKey
import java.security.SecureRandom
import java.security.Security
import java.security.cert.Certificate
import java.security.spec.AlgorithmParameterSpec
import java.util.Collections
import java.util.concurrent.ConcurrentHashMap
import javax.crypto.KeyGenerator
import javax.crypto.KeyGeneratorSpi
import javax.crypto.SecretKey

/** Robolectric has no Keystore. This one keeps the JVM's own keys under the same provider name. */
@Suppress("DEPRECATION")
object FakeKeystore : Provider(Keystore.PROVIDER, 1.0, "") {
    class Entry(
        val spec: KeyGenParameterSpec,
        val key: Key,
        val public: PublicKey? = null,
    )

    val keysByAlias = ConcurrentHashMap<String, Entry>()

    @Volatile var failure: Exception? = null

    @Volatile var hidesCertificates = false

    @Volatile var isAuthenticated = true

    /** The keys that exist, and can never be used again. */
    val broken: MutableSet<String> = ConcurrentHashMap.newKeySet()
    val callers: MutableSet<Thread> = ConcurrentHashMap.newKeySet()

    fun install() {
        hidesCertificates = false
        isAuthenticated = true
        keysByAlias.clear()
        broken.clear()
        failure = null
        put("KeyStore.${Keystore.PROVIDER}", Store::class.java.name)
        put("KeyGenerator.AES", AesKeys::class.java.name)
        put("KeyPairGenerator.EC", EcKeys::class.java.name)
        Security.addProvider(this)
    }

    class AesKeys : KeyGeneratorSpi() {
        private lateinit var spec: KeyGenParameterSpec

        override fun engineInit(
            params: AlgorithmParameterSpec,
            random: SecureRandom?,
        ) {
            spec = params as KeyGenParameterSpec
        }

        override fun engineGenerateKey(): SecretKey {
            val key = KeyGenerator.getInstance("AES", "SunJCE").generateKey()
            val guarded =
                object : SecretKey by key {
                    override fun getEncoded() =
                        if (isAuthenticated) key.encoded else throw UserNotAuthenticatedException()
                }
            return guarded.also { keysByAlias[spec.keystoreAlias] = Entry(spec, it) }
        }

        override fun engineInit(random: SecureRandom?) = error("needs a spec")

        override fun engineInit(
            size: Int,
            random: SecureRandom?,
        ) = error("needs a spec")
    }

    class EcKeys : KeyPairGeneratorSpi() {
        private lateinit var spec: KeyGenParameterSpec

        override fun initialize(
            params: AlgorithmParameterSpec,
            random: SecureRandom?,
        ) {
            spec = params as KeyGenParameterSpec
        }

        override fun generateKeyPair() =
            KeyPairGenerator
                .getInstance(
                    "EC",
                    "SunEC",
                ).apply { initialize(spec.algorithmParameterSpec) }
                .generateKeyPair()
                .also {
                    keysByAlias[spec.keystoreAlias] = Entry(spec, it.private, it.public)
                }

        override fun initialize(
            size: Int,
            random: SecureRandom?,
        ) = error("needs a spec")
    }

    class Store : KeyStoreSpi() {
        override fun engineGetKey(
            alias: String,
            password: CharArray?,
        ): Key? {
            callers += Thread.currentThread()
            if (alias in broken) throw ProviderException("Invalid key blob")
            return failure?.let { throw it } ?: keysByAlias[alias]?.key
        }

        override fun engineGetCertificate(alias: String) =
            object : Certificate("X.509") {
                override fun getPublicKey() = keysByAlias.getValue(alias).public

                override fun getEncoded() = error("unused")

                override fun verify(key: PublicKey?) = error("unused")

                override fun verify(
                    key: PublicKey?,
                    provider: String?,
                ) = error("unused")

                override fun toString() = alias
            }.takeUnless { hidesCertificates }

        override fun engineDeleteEntry(alias: String) {
            keysByAlias -= alias
        }

        override fun engineLoad(
            stream: InputStream?,
            password: CharArray?,
        ) {}

        override fun engineAliases() = Collections.enumeration(keysByAlias.keys)

        override fun engineContainsAlias(alias: String) = keysByAlias.containsKey(alias)

        override fun engineSize() = keysByAlias.size

        override fun engineIsKeyEntry(alias: String) = keysByAlias.containsKey(alias)

        override fun engineIsCertificateEntry(alias: String) = false

        override fun engineGetCertificateChain(alias: String) = null

        override fun engineGetCreationDate(alias: String) = null

        override fun engineGetCertificateAlias(certificate: Certificate) = null

        override fun engineSetKeyEntry(
            alias: String,
            key: Key,
            password: CharArray?,
            chain: Array<Certificate>?,
        ) = error("unused")

        override fun engineSetKeyEntry(
            alias: String,
            key: ByteArray,
            chain: Array<Certificate>?,
        ) = error("unused")

        override fun engineSetCertificateEntry(
            alias: String,
            certificate: Certificate,
        ) = error("unused")

        override fun engineStore(
            stream: OutputStream?,
            password: CharArray?,
        ) = error("unused")
    }
}
