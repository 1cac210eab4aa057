package no.meander

import kotlinx.coroutines.flow.MutableStateFlow
import no.meander.core.MeanderCore
import no.meander.core.Observer
import no.meander.core.SessionState
import no.meander.core.Snapshot
import no.meander.core.SyncStatus
import no.meander.core.followCore

/** Keeps the newest snapshot that Rust has pushed. It does not hold the client, which holds it. */
internal class Snapshots(
    core: MeanderCore,
) : Observer {
    @Volatile
    var latest: Snapshot
        private set
    val states: MutableStateFlow<SessionState>
    val syncStatuses: MutableStateFlow<SyncStatus>
    val dataVersions: MutableStateFlow<String>

    init {
        // A push that races the first snapshot must wait for the flows.
        synchronized(this) {
            latest = followCore(core, this)
            states = MutableStateFlow(latest.state)
            syncStatuses = MutableStateFlow(latest.syncStatus)
            dataVersions = MutableStateFlow(latest.dataVersion)
        }
    }

    @Synchronized
    override fun changed(snapshot: Snapshot) {
        if (snapshot.sequence <= latest.sequence) return
        latest = snapshot
        // Each reads the newest, as a collector that runs in place may have caused another push.
        states.value = latest.state
        syncStatuses.value = latest.syncStatus
        dataVersions.value = latest.dataVersion
    }
}
