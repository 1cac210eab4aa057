package no.meander.example

import android.app.Activity
import android.os.Bundle
import android.text.InputType
import android.view.View
import android.widget.Button
import android.widget.EditText
import android.widget.LinearLayout
import android.widget.TextView
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.MainScope
import kotlinx.coroutines.cancel
import kotlinx.coroutines.launch
import no.meander.Meander
import no.meander.can
import no.meander.core.SessionState
import no.meander.domain.MeanderException
import no.meander.domain.MembershipStatus
import no.meander.domain.Permission
import no.meander.sentence

/** Sign-in, the lock, the role and an offline edit. A larger app opens one client in its `Application`. */
class MainActivity : Activity() {
    private val scope: CoroutineScope = MainScope()
    private lateinit var screen: LinearLayout
    private lateinit var notice: TextView

    override fun onCreate(state: Bundle?) {
        super.onCreate(state)
        screen = LinearLayout(this).apply { orientation = LinearLayout.VERTICAL }
        notice = TextView(this).apply { accessibilityLiveRegion = View.ACCESSIBILITY_LIVE_REGION_POLITE }
        screen.fitsSystemWindows = true
        setContentView(screen.apply { addView(notice) })
        attempt {
            Meander.open(this, "https://id.example.org").use { meander ->
                meander.states.collect { render(meander, it) }
            }
        }
    }

    override fun onDestroy() {
        scope.cancel()
        super.onDestroy()
    }

    private fun render(
        meander: Meander,
        state: SessionState,
    ) {
        screen.removeViews(1, screen.childCount - 1)
        when (state) {
            is SessionState.Active -> {
                label("${state.identity.user.displayName()}, ${meander.access.effectiveRole}")
                if (meander.access.can(Permission.RECEIVE_ASSIGNMENT)) label("Open for assignments")
                if (state.identity.membership?.status == MembershipStatus.PAUSED) {
                    button("Resume") { meander.resume() }
                } else {
                    button("Pause") { meander.pause(reason = "Ferie") }
                }
                button("Lock") {
                    if (!meander.hasBiometricLock) meander.enableBiometrics()
                    meander.lock()
                }
                button("Sign out") { meander.signOut() }
            }

            is SessionState.OfflineExpired -> {
                button("Connect to continue") { meander.sync() }
            }

            is SessionState.NoAccess -> {
                button("No access here. Sign out") { meander.signOut() }
            }

            else -> {
                if (state is SessionState.Locked) button("Unlock") { meander.unlock() }
                val email = field("Email", InputType.TYPE_TEXT_VARIATION_EMAIL_ADDRESS)
                val password = field("Password", InputType.TYPE_TEXT_VARIATION_PASSWORD)
                button("Sign in") { meander.signIn(email.text.toString(), password.text.toString()) }
            }
        }
    }

    private fun attempt(action: suspend () -> Unit) {
        scope.launch {
            notice.text = ""
            try {
                action()
            } catch (error: MeanderException) {
                if (error !is MeanderException.BiometricCancelled) notice.text = error.sentence()
            }
        }
    }

    private fun label(words: String): Unit = screen.addView(TextView(this).apply { text = words })

    private fun button(
        title: String,
        action: suspend () -> Unit,
    ) {
        screen.addView(Button(this).apply { text = title }.apply { setOnClickListener { attempt(action) } })
    }

    private fun field(
        title: String,
        variation: Int,
    ): EditText =
        EditText(this).apply {
            hint = title
            inputType = InputType.TYPE_CLASS_TEXT or variation
            screen.addView(this)
        }
}
