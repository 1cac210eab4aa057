//! A device as the server sees it. It has no store, so the server is most of what is measured.

use std::time::SystemTime;

use anyhow::{Context, Result, anyhow, ensure};
use meander_core::{Timestamp, Url, Uuid};
use meander_domain::wire::{PROTOCOL, SignedIn, SyncReply};
use meander_domain::{PublicKey, crypto};
use reqwest::{Method, RequestBuilder};
use ring::rand::SystemRandom;
use ring::signature::{ECDSA_P256_SHA256_FIXED_SIGNING as P256, EcdsaKeyPair, KeyPair};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::site::Site;

pub struct Caller {
    pub http: reqwest::Client,
    pub server: Url,
    key: EcdsaKeyPair,
    proof_header: String,
    session: Option<SignedIn>,
    cursor: Option<String>,
}

impl Caller {
    /// Signs in, and syncs to the end.
    pub async fn start(
        site: &Site,
        http: &reqwest::Client,
        name: &str,
        surface: &str,
    ) -> Result<Self> {
        let random = SystemRandom::new();
        let document =
            EcdsaKeyPair::generate_pkcs8(&P256, &random).map_err(|it| anyhow!("{it}"))?;
        let key = EcdsaKeyPair::from_pkcs8(&P256, document.as_ref(), &random)
            .map_err(|it| anyhow!("{it}"))?;
        let jwk = PublicKey::from_point(key.public_key().as_ref())?.to_jwk();
        let proof_header =
            crypto::encode(json!({ "typ": "dpop+jwt", "alg": "ES256", "jwk": jwk }).to_string());
        let mut caller = Self {
            http: http.clone(),
            server: site.rig.url.clone(),
            key,
            proof_header,
            session: None,
            cursor: None,
        };
        let credential = json!({
            "kind": "password", "email": format!("{name}@example.org"), "password": site.rig.password,
        });
        let sign_in =
            json!({ "credential": credential, "surface": surface, "device_name": "Benchmark" });
        caller.session =
            Some(answer(caller.proven(Method::POST, "/v1/sessions", None)?.json(&sign_in)).await?);
        while caller.sync(&[]).await?.page.has_more {}
        Ok(caller)
    }

    /// The first `count` of a site's further members.
    pub async fn members(site: &Site, count: u32) -> Result<Vec<Self>> {
        site.share_password().await?;
        let (http, mut callers) = (crate::rig::http()?, Vec::new());
        for number in 1..=count {
            callers.push(Self::start(site, &http, &format!("member{number}"), "mobile").await?);
        }
        Ok(callers)
    }

    pub fn session(&self) -> Result<&SignedIn> {
        self.session.as_ref().context("not signed in")
    }

    pub fn request(&self, method: Method, path: &str) -> Result<RequestBuilder> {
        let token = self.session()?.access.access_token.expose();
        Ok(self.proven(method, path, Some(token))?.header("Authorization", format!("DPoP {token}")))
    }

    fn proven(&self, method: Method, path: &str, token: Option<&str>) -> Result<RequestBuilder> {
        let (url, now) = (self.server.join(path)?, Timestamp::from(SystemTime::now()));
        let claims = json!({
            "jti": Uuid::new_v4(), "htm": method.as_str(), "htu": url, "iat": now.seconds(),
            "ath": token.map(crypto::digest),
        });
        let signed = format!("{}.{}", self.proof_header, crypto::encode(claims.to_string()));
        let signature =
            self.key.sign(&SystemRandom::new(), signed.as_bytes()).map_err(|it| anyhow!("{it}"))?;
        Ok(self
            .http
            .request(method, url)
            .header("DPoP", format!("{signed}.{}", crypto::encode(signature))))
    }

    pub async fn sync(&mut self, commands: &[Value]) -> Result<SyncReply> {
        let request = json!({ "cursor": self.cursor, "commands": commands, "protocol": PROTOCOL });
        let reply: SyncReply =
            answer(self.request(Method::POST, "/v1/sync")?.json(&request)).await?;
        self.cursor = Some(reply.page.cursor.clone());
        Ok(reply)
    }

    pub async fn edit(&mut self) -> Result<()> {
        let (id, now) = (Uuid::now_v7(), Timestamp::from(SystemTime::now()));
        let command = json!({ "kind": "update_profile", "first_name": id });
        let reply = self.sync(&[json!({ "id": id, "made_at": now, "command": command })]).await?;
        ensure!(reply.outcomes[0].refusal.is_none() && reply.page.account.is_some());
        Ok(())
    }

    pub async fn refresh(&self) -> Result<()> {
        let form = [
            ("grant_type", "refresh_token"),
            ("refresh_token", self.session()?.refresh_token.expose()),
        ];
        send(self.proven(Method::POST, "/v1/token", None)?.form(&form)).await.map(drop)
    }

    pub async fn watch(&self) -> Result<()> {
        let request = json!({ "cursor": self.cursor, "protocol": PROTOCOL });
        let watched: Value =
            answer(self.request(Method::POST, "/v1/sync/watch")?.json(&request)).await?;
        ensure!(watched["has_changes"] == false);
        Ok(())
    }
}

pub async fn send(request: RequestBuilder) -> Result<Vec<u8>> {
    Ok(request.send().await?.error_for_status()?.bytes().await?.into())
}

async fn answer<T: DeserializeOwned>(request: RequestBuilder) -> Result<T> {
    Ok(serde_json::from_slice(&send(request).await?)?)
}
