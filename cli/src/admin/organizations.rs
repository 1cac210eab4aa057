//! Organisations and their settings.

use std::path::PathBuf;

use clap::Subcommand;
use meander_core::{Limit, Organization};
use meander_server::api::{OrganizationEdit, SettingsEdit, Version, Versioned};
use reqwest::Method;
use serde_json::json;

use super::Api;
use crate::home::read_within;
use crate::output::Output;

#[derive(Subcommand)]
pub enum Org {
    /// List every organisation
    List,
    /// Create an organisation
    Create { name: String },
    /// Show the organisation
    Show,
    /// Change the organisation
    #[command(
        after_help = "Example:\n  meander admin org set --label peer_mentor=Likeperson --nda-version 1"
    )]
    Set(Settings),
}

#[derive(clap::Args)]
pub struct Settings {
    #[arg(long)]
    name: Option<String>,
    /// The parts of the app that are turned on
    #[arg(long, value_delimiter = ',')]
    modules: Option<Vec<String>>,
    /// The organisation's own word for a term; an empty word removes it
    #[arg(long = "label", value_name = "TERM=WORD", value_parser = label)]
    labels: Vec<(String, String)>,
    /// Whether it counts in no report
    #[arg(long, value_name = "BOOL")]
    test: Option<bool>,
    #[arg(long, value_name = "BOOL")]
    coordinators_may_invite: Option<bool>,
    /// The confidentiality agreement that recipients must sign; 0 requires none
    #[arg(long, value_name = "N")]
    nda_version: Option<u32>,
    /// Publish the text in this file as the agreement's next version
    #[arg(long, value_name = "FILE", conflicts_with = "nda_version")]
    nda_file: Option<PathBuf>,
    /// How long a signature lasts; 0 is until the version changes
    #[arg(long, value_name = "DAYS")]
    nda_valid_days: Option<u32>,
    /// How long an assignment lasts from when it was sent; 0 is until it is ended
    #[arg(long, value_name = "N")]
    assignment_retention_days: Option<u32>,
    /// The time zone that its days are counted in [default: Europe/Oslo]
    #[arg(long, value_name = "ZONE")]
    time_zone: Option<String>,
    /// Whether its admins need a passkey, BankID or a one-time code
    #[arg(long, value_name = "BOOL")]
    requires_second_factor: Option<bool>,
}

fn label(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=')
        .map(|(term, word)| (term.to_owned(), word.to_owned()))
        .ok_or("write it as TERM=WORD")
}

pub async fn run(api: &Api, command: Org, version: Option<Version>) -> anyhow::Result<Output> {
    let path = api.path("");
    let shown: Versioned<Organization> = match command {
        Org::List => {
            let all: Vec<Versioned<Organization>> = api.list("/v1/organizations").await?;
            return Ok(Output::table(
                json!({ "organizations": all }),
                "organizations",
                &["id", "name", "modules", "is_test"],
            ));
        }
        Org::Create { name } => {
            api.call(
                Method::POST,
                "/v1/organizations",
                &OrganizationEdit { name: Some(name), ..Default::default() },
            )
            .await?
        }
        Org::Show => api.call(Method::GET, &path, &()).await?,
        Org::Set(wanted) => {
            let read: Versioned<Organization> = api.call(Method::GET, &path, &()).await?;
            // The labels are replaced whole, so another admin's must not have come in between.
            let file =
                wanted.nda_file.as_ref().map(|it| read_within(it, Limit::Request)).transpose()?;
            let nda_text = file.map(|bytes| meander_roster::decode(&bytes).0.into_owned());
            let edit = OrganizationEdit {
                nda_text,
                ..edit(read.record, wanted, version.unwrap_or(read.version))
            };
            api.call(Method::PATCH, &path, &edit).await?
        }
    };
    Ok(Output::fields(json!(shown), &["id", "name", "modules", "labels", "settings", "is_test"]))
}

fn edit(
    Organization { mut labels, .. }: Organization,
    wanted: Settings,
    seen: Version,
) -> OrganizationEdit {
    labels.extend(wanted.labels);
    labels.retain(|_, word| !word.is_empty());
    let Settings {
        coordinators_may_invite,
        nda_version,
        nda_valid_days,
        assignment_retention_days,
        ..
    } = wanted;
    let modules =
        wanted.modules.map(|names| names.into_iter().filter(|name| !name.is_empty()).collect());
    OrganizationEdit {
        name: wanted.name,
        modules,
        is_test: wanted.test,
        labels: Some(labels),
        nda_text: None,
        version: Some(seen),
        settings: SettingsEdit {
            coordinators_may_invite,
            nda_version,
            nda_valid_days,
            assignment_retention_days,
            time_zone: wanted.time_zone,
            requires_second_factor: wanted.requires_second_factor,
        },
    }
}
