//! Whose keys this device trusts: those that a person had at first use, and those accepted since.

use std::collections::{BTreeMap, BTreeSet};

use meander_domain::envelope::Header;
use meander_domain::wire::Page;
use meander_domain::{DeviceKey, MeanderError, Result, Rule, crypto};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::session::Session;
use crate::store::{Record, Tx};

/// How a person's keys stand with this device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, uniffi::Enum, strum::Display)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum KeyTrust {
    /// This device has not used their keys before. First use is trusted.
    FirstUse,
    /// They are the keys that this device knows.
    Known,
    /// One is new, as from a new phone. Compare fingerprints, and accept it.
    Changed,
}

/// A person's keys, as two people compare them.
#[derive(Clone, Debug, PartialEq, uniffi::Record)]
#[non_exhaustive]
pub struct PersonKeys {
    /// Eight groups of five digits, the same on every device that has the same keys for them.
    pub fingerprint: String,
    /// How many devices they have.
    pub device_count: u32,
    /// How the keys stand with this device.
    pub trust: KeyTrust,
}

/// The keys of each person, by id. It outlives a session, so ending one resets nothing.
#[derive(Default, Serialize, Deserialize)]
pub struct Trust(BTreeMap<Uuid, BTreeMap<String, Standing>>);

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Standing {
    /// Content is wrapped for it.
    Reader,
    /// What it has signed is still believed. If it is listed again it must be accepted again, or a
    /// server could hide a key while fingerprints are compared.
    Withdrawn,
}

impl Record for Trust {
    const NAME: &str = "trust";
}

impl Trust {
    fn standing(&self, person: Uuid, key: &DeviceKey) -> Option<Standing> {
        self.0.get(&person)?.get(&crypto::encode(key.id())).copied()
    }

    pub fn accepts(&self, person: Uuid, key: &DeviceKey) -> bool {
        self.standing(person, key) == Some(Standing::Reader)
    }

    /// Whether a signature by `key` is the person's.
    pub fn knows(&self, person: Uuid, key: &DeviceKey) -> bool {
        self.standing(person, key).is_some()
    }

    /// Withdraws the person's readers that are not `listed`. Returns whether there were any.
    fn keep_only(&mut self, person: Uuid, listed: &[DeviceKey]) -> bool {
        let readers = self
            .0
            .get_mut(&person)
            .into_iter()
            .flatten()
            .filter(|(_, standing)| **standing == Standing::Reader);
        let gone =
            readers.filter(|(id, _)| !listed.iter().any(|key| crypto::encode(key.id()) == **id));
        gone.map(|(_, standing)| *standing = Standing::Withdrawn).count() > 0
    }

    /// Withdraws the keys that a page no longer lists.
    pub fn follow(tx: &Tx, page: &Page) -> Result<()> {
        let Some(mut trust) = tx.get::<Self>()? else { return Ok(()) };
        let members = page.members.iter().map(|entry| (entry.member.id, &entry.keys));
        let people = members.chain(page.account.iter().map(|own| (own.user.id, &own.keys)));
        let withdrawals = people.filter(|(person, keys)| trust.keep_only(*person, keys)).count();
        if withdrawals > 0 { tx.put(&trust) } else { Ok(()) }
    }

    pub fn judge(&self, person: Uuid, keys: &[DeviceKey]) -> KeyTrust {
        if !self.0.contains_key(&person) {
            KeyTrust::FirstUse
        } else if keys.iter().all(|key| self.accepts(person, key)) {
            KeyTrust::Known
        } else {
            KeyTrust::Changed
        }
    }

    fn add(&mut self, person: Uuid, keys: &[DeviceKey]) {
        for key in keys {
            self.0.entry(person).or_default().insert(crypto::encode(key.id()), Standing::Reader);
        }
    }
}

fn fingerprint(person: Uuid, keys: &[DeviceKey]) -> String {
    let ids: BTreeSet<_> = keys.iter().map(DeviceKey::id).collect();
    let input: Vec<u8> = person.as_bytes().iter().chain(ids.iter().flatten()).copied().collect();
    let hash = crypto::sha256([b"meander fingerprint 1", &input[..]].concat());
    let groups = hash
        .as_chunks::<4>()
        .0
        .iter()
        .map(|chunk| format!("{:05}", u32::from_be_bytes(*chunk) % 100_000));
    groups.collect::<Vec<_>>().join(" ")
}

impl Session {
    /// The keys that the server lists for a person, who may be out of view.
    pub(super) fn listed_keys(
        &self,
        tx: &mut Tx,
        organization: Uuid,
        person: Uuid,
    ) -> Result<Vec<DeviceKey>> {
        if person == self.user_id() {
            return Ok(tx.account()?.keys.clone());
        }
        Ok(tx
            .roster()?
            .entry(organization, person)
            .map(|entry| entry.keys.clone())
            .unwrap_or_default())
    }

    /// What is trusted, this device's own keys included once the person's others are.
    pub(super) fn trust(&self, tx: &Tx) -> Result<Trust> {
        let mut trust = tx.get::<Trust>()?.unwrap_or_default();
        if trust.0.contains_key(&self.user_id()) {
            trust.add(
                self.user_id(),
                &self
                    .credentials()
                    .key_pairs
                    .iter()
                    .map(super::KeyPair::public)
                    .collect::<Vec<_>>(),
            );
        }
        Ok(trust)
    }

    /// Judges the `keys` of a person, and trusts them if this is the first use.
    fn use_keys(&self, tx: &mut Tx, person: Uuid, keys: &[DeviceKey]) -> Result<KeyTrust> {
        let verdict = self.trust(tx)?.judge(person, keys);
        if verdict == KeyTrust::FirstUse {
            self.add_trust(tx, person, keys)?;
        }
        Ok(verdict)
    }

    /// Judges the key that signed something, and trusts the sender's listed keys at first use.
    pub(super) fn use_signer(&self, header: &Header, signer: &DeviceKey) -> Result<KeyTrust> {
        let (trust, sender) = (self.store.read(|tx| self.trust(tx))?, header.sender_id);
        if trust.0.contains_key(&sender) {
            return Ok(if trust.knows(sender, signer) {
                KeyTrust::Known
            } else {
                KeyTrust::Changed
            });
        }
        self.store.write(|tx| {
            let (mut trust, listed) =
                (self.trust(tx)?, self.listed_keys(tx, header.organization_id, sender)?);
            trust.add(sender, std::slice::from_ref(signer));
            trust.add(sender, &listed);
            trust.keep_only(sender, &listed);
            tx.put(&trust).map(|()| KeyTrust::FirstUse)
        })
    }

    fn add_trust(&self, tx: &mut Tx, person: Uuid, keys: &[DeviceKey]) -> Result<()> {
        let mut trust = self.trust(tx)?;
        trust.add(person, keys);
        trust.keep_only(person, keys);
        tx.touch();
        tx.put(&trust)
    }

    /// The devices to wrap for: the recipient's, and those of the sender's own that are trusted.
    pub(super) fn readers(
        &self,
        tx: &mut Tx,
        organization: Uuid,
        recipient: Uuid,
    ) -> Result<Vec<DeviceKey>> {
        let mut readers = self.listed_keys(tx, organization, recipient)?;
        if self.use_keys(tx, recipient, &readers)? == KeyTrust::Changed {
            return Err(MeanderError::KeyChanged { user_id: recipient });
        }
        let (me, mut own) = (self.user_id(), vec![self.key_pair()?.public()]);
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

    fn keys_in_view(&self, tx: &mut Tx, person: Uuid) -> Result<Vec<DeviceKey>> {
        let organization = self.organization(tx)?;
        let entry = tx.roster()?.entry(organization, person).ok_or(Rule::UserIdExists)?;
        entry.check_has_key().map(|()| entry.keys.clone())
    }

    pub fn keys_of(&self, tx: &mut Tx, person: Uuid) -> Result<PersonKeys> {
        let keys = self.keys_in_view(tx, person)?;
        let trust = self.trust(tx)?.judge(person, &keys);
        Ok(PersonKeys {
            fingerprint: fingerprint(person, &keys),
            device_count: keys.len() as u32,
            trust,
        })
    }

    /// The fingerprint is asked for, so that a key which arrives after the comparison is not let in.
    pub fn accept_keys(&self, tx: &mut Tx, person: Uuid, compared: &str) -> Result<()> {
        let keys = self.keys_in_view(tx, person)?;
        let digits = |text: &str| text.replace(|c: char| !c.is_ascii_digit(), "");
        if digits(&fingerprint(person, &keys)) != digits(compared) {
            return Err(MeanderError::KeyChanged { user_id: person });
        }
        self.add_trust(tx, person, &keys)
    }
}
