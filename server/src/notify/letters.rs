//! The words of each mail, in Bokmål and English. All mail is plain text.

use meander_domain::{Secret, User};

pub enum Letter<'a> {
    Invitation { organization: &'a str },
    InvitationLapsed { organization: &'a str },
    Reset,
    PasswordChanged { has_other_ways_in: bool },
    Verify,
    AddressChanged,
    AddressChangeNeedsSupport,
    ReviewNeeded { user: uuid::Uuid, is_objection: bool },
    NewWayIn,
    NewAssignment,
    WaysInRemoved,
    Paused { member: &'a str, organization: &'a str },
    Expired { member: &'a str, organization: &'a str },
    GlobalAdminActed { admin: &'a str, organization: &'a str },
}

impl Letter<'_> {
    /// The subject and the text, in the reader's language.
    pub fn write(&self, reader: &User, link: Option<&Secret>) -> (String, String) {
        let (greeting, (subject, body)) = if reader.locale.reads_norwegian() {
            ("Hei", self.bokmal())
        } else {
            ("Hello", self.english())
        };
        let link = link.map(|link| format!("\n{}\n", link.expose())).unwrap_or_default();
        (subject, format!("{greeting} {},\n\n{body}\n{link}", reader.first_name.as_str()))
    }

    fn bokmal(&self) -> (String, String) {
        match self {
            Self::Invitation { organization } => (
                format!("Invitasjon til {organization}"),
                format!("Du er invitert til {organization}.\nLenken virker en gang, i sju dager."),
            ),
            Self::Reset => (
                "Velg et nytt passord".into(),
                "Lenken virker en gang, i en time.\nHar du ikke bedt om den, kan du se bort fra den.".into(),
            ),
            Self::Verify => (
                "Bekreft e-postadressen din".into(),
                "Lenken flytter kontoen din til denne adressen.\nDen virker en gang, i ett døgn.".into(),
            ),
            Self::InvitationLapsed { organization } => (
                format!("Invitasjonen til {organization} er utløpt"),
                format!("Du har ingen konto ennå, og invitasjonen er utløpt.\nBe {organization} om en ny."),
            ),
            Self::PasswordChanged { has_other_ways_in } => (
                "Passordet ditt er endret".into(),
                "Kontoen din har fått nytt passord.\nVar det ikke deg, må du kontakte organisasjonen din straks.".to_owned()
                    + if *has_other_ways_in { "\nPassnøkler og tilknyttede identiteter virker fortsatt. Se over dem i appen." } else { "" },
            ),
            Self::AddressChanged => (
                "Kontoen din har fått ny e-postadresse".into(),
                "Kontoen din bruker ikke lenger denne adressen.\nVar det mot din vilje, kan du åpne lenken innen sju dager. Da sperres kontoen til vi har sett på saken.\nDu kan også kontakte organisasjonen din.".into(),
            ),
            Self::AddressChangeNeedsSupport => (
                "Brukerstøtte må flytte kontoen din".into(),
                "Organisasjonen din har bedt om å flytte kontoen din til denne adressen.\nDet må brukerstøtten i Meander gjøre, og den har fått beskjed.".into(),
            ),
            Self::ReviewNeeded { user, is_objection: true } => (
                "En konto er sperret etter en innsigelse".into(),
                format!("Den forrige adressen til bruker {user} har protestert mot flyttingen.\nKontoen er sperret til en global administrator åpner den."),
            ),
            Self::ReviewNeeded { user, .. } => (
                "En konto må flyttes av deg".into(),
                format!("En administrator har bedt om ny adresse for bruker {user}, som har hørt til flere organisasjoner.\nBare en global administrator kan flytte kontoen."),
            ),
            Self::WaysInRemoved => (
                "En måte å logge inn på er fjernet".into(),
                "En passnøkkel eller en tilknyttet identitet virker ikke lenger for kontoen din.\nVar det ikke deg, må du kontakte organisasjonen din straks.".into(),
            ),
            Self::GlobalAdminActed { admin, organization } => (
                format!("Meander har gjort en endring i {organization}"),
                format!("{admin}, som er global administrator, har gjort en endring i {organization}.\nRevisjonsloggen viser hva som ble gjort."),
            ),
            Self::NewAssignment => ("Du har fått et nytt oppdrag i Meander".into(), "Åpne appen for å lese det.".into()),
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
            Self::Invitation { organization } => (
                format!("Invitation to {organization}"),
                format!("You are invited to {organization}.\nThe link works once, for seven days."),
            ),
            Self::Reset => (
                "Choose a new password".into(),
                "The link works once, for an hour.\nIf you did not ask for it, you can ignore it."
                    .into(),
            ),
            Self::Verify => (
                "Verify your email address".into(),
                "The link moves your account to this address.\nIt works once, for a day.".into(),
            ),
            Self::InvitationLapsed { organization } => (
                format!("The invitation to {organization} has expired"),
                format!("You have no account yet, and the invitation has expired.\nAsk {organization} for a new one."),
            ),
            Self::PasswordChanged { has_other_ways_in } => (
                "Your password has changed".into(),
                "Your account has a new password.\nIf that was not you, contact your organisation at once.".to_owned()
                    + if *has_other_ways_in { "\nPasskeys and linked identities still work. Look over them in the app." } else { "" },
            ),
            Self::AddressChanged => (
                "Your account has a new email address".into(),
                "Your account no longer uses this address.\nIf you did not want that, open the link within seven days. The account is then held until we have looked into it.\nYou can also contact your organisation.".into(),
            ),
            Self::AddressChangeNeedsSupport => (
                "Support must move your account".into(),
                "Your organisation has asked to move your account to this address.\nMeander's support must do that, and has been told.".into(),
            ),
            Self::ReviewNeeded { user, is_objection: true } => (
                "An account is held after an objection".into(),
                format!("The former address of user {user} has objected to the move.\nThe account is held until a global admin reinstates it."),
            ),
            Self::ReviewNeeded { user, .. } => (
                "An account needs you to move it".into(),
                format!("An admin has asked for a new address for user {user}, who has belonged to several organisations.\nOnly a global admin can move the account."),
            ),
            Self::WaysInRemoved => (
                "A way to sign in was removed".into(),
                "A passkey or a linked identity no longer works for your account.\nIf that was not you, contact your organisation at once.".into(),
            ),
            Self::GlobalAdminActed { admin, organization } => (
                format!("Meander has made a change in {organization}"),
                format!("{admin}, a global admin, has made a change in {organization}.\nThe audit log shows what was done."),
            ),
            Self::NewAssignment => ("You have a new assignment in Meander".into(), "Open the app to read it.".into()),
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
