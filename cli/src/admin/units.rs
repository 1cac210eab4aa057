//! Regions and local associations.

use clap::Subcommand;
use meander_core::{OrgUnit, UnitKind};
use meander_server::api::{
    Named, NewUnit, Rename, Reorganization, UnitChange, UnitImpact, Version, Versioned,
};
use reqwest::Method;
use serde_json::json;
use uuid::Uuid;

use super::Api;
use crate::output::{Output, harmless};

#[derive(Subcommand)]
#[command(after_help = "Where a name is in two regions, write REGION/NAME.")]
pub enum Command {
    /// List the regions and associations
    List,
    /// Add a region
    AddRegion { name: String },
    /// Add a local association
    AddAssociation {
        name: String,
        /// The region that it is in
        #[arg(long, value_name = "NAME")]
        region: Option<String>,
    },
    /// Rename a region or an association
    Rename { name: String, new_name: String },
    /// Move an association to another region
    Move {
        name: String,
        #[arg(long, value_name = "NAME")]
        region: String,
        #[command(flatten)]
        trial: Trial,
    },
    /// Close a unit, and give its members, leaders and associations to another
    Merge {
        from: String,
        into: String,
        #[command(flatten)]
        trial: Trial,
    },
    /// Close a unit. Its members stay in the organisation
    Close {
        name: String,
        #[command(flatten)]
        trial: Trial,
    },
}

#[derive(clap::Args)]
pub struct Trial {
    /// Say whom it touches, but change nothing
    #[arg(long)]
    dry_run: bool,
}

const SHOWN: &[&str] = &["id", "kind", "name", "region_id"];

pub async fn run(api: &Api, command: Command, version: Option<Version>) -> anyhow::Result<Output> {
    let path = api.path("/units");
    let id = async |name: String, kind| api.unit_ids(&[name], kind).await.map(|ids| ids[0]);
    let shown: Versioned<OrgUnit> = match command {
        Command::List => {
            let units: Vec<Versioned<OrgUnit>> = api.list(&path).await?;
            return Ok(Output::table(json!({ "units": units }), "units", SHOWN));
        }
        Command::AddRegion { name } => {
            api.call(
                Method::POST,
                &path,
                &NewUnit { name, kind: UnitKind::Region, region_id: None },
            )
            .await?
        }
        Command::AddAssociation { name, region } => {
            let region_id = api.unit_id(region, Some(UnitKind::Region)).await?;
            api.call(Method::POST, &path, &NewUnit { name, kind: UnitKind::Association, region_id })
                .await?
        }
        Command::Rename { name, new_name } => {
            let path = format!("{path}/{}", id(name, None).await?);
            api.call(Method::PATCH, &path, &Rename { name: new_name, version }).await?
        }
        Command::Move { name, region, trial } => {
            let change =
                UnitChange::Move { region_id: Some(id(region, Some(UnitKind::Region)).await?) };
            return reorganize(
                api,
                id(name, Some(UnitKind::Association)).await?,
                change,
                trial,
                version,
            )
            .await;
        }
        Command::Merge { from, into, trial } => {
            let change = UnitChange::Merge { into: id(into, None).await? };
            return reorganize(api, id(from, None).await?, change, trial, version).await;
        }
        Command::Close { name, trial } => {
            return reorganize(api, id(name, None).await?, UnitChange::Close, trial, version).await;
        }
    };
    Ok(Output::fields(json!(shown), SHOWN))
}

async fn reorganize(
    api: &Api,
    unit: Uuid,
    change: UnitChange,
    Trial { dry_run }: Trial,
    version: Option<Version>,
) -> anyhow::Result<Output> {
    let request = Reorganization { change, dry_run, version, impact: None };
    let impact: UnitImpact =
        api.call(Method::POST, &api.path(&format!("/units/{unit}/changes")), &request).await?;
    let list = |(heading, people): (&str, &Vec<Named>)| {
        let names = people.iter().map(|it| format!("  {}\n", harmless(&it.name)));
        format!("{heading}: {}\n{}", people.len(), names.collect::<String>())
    };
    let lists = [
        ("Its members", &impact.members),
        ("Lead more people", &impact.lead_more),
        ("Lead fewer people", &impact.lead_fewer),
    ];
    let verdict =
        if dry_run { "Nothing is changed." } else { "Done. Phones follow at their next sync." };
    Ok(Output::text(json!(impact), lists.map(list).concat() + verdict))
}
