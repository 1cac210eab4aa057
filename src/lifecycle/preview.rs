//! A client with sample people, for previews and an app's own tests. It is the real library, on
//! databases and secrets in memory, with a server that is never there.

use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;

use meander_domain::crypto;
use meander_domain::wire::{AccessToken, Page, Reload, SignedIn};
use meander_domain::{
    Account, DAY, EndReason, MeanderError, Result, Role, SignInMethod, Timestamp, samples,
};
use uuid::Uuid;

use super::Lifecycle;
use super::sign_in::{self, OpenVault};
use crate::e2e;
use crate::environment::Environment;
use crate::options::Options;
use crate::platform::{KeyPurpose, MemorySecrets, Platform, PrivateKey, SimulatedSensor};
use crate::session::vault::{Protection, VaultKey};
use crate::session::{KeyPair, Session};
use crate::store::{IN_MEMORY, LocalAccount, Registry, keep_in_memory};

/// Where a preview's person stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, uniffi::Enum)]
#[non_exhaustive]
pub enum PreviewState {
    /// Active as Kari, who has a coordinator, two assignments and a certificate that is running out.
    PeerMentor,
    /// Active as Torstein, who leads three peer mentors, and has sent Kari her assignments.
    Coordinator,
    /// Nobody is signed in.
    SignedOut,
    /// Kari's account is locked. `unlock` opens it with no prompt.
    Locked,
    /// Kari has no role.
    NoAccess,
    /// Kari has been offline for too long.
    OfflineExpired,
    /// Kari's device has been revoked.
    NeedsSignIn,
}

pub fn start(state: PreviewState) -> Result<Arc<Lifecycle>> {
    let now = Timestamp::from(SystemTime::now());
    let mut people = samples::organization(now)?;
    let mut person = people.remove(usize::from(state == PreviewState::Coordinator));
    if state == PreviewState::NoAccess {
        person.memberships.clear();
    }
    let name = LocalAccount::new_name(person.user.id);
    let sensor = Arc::new(SimulatedSensor::default());
    let lifecycle = Lifecycle::start(environment(&name, sensor.clone())?)?;
    if state == PreviewState::SignedOut {
        return Ok(lifecycle);
    }

    let key = VaultKey::new(crypto::random()?);
    let protection = match state {
        PreviewState::Locked => Protection::Biometric {
            wrapped: sensor.seal(name.clone(), key.as_slice())?.into(),
            name: name.clone(),
        },
        _ => Protection::none(&key),
    };
    let proof_key = PrivateKey::create(&lifecycle.env.platform, KeyPurpose::Signing)?;
    lifecycle.change(|current| {
        sign_in::store_session(
            &lifecycle,
            current,
            OpenVault { name, key, protection },
            &signed_in(&person, now),
            &proof_key,
        )?;
        let session = current.session()?.clone();
        let synced_at = if state == PreviewState::OfflineExpired { now - 31 * DAY } else { now };
        fill(&session, person, people, synced_at)?;
        match state {
            PreviewState::Locked => current.apply(super::current::Event::LockRequested),
            PreviewState::NeedsSignIn => {
                lifecycle.end_session(current, &session.account, EndReason::Revoked)
            }
            _ => Ok(()),
        }
    })?;
    Ok(lifecycle)
}

fn environment(account: &str, sensor: Arc<SimulatedSensor>) -> Result<Environment> {
    let folder = format!("{IN_MEMORY}{}", Uuid::new_v4());
    let paths = [
        Registry::path_in(Path::new(&folder)),
        Registry::new(Path::new(&folder), "").store_path(account),
    ];
    let databases: Vec<_> = paths.iter().map(|path| keep_in_memory(path)).collect::<Result<_>>()?;
    let mut platform = Platform::new(Arc::new(MemorySecrets::holding(databases)));
    platform.biometrics = Some(sensor);
    Environment::new(
        Options::new("https://preview.invalid".parse()?, folder),
        platform,
        Arc::new(SystemTime::now),
    )
}

fn signed_in(account: &Account, now: Timestamp) -> SignedIn {
    SignedIn {
        access: AccessToken {
            access_token: "preview".into(),
            token_type: "DPoP".to_owned(),
            expires_in: 900,
            server_time: now,
        },
        refresh_token: "preview".into(),
        revocation_token: "preview".into(),
        device_id: Uuid::new_v4(),
        recovery_half: [0; 32].into(),
        method: SignInMethod::Password,
        account: account.clone(),
        joined: None,
    }
}

/// Applies the page that a server would have sent.
fn fill(
    session: &Session,
    mut person: Account,
    others: Vec<Account>,
    synced_at: Timestamp,
) -> Result<()> {
    let platform = &session.env.platform;
    let own_keys = session.credentials().key_pairs.first().cloned().ok_or(MeanderError::Closed)?;
    person.keys = vec![own_keys.public()];
    let mut page =
        Page { reload: Some(Reload { members: 0, is_history_lost: false }), ..Page::default() };
    let mut ciphertexts = Vec::new();
    for view in person.visibility(session.surface) {
        let own = person.as_entry(&person.memberships[0]);
        for mut other in others.clone() {
            let keys = KeyPair::create(platform)?;
            other.keys.push(keys.public());
            let mut entry = other.as_entry(&other.memberships[0]);
            let Some(member) = view.show(entry.member, &[], &Default::default()) else { continue };
            entry.member = member;
            let is_sender = entry.member.role == Some(Role::Coordinator);
            let (sender, recipient) =
                if is_sender { ((&entry, &keys), &own) } else { ((&own, &own_keys), &entry) };
            for (title, content) in
                samples::ASSIGNMENTS.iter().filter(|_| samples::has_assignments(recipient))
            {
                let (assignment, ciphertext) =
                    e2e::sample_assignment(platform, sender, recipient, title, content, synced_at)?;
                ciphertexts.push((assignment.id, ciphertext));
                page.team_assignments.extend((!is_sender).then(|| assignment.summary()));
                page.assignments.push(assignment);
            }
            page.members.push(entry);
        }
    }
    page.account = Some(person);
    session.store.write(|tx| {
        let mut sync_state = tx.sync_state()?;
        tx.apply(&page, &mut sync_state)?;
        sync_state.last_synced_at = Some(synced_at);
        tx.put(&sync_state)?;
        for (id, ciphertext) in &ciphertexts {
            tx.add_part(*id, 0, ciphertext)?;
        }
        session.note_contact(tx, synced_at, synced_at)
    })
}
