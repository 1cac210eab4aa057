//! The roster as a file that `import` reads back.

use meander_domain::collation::name_order;
use meander_domain::{Permission, Phone, Role, UnitKind, UnitNames};
use serde_json::json;
use uuid::Uuid;

use crate::actions::membership::unit_list;
use crate::actions::{Caller, Touches};
use crate::api::{AdminMember, Calendar, EVERYONE, Export};
use crate::error::{Error, Result};
use crate::memory::Reservation;
use crate::store::{Reach, audit, organizations, roster};

pub const CSV: &str = "text/csv; charset=utf-8";
pub const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

const HEADER: [&str; 11] = [
    "email",
    "first_name",
    "last_name",
    "phone",
    "role",
    "association",
    "scope",
    "member_number",
    "status",
    "region",
    "certificate_valid_through",
];

pub struct Exported {
    pub rows: usize,
    pub media_type: &'static str,
    pub file_name: &'static str,
    pub bytes: Vec<u8>,
}

/// With `only`, just those memberships.
pub async fn run(
    caller: &Caller,
    org: Uuid,
    Export { xlsx, since }: Export,
    only: Option<std::collections::HashSet<Uuid>>,
    memory: &Reservation,
) -> Result<Exported> {
    let touches = Touches::Organization(org, Permission::ViewMembers);
    let jurisdiction = caller.read(touches, move |tx, actor| actor.jurisdiction(tx, org)).await?;
    memory.begin_heavy_work().await?;
    let memory = memory.clone();
    let exported = caller.app.read(Reach::organization(org), move |tx| {
        let _memory = memory;
        let calendar = Calendar::of(&organizations::load(tx, org)?.settings)?;
        let since = since.map(|it| calendar.start(&it)).transpose()?;
        let units = unit_list::names_in(tx, org, &jurisdiction)?;
        let mut members = roster::whole(tx, org, jurisdiction.scope())?;
        members.retain(|it| match &only {
            Some(only) => only.contains(&it.membership_id),
            None if since.is_some() => it.notes.changed_at >= since,
            None => it.member.role.is_some(),
        });
        members.sort_by_cached_key(|it| {
            name_order(it.member.first_name.as_str(), it.member.last_name.as_str())
        });
        let count = members.len();
        let rows =
            members.into_iter().map(|it| cells(&it.seen_from(&jurisdiction), &units, &calendar));
        let (bytes, media_type, file_name) = match xlsx {
            true => (meander_roster::write_xlsx(HEADER, rows), XLSX, "members.xlsx"),
            false => (meander_roster::write(HEADER, rows), CSV, "members.csv"),
        };
        Ok(Exported { rows: count, media_type, file_name, bytes: bytes.map_err(Error::internal)? })
    });
    let exported = exported.await?;
    let count = json!({ "rows": exported.rows });
    let logged = caller.write(touches, move |tx, actor| {
        audit::record(
            tx,
            actor.attribution_in(org, None)?.entry(org, org, audit::EXPORTED).after(count),
        );
        Ok(())
    });
    logged.await.map(|()| exported)
}

fn cells(
    AdminMember { member, scope, notes, .. }: &AdminMember,
    units: &UnitNames,
    calendar: &Calendar,
) -> [String; 11] {
    let region = regions(&member.associations, units);
    let leads_everyone = scope.is_empty() && member.role.is_some_and(|it| it != Role::PeerMentor);
    [
        member.email.as_ref().map_or("", |it| it.as_str()).to_owned(),
        member.first_name.as_str().to_owned(),
        member.last_name.as_str().to_owned(),
        member.phone.as_ref().map(as_written).unwrap_or_default(),
        member.role.map(|role| role.to_string()).unwrap_or_default(),
        unit_names(&member.associations, Some(UnitKind::Association), units),
        if leads_everyone { EVERYONE.to_owned() } else { scope_names(scope, &region, units) },
        notes.member_number.as_ref().map_or("", |it| it.as_str()).to_owned(),
        if member.is_suspended { "suspended".to_owned() } else { member.status.to_string() },
        region,
        member.certificate_expires_at.map(|it| calendar.last_day(it)).unwrap_or_default(),
    ]
}

/// Each name is one that means only that unit among those of `kind`.
pub fn unit_names(ids: &[Uuid], kind: Option<UnitKind>, units: &UnitNames) -> String {
    Vec::from_iter(ids.iter().filter_map(|id| units.write(*id, kind))).join(" | ")
}

/// An import looks for a bare name in the row's `region`, so an association elsewhere is written with its own.
fn scope_names(scope: &[Uuid], region: &str, names: &UnitNames) -> String {
    let name = |id: &Uuid| match names.units().region_of(*id) {
        Some(theirs) if !region.is_empty() && theirs.name != region => {
            Some(names.path(names.units().get(*id)?))
        }
        _ => names.write(*id, None),
    };
    Vec::from_iter(scope.iter().filter_map(name)).join(" | ")
}

/// The region that all of the associations are in, or else that of each.
fn regions(associations: &[Uuid], names: &UnitNames) -> String {
    let open = associations.iter().filter(|id| names.units().get(**id).is_some());
    let regions = Vec::from_iter(
        open.map(|id| names.units().region_of(*id).map_or("", |it| it.name.as_str())),
    );
    match regions.first() {
        Some(first) if regions.iter().all(|it| it == first) => (*first).to_owned(),
        _ => regions.join(" | "),
    }
}

/// A Norwegian number as it is written at home, since a spreadsheet reads a plus as arithmetic.
fn as_written(phone: &Phone) -> String {
    match phone.as_str().strip_prefix("+47") {
        Some(national) if national.len() == 8 => {
            format!("{} {} {}", &national[..3], &national[3..5], &national[5..])
        }
        _ => phone.as_str().to_owned(),
    }
}
