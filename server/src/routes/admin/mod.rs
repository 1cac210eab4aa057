//! The admin API. In a path, the nil UUID stands for the platform itself.

mod accounts;
mod deactivation;
mod import;
mod members;
mod organizations;
mod oversight;

use meander_domain::{Account, FreeText, Result, Seat};
use serde::Deserialize;
use utoipa::IntoParams;
use uuid::Uuid;

use super::Routes;
use crate::api::Affected;
use crate::auth::Actor;
use crate::store::accounts::Cause;

pub fn routes() -> Routes {
    organizations::routes()
        .merge(members::routes())
        .merge(import::routes())
        .merge(deactivation::routes())
        .merge(accounts::routes())
        .merge(oversight::routes())
}

#[derive(Clone, Copy, Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct In {
    /// The organisation's id.
    org: Uuid,
}

fn because(actor: &Actor, organization: Uuid, reason: Option<&str>) -> Result<Cause> {
    let within = (!actor.is_global_admin()).then_some(organization);
    Ok(Cause { actor: Some(actor.id()), reason: FreeText::parse(reason)?, within })
}

fn affected(account: &Account, organization: Uuid) -> Affected {
    let platform_role = account.platform_role.as_ref().map(|it| it.role);
    Affected {
        id: account.user.id,
        role: account.seat(organization).and_then(Seat::role).or(platform_role),
    }
}
