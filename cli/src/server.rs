//! Runs a server, and does an operator's work on its data.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::ensure;
use clap::Subcommand;
use meander_server::{Config, Operator, Restored, Server};
use serde_json::json;
use tracing_subscriber::EnvFilter;
use url::Url;
use uuid::Uuid;

use crate::home::write_private;
use crate::output::{Output, say};

#[derive(Subcommand)]
pub enum Command {
    /// Serve until interrupted
    #[command(
        after_help = "Example:\n  meander server serve --data data --config meander.toml --public-url \
            https://id.example.org"
    )]
    Serve {
        #[command(flatten)]
        state: State,
        /// Where to listen; port 0 picks a free one [default: 127.0.0.1:8080]
        #[arg(long, value_name = "ADDR", value_parser = resolve)]
        listen: Option<SocketAddr>,
        /// How long an access token lasts [default: 15m]
        #[arg(long, value_name = "TIME", value_parser = humantime::parse_duration)]
        access_token_ttl: Option<Duration>,
    },
    /// Create the first global admin, and print their invitation
    Init {
        #[command(flatten)]
        state: State,
        #[arg(long)]
        email: String,
        #[arg(long, default_value = "Global")]
        first_name: String,
        #[arg(long, default_value = "Admin")]
        last_name: String,
    },
    /// Fill an empty server with made-up people, and print how to sign in
    Sample {
        #[command(flatten)]
        state: State,
        /// Further peer mentors, who cannot sign in
        #[arg(long, value_name = "N", default_value_t = 0)]
        members: u32,
        /// Spread them over so many associations in nine regions, with coordinators, pauses and certificates
        #[arg(long, value_name = "N", default_value_t = 0)]
        associations: u32,
    },
    /// Try the database, the keys, the folders and each configured service. It changes nothing
    Check(State),
    /// Write the database and the pictures to one file, also while serving. The keys stay out of it
    Backup {
        #[command(flatten)]
        state: State,
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
    },
    /// Put a backup back, and apply again what has ended since. Stop the server first
    Restore {
        #[command(flatten)]
        state: State,
        #[arg(long, value_name = "FILE")]
        from: PathBuf,
    },
    /// Copy the folder's database into an empty PostgreSQL one. Stop the server first
    Move {
        #[command(flatten)]
        state: State,
        /// The PostgreSQL database
        #[arg(long, value_name = "URL")]
        to: String,
    },
    /// Add new signing and sealing keys, which take over after ten minutes
    RotateKeys(State),
    /// Seal everything anew, and drop the keys that have been replaced
    RetireKeys(State),
    /// Write an organisation's national numbers to a file. This is audited
    ExportNationalIds {
        #[command(flatten)]
        state: State,
        /// The organisation's id
        #[arg(long, value_name = "ID")]
        org: Uuid,
        /// For the audit log
        #[arg(long)]
        reason: String,
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
    },
    /// Remove an admin's second factors, so that they can enrol anew. It is logged, and they are mailed
    RecoverAdmin {
        #[command(flatten)]
        state: State,
        #[arg(long)]
        email: String,
        /// For the audit log
        #[arg(long)]
        reason: String,
    },
    /// Print the OpenAPI document
    Openapi,
}

/// Where a server's state is.
#[derive(clap::Args)]
pub struct State {
    /// The folder for the database, the keys and unsent mail
    #[arg(long, value_name = "DIR")]
    data: PathBuf,
    /// A PostgreSQL database to use in place of the folder's own
    #[arg(long, value_name = "URL")]
    database_url: Option<String>,
    /// Where devices reach the server, and what links begin with
    #[arg(long, value_name = "URL")]
    public_url: Option<Url>,
    /// Settings in TOML. MEANDER_SERVER_* variables override it, and flags override both
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

impl State {
    fn config(self) -> anyhow::Result<Config> {
        let mut config = Config::load(self.data, self.config.as_deref())?;
        config.database_url = self.database_url.map(Into::into).or(config.database_url);
        config.public_url = self.public_url.or(config.public_url);
        Ok(config)
    }

    /// For a command that would otherwise take a misspelt folder for an empty server.
    async fn existing(self) -> anyhow::Result<Operator> {
        Operator::open_existing(self.config()?).await
    }

    async fn operator(self) -> anyhow::Result<Operator> {
        Operator::open(self.config()?).await
    }
}

fn resolve(address: &str) -> std::io::Result<SocketAddr> {
    let mut found = std::net::ToSocketAddrs::to_socket_addrs(address)?;
    found.next().ok_or_else(|| std::io::ErrorKind::AddrNotAvailable.into())
}

pub async fn run(command: Command) -> anyhow::Result<Output> {
    let as_json = |json: serde_json::Value| Output::text(json.clone(), format!("{json:#}"));
    Ok(match command {
        Command::Serve { state, listen, access_token_ttl } => {
            let mut config = state.config()?;
            config.listen = listen.unwrap_or(config.listen);
            config.access_token_ttl = access_token_ttl.unwrap_or(config.access_token_ttl);
            serve(config).await?;
            Output::text(json!({}), "")
        }
        Command::Init { state, email, first_name, last_name } => {
            let link = state.operator().await?.init(&email, &first_name, &last_name).await?;
            Output::text(json!({ "invitation": link }), link.expose())
        }
        Command::Sample { state, members, associations } => as_json(json!(
            state.operator().await?.sample_in_associations(members, associations).await?
        )),
        Command::Check(state) => {
            let findings = Operator::check(state.config()?).await?;
            let lines = findings
                .iter()
                .map(|it| format!("{}: {}", it.name, it.fault.as_deref().unwrap_or("ok")));
            let report = lines.collect::<Vec<_>>().join("\n");
            ensure!(findings.iter().all(|it| it.fault.is_none()), "mend what is not ok\n{report}");
            Output::text(json!({ "checks": findings }), report)
        }
        Command::Backup { state, out } => {
            let backup = Operator::back_up(state.config()?, &out).await?;
            let (out, keys) = (out.display(), backup.keys_file.display());
            let text = format!(
                "Wrote {out}. Keep it private, as it has names and addresses in the clear. \
                 It holds no keys, and cannot be restored without them: keep a copy of {keys} apart from it."
            );
            Output::text(json!(backup), text)
        }
        Command::Restore { state, from } => {
            log_to_stderr("meander_server=warn");
            let restored = Operator::restore(state.config()?, &from).await?;
            let Restored { made_at, endings_applied, .. } = &restored;
            let text = format!(
                "Restored the backup of {made_at}, and applied {endings_applied} endings since then again."
            );
            Output::text(json!(restored), text)
        }
        Command::Move { state, to } => {
            let database = state.data.join("meander.db");
            ensure!(database.exists(), "there is no {} to move", database.display());
            let mut config = state.config()?;
            // The settings may name the new database already.
            config.database_url = None;
            let tables = Operator::open(config).await?.move_database(to.into()).await?;
            let lines: Vec<_> =
                tables.iter().map(|(table, rows)| format!("{rows:>9}  {table}")).collect();
            Output::text(json!({ "tables": tables }), lines.join("\n"))
        }
        Command::RotateKeys(state) => Output::fields(
            json!({ "active_from": state.existing().await?.rotate_keys()? }),
            &["active_from"],
        ),
        Command::RetireKeys(state) => {
            state.existing().await?.retire_keys().await?;
            Output::text(json!({}), "The replaced keys are gone.")
        }
        Command::ExportNationalIds { state, org, reason, out } => {
            let rows = state.existing().await?.export_national_ids(org, &reason).await?;
            let cells = rows.iter().map(|row| {
                // With the usual space, a spreadsheet keeps a leading zero.
                let (date, rest) = row.number.expose().split_at(6);
                [
                    row.user_id.to_string(),
                    row.email.as_ref().map_or("", |it| it.as_str()).to_owned(),
                    format!("{date} {rest}"),
                ]
            });
            write_private(
                &out,
                &meander_roster::write(["user_id", "email", "national_id"], cells)?,
            )?;
            Output::fields(json!({ "rows": rows.len() }), &["rows"])
        }
        Command::RecoverAdmin { state, email, reason } => Output::fields(
            json!(state.existing().await?.recover_admin(&email, &reason).await?),
            &["id", "removed", "is_sent_password_link"],
        ),
        Command::Openapi => as_json(json!(meander_server::openapi())),
    })
}

/// Other crates' logs may quote what they handle, so only ours is on unless `MEANDER_LOG` says otherwise.
fn log_to_stderr(usual_filter: &str) {
    let filter =
        EnvFilter::try_from_env("MEANDER_LOG").unwrap_or_else(|_| EnvFilter::new(usual_filter));
    tracing_subscriber::fmt()
        .json()
        .flatten_event(true)
        .with_span_list(false)
        .with_env_filter(filter)
        .with_writer(std::io::stderr)
        .init();
}

async fn serve(config: Config) -> anyhow::Result<()> {
    log_to_stderr("meander_server=info");
    // Each waiting device holds a connection, and the usual soft limit is only 1,024.
    rlimit::increase_nofile_limit(u64::MAX).ok();
    let told_to_stop = stop_signal()?;
    let server = Server::start(config).await?;
    say(format_args!("listening on http://{}", server.address()));
    told_to_stop.await;
    server.stop().await
}

#[cfg(unix)]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    Ok(async { tokio::signal::ctrl_c().await.unwrap_or_default() })
}
