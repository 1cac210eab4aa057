### Bokmål. Every language has the same messages, in Fluent: https://projectfluent.org

## Errors, by their code
## These are read aloud, so they are whole sentences with no codes, symbols or abbreviations.

error-offline = Vi får ikke kontakt med serveren. Prøv igjen senere.
error-update_required = Appen må oppdateres før den kan synkronisere. Endringene dine er tatt vare på.
error-stale = Dette er endret siden du så det, så ingenting er overskrevet. Det gjelder { $parts }.
error-clock_wrong = Klokken på enheten ser ut til å gå feil. Sjekk dato og klokkeslett.
error-invalid_credentials = E-postadressen eller passordet er feil.
error-too_many_attempts-long = Det er gjort for mange forsøk. Vent en time, eller velg et nytt passord.
error-too_many_attempts = Du har prøvd for mange ganger. Vent et kvarter, og prøv igjen.
error-invalid_link =
    Lenken er brukt, utløpt eller ufullstendig. Har du brukt den før, kan du logge inn. Ellers må du bruke den
    nyeste e-posten, eller be om en ny.
error-signed_out = Du må logge inn først.
error-locked = Appen er låst. Lås den opp først.
error-offline_expired = Du har vært lenge uten nett. Koble til for å fortsette.
error-unsent_changes = Du har endringer som ikke er sendt. Koble til nettet, eller forkast dem.
error-forbidden = Rollen din gir ikke tilgang til dette.
error-not_found = Vi finner ikke det du ser etter.
error-last_admin = Den siste administratoren kan ikke fjernes. Utnevn en ny først.
error-invalid_argument = Forespørselen er ikke gyldig.
error-insecure_url = Adressen til serveren er ikke kryptert. Den må begynne med https.
error-origin_not_allowed = Innloggingen din kan ikke brukes på denne adressen.
error-sign_in_cancelled = Innloggingen ble avbrutt.
error-provider_unavailable = Innloggingstjenesten svarer ikke. Prøv senere, eller logg inn på en annen måte.
error-recipient_unavailable = Mottakeren kan ikke ta imot oppdrag nå.
error-key_changed = Personen har en ny nøkkel. Sammenlign sikkerhetskoden, og godta den.
error-waiting_for_sender =
    Denne enheten kan ikke åpne det ennå. En som kan lese det, må først bekrefte sikkerhetskoden din.
error-content_missing = Innholdet er ikke lastet ned ennå. Koble til nettet.
error-assignment_ended = Oppdraget er avsluttet, og innholdet er slettet.
error-request_refused = Tjenesten avviste det du sendte.
error-service_fault = Tjenesten svarte med en feil. Det du sendte, er tatt vare på.
error-needs_earlier_request = Dette bygger på noe tidligere som ikke er levert.
error-may_have_arrived = Dette kan allerede ha kommet fram, så det kan bare sendes på nytt uendret.
error-invalid_picture = Bildet kan ikke leses. Bruk JPEG, PNG eller WebP.
error-invalid_envelope = Innholdet er endret underveis, og kan ikke åpnes.
error-biometric_cancelled = Opplåsingen ble avbrutt.
error-biometric_locked_out = Fingeravtrykk og ansikt er sperret en stund. Vent, eller logg inn på nytt.
error-biometric_unavailable = Fingeravtrykk eller ansikt er ikke satt opp på denne enheten.
error-keystore_unavailable = Nøklene på enheten er ikke tilgjengelige nå. Lås opp enheten, og prøv igjen.
error-storage_full = Enheten er full, så endringen ble ikke lagret. Frigjør plass, og prøv igjen.
error-storage = Dataene kunne ikke leses eller lagres. Prøv igjen.
error-store_too_new = Dataene er lagret av en nyere versjon. Oppdater først.
error-closed = Appen er i ferd med å lukkes. Åpne den igjen.
error-invalid_token = Serveren godtok ikke innloggingen fra denne enheten.
error-invalid_proof = { error-invalid_token }
error-internal = Noe gikk galt. Prøv igjen, eller oppdater appen.
error-unknown = { error-internal }
error-biometric_invalidated = { ended-biometrics_changed }

## Why a session has ended

ended-revoked = Denne enheten er logget ut fra en annen enhet. Logg inn på nytt.
ended-password_changed = Passordet ditt er endret. Logg inn på nytt.
ended-role_changed = Rollen din er endret. Logg inn på nytt.
ended-suspended = Kontoen din er sperret. Kontakt organisasjonen din.
ended-deactivated = Medlemskapet ditt er avsluttet. Kontakt organisasjonen din.
ended-erased = Kontoen din er slettet.
ended-biometrics_changed = Fingeravtrykk eller ansikt er endret på enheten. Logg inn på nytt.
ended-signed_out = Økten er avsluttet. Logg inn på nytt.
ended-idle = { ended-signed_out }
ended-device_key_lost = { ended-signed_out }
ended-store_damaged = { ended-signed_out }
ended-unknown = { ended-signed_out }

## Why a sign-in was rejected

fault-not_offered = Denne måten å logge inn på er ikke tilgjengelig.
fault-other_device = Fullfør innloggingen på enheten der du begynte.
fault-unknown_state = Innloggingen er brukt eller utløpt. Begynn på nytt.
fault-already_used = { fault-unknown_state }
fault-expired = { fault-unknown_state }
fault-low_assurance = Du må logge inn med et høyere sikkerhetsnivå.
fault-unknown_passkey = Passnøkkelen er ikke registrert. Logg inn på en annen måte.
fault-account_in_use = Du har allerede en konto. Logg inn som du pleier, og åpne invitasjonen igjen.
fault-wrong_signature = Innloggingen kunne ikke bekreftes. Prøv igjen.
fault-wrong_issuer = { fault-wrong_signature }
fault-wrong_audience = { fault-wrong_signature }
fault-wrong_nonce = { fault-wrong_signature }
fault-wrong_subject = { fault-wrong_signature }
fault-wrong_origin = { fault-wrong_signature }
fault-unknown = { fault-wrong_signature }

## Limits

limit-free_text = Teksten kan ha høyst 2000 tegn.
limit-metadata = Metadata kan være høyst 16 kilobyte, og 16 nivåer dype.
limit-password = Passordet kan være høyst 72 byte. Bokstaver som æ, ø og å teller dobbelt.
limit-request = Forespørselen kan være høyst 1 megabyte.
limit-assignment = Innholdet kan være høyst 10 megabyte.
limit-app_request = { limit-assignment }
limit-outbox = Det ligger 10 000 endringer og venter. Koble til nettet først.
limit-roster_bytes = Medlemslisten kan være høyst 50 megabyte.
limit-roster_text =
    Medlemslisten har for mye tekst til å leses på én gang. Fjern kolonner som ikke trengs, eller del den opp.
limit-roster_rows = Medlemslisten kan ha høyst 200 000 rader.
limit-app_requests = Det som venter på å bli sendt, og svarene som ikke er hentet, kan være høyst 200 megabyte.
limit-avatar_bytes = Bildet kan være høyst 10 megabyte.
limit-avatar_pixels =
    Bildet kan ha høyst 65 megapiksler, og 30 000 piksler på en side. Gjennomsiktig PNG kan ha 52, og WebP,
    progressiv JPEG og 16-bits PNG kan ha 20 megapiksler.
limit-record = Det som lagres, kan være høyst 1 megabyte.
limit-record_name = Navnet på det som lagres, kan være høyst 255 byte.
limit-records = Appen har lagret 200 megabyte. Slett noe først.
limit-answer = Tjenestens svar kan være høyst 16 megabyte.
limit-units = En organisasjon kan ha høyst 20 000 regioner og lokallag.
limit-bulk_change = Én endring kan gjelde høyst 10 000 personer.
limit-agreement = Teksten i erklæringen kan være på høyst 100 kilobyte.
limit-unknown = Dette er over en grense.

## Rules

rule-assignment_still_open = Oppdraget er allerede avslått eller utført.
rule-hand_over_only_on_request = Personen har ikke bedt om å få overta oppdraget.
rule-auto_pause_on_certification_expiry = Sertifikatet er utløpt. Det må fornyes før pausen kan avsluttes.
rule-avatar_url_safe_domain = Profilbildet må ligge i plattformens eget lager.
rule-display_name_length = Et navn kan ha høyst 100 tegn.
rule-edit_within_records =
    Endringen er så gammel at vi ikke vet om den er gjort før. Se over, og gjør den på nytt hvis den mangler.
rule-email_format = E-postadressen er ikke gyldig.
rule-email_globally_unique = E-postadressen er allerede i bruk.
rule-email_verified_required_for_email_auth = Bekreft e-postadressen din først.
rule-global_admin_no_org_data = Organisasjonen må gi deg støttetilgang først.
rule-global_admin_no_organization = En global administrator kan ikke høre til en organisasjon.
rule-identity_subject_immutable = Kontoen er allerede knyttet til en annen identitet.
rule-inactive_users_excluded_from_all_queries = Kontoen er sperret eller avsluttet. Kontakt organisasjonen din.
rule-invite_expiry_enforcement = Invitasjonen er utløpt. Bruk den nyeste e-posten, eller be om en ny.
rule-invite_only_registration = Du trenger en invitasjon fra organisasjonen din.
rule-last_way_in_stays = Dette er den eneste måten du kan logge inn på. Legg til en annen først.
rule-one_invitee_per_address =
    Adressen er allerede invitert under et annet navn. Send dette som en retting av navnet, eller bruk en egen
    adresse hvis det er en annen person.
rule-coordinator_needs_scope =
    En koordinator må ha noen å lede. Gi personen et lokallag, velg regionene eller lokallagene personen skal lede,
    eller velg hele organisasjonen.
rule-scope_only_for_coordinators = Bare en koordinator eller en administrator kan få noe å lede.
rule-fresh_proof_required = Bekreft først at det er deg, med passordet eller en annen måte du logger inn på.
rule-second_factor_required = Dette krever en ekstra bekreftelse. Bruk en passnøkkel, BankID eller en engangskode.
rule-second_factor_valid = Koden er feil eller allerede brukt. Prøv den neste.
rule-pause_ended_by_its_author = Det var ikke du som satte pausen. Be organisasjonen din avslutte den.
rule-locale_supported_value = Språket støttes ikke, så bokmål blir brukt.
rule-max_five_associations = En person kan høre til høyst fem lokallag.
rule-max_five_org_memberships_per_user = En person kan høre til høyst fem organisasjoner.
rule-name_not_blank = Navnet kan ikke være tomt.
rule-national_id_luhn_check = Fødselsnummeret er ikke gyldig.
rule-nda_gate_for_encrypted_content = Du må signere taushetserklæringen først.
rule-one_membership_per_user_per_org = Personen er allerede medlem.
rule-organization_data_isolation = Du har ikke tilgang til denne organisasjonen.
rule-organization_id_exists = Organisasjonen finnes ikke.
rule-password_strength = Passordet må ha minst 15 tegn, og ikke være lett å gjette.
rule-pause_timestamps_consistent = Pausen må slutte på en dato fram i tid.
rule-phone_e164_format = Telefonnummeret må ha åtte sifre, eller begynne med en landskode.
rule-public_key_pem_format = Nøkkelen er ikke gyldig.
rule-public_key_required_for_encrypted_assignments = Mottakeren må logge inn i appen før du kan sende noe.
rule-role_hierarchy_enforcement_on_invite = Du kan ikke invitere noen til en høyere rolle enn din egen.
rule-role_assignment_permission = Bare en administrator kan endre roller.
rule-single_primary_organization = Bare en global administrator kan endre hovedorganisasjon.
rule-status_transition_must_be_valid = Dette er ikke mulig med den statusen medlemskapet har nå.
rule-status_transition_valid = Dette er ikke mulig med den statusen kontoen har nå.
rule-sub_organization_belongs_to_organization = Organisasjonen har ikke dette lokallaget eller denne regionen.
rule-unique_identity_claim_per_provider = Identiteten hører allerede til en annen konto.
rule-user_id_exists = Vi finner ikke personen.
rule-valid_role_enum = Rollen må være likeperson, koordinator eller administrator.
rule-unknown = Endringen ble avvist.

## The parts of a record that can have changed

part-status = status
part-hold = sperre
part-details = navn eller kontaktopplysninger
part-role = rolle
part-scope = hvem personen leder
part-associations = lokallag
part-certificate = sertifikat
part-member_number = medlemsnummer
part-metadata = metadata
part-name = navn
part-settings = innstillinger
part-labels = egne ord
part-modules = moduler
part-region = regionen
part-units = regionene og lokallagene
part-people = hvem det gjelder
part-grants = støttetilgangen

## What is wrong with something that a person has typed or uploaded

problem-date = Skriv en dato som 2027-01-31 eller 31.01.2027.

## On the phone

push-assignment_sent = Du har fått et nytt oppdrag.
push-member_paused = En du har ansvar for, har pause.
push-invitation_expired = Invitasjoner er utløpt.
push-assignment_answered = Et oppdrag har fått svar.
push-keys_waiting = Noen har fått ny telefon og venter på deg.
push-device_waiting = En ny enhet venter på at du godkjenner den.
push-take_over_asked = En koordinator ber om å få overta et oppdrag.
push-agreement_due = Du har en taushetserklæring å signere.
push-certificate_expiring = Sertifikatet ditt utløper snart.
push-member_certificate_expiring = Sertifikatet til en du leder, utløper snart.
need-accept_keys = { $name } har fått ny telefon. Sammenlign sikkerhetskoder, så oppdragene kan åpnes der.
need-approve_device = Du har logget inn på en annen enhet. Godkjenn den hvis den viser samme sikkerhetskode.
need-hand_over = { $name } ber om å få overta et oppdrag. Sammenlign sikkerhetskoder før du sier ja.
need-sign_agreement = Signer taushetserklæringen til { $name }, så kan du åpne oppdrag.
need-renew_certificate = Sertifikatet ditt i { $name } må fornyes. Uten det har du pause.
need-member_certificate = Sertifikatet til { $name } utløper innen 30 dager.
unlock-request = Noe venter på å bli sendt. Åpne appen og lås den opp.
unlock = Lås opp
cancel = Avbryt

## The screens. Each message's one value is $it

screen-unknown = Ukjent
screen-back = Tilbake
screen-waiting = Vent litt
screen-continue = Fortsett
screen-try-again = Prøv igjen
screen-save = Lagre
screen-show-more = Vis flere
screen-are-you-sure = Er du sikker?
screen-understood = Jeg forstår
screen-is-done = Ferdig
screen-did-not-work = Det gikk ikke
screen-months = januar februar mars april mai juni juli august september oktober november desember
screen-day = { $day }. { $month } { $year }
screen-at = kl. { $it }
screen-added = Lagt til { $it }
screen-last-used = Sist brukt { $it }
screen-found = Treff: { $it }

## The screens: the state and the sync

screen-signed-in-as = Du er logget inn som { $it }.
screen-no-role = Du har ingen rolle som gir tilgang. Kontakt organisasjonen din.
screen-wrong-surface = Rollen din gjelder administrasjonsportalen, ikke denne appen.
screen-unknown-role = Rollen din er nyere enn denne appen. Oppdater appen.
screen-sync-done = Alt er sendt.
screen-sync-loading = Henter dataene dine.
screen-sync-pending = Endringer på vei: { $it }
screen-sync-failed = Endringer som ble avvist: { $it }
screen-sync-offline = Ingen forbindelse. Du kan jobbe videre.
screen-sync-offline-pending = Ingen forbindelse. Endringer lagret på telefonen: { $it }

## The screens: getting in

screen-cannot-open = Appen kan ikke åpnes
screen-reset-means = Hvis dette fortsetter, kan du fjerne kontoen fra denne telefonen og logge inn på nytt.
screen-reset-question = Da må du logge inn på nytt. Oppdrag som bare denne telefonen kan åpne, går tapt.
screen-reset = Fjern kontoen fra telefonen
screen-reset-discarding-unsent = Fjern kontoen, og mist det som ikke er sendt
screen-sign-in = Logg inn
screen-sign-in-with = Logg inn med { $it }
screen-email = E-postadresse
screen-password = Passord
screen-your-password = Passordet ditt
screen-new-password = Nytt passord
screen-show-password = Vis passordet
screen-password-advice = Minst 15 tegn. Bruk fire eller fem ord, og ikke ditt eget navn.
screen-password-will-do = Passordet er langt nok.
screen-unsent-is-kept = Det du ikke har sendt, er tatt vare på og sendes når du logger inn.
screen-continue-as = Fortsett som { $it }
screen-other-account = Bruk den andre kontoen på telefonen
screen-remove-account = Fjern kontoen fra telefonen
screen-locked = Appen er låst
screen-locked-means = Lås opp for å fortsette. Du trenger ikke nett.
screen-unlock = Lås opp
screen-sign-in-instead = Logg inn i stedet
screen-connect = Koble til for å fortsette
screen-no-access = Ingen tilgang
screen-update = Oppdater appen
screen-update-means = Hent den nye versjonen der du fikk appen. Til da blir ingenting sendt eller hentet.
screen-update-later = Fortsett uten å oppdatere
screen-forgotten-password = Glemt passord
screen-forgotten-password-means = Vi sender deg en lenke der du velger et nytt passord.
screen-send-link = Send lenken
screen-reset-link-sent = Hvis { $it } har en konto, er en lenke på vei. Den virker i en time.
screen-paste-link = Jeg har en invitasjon eller lenke
screen-paste-link-means = Kopier lenken fra e-posten, og lim den inn her.
screen-link = Lenke
screen-invitation = Invitasjon
screen-welcome = Velkommen, { $it }
screen-invited-to = Du er invitert til { $it }.
screen-invited-by = Invitert av
screen-role = Rolle
screen-accept-invitation = Godta invitasjonen
screen-accept-with = Godta med { $it }
screen-joined = Du er nå medlem av { $it }.
screen-choose-password = Velg nytt passord
screen-lost-a-device = Har du mistet en enhet?
screen-lost-a-device-means = Kryss av for den, så blir den stengt ute for godt.
screen-save-password = Lagre passordet
screen-password-is-reset = Det nye passordet er lagret. Logg inn med det.
screen-email-verified = E-postadressen er bekreftet.
screen-objection = Var det ikke deg?
screen-objection-means = Kontoen din er flyttet til en annen e-postadresse. Hvis det ikke var deg, bør du sperre den.
screen-hold-account = Sperr kontoen
screen-hold-account-question = Ingen kan bruke den før brukerstøtten har sett på saken.
screen-account-is-held = Kontoen er sperret, og brukerstøtten har fått beskjed.
screen-prove = Bekreft at det er deg
screen-prove-means = For sikkerhets skyld spør vi en gang til før dette.
screen-prove-with = Bekreft med { $it }
screen-proved = Du har bekreftet at det er deg.
screen-one-time-code = Engangskode
screen-one-time-code-means = Bare hvis du bruker en kodeapp.

## The screens: the account

screen-account = Min konto
screen-membership = Medlemskap
screen-security = Sikkerhet
screen-your-data = Dine data
screen-profile = Profil
screen-first-name = Fornavn
screen-last-name = Etternavn
screen-phone = Telefonnummer
screen-profile-saved = Profilen din er lagret.
screen-picture-of = Bilde av { $it }
screen-choose-picture = Velg bilde
screen-remove-picture = Fjern bildet
screen-picture-saved = Bildet ditt er lagret.
screen-picture-removed = Bildet ditt er fjernet.
screen-language = Språk
screen-language-means = Det brukes i appen og i e-post til deg.
screen-organizations = Organisasjoner
screen-your-role = Din rolle her
screen-switched-to = Du jobber nå i { $it }.
screen-leave = Meld deg ut av { $it }
screen-leave-question = Du mister rollen og oppdragene dine i { $it }. For å komme tilbake trenger du en ny invitasjon.
screen-leave-last = { screen-leave }
screen-leave-last-question = { screen-leave-question } Det er din eneste organisasjon, så kontoen blir stengt.
screen-leave-discarding = Meld deg ut, og mist det som ikke er sendt
screen-leave-discarding-question = { screen-leave-question } Det du ikke har sendt, går tapt.
screen-has-left = Du har meldt deg ut av { $it }.
screen-pause = Pause
screen-pause-means = Mens du har pause, får du ingen nye oppdrag. Koordinatoren din får beskjed.
screen-how-long = Hvor lenge?
screen-until-i-end-it = Til jeg avslutter den
screen-one-week = Én uke
screen-four-weeks = Fire uker
screen-until-a-date = Til en dato
screen-first-day-back = Første dag tilbake
screen-reason = Årsak
screen-reason-means = Du trenger ikke oppgi noen. Koordinatoren din kan lese den.
screen-begin-pause = Start pausen
screen-pause-begun = Pausen din har startet.
screen-you-are-paused = Du har pause
screen-paused-until = Du har pause til { $it }.
screen-paused-by-admin = { rule-pause_ended_by_its_author }
screen-paused-by-certificate = { rule-auto_pause_on_certification_expiry }
screen-resume = Avslutt pausen
screen-resumed = Pausen er avsluttet. Velkommen tilbake.
screen-agreement = Taushetsplikt
screen-version = Versjon { $it }
screen-no-agreement = Organisasjonen din har ingen erklæring å signere.
screen-agreement-has-no-text = Teksten er ikke i appen. Få den fra organisasjonen din, og les den før du signerer.
screen-sign = Jeg har lest og signerer
screen-signed-on = Du signerte { $it }.
screen-agreement-signed = Erklæringen er signert.
screen-credentials = Innlogging
screen-change-password = Bytt passord
screen-password-changed = Passordet er byttet. De andre enhetene dine er logget ut.
screen-change-email = Bytt e-postadresse
screen-new-email = Ny e-postadresse
screen-email-link-sent = Åpne lenken vi har sendt til { $it }. Da byttes adressen.
screen-passkeys = Passnøkler
screen-passkeys-means = Med en passnøkkel logger du inn med finger eller ansikt, uten passord.
screen-add-passkey = Legg til passnøkkel
screen-passkey-added = Passnøkkelen er lagt til.
screen-other-ways = Andre måter
screen-link-with = Koble til { $it }
screen-identity-linked = Nå kan du også logge inn på denne måten.
screen-remove-way = Fjern { $it }
screen-remove-way-question = Da kan du ikke lenger logge inn med { $it }.
screen-way-removed = { $it } er fjernet.
screen-delete-national-id = Slett fødselsnummeret mitt
screen-delete-national-id-question = Du trekker samtykket, og nummeret blir slettet.
screen-national-id-deleted = Nummeret er slettet.
screen-lock = Applås
screen-lock-means = Med låsen på kan ingen andre som har telefonen din, lese oppdragene dine.
screen-lock-is-on = Låsen er på.
screen-lock-is-off = Låsen er av.
screen-lock-with-biometrics = Lås med finger eller ansikt
screen-lock-with-passcode = Lås med telefonens kode også
screen-lock-now = Lås nå
screen-turn-lock-off = Slå av låsen
screen-devices = Enheter
screen-devices-means = Du er logget inn på disse. Logg ut en som er mistet, eller som du ikke kjenner.
screen-this-device = Denne enheten
screen-revoke = Logg ut { $it }
screen-revoke-question = { $it } mister tilgangen og nøklene sine. Passnøkler som ble lagt til derfra, blir fjernet.
screen-revoked = { $it } er logget ut.
screen-diagnostics = Hjelp ved feil
screen-diagnostics-means =
    Brukerstøtten kan be om en rapport om hvordan appen virker. Den har ingen navn, og ingenting du har skrevet.
screen-send-report = Send rapporten
screen-show-report = Vis rapporten
screen-export = Få kopi av dataene mine
screen-export-means = Du får en fil med alt som er lagret om deg. Legg den der bare du kan lese den.
screen-save-export = Lagre filen
screen-export-saved = Filen er lagret.
screen-erase = Slett kontoen min
screen-erase-means = Kontoen, medlemskapene og oppdragene dine blir slettet på alle enheter. Det kan ikke angres.
screen-understand-erasure = Jeg forstår at dette er for godt
screen-erase-for-good = Slett for godt
screen-erase-with = Slett med { $it }
screen-sign-out = Logg ut
screen-sign-out-means = Dataene dine fjernes fra denne telefonen, og du må logge inn for å bruke appen igjen.
screen-sign-out-question = Oppdrag som bare denne telefonen kan åpne, går tapt for godt.
screen-cost-unsent = Endringer som ikke er sendt, og som går tapt: { $it }
screen-cost-stranded = Oppdrag som noen da må gi deg tilgang til på nytt: { $it }
screen-cost-lost = Oppdrag som ingen da kan åpne: { $it }
screen-sign-out-discarding = Logg ut, og mist endringene
screen-sign-out-discarding-question = Det du ikke har sendt, går tapt for godt.

## The screens: the work

screen-home = Hjem
screen-your-work = Oversikt
screen-needs = Venter på deg
screen-all-needs = Alt som venter på deg
screen-no-needs = Ingenting venter på deg.
screen-members = Medlemmer
screen-search = Søk på navn
screen-associations = Lokallag
screen-back-on = Tilbake
screen-certificate-until = Sertifikat gyldig til
screen-assignments = Oppdrag
screen-assignment = Oppdrag
screen-no-assignments = Du har ingen oppdrag.
screen-unread = Ulest
screen-unread-count = Uleste: { $it }
screen-unanswered = Ikke besvart
screen-from = Fra
screen-to = Til
screen-from-name = Fra { $it }
screen-to-name = Til { $it }
screen-sent = Sendt
screen-status = Status
screen-not-text = Innholdet er ikke tekst, og kan ikke vises her.
screen-sender-has-new-key = Avsenderen har en ny nøkkel som du ikke har bekreftet. Ring hvis du er i tvil.
screen-accept = Ta oppdraget
screen-decline = Takk nei
screen-decline-question = Avsenderen får beskjed. Du kan ikke endre svaret etterpå.
screen-finish = Meld som utført
screen-finish-question = { screen-decline-question }
screen-answered = Svaret ditt er lagret: { $it }.
screen-recall = Trekk oppdraget tilbake
screen-recall-question = Innholdet blir slettet fra alle telefoner.
screen-recalled = Oppdraget er trukket tilbake.
screen-new-assignment = Nytt oppdrag
screen-choose-recipient = Hvem skal få det?
screen-title = Tittel
screen-text = Hva skal gjøres
screen-text-means = Det krypteres, så bare du og mottakeren kan lese det.
screen-text-is-blank = Skriv hva som skal gjøres.
screen-send = Send
screen-discard-draft = Forkast det jeg har skrevet
screen-discard-draft-question = Oppdraget er ikke sendt, og teksten blir slettet.
screen-assignment-queued = Oppdraget er på vei til { $it }.
screen-team = Åpne oppdrag
screen-team-means = Disse er åpne hos dem du leder, uansett hvem som sendte dem.
screen-team-has-none = Ingen du leder, har åpne oppdrag.
screen-take-over = Be om å overta oppdraget til { $it }
screen-take-over-asked = Du har spurt. Det kan åpnes her når avsenderen eller mottakeren har sagt ja.
screen-waits-for-you = { $it } venter på at dere sammenligner koder
screen-safety-code = Sikkerhetskode
screen-safety-code-means = Les denne høyt når noen ringer for å bekrefte at det er deg.
screen-device-code = Koden til denne telefonen
screen-device-code-means = Den andre telefonen din viser denne koden når den ber deg godkjenne denne.
screen-as-digits = Som tall
screen-compare-codes = Sammenlign koder
screen-accept-keys-means = { $it } har en ny enhet. Ring, og be om å få høre sikkerhetskoden, som står under Min konto.
screen-hand-over-means =
    { $it } ber om å overta et oppdrag, og kan da lese det. Ring, og be om å få høre sikkerhetskoden.
screen-newest-device = Nyeste enhet
screen-codes-match = Kodene er like
screen-codes-differ = Hvis kodene er ulike, må du ikke godta. Si fra til organisasjonen din.
screen-keys-accepted = Du har bekreftet koden til { $it }.
screen-turn-down = Si nei
screen-turned-down = Du har sagt nei til { $it }.
screen-new-device = Ny enhet
screen-approve-means = Åpne Min konto og Sikkerhetskode på den nye enheten. Viser den dette som koden til telefonen?
screen-device-approved = Enheten er godkjent, og oppdragene dine kan åpnes der.
screen-not-my-device = Det er ikke min enhet
screen-outbox = Utboks
screen-last-synced = Sist oppdatert
screen-send-now = Send nå
screen-made = Laget
screen-has-left-outbox = Dette ligger ikke i utboksen lenger.
screen-waits-for-unlock = Det sendes bare mens appen er låst opp.
screen-will-try-again = Det blir sendt på nytt.
screen-discard = Forkast
screen-discard-question = Det blir slettet, og blir aldri sendt.
screen-discarded = Det er forkastet.
screen-give-up = Gi opp
screen-give-up-question = Det kan allerede ha kommet fram. Det blir ikke sendt igjen.
screen-given-up = Det er gitt opp. Sjekk om det kom fram før du lager det på nytt.
screen-store-rebuilt = Dataene på telefonen var skadet, og er hentet på nytt. Ingenting er tapt.
screen-store-rebuilt-with-loss =
    Dataene på telefonen var skadet. Sjekk de siste endringene dine, for noen kan være tapt.

## Names of things

role-global_admin = Brukerstøtte
sign-in-by-password = passord
sign-in-by-passkey = passnøkkel
sign-in-by-bankid = BankID
sign-in-by-vipps = Vipps
sign-in-by-supabase = Supabase
answer-accepted = Godtatt
answer-declined = Avslått
answer-done = Utført
progress-queued = Venter på å bli sendt
progress-failed = Ikke sendt
progress-sent = Sendt
progress-delivered = Levert
progress-read = Lest
progress-waiting_for_sender = Venter på tilgang
progress-recalled = Trukket tilbake
progress-expired = Utløpt
progress-withdrawn = Avsluttet
delivery-pending = Venter på å bli sendt
delivery-held = Holdt tilbake
delivery-failed = Avvist
edit-update_profile = Endring av profil
edit-pause = Pause
edit-resume = Slutt på pause
edit-sign_nda = Signatur
edit-send_assignment = Nytt oppdrag
edit-recall_assignment = Tilbaketrekking av oppdrag
edit-approve_device = Godkjenning av enhet
edit-request = Noe du har registrert
edit-set_avatar = Profilbilde
edit-register_push = Varsler
edit-answer_assignment = Svar på oppdrag
edit-take_over = Forespørsel om å overta
edit-hand_over = Overlevering av oppdrag
edit-turn_down = Nei til overtakelse
notifications = Varsler
language-name = Bokmål
role-peer_mentor = Likeperson
role-coordinator = Koordinator
role-org_admin = Administrator
status-invited = Invitert
status-active = Aktiv
status-paused = På pause
status-expired = Invitasjonen er utløpt
status-deactivated = Deaktivert
status-held = Sperret

### Only on the server. Phones do not link what follows.

## Mail. A blank line parts two paragraphs, and the action is the label of the link's button

mail-greeting = Hei { $reader },
factor-one_time_codes = engangskoder
factor-passkeys = passnøkler
factor-bankid = BankID
factor-none = ingen
mail-invitation-subject = Invitasjon til { $organization }
mail-invitation-text =
    { $inviter } har invitert deg til { $organization }.

    Lenken virker én gang, i sju dager. Kjenner du ikke til dette, kan du se bort fra e-posten.
mail-invitation-action = Takk ja
mail-invitation_reminder-subject = Invitasjonen din til { $organization } går snart ut
mail-invitation_reminder-text =
    Du ble invitert til { $organization } for noen dager siden. Lenken virker i høyst to dager til.

    Hvis dette ikke sier deg noe, kan du se bort fra det. Dette er den eneste påminnelsen.
mail-invitation_reminder-action = Takk ja
mail-invitation_lapsed-subject = Invitasjonen til { $organization } er utløpt
mail-invitation_lapsed-text = Du har ingen konto ennå, og invitasjonen er utløpt. Be { $organization } om en ny.
mail-reset-subject = Velg et nytt passord
mail-reset-text = Lenken virker én gang, i en time. Har du ikke bedt om den, kan du se bort fra den.
mail-reset-action = Velg passord
mail-verify-subject = Bekreft e-postadressen din
mail-verify-text = Lenken flytter kontoen din til denne adressen. Den virker én gang, i ett døgn.
mail-verify-action = Bekreft adressen
mail-password_changed-subject = Passordet ditt er endret
mail-password_changed-text =
    Kontoen din har fått nytt passord. Var det ikke deg, må du kontakte organisasjonen din straks.
mail-address_changed-subject = Kontoen din har fått ny e-postadresse
mail-address_changed-text =
    Kontoen din bruker ikke lenger denne adressen.

    Var det mot din vilje, kan du åpne lenken innen sju dager. Da sperres kontoen til vi har sett på saken. Du kan
    også kontakte organisasjonen din.
mail-address_changed-action = Dette var ikke meg
mail-address_change_needs_support-subject = Brukerstøtte må flytte kontoen din
mail-address_change_needs_support-text =
    Organisasjonen din har bedt om å flytte kontoen din til denne adressen. Det må brukerstøtten i Meander gjøre, og
    den har fått beskjed.
mail-objection_to_review-subject = En konto er sperret etter en innsigelse
mail-objection_to_review-text =
    Den tidligere adressen til en konto har protestert mot flyttingen. Kontoen er sperret til en global administrator
    opphever sperren. Den står under Kontoer i portalen.
mail-move_to_review-subject = En konto må flyttes av deg
mail-move_to_review-text =
    En administrator har bedt om ny adresse for noen som har vært med i flere organisasjoner. Bare en global
    administrator kan flytte kontoen. Den står under Kontoer i portalen.
mail-new_credential-subject = Ny måte å logge inn på
mail-new_credential-text =
    Kontoen din har fått en ny måte å logge inn på. Var det ikke deg, må du kontakte organisasjonen din straks.
mail-credentials_removed-subject = En måte å logge inn på er fjernet
mail-credentials_removed-text =
    En passnøkkel eller en tilknyttet identitet virker ikke lenger for kontoen din. Var det ikke deg, må du kontakte
    organisasjonen din straks.
mail-new_assignment-subject = Du har fått et nytt oppdrag i Meander
mail-new_assignment-text = Åpne appen for å lese det.
mail-assignment_answered-subject = Et oppdrag i Meander har fått svar
mail-assignment_answered-text = Åpne appen for å se svaret.
mail-keys_waiting-subject = Noen med ny telefon venter på deg i Meander
mail-keys_waiting-text =
    { $member } har fått ny telefon, og får ikke åpnet oppdragene deres der. Åpne appen, og sammenlign sikkerhetskoder
    med hverandre.
mail-device_waiting-subject = En ny enhet venter på godkjenning i Meander
mail-device_waiting-text =
    Du har logget inn på en ny enhet. Godkjenn den i appen på den gamle, så kan oppdragene åpnes på begge. Var det
    ikke deg, må du logge ut enheten og bytte passord.
mail-take_over_asked-subject = En koordinator ber om å få overta et oppdrag i Meander
mail-take_over_asked-text = { $member } ber om å få overta et oppdrag. Åpne appen for å si ja eller nei.
mail-agreement_due-subject = Du har en taushetserklæring å signere i Meander
mail-agreement_due-text = Åpne appen for å lese og signere den. Inntil da kan du ikke åpne oppdragene dine.
mail-certificate_expiring-subject = Sertifikatet ditt i Meander utløper snart
mail-certificate_expiring-text =
    Det utløper innen 30 dager, og da får du pause. Spør koordinatoren din hvordan du fornyer det.
mail-member_certificate_expiring-subject = Et sertifikat i laget ditt i Meander utløper snart
mail-member_certificate_expiring-text =
    Sertifikatet til { $member } utløper innen 30 dager. Appen viser alle som har et sertifikat som snart utløper.
mail-paused-subject = { $member } har pause
mail-paused-text = { $member } har nå pause i { $organization }, og får ingen nye oppdrag.
mail-expired-subject = Invitasjonen til { $member } er utløpt
mail-expired-text = { $member } har ikke takket ja til { $organization } på 30 dager. Du kan invitere på nytt.
mail-many_expired-subject = { $count } invitasjoner til { $organization } er utløpt
mail-many_expired-text =
    { $count } personer har ikke blitt med i { $organization } på 30 dager. Oversikten i portalen viser dem, og du kan
    invitere dem på nytt derfra.
mail-help_to_start-subject = Kom i gang med { $organization } på telefonen
mail-help_to_start-text =
    Du er medlem av { $organization }, men har ikke logget inn på en telefon, så du kan ikke få oppdrag.

    Hent appen, og logg inn med denne e-postadressen. Lenken viser hvor appen er, og hjelper hvis du har glemt
    passordet.
mail-help_to_start-action = Kom i gang
mail-global_admin_acted-subject = Meander har gjort en endring i { $organization }
mail-global_admin_acted-text =
    { $admin }, som er global administrator, har gjort en endring i { $organization }. Revisjonsloggen viser hva som
    ble gjort.
mail-password_changed_beside_other_credentials-subject = Passordet ditt er endret
mail-password_changed_beside_other_credentials-text =
    Kontoen din har fått nytt passord. Var det ikke deg, må du kontakte organisasjonen din straks.

    Passnøkler og tilknyttede identiteter virker fortsatt. Se over dem i appen.
mail-second_factors_removed-subject = De ekstra bekreftelsene dine er fjernet
mail-second_factors_removed-text =
    Meanders brukerstøtte har fjernet dette fra kontoen din: { $removed }. Har du ikke bedt om det, må du kontakte
    organisasjonen din straks.

    Logg inn, og sett opp en ny ekstra bekreftelse. Se så over enhetene og innloggingsmåtene dine, og fjern dem som
    ikke er dine.
mail-second_factors_removed_with_last_credential-subject = De ekstra bekreftelsene dine er fjernet
mail-second_factors_removed_with_last_credential-text =
    Meanders brukerstøtte har fjernet dette fra kontoen din: { $removed }. Har du ikke bedt om det, må du kontakte
    organisasjonen din straks.

    Du har ingen annen måte å logge inn på, så velg et passord med lenken. Den virker én gang, i én time. Etter det
    kan du be om en ny der du logger inn.
mail-second_factors_removed_with_last_credential-action = Velg et passord
mail-rolled_back-subject = Meander har mistet endringene siden { $since }
mail-rolled_back-text =
    Meanders server er satt tilbake til slik den var { $since }. Det administratorer har gjort siden da, er borte,
    så noen kan ha fått tilbake en tilgang de var fratatt.

    Sjekk dette, og gjør det på nytt: deaktiveringer og slettinger, sperrer og pauser, endringer av rolle, ansvar
    eller lokallag, sertifikater, innstillinger og tilgang for brukerstøtte, og telefoner som ble logget ut. De som
    har byttet passord eller slettet kontoen sin siden da, må gjøre det igjen.

## The portal: sentences with values

moment-format = %d.%m.%Y kl. %H.%M
day-format = %d.%m.%Y
added-and-used = { $name }, lagt til { $added }, sist brukt { $used }
page-of = Side { $page } av { $pages }
ask-deactivate = Deaktivere { $name }?
ask-deactivate-consequence = Rollen avsluttes, og oppdragene slettes. Du kan invitere personen tilbake senere.
ask-erase = Slette opplysningene om { $name }?
ask-erase-consequence = Navn, adresse og notater slettes for godt. Tallene til Bufdir blir stående.
sign-out-device = Logg ut { $name }
remove-passkey = Fjern { $name }
see-all = Se alle: { $name }
line-number = Linje { $line }
retention-warning = Oppdrag som er eldre enn { $days } dager, slettes straks og for godt.
import-counts = { $invited } blir invitert, { $updated } rettet og { $removed } deaktivert. { $unchanged } er uendret.
import-counts-done =
    { $invited } er invitert, { $updated } rettet og { $removed } deaktivert. { $unchanged } er uendret.
import-difference = { $email }, { $field }: «{ $here }» → «{ $in_file }»
import-columns = Kolonner
import-nothing = Ingenting ble importert.
import-bad-line = linje { $line }: { $fault }
import-in-cell = { $fault } I { $cell }
import-first-faults = Bare de første 1000 feilene er nevnt.

## A roster's columns

column-email = E-post
column-first_name = Fornavn
column-middle_name = Mellomnavn
column-last_name = Etternavn
column-full_name = Fullt navn
column-mobile = Mobil
column-phone = Telefon
column-role = Rolle
column-association = Lokallag
column-scope = Leder
column-member_number = Medlemsnummer
column-status = Status
column-none = Utelat

## The audit log

log-invited = { $actor } inviterte { $whom }.
log-resumed = { $actor } avsluttet pausen til { $whom }.
log-joined = { $actor } ble medlem.
log-paused = { $actor } satte { $whom } på pause.
log-let-expire = { $actor } lot invitasjonen til { $whom } utløpe.
log-deactivated = { $actor } avsluttet medlemskapet til { $whom }.
log-held-account = { $actor } sperret kontoen til { $whom }.
log-released-account = { $actor } åpnet kontoen til { $whom }.
log-held = { $actor } sperret { $whom }.
log-released = { $actor } opphevet sperren av { $whom }.
log-moved = { $actor } endret lokallagene til { $whom }.
log-certificate = { $actor } endret sertifikatet til { $whom }.
log-signed = { $actor } signerte taushetserklæringen.
log-invited-again = { $actor } inviterte { $whom } på nytt.
log-passed-over = { $actor } prøvde å invitere { $whom }, som alt er medlem.
log-accepted = { $actor } takket ja til invitasjonen.
log-created-organization = { $actor } opprettet organisasjonen.
log-settings = { $actor } endret innstillingene.
log-added-unit = { $actor } la til { $whom }.
log-renamed-unit = { $actor } ga nytt navn til { $whom }.
log-imported = { $actor } importerte en medlemsliste.
log-granted = { $actor } ga { $whom } tilgang for brukerstøtte.
log-revoked-grant = { $actor } avsluttet tilgangen til { $whom }.
log-used-grant = { $actor } så på organisasjonen som brukerstøtte.
log-signed-out = { $actor } logget ut en telefon for { $whom }.
log-ended-assignment = { $actor } avsluttet et oppdrag til { $whom }.
log-address = { $actor } startet bytte av adresse for { $whom }.
log-erased = { $actor } slettet opplysningene om et tidligere medlem.
log-exported-number = { $actor } eksporterte fødselsnummeret til { $whom }.
log-reset-factors = { $actor } fjernet de ekstra bekreftelsene til { $whom }.
log-other = { $actor } endret opplysninger om { $whom }.
log-gave-role = { $actor } ga { $whom } en rolle.
log-took-role = { $actor } avsluttet rollen til { $whom }.
log-changed-role = { $actor } endret rollen eller ansvaret til { $whom }.
log-moved-pause = { $actor } endret slutten på pausen til { $whom }.
log-corrected = { $actor } rettet opplysningene om { $whom }.
log-helped = { $actor } sendte { $whom } hjelp til å komme i gang.
log-exported = { $actor } eksporterte en medlemsliste.
log-closed-unit = { $actor } la ned { $whom }.
log-moved-unit = { $actor } flyttet { $whom }.
yes = Ja
no = Nei
modules = Moduler
labels = Egne ord
name-or-address = Navn eller e-post

## The portal's frame

no-relay-warning =
    E-post blir ikke sendt, fordi serveren ikke er satt opp for det. Den går når den som drifter serveren, har
    ordnet det.
yes-do-it = Ja, gjør det
overview = Oversikt
members = Medlemmer
invite = Inviter
import-and-export = Import og eksport
associations = Lokallag
settings = Innstillinger
log = Logg
organisations = Organisasjoner
accounts = Kontoer
your-sign-in = Din innlogging
skip-to-content = Hopp til innholdet
all-organisations = Alle organisasjoner
sign-out = Logg ut
menu = Meny
report = Rapport
previous-page = Forrige side
sign-in-to-go-on = Ingenting er lagret ennå. Vis at det er deg, så kommer du tilbake til skjemaet.
draft-is-back = Skjemaet ble ikke sendt. Se over det, og send det på nytt.
signed-out = Du er logget ut.

## The log's page

from = Fra
through = Til og med
show = Vis
older = Eldre
nothing-is-logged = Ingenting er logget.
when = Når
what = Hva

## Inviting

first-name = Fornavn
last-name = Etternavn
email-address = E-postadresse
correct-invited-name = Adressen er alt invitert, og dette retter navnet
phone-optional = Telefon (valgfritt)
language-of-mail = Språk i e-posten
send-the-invitation = Send invitasjonen
see-unanswered = Se hvem som ikke har svart
invite-someone = Inviter noen
ask-invite = Invitere { $name }?
did-invite = { $name } er invitert, og en lenke går til { $email }.
warning-pending = Personen er alt invitert. Denne invitasjonen erstatter den forrige.
send-invitations = Send invitasjoner som venter
so-many-due = Invitasjoner som ikke er sendt, eller der lenken er utløpt: { $count }.
only-in-unit = Bare i én region eller ett lokallag

## A member's page

details = Opplysninger
history = Historikk
what-you-can-do = Dette kan du gjøre
print-what-is-held = Skriv ut det organisasjonen har lagret
print = Skriv ut
hold = Sperre
held-by-support = Meanders brukerstøtte har sperret kontoen, og bare de kan åpne den.
paused-by-themselves = Medlemmet har selv tatt pause.
paused-as-certificate-expired = Sertifikatet er utløpt. En ny dato avslutter pausen.
paused-by-an-admin = En administrator har satt medlemmet på pause.
paused-through = Pause til og med
agreement = Taushetserklæring
signed-version-on = Versjon { $version }, signert { $day }.
must-sign = Må signeres.
joined = Ble med
last-use = Sist brukt
notes-of-membership = Notater om medlemskapet
notes-of-role = Notater om rollen
notes-of-profile = Notater i profilen
address-mailed = En lenke ble sendt til { $email } { $day }, og er ikke brukt ennå.
address-bounced = E-posten til { $email } { $day } kom i retur. Prøv en annen adresse.
address-taken = { $email }, prøvd { $day }, hører til en annen konto. Prøv en annen adresse.
added = Lagt til
last-sync = Sist synkronisert
library-version = Versjon
unsent-work = Arbeid som ikke er sendt
afterwards = Etterpå
units-elsewhere = andre, utenfor ditt område
own-details-hint = Det medlemmet har satt i sin egen profil, endrer de selv, og vises ikke her.
new-address-hint = For et medlem som har mistet e-postadressen. Adressen byttes når lenken som sendes dit, blir brukt.
the-whole-history = Hele historikken
the-whole-organisation = Hele organisasjonen
status = Status
role = Rolle
leads = Leder
email = E-post
phone = Telefon
member-number = Medlemsnummer
pause-reason = Grunn til pausen
last-day-optional = Siste dag (valgfritt)
reason-optional = Grunn (valgfritt)
pause-reason-hint = Medlemmet ser den ikke.
valid-through = Gyldig til og med
certificate-hint = Deretter får likepersonen pause. Tomt betyr at det aldri utløper.
pause = Pause
certificate = Sertifikat
phones = Telefoner
no-phones = Ingen er logget inn.
new-email-address = Ny e-postadresse
open-assignments = Åpne oppdrag, sendte eller mottatte
log-handed-over = { $actor } ga et oppdrag videre til { $whom }.
confidentiality-agreement = Taushetserklæring
agreement-text = Tekst
agreement-text-hint = Likepersonene leser dette i appen før de signerer. Det vises som ren tekst.
agreement-in-force = Versjon { $version } gjelder nå.
agreement-without-text = Versjon { $version } gjelder nå, og har ingen tekst her.
no-agreement = Ingen erklæring kreves.
publish = Publiser
write-the-agreement = Les eller endre teksten i taushetserklæringen
publish-a-new-version = Publisere en ny versjon?
publishing-warning = Alle likepersoner får beskjed, og må signere før de kan åpne oppdrag igjen.
did-publish = Versjon { $version } er publisert. Likepersonene blir bedt om å signere.
agreement-unchanged = Teksten er den samme som før, så ingenting er publisert.
unsent-work-on-phones = Arbeid som ikke er sendt fra telefoner
pending-reimbursements = Refusjoner som venter
unsent-activities = Aktiviteter som ikke er sendt
unknown = ukjent

## The overview, and the list of members

lapsed-invitations = Utløpte invitasjoner
none = Ingen.
what-needs-attention = Dette trenger tilsyn
all = Alle
search = Søk
current = Nåværende
association = Lokallag
nobody-matches = Ingen passer til søket.
name = Navn
next-page = Neste side
attention-waiting = Lagt inn, men ikke invitert ennå
attention-not_sent = Invitasjoner som ikke kunne sendes
attention-bounced = Invitasjoner i retur
attention-lapsed = Utløpte invitasjoner
attention-certificate_expires = Sertifikater som er utløpt, eller utløper innen 30 dager
attention-no_device = Har ikke tatt i bruk appen
attention-leads_everyone = Koordinatorer som leder alle
nothing-needs-attention = Ingen står fast.
needs-attention = Trenger tilsyn
how-it-is-going = Slik går det
stage-invited = Invitert
stage-joined = Ble med
stage-active = Aktive
stages-hint = Hvert tall er en del av det foran. Aktive har brukt appen de siste 30 dagene.
total = I alt
see-all-of-them = Se alle
send-waiting = Inviter dem
send-lapsed = Inviter dem på nytt
more-filters = Flere filtre
certificate-valid = Gyldig
certificate-expiring = Utløper innen 30 dager
certificate-expired = Utløpt
certificate-none = Ingen dato
agreement-signed = Signert
agreement-unsigned = Ikke signert
use-lately = Siste 30 dager
use-over_a_month = For over 30 dager siden
use-over_a_quarter = For over 90 dager siden
use-never = Aldri
so-many-members = Medlemmer: { $count }.
so-many-former = Tidligere medlemmer som passer: { $count }
selected = Valgt
skip-the-list = Hopp over listen
select-all-that-match = Alle som passer ({ $count })
with-the-selected = Med de valgte

## Any page

front-page = Til forsiden
did-not-work = Det gikk ikke
back-to-app = Tilbake til appen
almost-done = Nesten ferdig

## A global admin's pages

organisation-name = Organisasjonens navn
its-first-admin = Første administrator
create-and-invite = Opprett og inviter
open-one = Åpne en
grant-needed-hint = Medlemmene ser du bare når organisasjonen har gitt deg tilgang.
a-new-organisation = Ny organisasjon
hold-the-account = Sperr kontoen
account-email-address = Kontoens e-postadresse
reason = Grunn
one-time-codes = Engangskoder
passkeys = Passnøkler
reset-factors-link-sent = Personen får en lenke på e-post for å velge et passord.
reset-factors-mail-sent = Personen får beskjed på e-post, og kan sette opp nye.
account-had-none = Kontoen hadde ingen.
first-admins-unanswered = Første administratorer som ikke har svart
withdraw-invitation = Trekk tilbake invitasjonen til { $name }
did-withdraw =
    Invitasjonen til { $name } er trukket tilbake. Åpne organisasjonen for å invitere en annen administrator.
did-create-organisation = { $name } er opprettet, og en invitasjon går til { $email }.
objections = Innsigelser mot bytte av adresse
objected-from = Den tidligere adressen, { $name }, har protestert. Kontoen er sperret.
moves-of-address = Bytte av adresse
is-to-move-to = En administrator har bedt om å flytte kontoen til { $name }.
held-accounts = Sperrede kontoer
any-account = En hvilken som helst konto
account-hold = Sperr kontoen
account-hold-consequence = Personen logges ut overalt, og mister tilgangen i alle organisasjoner.
did-account-hold = Kontoen { $name } er sperret.
account-release = Opphev sperren
account-release-consequence = Den som har passordet, eller e-postadressen { $name }, kan da logge inn.
did-account-release = Sperren av { $name } er opphevet.
account-move = Flytt kontoen dit
account-move-consequence =
    Den som leser { $other }, får kontoen i alle organisasjoner. Forsikre deg først om at det er samme person.
did-account-move = En lenke går til { $other }. Kontoen flyttes når den blir brukt.
account-reset = Fjern de ekstra bekreftelsene
account-reset-consequence =
    Engangskoder, passnøkler og BankID slutter å virke. Den som har passordet, kan da sette opp nye.
second-factors-removed = De ekstra bekreftelsene er fjernet

## Import and export

roster-hint = Excel eller CSV, med e-post og navn. Ingenting endres før du har sett over.
only-changes-since-optional = Bare endringer siden (valgfritt)
download-excel = Last ned Excel
download-csv = Last ned CSV
import = Import
roster = Medlemsliste
preview = Forhåndsvis
export = Eksport
look-over-import = Se over importen
import-roster = Importer
will-lead-whole-organisation = Blir koordinator for hele organisasjonen
new = Nye
left-alone = Står urørt: personens egne, eller en administrators rolle
missing-from-file = Mangler i filen
invited-under-another-name = Invitert under et annet navn: rett det, eller gi den andre en egen adresse
deactivated-earlier = Deaktivert tidligere
mend-lines = Noen linjer må rettes før dette kan importeres. Ingenting er endret.
fault = Feil
left-out-headings-sums = Utelatt: overskrifter og summer
left-out-hidden-rows = Utelatt: skjulte rader
left-out-former-members = Utelatt: utmeldte
left-out-hidden-sheets = Utelatt: skjulte ark
preview-again = Forhåndsvis på nytt
bad-lines = Linjer som må rettes
bad-lines-are-left-out = Noen linjer må rettes, og blir utelatt. De kan importeres etterpå.
download-lines-to-mend = Last ned linjene som må rettes
choices-have-changed = Valgene var endret, så ingenting er importert ennå. Se over den nye forhåndsvisningen.
choice-create_units = Opprett regioner og lokallag som er nye
choice-send_mail = Send invitasjonene med en gang
choice-update = Rett opplysningene om dem som er her fra før
choice-skip_bad = Importer de gode linjene selv om andre må rettes
choice-remove_missing = Deaktiver dem som mangler i filen
choice-resend_lapsed = Send utløpte invitasjoner på nytt

## An admin's own sign-in

code-or-recovery-code = Kode fra appen, eller en reservekode
confirm = Bekreft
password-alone-not-enough = Passordet alene er ikke nok for kontoen din.
use-passkey-bankid-instead = Bruk passnøkkel eller BankID i stedet
lost-factors-hint = Har du mistet alle, kan Meanders brukerstøtte nullstille dem.
second-factor = Ekstra bekreftelse
organisation-requires-second-factor =
    Organisasjonen krever en ekstra bekreftelse. Sett opp engangskoder eller en passnøkkel her.
has-second-factor = Denne innloggingen er bekreftet.
set-up-codes = Sett opp engangskoder
devices = Enheter
this-one = denne
add-a-passkey = Legg til en passnøkkel
prove-to-add-passkey = Bekreft at det er deg for å legge til en passnøkkel
remove-credential-consequence =
    Den kan ikke lenger brukes til å logge inn. Passnøkler som ble lagt til fra en enhet, forsvinner med den.
remove-it = Fjerne den?
scan-code = Skann koden med en autentiseringsapp, eller skriv inn nøkkelen der. Tidligere engangskoder slutter å virke.
code-app-shows = Koden som appen viser
recovery-codes-hint = Ta vare på disse. Hver virker én gang hvis du mister appen, og de vises ikke igjen.
continue = Fortsett
recovery-codes = Reservekoder
codes-are-off = Engangskoder er ikke satt opp.
codes-are-on = Engangskoder er satt opp. Reservekoder igjen: { $count }.
device-signed-out = Enheten er logget ut.
passkey-removed = Passnøkkelen er fjernet.
passkey-added = Passnøkkelen er lagt til. Fra nå av er ikke passordet nok alene.
proven = Takk. Du kan fortsette.

## Settings

coordinators-may-invite = Koordinatorer kan invitere
require-second-factor = Administratorer må bruke passnøkkel, BankID eller engangskode
version-confidentiality-agreement = Versjon av taushetserklæringen
blank-requires-none = Tomt krever ingen.
days-signature-lasts = Dager en signatur varer
blank-until-next-version = Tomt er til neste versjon.
days-assignment-kept = Dager et oppdrag lagres
blank-until-recalled = Tomt er til det trekkes tilbake.
time-zone = Tidssone
save = Lagre
helper-email-address = E-postadressen til den som hjelper
last-day = Siste dag
grant-access = Gi tilgang
choices = Valg
support-access = Tilgang for brukerstøtte
support-access-hint = Meanders brukerstøtte ser ingen medlemmer uten. Hvert oppslag logges.
end-the-access = Avslutt tilgangen
settings-saved = Innstillingene er lagret. Telefonene følger etter ved neste synkronisering.
has-access-through = { $email } har tilgang til og med { $day }.
did-grant = { $name } har tilgang for brukerstøtte.
did-end-grant = Tilgangen til { $name } er avsluttet.
delete-older-assignments = Slette eldre oppdrag?

## Signing in

own-account-introduction =
    Her kan du hente alt Meander har lagret om deg, eller slette kontoen din. Du trenger ikke appen.
fetch-my-data = Hent opplysningene mine
erase-my-account = Slett kontoen min
your-account = Kontoen din
sign-in = Logg inn
prove-it-is-you = Bekreft at det er deg
erase-account-consequence = Du mister alle medlemskap, oppdrag og enheter. Det kan ikke angres.
erase-account-consent = Jeg vil slette kontoen for godt
password = Passord
code-if-any = Engangskode, hvis du har det
passkey = Passnøkkel
forgotten-your-password = Glemt passordet?
own-data = Hent eller slett dine egne opplysninger
passkey-was-not-used = Passnøkkelen ble ikke brukt.
phones-wipe-themselves = Telefonene dine tømmer seg selv når de er på nett.
account-erased = Kontoen er slettet
portal-is-for-admins = Portalen er for administratorer. Likepersoner og koordinatorer bruker appen.
not-for-you = Dette er ikke for deg
send-me-link = Send meg en lenke
forgotten-password = Glemt passord
link-on-its-way = Har adressen en konto, er en lenke på vei.
check-your-mail = Se i e-posten din
get-started = Kom i gang
how-to-start = Hent appen, og logg inn med e-postadressen og passordet ditt.
your-data-is-ready = Opplysningene dine er klare
save-the-file = Lagre filen

## Regions and associations

region = Region
kind = Type
association-region = Lokallagets region
no-region = Ingen
add = Legg til
region-or-association = Region eller lokallag
new-name = Nytt navn
today = I dag
add-one = Legg til
regions-and-associations = Regioner og lokallag
search-by-name = Søk på navn
find = Finn
units-found = Treff på «{ $typed }»: { $count }.
many-units-found = Treff på «{ $typed }»: { $count }. De ti første vises, så skriv mer, eller legg til regionen.
so-many-units = Treff: { $count }.
among = Blant
among-all = Alle
among-regions = Regioner
among-associations = Lokallag
among-without_coordinator = Lokallag uten koordinator
did-add-unit = { $name } er lagt til.
see-its-members = Se medlemmene
see-its-coordinators = Se koordinatorene
invite-a-coordinator = Inviter en koordinator
unit-rename = Endre navn
did-unit-rename = { $name } heter nå { $other }.
unit-move = Flytt til en annen region
ask-unit-move = Flytte { $name } til { $other }?
did-unit-move = { $name } er flyttet til { $other }.
unit-merge = Slå sammen med en annen enhet
merge-into = Enheten som består
merge-hint = Den får medlemmene og lederne, og denne legges ned.
ask-unit-merge = Slå { $name } sammen med { $other }?
did-unit-merge = { $name } er slått sammen med { $other }.
unit-close = Legg ned
close-hint = Medlemmene blir i organisasjonen, og tidligere rapporter står. Enheten kan ikke åpnes igjen.
ask-unit-close = Legge ned { $name }?
did-unit-close = { $name } er lagt ned.
unit-is-closed = Enheten er lagt ned.
lead-more = Får flere å lede
lead-fewer = Får færre å lede
its-members = Medlemmene
touches-nobody = Det berører ingen.
phones-follow = Telefonene følger etter ved neste synkronisering.

## Roles and statuses

erased = (slettet)
no-role = Ingen rolle
invitation-waiting = Ikke invitert ennå
leads-as-leader = Leder, som koordinator eller administrator
leads-whole-organisation = Leder hele organisasjonen
invitation-on-way = Invitasjonen sendes
invitation-not-sent = Invitasjonen er ikke sendt
invitation-sent = Invitasjonen er sendt
mail-bounced = E-posten kom i retur
link-lapsed = Lenken er utløpt
belongs-to = Hører til
scope-hint = Uten kryss leder en koordinator sine egne lokallag, også etter en flytting.

## The pages of mailed links

accept-the-invitation = Takk ja til invitasjonen
choose-new-password = Velg et nytt passord
verify-the-address = Bekreft adressen
account-is-held = Kontoen er sperret, og brukerstøtten har fått beskjed.
can-sign-in-now = Nå kan du logge inn i appen med e-postadressen og passordet ditt.
admins-use-portal = Administratorer logger inn i portalen
done = Ferdig
password-hint = Minst 15 tegn.
link-from-mail = Lenken fra e-posten
lost-a-phone = Jeg har mistet en telefon
which-are-lost = Hvilke er mistet? Passnøkler og identiteter som ble lagt til fra dem, fjernes.
get-the-app = Hent appen
own-password-hint = Du har konto fra før, så skriv passordet du har der.
link-is-invitation = Denne invitasjonen til { $organization } er for { $email }.
link-is-reset = Denne lenken setter nytt passord for { $email }.
link-is-verification = Denne lenken gjør { $email } til kontoens adresse.
link-is-objection =
    Har du ikke bedt om å flytte kontoen fra { $email }, sperrer du den her. Da får brukerstøtten beskjed.
dead-invitation =
    Har du alt takket ja, logger du inn i appen. Ellers kan du se etter en nyere e-post, eller be den som inviterte
    deg om en ny lenke.
dead-reset = En lenke virker én gang, og en kort stund. Be om en ny.
dead-verification = Er adressen ikke byttet, begynner du på nytt i appen, eller spør en administrator.
dead-objection = Er ikke kontoen alt sperret, sier du fra til en administrator i organisasjonen.

## What is wrong with something that an admin has typed or uploaded

problem-time_zone = Skriv en tidssone som Europe/Oslo.
problem-blank_agreement = Teksten i erklæringen kan ikke være tom.
problem-agreement_not_text = Erklæringen må være ren tekst. Kopier den ut av dokumentet, eller lagre den som tekstfil.
problem-unreadable_value = Verdien kan ikke leses.
problem-units_and_everyone = Velg enten bestemte lokallag eller hele organisasjonen, ikke begge deler.
problem-suspending_oneself = Ingen kan sperre sin egen konto.
problem-grant_in_the_past = Tilgangen må slutte på en dato fram i tid.
problem-unit_called_star = I en medlemsliste står * for hele organisasjonen. Velg et annet navn.
problem-unit_name_taken = Det finnes allerede en enhet med dette navnet på samme sted.
problem-organization_name_taken = En organisasjon har et navn som ser likt ut.
problem-erasure_not_confirmed = Kryss av for at du vil slette kontoen.
problem-upload_expired = Filen tas vare på i en time. Last den opp på nytt.
problem-old_excel_file = Dette er en gammel eller passordbeskyttet Excel-fil. Lagre den som xlsx eller CSV.
problem-broken_workbook = Dette er ikke en hel xlsx-fil. Lagre den på nytt, eller som CSV.
problem-workbook_too_large = Arbeidsboken er over 512 MB når den pakkes ut.
problem-several_rosters = Mer enn ett ark har en medlemsliste. Skjul de andre, eller lagre hvert ark som en egen fil.
problem-no_header =
    Ingen linje har navn på kolonnene. En medlemsliste trenger e-post, fornavn og etternavn, så oppgi hvilke
    kolonner det er.
problem-person_before_header = Linje { $line } er en person, og ingen linje over har navn på kolonnene.
problem-no_such_column = Linje { $line } har ingen kolonne «{ $title }».
problem-two_columns = Linje { $line } har to kolonner for «{ $title }». Oppgi hva kolonne { $letter } er.
problem-line_too_long = Linje { $line } er lengre enn 100 000 tegn.
problem-unclosed_quote = Linje { $line } åpner et anførselstegn som den ikke lukker.
problem-hidden_line = Linje { $line } er skjult eller filtrert bort. Vis alle radene før de som mangler, deaktiveres.
problem-no_members = Filen har ingen medlemmer, så alle ville blitt deaktivert.
problem-too_many_cells = Linjen har flere celler enn overskriften. Står et skilletegn uten anførselstegn?
problem-spreadsheet_error = Cellen har en feilmelding fra regnearket.
problem-garbled = Bokstavene er ødelagt eller forvansket. Rett dem, og lagre filen som CSV UTF-8.
problem-number_taken = Linje { $line } har også dette medlemsnummeret.
problem-address_taken = Linje { $line } har også denne adressen, med andre opplysninger. Hver person må ha sin egen adresse.
problem-preview_expired =
    En forhåndsvisning varer i en time, og bare for administratoren som laget den. Forhåndsvis på nytt.
problem-admin_needs_scope =
    Si hva administratoren skal ha ansvar for: oppgi regioner eller lokallag, eller hele organisasjonen, som i en fil
    skrives * under Ansvarsområde.
problem-outside_scope =
    Du kan bare plassere folk i regionene og lokallagene du har ansvar for. Oppgi minst ett av dem.
problem-also_elsewhere =
    Personen hører også til eller leder noe du ikke har ansvar for, så du kan bare endre lokallagene. Spør en nasjonal
    administrator.
problem-member_elsewhere =
    Adressen eller medlemsnummeret er i bruk utenfor ditt ansvarsområde. Spør en nasjonal administrator.
problem-national_admins_only = Bare en nasjonal administrator kan gjøre dette.
problem-test_organization = Dette er en testorganisasjon, og den telles ikke i noen rapport.
problem-empty_period = Perioden må slutte etter at den begynner.
problem-ambiguous_unit = Flere enheter har dette navnet. Skriv en av disse: { $choices }.
problem-is_a_region = { $name } er en region. Oppgi et lokallag i den.
problem-not_in_region =
    { $region } har ikke noe lokallag som heter { $name }. Rett regionen, eller la importen opprette enhetene som er
    nye.
problem-comma_in_new_unit =
    Dette kan være ett nytt lokallag eller flere. Sett loddrett strek mellom flere, eller legg til lokallaget for hånd
    først.
problem-unclear_regions =
    Det er uklart hvilken region hvert lokallag hører til. Oppgi en region for hvert, som i Vestland | Vestland.
problem-merge_of_unlike_units =
    Et lokallag kan bare slås sammen med et annet lokallag, og en region bare med en annen region.
problem-region_not_empty = Regionen har fortsatt lokallag. Flytt dem først, eller slå regionen sammen med en annen.
problem-name_taken_there =
    Den regionen har allerede et lokallag som heter { $name }. Gi ett av dem nytt navn, eller slå dem sammen først.
problem-last_unit_of_leader =
    { $name } leder ikke noe annet. Gi først et annet ansvarsområde eller en annen rolle, eller slå enheten sammen med
    en annen.
problem-address_of_another =
    Adressen tilhører, eller har tilhørt, { $name }. Er det samme person, retter du først navnet på medlemmets side.
    Alle andre trenger sin egen adresse.
problem-number_of_another =
    Medlemsnummeret tilhører { $name }, men det gjør ikke resten av linjen. Rett linjen, eller endre nummeret på
    medlemmets side.
problem-number_of_erased =
    Medlemsnummeret tilhørte noen som er slettet. Er dette et nytt medlem, inviterer du det for hånd.
problem-namesake_missing =
    Et medlem med dette navnet har adressen { $email }, og står ikke i filen. Skriv den adressen hvis det er samme
    person. Ellers deaktiverer du først medlemmet for hånd.
problem-other_line_is_bad = Linje { $line } gjelder samme person, og må rettes.
problem-unclear_status =
    Statusen sier ikke klart om personen er medlem. Skriv Aktiv eller Utmeldt, eller utelat kolonnen.
problem-ambiguous_date = Datoen kan leses på to måter. Skriv den som 31.01.2027 eller 2027-01-31.
problem-erased = Personen er slettet, så ingen import henter vedkommende tilbake.
problem-number_in_use = Et annet medlem har dette nummeret.
problem-only_mentors_have_certificates = Bare likepersoner har sertifikat.
problem-own_detail = Medlemmet har satt dette selv, så bare medlemmet kan endre det.
problem-pick_a_unit = Søk, og velg blant treffene.
problem-nobody_selected = Kryss av noen medlemmer, eller velg alle som passer.
problem-bounced = E-post til denne adressen har kommet i retur. Rett den på medlemmets side.
problem-admin_in_bulk = En administrator kan bare utnevnes, få lavere rolle eller deaktiveres fra sin egen side.
problem-no_longer_offered = Det kan ikke gjøres nå, for noe er endret. Siden viser hvordan det står til.
problem-other_organization_in_this_tab =
    Denne siden ble åpnet for en annen organisasjon enn den du er i nå. Ingenting er endret.
problem-same_person = Linje { $line } gjelder samme medlem, med en annen adresse.
problem-added_meanwhile = Noen er invitert på denne adressen etter forhåndsvisningen.

## Plans, units and the report

column-region = Region
column-certificate = Sertifikat gyldig til
import-counts-no-mail =
    { $invited } blir lagt inn, { $updated } rettet og { $removed } deaktivert. { $unchanged } er uendret. Ingen
    invitasjoner sendes ennå.
import-counts-done-no-mail =
    { $invited } er lagt inn, { $updated } rettet og { $removed } deaktivert. { $unchanged } er uendret. Ingen
    invitasjoner er sendt ennå.
import-corrections = Rettelser
passed-over = Hoppet over, fordi noe ble endret etter forhåndsvisningen
become-admins = Blir administratorer, eller får større ansvar
missing-and-deactivated = Deaktiveres, fordi de mangler i filen
lose-assignments = Får en annen rolle, så oppdragene deres slettes
paused-by-certificate = Settes på pause, fordi sertifikatet er utløpt
units-that-look-misspelt = Nye enheter som ser ut som skrivefeil
new-units = Nye regioner og lokallag
erased-earlier = Utelatt, fordi de er slettet
new-unit = { $name } ({ $place }), personer: { $people }
new-unit-looks-like = { $name } ({ $place }), personer: { $people }. Er det { $other }?
leads-units = leder { $units }
regions = Regioner
in-no-region = Uten region
in-no-association = Uten lokallag
active-peer-mentors = Aktive likepersoner
total-each-once = Totalt, hver person én gang
report-hint =
    Alle som var aktiv likeperson en gang i perioden teller, i lokallagene de da var i. Senere endringer rører ikke en
    periode som er forbi.

## The steps on a member's page

step-send = Send invitasjonen
ask-send = Sende invitasjonen til { $name }?
ask-send-consequence = Lenken varer noen dager fra nå, og en påminnelse går ut før den utløper.
did-send = Invitasjonen til { $name } er på vei.
step-resend = Send invitasjonen på nytt
ask-resend = Invitere { $name } på nytt?
ask-resend-consequence = En ny lenke blir sendt. Kom forrige e-post i retur, retter du heller adressen.
did-resend = En ny invitasjon til { $name } er på vei.
step-help = Send hjelp til å komme i gang
ask-help = Sende { $name } hjelp til å komme i gang?
ask-help-consequence = E-posten forteller hvor appen finnes, og hvordan man velger nytt passord.
did-help = En e-post til { $name } er på vei.
step-role = Endre rolle eller lokallag
ask-role = Rolle og lokallag for { $name }
ask-new-place = Gjøre denne endringen for { $name }?
warning-admin = En administrator ser og kan endre alle medlemmer i sitt område, og kan utnevne andre administratorer.
warning-wider = De får alle de leder på telefonen, med grunnene til pauser.
warning-lower-role = Rettighetene forsvinner straks, og medlemmet kan måtte logge inn på nytt.
warning-assignments = Bare likepersoner har oppdrag, så medlemmets oppdrag slettes.
did-role = Rollen og lokallagene til { $name } er lagret. Telefonene følger etter ved neste synkronisering.
step-details = Rett opplysningene
ask-details = Opplysningene om { $name }
did-details = Opplysningene om { $name } er lagret. En sendt invitasjon går på nytt til en ny adresse.
step-pause = Sett på pause
ask-pause = Sette { $name } på pause?
did-pause = { $name } er satt på pause, og koordinatorene får beskjed.
step-move_pause = Endre siste dag i pausen
ask-move_pause = Siste dag i pausen til { $name }
did-move_pause = Siste dag i pausen til { $name } er lagret.
step-resume = Avslutt pausen
ask-resume = Avslutte pausen til { $name }?
ask-resume-consequence = Medlemmet blir aktivt igjen, og kan få oppdrag.
did-resume = { $name } er aktiv igjen.
step-certificate = Sett datoen for sertifikatet
ask-certificate = Sertifikatet til { $name }
ask-expired-certificate = Sette { $name } på pause nå?
expired-certificate-consequence = Datoen er passert, så likepersonen får pause til sertifikatet har en ny dato.
did-certificate = Sertifikatet til { $name } er lagret.
step-address = Bytt e-postadresse
ask-address = Ny adresse for { $name }
did-address = En e-post går til den nye adressen til { $name }. Denne siden viser hvordan det går.
step-sign_out = Logg ut telefonen
ask-sign_out = Logge ut telefonen til { $name }?
ask-sign_out-consequence = Telefonen tømmer seg neste gang den er på nett. Medlemmet kan logge inn igjen.
did-sign_out = Telefonen til { $name } er logget ut.
step-suspend = Sperr midlertidig
ask-suspend = Sperre { $name }?
ask-suspend-consequence = Medlemmet mister tilgangen til sperren oppheves.
did-suspend = { $name } er sperret.
step-release = Opphev sperren
ask-release = Oppheve sperren av { $name }?
ask-release-consequence = Medlemmet får tilbake rollen sin.
did-release = Organisasjonens sperre av { $name } er opphevet.
step-deactivate = Deaktiver
did-deactivate = { $name } er deaktivert.
step-invite_back = Inviter tilbake som samme person
ask-invite_back = Invitere { $name } tilbake?
ask-invite_back-consequence = En lenke går til adressen de hadde. Når de bruker den, får de denne plassen.
did-invite_back = En invitasjon til { $name } er på vei.
step-erase = Slett opplysningene
did-erase = Opplysningene om { $name } er slettet.

## A change to many members

so-many-selected = Valgt: { $count }.
bulk-export = Eksporter
bulk-invite = Send invitasjoner
bulk-help = Send hjelp til å komme i gang
bulk-role = Endre rolle
bulk-move = Flytt til lokallag
bulk-add = Legg til i lokallag
bulk-certificate = Sett datoen for sertifikatet
bulk-pause = Sett på pause
bulk-deactivate = Deaktiver
new-role = Ny rolle
bulk-role-hint = En ny koordinator leder sine egne lokallag.
no-last-day = ingen siste dag
look-over-change = Se over endringen
touches-so-many = Personer som endres: { $count }.
assignments-are-deleted = Oppdragene deres slettes
cannot-be-changed = Kan ikke endres
those-it-touches = Endres
as-asked-already = Trenger ingen endring
back-to-preview = Ingenting er endret ennå. Tilbake-knappen i nettleseren går til forhåndsvisningen.
plan-tally = Invitert eller lagt inn: { $invited }. Endret: { $updated }. Deaktivert: { $removed }.
plan-done = Det er gjennomført
plan-under-way = Det pågår
plan-continues = { $count } % er gjort. Resten følger av seg selv, så du kan forlate siden.
plan-stopped = Det ble stanset
plan-stopped-by-restore =
    En gjenoppretting fra sikkerhetskopi stanset det ved { $count } %. Forhåndsvis på nytt for å gjøre resten.
plan-not-confirmed = Det er ikke bekreftet
nothing-is-changed = Ingenting er endret.
look-again = Se etter igjen
send-due-invitations = Send invitasjonene som venter ({ $count })
to-the-members = Til medlemmene
