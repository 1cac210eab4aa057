//! The admin tool: a client of the server's admin API.

mod api;
mod members;
mod organizations;
mod plans;
mod report;
mod roster;
mod second_factor;
mod units;

use std::path::PathBuf;

use api::Api;
use clap::Subcommand;
use meander_server::api::{AdminMember, AuditEntry, DayOrMoment, ReportPeriod, Version};
use serde_json::json;

use crate::home::Home;
use crate::output::Output;

const EXAMPLES: &str = "\
Examples:
  meander admin invite --email ola@example.org --first-name Ola --last-name Hansen --role peer_mentor
  meander admin role ola@example.org coordinator --scope \"Oslo lokallag\"
  meander admin import medlemmer.xlsx --update --dry-run
  meander admin deactivate ola@example.org --reason Flyttet --confirm";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The organisation's name or id [default: the active one, or for a global admin the platform]
    #[arg(long, global = true)]
    org: Option<String>,
    /// Refuse the change if its record is no longer at this version, which --json output shows
    #[arg(long, global = true, value_name = "VERSION")]
    if_version: Option<String>,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Member(members::Command),
    /// Give this session its second factor, or set up one-time codes
    #[command(subcommand)]
    Code(second_factor::Command),
    /// List every membership
    Members,
    /// Show the audit log, oldest first
    Audit,
    /// Import a roster in CSV or xlsx
    Import(roster::ImportArguments),
    /// Carry out the plan that a dry run has kept
    Apply { plan: uuid::Uuid },
    /// Send the invitations that have not gone, or have lapsed
    SendInvitations {
        /// Only those in this region or association
        #[arg(long, value_name = "NAME")]
        unit: Option<String>,
        /// Count them, but send nothing
        #[arg(long)]
        dry_run: bool,
    },
    /// Write how many peer mentors were active in a period, for each association
    Report {
        /// The first day
        #[arg(long, value_name = "DATE")]
        from: DayOrMoment,
        /// The last day
        #[arg(long, value_name = "DATE")]
        until: DayOrMoment,
        /// A name that ends in .xlsx gives a workbook, and any other CSV
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
    },
    /// Write the roster as a file that Excel opens and `import` reads
    Export {
        /// A name that ends in .xlsx gives a workbook, and any other CSV
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
        /// Only those who have changed since this day, those who have left included
        #[arg(long, value_name = "DATE")]
        since: Option<DayOrMoment>,
    },
    /// Create and change organisations
    #[command(subcommand)]
    Org(organizations::Org),
    /// Arrange regions and local associations
    #[command(subcommand)]
    Unit(units::Command),
}

pub async fn run(
    home: &Home,
    Arguments { org, if_version, command }: Arguments,
) -> anyhow::Result<Output> {
    let api = Api::open(home, org.as_deref()).await?;
    let version = if_version.map(Version);
    match command {
        Command::Member(command) => members::run(&api, command, version).await,
        Command::Org(command) => organizations::run(&api, command, version).await,
        Command::Unit(command) => units::run(&api, command, version).await,
        Command::Apply { plan } => plans::apply(&api, plan).await,
        Command::SendInvitations { unit, dry_run } => {
            plans::send_invitations(&api, unit, dry_run).await
        }
        Command::Report { from, until, out } => {
            roster::report(&api, &out, ReportPeriod { from, until }).await
        }
        Command::Import(arguments) => roster::import(&api, arguments).await,
        Command::Export { out, since } => roster::export(&api, &out, since).await,
        Command::Code(command) => second_factor::run(&api, command, version).await,
        Command::Members => {
            let members: Vec<AdminMember> = api.list(&api.path("/members")).await?;
            Ok(Output::table(
                json!({ "members": members }),
                "members",
                &[
                    "last_name",
                    "first_name",
                    "email",
                    "role",
                    "status",
                    "is_suspended",
                    "invitation",
                    "has_key",
                ],
            ))
        }
        Command::Audit => {
            let entries: Vec<AuditEntry> = api.list(&api.path("/audit")).await?;
            let columns = &["at", "action", "actor_id", "subject_id", "before", "after", "reason"];
            Ok(Output::table(json!({ "entries": entries }), "entries", columns))
        }
    }
}
