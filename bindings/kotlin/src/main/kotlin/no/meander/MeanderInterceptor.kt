package no.meander

import kotlinx.coroutines.runBlocking
import no.meander.domain.MeanderException
import okhttp3.Interceptor
import okhttp3.Response
import java.io.IOException

/**
 * Authorises OkHttp's requests to the allowed origins, and leaves all others as they are.
 *
 * Add it with `addNetworkInterceptor`, so that each retry and redirect gets a proof of its own.
 * A failure is an [IOException] whose cause is the [MeanderException].
 */
class MeanderInterceptor(
    private val meander: Meander,
) : Interceptor {
    override fun intercept(chain: Interceptor.Chain): Response {
        val request = chain.request()
        val headers =
            try {
                runBlocking { meander.authorize(request.method, request.url.toString()) }
            } catch (_: MeanderException.OriginNotAllowed) {
                emptyMap()
            } catch (error: MeanderException) {
                throw IOException(error.code(), error)
            }
        val authorized = request.newBuilder()
        headers.forEach { (name, value) -> authorized.header(name, value) }
        return chain.proceed(authorized.build())
    }
}
