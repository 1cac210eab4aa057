//! The fields of a role, its associations and its scope.

use maud::{Markup, html};
use meander_domain::{Hierarchy, Placement, Role};
use uuid::Uuid;

use super::picker::{self, Picker, Takes};
use super::words;
use crate::actions::membership::unit_list::{self, Among};
use crate::error::Result;
use crate::pages::Field;
use crate::portal::admin::Admin;

pub const ASSOCIATIONS: Picker = Picker {
    name: "associations",
    search: "associations_search",
    legend: "belongs-to",
    hint: None,
    among: Among::Associations,
    takes: Takes::Several,
};

const SCOPE: Picker = Picker {
    name: "scope",
    search: "scope_search",
    legend: "leads-as-leader",
    hint: Some("scope-hint"),
    among: Among::All,
    takes: Takes::Several,
};

/// What the fields say.
pub struct Wanted {
    pub role: Option<Role>,
    pub associations: Vec<Uuid>,
    pub scope: Vec<Uuid>,
    pub whole_organization: bool,
}

pub async fn fields(admin: &Admin) -> Result<Markup> {
    let form = &admin.form;
    let role = form.select(
        Field::text("role", "role"),
        words::options(admin.language(), "role", words::ROLES),
    );
    if !unit_list::exist(admin.caller(), admin.org()?).await? {
        return Ok(role);
    }
    Ok(html! {
        (role) (ASSOCIATIONS.show(admin).await?) (SCOPE.show(admin).await?)
        @if admin.is_national() { (form.checkbox("whole_organization", "yes", admin.say("leads-whole-organisation"))) }
    })
}

pub fn is_finding(admin: &Admin) -> bool {
    picker::is_finding(admin, &[&ASSOCIATIONS, &SCOPE])
}

pub async fn wanted(admin: &Admin) -> Result<Wanted> {
    Ok(Wanted {
        role: admin.form.parsed("role")?,
        associations: ASSOCIATIONS.chosen(admin).await?,
        scope: SCOPE.chosen(admin).await?,
        whole_organization: admin.form.filled("whole_organization").is_some(),
    })
}

/// The place as a list of facts.
pub async fn describe(admin: &Admin, place: &Placement) -> Result<Markup> {
    let (language, ids) = (admin.language(), [&place.scope[..], &place.associations].concat());
    let found = unit_list::by_ids(admin.caller(), admin.org()?, ids).await?;
    let known = Hierarchy::from_iter(found.iter().map(|it| it.unit.clone()));
    let names = |ids: &[Uuid]| {
        let named =
            found.iter().filter(|it| ids.contains(&it.unit.id)).map(|it| words::unit(language, it));
        let elsewhere = ids
            .iter()
            .any(|id| known.get(*id).is_none())
            .then(|| admin.say("units-elsewhere").to_owned());
        Vec::from_iter(named.chain(elsewhere)).join(", ")
    };
    Ok(words::facts(
        language,
        [
            ("role", Some(words::role(language, Some(place.role)))),
            ("belongs-to", Some(names(&place.associations))),
            ("leads", words::leads(language, Some(place.role), &place.scope, names)),
        ],
    ))
}
