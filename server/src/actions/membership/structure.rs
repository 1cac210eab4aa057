//! Organisations and their settings.

use meander_domain::collation::fold;
use meander_domain::{Limit, Name, Organization, PLATFORM, Permission, Problem};
use uuid::Uuid;

use crate::actions::assignments::{agreement, recalling, reminding};
use crate::actions::{Caller, Touches};
use crate::api::{Calendar, List, OrganizationEdit, VersionFields, Versioned};
use crate::error::{Error, Result};
use crate::store::{Tx, organizations};

/// An organisation's own admins arrange it, and so do global admins.
pub fn arranging(organization: Uuid) -> Touches {
    Touches::Organization(organization, Permission::ManageRoles)
}

/// Every organisation.
pub async fn list_organizations(caller: &Caller) -> Result<List<Versioned<Organization>>> {
    let all = caller.read(Touches::PLATFORM, |tx, _| organizations::all(tx)).await?;
    Ok(List::whole(all.into_iter().map(Versioned::from).collect()))
}

/// Creates an organisation. Its name must be unique among all of them.
pub async fn create_organization(
    caller: &Caller,
    edit: OrganizationEdit,
) -> Result<Versioned<Organization>> {
    let touches = Touches::Everything(PLATFORM, Permission::ManageOrganizations);
    let created = caller.write(touches, |tx, actor| {
        let name = Name::parse(edit.name.as_deref().unwrap_or_default(), "name")?;
        let mut organization = edited(tx, Organization::new(&name, tx.now), edit)?;
        check_name_is_free(tx, &organization)?;
        organizations::save(tx, None, &mut organization, &actor.attribution())?;
        Ok(organization.into())
    });
    created.await
}

/// One organisation.
pub async fn show_organization(caller: &Caller, org: Uuid) -> Result<Versioned<Organization>> {
    Ok(caller.read(arranging(org), move |tx, _| organizations::load(tx, org)).await?.into())
}

/// Changes an organisation.
pub async fn edit_organization(
    caller: &Caller,
    org: Uuid,
    edit: OrganizationEdit,
) -> Result<Versioned<Organization>> {
    let is_for_global_admins =
        edit.name.is_some() || edit.modules.is_some() || edit.is_test.is_some();
    let touches = if is_for_global_admins {
        Touches::Everything(org, Permission::ManageOrganizations)
    } else {
        arranging(org)
    };
    let changed = caller.write(touches, move |tx, actor| {
        actor.jurisdiction(tx, org)?.require_national()?;
        let before = organizations::load(tx, org)?;
        VersionFields::of_organization(&before).check(edit.version.as_ref())?;
        let mut after = edited(tx, before.clone(), edit)?;
        if after.name != before.name {
            check_name_is_free(tx, &after)?;
        }
        organizations::save(tx, Some(&before), &mut after, &actor.attribution())?;
        Ok(after)
    });
    let organization = changed.await?;
    recalling::expire(&caller.app).await?;
    reminding::look_at_agreements(&caller.app);
    Ok(organization.into())
}

fn edited(tx: &Tx, mut organization: Organization, edit: OrganizationEdit) -> Result<Organization> {
    let line = |text: &String, field| Name::parse(text, field).map(|it| it.as_str().to_owned());
    if let Some(name) = &edit.name {
        organization.name = line(name, "name")?;
    }
    if let Some(modules) = &edit.modules {
        organization.modules =
            modules.iter().map(|it| line(it, "modules")).collect::<Result<_, _>>()?;
    }
    if let Some(labels) = &edit.labels {
        let labels =
            labels.iter().map(|(key, label)| Ok((line(key, "labels")?, line(label, "labels")?)));
        organization.labels = labels.collect::<Result<_>>()?;
    }
    organization.is_test = edit.is_test.unwrap_or(organization.is_test);
    match (&edit.nda_text, edit.settings.nda_version) {
        (Some(_), Some(_)) => {
            return Err(Error::invalid("a text gets the next version; name none"));
        }
        (Some(text), None) => agreement::publish(tx, &mut organization, text)?,
        (None, _) => {}
    }
    let settings = &mut organization.settings;
    let wanted = edit.settings;
    let number = |wanted: Option<u32>, now| wanted.or(now).filter(|it| *it > 0);
    settings.coordinators_may_invite =
        wanted.coordinators_may_invite.unwrap_or(settings.coordinators_may_invite);
    settings.nda_version = number(wanted.nda_version, settings.nda_version);
    settings.nda_valid_days = number(wanted.nda_valid_days, settings.nda_valid_days);
    settings.assignment_retention_days =
        number(wanted.assignment_retention_days, settings.assignment_retention_days);
    settings.time_zone =
        wanted.time_zone.map(|it| it.trim().to_owned()).or(settings.time_zone.take());
    Calendar::of(settings)?;
    settings.requires_second_factor =
        wanted.requires_second_factor.unwrap_or(settings.requires_second_factor);
    // Every member's device opens this record at launch.
    Limit::Metadata
        .check(serde_json::json!([organization.labels, organization.modules]).to_string().len())?;
    Ok(organization)
}

fn check_name_is_free(tx: &Tx, organization: &Organization) -> Result<()> {
    if organizations::all(tx)?
        .iter()
        .any(|it| it.id != organization.id && look_the_same(&it.name, &organization.name))
    {
        return Err(Problem::OrganizationNameTaken.into());
    }
    Ok(())
}

/// Case, spacing and look-alike letters of other scripts make no difference.
pub fn look_the_same(one: &str, other: &str) -> bool {
    let counts = |it: &char| !it.is_whitespace() && *it != '-';
    let shape =
        |name: &str| fold(&String::from_iter(unicode_security::skeleton(name).filter(counts)));
    shape(one) == shape(other) || shape(&fold(one)) == shape(&fold(other))
}
