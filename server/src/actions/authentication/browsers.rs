//! A session in a browser. It is held by two cookies: one that stands for the browser as a device's key
//! does, and one with the session's token.

use std::net::IpAddr;

use meander_domain::crypto::Bytes;
use meander_domain::wire::{AccessClaims, Confirmation, Credential, SignIn, SignedIn};
use meander_domain::{
    Identity, MINUTE, MeanderError, Organization, PLATFORM, Problem, Secret, Surface,
};
use uuid::Uuid;

use super::sign_in;
use crate::actions::{Caller, Touches};
use crate::app::App;
use crate::error::Result;
use crate::store::{Reach, form_results, organizations, sessions, uploads};

pub struct BrowserSession {
    pub caller: Caller,
    pub identity: Identity,
    /// The organisation that is being worked in. A global admin may be in none.
    pub organization: Option<Organization>,
    pub has_second_factor: bool,
    pub owes_second_factor: bool,
    pub is_fresh: bool,
}

/// What stands where a device has its key's thumbprint.
pub fn key_of(browser: &Secret) -> String {
    format!("{}{}", sessions::BROWSER, browser.digest())
}

pub async fn sign_in(
    app: &App,
    address: IpAddr,
    browser: &Secret,
    credential: Credential,
    device_name: &str,
) -> Result<SignedIn> {
    let request = SignIn {
        credential,
        surface: Surface::Admin,
        device_name: device_name.to_owned(),
        known_devices: Vec::new(),
        invitation: None,
    };
    sign_in::sign_in(app, address, key_of(browser), request).await
}

/// The session of these cookies, which this keeps from idling out.
pub async fn resume(
    app: &App,
    browser: &Secret,
    token: Secret,
    chosen: Option<Uuid>,
) -> Result<BrowserSession> {
    let key = key_of(browser);
    let found = sessions::look_up_refresh_token(&app.store, &token, sessions::Depth::Whole).await?;
    let theirs = found.filter(|(it, _)| it.key_thumbprint == key && it.ending(app.now()).is_none());
    let (session, account) = theirs.ok_or(MeanderError::InvalidToken)?;
    let identity = account.identity(Surface::Admin, chosen);
    let organization = match chosen {
        Some(id) if id != PLATFORM && account.is_global_admin(Surface::Admin) => {
            app.read(Reach::NOBODY, move |tx| organizations::load(tx, id)).await.ok()
        }
        _ => identity.organization.clone(),
    };
    let claims = AccessClaims {
        iss: String::new(),
        aud: String::new(),
        sub: session.user_id,
        sid: session.id,
        iat: 0,
        exp: 0,
        org: None,
        role: None,
        surface: Surface::Admin,
        cnf: Confirmation { jkt: key },
    };
    if app.now().since(session.last_seen_at) >= MINUTE {
        sessions::mark_seen(&app.store, &session).await?;
    }
    let caller = Caller::new(app.clone(), claims);
    Ok(BrowserSession {
        caller,
        identity,
        organization,
        has_second_factor: session.has_second_factor,
        owes_second_factor: session.owes_second_factor(&account),
        is_fresh: session.is_fresh(app.now()),
    })
}

/// Claims a post of a form. If an equal one came first, its result comes back, which is empty until it is known.
pub async fn claim_post(app: &App, id: Uuid) -> Result<Option<Bytes>> {
    app.write(Reach::Counter(id.to_string()), move |tx| form_results::claim(tx, id)).await
}

/// With no `result`, the form can be posted anew.
pub async fn finish_post(app: &App, id: Uuid, result: Option<Bytes>) -> Result<()> {
    let finished = app.write(Reach::Counter(id.to_string()), move |tx| match result {
        Some(result) => form_results::save(tx, id, &result),
        None => form_results::delete(tx, id),
    });
    finished.await
}

/// Keeps a file between a preview and its confirmation, for a short while and for this admin alone.
pub async fn keep_upload(caller: &Caller, file: Vec<u8>) -> Result<Uuid> {
    caller.write(Touches::Own, move |tx, actor| uploads::keep(tx, actor.id(), &file)).await
}

pub async fn kept_upload(caller: &Caller, id: Uuid) -> Result<Vec<u8>> {
    let found =
        caller.read(Touches::Own, move |tx, actor| uploads::find(tx, actor.id(), id)).await?;
    found.ok_or_else(|| Problem::UploadExpired.into())
}
