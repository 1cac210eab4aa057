//! The report to Bufdir, and its files.

use std::io;

use meander_domain::{Language, Timestamp};
use meander_roster::Counts;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use crate::calendar::DayOrMoment;

/// The period of a report. Days are the organisation's own.
#[derive(Serialize, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct ReportPeriod {
    /// Its first day.
    #[param(value_type = String)]
    pub from: DayOrMoment,
    /// Its last day.
    #[param(value_type = String)]
    pub until: DayOrMoment,
}

/// How many were active peer mentors at some time in a period. Units are as they were at its end.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct Report {
    /// The period's start.
    pub from: Timestamp,
    /// Its end, which is not part of it.
    pub until: Timestamp,
    /// How many in all. Someone in several associations counts once.
    pub total: u32,
    /// How many in each region, where they also count once.
    pub regions: Vec<ReportRow>,
    /// How many in each association.
    pub associations: Vec<ReportRow>,
}

/// One region or association. A row with no id has those who were in none.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct ReportRow {
    /// The unit's id.
    pub id: Option<Uuid>,
    /// Its name.
    pub name: Option<String>,
    /// An association's region.
    pub region: Option<String>,
    /// How many.
    pub peer_mentors: u32,
}

impl Report {
    /// A row for each association, as CSV.
    pub fn to_csv(&self) -> io::Result<Vec<u8>> {
        let cells = |it: &ReportRow| {
            [
                it.region.clone().unwrap_or_default(),
                it.name.clone().unwrap_or_default(),
                it.peer_mentors.to_string(),
            ]
        };
        meander_roster::write(
            ["region", "association", "peer_mentors"],
            self.associations.iter().map(cells),
        )
    }

    /// The same rows as a workbook, with a second sheet for the regions and the total.
    pub fn to_xlsx<'a>(&'a self, language: Language) -> io::Result<Vec<u8>> {
        let name = |name: &'a Option<String>, none| name.as_deref().unwrap_or(language.say(none));
        let [region, association, count] =
            ["region", "association", "active-peer-mentors"].map(|it| language.say(it));
        let associations = self.associations.iter().map(|it| {
            (
                vec![name(&it.region, "in-no-region"), name(&it.name, "in-no-association")],
                it.peer_mentors,
            )
        });
        let regions =
            self.regions.iter().map(|it| (vec![name(&it.name, "in-no-region")], it.peer_mentors));
        let total = (vec![language.say("total-each-once")], self.total);
        meander_roster::write_counts_xlsx(&[
            Counts {
                name: language.say("associations"),
                header: vec![region, association, count],
                rows: associations.collect(),
            },
            Counts {
                name: language.say("regions"),
                header: vec![region, count],
                rows: regions.chain([total]).collect(),
            },
        ])
    }
}
