package no.meander.compose

import android.content.Context
import android.net.Uri
import androidx.activity.compose.rememberLauncherForActivityResult
import androidx.activity.result.PickVisualMediaRequest
import androidx.activity.result.contract.ActivityResultContracts.CreateDocument
import androidx.activity.result.contract.ActivityResultContracts.PickVisualMedia
import androidx.compose.runtime.Composable
import androidx.compose.runtime.LaunchedEffect
import androidx.compose.ui.platform.LocalContext
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.withContext
import no.meander.PasskeyAuthenticator
import no.meander.core.SystemSheet
import no.meander.domain.MeanderException
import no.meander.openBrowser
import no.meander.setAvatar
import java.io.IOException

/** Shows each sheet that the screen asks for. */
@Composable
internal fun SystemSheets(model: ScreenModel) {
    val activity = LocalContext.current.activity ?: return
    val picker =
        rememberLauncherForActivityResult(PickVisualMedia()) { picture ->
            model.answer { picture?.let { model.meander.setAvatar(activity, it) }?.let { "" } }
        }
    val saver =
        rememberLauncherForActivityResult(CreateDocument("application/json")) { file ->
            val text = model.unsaved.also { model.unsaved = null }
            if (file != null && text != null) model.answer { save(activity, file, text).let { "" } }
        }
    LaunchedEffect(model, activity) {
        for (sheet in model.sheets) {
            when (sheet) {
                is SystemSheet.Browser -> {
                    model.answer { openBrowser(activity, sheet.url).let { null } }
                }

                is SystemSheet.Passkey -> {
                    val (passkeys, options) = PasskeyAuthenticator.of(activity) to sheet.challenge.optionsJson
                    model.answer { if (sheet.isNew) passkeys.create(options) else passkeys.get(options) }
                }

                is SystemSheet.Picture -> {
                    picker.launch(PickVisualMediaRequest(PickVisualMedia.ImageOnly))
                }

                is SystemSheet.Save -> {
                    model.unsaved = sheet.text
                    saver.launch(sheet.name)
                }
            }
        }
    }
}

private suspend fun save(
    context: Context,
    file: Uri,
    text: String,
): Unit =
    withContext(Dispatchers.IO) {
        try {
            context.contentResolver.openOutputStream(file)?.use { it.write(text.toByteArray()) } ?: throw IOException()
        } catch (error: IOException) {
            throw MeanderException.Storage(error.javaClass.simpleName)
        }
    }
