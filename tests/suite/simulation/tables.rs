//! The server's state, straight from its tables.

use std::collections::BTreeSet;

use crate::prelude::*;

/// A member's id, first name and status.
pub type Row = [String; 3];

struct Person {
    row: Row,
    role: String,
    scope: Vec<String>,
    associations: Vec<String>,
}

impl Person {
    fn leads(&self, other: &Self) -> bool {
        self.role != "peer_mentor"
            && (self.scope.is_empty()
                || self.scope.iter().any(|unit| other.associations.contains(unit)))
    }
}

/// The organisation's members and assignments, straight from the database.
pub struct Tables {
    organization: String,
    people: Vec<Person>,
    /// Each one's id, sender, recipient and ending.
    assignments: Vec<Vec<String>>,
}

impl Tables {
    pub async fn read(world: &World) -> TestResult<Self> {
        let select = format!(
            "SELECT u.id, u.first_name, m.status, r.role, r.scope, m.associations
             FROM memberships m JOIN users u ON u.id = m.user_id
             JOIN role_assignments r ON r.user_id = u.id AND r.organization_id = m.organization_id
             AND r.revoked_at IS NULL
             WHERE m.organization_id = '{}'",
            world.organization()
        );
        let person = |cells: Vec<String>| {
            let [id, name, status, role, scope, associations] = cells.try_into().unwrap();
            let list = |json: &str| serde_json::from_str(json).unwrap();
            Person {
                row: [id, name, status],
                role,
                scope: list(&scope),
                associations: list(&associations),
            }
        };
        Ok(Self {
            organization: world.organization().to_string(),
            people: world.database.query(&select).await?.into_iter().map(person).collect(),
            assignments: world
                .database
                .query("SELECT id, sender_id, recipient_id, ending FROM assignments")
                .await?,
        })
    }

    pub fn row_of(&self, user: &str) -> &Row {
        &self.people.iter().find(|it| it.row[0] == user).unwrap().row
    }

    pub fn assignments(&self, have_ended: bool) -> BTreeSet<String> {
        self.assignments
            .iter()
            .filter(|it| it[3].is_empty() != have_ended)
            .map(|it| it[0].clone())
            .collect()
    }

    pub fn visible_to(&self, user: &str) -> BTreeSet<Row> {
        let viewer = self.people.iter().find(|it| it.row[0] == user).unwrap();
        let sees = |other: &&Person| match viewer.role.as_str() {
            _ if other.row[0] == user => true,
            "peer_mentor" => {
                other.leads(viewer) && !["invited", "expired"].contains(&other.row[2].as_str())
            }
            _ => viewer.leads(other) && other.row[2] != "expired",
        };
        self.people.iter().filter(sees).map(|it| it.row.clone()).collect()
    }

    /// Whether `user` is the recipient, or still leads them.
    pub fn may_read(&self, user: &str, recipient: &str) -> bool {
        let person = |id| self.people.iter().find(|it| it.row[0] == id).unwrap();
        user == recipient || person(user).leads(person(recipient))
    }

    pub fn assignments_of(&self, user: &str) -> BTreeSet<String> {
        self.assignments
            .iter()
            .filter(|it| it[1] == user || it[2] == user)
            .map(|it| it[0].clone())
            .collect()
    }

    /// A page must hold nobody, and no assignment, that is not the person's to see.
    pub fn check_page(&self, user: &str, page: &Value) {
        let visible = self.visible_to(user);
        let own = self.assignments_of(user);
        for entry in page["members"]
            .as_array()
            .into_iter()
            .flatten()
            .filter(|it| it["organization_id"] == self.organization)
        {
            assert!(
                visible.iter().any(|row| row[0] == entry["member"]["id"]),
                "a device was sent a row outside its scope"
            );
        }
        for entry in page["assignments"].as_array().into_iter().flatten() {
            assert!(
                own.contains(entry["id"].as_str().unwrap()),
                "a device was sent another's assignment"
            );
        }
    }
}

/// All that gives access just now: sessions, passwords, roles, and memberships with no hold or admin's pause.
pub async fn in_force(world: &World) -> TestResult<BTreeSet<String>> {
    let select = "SELECT id FROM sessions WHERE ended_at IS NULL UNION SELECT hash FROM passwords
                  UNION SELECT id FROM role_assignments WHERE revoked_at IS NULL
                  UNION SELECT id FROM memberships WHERE is_suspended = 0 AND status <> 'deactivated'
                  UNION SELECT 'unpaused ' || id FROM memberships WHERE COALESCE(paused_by, '') <> 'admin'";
    Ok(world.database.query(select).await?.concat().into_iter().collect())
}
