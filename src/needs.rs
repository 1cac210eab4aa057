//! What waits for the person, in all of their organisations. It is worked out from the store, so
//! an item goes as soon as its cause does.

use meander_domain::wire::AssignmentEntry;
use meander_domain::{
    DeviceKey, Language, MeanderError, Membership, Name, OrgMembership, Role, Timestamp,
};
use uuid::Uuid;

use crate::e2e::{Approvals, Readers, SyncWork};
use crate::session::Session;
use crate::store::{StoreResult, Tx};

/// Something that only the person can move on.
#[derive(Clone, Debug, PartialEq, uniffi::Record)]
#[uniffi::export(Debug)]
#[non_exhaustive]
pub struct Need {
    /// What it is, which says which call meets it.
    pub kind: NeedKind,
    /// The name of the person that it is about, or else of the organisation.
    pub name: Name,
    /// That person, or else oneself.
    pub user_id: Uuid,
    /// The organisation. A device has none.
    pub organization_id: Option<Uuid>,
    /// The assignment that is asked for.
    pub assignment_id: Option<Uuid>,
    /// The code that the new device must show.
    pub code: Option<String>,
    /// When the device came, or when the certificate runs out.
    pub at: Option<Timestamp>,
}

/// What a [`Need`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, uniffi::Enum, strum::Display)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum NeedKind {
    /// Someone has a new key, and assignments wait for it. Compare codes, and call `accept_keys`.
    AcceptKeys,
    /// The person has another device. Compare codes, and call `approve_device`.
    ApproveDevice,
    /// A coordinator asks to take over. Call `hand_over_assignment` or `turn_down_take_over`.
    HandOver,
    /// The confidentiality agreement is unsigned. Show `nda`, and call `sign_nda`.
    SignAgreement,
    /// The person's certificate runs out within 30 days, or has run out.
    RenewCertificate,
    /// That of a peer mentor whom they lead runs out within 30 days.
    MemberCertificate,
}

#[uniffi::export]
impl Need {
    /// Words to show or read aloud, for a `language` tag.
    pub fn sentence(&self, language: &str) -> String {
        let id = format!("need-{}", self.kind);
        Language::of(language).say_with(&id, &[("name", &self.name.as_str())])
    }
}

impl Need {
    fn new(kind: NeedKind, name: Name, user_id: Uuid, organization_id: Option<Uuid>) -> Self {
        Self { kind, name, user_id, organization_id, assignment_id: None, code: None, at: None }
    }
}

/// Those that hold someone up come first.
pub fn list(session: &Session, tx: &mut Tx) -> StoreResult<Vec<Need>> {
    let (mut readers, entries) = (Readers::load(session, tx)?, tx.assignments()?);
    let mut needs = Vec::new();
    add_held_assignments(session, tx, &mut readers, &mut needs)?;
    for entry in &entries {
        add_waiters(tx, &mut readers, entry, &mut needs)?;
    }
    add_devices(session, tx, &readers, &entries, &mut needs)?;
    for membership in tx.account()?.memberships.clone() {
        if membership.standing(session.surface).is_some() {
            add_qualifications(session, tx, &membership, &mut needs)?;
        }
    }
    Ok(needs)
}

/// One acceptance meets all that wait for a person's keys.
fn add_keys_of(needs: &mut Vec<Need>, person: Uuid, name: Name, organization: Uuid) {
    if !needs.iter().any(|it| (it.kind, it.user_id) == (NeedKind::AcceptKeys, person)) {
        needs.push(Need::new(NeedKind::AcceptKeys, name, person, Some(organization)));
    }
}

fn add_held_assignments(
    session: &Session,
    tx: &mut Tx,
    readers: &mut Readers,
    needs: &mut Vec<Need>,
) -> StoreResult<()> {
    for edit in Vec::from_iter(tx.pending_edits().filter(|it| it.upload.is_some()).cloned()) {
        if let Some(MeanderError::KeyChanged { user_id }) =
            SyncWork::of(session).obstacle(tx, &edit)?
            && let Some(organization) = edit.submission.command.organization()
            && let Some(recipient) = readers.member(tx, organization, user_id)?
        {
            add_keys_of(needs, user_id, recipient.member.full_name(), organization);
        }
    }
    Ok(())
}

fn add_waiters(
    tx: &mut Tx,
    readers: &mut Readers,
    entry: &AssignmentEntry,
    needs: &mut Vec<Need>,
) -> StoreResult<()> {
    for waiter in readers.waiting_for_consent(tx, entry)? {
        if entry.takers.contains(&waiter.person) {
            let organization = Some(entry.organization_id);
            let need = Need::new(NeedKind::HandOver, waiter.name, waiter.person, organization);
            needs.push(Need { assignment_id: Some(entry.id), ..need });
        } else {
            add_keys_of(needs, waiter.person, waiter.name, entry.organization_id);
        }
    }
    Ok(())
}

/// A device is asked about if it lacks something that this one can open, or if it came later and no
/// other has approved it. A new phone is not asked to approve the old one.
fn add_devices(
    session: &Session,
    tx: &mut Tx,
    readers: &Readers,
    entries: &[AssignmentEntry],
    needs: &mut Vec<Need>,
) -> StoreResult<()> {
    let (approvals, me) = (Approvals::of(session), session.user_id());
    let unapproved = approvals.unapproved(tx)?;
    let account = tx.account()?;
    // The server lists keys in the order of their devices' first sign-ins.
    let later = account.keys.iter().skip_while(|key| !readers.is_this_device(key));
    let is_new = |key: &DeviceKey| {
        later.clone().any(|it| it == key)
            && account.approvals.iter().all(|it| *it.key_id != key.id())
    };
    let lacks = |key: &DeviceKey| {
        entries.iter().any(|it| it.is_open() && readers.has_wrap(it) && !it.has_wrap_for(&key.id()))
    };
    for key in unapproved.iter().filter(|key| !readers.trust.is_confirmed(me, key)) {
        if is_new(key) || lacks(key) {
            let need =
                Need::new(NeedKind::ApproveDevice, account.user.first_name.clone(), me, None);
            needs.push(Need { code: Some(approvals.code(key)), at: key.listed_at, ..need });
        }
    }
    Ok(())
}

/// What a peer mentor must have to be given assignments: the person themself, or those whom they lead.
fn add_qualifications(
    session: &Session,
    tx: &Tx,
    membership: &OrgMembership,
    needs: &mut Vec<Need>,
) -> StoreResult<()> {
    let (organization, now) = (&membership.organization, session.now());
    let soon = now + Membership::CERTIFICATE_WARNING;
    if membership.keeps_assignments() {
        let name = Name::parse(&organization.name, "name")?;
        let own = |kind| Need::new(kind, name.clone(), session.user_id(), Some(organization.id));
        needs.extend(membership.nda_to_sign(now).map(|_| own(NeedKind::SignAgreement)));
        let at = membership.record.certificate_expires_at.filter(|at| *at <= soon);
        needs.extend(at.map(|_| Need { at, ..own(NeedKind::RenewCertificate) }));
    }
    for member in tx.members_by_certificate(organization.id, now, soon)? {
        if member.role == Some(Role::PeerMentor) && member.status.is_live() {
            let kind = NeedKind::MemberCertificate;
            let need = Need::new(kind, member.full_name(), member.id, Some(organization.id));
            needs.push(Need { at: member.certificate_expires_at, ..need });
        }
    }
    Ok(())
}
