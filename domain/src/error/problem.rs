//! Faults in what a person has typed or uploaded.

use serde::{Deserialize, Serialize};

/// What is wrong with a person's input, where no named rule or limit says it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, strum::EnumIter)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each has its sentence")]
pub enum Problem {
    Date,
    TimeZone,
    UnreadableValue,
    UnitsAndEveryone,
    SuspendingOneself,
    GrantInThePast,
    UnitCalledStar,
    UnitNameTaken,
    OrganizationNameTaken,
    ErasureNotConfirmed,

    AdminNeedsScope,
    OutsideScope,
    AlsoElsewhere,
    MemberElsewhere,
    NationalAdminsOnly,
    OwnDetail,
    NumberInUse,
    PickAUnit,
    NobodySelected,
    Bounced,
    AdminInBulk,
    OnlyMentorsHaveCertificates,
    NoLongerOffered,
    OtherOrganizationInThisTab,
    TestOrganization,
    EmptyPeriod,
    BlankAgreement,
    AgreementNotText,

    AmbiguousUnit {
        choices: String,
    },
    IsARegion {
        name: String,
    },
    NotInRegion {
        name: String,
        region: String,
    },
    CommaInNewUnit,
    UnclearRegions,
    MergeOfUnlikeUnits,
    NameTakenThere {
        name: String,
    },
    RegionNotEmpty,
    LastUnitOfLeader {
        name: String,
    },

    PreviewExpired,
    UploadExpired,
    OldExcelFile,
    BrokenWorkbook,
    WorkbookTooLarge,
    SeveralRosters,
    NoHeader,
    PersonBeforeHeader {
        line: u64,
    },
    NoSuchColumn {
        line: u64,
        title: String,
    },
    TwoColumns {
        line: u64,
        title: String,
        letter: String,
    },
    LineTooLong {
        line: u64,
    },
    UnclosedQuote {
        line: u64,
    },
    HiddenLine {
        line: u64,
    },
    NoMembers,

    TooManyCells,
    SpreadsheetError,
    Garbled,
    NumberTaken {
        line: u64,
    },
    AddressTaken {
        line: u64,
    },
    AddressOfAnother {
        name: String,
    },
    NumberOfAnother {
        name: String,
    },
    NumberOfErased,
    NamesakeMissing {
        email: String,
    },
    SamePerson {
        line: u64,
    },
    OtherLineIsBad {
        line: u64,
    },
    UnclearStatus,
    AmbiguousDate,
    Erased,
    AddedMeanwhile,
    /// A value from a newer server.
    #[serde(other)]
    Unknown,
}
