//! What a transaction touches. Its locks and its row-level security both follow from that.
//!
//! A write waits for locks in one order, so two writes never wait for each other:
//!
//! 1. the lock that all writes share, or take exclusively to touch everything;
//! 2. one organisation's, one counter's, or the clean-up's;
//! 3. those of its people, all at once and by id;
//! 4. the commit lock.
//!
//! A lock that is needed out of that order is only tried, for half a second. If another write still holds
//! it then, this one fails as busy, and its caller tries again.

use std::time::Duration;

use uuid::Uuid;

use super::Tx;
use crate::db::{Mode, Value, params};
use crate::error::{Error, Result};

#[derive(Clone, PartialEq)]
pub enum Reach {
    /// These people's accounts. The transaction sees their organisations' rows.
    People(Vec<Uuid>),
    /// An organisation, and those of its members that the transaction loads. They are locked together
    /// with the `actor`, whom their rows will refer to.
    Organization { id: Uuid, actor: Option<Uuid> },
    /// A rate limit's counter, and the accounts that the transaction loads.
    Counter(String),
    /// Every row, for a clean-up. It holds up only another clean-up, and the people whom it loads.
    CleanUp,
    /// Every row. A write then runs with no other beside it.
    Everything,
    /// As `Everything`, for applying endings again after a restore. It records no new ones.
    Restore,
}

impl Reach {
    /// No account, and no organisation's rows.
    pub const NOBODY: Self = Self::People(Vec::new());

    pub fn person(id: Uuid) -> Self {
        Self::People(vec![id])
    }

    pub fn organization(id: Uuid) -> Self {
        Self::Organization { id, actor: None }
    }

    pub(super) fn is_everything(&self) -> bool {
        matches!(self, Self::Everything | Self::Restore)
    }
}

/// In `meander.reach`, the setting that the policies in `0014_reach.sql` go by, this opens every row.
pub(super) const EVERY_ROW: &str = "*";

impl Tx<'_> {
    /// Takes the locks that the reach needs, and lets row-level security show its rows.
    pub(super) fn lock_reach(&self) -> Result<()> {
        match &self.reach {
            Reach::People(people) => self.lock_people(people.iter().copied()).map(drop),
            Reach::Organization { id, actor } => {
                self.lock(vec![format!("organization {id}")], true)?;
                self.allow_rows_of([Some(*id), *actor].into_iter().flatten())
            }
            Reach::Counter(name) => self.lock(vec![format!("counter {name}")], true),
            Reach::CleanUp => {
                self.lock(vec!["clean-up".to_owned()], true)?;
                self.allow_rows_of([EVERY_ROW])
            }
            Reach::Everything | Reach::Restore => self.allow_rows_of([EVERY_ROW]),
        }
    }

    /// Locks these people, and opens their organisations' rows. Returns whether any of them was new.
    pub(super) fn lock_people(&self, people: impl IntoIterator<Item = Uuid>) -> Result<bool> {
        let actor = match self.reach {
            Reach::Everything | Reach::Restore => return Ok(false),
            Reach::Organization { actor, .. } => actor,
            _ => None,
        };
        let mut included = self.people.borrow_mut();
        let is_first = included.is_empty();
        let mut new: Vec<Uuid> =
            people.into_iter().chain(actor).filter(|it| included.insert(*it)).collect();
        if new.is_empty() {
            return Ok(false);
        }
        new.sort();
        self.lock(new.iter().map(|id| format!("person {id}")).collect(), is_first)?;
        // The subquery runs first, and opens the people's own rows.
        let open = "SELECT set_config('meander.reach',
                concat_ws(' ', current_setting('meander.reach'), string_agg(DISTINCT organization_id, ' ')), true)
            FROM memberships WHERE user_id = ANY($1) AND (SELECT set_config('meander.reach',
                concat_ws(' ', current_setting('meander.reach', true), array_to_string($1, ' ')), true)) IS NOT NULL";
        self.transaction.in_postgres(open, &[Value::list(new)]).map(|()| true)
    }

    /// Hides again the people whom a read has loaded. Each one makes every later query a little slower.
    pub fn forget_people(&self) -> Result<()> {
        self.people.take();
        self.transaction.in_postgres("SELECT set_config('meander.reach', '', true)", &[])?;
        self.lock_reach()
    }

    /// Locks an organisation and shows its rows, unless the transaction has it already.
    pub(super) fn lock_organization(&self, organization: Uuid) -> Result<()> {
        let has_it = matches!(self.reach, Reach::Organization { id, .. } if id == organization);
        if has_it || self.reach.is_everything() {
            return Ok(());
        }
        self.lock(vec![format!("organization {organization}")], false)?;
        self.allow_rows_of([organization])
    }

    pub(super) fn lock(&self, names: Vec<String>, is_in_order: bool) -> Result<()> {
        match self.transaction.mode {
            Mode::Write if is_in_order => self.transaction.lock(names),
            Mode::Write => {
                for _ in 0..25 {
                    if self.transaction.try_lock(names.clone())? {
                        return Ok(());
                    }
                    std::thread::sleep(Duration::from_millis(20));
                }
                Err(Error::Unavailable("another write has the same person"))
            }
            _ => Ok(()),
        }
    }

    /// Lets the transaction see the rows of these people or organisations, until it ends.
    pub(super) fn allow_rows_of(&self, owners: impl IntoIterator<Item: ToString>) -> Result<()> {
        let owners: Vec<String> = owners.into_iter().map(|it| it.to_string()).collect();
        let open = "SELECT set_config('meander.reach',
            concat_ws(' ', current_setting('meander.reach', true), $1::TEXT), true)";
        self.transaction.in_postgres(open, params![owners.join(" ")])
    }
}

/// For a statement that runs with no transaction: a condition that opens the rows of the owner of the
/// session whose `column` is `$1`. PostgreSQL evaluates it before it reads any other table.
pub(super) fn open_session_owners_rows(is_postgres: bool, column: &str) -> String {
    let open = format!(
        "SELECT set_config('meander.reach', user_id, true) FROM sessions WHERE {column} = $1"
    );
    if is_postgres { format!("AND ({open}) IS NOT NULL") } else { String::new() }
}
