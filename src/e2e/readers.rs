//! The parties to assignments, and which of their keys still lack a wrap.

use std::collections::hash_map::{Entry, HashMap};

use meander_domain::wire::{AssignmentEntry, Colleague};
use meander_domain::{DeviceKey, KeyId, Name, RosterEntry};
use uuid::Uuid;

use super::{Trust, TrustStore};
use crate::session::Session;
use crate::store::{StoreResult, Tx};

/// A party with a key that cannot open an assignment which this device can.
pub struct Waiter {
    pub person: Uuid,
    pub name: Name,
    /// The keys that lack a wrap, and that this person has agreed to pass it on to.
    pub agreed: Vec<DeviceKey>,
    /// Those that lack one, and wait for that.
    pub unagreed: Vec<DeviceKey>,
}

/// Answers for any number of assignments in one transaction, and looks each person up once.
pub struct Readers {
    me: Uuid,
    /// Every key that this device has had.
    own_keys: Vec<KeyId>,
    pub trust: Trust,
    colleagues: Vec<Colleague>,
    /// By organisation and user id.
    members: HashMap<(Uuid, Uuid), Option<RosterEntry>>,
}

impl Readers {
    pub fn load(session: &Session, tx: &Tx) -> StoreResult<Self> {
        Ok(Self {
            me: session.user_id(),
            own_keys: session.credentials().key_pairs.iter().map(|it| it.public().id()).collect(),
            trust: TrustStore::of(session).trust(tx)?,
            colleagues: tx.cached()?,
            members: HashMap::new(),
        })
    }

    pub fn is_this_device(&self, key: &DeviceKey) -> bool {
        self.own_keys.contains(&key.id())
    }

    pub fn has_wrap(&self, entry: &AssignmentEntry) -> bool {
        self.own_keys.iter().any(|id| entry.has_wrap_for(id))
    }

    pub fn member(
        &mut self,
        tx: &mut Tx,
        organization: Uuid,
        person: Uuid,
    ) -> StoreResult<Option<&RosterEntry>> {
        let member = match self.members.entry((organization, person)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(tx.member(organization, person)?),
        };
        Ok(member.as_ref())
    }

    /// A party to `entry` who may still read it. A peer mentor sees exactly the coordinators who lead
    /// them, and the server names a coordinator's colleagues.
    pub fn party(
        &mut self,
        tx: &mut Tx,
        entry: &AssignmentEntry,
        person: Uuid,
    ) -> StoreResult<Option<&RosterEntry>> {
        let AssignmentEntry { organization_id, recipient_id, .. } = *entry;
        if self.me == recipient_id || [self.me, recipient_id].contains(&person) {
            return self.member(tx, organization_id, person);
        }
        let sharing = self.colleagues.iter().filter(|it| it.leads.contains(&recipient_id));
        Ok(sharing
            .map(|it| &it.entry)
            .find(|it| (it.organization_id, it.member.id) == (organization_id, person)))
    }

    /// Those whom this device could help to `entry`, the person's own other devices included.
    pub fn waiting(&mut self, tx: &mut Tx, entry: &AssignmentEntry) -> StoreResult<Vec<Waiter>> {
        let mut waiting = Vec::new();
        if !self.has_wrap(entry) {
            return Ok(waiting);
        }
        for person in entry.parties() {
            let Some(party) = self.party(tx, entry, person)? else { continue };
            let lacking = party.keys.iter().filter(|key| !entry.has_wrap_for(&key.id()));
            let (lacking, name) = (Vec::from_iter(lacking.cloned()), party.member.full_name());
            if !lacking.is_empty() {
                let (agreed, unagreed) =
                    lacking.into_iter().partition(|key| self.has_consent(entry, person, key));
                waiting.push(Waiter { person, name, agreed, unagreed });
            }
        }
        Ok(waiting)
    }

    /// The envelope's signature covers its sender and its recipient, so agreeing to their keys is enough.
    /// Only the server says who has asked to take it over, so a taker is agreed to for each assignment.
    fn has_consent(&self, entry: &AssignmentEntry, person: Uuid, key: &DeviceKey) -> bool {
        let is_named = [self.me, entry.sender_id, entry.recipient_id].contains(&person);
        self.is_this_device(key) || (is_named && self.trust.is_confirmed(person, key))
    }

    /// The others who wait for this person's consent. Nobody does once it is no longer open.
    pub fn waiting_for_consent(
        &mut self,
        tx: &mut Tx,
        entry: &AssignmentEntry,
    ) -> StoreResult<Vec<Waiter>> {
        let mut waiting = if entry.is_open() { self.waiting(tx, entry)? } else { Vec::new() };
        waiting.retain(|it| it.person != self.me && !it.unagreed.is_empty());
        Ok(waiting)
    }
}
