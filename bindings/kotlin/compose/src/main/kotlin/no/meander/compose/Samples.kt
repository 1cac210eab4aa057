package no.meander.compose

import androidx.compose.runtime.Composable
import androidx.compose.ui.tooling.preview.Preview
import androidx.compose.ui.tooling.preview.PreviewParameter
import androidx.compose.ui.tooling.preview.PreviewParameterProvider
import kotlinx.coroutines.runBlocking
import no.meander.Meander
import no.meander.core.PreviewState
import no.meander.core.Screen

/** Every screen, each with a sample client that has something to show in it. */
internal class Samples : PreviewParameterProvider<Pair<Meander, Screen>> {
    override val values: Sequence<Pair<Meander, Screen>> =
        sequence {
            val closed = PreviewState.entries - setOf(PreviewState.PEER_MENTOR, PreviewState.COORDINATOR)
            for (state in closed) yield(Meander.preview(state) to Screen.Gate)

            val kari = Meander.preview(PreviewState.PEER_MENTOR)
            val assignment = runBlocking { kari.assignments() }.first()
            val work = listOf(Screen.Home, Screen.Needs, Screen.Inbox, Screen.Assignment(assignment.id), Screen.Outbox)
            val account =
                listOf(Screen.Account, Screen.Profile, Screen.Language, Screen.Pause, Screen.Organizations) +
                    listOf(Screen.Agreement, Screen.Devices, Screen.Credentials, Screen.Lock, Screen.SafetyCode) +
                    listOf(Screen.Proof, Screen.Export, Screen.Erase, Screen.Diagnostics, Screen.SignOut)
            for (screen in work + account) yield(kari to screen)

            val torstein = Meander.preview(PreviewState.COORDINATOR)
            val mentor = runBlocking { torstein.members() }.members.first().id
            val leading =
                listOf(Screen.Members, Screen.Member(mentor), Screen.Send(null), Screen.Send(mentor), Screen.Team)
            for (screen in leading) yield(torstein to screen)
        }
}

@Preview(locale = "nb")
@Composable
private fun ScreenPreview(
    @PreviewParameter(Samples::class) sample: Pair<Meander, Screen>,
): Unit = MeanderScreen(sample.second, meander = sample.first)
