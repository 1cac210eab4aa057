//! Meander's identity types, rules and wire messages.
//!
//! Each rule is written once, here: a device runs it for an instant answer and the server for the
//! final one. Nothing in this crate does I/O, and whatever needs the time is handed it.
//!
//! Depend on `meander_core` or `meander_server`. Only what they re-export is kept stable.

mod access;
mod account;
mod approval;
mod assignment_step;
pub mod collation;
mod command;
pub mod crypto;
mod dispatch;
pub mod effects;
pub mod envelope;
mod error;
#[cfg(feature = "uniffi")]
mod ffi;
mod joining;
mod jurisdiction;
mod language;
mod lifecycle;
mod member;
mod membership;
mod organization;
pub mod pasted_link;
mod placement;
mod precedence;
mod push;
mod restoring;
mod role;
pub mod safety_code;
pub mod samples;
mod session;
mod time;
mod unit_names;
mod user;
mod value;
mod visibility;
pub mod wire;

pub use access::{Access, Identity, NoAccessReason, Permission, Standing};
pub use account::{Account, OrgMembership};
pub use approval::KeyApproval;
pub use command::{Command, ProfileEdit};
pub use error::{Limit, MeanderError, Problem, Result, Rule};
pub use jurisdiction::Jurisdiction;
pub use language::Language;
pub use member::{Member, RosterEntry};
pub use membership::{Membership, MembershipStatus, PauseAuthor};
pub use organization::{Hierarchy, OrgSettings, OrgUnit, Organization, UnitKind};
pub use placement::{Placement, Scope};
pub use push::{Notice, PushAddress, PushKind, PushService, unlock_request};
pub use role::{HeldRole, PLATFORM, Role, Surface};
pub use session::{EndReason, SignInFault, SignInMethod};
pub use time::{Clock, DAY, HOUR, MINUTE, OFFLINE_LIMIT, Timestamp, parse_day};
pub use unit_names::UnitNames;
pub use user::{PersonalDetails, User, UserStatus};
pub use value::{
    DeviceKey, Email, FreeText, KeyId, Locale, Metadata, Name, NationalId, Password, Phone,
    PublicKey, Secret,
};
pub use visibility::Visibility;

#[cfg(feature = "uniffi")]
uniffi::setup_scaffolding!();
