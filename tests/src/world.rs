//! A server with the sample's people, and the phones that reach it.

use std::sync::{Arc, LazyLock};
use std::time::{Duration, SystemTime};

use anyhow::Context;
use meander_core::{Options, Result, Surface, Timestamp};
use meander_server::{Config, Operator, Sample, Server};
use parking_lot::Mutex;
use serde_json::{Value, json};
use tempfile::TempDir;
use tokio::sync::OnceCell;
use url::Url;
use uuid::Uuid;

use crate::{Certificate, Database, Link, Mail, Phone, TestResult, copy_folder};

/// The password of everyone who joins after the sample.
pub const PASSWORD: &str = "blåbærsyltetøy på vafler";

/// What every server in this process has logged.
static SERVER_LOG: LazyLock<tempfile::NamedTempFile> = LazyLock::new(|| {
    let file = tempfile::NamedTempFile::new().unwrap();
    let log = std::fs::OpenOptions::new().append(true).open(file.path()).unwrap();
    tracing_subscriber::fmt()
        .json()
        .with_env_filter("meander_server=trace")
        .with_writer(Arc::new(log))
        .init();
    file
});

/// A copy of the database, and of the data folder beside it.
pub struct Backup {
    pub database: Database,
    pub folder: std::path::PathBuf,
}

pub struct World {
    pub link: Link,
    pub config: Config,
    pub database: Database,
    pub sample: Sample,
    pub http: reqwest::Client,
    server: Option<Server>,
    admin: OnceCell<Phone>,
    other_admin: OnceCell<Phone>,
    time: Arc<Mutex<SystemTime>>,
    extra_roots: Option<String>,
    pub folder: TempDir,
}

impl World {
    pub async fn start() -> TestResult<Self> {
        Self::start_with(0, |_| {}).await
    }

    /// With `members` further peer mentors, and changed settings.
    pub async fn start_with(members: u32, configure: impl FnOnce(&mut Config)) -> TestResult<Self> {
        Self::start_in(members, 0, configure).await
    }

    /// The same, with the members spread over so many `associations` in nine regions.
    pub async fn start_in(
        members: u32,
        associations: u32,
        configure: impl FnOnce(&mut Config),
    ) -> TestResult<Self> {
        LazyLock::force(&SERVER_LOG);
        let folder = TempDir::new()?;
        let link = Link::start();
        let time = Arc::new(Mutex::new(SystemTime::now()));
        let mut config = Config::new(folder.path().join("server"));
        let clock = time.clone();
        let database = Database::create(config.data.clone()).await?;
        config.listen.set_port(0);
        config.public_url = Some(format!("http://{}", link.address).parse()?);
        config.password_cost = 4;
        config.clock = Arc::new(move || *clock.lock());
        config.database_url = database.served_at();
        config.services.insert("tests".to_owned(), meander_domain::Secret::random()?);
        let routes = ["verify", "introspect", "bufdir-memberships", "inactive-users"];
        let routes = routes.map(|it| format!("/v1/services/{it}")).into_iter();
        config
            .service_routes
            .insert("tests".to_owned(), routes.chain(["/metrics".into()]).collect());
        configure(&mut config);

        let sample = Operator::open(config.clone())
            .await?
            .sample_in_associations(members, associations)
            .await?;
        let http = reqwest::Client::builder()
            .no_proxy()
            .redirect(reqwest::redirect::Policy::none())
            .tls_certs_only([])
            .build()?;
        let mut world = Self {
            link,
            config,
            database,
            sample,
            http,
            server: None,
            admin: OnceCell::new(),
            other_admin: OnceCell::new(),
            time,
            extra_roots: None,
            folder,
        };
        world.restart_server().await?;
        Ok(world)
    }

    /// Behind TLS, with a certificate that the phones trust.
    pub async fn start_with_tls() -> TestResult<Self> {
        let mut world = Self::start_with(0, |config| {
            config.public_url.as_mut().unwrap().set_scheme("https").unwrap()
        })
        .await?;
        let certificate = Certificate::for_host("127.0.0.1");
        world.link.present(&certificate);
        world.extra_roots = Some(certificate.pem());
        Ok(world)
    }

    pub fn server_address(&self) -> Option<std::net::SocketAddr> {
        self.server.as_ref().map(Server::address)
    }

    pub async fn stop_server(&mut self) -> TestResult {
        self.link.lead_to(None);
        match self.server.take() {
            Some(server) => server.stop().await,
            None => Ok(()),
        }
    }

    /// Also takes up any change to `config`.
    pub async fn restart_server(&mut self) -> TestResult {
        self.stop_server().await?;
        self.link
            .lead_to(Some(self.server.insert(Server::start(self.config.clone()).await?).address()));
        Ok(())
    }

    pub async fn back_up(&mut self) -> TestResult<Backup> {
        self.stop_server().await?;
        let folder = self.new_folder();
        copy_folder(&self.config.data, &folder)?;
        let database = self.database.copy(self.new_folder()).await?;
        self.restart_server().await?;
        Ok(Backup { database, folder })
    }

    /// Puts the database back, and leaves the rest of the data folder as it is.
    pub async fn restore(&mut self, backup: &Backup) -> TestResult {
        self.stop_for_a_restore().await?;
        for file in ["meander.db", "meander.db-wal", "meander.db-shm"] {
            std::fs::remove_file(self.config.data.join(file)).ok();
        }
        self.database = backup.database.copy(self.config.data.clone()).await?;
        self.config.database_url = self.database.served_at();
        self.restart_server().await
    }

    /// Puts the whole data folder back too, with its older copy of the endings.
    pub async fn put_folder_back(&mut self, backup: &Backup) -> TestResult {
        self.stop_server().await?;
        // Moved and not deleted, as a write that the server had begun may still add a file to it.
        std::fs::rename(&self.config.data, self.new_folder())?;
        copy_folder(&backup.folder, &self.config.data)?;
        self.restore(backup).await
    }

    /// A restore takes a while, and loses the sessions that began after its backup.
    pub async fn stop_for_a_restore(&mut self) -> TestResult {
        self.advance(Duration::from_secs(1));
        self.forget_admin();
        self.stop_server().await
    }

    /// The folder of the endings' second copy.
    pub fn endings_folder(&self) -> std::path::PathBuf {
        self.config.data.with_extension("endings")
    }

    /// Serves from an empty folder, as when a volume is not mounted, until `restart_server`.
    pub async fn start_empty(&mut self) -> TestResult {
        let mut empty = self.config.clone();
        empty.data = self.new_folder();
        empty.database_url = Database::create(empty.data.clone()).await?.served_at();
        empty.keys_file = None;
        empty.endings_file = None;
        let usual = std::mem::replace(&mut self.config, empty);
        let started = self.restart_server().await;
        self.config = usual;
        started
    }

    /// Gives the server a new public URL. Nothing answers at the old one.
    pub async fn move_server(&mut self) -> TestResult {
        self.link = Link::start();
        self.config.public_url = Some(format!("http://{}", self.link.address).parse()?);
        self.forget_admin();
        self.restart_server().await
    }

    /// Has the admin sign in anew when next needed.
    pub fn forget_admin(&mut self) {
        self.admin.take();
    }

    /// The parts that `server check` finds fault with.
    pub async fn faults(&self) -> TestResult<Vec<&'static str>> {
        let findings = Operator::check(self.config.clone()).await?;
        Ok(findings.into_iter().filter(|it| it.fault.is_some()).map(|it| it.name).collect())
    }

    /// The value of a metric with no labels.
    pub async fn metric(&self, name: &str) -> TestResult<u64> {
        let text = self.as_service("GET", "/metrics").send().await?.text().await?;
        let value = text.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
        Ok(value.context("no such metric")?.parse()?)
    }

    pub fn new_folder(&self) -> std::path::PathBuf {
        self.folder.path().join(Uuid::new_v4().to_string())
    }

    pub fn now(&self) -> Timestamp {
        (*self.time.lock()).into()
    }

    /// The clock stands still but for this, on the server and on every phone.
    pub fn advance(&self, time: Duration) {
        *self.time.lock() += time;
    }

    pub fn set_time(&self, now: Timestamp) {
        *self.time.lock() = now.into();
    }

    /// Does the server's background work that is due.
    pub async fn run_jobs(&self) -> TestResult {
        Ok(self.server.as_ref().context("the server is stopped")?.run_jobs().await?)
    }

    pub fn url(&self, path: &str) -> Url {
        self.config.public_url.as_ref().unwrap().join(path).unwrap()
    }

    /// The sample's first organisation.
    pub fn organization(&self) -> Uuid {
        self.sample.accounts["admin"].organization_id.unwrap()
    }

    /// The proof by password of `NAME@example.org`.
    pub fn proof_of(&self, name: &str) -> meander_core::Proof {
        let (email, password) = (format!("{name}@example.org"), self.password_of(name).to_owned());
        meander_core::Proof::Password { email, password }
    }

    pub fn password_of(&self, name: &str) -> &str {
        if self.sample.accounts.contains_key(name) {
            self.sample.password.expose()
        } else {
            PASSWORD
        }
    }

    /// A phone that nobody has signed in on.
    pub async fn phone(&self) -> TestResult<Phone> {
        self.phone_with(|_| {}).await
    }

    pub async fn phone_with(&self, configure: impl FnOnce(&mut Options)) -> TestResult<Phone> {
        let mut options = Options::new(self.url("/"), self.new_folder().to_string_lossy());
        options.first_retry = Duration::from_millis(10);
        options.extra_roots = self.extra_roots.clone();
        configure(&mut options);
        let mut phone = Phone::new(options, self.config.clock.clone(), self.http.clone());
        phone.restart().await?;
        Ok(phone)
    }

    /// Signs `NAME@example.org` in on `phone`, and syncs.
    pub async fn sign_in(&self, phone: &Phone, name: &str) -> Result<()> {
        phone.sign_in(&format!("{name}@example.org"), self.password_of(name)).await?;
        phone.sync().await
    }

    pub async fn signed_in(&self, name: &str) -> TestResult<Phone> {
        self.signed_in_on(Surface::Mobile, name).await
    }

    pub async fn signed_in_on(&self, surface: Surface, name: &str) -> TestResult<Phone> {
        let phone = self.phone_with(|options| options.surface = surface).await?;
        self.sign_in(&phone, name).await?;
        Ok(phone)
    }

    /// Calls a route within the first organisation, as its admin.
    pub async fn admin(&self, method: &str, path: &str, body: Value) -> Result<Value> {
        let admin = self
            .admin
            .get_or_init(async || self.signed_in_on(Surface::Admin, "admin").await.unwrap())
            .await;
        admin.api(method, &format!("/v1/organizations/{}{path}", self.organization()), body).await
    }

    /// As [`World::admin`], for a route that names a person.
    pub async fn admin_on(
        &self,
        method: &str,
        path: &str,
        name: &str,
        mut body: Value,
    ) -> Result<Value> {
        body["email"] = json!(format!("{name}@example.org"));
        self.admin(method, path, body).await
    }

    /// Changes a person's role, scope or associations.
    pub async fn place(&self, name: &str, mut change: Value) -> Result<Value> {
        change["email"] = json!(format!("{name}@example.org"));
        self.admin("PUT", "/roles", json!({ "changes": [change] })).await
    }

    pub async fn association(&self, name: &str) -> TestResult<Uuid> {
        let unit =
            self.admin("POST", "/units", json!({ "name": name, "kind": "association" })).await?;
        Ok(unit["id"].as_str().unwrap().parse()?)
    }

    /// Adds a region with these associations. Returns its id, and then theirs.
    pub async fn region(&self, name: &str, associations: &[&str]) -> TestResult<Vec<Uuid>> {
        let mut ids = Vec::new();
        for name in [&[name], associations].concat() {
            let kind = if ids.is_empty() { "region" } else { "association" };
            let unit = self
                .admin(
                    "POST",
                    "/units",
                    json!({ "name": name, "kind": kind, "region_id": ids.first() }),
                )
                .await?;
            ids.push(serde_json::from_value(unit["id"].clone())?);
        }
        Ok(ids)
    }

    /// The member at `NAME@example.org`, as an admin sees them.
    pub async fn listed(&self, name: &str) -> TestResult<Value> {
        let members = self.admin("GET", "/members", Value::Null).await?;
        let is_theirs = |it: &&Value| it["email"] == format!("{name}@example.org");
        Ok(members["items"]
            .as_array()
            .unwrap()
            .iter()
            .rfind(is_theirs)
            .cloned()
            .unwrap_or_default())
    }

    /// The body of an invitation for `NAME@example.org` as a peer mentor, with `more` over it.
    pub fn invitation(name: &str, more: Value) -> Value {
        let mut body = json!({
            "email": format!("{name}@example.org"), "first_name": name, "last_name": "Hansen", "role": "peer_mentor",
        });
        body.as_object_mut().unwrap().extend(more.as_object().cloned().unwrap_or_default());
        body
    }

    /// Invites someone to the first organisation, and returns their link.
    pub async fn invite(&self, name: &str, more: Value) -> TestResult<String> {
        self.admin("POST", "/invitations", Self::invitation(name, more)).await?;
        self.link_for(name).await
    }

    /// The sample's second organisation.
    pub fn other_organization(&self) -> Uuid {
        self.sample.accounts["outsider"].organization_id.unwrap()
    }

    /// Calls a route within the second organisation, as an admin that it gets on first use.
    pub async fn other_admin(&self, method: &str, path: &str, body: Value) -> Result<Value> {
        let within = format!("/v1/organizations/{}", self.other_organization());
        let appoint = async || -> TestResult<Phone> {
            let support = self.signed_in_on(Surface::Admin, "support").await?;
            let invitation = Self::invitation("other-admin", json!({ "role": "org_admin" }));
            support.api("POST", &format!("{within}/invitations"), invitation).await?;
            let phone = self.phone_with(|options| options.surface = Surface::Admin).await?;
            phone.accept_invitation(&self.link_for("other-admin").await?, PASSWORD).await?;
            Ok(phone)
        };
        let admin = self.other_admin.get_or_init(async || appoint().await.unwrap()).await;
        admin.api(method, &format!("{within}{path}"), body).await
    }

    /// Invites someone to the second organisation, and returns their link.
    pub async fn invite_to_other(&self, name: &str, more: Value) -> TestResult<String> {
        self.other_admin("POST", "/invitations", Self::invitation(name, more)).await?;
        self.link_for(name).await
    }

    /// Ends a membership of the first organisation.
    pub async fn deactivate(&self, name: &str) -> Result<Value> {
        self.admin_on("POST", "/deactivate", name, json!({ "confirm": true })).await
    }

    /// The phone of someone who has been invited, has accepted and has synced.
    pub async fn joined(&self, name: &str, more: Value) -> TestResult<Phone> {
        let phone = self.phone().await?;
        phone.accept_invitation(&self.invite(name, more).await?, PASSWORD).await?;
        phone.sync().await?;
        Ok(phone)
    }

    pub async fn mail_for(&self, name: &str) -> TestResult<Vec<Mail>> {
        self.run_jobs().await?;
        let all = Mail::all_in(&self.config.data.join("mail"));
        Ok(all.into_iter().filter(|mail| mail.to == format!("{name}@example.org")).collect())
    }

    /// The link in the newest mail to `NAME@example.org` that has one.
    pub async fn link_for(&self, name: &str) -> TestResult<String> {
        self.mail_for(name)
            .await?
            .iter()
            .rev()
            .find_map(Mail::link)
            .map(String::from)
            .context("no link was mailed")
    }

    /// Sends a request, and returns the server's JSON or its refusal.
    pub async fn send(&self, request: reqwest::RequestBuilder) -> Result<Value> {
        crate::phone::answer(request).await
    }

    /// A request as another Meander service.
    pub fn as_service(&self, method: &str, path: &str) -> reqwest::RequestBuilder {
        self.http
            .request(method.parse().unwrap(), self.url(path))
            .bearer_auth(self.config.services["tests"].expose())
    }

    /// The first value of a query on the server's database.
    pub async fn stored(&self, sql: &str) -> TestResult<String> {
        self.database.query(sql).await?.concat().into_iter().next().context("no row")
    }

    /// A column of a user's row.
    pub async fn user(&self, name: &str, column: &str) -> TestResult<String> {
        self.stored(&format!("SELECT {column} FROM users WHERE email = '{name}@example.org'")).await
    }

    pub fn server_log() -> String {
        String::from_utf8_lossy(&std::fs::read(SERVER_LOG.path()).unwrap()).into_owned()
    }
}
