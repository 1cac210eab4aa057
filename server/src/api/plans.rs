//! The messages about a plan: an import or a bulk change, which is previewed and then confirmed.

use meander_domain::{Language, MeanderError};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

/// A member, by name.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct Named {
    /// Their membership's id.
    pub membership_id: Uuid,
    /// Their whole name.
    pub name: String,
}

/// How many people something is done to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct Tally {
    /// Invited, or loaded to be invited later.
    pub invited: usize,
    /// Corrected or otherwise changed.
    pub updated: usize,
    /// Deactivated.
    pub removed: usize,
}

impl std::iter::Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        tallies.fold(Self::default(), |sum, it| Self {
            invited: sum.invited + it.invited,
            updated: sum.updated + it.updated,
            removed: sum.removed + it.removed,
        })
    }
}

impl std::ops::Sub for Tally {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            invited: self.invited.saturating_sub(other.invited),
            updated: self.updated.saturating_sub(other.updated),
            removed: self.removed.saturating_sub(other.removed),
        }
    }
}

/// How far a plan has come.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum PlanState {
    /// Nothing is done until it is confirmed, which must be within an hour.
    Previewed,
    /// It is confirmed, and the server finishes it by itself.
    Running,
    /// Every step is done or passed over.
    Done,
    /// A restore from a backup has stopped it. What it had not done by then is not done.
    Stopped,
}

/// What has come of a plan.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct PlanOutcome {
    /// The plan's id.
    pub id: Uuid,
    /// How far it has come.
    pub state: PlanState,
    /// How much of it is done, in per cent.
    pub progress: usize,
    /// What it does, less what has been passed over.
    #[serde(flatten)]
    pub tally: Tally,
    /// The steps that were left out, as something had changed since the preview.
    pub passed_over: Vec<PassedOver>,
}

/// A step that was left out.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct PassedOver {
    /// Its line, if it came from a file.
    pub line: Option<u64>,
    /// Whom it was about, if they were a member at the preview.
    pub name: Option<String>,
    /// Why.
    pub cause: MeanderError,
}

impl PassedOver {
    /// Whom or which line it was about, and why.
    pub fn describe(&self, language: Language) -> String {
        let line = self.line.map(|it| language.say_with("line-number", &[("line", &it)]));
        let about = Vec::from_iter(line.into_iter().chain(self.name.clone())).join(", ");
        format!("{about}: {}", self.cause.sentence(language.tag()))
    }
}

/// Which invitations to send: those that are waiting, and those whose link has lapsed.
#[derive(Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct SendInvitations {
    /// Only those in this region or association.
    pub unit_id: Option<Uuid>,
    /// Whether only to count them. The plan can be confirmed afterwards.
    #[serde(default)]
    pub dry_run: bool,
}
