//! Calls the admin API as any app would call its own: with the library's `authorize`.

use std::time::Duration;

use meander_core::{Meander, MeanderError, Organization, Result, Rule, UnitKind};
use meander_domain::PLATFORM;
use meander_domain::collation::fold;
use meander_domain::wire::{Failure, base_url, is_loopback};
use meander_server::api::List;
use reqwest::{Certificate, Method, Response};
use serde::Serialize;
use serde::de::DeserializeOwned;
use uuid::Uuid;

use crate::home::{Home, catch_up};

pub struct Api {
    meander: Meander,
    http: reqwest::Client,
    base_url: String,
    organization: Uuid,
}

impl Api {
    pub async fn open(home: &Home, organization: Option<&str>) -> anyhow::Result<Self> {
        let connection = home.connection()?;
        let meander = home.open().await?;
        catch_up(&meander).await?;
        meander_server::install_tls();
        let roots = connection
            .extra_roots()?
            .map(|pem| Certificate::from_pem_bundle(pem.as_bytes()))
            .transpose()?;
        let http = reqwest::Client::builder()
            .user_agent(meander_domain::wire::USER_AGENT)
            .redirect(reqwest::redirect::Policy::none())
            .connect_timeout(Duration::from_secs(25))
            .tls_certs_merge(roots.unwrap_or_default());
        let http = if is_loopback(&connection.server) { http.no_proxy() } else { http }.build()?;
        let base_url = base_url(&connection.server).to_owned();
        let active =
            meander.state().identity().and_then(|it| it.organization.as_ref().map(|it| it.id));
        let mut api = Self { meander, http, base_url, organization: active.unwrap_or(PLATFORM) };
        if let Some(named) = organization {
            api.organization = api.organization_named(named).await?;
        }
        Ok(api)
    }

    async fn organization_named(&self, name: &str) -> Result<Uuid> {
        if let Ok(id) = name.parse() {
            return Ok(id);
        }
        let own =
            self.meander.state().identity().map(|it| it.organizations.clone()).unwrap_or_default();
        let known: Vec<Organization> =
            if own.is_empty() { self.list("/v1/organizations").await? } else { own };
        match known.iter().filter(|it| fold(&it.name) == fold(name.trim())).collect::<Vec<_>>()[..]
        {
            [only] => Ok(only.id),
            [] => Err(Rule::OrganizationIdExists.on("org")),
            _ => Err(MeanderError::invalid("several organisations have this name; give the id")),
        }
    }

    /// A path within the chosen organisation.
    pub fn path(&self, rest: &str) -> String {
        format!("/v1/organizations/{}{rest}", self.organization)
    }

    /// The ids of the units with these names.
    pub async fn unit_ids(&self, names: &[String], kind: Option<UnitKind>) -> Result<Vec<Uuid>> {
        if names.is_empty() {
            return Ok(Vec::new());
        }
        crate::units::ids(self.list(&self.path("/units")).await?, names, kind)
    }

    pub async fn unit_id(
        &self,
        name: Option<String>,
        kind: Option<UnitKind>,
    ) -> Result<Option<Uuid>> {
        Ok(self.unit_ids(name.as_slice(), kind).await?.pop())
    }

    /// Every page of a list.
    pub async fn list<T: DeserializeOwned>(&self, path: &str) -> Result<Vec<T>> {
        let mut all = Vec::new();
        let mut after = Some(String::new());
        while let Some(from) = after {
            let List { items, next } =
                self.call(Method::GET, &format!("{path}?after={from}"), &()).await?;
            all.extend(items);
            after = next;
        }
        Ok(all)
    }

    pub async fn call<T: DeserializeOwned>(
        &self,
        method: Method,
        path: &str,
        body: &impl Serialize,
    ) -> Result<T> {
        self.send(method, path, body, Duration::from_secs(25))
            .await?
            .json()
            .await
            .map_err(|_| stranger())
    }

    /// A successful response, or the server's refusal.
    pub async fn send(
        &self,
        method: Method,
        path: &str,
        body: &impl Serialize,
        timeout: Duration,
    ) -> Result<Response> {
        match self.send_once(method.clone(), path, body, timeout).await {
            // A sync renews the token, or learns why the session has ended.
            Err(MeanderError::InvalidToken | MeanderError::InvalidProof { .. }) => {
                self.meander.sync().await?;
                self.send_once(method, path, body, timeout).await
            }
            outcome => outcome,
        }
    }

    async fn send_once(
        &self,
        method: Method,
        path: &str,
        body: &impl Serialize,
        timeout: Duration,
    ) -> Result<Response> {
        let url: url::Url = format!("{}{path}", self.base_url).parse()?;
        let headers = self.meander.authorize(method.as_str(), url.clone()).await?.headers();
        let mut request = self.http.request(method.clone(), url).timeout(timeout);
        for (name, value) in headers {
            request = request.header(name, value);
        }
        let request = if method == Method::GET { request } else { request.json(body) };
        let response =
            request.send().await.map_err(|error| MeanderError::offline(error.without_url()))?;
        if response.status().is_success() {
            return Ok(response);
        }
        Err(response.json().await.map_or_else(|_| stranger(), |failure: Failure| failure.problem))
    }
}

pub fn stranger() -> MeanderError {
    MeanderError::offline("the reply was not the server's")
}
