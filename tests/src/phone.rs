//! A phone: the library, and the device under it.

use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use meander_core::{
    Clock, Identity, Meander, MeanderError, Member, MemberQuery, Options, OutboxItem, Platform,
    ProfileEdit, Result, Timestamp,
};
use meander_domain::wire::Failure;
use serde_json::Value;
use uuid::Uuid;

use crate::faulty::{Keys, Log, Secrets, Sensor};

pub struct Phone {
    app: Option<Arc<Meander>>,
    pub options: Options,
    pub secrets: Arc<Secrets>,
    pub keys: Arc<Keys>,
    pub sensor: Arc<Sensor>,
    pub log: Arc<Log>,
    clock: Clock,
    skew_seconds: Arc<AtomicI64>,
    http: reqwest::Client,
}

impl Deref for Phone {
    type Target = Arc<Meander>;

    fn deref(&self) -> &Arc<Meander> {
        self.app.as_ref().expect("the app is not running")
    }
}

impl Phone {
    pub(crate) fn new(options: Options, true_time: Clock, http: reqwest::Client) -> Self {
        let skew_seconds = Arc::new(AtomicI64::new(0));
        let skew = skew_seconds.clone();
        let clock = Arc::new(move || {
            Timestamp::from_millis(
                Timestamp::from(true_time()).millis() + 1000 * skew.load(Ordering::Relaxed),
            )
            .into()
        });
        Self {
            app: None,
            options,
            secrets: Arc::default(),
            keys: Arc::default(),
            sensor: Arc::default(),
            log: Arc::default(),
            clock,
            skew_seconds,
            http,
        }
    }

    pub fn platform(&self) -> Platform {
        let mut platform = Platform::new(self.secrets.clone());
        platform.keys = self.keys.clone();
        platform.key_aliases = Some(self.keys.clone());
        platform.biometrics = Some(self.sensor.clone());
        platform.log = Some(self.log.clone());
        platform
    }

    /// Another process on the same store.
    pub async fn second_process(&self) -> Result<Meander> {
        Meander::open_with_clock(self.options.clone(), self.platform(), self.clock.clone()).await
    }

    pub fn quit(&mut self) {
        if let Some(app) = self.app.take() {
            app.shut_down();
        }
    }

    pub async fn restart(&mut self) -> Result<()> {
        self.quit();
        self.app = Some(Arc::new(self.second_process().await?));
        Ok(())
    }

    /// Restarts as an update of the app that has another URL for its server.
    pub async fn point_at(&mut self, server: url::Url) -> Result<()> {
        self.options.server = server;
        self.restart().await
    }

    /// The first value of a query on the account's database.
    pub async fn stored(&self, sql: &str) -> crate::TestResult<String> {
        Ok(crate::Database::Sqlite(self.store_file()).query(sql).await?.concat().remove(0))
    }

    /// Sets this phone's clock so many seconds off.
    pub fn skew_clock(&self, seconds: i64) {
        self.skew_seconds.store(seconds, Ordering::Relaxed);
    }

    /// Syncs so many times. A service's failure is no error of a sync.
    pub async fn sync_times(&self, times: usize) -> Result<()> {
        for _ in 0..times {
            self.sync().await?;
        }
        Ok(())
    }

    /// The state of each item in the outbox, with the code of its error.
    pub async fn outbox_states(&self) -> Result<Vec<String>> {
        let shown = |item: OutboxItem| match item.error {
            Some(error) => format!("{}: {}", item.state, error.code()),
            None => item.state.to_string(),
        };
        Ok(self.outbox().await?.into_iter().map(shown).collect())
    }

    pub fn folder(&self) -> &Path {
        Path::new(&self.options.folder)
    }

    /// The database of the one account.
    pub fn store_file(&self) -> PathBuf {
        let mut files = std::fs::read_dir(self.folder()).unwrap().flatten().map(|file| file.path());
        files
            .find(|file| {
                file.extension().is_some_and(|it| it == "db") && !file.ends_with("registry.db")
            })
            .unwrap()
    }

    pub fn identity(&self) -> Identity {
        let state = self.state();
        state.identity().unwrap_or_else(|| panic!("the state is {}", state.name())).clone()
    }

    pub fn id(&self) -> Uuid {
        self.identity().user.id
    }

    pub fn first_name(&self) -> String {
        self.identity().user.first_name.as_str().to_owned()
    }

    pub async fn rename(&self, first_name: &str) -> Result<()> {
        self.update_profile(ProfileEdit::default().first_name(first_name)).await
    }

    pub async fn roster(&self) -> Result<Vec<Member>> {
        Ok(self.members(MemberQuery::default()).await?.members)
    }

    /// The first names in the roster, in its order.
    pub async fn sees(&self) -> Result<Vec<String>> {
        Ok(self
            .roster()
            .await?
            .iter()
            .map(|member| member.first_name.as_str().to_owned())
            .collect())
    }

    /// A request with this phone's headers, not yet sent.
    pub async fn request(&self, method: &str, path: &str) -> Result<reqwest::RequestBuilder> {
        let url = self.options.server.join(path)?;
        let headers = self.authorize(method, url.clone()).await?.headers();
        Ok(self.http.request(method.parse().unwrap(), url).headers((&headers).try_into().unwrap()))
    }

    /// Calls the server as an app would, and returns its JSON or its refusal.
    pub async fn api(&self, method: &str, path: &str, body: Value) -> Result<Value> {
        let request = self.request(method, path).await?;
        answer(if body.is_null() { request } else { request.json(&body) }).await
    }
}

impl Drop for Phone {
    fn drop(&mut self) {
        self.quit();
    }
}

pub(crate) async fn answer(request: reqwest::RequestBuilder) -> Result<Value> {
    let response = request.send().await.map_err(MeanderError::offline)?;
    let status = response.status();
    let text = response.text().await.map_err(MeanderError::offline)?;
    if status.is_success() || status.is_redirection() {
        return Ok(serde_json::from_str(&text).unwrap_or(text.into()));
    }
    Err(serde_json::from_str::<Failure>(&text).map_err(|_| MeanderError::offline(status))?.problem)
}
