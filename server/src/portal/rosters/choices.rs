//! What an admin chooses about an import: what it may do, and what each column holds.

use maud::{Markup, html};
use meander_domain::wire::RosterRow;
use meander_roster::{Choice, Column, Reading};
use serde::{Deserialize, Serialize};
use strum::IntoEnumIterator;

use crate::api::Import;
use crate::error::Result;
use crate::pages::Form;
use crate::portal::admin::Admin;

/// Each is a checkbox, with the message `choice-{switch}`.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, strum::Display, strum::EnumIter)]
#[strum(serialize_all = "snake_case")]
pub enum Switch {
    CreateUnits,
    SendMail,
    Update,
    SkipBad,
    RemoveMissing,
    ResendLapsed,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Choices {
    switches: Vec<Switch>,
    /// Only what the admin has changed, as `TITLE=phone`. The reader's own guesses stay guesses.
    columns: Vec<String>,
}

impl Choices {
    /// Those of a file's first preview. Nobody is mailed or deactivated.
    pub fn first(has_units: bool) -> Self {
        let switches = (!has_units)
            .then_some(Switch::CreateUnits)
            .into_iter()
            .chain([Switch::Update, Switch::SkipBad]);
        Self { switches: switches.collect(), columns: Vec::new() }
    }

    /// These choices, as `form` has changed them on a page that showed the columns as `read`.
    pub fn changed_by(&self, form: &Form, read: &[Reading]) -> Self {
        let changed = read.iter().filter_map(|it| {
            let kind = form
                .filled(&format!("column_{}", it.letter))
                .filter(|kind| *kind != value_of(it.read_as))?;
            // A title holds on every sheet, and under a title line too. Only a doubled one needs its letter.
            let is_unique = !it.title.is_empty()
                && read.iter().filter(|other| other.title == it.title).count() == 1;
            Some(format!("{}={kind}", if is_unique { &it.title } else { &it.letter }))
        });
        let switches = Switch::iter().filter(|it| form.filled(&it.to_string()).is_some()).collect();
        Self { switches, columns: self.columns.iter().cloned().chain(changed).collect() }
    }

    pub fn has(&self, switch: Switch) -> bool {
        self.switches.contains(&switch)
    }

    pub fn columns(&self) -> Result<Vec<Choice>> {
        Ok(self.columns.iter().map(|it| it.parse()).collect::<Result<_, _>>()?)
    }

    pub fn preview_of(&self, rows: Vec<RosterRow>) -> Import {
        Import {
            rows,
            dry_run: true,
            keep_plan: true,
            update: self.has(Switch::Update),
            remove_missing: self.has(Switch::RemoveMissing),
            resend_lapsed: self.has(Switch::ResendLapsed),
            create_units: self.has(Switch::CreateUnits),
            no_mail: !self.has(Switch::SendMail),
            skip_bad: self.has(Switch::SkipBad),
        }
    }

    pub fn switch_fields(&self, admin: &Admin) -> Markup {
        html! { @for it in Switch::iter() { label.check {
            input type="checkbox" name=(it) value="yes" checked[self.has(it)];
            (admin.say_with(&format!("choice-{it}"), &[]))
        } } }
    }
}

fn value_of(kind: Option<Column>) -> String {
    kind.map_or("none".to_owned(), |it| it.to_string())
}

/// A select for each column. A register's export may have a hundred, so those past the first that hold nothing
/// that we read are left out.
pub fn column_fields(admin: &Admin, read: &[Reading]) -> Markup {
    const ALWAYS_SHOWN: usize = 30;
    let shown =
        read.iter().enumerate().filter(|(index, it)| *index < ALWAYS_SHOWN || it.read_as.is_some());
    html! { div.filters { @for (_, it) in shown {
        label.field.long { (it.letter) ": " (it.title) select name={ "column_" (it.letter) } {
            @for kind in Column::iter().map(Some).chain([None]) {
                @let value = value_of(kind);
                option value=(value) selected[kind == it.read_as] { (admin.say_with(&format!("column-{value}"), &[])) }
            }
        } }
    } } }
}
