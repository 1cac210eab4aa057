//! What each error says to a person, in Bokmål and English.
//!
//! These are read aloud, so they are whole sentences with no codes, symbols or abbreviations.

use crate::{EndReason, Limit, MeanderError, Rule, SignInFault, language};

pub struct Sentence(&'static str, &'static str);

impl Sentence {
    pub fn pick(&self, tag: &str) -> &'static str {
        let Self(bokmal, english) = self;
        if language::supported(tag).is_some_and(language::reads_norwegian) {
            bokmal
        } else {
            english
        }
    }
}

pub fn of(error: &MeanderError) -> Sentence {
    use MeanderError as E;
    match error {
        E::Refused { rule, .. } => of_rule(*rule),
        E::LimitExceeded { limit } => of_limit(*limit),
        E::SessionEnded { reason } => of_ending(*reason),
        E::SignInRejected { fault } => of_fault(*fault),
        E::Offline { .. } => Sentence(
            "Vi får ikke kontakt med serveren. Prøv igjen senere.",
            "The server cannot be reached. Try again later.",
        ),
        E::UpdateRequired => Sentence(
            "Appen må oppdateres før den kan synkronisere. Endringene dine er tatt vare på.",
            "The app must be updated before it can sync. Your changes are kept.",
        ),
        E::ClockWrong => Sentence(
            "Klokken på enheten ser ut til å gå feil. Sjekk dato og klokkeslett.",
            "This device's clock seems to be wrong. Check the date and time.",
        ),
        E::InvalidCredentials => Sentence(
            "E-postadressen eller passordet er feil.",
            "The email address or the password is wrong.",
        ),
        E::TooManyAttempts { retry_after_seconds: 901.. } => Sentence(
            "Det er gjort for mange forsøk. Vent en time, eller velg et nytt passord.",
            "There have been too many attempts. Wait an hour, or choose a new password.",
        ),
        E::TooManyAttempts { .. } => Sentence(
            "Du har prøvd for mange ganger. Vent et kvarter, og prøv igjen.",
            "There have been too many attempts. Wait fifteen minutes, and try again.",
        ),
        E::InvalidLink => Sentence(
            "Lenken er brukt, utløpt eller ufullstendig. Har du brukt den før, kan du logge inn. Ellers må du bruke den nyeste e-posten, eller be om en ny.",
            "The link is used, expired or incomplete. If you have used it before, sign in. Otherwise use the newest mail, or ask for a new one.",
        ),
        E::SignedOut => Sentence("Du må logge inn først.", "You need to sign in first."),
        E::Locked => {
            Sentence("Appen er låst. Lås den opp først.", "The app is locked. Unlock it first.")
        }
        E::OfflineExpired => Sentence(
            "Du har vært lenge uten nett. Koble til for å fortsette.",
            "You have been offline for a long time. Connect to continue.",
        ),
        E::UnsentChanges { .. } => Sentence(
            "Du har endringer som ikke er sendt. Koble til nettet, eller forkast dem.",
            "You have changes that are not sent. Connect, or discard them.",
        ),
        E::Forbidden => {
            Sentence("Rollen din gir ikke tilgang til dette.", "Your role does not allow this.")
        }
        E::NotFound => Sentence(
            "Vi finner ikke det du ser etter.",
            "What you are looking for cannot be found.",
        ),
        E::LastAdmin => Sentence(
            "Den siste administratoren kan ikke fjernes. Utnevn en ny først.",
            "The last administrator cannot be removed. Appoint another first.",
        ),
        E::InvalidArgument { .. } => {
            Sentence("Forespørselen er ikke gyldig.", "The request is not valid.")
        }
        E::InsecureUrl => Sentence(
            "Adressen til serveren er ikke kryptert. Den må begynne med https.",
            "The server's address is not encrypted. It must begin with https.",
        ),
        E::OriginNotAllowed => Sentence(
            "Innloggingen din kan ikke brukes på denne adressen.",
            "Your sign-in cannot be used at this address.",
        ),
        E::SignInCancelled => Sentence("Innloggingen ble avbrutt.", "Signing in was cancelled."),
        E::ProviderUnavailable => Sentence(
            "Innloggingstjenesten svarer ikke. Prøv senere, eller logg inn på en annen måte.",
            "The sign-in service is not answering. Try later, or sign in another way.",
        ),
        E::RecipientUnavailable => Sentence(
            "Mottakeren kan ikke ta imot oppdrag nå.",
            "The recipient cannot take assignments now.",
        ),
        E::KeyChanged { .. } => Sentence(
            "Mottakeren har fått en ny nøkkel. Sammenlign sikkerhetskoden, og godta den.",
            "The recipient has a new key. Compare the safety code, and accept it.",
        ),
        E::WaitingForSender => Sentence(
            "Dette ble sendt før du tok i bruk denne enheten. Avsenderen må godta den først.",
            "This was sent before you began to use this device. The sender must accept it first.",
        ),
        E::ContentMissing => Sentence(
            "Innholdet er ikke lastet ned ennå. Koble til nettet.",
            "The content is not downloaded yet. Connect first.",
        ),
        E::AssignmentEnded => Sentence(
            "Oppdraget er avsluttet, og innholdet er slettet.",
            "The assignment has ended, and its content is deleted.",
        ),
        E::RequestRefused { .. } => {
            Sentence("Tjenesten avviste det du sendte.", "The service refused what you sent.")
        }
        E::ServiceFault { .. } => Sentence(
            "Tjenesten svarte med en feil. Det du sendte, er tatt vare på.",
            "The service answered with a fault. What you sent is kept.",
        ),
        E::NeedsEarlierRequest { .. } => Sentence(
            "Dette bygger på noe tidligere som ikke er levert.",
            "This rests on something earlier that has not been delivered.",
        ),
        E::MayHaveArrived => Sentence(
            "Dette kan allerede ha kommet fram, så det kan bare sendes på nytt uendret.",
            "This may already have arrived, so it can only be sent again unchanged.",
        ),
        E::InvalidPicture => Sentence(
            "Bildet kan ikke leses. Bruk JPEG, PNG eller WebP.",
            "The picture cannot be read. Use JPEG, PNG or WebP.",
        ),
        E::InvalidEnvelope => Sentence(
            "Innholdet er endret underveis, og kan ikke åpnes.",
            "The content was changed on its way, and cannot be opened.",
        ),
        E::BiometricCancelled => Sentence("Opplåsingen ble avbrutt.", "Unlocking was cancelled."),
        E::BiometricLockedOut => Sentence(
            "Fingeravtrykk og ansikt er sperret en stund. Vent, eller logg inn på nytt.",
            "Fingerprint and face are blocked for a while. Wait, or sign in again.",
        ),
        E::BiometricInvalidated => of_ending(EndReason::BiometricsChanged),
        E::BiometricUnavailable => Sentence(
            "Fingeravtrykk eller ansikt er ikke satt opp på denne enheten.",
            "Fingerprint or face is not set up on this device.",
        ),
        E::KeystoreUnavailable { .. } => Sentence(
            "Nøklene på enheten er ikke tilgjengelige nå. Lås opp enheten, og prøv igjen.",
            "This device's keys are not available now. Unlock the device, and try again.",
        ),
        E::StorageFull => Sentence(
            "Enheten er full, så endringen ble ikke lagret. Frigjør plass, og prøv igjen.",
            "The device is full, so the change was not saved. Free some space, and try again.",
        ),
        E::Storage { .. } => Sentence(
            "Dataene kunne ikke leses eller lagres. Prøv igjen.",
            "The data could not be read or saved. Try again.",
        ),
        E::StoreTooNew => Sentence(
            "Dataene er lagret av en nyere versjon. Oppdater først.",
            "The data was saved by a newer version. Update first.",
        ),
        E::Closed => Sentence(
            "Appen er i ferd med å lukkes. Åpne den igjen.",
            "The app is closing. Open it again.",
        ),
        E::InvalidToken | E::InvalidProof { .. } => Sentence(
            "Serveren godtok ikke innloggingen fra denne enheten.",
            "The server did not accept this device's sign-in.",
        ),
        E::Internal { .. } | E::Unknown => Sentence(
            "Noe gikk galt. Prøv igjen, eller oppdater appen.",
            "Something went wrong. Try again, or update the app.",
        ),
    }
}

fn of_ending(reason: EndReason) -> Sentence {
    use EndReason as R;
    match reason {
        R::Revoked => Sentence(
            "Denne enheten er logget ut fra en annen enhet. Logg inn på nytt.",
            "This device was signed out from another one. Sign in again.",
        ),
        R::PasswordChanged => Sentence(
            "Passordet ditt er endret. Logg inn på nytt.",
            "Your password has changed. Sign in again.",
        ),
        R::RoleChanged => Sentence(
            "Rollen din er endret. Logg inn på nytt.",
            "Your role has changed. Sign in again.",
        ),
        R::Suspended => Sentence(
            "Kontoen din er sperret. Kontakt organisasjonen din.",
            "Your account is suspended. Contact your organisation.",
        ),
        R::Deactivated => Sentence(
            "Medlemskapet ditt er avsluttet. Kontakt organisasjonen din.",
            "Your membership has ended. Contact your organisation.",
        ),
        R::Erased => Sentence("Kontoen din er slettet.", "Your account has been erased."),
        R::BiometricsChanged => Sentence(
            "Fingeravtrykk eller ansikt er endret på enheten. Logg inn på nytt.",
            "A fingerprint or face has changed on this device. Sign in again.",
        ),
        R::SignedOut | R::Idle | R::DeviceKeyLost | R::StoreDamaged | R::Unknown => Sentence(
            "Økten er avsluttet. Logg inn på nytt.",
            "The session has ended. Sign in again.",
        ),
    }
}

fn of_fault(fault: SignInFault) -> Sentence {
    use SignInFault as F;
    match fault {
        F::NotOffered => Sentence(
            "Denne måten å logge inn på er ikke tilgjengelig.",
            "This way to sign in is not available.",
        ),
        F::OtherDevice => Sentence(
            "Fullfør innloggingen på enheten der du begynte.",
            "Finish signing in on the device where you began.",
        ),
        F::UnknownState | F::AlreadyUsed | F::Expired => Sentence(
            "Innloggingen er brukt eller utløpt. Begynn på nytt.",
            "The sign-in is used or expired. Begin again.",
        ),
        F::LowAssurance => Sentence(
            "Du må logge inn med et høyere sikkerhetsnivå.",
            "You need to sign in at a higher level of security.",
        ),
        F::UnknownPasskey => Sentence(
            "Passnøkkelen er ikke registrert. Logg inn på en annen måte.",
            "The passkey is not registered. Sign in another way.",
        ),
        F::AccountInUse => Sentence(
            "Du har allerede en konto. Logg inn som du pleier, og åpne invitasjonen igjen.",
            "You already have an account. Sign in as usual, and open the invitation again.",
        ),
        F::WrongSignature
        | F::WrongIssuer
        | F::WrongAudience
        | F::WrongNonce
        | F::WrongSubject
        | F::WrongOrigin
        | F::Unknown => Sentence(
            "Innloggingen kunne ikke bekreftes. Prøv igjen.",
            "The sign-in could not be verified. Try again.",
        ),
    }
}

fn of_limit(limit: Limit) -> Sentence {
    match limit {
        Limit::FreeText => Sentence(
            "Teksten kan ha høyst 2000 tegn.",
            "The text can have at most 2,000 characters.",
        ),
        Limit::Metadata => Sentence(
            "Metadata kan være høyst 16 kilobyte, og 16 nivåer dype.",
            "Metadata can be at most 16 kilobytes, and 16 levels deep.",
        ),
        Limit::Password => Sentence(
            "Passordet kan være høyst 72 byte. Bokstaver som æ, ø og å teller dobbelt.",
            "The password can be at most 72 bytes. Letters such as æ, ø and å count twice.",
        ),
        Limit::Request => Sentence(
            "Forespørselen kan være høyst 1 megabyte.",
            "The request can be at most 1 megabyte.",
        ),
        Limit::Assignment | Limit::AppRequest => Sentence(
            "Innholdet kan være høyst 10 megabyte.",
            "The content can be at most 10 megabytes.",
        ),
        Limit::Outbox => Sentence(
            "Det ligger 10 000 endringer og venter. Koble til nettet først.",
            "There are 10,000 changes waiting. Connect first.",
        ),
        Limit::RosterBytes => Sentence(
            "Medlemslisten kan være høyst 50 megabyte.",
            "The roster can be at most 50 megabytes.",
        ),
        Limit::RosterText => Sentence(
            "Medlemslisten har for mye tekst til å leses på én gang. Fjern kolonner som ikke trengs, eller del den opp.",
            "The roster has too much text to be read at once. Remove the columns that are not needed, or split it.",
        ),
        Limit::RosterRows => Sentence(
            "Medlemslisten kan ha høyst 200 000 rader.",
            "The roster can have at most 200,000 rows.",
        ),
        Limit::AppRequests => Sentence(
            "Det som venter på å bli sendt, og svarene som ikke er hentet, kan være høyst 200 megabyte.",
            "What waits to be sent, with the answers that are not taken, can be at most 200 megabytes.",
        ),
        Limit::AvatarBytes => Sentence(
            "Bildet kan være høyst 10 megabyte.",
            "The picture can be at most 10 megabytes.",
        ),
        Limit::AvatarPixels => Sentence(
            "Bildet kan ha høyst 65 megapiksler, og 30 000 piksler på en side. Gjennomsiktig PNG kan ha 52, og WebP, progressiv JPEG og 16-bits PNG kan ha 20 megapiksler.",
            "The picture can have at most 65 megapixels, and 30,000 pixels on a side. Transparent PNG can have 52, and WebP, progressive JPEG and 16-bit PNG can have 20 megapixels.",
        ),
        Limit::Record => Sentence(
            "Det som lagres, kan være høyst 1 megabyte.",
            "A record can be at most 1 megabyte.",
        ),
        Limit::RecordName => Sentence(
            "Navnet på det som lagres, kan være høyst 255 byte.",
            "A record's collection and its key can each be at most 255 bytes.",
        ),
        Limit::Records => Sentence(
            "Appen har lagret 200 megabyte. Slett noe først.",
            "The app has stored 200 megabytes. Delete something first.",
        ),
        Limit::Answer => Sentence(
            "Tjenestens svar kan være høyst 16 megabyte.",
            "The service's answer can be at most 16 megabytes.",
        ),
        Limit::Unknown => Sentence("Dette er over en grense.", "This is past a limit."),
    }
}

fn of_rule(rule: Rule) -> Sentence {
    use Rule as R;
    match rule {
        R::AutoPauseOnCertificationExpiry => Sentence(
            "Sertifikatet er utløpt. Det må fornyes før pausen kan avsluttes.",
            "The certificate has expired. It must be renewed before the pause can end.",
        ),
        R::AvatarUrlSafeDomain => Sentence(
            "Profilbildet må ligge i plattformens eget lager.",
            "The profile picture must be in the platform's own storage.",
        ),
        R::DisplayNameLength => {
            Sentence("Et navn kan ha høyst 100 tegn.", "A name can have at most 100 characters.")
        }
        R::EditWithinRecords => Sentence(
            "Endringen er så gammel at vi ikke vet om den er gjort før. Se over, og gjør den på nytt hvis den mangler.",
            "The change is so old that we cannot tell whether it was made before. Check, and make it again if it is missing.",
        ),
        R::EmailFormat => {
            Sentence("E-postadressen er ikke gyldig.", "The email address is not valid.")
        }
        R::EmailGloballyUnique => {
            Sentence("E-postadressen er allerede i bruk.", "The email address is already in use.")
        }
        R::EmailVerifiedRequiredForEmailAuth => {
            Sentence("Bekreft e-postadressen din først.", "Verify your email address first.")
        }
        R::GlobalAdminNoOrgData => Sentence(
            "Organisasjonen må gi deg støttetilgang først.",
            "The organisation must grant you support access first.",
        ),
        R::GlobalAdminNoOrganization => Sentence(
            "En global administrator kan ikke høre til en organisasjon.",
            "A global administrator cannot belong to an organisation.",
        ),
        R::IdentitySubjectImmutable => Sentence(
            "Kontoen er allerede knyttet til en annen identitet.",
            "The account is already linked to another identity.",
        ),
        R::InactiveUsersExcludedFromAllQueries => Sentence(
            "Kontoen er sperret eller avsluttet. Kontakt organisasjonen din.",
            "The account is suspended or closed. Contact your organisation.",
        ),
        R::InviteExpiryEnforcement => Sentence(
            "Invitasjonen er utløpt. Bruk den nyeste e-posten, eller be om en ny.",
            "The invitation has expired. Use the newest mail, or ask for a new one.",
        ),
        R::InviteOnlyRegistration => Sentence(
            "Du trenger en invitasjon fra organisasjonen din.",
            "You need an invitation from your organisation.",
        ),
        R::LastWayInStays => Sentence(
            "Dette er den eneste måten du kan logge inn på. Legg til en annen først.",
            "This is your only way to sign in. Add another first.",
        ),
        R::OneInviteePerAddress => Sentence(
            "Adressen er allerede invitert under et annet navn. Send dette som en retting av navnet, eller bruk en egen adresse hvis det er en annen person.",
            "The address is already invited under another name. Send this as a correction of the name, or use a separate address if it is a second person.",
        ),
        R::CoordinatorNeedsScope => Sentence(
            "En koordinator må ha noen å lede. Gi personen et lokallag, velg regionene eller lokallagene personen skal lede, eller velg hele organisasjonen.",
            "A coordinator must have someone to lead. Give them an association, name the regions or associations of their scope, or choose the whole organisation.",
        ),
        R::ScopeOnlyForCoordinators => Sentence(
            "Bare en koordinator kan lede utvalgte regioner eller lokallag. En administrator har alltid hele organisasjonen.",
            "Only a coordinator can be given a scope. An administrator always has the whole organisation.",
        ),
        R::FreshProofRequired => Sentence(
            "Bekreft først at det er deg, med passordet eller en annen måte du logger inn på.",
            "First confirm that it is you, with your password or another way that you sign in.",
        ),
        R::SecondFactorRequired => Sentence(
            "Dette krever en ekstra bekreftelse. Bruk en passnøkkel, BankID eller en engangskode.",
            "This needs a second factor. Use a passkey, BankID or a one-time code.",
        ),
        R::SecondFactorValid => Sentence(
            "Koden er feil eller allerede brukt. Prøv den neste.",
            "The code is wrong or already used. Try the next one.",
        ),
        R::PauseEndedByItsAuthor => Sentence(
            "Det var ikke du som satte pausen. Be organisasjonen din avslutte den.",
            "You did not begin this pause. Ask your organisation to end it.",
        ),
        R::LocaleSupportedValue => Sentence(
            "Språket støttes ikke, så bokmål blir brukt.",
            "The language is not supported, so Bokmål is used.",
        ),
        R::MaxFiveAssociations => Sentence(
            "En person kan høre til høyst fem lokallag.",
            "A person can belong to at most five local associations.",
        ),
        R::MaxFiveOrgMembershipsPerUser => Sentence(
            "En person kan høre til høyst fem organisasjoner.",
            "A person can belong to at most five organisations.",
        ),
        R::NameNotBlank => Sentence("Navnet kan ikke være tomt.", "The name cannot be blank."),
        R::NationalIdLuhnCheck => Sentence(
            "Fødselsnummeret er ikke gyldig.",
            "The national identity number is not valid.",
        ),
        R::NdaGateForEncryptedContent => Sentence(
            "Du må signere taushetserklæringen først.",
            "You need to sign the confidentiality agreement first.",
        ),
        R::OneMembershipPerUserPerOrg => {
            Sentence("Personen er allerede medlem.", "The person is already a member.")
        }
        R::OrganizationDataIsolation => Sentence(
            "Du har ikke tilgang til denne organisasjonen.",
            "You have no access to this organisation.",
        ),
        R::OrganizationIdExists => {
            Sentence("Organisasjonen finnes ikke.", "The organisation does not exist.")
        }
        R::PasswordStrength => Sentence(
            "Passordet må ha minst 15 tegn, og ikke være lett å gjette.",
            "The password must have at least 15 characters, and not be easy to guess.",
        ),
        R::PauseTimestampsConsistent => Sentence(
            "Pausen må slutte på en dato fram i tid.",
            "The pause must end on a date in the future.",
        ),
        R::PhoneE164Format => Sentence(
            "Telefonnummeret må ha åtte sifre, eller begynne med en landskode.",
            "The phone number must have eight digits, or begin with a country code.",
        ),
        R::PublicKeyPemFormat => Sentence("Nøkkelen er ikke gyldig.", "The key is not valid."),
        R::PublicKeyRequiredForEncryptedAssignments => Sentence(
            "Mottakeren må logge inn i appen før du kan sende noe.",
            "The recipient must sign in to the app before you can send anything.",
        ),
        R::RoleHierarchyEnforcementOnInvite => Sentence(
            "Du kan ikke invitere noen til en høyere rolle enn din egen.",
            "You cannot invite someone to a role above your own.",
        ),
        R::RoleAssignmentPermission => Sentence(
            "Bare en administrator kan endre roller.",
            "Only an administrator can change roles.",
        ),
        R::SinglePrimaryOrganization => Sentence(
            "Bare en global administrator kan endre hovedorganisasjon.",
            "Only a global administrator can change the primary organisation.",
        ),
        R::StatusTransitionMustBeValid => Sentence(
            "Dette er ikke mulig med den statusen medlemskapet har nå.",
            "This is not possible with the membership's present status.",
        ),
        R::StatusTransitionValid => Sentence(
            "Dette er ikke mulig med den statusen kontoen har nå.",
            "This is not possible with the account's present status.",
        ),
        R::SubOrganizationBelongsToOrganization => Sentence(
            "Organisasjonen har ikke dette lokallaget eller denne regionen.",
            "The organisation has no such local association or region.",
        ),
        R::UniqueIdentityClaimPerProvider => Sentence(
            "Identiteten hører allerede til en annen konto.",
            "The identity already belongs to another account.",
        ),
        R::UserIdExists => Sentence("Vi finner ikke personen.", "The person cannot be found."),
        R::ValidRoleEnum => Sentence(
            "Rollen må være likeperson, koordinator eller administrator.",
            "The role must be peer mentor, coordinator or administrator.",
        ),
        R::Unknown => Sentence("Endringen ble avvist.", "The change was refused."),
    }
}
