//! The admin API. In a path, the nil UUID stands for the platform itself.

mod accounts;
mod deactivation;
mod import;
mod members;
mod organizations;
mod oversight;

use serde::Deserialize;
use utoipa::IntoParams;
use uuid::Uuid;

use super::Routes;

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
