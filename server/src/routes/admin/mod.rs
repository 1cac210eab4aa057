//! The admin API. In a path, the nil UUID stands for the platform itself.

mod accounts;
mod import;
mod members;
mod organizations;
mod oversight;
mod plans;

use crate::http::Routes;

pub fn routes() -> Routes {
    organizations::routes()
        .merge(members::routes())
        .merge(import::routes())
        .merge(accounts::routes())
        .merge(oversight::routes())
        .merge(plans::routes())
}
