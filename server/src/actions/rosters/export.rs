//! The roster as a file that `import` reads back.

use meander_domain::collation::name_order;
use meander_domain::{Hierarchy, Permission, Phone, Role};
use uuid::Uuid;

use crate::actions::{Caller, Touches};
use crate::api::{AdminMember, Calendar, Export};
use crate::error::{Error, Result};
use crate::memory::Reservation;
use crate::store::{Reach, organizations, roster};

/// The scope of a coordinator who leads the whole organisation.
pub const EVERYONE: &str = "*";

const HEADER: [&str; 9] = [
    "email",
    "first_name",
    "last_name",
    "phone",
    "role",
    "association",
    "scope",
    "member_number",
    "status",
];

pub struct Exported {
    pub rows: usize,
    pub media_type: &'static str,
    pub file_name: &'static str,
    pub bytes: Vec<u8>,
}

pub async fn run(
    caller: &Caller,
    org: Uuid,
    Export { xlsx, since }: Export,
    memory: &Reservation,
) -> Result<Exported> {
    caller.read(Touches::Organization(org, Permission::ViewMembers), |_, _| Ok(())).await?;
    memory.begin_heavy_work().await?;
    let memory = memory.clone();
    let exported = caller.app.read(Reach::organization(org), move |tx| {
        let _memory = memory;
        let calendar = Calendar::of(&organizations::load(tx, org)?.settings)?;
        let since = since.map(|it| calendar.start(&it)).transpose()?;
        let units = organizations::hierarchy(tx, org)?;
        let mut members = roster::whole(tx, org)?;
        members.retain(|it| {
            if since.is_some() { it.notes.changed_at >= since } else { it.member.role.is_some() }
        });
        members.sort_by_cached_key(|it| {
            name_order(it.member.first_name.as_str(), it.member.last_name.as_str())
        });
        let count = members.len();
        let rows = members.into_iter().map(|it| cells(&it, &units));
        let (bytes, media_type, file_name) = if xlsx {
            (
                meander_roster::write_xlsx(HEADER, rows),
                "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
                "members.xlsx",
            )
        } else {
            (meander_roster::write(HEADER, rows), "text/csv; charset=utf-8", "members.csv")
        };
        Ok(Exported { rows: count, media_type, file_name, bytes: bytes.map_err(Error::internal)? })
    });
    exported.await
}

fn cells(AdminMember { member, scope, notes, .. }: &AdminMember, units: &Hierarchy) -> [String; 9] {
    [
        member.email.as_ref().map_or("", |it| it.as_str()).to_owned(),
        member.first_name.as_str().to_owned(),
        member.last_name.as_str().to_owned(),
        member.phone.as_ref().map(as_written).unwrap_or_default(),
        member.role.map(|role| role.to_string()).unwrap_or_default(),
        unit_names(&member.associations, units),
        scope_names(member.role, scope, units),
        notes.member_number.as_ref().map_or("", |it| it.as_str()).to_owned(),
        if member.is_suspended { "suspended".to_owned() } else { member.status.to_string() },
    ]
}

pub fn unit_names(ids: &[Uuid], units: &Hierarchy) -> String {
    ids.iter().filter_map(|id| Some(units.get(*id)?.name.as_str())).collect::<Vec<_>>().join(" | ")
}

pub fn scope_names(role: Option<Role>, scope: &[Uuid], units: &Hierarchy) -> String {
    if role == Some(Role::Coordinator) && scope.is_empty() {
        EVERYONE.to_owned()
    } else {
        unit_names(scope, units)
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
