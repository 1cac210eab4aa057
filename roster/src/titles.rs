//! What a column's title means, in Norwegian or English.
//!
//! Every word of a title must be known. So `Tlf (forelder)` is no phone, however that is put.

use meander_domain::collation::fold;
use serde::Serialize;

/// What a column holds.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Serialize,
    serde::Deserialize,
    strum::Display,
    strum::EnumString,
    strum::EnumIter,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case", ascii_case_insensitive)]
#[allow(missing_docs, reason = "docs/rosters.md has a row for each")]
pub enum Column {
    Email,
    FirstName,
    MiddleName,
    LastName,
    FullName,
    Mobile,
    Phone,
    Role,
    Region,
    Association,
    Scope,
    MemberNumber,
    Certificate,
    Status,
}

/// The words that say which of the member's own it is, or how to fill it in.
const QUALIFIERS: &str = "nr no nummer number privat private personal hjem hjemme heim heime home jobb arbeid \
    work business \
    primary primær secondary sekundær other annen annet main hoved value verdi medlem medlems medlemmets member \
    members s \
    din ditt your egen eget dag dagtid kveld påkrevd obligatorisk valgfri valgfritt required optional må fylles ut \
    siffer sifre digits med landkode with country code";

fn words(title: &str) -> Vec<String> {
    let spaced = title
        .chars()
        .flat_map(|c| [c.is_ascii_digit().then_some(' '), Some(c)])
        .flatten()
        .collect::<String>();
    let mut words: Vec<String> =
        fold(&spaced).split(|c: char| !c.is_alphanumeric()).map(String::from).collect();
    words.retain(|word| word.contains(char::is_alphabetic));
    words
}

fn has_word(title: &str, is_meant: impl Fn(&str) -> bool) -> bool {
    words(title).iter().any(|word| is_meant(word))
}

/// Whether a heading over some columns says that they are about another person.
pub fn is_about_someone_else(heading: &str) -> bool {
    const WORDS: &str = "mor mors far fars mamma pappa barn kin";
    const BEGINNINGS: &str = "foresatt føresett forelder foreldre pårør verge verje kontaktperson \
        nødkontakt naudkontakt \
        ledsag assistent ektefelle samboer sambuar partner betaler \
        guardian parent mother father emergency spouse carer caregiver assistant companion";
    has_word(heading, |word| {
        WORDS.split(' ').any(|it| it == word)
            || BEGINNINGS.split_whitespace().any(|it| word.starts_with(it))
    })
}

/// Whether the title of a whole name puts the last name first.
pub fn is_last_name_first(title: &str) -> bool {
    words(title).first().and_then(|it| Column::named(it)) == Some(Column::LastName)
}

impl Column {
    pub(crate) fn from_title(title: &str) -> Option<Self> {
        let mut words = words(title);
        if let Some(column) = Self::named(&words.concat()) {
            return Some(column);
        }
        let is_a_number =
            words.iter().any(|it| ["nr", "no", "nummer", "number"].contains(&it.as_str()));
        words.retain(|word| !QUALIFIERS.split_whitespace().any(|it| it == word));
        // A unit's number is not its name.
        Self::named(&words.concat()).filter(|it| !is_a_number || it.is_personal())
    }

    fn named(title: &str) -> Option<Self> {
        Some(match title {
            "email" | "emailaddress" | "mail" | "epost" | "epostadresse" | "epostadr"
            | "emailadresse" | "mailadresse" => Self::Email,
            "firstname"
            | "givenname"
            | "forename"
            | "first"
            | "fornavn"
            | "førenamn"
            | "fornamn"
            | "fornavnogmellomnavn"
            | "forogmellomnavn" => Self::FirstName,
            "middlename" | "additionalname" | "mellomnavn" | "mellomnamn" => Self::MiddleName,
            "lastname" | "surname" | "familyname" | "last" | "etternavn" | "etternamn"
            | "slektsnavn" => Self::LastName,
            "name" | "fullname" | "displayname" | "navn" | "namn" | "fulltnavn" | "fulltnamn"
            | "medlemsnavn" | "forogetternavn" | "etternavnfornavn" | "etternavnogfornavn"
            | "fornavnetternavn" | "fornavnogetternavn" | "lastnamefirstname" => Self::FullName,
            "mobile" | "mobilephone" | "mobilenumber" | "cell" | "cellphone" | "mobil"
            | "mobilnr" | "mobilnummer" | "mobiltelefon" | "mob" | "telefonmobil" | "tlfmobil"
            | "mobiltlf" | "phonemobile" => Self::Mobile,
            "phone" | "phonenumber" | "telephone" | "tel" | "telefon" | "telefonnr"
            | "telefonnummer" | "tlf" | "tlfnr" => Self::Phone,
            "role" | "roles" | "rolle" | "roller" | "verv" => Self::Role,
            "association" | "associations" | "localassociation" | "lokallag" | "lokalforening"
            | "forening" | "lag" | "lokallagnavn" => Self::Association,
            "region" | "regions" | "regioner" | "regionnavn" | "regionlag" | "regionslag"
            | "fylke" | "fylkeslag" | "county" => Self::Region,
            // A bare `Sertifikat` may be the day that it was issued.
            "certificateexpires"
            | "certificateexpiry"
            | "certificateexpiresat"
            | "certificatevalidthrough"
            | "certificatevaliduntil"
            | "certificatevalidto"
            | "certifieduntil"
            | "sertifikatgyldigtil"
            | "sertifikatgyldigtilogmed"
            | "sertifikatgyldigtom"
            | "sertifikatetgyldigtil"
            | "sertifikatutløper"
            | "sertifikatutløp"
            | "sertifikatutløpsdato"
            | "utløpsdatosertifikat"
            | "sertifikatgårut"
            | "sertifiserttil"
            | "sertifiseringgyldigtil"
            | "sertifiseringutløper" => Self::Certificate,
            "scope" | "leads" | "ansvarsområde" | "lederfor" => Self::Scope,
            "membernumber" | "memberno" | "memberid" | "membershipnumber" | "medlemsnummer"
            | "medlemsnr" | "medlemnr" | "medlemsid" | "medlnr" => Self::MemberNumber,
            "status" | "medlemsstatus" | "membershipstatus" => Self::Status,
            _ => return None,
        })
    }

    /// Whether another person, such as a parent, could have one too.
    pub(crate) fn is_personal(self) -> bool {
        !matches!(self, Self::Role | Self::Region | Self::Association | Self::Scope | Self::Status)
    }

    /// Whether a file may have several.
    pub(crate) fn may_repeat(self) -> bool {
        matches!(self, Self::Email | Self::Mobile | Self::Phone | Self::Association | Self::Scope)
    }
}
