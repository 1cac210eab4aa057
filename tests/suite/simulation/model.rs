//! What should be true, worked out from the wire and the tables, and not by the code under test.

use std::collections::{BTreeMap, BTreeSet};

use crate::prelude::*;

/// The server as it would be if each command were applied once, in the order that they arrived.
#[derive(Clone, Default)]
pub struct Model {
    /// Each command that has had its last word, and whether that was a refusal.
    pub verdicts: BTreeMap<String, bool>,
    first_names: BTreeMap<String, String>,
}

/// A member's id, first name and status.
pub type Row = [String; 3];

impl Model {
    /// Takes in a sync that reached the server from a device of `user`.
    pub fn observe(&mut self, user: &str, sync: &Traffic) {
        let outcomes = sync.reply["outcomes"].as_array().into_iter().flatten();
        for (submission, outcome) in
            sync.request["commands"].as_array().into_iter().flatten().zip(outcomes)
        {
            if ["key_changed", "content_missing"]
                .contains(&outcome["refusal"]["code"].as_str().unwrap_or_default())
            {
                continue;
            }
            let is_refused = !outcome["refusal"].is_null();
            match self.verdicts.insert(submission["id"].as_str().unwrap().to_owned(), is_refused) {
                Some(earlier) => assert_eq!(earlier, is_refused, "a command got two verdicts"),
                None => self.first_names.extend(
                    submission["command"]["first_name"]
                        .as_str()
                        .map(|name| (user.to_owned(), name.to_owned())),
                ),
            }
        }
    }

    pub fn check_server(&self, tables: &Tables) {
        for (user, name) in &self.first_names {
            assert_eq!(
                &tables.people.iter().find(|it| it.row[0] == *user).unwrap().row[1],
                name,
                "an edit was lost, or applied again"
            );
        }
    }
}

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
    people: Vec<Person>,
    /// Each one's id, sender and recipient.
    assignments: Vec<Vec<String>>,
}

impl Tables {
    pub async fn read(world: &World) -> TestResult<Self> {
        let select = format!(
            "SELECT u.id, u.first_name, m.status, r.role, r.scope, m.associations
             FROM memberships m JOIN users u ON u.id = m.user_id
             JOIN role_assignments r ON r.user_id = u.id AND r.revoked_at IS NULL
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
            people: world.database.query(&select).await?.into_iter().map(person).collect(),
            assignments: world
                .database
                .query("SELECT id, sender_id, recipient_id FROM assignments")
                .await?,
        })
    }

    pub fn visible_to(&self, user: &str) -> BTreeSet<Row> {
        let viewer = self.people.iter().find(|it| it.row[0] == user).unwrap();
        let sees = |other: &&Person| match viewer.role.as_str() {
            _ if other.row[0] == user => true,
            "peer_mentor" => other.leads(viewer) && other.row[2] != "invited",
            _ => viewer.leads(other),
        };
        self.people.iter().filter(sees).map(|it| it.row.clone()).collect()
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
        for entry in page["members"].as_array().into_iter().flatten() {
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
