//! The desktop client. Each run is a cold start of the library that phones link.

mod account;
mod assignments;
mod browser;
mod data;
mod devices;
mod keys;
mod needs;
mod outbox;
mod phone;
mod proof;
mod requests;
mod sign_in;
mod status;

use std::time::Duration;

use clap::Subcommand;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use meander_core::{
    Meander, MeanderError, MemberQuery, NewMember, Permission, ProfileEdit, Rule, SessionState,
};
use meander_domain::collation::fold;
use meander_server::api::{Calendar, DayOrMoment};
use serde_json::json;
use strum::VariantNames;
use url::Url;
use uuid::Uuid;

use crate::home::{Home, catch_up};
use crate::output::Output;

#[derive(Subcommand)]
pub enum Command {
    #[command(flatten)]
    SignIn(sign_in::Command),
    #[command(flatten)]
    Session(SessionCommand),
}

#[derive(Subcommand)]
pub enum SessionCommand {
    /// Show who is signed in, and how the sync is doing
    Status,
    /// List the accounts on this device, with what each has not sent
    Accounts,
    /// Send edits and fetch changes
    Sync,
    /// Say whether a permission is held
    Can {
        #[arg(value_parser = PossibleValuesParser::new(Permission::VARIANTS).try_map(|it| it.parse::<Permission>()))]
        permission: Permission,
    },
    /// List the members in view, in Norwegian order
    #[command(after_help = "Example:\n  meander members --search ødegård --limit 20")]
    Members {
        /// Words of a name, address or phone number
        #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
        search: Option<String>,
        /// Show at most this many
        #[arg(long, value_name = "N")]
        limit: Option<u32>,
    },
    /// Edit the profile
    #[command(subcommand)]
    Profile(Profile),
    /// Pause the membership
    #[command(after_help = "Example:\n  meander pause --reason Ferie --until 2030-08-01")]
    Pause {
        /// For the coordinator to read
        #[arg(long, allow_hyphen_values = true)]
        reason: Option<String>,
        /// When the pause ends by itself
        #[arg(long, value_name = "DATE")]
        until: Option<DayOrMoment>,
    },
    /// End the pause
    Resume,
    /// List the edits and requests that have not been delivered
    Outbox(outbox::Arguments),
    /// Print a report for support, with no personal data
    Diagnostics,
    /// Work in another of one's organisations
    Switch {
        /// Its name or id
        organization: String,
    },
    /// End your membership of an organisation. Leaving the last one closes the account
    Leave {
        /// Its name or id
        organization: String,
        /// Throw its unsent work and drafts away
        #[arg(long)]
        discard: bool,
    },
    /// Export or erase the account, and see what is linked to it
    #[command(subcommand)]
    Account(account::Command),
    /// Print the headers for one request
    #[command(after_help = "Example:\n  meander authorize GET https://id.example.org/v1/me")]
    Authorize { method: String, url: Url },
    /// List the devices that are signed in
    Devices {
        #[command(subcommand)]
        revoke: Option<devices::Revoke>,
    },
    /// Prove again who you are. Reads the password, and then a one-time code if one is needed
    Prove(proof::Means),
    /// Change the password, which ends the other sessions
    ChangePassword,
    /// Send what is queued, and sign out
    Logout {
        /// Throw unsent work and drafts away
        #[arg(long)]
        discard: bool,
        /// Only say what it would cost
        #[arg(long)]
        dry_run: bool,
    },
    /// Send, list and open end-to-end encrypted assignments
    #[command(subcommand)]
    Assignment(assignments::Assignment),
    /// Compare, accept and rotate keys
    #[command(subcommand)]
    Keys(keys::Keys),
    /// List what waits for you, in all of your organisations
    Needs,
    /// Show the organisation's confidentiality agreement
    Nda,
    /// Sign the organisation's confidentiality agreement
    SignNda {
        /// The version that has been read
        version: u32,
    },
    #[command(flatten)]
    Requests(requests::Command),
    /// Keep the app's own records on this device
    #[command(subcommand)]
    Data(data::Command),
    #[command(flatten)]
    Phone(phone::Command),
    /// Invite a peer mentor, as a coordinator whose organisation allows it
    Invite {
        #[arg(long)]
        email: String,
        #[arg(long, allow_hyphen_values = true)]
        first_name: String,
        #[arg(long, allow_hyphen_values = true)]
        last_name: String,
        /// A local association within your scope
        #[arg(long = "association", value_name = "NAME")]
        associations: Vec<String>,
    },
}

#[derive(Subcommand)]
pub enum Profile {
    /// Queue a change of these fields
    #[command(
        arg_required_else_help = true,
        after_help = "Example:\n  meander profile set --phone \"412 34 567\""
    )]
    Set {
        #[arg(long, allow_hyphen_values = true)]
        first_name: Option<String>,
        #[arg(long, allow_hyphen_values = true)]
        last_name: Option<String>,
        /// Empty text removes it
        #[arg(long)]
        phone: Option<String>,
        /// nb, nn, se, smj, sma or en
        #[arg(long)]
        locale: Option<String>,
        /// A JSON object, which is merged in by key. `null` removes one
        #[arg(long, value_name = "JSON")]
        metadata: Option<String>,
    },
}

pub async fn run(home: &Home, command: Command) -> anyhow::Result<Output> {
    use SessionCommand::{Can, Logout, Status};
    let command = match command {
        Command::SignIn(command) => return sign_in::run(home, command).await,
        Command::Session(command) => command,
    };
    match (home.open().await, command) {
        (Ok(meander), command) => run_in(&meander, command).await,
        (Err(error), _) if error.downcast_ref() != Some(&MeanderError::SignedOut) => Err(error),
        (Err(_), Status | Logout { .. }) => {
            Ok(status::describe(&SessionState::SignedOut, &Default::default(), &Default::default()))
        }
        (Err(_), Can { .. }) => Ok(allowed(false)),
        (Err(signed_out), _) => Err(signed_out),
    }
}

async fn run_in(meander: &Meander, command: SessionCommand) -> anyhow::Result<Output> {
    use SessionCommand as C;
    match command {
        C::Can { permission } => return Ok(allowed(meander.access().can(permission))),
        C::Members { search, limit } => return members(meander, search, limit).await,
        C::Outbox(arguments) => return outbox::run(meander, arguments).await,
        C::Diagnostics => {
            let report = meander.diagnostics().await?;
            return Ok(Output::text(serde_json::from_str(&report)?, report));
        }
        C::Data(command) => return data::run(meander, command).await,
        C::Authorize { method, url } => return authorize(meander, &method, url).await,
        C::Devices { revoke } => return devices::run(meander, revoke).await,
        C::Assignment(command) => return assignments::run(meander, command).await,
        C::Keys(command) => return keys::run(meander, command).await,
        C::Accounts => return status::accounts(meander).await,
        C::Needs => return needs::list(meander).await,
        C::Nda => return needs::nda(meander).await,
        C::Logout { dry_run: true, .. } => return status::cost_of_signing_out(meander).await,
        C::Account(command) => return account::run(meander, command).await,
        C::Requests(command) => return requests::run(meander, command).await,
        C::Phone(command) => return phone::run(meander, command).await,
        C::Invite { email, first_name, last_name, associations } => {
            return invite(meander, NewMember::new(email, first_name, last_name), &associations)
                .await;
        }
        C::Status => {}
        C::Sync => status::sync(meander).await?,
        C::Profile(change) => update_profile(meander, change).await?,
        C::Pause { reason, until } => {
            let settings = meander
                .state()
                .identity()
                .and_then(|it| it.organization.clone())
                .map(|it| it.settings)
                .unwrap_or_default();
            meander
                .pause(reason, until.map(|it| Calendar::of(&settings)?.end(&it)).transpose()?)
                .await?;
        }
        C::SignNda { version } => meander.sign_nda(version).await?,
        C::Resume => meander.resume().await?,
        C::Switch { organization } => {
            meander.switch_organization(own_organization(meander, &organization)?).await?
        }
        C::Leave { organization, discard } => {
            catch_up(meander).await?;
            let id = own_organization(meander, &organization)?;
            if discard {
                meander.leave_discarding_unsent(id).await?;
            } else {
                meander.leave_organization(id).await?;
            }
        }
        C::Prove(means) => proof::prove(meander, means.ask(meander).await?).await?,
        C::ChangePassword => {
            let current = crate::prompt::password("Password now")?;
            meander
                .change_password(
                    current.expose(),
                    crate::prompt::confirmed_password("New password")?.expose(),
                )
                .await?;
        }
        C::Logout { discard, .. } => {
            if !discard && meander.sync_status().pending > 0 {
                // Signing out says so if this did not deliver them.
                meander.sync_within(Duration::from_secs(25)).await.ok();
            }
            meander.sign_out(discard).await?;
        }
    }
    Ok(status::of(meander).await)
}

fn allowed(allowed: bool) -> Output {
    Output::text(json!({ "allowed": allowed }), if allowed { "yes" } else { "no" })
}

async fn update_profile(
    meander: &Meander,
    Profile::Set { first_name, last_name, phone, locale, metadata }: Profile,
) -> anyhow::Result<()> {
    if let Some(Err(unsupported)) = locale.as_deref().map(meander_core::Locale::parse) {
        eprintln!("warning: {unsupported}");
    }
    let mut edit = ProfileEdit::default();
    edit.first_name = first_name;
    edit.last_name = last_name;
    edit.phone = phone;
    edit.locale = locale;
    edit.metadata = metadata;
    Ok(meander.update_profile(edit).await?)
}

/// An id is passed on as it is, as one that is on hold is not among the usable ones.
fn own_organization(meander: &Meander, named: &str) -> meander_core::Result<Uuid> {
    let state = meander.state();
    let mut usable = state.identity().into_iter().flat_map(|identity| &identity.organizations);
    let found = usable.find(|it| fold(&it.name) == fold(named.trim())).map(|it| it.id);
    Ok(found.or(named.parse().ok()).ok_or(Rule::OrganizationDataIsolation)?)
}

async fn members(
    meander: &Meander,
    search: Option<String>,
    limit: Option<u32>,
) -> anyhow::Result<Output> {
    let mut query = MemberQuery::default();
    query.search = search;
    query.limit = limit;
    let page = meander.members(query).await?;
    let columns =
        &["last_name", "first_name", "email", "phone", "role", "status", "certificate_expires_at"];
    Ok(Output::table(json!({ "total": page.total, "members": page.members }), "members", columns))
}

async fn invite(
    meander: &Meander,
    mut member: NewMember,
    associations: &[String],
) -> anyhow::Result<Output> {
    catch_up(meander).await?;
    member.associations = crate::units::ids(
        meander.units().await?,
        associations,
        Some(meander_core::UnitKind::Association),
    )?;
    Ok(Output::fields(json!({ "id": meander.invite_member(member).await? }), &["id"]))
}

async fn authorize(meander: &Meander, method: &str, url: Url) -> anyhow::Result<Output> {
    let headers: std::collections::BTreeMap<_, _> =
        meander.authorize(method, url).await?.headers().into_iter().collect();
    let lines: Vec<_> = headers.iter().map(|(name, value)| format!("{name}: {value}")).collect();
    Ok(Output::text(json!({ "headers": headers }), lines.join("\n")))
}
