//! What an admin does to a person.

use clap::Subcommand;
use meander_core::{Role, UnitKind};
use meander_server::api::{
    AddressChange, Affected, Deactivation, Invitation, List, MetadataEdit, RoleChange, RoleChanges,
    Subject, Version,
};
use reqwest::Method;
use serde_json::{Map, Value, json};

use super::Api;
use crate::output::{Output, harmless};

#[derive(Subcommand)]
pub enum Command {
    /// Invite someone, or invite them again
    Invite {
        #[arg(long)]
        email: String,
        #[arg(long, allow_hyphen_values = true)]
        first_name: String,
        #[arg(long, allow_hyphen_values = true)]
        last_name: String,
        /// peer_mentor, coordinator, org_admin or global_admin
        #[arg(long)]
        role: String,
        #[arg(long)]
        phone: Option<String>,
        /// The language of the mail
        #[arg(long)]
        locale: Option<String>,
        /// The address is already invited, and this corrects the name
        #[arg(long)]
        correct: bool,
        #[command(flatten)]
        place: Place,
    },
    /// Give one person or several a role. A lower one takes effect at once
    Role {
        #[arg(required = true, value_name = "EMAIL")]
        emails: Vec<String>,
        role: String,
        #[command(flatten)]
        place: Place,
        /// For the audit log
        #[arg(long)]
        reason: Option<String>,
    },
    /// Sum up what ending a membership touches, and with --confirm end it
    Deactivate {
        #[command(flatten)]
        who: Who,
        #[arg(long)]
        confirm: bool,
    },
    /// Erase a former member's record, with --confirm
    Erase {
        email: String,
        #[arg(long)]
        confirm: bool,
    },
    /// Start a change of address for a member who has lost their mailbox
    Address { email: String, new_email: String },
    /// Replace the metadata of a membership, or of its role
    Metadata {
        email: String,
        #[arg(value_name = "JSON", value_parser = |text: &str| serde_json::from_str::<Map<String, Value>>(text))]
        metadata: Map<String, Value>,
        #[arg(long)]
        of_role: bool,
    },
    /// Put a membership on hold. A global admin holds the whole account
    Suspend(Who),
    /// End a hold, or invite a former member back as the same person
    Reinstate(Who),
    /// Pause a membership, until a date if one is given
    Pause(WhoUntil),
    /// End a pause
    Resume(Who),
    /// Set when a peer mentor's certificate expires; with no date it never does
    Certificate(WhoUntil),
    /// Make this a person's primary organisation
    Primary(Who),
    /// Let a global admin see this organisation until a time; with none, revoke that
    Grant(WhoUntil),
}

#[derive(clap::Args)]
pub struct Place {
    /// A local association that they belong to
    #[arg(long = "association", value_name = "NAME")]
    associations: Vec<String>,
    /// A region or association that a coordinator or an admin leads [default for a coordinator: their own associations]
    #[arg(long, value_name = "NAME")]
    scope: Vec<String>,
    /// Let a coordinator or an admin lead the whole organisation
    #[arg(long, conflicts_with = "scope")]
    whole_organization: bool,
}

#[derive(clap::Args)]
pub struct Who {
    email: String,
    /// For the audit log
    #[arg(long, allow_hyphen_values = true)]
    reason: Option<String>,
}

#[derive(clap::Args)]
pub struct WhoUntil {
    #[command(flatten)]
    who: Who,
    #[arg(long, value_name = "DATE")]
    until: Option<meander_server::api::DayOrMoment>,
}

impl From<Who> for Subject {
    fn from(Who { email, reason }: Who) -> Self {
        Self { reason, ..Self::new(email.as_str().into()) }
    }
}

impl From<WhoUntil> for Subject {
    fn from(WhoUntil { who, until }: WhoUntil) -> Self {
        Self { until, ..who.into() }
    }
}

pub async fn run(api: &Api, command: Command, version: Option<Version>) -> anyhow::Result<Output> {
    let (method, action, subject): (_, _, Subject) = match command {
        Command::Invite { email, first_name, last_name, role, phone, locale, correct, place } => {
            let scope = api.unit_ids(&place.scope, None).await?;
            let associations =
                api.unit_ids(&place.associations, Some(UnitKind::Association)).await?;
            let invitation = Invitation {
                email,
                first_name,
                last_name,
                phone,
                locale,
                role: role.parse()?,
                scope,
                whole_organization: place.whole_organization,
                associations,
                is_correction: correct,
                version,
            };
            return Ok(affected(
                &api.call(Method::POST, &api.path("/invitations"), &invitation).await?,
            ));
        }
        Command::Role { emails, role, place, reason } => {
            return change_roles(api, emails, role.parse()?, &place, reason, version).await;
        }
        Command::Deactivate { who, confirm } => {
            return deactivate(api, Subject { confirm, version, ..who.into() }).await;
        }
        Command::Erase { email, confirm } => {
            let subject = Subject { confirm, version, ..Subject::new(email.as_str().into()) };
            let person: Affected = api.call(Method::POST, &api.path("/erase"), &subject).await?;
            let verdict =
                if confirm { "Erased." } else { "Nothing is changed. Add --confirm to erase." };
            return Ok(Output::text(json!({ "id": person.id, "erased": confirm }), verdict));
        }
        Command::Address { email, new_email } => {
            let change = AddressChange { member: email.as_str().into(), new_email, version };
            return Ok(affected(&api.call(Method::POST, &api.path("/address"), &change).await?));
        }
        Command::Metadata { email, metadata, of_role } => {
            let edit = MetadataEdit {
                member: email.as_str().into(),
                metadata,
                is_of_role: of_role,
                version,
            };
            return Ok(affected(&api.call(Method::PUT, &api.path("/metadata"), &edit).await?));
        }
        Command::Suspend(who) => (Method::POST, "/suspend", who.into()),
        Command::Reinstate(who) => (Method::POST, "/reinstate", who.into()),
        Command::Pause(who) => (Method::POST, "/pause", who.into()),
        Command::Resume(who) => (Method::POST, "/resume", who.into()),
        Command::Certificate(who) => (Method::PUT, "/certificate", who.into()),
        Command::Primary(who) => (Method::POST, "/primary", who.into()),
        Command::Grant(who) => (Method::PUT, "/support-grant", who.into()),
    };
    Ok(affected(&api.call(method, &api.path(action), &Subject { version, ..subject }).await?))
}

fn affected(person: &Affected) -> Output {
    Output::fields(json!(person), &["id", "role"])
}

async fn change_roles(
    api: &Api,
    emails: Vec<String>,
    role: Role,
    place: &Place,
    reason: Option<String>,
    version: Option<Version>,
) -> anyhow::Result<Output> {
    let scope = Some(api.unit_ids(&place.scope, None).await?).filter(|ids| !ids.is_empty());
    let associations = Some(api.unit_ids(&place.associations, Some(UnitKind::Association)).await?)
        .filter(|ids| !ids.is_empty());
    let change = |email: String| RoleChange {
        member: email.as_str().into(),
        version: version.clone(),
        role: Some(role),
        scope: scope.clone(),
        whole_organization: place.whole_organization,
        associations: associations.clone(),
    };
    let changes = RoleChanges { changes: emails.into_iter().map(change).collect(), reason };
    let List::<Affected> { items, .. } =
        api.call(Method::PUT, &api.path("/roles"), &changes).await?;
    Ok(match &items[..] {
        [only] => affected(only),
        all => Output::table(json!({ "changed": all }), "changed", &["id", "role"]),
    })
}

async fn deactivate(api: &Api, subject: Subject) -> anyhow::Result<Output> {
    let outcome: Deactivation = api.call(Method::POST, &api.path("/deactivate"), &subject).await?;
    let counts = outcome.impact.iter().map(|(what, count)| {
        format!(
            "{}: {}\n",
            harmless(what).replace('_', " "),
            count.map_or("unknown".to_owned(), |count| count.to_string())
        )
    });
    let verdict = if outcome.deactivated {
        "Deactivated."
    } else {
        "Nothing is changed. Add --confirm to deactivate."
    };
    Ok(Output::text(json!(outcome), counts.collect::<String>() + verdict))
}
