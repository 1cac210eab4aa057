//! What a link or a provider's redirect is for.

use meander_domain::wire::{Done, LinkUse};
use meander_domain::{Result, pasted_link};
use url::Url;

use super::proof::{self, Proof};
use super::{Lifecycle, erasure, providers};
use crate::http::Request;
use crate::store::{FlowStage, ProviderPurpose};

/// What a link has done, or what the app must ask for before it can be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, uniffi::Enum)]
#[non_exhaustive]
pub enum OpenedLink {
    /// It is not Meander's, and nothing was sent anywhere.
    Foreign,
    /// Show `preview_invitation`, and let the person accept it.
    Invitation,
    /// Ask for a new password, for `reset_password`.
    PasswordReset,
    /// Ask before `object_to_email_change`.
    Objection,
    /// The address is verified.
    EmailVerified,
    /// BankID or Vipps has signed the person in.
    SignedIn,
    /// The identity is attached to the account.
    IdentityLinked,
    /// The session has a fresh proof.
    Proved,
    /// The account is erased.
    Erased,
}

pub async fn open(lifecycle: &Lifecycle, link: &str) -> Result<OpenedLink> {
    if let Ok(redirect) = Url::parse(link)
        && providers::is_redirect(&lifecycle.env, &redirect)?
    {
        return finish_flow(lifecycle, redirect).await;
    }
    if pasted_link::is_for(link, "verify") {
        return verify_email(lifecycle, link).await.map(|()| OpenedLink::EmailVerified);
    }
    let asking = [
        ("invitation", OpenedLink::Invitation),
        ("reset", OpenedLink::PasswordReset),
        ("objection", OpenedLink::Objection),
    ];
    let known = asking.into_iter().find(|(purpose, _)| pasted_link::is_for(link, purpose));
    Ok(known.map_or(OpenedLink::Foreign, |(_, opened)| opened))
}

pub async fn verify_email(lifecycle: &Lifecycle, link: &str) -> Result<()> {
    let request = Request::post("/v1/email-verifications", &LinkUse { link: link.into() })?;
    lifecycle.env.transport.call::<Done>(&request).await.map(drop)
}

/// Does what the flow was begun for. The same redirect a second time does nothing.
pub async fn finish_flow(lifecycle: &Lifecycle, redirect: Url) -> Result<OpenedLink> {
    let env = &*lifecycle.env;
    let flow = providers::flow_of(env, &redirect)?;
    let Some(purpose) = flow.as_ref().and_then(|it| it.purpose) else {
        providers::finish(lifecycle, &redirect).await?;
        let is_link = flow.is_some_and(|it| it.is_link);
        return Ok(if is_link { OpenedLink::IdentityLinked } else { OpenedLink::SignedIn });
    };
    let _finishing = lifecycle.finishing_flow.lock().await;
    if let Some(flow) =
        providers::flow_of(env, &redirect)?.filter(|it| it.stage != FlowStage::Finished)
    {
        let proof = Proof::Provider { redirect };
        match purpose {
            ProviderPurpose::Proof => proof::prove(lifecycle, proof, None).await?,
            ProviderPurpose::Erasure => erasure::erase(lifecycle, proof).await?,
        }
        env.platform.tolerate("closing a flow", providers::close(env, &flow));
    }
    Ok(match purpose {
        ProviderPurpose::Proof => OpenedLink::Proved,
        ProviderPurpose::Erasure => OpenedLink::Erased,
    })
}
