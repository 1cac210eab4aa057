//! Which member a row is about.
//!
//! A row has up to three pieces of evidence: a member number, an address and a name. Two that agree outweigh the
//! third, which is then a correction. Where they leave doubt, the row is a question for the admin.

use std::collections::HashMap;

use meander_domain::{Email, Jurisdiction, MeanderError, MembershipStatus, Name, Problem, Role};
use uuid::Uuid;

use super::rows::{Person, name_key};
use crate::actions::plans::steps::own_fields;
use crate::api::{AdminMember, RosterField};
use crate::error::Result;
use crate::store::roster_hashes::{self, Hasher};
use crate::store::{Tx, accounts};

/// How alike, by Jaro and Winkler, two first names must be for one to be a slip for the other.
const ALIKE: f64 = 0.8;

pub enum Match<'a> {
    New,
    Known(&'a AdminMember),
    Erased,
    /// About this column.
    Question(RosterField, MeanderError),
}

/// The organisation's members, by what a row can name them by.
pub struct Register<'a> {
    tx: &'a Tx<'a>,
    organization: Uuid,
    jurisdiction: Jurisdiction,
    by_number: HashMap<String, &'a AdminMember>,
    /// The likeliest is the last.
    by_address: HashMap<&'a Email, Vec<&'a AdminMember>>,
    hasher: Hasher,
    /// With the member whose former address it is. An erased person's has none.
    hashes: HashMap<String, Option<&'a AdminMember>>,
}

impl<'a> Register<'a> {
    pub fn load(
        tx: &'a Tx,
        organization: Uuid,
        jurisdiction: Jurisdiction,
        members: &'a [AdminMember],
    ) -> Result<Self> {
        // A member is put in last, and so found before an invitee or someone who has left.
        let mut ranked = Vec::from_iter(members);
        ranked.sort_by_key(|it| (it.member.status.is_live(), it.member.role.is_some()));
        let (mut by_number, mut by_address) = (HashMap::new(), HashMap::<_, Vec<_>>::new());
        for it in ranked {
            by_number.extend(number_of(it).map(|number| (number, it)));
            if let Some(email) = &it.member.email {
                by_address.entry(email).or_default().push(it);
            }
        }
        // `members` are in the order of their ids.
        let member = |id: Uuid| {
            members.binary_search_by_key(&id, |it| it.membership_id).ok().map(|at| &members[at])
        };
        let hashes =
            roster_hashes::all(tx, organization)?.into_iter().filter_map(|(hash, owner)| {
                Some((hash, owner.map_or(Some(None), |id| member(id).map(Some))?))
            });
        let (hasher, hashes) = (Hasher::of(tx, organization)?, hashes.collect());
        Ok(Self { tx, organization, jurisdiction, by_number, by_address, hasher, hashes })
    }

    /// Everyone who is known by this address now.
    pub fn at(&self, email: &Email) -> &[&'a AdminMember] {
        self.by_address.get(email).map_or(&[], Vec::as_slice)
    }

    /// The member who has had this address.
    pub fn formerly_at(&self, email: &Email) -> Option<&'a AdminMember> {
        *self.hashes.get(&self.hasher.address(email))?
    }

    /// Whether an admin or the member has moved them away from `email`, which no file undoes.
    pub fn has_left_address(&self, member: &AdminMember, email: &Email) -> bool {
        self.formerly_at(email).is_some_and(|it| it.membership_id == member.membership_id)
    }

    pub fn numbered(&self, person: &Person) -> Option<&'a AdminMember> {
        self.by_number.get(&person.number()?).copied()
    }

    pub fn find(&self, person: &Person) -> Result<Match<'a>> {
        let email = &person.invitee.email;
        let holder = self.at(email).last().copied();
        let is_named = |it: &AdminMember| is_same_name(&person.name(), &it.member.display_name());
        // An address that was mistyped on an invitation may well be someone else's.
        let former = self.formerly_at(email).filter(|it| !it.is_invitation || is_named(it));
        let addressed = holder.filter(|it| it.member.role.is_some()).or(former).or(holder);
        let (found, is_by_address_alone) = match (addressed, self.numbered(person)) {
            (Some(one), Some(other)) if one.membership_id == other.membership_id => (one, false),
            (Some(one), _) if is_named(one) => (one, false),
            (_, Some(other)) if is_named(other) => (other, false),
            (_, Some(other)) => return Ok(self.question(RosterField::MemberNumber, other)),
            (Some(one), None)
                if (person.member_number.is_none() || one.notes.member_number.is_none())
                    && one.member.status != MembershipStatus::Expired =>
            {
                (one, true)
            }
            _ => return Ok(self.find_erased(person)),
        };
        if !self.jurisdiction.sees(&found.units())
            || self.is_in_doubt(person, found, is_by_address_alone)?
        {
            return Ok(self.question(RosterField::Email, found));
        }
        Ok(Match::Known(found))
    }

    /// Two people may share a mailbox. So another first name must be near the member's, or theirs be one that they
    /// have chosen themselves, and then it raises no role.
    fn is_in_doubt(
        &self,
        person: &Person,
        found: &AdminMember,
        is_by_address_alone: bool,
    ) -> Result<bool> {
        let [typed, known] =
            [&person.invitee.first_name, &found.member.first_name].map(|it| name_key(it.as_str()));
        // A peer mentor's invitation may be given another name, as it passes nothing on.
        let passes_nothing_on =
            found.member.role.is_none_or(|it| found.is_invitation && it == Role::PeerMentor);
        if passes_nothing_on || typed.split(' ').any(|word| known.split(' ').any(|it| it == word)) {
            return Ok(false);
        }
        let is_raised = person.role.map(Role::level) > found.member.role.map(Role::level);
        let is_near = !is_by_address_alone || strsim::jaro_winkler(&typed, &known) >= ALIKE;
        Ok(is_raised || !(is_near || self.is_own(found, RosterField::FirstName)?))
    }

    /// Whether the member has set this detail themselves, or had it before they joined.
    pub fn is_own(&self, member: &AdminMember, field: RosterField) -> Result<bool> {
        let is_own =
            own_fields(self.tx, self.organization, &accounts::load(self.tx, member.member.id)?)?;
        self.tx.forget_people().map(|()| is_own(field))
    }

    fn find_erased(&self, person: &Person) -> Match<'a> {
        let is_erased = |hash: String| matches!(self.hashes.get(&hash), Some(None));
        if self.hashes.is_empty() {
            Match::New
        } else if is_erased(self.hasher.address(&person.invitee.email)) {
            Match::Erased
        } else if person.member_number.as_ref().is_some_and(|it| is_erased(self.hasher.number(it)))
        {
            Match::Question(RosterField::MemberNumber, Problem::NumberOfErased.into())
        } else {
            Match::New
        }
    }

    /// The row's address or number is that of `holder`. A regional admin is not told the name of someone outside.
    pub fn question(&self, field: RosterField, holder: &AdminMember) -> Match<'a> {
        let name = holder.member.display_name();
        let problem = match field {
            _ if !self.jurisdiction.sees(&holder.units()) => Problem::MemberElsewhere,
            RosterField::MemberNumber => Problem::NumberOfAnother { name },
            _ => Problem::AddressOfAnother { name },
        };
        Match::Question(field, problem.into())
    }
}

pub fn number_of(member: &AdminMember) -> Option<String> {
    member.notes.member_number.as_ref().map(Name::as_member_number)
}

/// A middle name that only one of them has makes no difference.
pub fn is_same_name(one: &str, other: &str) -> bool {
    let [one, other] = [one, other].map(name_key);
    let [one, other] = [&one, &other].map(|it| Vec::from_iter(it.split(' ')));
    let (short, long) = if one.len() < other.len() { (one, other) } else { (other, one) };
    (short.first(), short.last()) == (long.first(), long.last())
        && short.iter().all(|it| long.contains(it))
}
