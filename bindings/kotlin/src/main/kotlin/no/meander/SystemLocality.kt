package no.meander

import no.meander.core.Locality
import java.time.Instant
import java.time.ZoneId
import java.util.Locale

internal object SystemLocality : Locality {
    override fun language(): String = Locale.getDefault().toLanguageTag()

    override fun utcOffset(time: Instant): Int = time.atZone(ZoneId.systemDefault()).offset.totalSeconds
}
