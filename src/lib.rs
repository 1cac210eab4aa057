//! Offline-first identity for Meander's apps: sessions, roles, biometrics, keys and sync.
//!
//! Start at [`Meander`]. Every read is answered from the device, and every edit is stored before
//! its call returns. The futures run on any executor, and dropping one harms nothing.
//!
//! ```no_run
//! use meander_core::{Meander, Options, Permission, Platform};
//!
//! # async fn run(platform: Platform) -> meander_core::Result<()> {
//! let options = Options::new("https://id.example.org".parse()?, "data");
//! let meander = Meander::open(options, platform).await?;
//! meander.start_sync();
//! meander.sign_in("kari@example.org", "a long enough password").await?;
//! if meander.access().can(Permission::RegisterActivity) {
//!     meander.pause(Some("Ferie".into()), None).await?;
//! }
//! # Ok(())
//! # }
//! ```

mod agreement;
mod client;
mod e2e;
mod environment;
mod http;
mod lifecycle;
mod needs;
mod options;
pub mod platform;
mod runtime;
mod screens;
mod session;
mod span;
mod store;
mod sync;
mod wording;

pub use agreement::Nda;
pub use client::{
    Authorization, Meander, check_password, read_push, sample_member, sample_user, spoken_code,
};
pub use e2e::{Assignment, AssignmentState, KeyTrust, OpenedContent, PersonKeys};
pub use lifecycle::accounts::AccountSummary;
pub use lifecycle::links::OpenedLink;
pub use lifecycle::preview::PreviewState;
pub use lifecycle::proof::Proof;
pub use lifecycle::sign_out::SignOutCost;
pub use lifecycle::{ProviderRequest, SessionState};
pub use meander_domain::wire::{
    AssignmentAnswer, Device, InvitationPreview, LinkedIdentities, LinkedIdentity, NewMember,
    Passkey, PasskeyChallenge, SentAssignment,
};
pub use meander_domain::{
    Access, Clock, Email, EndReason, FreeText, Identity, Limit, Locale, MeanderError, Member,
    Membership, MembershipStatus, Metadata, Name, NoAccessReason, Notice, OrgSettings, OrgUnit,
    Organization, PauseAuthor, Permission, Phone, ProfileEdit, PushKind, PushService, Result, Role,
    Rule, SignInFault, SignInMethod, Surface, Timestamp, UnitKind, User, UserStatus,
};
pub use needs::{Need, NeedKind};
pub use options::Options;
pub use platform::Platform;
pub use screens::{
    ButtonKind, FieldKind, Locality, Navigator, Screen, ScreenContent, ScreenElement, ScreenEvent,
    SystemSheet, TextKind, opening_content,
};
pub use store::{AppRecord, MemberPage, MemberQuery, ProviderPurpose, RecordPage, StoreRecovery};
pub use sync::{
    Answer, AppRequest, Dismissal, EditKind, EditState, Fetched, LoadProgress, OutboxItem,
    SyncStatus,
};
pub use tokio_stream::{Stream, StreamExt};
pub use url::Url;
pub use uuid::Uuid;
pub use wording::Term;

uniffi::setup_scaffolding!();
uniffi::use_remote_type!(meander_domain::Url);
uniffi::use_remote_type!(meander_domain::Uuid);
