//! Judges the keys that the server lists, by what this device trusts.

use meander_domain::envelope::Header;
use meander_domain::wire::Colleague;
use meander_domain::{
    DeviceKey, MeanderError, Name, Result, RosterEntry, Rule, Timestamp, safety_code,
};
use uuid::Uuid;

use super::{KeyTrust, Keyring, Trust};
use crate::session::{KeyPair, Session};
use crate::store::{StoreResult, Tx};

/// A person's keys, as two people compare them.
#[derive(Clone, Debug, PartialEq, uniffi::Record)]
#[uniffi::export(Debug)]
#[non_exhaustive]
pub struct PersonKeys {
    /// Eight groups of five digits, the same on every device that has the same keys for them.
    pub fingerprint: String,
    /// How many devices they have.
    pub device_count: u32,
    /// How the keys stand with this device.
    pub trust: KeyTrust,
    /// Whose they are.
    #[uniffi(default)]
    pub name: Option<Name>,
    /// When each of the devices came, the newest last. It is the server's word, for the two to check.
    #[uniffi(default)]
    pub added_at: Vec<Timestamp>,
}

/// Other people's keys, as one account on this device knows them.
#[derive(Clone, Copy)]
pub struct TrustStore<'a> {
    session: &'a Session,
}

impl<'a> TrustStore<'a> {
    pub fn of(session: &'a Session) -> Self {
        Self { session }
    }

    /// The keys that the server lists for a person, who may be out of view.
    pub(super) fn listed_keys(
        &self,
        tx: &mut Tx,
        organization: Uuid,
        person: Uuid,
    ) -> StoreResult<Vec<DeviceKey>> {
        if person == self.session.user_id() {
            return Ok(tx.account()?.keys.clone());
        }
        Ok(tx.member(organization, person)?.map(|entry| entry.keys).unwrap_or_default())
    }

    /// What is trusted, this device's own keys included once the person's others are.
    pub(super) fn trust(&self, tx: &Tx) -> StoreResult<Trust> {
        let mut trust = tx.get::<Trust>()?.unwrap_or_default();
        if trust.has_met(self.session.user_id()) {
            trust.add(
                self.session.user_id(),
                &self
                    .session
                    .credentials()
                    .key_pairs
                    .iter()
                    .map(KeyPair::public)
                    .collect::<Vec<_>>(),
            );
        }
        Ok(trust)
    }

    /// Judges the `keys` of a person, and trusts them if this is the first use.
    fn use_keys(&self, tx: &mut Tx, person: Uuid, keys: &[DeviceKey]) -> StoreResult<KeyTrust> {
        let mut trust = self.trust(tx)?;
        let verdict = trust.judge(person, keys);
        if verdict == KeyTrust::FirstUse {
            trust.add(person, keys);
            tx.put(&trust)?;
        }
        Ok(verdict)
    }

    /// Judges the key that signed something, and trusts the sender's listed keys at first use.
    pub(super) fn use_signer(&self, header: &Header, signer: &DeviceKey) -> Result<KeyTrust> {
        let trust = self.session.store.read(|tx| self.trust(tx))?;
        let sender = header.sender_id;
        if trust.has_met(sender) {
            return Ok(if trust.knows(sender, signer) {
                KeyTrust::Known
            } else {
                KeyTrust::Changed
            });
        }
        self.session.store.write(|tx| {
            let mut trust = self.trust(tx)?;
            let listed = self.listed_keys(tx, header.organization_id, sender)?;
            trust.add(sender, std::slice::from_ref(signer));
            trust.add(sender, &listed);
            trust.keep_only(sender, &listed);
            tx.put(&trust)?;
            Ok(KeyTrust::FirstUse)
        })
    }

    /// The devices to wrap for: the recipient's, and those of the sender's own that are trusted.
    pub(super) fn readers(
        &self,
        tx: &mut Tx,
        organization: Uuid,
        recipient: Uuid,
    ) -> StoreResult<Vec<DeviceKey>> {
        let mut readers = self.listed_keys(tx, organization, recipient)?;
        if self.use_keys(tx, recipient, &readers)? == KeyTrust::Changed {
            return Err(MeanderError::KeyChanged { user_id: recipient }.into());
        }
        let me = self.session.user_id();
        let mut own = vec![Keyring::of(self.session).key_pair()?.public()];
        own.extend(self.listed_keys(tx, organization, me)?);
        self.use_keys(tx, me, &own)?;
        let trust = self.trust(tx)?;
        for key in own.into_iter().filter(|key| trust.accepts(me, key)) {
            if !readers.contains(&key) {
                readers.push(key);
            }
        }
        Ok(readers)
    }

    /// A person with keys, in any of this person's organisations or among their colleagues.
    fn find(&self, tx: &mut Tx, person: Uuid) -> StoreResult<RosterEntry> {
        let mut colleagues = tx.cached::<Colleague>()?.into_iter().map(|it| it.entry);
        let mut found = colleagues.find(|it| it.member.id == person);
        for organization in self.session.identity(tx)?.organizations {
            found = tx.member(organization.id, person)?.or(found);
        }
        let entry = found.ok_or(Rule::UserIdExists)?;
        entry.check_has_key()?;
        Ok(entry)
    }

    pub fn keys_of(&self, tx: &mut Tx, person: Uuid) -> StoreResult<PersonKeys> {
        let RosterEntry { keys, member, .. } = self.find(tx, person)?;
        let mut added_at = Vec::from_iter(keys.iter().filter_map(|it| it.listed_at));
        added_at.sort_unstable();
        Ok(PersonKeys {
            fingerprint: safety_code::of(person, &keys),
            device_count: keys.len() as u32,
            trust: self.trust(tx)?.judge(person, &keys),
            name: Some(member.full_name()),
            added_at,
        })
    }

    pub fn accept_keys(&self, tx: &mut Tx, person: Uuid, compared: &str) -> StoreResult<()> {
        let keys = self.find(tx, person)?.keys;
        self.confirm(tx, person, &keys, compared)
    }

    /// The code that was `compared` is asked for, so that a key which has arrived since is not let in.
    pub(super) fn confirm(
        &self,
        tx: &mut Tx,
        person: Uuid,
        keys: &[DeviceKey],
        compared: &str,
    ) -> StoreResult<()> {
        if !safety_code::is_same(&safety_code::of(person, keys), compared) {
            return Err(MeanderError::KeyChanged { user_id: person }.into());
        }
        let mut trust = self.trust(tx)?;
        trust.confirm(person, keys);
        trust.keep_only(person, keys);
        tx.put(&trust)
    }
}
