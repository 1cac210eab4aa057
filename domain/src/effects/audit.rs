//! Entries for the audit log. They hold ids and statuses, and no name or address.
//!
//! An organisation's log has what happens to its memberships. What happens to an account is in the
//! platform's log, as it may follow from any of the person's organisations.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use uuid::Uuid;

use crate::FreeText;

/// Who made a change and why. A change that time or an operator made has no actor.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Attribution {
    pub actor: Option<Uuid>,
    pub reason: Option<FreeText>,
    /// The one organisation whose log may say who and why, if an admin of that one acted.
    pub within: Option<Uuid>,
}

impl Attribution {
    pub fn by(actor: Uuid) -> Self {
        Self { actor: Some(actor), ..Self::default() }
    }

    /// An entry about `subject` for the log of `organization`.
    pub fn entry(&self, organization: Uuid, subject: Uuid, action: &str) -> AuditRecord {
        let is_told = self.within.is_none_or(|within| within == organization);
        AuditRecord {
            organization,
            subject,
            action: action.to_owned(),
            actor: self.actor.filter(|_| is_told),
            reason: self.reason.clone().filter(|_| is_told),
            before: Value::Null,
            after: Value::Null,
        }
    }
}

/// An entry that is yet to get its time and its number.
#[derive(Clone, Debug, PartialEq)]
pub struct AuditRecord {
    pub organization: Uuid,
    pub subject: Uuid,
    pub action: String,
    pub actor: Option<Uuid>,
    pub reason: Option<FreeText>,
    pub before: Value,
    pub after: Value,
}

impl AuditRecord {
    pub fn before(self, before: Value) -> Self {
        Self { before, ..self }
    }

    pub fn after(self, after: Value) -> Self {
        Self { after, ..self }
    }

    /// Makes an entry for `user` into `user.created` or `user.changed`, with those of the `fields` that
    /// differ. There is none if none does.
    pub fn difference<T: Serialize>(
        self,
        before: Option<&T>,
        after: &T,
        fields: &[&str],
    ) -> Option<Self> {
        let (old, new) = (json!(before), json!(after));
        let changed: Vec<&str> = fields.iter().copied().filter(|it| old[it] != new[it]).collect();
        let pick = |from: &Value| {
            Value::from(Map::from_iter(changed.iter().map(|it| (it.to_string(), from[it].clone()))))
        };
        let (verb, before) = match before {
            None => ("created", Value::Null),
            Some(_) if changed.is_empty() => return None,
            Some(_) => ("changed", pick(&old)),
        };
        Some(Self { action: format!("{}.{verb}", self.action), before, after: pick(&new), ..self })
    }
}
