package no.meander

import no.meander.core.SessionState
import no.meander.domain.Access
import no.meander.domain.Identity
import no.meander.domain.MeanderException
import no.meander.domain.Permission
import java.util.Locale

/** Whether [permission] is allowed. Rust has already worked that out, so asking costs nothing. */
fun Access.can(permission: Permission): Boolean = permission in permissions

/** Who is signed in, in the states where that is known. */
val SessionState.identityOrNull: Identity?
    get() =
        when (this) {
            is SessionState.Active -> identity
            is SessionState.NoAccess -> identity
            else -> null
        }

/** A whole sentence in the person's language, fit to show or to read aloud. */
fun MeanderException.sentence(locale: Locale = Locale.getDefault()): String = sentence(locale.toLanguageTag())
