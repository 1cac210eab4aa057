//! Visits to BankID and Vipps. All that a visit needs is stored before the browser opens, as the
//! app may be killed before the person comes back.

use std::sync::Arc;
use std::time::Duration;

use meander_domain::wire::{BeginVisit, Credential, Done, Visit, VisitResult};
use meander_domain::{DAY, MeanderError, Result, Secret, SignInFault, SignInMethod};
use url::Url;

use super::{Key, Machine};
use crate::platform::KeyPurpose;
use crate::store::{PendingVisit, VisitStage};
use crate::sync::{LONG_WAIT, Request};

/// Which provider to visit, and what to do with the identity.
#[derive(Clone, uniffi::Record)]
#[uniffi::export(Debug)]
#[non_exhaustive]
pub struct ProviderRequest {
    /// BankID or Vipps.
    pub provider: SignInMethod,
    /// The URL that brings the person back to the app. The server must list it.
    pub return_to: Url,
    /// An invitation link, to accept and to attach the identity by.
    #[uniffi(default)]
    pub invitation: Option<String>,
    /// Whether to attach the identity to the account that is open, and not sign in.
    #[uniffi(default)]
    pub links_to_account: bool,
    /// Whether the person has agreed that the server stores their national number.
    #[uniffi(default)]
    pub shares_national_id: bool,
}

impl ProviderRequest {
    /// A plain sign-in with `provider`.
    pub fn new(provider: SignInMethod, return_to: Url) -> Self {
        Self {
            provider,
            return_to,
            invitation: None,
            links_to_account: false,
            shares_national_id: false,
        }
    }
}

impl std::fmt::Debug for ProviderRequest {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ProviderRequest").field("provider", &self.provider).finish_non_exhaustive()
    }
}

fn secret_name(visit: &str) -> String {
    format!("visit-{visit}")
}

impl Machine {
    pub async fn begin_visit(self: &Arc<Self>, request: ProviderRequest) -> Result<Url> {
        let host = &self.host;
        let ProviderRequest {
            provider,
            return_to,
            invitation,
            links_to_account,
            shares_national_id,
        } = request;
        let begin = BeginVisit {
            provider,
            return_to,
            invitation: invitation.map(Secret::from),
            shares_national_id,
        };
        let visit: Visit = if links_to_account {
            self.session()?.call(Request::post("/v1/me/visits", &begin)?).await?
        } else {
            let (key, request) =
                (Key::create(host, KeyPurpose::Signing)?, Request::post("/v1/visits", &begin)?);
            let beginning = Box::pin(host.send_proven(&request, &key, None));
            let reply = host.within_deadline(Duration::ZERO, beginning).await;
            let visit: Visit = reply
                .and_then(|reply| host.transport.understand(&reply))
                .inspect_err(|_| key.discard(host))?;
            host.set_secret(&secret_name(&visit.state.digest()), &key)?;
            visit
        };
        let pending = PendingVisit {
            id: visit.state.digest(),
            began_at: host.now(),
            is_link: links_to_account,
            stage: VisitStage::Begun,
        };
        let stale = host.registry.update(|directory| {
            let stale: Vec<_> =
                directory.visits.extract_if(.., |it| host.now().since(it.began_at) > DAY).collect();
            directory.visits.push(pending);
            Ok(stale)
        })?;
        for abandoned in &stale {
            host.tolerate("forgetting a visit", self.forget(abandoned));
        }
        Ok(visit.url)
    }

    fn forget(&self, visit: &PendingVisit) -> Result<()> {
        if visit.stage == VisitStage::Begun
            && let Some(key) = self.host.secret::<Key>(&secret_name(&visit.id))?
        {
            key.discard(&self.host);
        }
        self.host.delete_secret(&secret_name(&visit.id))
    }

    pub async fn finish_visit(self: &Arc<Self>, redirect: &Url) -> Result<()> {
        let host = &self.host;
        let parameter = |name| {
            redirect.query_pairs().find(|(key, _)| key == name).map(|(_, value)| value.into_owned())
        };
        let state = Secret::from(parameter("state").ok_or(SignInFault::UnknownState)?);
        let id = state.digest();
        let result = VisitResult {
            state,
            code: parameter("code").map(Secret::from),
            error: parameter("error"),
            iss: parameter("iss"),
        };
        // Told apart here, so that leaving is quiet even with no network.
        if result.error.as_deref() == Some("access_denied") {
            return Err(MeanderError::SignInCancelled);
        }
        let credential = Credential::Provider(result);

        let arrived = tokio::time::Instant::now();
        let _finishing = self.finishing_visit.lock().await;
        let reach = |stage| {
            host.registry.update(|directory| {
                directory
                    .visits
                    .iter_mut()
                    .filter(|visit| visit.id == id)
                    .for_each(|visit| visit.stage = stage);
                Ok(())
            })
        };
        let visit = host.registry.read()?.visits.into_iter().find(|visit| visit.id == id);
        let replaced = match (visit, host.secret::<Key>(&secret_name(&id))?) {
            (Some(PendingVisit { stage: VisitStage::Finished, .. }), _) => return Ok(()),
            _ if arrived.elapsed() > LONG_WAIT => {
                return Err(MeanderError::offline("no answer in time"));
            }
            (Some(PendingVisit { is_link: true, .. }), _) => {
                self.session()?
                    .call::<Done>(Request::post("/v1/me/identities", &credential)?)
                    .await?;
                None
            }
            (_, Some(key)) => {
                reach(VisitStage::Returned)?;
                self.sign_in_with(credential, &key).await?
            }
            // The server refuses this, and knows whether another device began it or nobody did.
            (_, None) => return self.sign_in(credential).await,
        };
        host.tolerate(
            "closing a visit",
            reach(VisitStage::Finished).and_then(|()| host.delete_secret(&secret_name(&id))),
        );
        self.settle_in(replaced).await;
        Ok(())
    }
}
