//! What a mailed link is for, before anything is asked of its reader.

use meander_domain::wire::LinkUse;
use meander_domain::{Email, MeanderError, Secret};

use crate::actions::joining::accepting;
use crate::app::App;
use crate::error::Result;
use crate::store::{Reach, links};

pub type Purpose = links::Purpose;

pub struct Described {
    /// Where it was sent.
    pub email: Email,
    /// What an invitation is to, unless that is the platform.
    pub organization: Option<String>,
    /// Whether an invitation is for an account that has a password already.
    pub has_account: bool,
}

/// Refuses a link that is used or has expired. It uses nothing up.
pub async fn describe(app: &App, purpose: Purpose, link: Secret) -> Result<Described> {
    if purpose == Purpose::Invitation {
        let preview = accepting::preview(app, LinkUse { link }).await?;
        let has_account = !preview.needs_new_password;
        return Ok(Described {
            email: preview.email,
            organization: preview.organization,
            has_account,
        });
    }
    let found = app.read(Reach::NOBODY, move |tx| links::find(tx, purpose, &link)).await?;
    match found.used_at {
        None => Ok(Described { email: found.email, organization: None, has_account: true }),
        Some(_) => Err(MeanderError::InvalidLink.into()),
    }
}
