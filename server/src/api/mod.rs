//! The messages of the admin and service routes. They are here so that phones link none of them.
//!
//! People are named by address, in the body, so that no URL holds personal data. A request with a
//! field that is not known is refused, as a misspelt `until` would otherwise mean "for ever".

mod plans;
mod report;
mod roster;
mod units;
mod version;

pub use crate::calendar::{Calendar, DayOrMoment};
pub use plans::*;
pub use report::*;
pub use roster::*;
pub use units::*;
pub(crate) use version::VersionFields;
pub use version::{Version, Versioned};

use std::collections::{BTreeMap, HashMap};

use meander_domain::{
    Account, Email, Jurisdiction, MeanderError, Member, Metadata, Name, OrgMembership, PLATFORM,
    PauseAuthor, Placement, Result, Role, Secret, Timestamp,
};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

/// How many items a page of a list holds.
pub const PAGE: usize = 1000;

/// A page of a list.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct List<T> {
    /// The items.
    pub items: Vec<T>,
    /// What to pass as `after` for the next page, if there may be one.
    pub next: Option<String>,
}

impl<T> List<T> {
    pub(crate) fn whole(items: Vec<T>) -> Self {
        Self { items, next: None }
    }

    pub(crate) fn page<K: ToString>(items: Vec<T>, key: impl Fn(&T) -> K) -> Self {
        let next = items.get(PAGE - 1).map(|last| key(last).to_string());
        Self { items, next }
    }
}

/// Changes to an organisation. What is left out stays.
#[derive(Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct OrganizationEdit {
    /// Its name, which a new organisation needs. Global admins only.
    pub name: Option<String>,
    /// The parts of the app that are turned on. Global admins only.
    pub modules: Option<Vec<String>>,
    /// Whether it counts in no report. Global admins only.
    pub is_test: Option<bool>,
    /// Its own words for the app's terms.
    pub labels: Option<HashMap<String, String>>,
    /// The confidentiality agreement's text. Unless it is that in force, it is published as the next version.
    pub nda_text: Option<String>,
    /// Its choices.
    #[serde(default)]
    pub settings: SettingsEdit,
    /// The version that the caller saw, if a change since then is to refuse this one.
    pub version: Option<Version>,
}

/// Changes to an organisation's choices. What is left out stays.
#[derive(Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct SettingsEdit {
    /// Whether coordinators may invite.
    pub coordinators_may_invite: Option<bool>,
    /// The confidentiality agreement that recipients must sign. 0 requires none.
    pub nda_version: Option<u32>,
    /// How many days a signature lasts. 0 is until the version changes.
    pub nda_valid_days: Option<u32>,
    /// How many days an assignment lasts. 0 is until it is ended.
    pub assignment_retention_days: Option<u32>,
    /// The IANA time zone that its days are counted in.
    pub time_zone: Option<String>,
    /// Whether its admins need a second factor.
    pub requires_second_factor: Option<bool>,
}

/// An invitation. Sending it again makes a new link.
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Invitation {
    /// The address. The answer is the same whether or not it has an account.
    pub email: String,
    /// The given name.
    pub first_name: String,
    /// The family name.
    pub last_name: String,
    /// Their phone number.
    pub phone: Option<String>,
    /// The language of the mail.
    pub locale: Option<String>,
    /// Their role.
    pub role: Role,
    /// The units that a coordinator or an admin leads. With none, a coordinator leads their own associations.
    #[serde(default)]
    pub scope: Vec<Uuid>,
    /// Whether a coordinator or an admin leads everyone.
    #[serde(default)]
    pub whole_organization: bool,
    /// The associations that they belong to.
    #[serde(default)]
    pub associations: Vec<Uuid>,
    /// Whether this corrects the name on an invitation that is pending at the address.
    #[serde(default)]
    pub is_correction: bool,
    /// The version that the caller saw, if a change since then is to refuse this one.
    pub version: Option<Version>,
}

/// Role changes, made all together or not at all.
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct RoleChanges {
    /// One for each person.
    pub changes: Vec<RoleChange>,
    /// Why, for the audit log.
    pub reason: Option<String>,
}

/// A change of one person's place. What is left out stays.
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct RoleChange {
    /// Their address, or their membership's id.
    #[serde(rename = "email")]
    #[schema(value_type = String)]
    pub member: MemberRef,
    /// Their role.
    pub role: Option<Role>,
    /// The units that a coordinator or an admin leads. An empty list is a coordinator's own associations.
    pub scope: Option<Vec<Uuid>>,
    /// Whether a coordinator or an admin is to lead everyone.
    #[serde(default)]
    pub whole_organization: bool,
    /// The associations that they belong to.
    pub associations: Option<Vec<Uuid>>,
    /// The version that the caller saw, if a change since then is to refuse this one.
    pub version: Option<Version>,
}

/// Names a member.
#[derive(Clone, Serialize, Deserialize)]
#[serde(untagged)]
pub enum MemberRef {
    /// By their membership's id.
    Membership(Uuid),
    /// By their address, as typed.
    Address(String),
}

impl MemberRef {
    pub(crate) fn membership(&self) -> Option<Uuid> {
        match self {
            Self::Membership(id) => Some(*id),
            Self::Address(_) => None,
        }
    }

    pub(crate) fn address(&self) -> Result<Option<Email>> {
        match self {
            Self::Membership(_) => Ok(None),
            Self::Address(typed) => Email::parse(typed).map(Some),
        }
    }
}

impl From<&str> for MemberRef {
    fn from(typed: &str) -> Self {
        typed.parse().map_or_else(|_| Self::Address(typed.to_owned()), Self::Membership)
    }
}

/// Names a person for an action.
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Subject {
    /// Their address, or their membership's id.
    #[serde(rename = "email")]
    #[schema(value_type = String)]
    pub member: MemberRef,
    /// Why.
    pub reason: Option<String>,
    /// When a pause, a certificate or a support grant ends. A day lasts to its end, in the
    /// organisation's time zone.
    pub until: Option<DayOrMoment>,
    /// Whether a deactivation or an erasure is to be carried out, and not only tried.
    #[serde(default)]
    pub confirm: bool,
    /// The version that the caller saw, if a change since then is to refuse this one.
    pub version: Option<Version>,
}

impl Subject {
    /// With no reason, date or version.
    pub fn new(member: MemberRef) -> Self {
        Self { member, reason: None, until: None, confirm: false, version: None }
    }

    /// Refuses a date for an action that lasts until it is undone.
    pub(crate) fn check_has_no_end(&self) -> Result<()> {
        match self.until {
            Some(_) => {
                Err(MeanderError::invalid("this does not end by itself, so it takes no until"))
            }
            None => Ok(()),
        }
    }
}

/// New metadata for a membership.
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct MetadataEdit {
    /// Their address, or their membership's id.
    #[serde(rename = "email")]
    #[schema(value_type = String)]
    pub member: MemberRef,
    /// Replaces what is there.
    #[schema(value_type = Object)]
    pub metadata: Map<String, Value>,
    /// Whether it is their role's, and not the membership's.
    #[serde(default)]
    pub is_of_role: bool,
    /// The version that the caller saw, if a change since then is to refuse this one.
    pub version: Option<Version>,
}

/// A new address for a member who has lost their mailbox.
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct AddressChange {
    /// Their address, or their membership's id.
    #[serde(rename = "email")]
    #[schema(value_type = String)]
    pub member: MemberRef,
    /// The new one, which is sent a link.
    pub new_email: String,
    /// The version that the caller saw, if a change since then is to refuse this one.
    pub version: Option<Version>,
}

/// The person that an action was done to.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct Affected {
    /// Their user id.
    pub id: Uuid,
    /// Their role in the organisation now.
    pub role: Option<Role>,
}

/// What a deactivation touches.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct Deactivation {
    /// Counts by name. Null is a count that could not be had.
    pub impact: BTreeMap<String, Option<u64>>,
    /// Whether it was carried out.
    pub deactivated: bool,
}

/// A member, as an admin sees them.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct AdminMember {
    /// The membership's id.
    pub membership_id: Uuid,
    /// The member.
    #[serde(flatten)]
    pub member: Member,
    /// The units that a coordinator or an admin leads. To a regional admin, the nil id stands for any outside.
    pub scope: Vec<Uuid>,
    /// Whether any of their devices has a key, so that they can be sent assignments.
    pub has_key: bool,
    /// What only admins are shown.
    #[serde(flatten)]
    pub notes: MemberNotes,
    /// Whether this is only what an admin has typed or imported, and no account yet.
    #[serde(skip)]
    pub(crate) is_invitation: bool,
    /// Whether they also belong to or lead something that this admin does not run.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_also_elsewhere: bool,
    /// What to send with a change to them.
    pub version: Option<Version>,
}

impl AdminMember {
    pub(crate) fn with_version(self) -> Self {
        Self { version: Some(self.present_version()), ..self }
    }

    pub(crate) fn named(&self) -> Named {
        Named { membership_id: self.membership_id, name: self.member.display_name() }
    }

    /// The units that they belong to or lead.
    pub(crate) fn units(&self) -> Vec<Uuid> {
        [&self.member.associations[..], &self.scope].concat()
    }

    pub(crate) fn is_all_in(&self, jurisdiction: &Jurisdiction) -> bool {
        jurisdiction.has_all_of(self.member.role, &self.scope, &self.member.associations)
    }

    /// Without the units that the admin does not run.
    pub(crate) fn seen_from(mut self, jurisdiction: &Jurisdiction) -> Self {
        self.is_also_elsewhere = !self.is_all_in(jurisdiction);
        self.member.associations.retain(|it| jurisdiction.has(*it));
        self.scope = scope_seen_from(&self.scope, jurisdiction);
        self
    }

    pub(crate) fn present_version(&self) -> Version {
        let notes = version::Notes {
            scope: json!([self.scope, self.notes.scope_follows]),
            member_number: json!(self.notes.member_number),
            metadata: json!([self.notes.metadata, self.notes.role_metadata]),
        };
        VersionFields::of_member(&self.member, notes).version()
    }

    /// Their place, unless they have left.
    pub(crate) fn placement(&self) -> Option<Placement> {
        Some(Placement {
            role: self.member.role?,
            scope: self.scope.clone(),
            scope_follows: self.notes.scope_follows,
            associations: self.member.associations.clone(),
        })
    }
}

/// An empty scope means everyone, so the nil id stands in for what is left out.
fn scope_seen_from(scope: &[Uuid], jurisdiction: &Jurisdiction) -> Vec<Uuid> {
    let (mut seen, unseen): (Vec<Uuid>, Vec<Uuid>) =
        scope.iter().partition(|it| jurisdiction.has(**it));
    seen.extend(unseen.first().map(|_| Uuid::nil()));
    seen
}

/// What an admin sees of a member beyond the roster.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct MemberNotes {
    /// Whether a coordinator's scope is their own associations, and follows when they move.
    pub scope_follows: bool,
    /// Who began their pause.
    pub paused_by: Option<PauseAuthor>,
    /// The membership's metadata.
    pub metadata: Option<Metadata>,
    /// That of their role.
    pub role_metadata: Option<Metadata>,
    /// That of their own profile, while they are a member.
    pub user_metadata: Option<Metadata>,
    /// Their number in the organisation's own register.
    pub member_number: Option<Name>,
    /// How their invitation stands, until they accept it.
    pub invitation: Option<InvitationState>,
    /// The version of the confidentiality agreement that they last signed.
    pub nda_version: Option<u32>,
    /// When they signed it.
    pub nda_signed_at: Option<Timestamp>,
    /// When anything that an export shows of them last changed.
    pub changed_at: Option<Timestamp>,
}

/// How an invitation stands.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum InvitationState {
    /// An import has loaded it, and no admin has sent it yet.
    Waiting,
    /// Its mail has not left yet.
    Queued,
    /// Its mail cannot leave, as the server has no relay or the relay fails. It goes once it can.
    NotSent,
    /// The relay has taken its mail.
    Sent,
    /// The relay has refused the address.
    Bounced,
    /// Its link no longer works.
    Lapsed,
}

/// One changed record.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct AuditEntry {
    /// Its place in the log.
    pub id: i64,
    /// When.
    pub at: Timestamp,
    /// Who did it. Time and operators are null.
    pub actor_id: Option<Uuid>,
    /// The person, organisation or unit that it was done to.
    pub subject_id: Option<Uuid>,
    /// Such as `role.granted`.
    pub action: String,
    /// The changed fields as they were.
    #[schema(value_type = Option<Object>)]
    pub before: Option<Map<String, Value>>,
    /// The changed fields as they became.
    #[schema(value_type = Option<Object>)]
    pub after: Option<Map<String, Value>>,
    /// Why.
    pub reason: Option<String>,
}

impl AuditEntry {
    /// Without the units that the admin does not run.
    pub(crate) fn seen_from(mut self, jurisdiction: &Jurisdiction) -> Self {
        for (field, value) in self.before.iter_mut().chain(&mut self.after).flatten() {
            let ids = Vec::<Uuid>::deserialize(&*value).unwrap_or_default();
            match field.as_str() {
                "scope" => *value = json!(scope_seen_from(&ids, jurisdiction)),
                "associations" => {
                    *value = json!(Vec::from_iter(ids.iter().filter(|it| jurisdiction.has(**it))))
                }
                "region_id" if Uuid::deserialize(&*value).is_ok_and(|it| !jurisdiction.has(it)) => {
                    *value = json!(Uuid::nil());
                }
                _ => {}
            }
        }
        self
    }
}

/// Where a page of a list begins.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct After {
    /// The last page's `next`.
    #[serde(default)]
    pub after: String,
}

/// A stretch for which someone was an active peer mentor, as a Bufdir report counts it.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct ReportedMembership {
    /// The stretch's id.
    pub id: Uuid,
    /// The membership.
    pub membership_id: Uuid,
    /// The person.
    pub user_id: Uuid,
    /// The organisation.
    pub organization_id: Uuid,
    /// Their local associations at that time.
    pub associations: Vec<Uuid>,
    /// From when it counts, within the period.
    pub counts_from: Timestamp,
    /// Until when.
    pub counts_until: Timestamp,
}

/// Someone who has not signed in for a while.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct InactiveUser {
    /// Their user id.
    pub id: Uuid,
    /// When they last signed in, unlocked or used the app online, if they have.
    pub last_login_at: Option<Timestamp>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Period {
    /// The period's start.
    pub from: Timestamp,
    /// Its end, which is not part of it.
    pub until: Timestamp,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Absence {
    /// For at least how many days.
    pub days: u16,
}

impl Affected {
    pub(crate) fn of(account: &Account, organization: Uuid) -> Self {
        let role = match organization {
            PLATFORM => account.platform_role.as_ref().map(|it| it.role),
            _ => account.membership_in(organization).and_then(OrgMembership::role),
        };
        Self { id: account.user.id, role }
    }
}

/// A new secret for an authenticator app. It counts once a code from it has been given.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct CodeEnrolment {
    /// What to send with that first code.
    pub id: Uuid,
    /// The secret, in base32.
    pub secret: Secret,
    /// The same as an `otpauth://` URL.
    pub url: Secret,
}

/// A one-time code, or a recovery code.
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct SecondFactor {
    /// The code, as typed.
    pub code: Secret,
    /// The enrolment that it confirms, if it is the first.
    pub enrolment: Option<Uuid>,
}

/// Codes that each work once in place of the app's. They are given only with an enrolment.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct RecoveryCodes {
    /// The codes.
    pub recovery_codes: Vec<Secret>,
}

/// A kind of second factor.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Factor {
    /// Codes from an app, with their recovery codes.
    OneTimeCodes,
    /// Every passkey.
    Passkeys,
    /// A linked BankID.
    Bankid,
}

/// What a reset of someone's second factors did.
#[derive(Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct FactorReset {
    /// Their user id.
    pub id: Uuid,
    /// What they had, and have no more.
    pub removed: Vec<Factor>,
    /// Whether they had no other way to sign in, and so were mailed a link to set a password.
    pub is_sent_password_link: bool,
}
