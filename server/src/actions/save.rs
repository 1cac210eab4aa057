//! Edits accounts, and collects the effects for the writer.

use meander_domain::effects::Attribution;
use meander_domain::effects::{self, Effect};
use meander_domain::{Account, MeanderError};

use super::writer;
use crate::error::Result;
use crate::store::Tx;

/// The changes to any number of accounts, which are stored together.
#[derive(Default)]
pub struct Changes(Vec<Effect>);

impl Changes {
    /// Runs `edit` on the account, after the changes that time has brought, which are nobody's doing.
    /// If it refuses, nothing is added.
    pub fn edit(
        &mut self,
        tx: &Tx,
        stored: Account,
        by: &Attribution,
        edit: impl FnOnce(&mut Account) -> Result<(), MeanderError>,
    ) -> Result<Account> {
        let (mut before, mut due) = (stored, Vec::new());
        // Each counts from when it was due, and not from when it is noticed, or a report would depend on that.
        while let Some(at) = before.next_due_change(tx.now) {
            let earlier = before.clone();
            before.apply_due_changes(at)?;
            due.extend(effects::of_change(
                Some(&earlier),
                &mut before,
                &Attribution::default(),
                at,
            ));
        }
        let mut after = before.clone();
        edit(&mut after)?;
        self.0.extend(due);
        Ok(self.put(tx, Some(&before), after, by))
    }

    /// Adds `after`, which is new if there is no `before`, and returns it as it will be stored.
    pub fn put(
        &mut self,
        tx: &Tx,
        before: Option<&Account>,
        mut after: Account,
        by: &Attribution,
    ) -> Account {
        self.0.extend(effects::of_change(before, &mut after, by, tx.now));
        after
    }

    /// Leaves out the notices of pauses.
    pub fn tell_nobody(&mut self) {
        self.0.retain(|it| !matches!(it, Effect::NotifyOfPause(_)));
    }

    pub fn store(self, tx: &Tx) -> Result<()> {
        writer::store(tx, self.0)
    }
}

/// [`Changes::edit`] for one account, stored at once.
pub fn change(
    tx: &Tx,
    stored: Account,
    by: &Attribution,
    edit: impl FnOnce(&mut Account) -> Result<(), MeanderError>,
) -> Result<Account> {
    let mut changes = Changes::default();
    let account = changes.edit(tx, stored, by, edit)?;
    changes.store(tx).map(|()| account)
}

/// Stores only the changes that time has brought.
pub fn due_changes(tx: &Tx, stored: Account) -> Result<Account> {
    change(tx, stored, &Attribution::default(), |_| Ok(()))
}

/// [`Changes::put`] for one account, stored at once.
pub fn account(
    tx: &Tx,
    before: Option<&Account>,
    after: Account,
    by: &Attribution,
) -> Result<Account> {
    let mut changes = Changes::default();
    let account = changes.put(tx, before, after, by);
    changes.store(tx).map(|()| account)
}
