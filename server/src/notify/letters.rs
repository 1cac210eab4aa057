//! The words of each mail, in Bokmål and English. All mail is plain text.

use meander_domain::{Secret, User};

pub enum Letter<'a> {
    Invitation { organization: &'a str, link: &'a Secret },
    Reset { link: &'a Secret },
    Verify { link: &'a Secret },
    NewWayIn,
    Paused { member: &'a str, organization: &'a str },
    Expired { member: &'a str, organization: &'a str },
}

impl Letter<'_> {
    /// The subject and the text, in the reader's language.
    pub fn write(&self, reader: &User) -> (String, String) {
        let (greeting, (subject, body)) = if reader.locale.reads_norwegian() {
            ("Hei", self.bokmal())
        } else {
            ("Hello", self.english())
        };
        let link = match self {
            Self::Invitation { link, .. } | Self::Reset { link } | Self::Verify { link } => {
                format!("\n{}\n", link.expose())
            }
            _ => String::new(),
        };
        (subject, format!("{greeting} {},\n\n{body}\n{link}", reader.first_name.as_str()))
    }

    fn bokmal(&self) -> (String, String) {
        match self {
            Self::Invitation { organization, .. } => (
                format!("Invitasjon til {organization}"),
                format!("Du er invitert til {organization}.\nLenken virker en gang, i sju dager."),
            ),
            Self::Reset { .. } => (
                "Velg et nytt passord".into(),
                "Lenken virker en gang, i en time.\nHar du ikke bedt om den, kan du se bort fra den.".into(),
            ),
            Self::Verify { .. } => (
                "Bekreft e-postadressen din".into(),
                "Lenken flytter kontoen din til denne adressen.\nDen virker en gang, i ett døgn.".into(),
            ),
            Self::NewWayIn => (
                "Ny måte å logge inn på".into(),
                "Kontoen din har fått en ny måte å logge inn på.\nVar det ikke deg, må du kontakte organisasjonen din straks.".into(),
            ),
            Self::Paused { member, organization } => (
                format!("{member} har pause"),
                format!("{member} har nå pause i {organization}, og får ingen nye oppdrag."),
            ),
            Self::Expired { member, organization } => (
                format!("Invitasjonen til {member} er utløpt"),
                format!("{member} har ikke takket ja til {organization} på 30 dager.\nDu kan invitere på nytt."),
            ),
        }
    }

    fn english(&self) -> (String, String) {
        match self {
            Self::Invitation { organization, .. } => (
                format!("Invitation to {organization}"),
                format!("You are invited to {organization}.\nThe link works once, for seven days."),
            ),
            Self::Reset { .. } => (
                "Choose a new password".into(),
                "The link works once, for an hour.\nIf you did not ask for it, you can ignore it."
                    .into(),
            ),
            Self::Verify { .. } => (
                "Verify your email address".into(),
                "The link moves your account to this address.\nIt works once, for a day.".into(),
            ),
            Self::NewWayIn => (
                "A new way to sign in".into(),
                "Your account has a new way to sign in.\nIf that was not you, contact your organisation at once.".into(),
            ),
            Self::Paused { member, organization } => (
                format!("{member} is paused"),
                format!("{member} is now paused in {organization}, and gets no new assignments."),
            ),
            Self::Expired { member, organization } => (
                format!("The invitation to {member} has expired"),
                format!(
                    "{member} has not joined {organization} in 30 days.\nYou can invite them again."
                ),
            ),
        }
    }
}
