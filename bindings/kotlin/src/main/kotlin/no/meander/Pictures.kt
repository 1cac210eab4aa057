package no.meander

import android.content.Context
import android.graphics.Bitmap
import android.graphics.ImageDecoder
import android.net.Uri
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.withContext
import no.meander.domain.MeanderException
import java.io.ByteArrayOutputStream
import java.io.IOException

private const val LONGEST_SIDE = 1024
private const val QUALITY = 90

/** Queues what the photo picker gave, in any format that the phone reads, HEIC included. */
suspend fun Meander.setAvatar(
    context: Context,
    picture: Uri,
): Unit =
    setAvatar(withContext(Dispatchers.IO) { smallPicture(ImageDecoder.createSource(context.contentResolver, picture)) })

/** The decoder also turns it upright. */
private fun smallPicture(source: ImageDecoder.Source): ByteArray {
    val bitmap =
        try {
            ImageDecoder.decodeBitmap(source) { decoder, info, _ ->
                decoder.allocator = ImageDecoder.ALLOCATOR_SOFTWARE
                decoder.setTargetSampleSize(maxOf(info.size.width, info.size.height) / LONGEST_SIDE + 1)
            }
        } catch (_: IOException) {
            throw MeanderException.InvalidPicture()
        }
    val format = if (bitmap.hasAlpha()) Bitmap.CompressFormat.PNG else Bitmap.CompressFormat.JPEG
    return ByteArrayOutputStream().also { bitmap.compress(format, QUALITY, it) }.toByteArray()
}
