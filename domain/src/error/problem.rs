//! Faults in what a person has typed or uploaded.

use serde::{Deserialize, Serialize};

/// What is wrong with a person's input, where no named rule or limit says it.
///
/// Phones leave out those that only an admin meets and that carry values, as they are large to parse.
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
    #[cfg(feature = "roster")]
    NotInRegion {
        name: String,
        region: String,
    },
    CommaInNewUnit,
    UnclearRegions,
    MergeOfUnlikeUnits,
    #[cfg(feature = "roster")]
    NameTakenThere {
        name: String,
    },
    RegionNotEmpty,
    #[cfg(feature = "roster")]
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
    #[cfg(feature = "roster")]
    PersonBeforeHeader {
        line: u64,
    },
    #[cfg(feature = "roster")]
    NoSuchColumn {
        line: u64,
        title: String,
    },
    #[cfg(feature = "roster")]
    TwoColumns {
        line: u64,
        title: String,
        letter: String,
    },
    #[cfg(feature = "roster")]
    LineTooLong {
        line: u64,
    },
    #[cfg(feature = "roster")]
    UnclosedQuote {
        line: u64,
    },
    #[cfg(feature = "roster")]
    HiddenLine {
        line: u64,
    },
    NoMembers,

    TooManyCells,
    SpreadsheetError,
    Garbled,
    #[cfg(feature = "roster")]
    NumberTaken {
        line: u64,
    },
    #[cfg(feature = "roster")]
    AddressTaken {
        line: u64,
    },
    #[cfg(feature = "roster")]
    AddressOfAnother {
        name: String,
    },
    #[cfg(feature = "roster")]
    NumberOfAnother {
        name: String,
    },
    NumberOfErased,
    #[cfg(feature = "roster")]
    NamesakeMissing {
        email: String,
    },
    #[cfg(feature = "roster")]
    SamePerson {
        line: u64,
    },
    #[cfg(feature = "roster")]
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
