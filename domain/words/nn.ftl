### Nynorsk. Every language has the same messages, in Fluent: https://projectfluent.org
### This is a language model's translation from Bokmål. No native writer has checked it.

## Errors, by their code
## These are read aloud, so they are whole sentences with no codes, symbols or abbreviations.

error-offline = Vi får ikkje kontakt med serveren. Prøv igjen seinare.
error-update_required = Appen må oppdaterast før han kan synkronisere. Endringane dine er tekne vare på.
error-stale = Dette er endra sidan du såg det, så ingenting er overskrive. Det gjeld { $parts }.
error-clock_wrong = Klokka på eininga ser ut til å gå feil. Sjekk dato og klokkeslett.
error-invalid_credentials = E-postadressa eller passordet er feil.
error-too_many_attempts-long = Det er gjort for mange forsøk. Vent ein time, eller vel eit nytt passord.
error-too_many_attempts = Du har prøvd for mange gonger. Vent eit kvarter, og prøv igjen.
error-invalid_link =
    Lenka er brukt, utgått eller ufullstendig. Har du brukt henne før, kan du logge inn. Elles må du bruke den
    nyaste e-posten, eller be om ein ny.
error-signed_out = Du må logge inn først.
error-locked = Appen er låst. Lås han opp først.
error-offline_expired = Du har vore lenge utan nett. Kople til for å halde fram.
error-unsent_changes = Du har endringar som ikkje er sende. Kople til nettet, eller forkast dei.
error-forbidden = Rolla di gir ikkje tilgang til dette.
error-not_found = Vi finn ikkje det du ser etter.
error-last_admin = Den siste administratoren kan ikkje fjernast. Peik ut ein ny først.
error-invalid_argument = Førespurnaden er ikkje gyldig.
error-insecure_url = Adressa til serveren er ikkje kryptert. Ho må byrje med https.
error-origin_not_allowed = Innlogginga di kan ikkje brukast på denne adressa.
error-sign_in_cancelled = Innlogginga vart avbroten.
error-provider_unavailable = Innloggingstenesta svarar ikkje. Prøv seinare, eller logg inn på ein annan måte.
error-recipient_unavailable = Mottakaren kan ikkje ta imot oppdrag no.
error-key_changed = Personen har ein ny nøkkel. Samanlikn tryggleikskoden, og godta han.
error-waiting_for_sender =
    Denne eininga kan ikkje opne det enno. Ein som kan lese det, må først stadfeste tryggleikskoden din.
error-content_missing = Innhaldet er ikkje lasta ned enno. Kople til nettet.
error-assignment_ended = Oppdraget er avslutta, og innhaldet er sletta.
error-request_refused = Tenesta avviste det du sende.
error-service_fault = Tenesta svara med ein feil. Det du sende, er teke vare på.
error-needs_earlier_request = Dette byggjer på noko tidlegare som ikkje er levert.
error-may_have_arrived = Dette kan allereie ha kome fram, så det kan berre sendast på nytt uendra.
error-invalid_picture = Biletet kan ikkje lesast. Bruk JPEG, PNG eller WebP.
error-invalid_envelope = Innhaldet er endra undervegs, og kan ikkje opnast.
error-biometric_cancelled = Opplåsinga vart avbroten.
error-biometric_locked_out = Fingeravtrykk og ansikt er sperra ei stund. Vent, eller logg inn på nytt.
error-biometric_unavailable = Fingeravtrykk eller ansikt er ikkje sett opp på denne eininga.
error-keystore_unavailable = Nøklane på eininga er ikkje tilgjengelege no. Lås opp eininga, og prøv igjen.
error-storage_full = Eininga er full, så endringa vart ikkje lagra. Frigjer plass, og prøv igjen.
error-storage = Dataa kunne ikkje lesast eller lagrast. Prøv igjen.
error-store_too_new = Dataa er lagra av ein nyare versjon. Oppdater først.
error-closed = Appen er i ferd med å lukke seg. Opne han igjen.
error-invalid_token = Serveren godtok ikkje innlogginga frå denne eininga.
error-invalid_proof = { error-invalid_token }
error-internal = Noko gjekk gale. Prøv igjen, eller oppdater appen.
error-unknown = { error-internal }
error-biometric_invalidated = { ended-biometrics_changed }

## Why a session has ended

ended-revoked = Denne eininga er logga ut frå ei anna eining. Logg inn på nytt.
ended-password_changed = Passordet ditt er endra. Logg inn på nytt.
ended-role_changed = Rolla di er endra. Logg inn på nytt.
ended-suspended = Kontoen din er sperra. Kontakt organisasjonen din.
ended-deactivated = Medlemskapen din er avslutta. Kontakt organisasjonen din.
ended-erased = Kontoen din er sletta.
ended-biometrics_changed = Fingeravtrykk eller ansikt er endra på eininga. Logg inn på nytt.
ended-signed_out = Økta er avslutta. Logg inn på nytt.
ended-idle = { ended-signed_out }
ended-device_key_lost = { ended-signed_out }
ended-store_damaged = { ended-signed_out }
ended-unknown = { ended-signed_out }

## Why a sign-in was rejected

fault-not_offered = Denne måten å logge inn på er ikkje tilgjengeleg.
fault-other_device = Fullfør innlogginga på eininga der du byrja.
fault-unknown_state = Innlogginga er brukt eller utgått. Byrj på nytt.
fault-already_used = { fault-unknown_state }
fault-expired = { fault-unknown_state }
fault-low_assurance = Du må logge inn med eit høgare tryggleiksnivå.
fault-unknown_passkey = Passnøkkelen er ikkje registrert. Logg inn på ein annan måte.
fault-account_in_use = Du har allereie ein konto. Logg inn som du plar, og opne invitasjonen igjen.
fault-wrong_signature = Innlogginga kunne ikkje stadfestast. Prøv igjen.
fault-wrong_issuer = { fault-wrong_signature }
fault-wrong_audience = { fault-wrong_signature }
fault-wrong_nonce = { fault-wrong_signature }
fault-wrong_subject = { fault-wrong_signature }
fault-wrong_origin = { fault-wrong_signature }
fault-unknown = { fault-wrong_signature }

## Limits

limit-free_text = Teksten kan ha høgst 2000 teikn.
limit-metadata = Metadata kan vere høgst 16 kilobyte, og 16 nivå djupe.
limit-password = Passordet kan vere høgst 72 byte. Bokstavar som æ, ø og å tel dobbelt.
limit-request = Førespurnaden kan vere høgst 1 megabyte.
limit-assignment = Innhaldet kan vere høgst 10 megabyte.
limit-app_request = { limit-assignment }
limit-outbox = Det ligg 10 000 endringar og ventar. Kople til nettet først.
limit-roster_bytes = Medlemslista kan vere høgst 50 megabyte.
limit-roster_text =
    Medlemslista har for mykje tekst til å bli lesen på éin gong. Fjern kolonnar som ikkje trengst, eller del henne
    opp.
limit-roster_rows = Medlemslista kan ha høgst 200 000 rader.
limit-app_requests = Det som ventar på å bli sendt, og svara som ikkje er henta, kan vere høgst 200 megabyte.
limit-avatar_bytes = Biletet kan vere høgst 10 megabyte.
limit-avatar_pixels =
    Biletet kan ha høgst 65 megapikslar, og 30 000 pikslar på ei side. Gjennomsiktig PNG kan ha 52, og WebP,
    progressiv JPEG og 16-bits PNG kan ha 20 megapikslar.
limit-record = Det som blir lagra, kan vere høgst 1 megabyte.
limit-record_name = Namnet på det som blir lagra, kan vere høgst 255 byte.
limit-records = Appen har lagra 200 megabyte. Slett noko først.
limit-answer = Svaret frå tenesta kan vere høgst 16 megabyte.
limit-units = Ein organisasjon kan ha høgst 20 000 regionar og lokallag.
limit-bulk_change = Éi endring kan gjelde høgst 10 000 personar.
limit-agreement = Teksten i erklæringa kan vere på høgst 100 kilobyte.
limit-unknown = Dette er over ei grense.

## Rules

rule-assignment_still_open = Oppdraget er alt avslått eller utført.
rule-hand_over_only_on_request = Personen har ikkje bede om å få overta oppdraget.
rule-auto_pause_on_certification_expiry = Sertifikatet har gått ut. Det må fornyast før pausen kan avsluttast.
rule-avatar_url_safe_domain = Profilbiletet må liggje i plattforma sitt eige lager.
rule-display_name_length = Eit namn kan ha høgst 100 teikn.
rule-edit_within_records =
    Endringa er så gammal at vi ikkje veit om ho er gjord før. Sjå over, og gjer henne på nytt dersom ho manglar.
rule-email_format = E-postadressa er ikkje gyldig.
rule-email_globally_unique = E-postadressa er allereie i bruk.
rule-email_verified_required_for_email_auth = Stadfest e-postadressa di først.
rule-global_admin_no_org_data = Organisasjonen må gi deg støttetilgang først.
rule-global_admin_no_organization = Ein global administrator kan ikkje høyre til ein organisasjon.
rule-identity_subject_immutable = Kontoen er allereie knytt til ein annan identitet.
rule-inactive_users_excluded_from_all_queries = Kontoen er sperra eller avslutta. Kontakt organisasjonen din.
rule-invite_expiry_enforcement = Invitasjonen har gått ut. Bruk den nyaste e-posten, eller be om ein ny.
rule-invite_only_registration = Du treng ein invitasjon frå organisasjonen din.
rule-last_way_in_stays = Dette er den einaste måten du kan logge inn på. Legg til ein annan først.
rule-one_invitee_per_address =
    Adressa er allereie invitert under eit anna namn. Send dette som ei retting av namnet, eller bruk ei eiga
    adresse dersom det er ein annan person.
rule-coordinator_needs_scope =
    Ein koordinator må ha nokon å leie. Gi personen eit lokallag, vel regionane eller lokallaga personen skal leie,
    eller vel heile organisasjonen.
rule-scope_only_for_coordinators = Berre ein koordinator eller ein administrator kan få noko å leie.
rule-fresh_proof_required = Stadfest først at det er deg, med passordet eller ein annan måte du loggar inn på.
rule-second_factor_required = Dette krev ei ekstra stadfesting. Bruk ein passnøkkel, BankID eller ein eingongskode.
rule-second_factor_valid = Koden er feil eller allereie brukt. Prøv den neste.
rule-pause_ended_by_its_author = Det var ikkje du som sette pausen. Be organisasjonen din avslutte han.
rule-locale_supported_value = Språket er ikkje støtta, så bokmål blir brukt.
rule-max_five_associations = Ein person kan høyre til høgst fem lokallag.
rule-max_five_org_memberships_per_user = Ein person kan høyre til høgst fem organisasjonar.
rule-name_not_blank = Namnet kan ikkje vere tomt.
rule-national_id_luhn_check = Fødselsnummeret er ikkje gyldig.
rule-nda_gate_for_encrypted_content = Du må signere teieerklæringa først.
rule-one_membership_per_user_per_org = Personen er allereie medlem.
rule-organization_data_isolation = Du har ikkje tilgang til denne organisasjonen.
rule-organization_id_exists = Organisasjonen finst ikkje.
rule-password_strength = Passordet må ha minst 15 teikn, og ikkje vere lett å gjette.
rule-pause_timestamps_consistent = Pausen må slutte på ein dato fram i tid.
rule-phone_e164_format = Telefonnummeret må ha åtte siffer, eller byrje med ein landskode.
rule-public_key_pem_format = Nøkkelen er ikkje gyldig.
rule-public_key_required_for_encrypted_assignments = Mottakaren må logge inn i appen før du kan sende noko.
rule-role_hierarchy_enforcement_on_invite = Du kan ikkje invitere nokon til ei høgare rolle enn di eiga.
rule-role_assignment_permission = Berre ein administrator kan endre roller.
rule-single_primary_organization = Berre ein global administrator kan endre hovudorganisasjon.
rule-status_transition_must_be_valid = Dette er ikkje mogleg med den statusen medlemskapen har no.
rule-status_transition_valid = Dette er ikkje mogleg med den statusen kontoen har no.
rule-sub_organization_belongs_to_organization = Organisasjonen har ikkje dette lokallaget eller denne regionen.
rule-unique_identity_claim_per_provider = Identiteten høyrer allereie til ein annan konto.
rule-user_id_exists = Vi finn ikkje personen.
rule-valid_role_enum = Rolla må vere likeperson, koordinator eller administrator.
rule-unknown = Endringa vart avvist.

## The parts of a record that can have changed

part-status = status
part-hold = sperre
part-details = namn eller kontaktopplysningar
part-role = rolle
part-scope = kven personen leier
part-associations = lokallag
part-certificate = sertifikat
part-member_number = medlemsnummer
part-metadata = metadata
part-name = namn
part-settings = innstillingar
part-labels = eigne ord
part-modules = modular
part-region = regionen
part-units = regionane og lokallaga
part-people = kven det gjeld
part-grants = støttetilgangen

## What is wrong with something that a person has typed or uploaded

problem-date = Skriv ein dato som 2027-01-31 eller 31.01.2027.

## On the phone

push-assignment_sent = Du har fått eit nytt oppdrag.
push-member_paused = Ein du har ansvar for, har pause.
push-invitation_expired = Invitasjonar har gått ut.
push-assignment_answered = Eit oppdrag har fått svar.
push-keys_waiting = Nokon har fått ny telefon og ventar på deg.
push-device_waiting = Ei ny eining ventar på at du godkjenner henne.
push-take_over_asked = Ein koordinator ber om å få overta eit oppdrag.
push-agreement_due = Du har ei teieerklæring å signere.
push-certificate_expiring = Sertifikatet ditt går snart ut.
push-member_certificate_expiring = Sertifikatet til ein du leier, går snart ut.
need-accept_keys = { $name } har fått ny telefon. Samanlikn tryggleikskodar, så oppdraga kan opnast der.
need-approve_device = Du har logga inn på ei anna eining. Godkjenn henne dersom ho viser same tryggleikskode.
need-hand_over = { $name } ber om å få overta eit oppdrag. Samanlikn tryggleikskodar før du seier ja.
need-sign_agreement = Signer teieerklæringa til { $name }, så kan du opne oppdrag.
need-renew_certificate = Sertifikatet ditt i { $name } må fornyast. Utan det har du pause.
need-member_certificate = Sertifikatet til { $name } går ut innan 30 dagar.
unlock-request = Noko ventar på å bli sendt. Opne appen og lås han opp.
unlock = Lås opp
cancel = Avbryt

## The screens. Each message's one value is $it

screen-unknown = Ukjend
screen-back = Tilbake
screen-waiting = Vent litt
screen-continue = Hald fram
screen-try-again = Prøv igjen
screen-save = Lagre
screen-show-more = Vis fleire
screen-are-you-sure = Er du sikker?
screen-understood = Eg forstår
screen-is-done = Ferdig
screen-did-not-work = Det gjekk ikkje
screen-months = januar februar mars april mai juni juli august september oktober november desember
screen-day = { $day }. { $month } { $year }
screen-at = kl. { $it }
screen-added = Lagd til { $it }
screen-last-used = Sist brukt { $it }
screen-found = Treff: { $it }

## The screens: the state and the sync

screen-signed-in-as = Du er logga inn som { $it }.
screen-no-role = Du har inga rolle som gir tilgang. Kontakt organisasjonen din.
screen-wrong-surface = Rolla di gjeld administrasjonsportalen, ikkje denne appen.
screen-unknown-role = Rolla di er nyare enn denne appen. Oppdater appen.
screen-sync-done = Alt er sendt.
screen-sync-loading = Hentar dataa dine.
screen-sync-pending = Endringar på veg: { $it }
screen-sync-failed = Endringar som vart avviste: { $it }
screen-sync-offline = Ikkje noko samband. Du kan jobbe vidare.
screen-sync-offline-pending = Ikkje noko samband. Endringar lagra på telefonen: { $it }

## The screens: getting in

screen-cannot-open = Appen kan ikkje opnast
screen-reset-means = Dersom dette held fram, kan du fjerne kontoen frå denne telefonen og logge inn på nytt.
screen-reset-question = Då må du logge inn på nytt. Oppdrag som berre denne telefonen kan opne, går tapt.
screen-reset = Fjern kontoen frå telefonen
screen-reset-discarding-unsent = Fjern kontoen, og mist det som ikkje er sendt
screen-sign-in = Logg inn
screen-sign-in-with = Logg inn med { $it }
screen-email = E-postadresse
screen-password = Passord
screen-your-password = Passordet ditt
screen-new-password = Nytt passord
screen-show-password = Vis passordet
screen-password-advice = Minst 15 teikn. Bruk fire eller fem ord, og ikkje ditt eige namn.
screen-password-will-do = Passordet er langt nok.
screen-unsent-is-kept = Det du ikkje har sendt, er teke vare på og blir sendt når du loggar inn.
screen-continue-as = Hald fram som { $it }
screen-other-account = Bruk den andre kontoen på telefonen
screen-remove-account = Fjern kontoen frå telefonen
screen-locked = Appen er låst
screen-locked-means = Lås opp for å halde fram. Du treng ikkje nett.
screen-unlock = Lås opp
screen-sign-in-instead = Logg inn i staden
screen-connect = Kople til for å halde fram
screen-no-access = Ingen tilgang
screen-update = Oppdater appen
screen-update-means = Hent den nye versjonen der du fekk appen. Til då blir ingenting sendt eller henta.
screen-update-later = Hald fram utan å oppdatere
screen-forgotten-password = Gløymt passord
screen-forgotten-password-means = Vi sender deg ei lenkje der du vel eit nytt passord.
screen-send-link = Send lenkja
screen-reset-link-sent = Dersom { $it } har ein konto, er ei lenkje på veg. Ho verkar i ein time.
screen-paste-link = Eg har ein invitasjon eller ei lenkje
screen-paste-link-means = Kopier lenkja frå e-posten, og lim henne inn her.
screen-link = Lenkje
screen-invitation = Invitasjon
screen-welcome = Velkomen, { $it }
screen-invited-to = Du er invitert til { $it }.
screen-invited-by = Invitert av
screen-role = Rolle
screen-accept-invitation = Godta invitasjonen
screen-accept-with = Godta med { $it }
screen-joined = Du er no medlem av { $it }.
screen-choose-password = Vel nytt passord
screen-lost-a-device = Har du mista ei eining?
screen-lost-a-device-means = Kryss av for henne, så blir ho stengd ute for godt.
screen-save-password = Lagre passordet
screen-password-is-reset = Det nye passordet er lagra. Logg inn med det.
screen-email-verified = E-postadressa er stadfesta.
screen-objection = Var det ikkje deg?
screen-objection-means = Kontoen din er flytt til ei anna e-postadresse. Dersom det ikkje var deg, bør du sperre han.
screen-hold-account = Sperr kontoen
screen-hold-account-question = Ingen kan bruke han før brukarstøtta har sett på saka.
screen-account-is-held = Kontoen er sperra, og brukarstøtta har fått melding.
screen-prove = Stadfest at det er deg
screen-prove-means = For tryggleiks skuld spør vi ein gong til før dette.
screen-prove-with = Stadfest med { $it }
screen-proved = Du har stadfesta at det er deg.
screen-one-time-code = Eingongskode
screen-one-time-code-means = Berre dersom du bruker ein kodeapp.

## The screens: the account

screen-account = Min konto
screen-membership = Medlemskap
screen-security = Tryggleik
screen-your-data = Dine data
screen-profile = Profil
screen-first-name = Førenamn
screen-last-name = Etternamn
screen-phone = Telefonnummer
screen-profile-saved = Profilen din er lagra.
screen-picture-of = Bilete av { $it }
screen-choose-picture = Vel bilete
screen-remove-picture = Fjern biletet
screen-picture-saved = Biletet ditt er lagra.
screen-picture-removed = Biletet ditt er fjerna.
screen-language = Språk
screen-language-means = Det blir brukt i appen og i e-post til deg.
screen-organizations = Organisasjonar
screen-your-role = Di rolle her
screen-switched-to = Du jobbar no i { $it }.
screen-leave = Meld deg ut av { $it }
screen-leave-question = Du mistar rolla og oppdraga dine i { $it }. For å kome tilbake treng du ein ny invitasjon.
screen-leave-last = { screen-leave }
screen-leave-last-question = { screen-leave-question } Det er den einaste organisasjonen din, så kontoen blir stengd.
screen-leave-discarding = Meld deg ut, og mist det som ikkje er sendt
screen-leave-discarding-question = { screen-leave-question } Det du ikkje har sendt, går tapt.
screen-has-left = Du har meldt deg ut av { $it }.
screen-pause = Pause
screen-pause-means = Medan du har pause, får du ingen nye oppdrag. Koordinatoren din får melding.
screen-how-long = Kor lenge?
screen-until-i-end-it = Til eg avsluttar han
screen-one-week = Éi veke
screen-four-weeks = Fire veker
screen-until-a-date = Til ein dato
screen-first-day-back = Første dag tilbake
screen-reason = Årsak
screen-reason-means = Du treng ikkje gi noka. Koordinatoren din kan lese henne.
screen-begin-pause = Start pausen
screen-pause-begun = Pausen din har starta.
screen-you-are-paused = Du har pause
screen-paused-until = Du har pause til { $it }.
screen-paused-by-admin = { rule-pause_ended_by_its_author }
screen-paused-by-certificate = { rule-auto_pause_on_certification_expiry }
screen-resume = Avslutt pausen
screen-resumed = Pausen er avslutta. Velkomen tilbake.
screen-agreement = Teieplikt
screen-version = Versjon { $it }
screen-no-agreement = Organisasjonen din har inga erklæring å signere.
screen-agreement-has-no-text = Teksten er ikkje i appen. Få han frå organisasjonen din, og les han før du signerer.
screen-sign = Eg har lese og signerer
screen-signed-on = Du signerte { $it }.
screen-agreement-signed = Erklæringa er signert.
screen-credentials = Innlogging
screen-change-password = Byt passord
screen-password-changed = Passordet er bytt. Dei andre einingane dine er logga ut.
screen-change-email = Byt e-postadresse
screen-new-email = Ny e-postadresse
screen-email-link-sent = Opne lenkja vi har sendt til { $it }. Då blir adressa bytt.
screen-passkeys = Passnøklar
screen-passkeys-means = Med ein passnøkkel loggar du inn med finger eller andlet, utan passord.
screen-add-passkey = Legg til passnøkkel
screen-passkey-added = Passnøkkelen er lagd til.
screen-other-ways = Andre måtar
screen-link-with = Kople til { $it }
screen-identity-linked = No kan du òg logge inn på denne måten.
screen-remove-way = Fjern { $it }
screen-remove-way-question = Då kan du ikkje lenger logge inn med { $it }.
screen-way-removed = { $it } er fjerna.
screen-delete-national-id = Slett fødselsnummeret mitt
screen-delete-national-id-question = Du trekkjer samtykket, og nummeret blir sletta.
screen-national-id-deleted = Nummeret er sletta.
screen-lock = Applås
screen-lock-means = Med låsen på kan ingen andre som har telefonen din, lese oppdraga dine.
screen-lock-is-on = Låsen er på.
screen-lock-is-off = Låsen er av.
screen-lock-with-biometrics = Lås med finger eller andlet
screen-lock-with-passcode = Lås med koden til telefonen òg
screen-lock-now = Lås no
screen-turn-lock-off = Slå av låsen
screen-devices = Einingar
screen-devices-means = Du er logga inn på desse. Logg ut ei som er mista, eller som du ikkje kjenner.
screen-this-device = Denne eininga
screen-revoke = Logg ut { $it }
screen-revoke-question =
    { $it } mistar tilgangen og nøklane sine. Passnøklar som vart lagde til derifrå, blir fjerna.
screen-revoked = { $it } er logga ut.
screen-diagnostics = Hjelp ved feil
screen-diagnostics-means =
    Brukarstøtta kan be om ein rapport om korleis appen verkar. Han har ingen namn, og ingenting du har skrive.
screen-send-report = Send rapporten
screen-show-report = Vis rapporten
screen-export = Få kopi av dataa mine
screen-export-means = Du får ei fil med alt som er lagra om deg. Legg henne der berre du kan lese henne.
screen-save-export = Lagre fila
screen-export-saved = Fila er lagra.
screen-erase = Slett kontoen min
screen-erase-means = Kontoen, medlemskapa og oppdraga dine blir sletta på alle einingar. Det kan ikkje angrast.
screen-understand-erasure = Eg forstår at dette er for godt
screen-erase-for-good = Slett for godt
screen-erase-with = Slett med { $it }
screen-sign-out = Logg ut
screen-sign-out-means = Dataa dine blir fjerna frå denne telefonen, og du må logge inn for å bruke appen igjen.
screen-sign-out-question = Oppdrag som berre denne telefonen kan opne, går tapt for godt.
screen-cost-unsent = Endringar som ikkje er sende, og som går tapt: { $it }
screen-cost-stranded = Oppdrag som nokon då må gi deg tilgang til på nytt: { $it }
screen-cost-lost = Oppdrag som ingen då kan opne: { $it }
screen-sign-out-discarding = Logg ut, og mist endringane
screen-sign-out-discarding-question = Det du ikkje har sendt, går tapt for godt.

## The screens: the work

screen-home = Heim
screen-your-work = Oversikt
screen-needs = Ventar på deg
screen-all-needs = Alt som ventar på deg
screen-no-needs = Ingenting ventar på deg.
screen-members = Medlemer
screen-search = Søk på namn
screen-associations = Lokallag
screen-back-on = Tilbake
screen-certificate-until = Sertifikat gyldig til
screen-assignments = Oppdrag
screen-assignment = Oppdrag
screen-no-assignments = Du har ingen oppdrag.
screen-unread = Ulese
screen-unread-count = Ulesne: { $it }
screen-unanswered = Ikkje svart på
screen-from = Frå
screen-to = Til
screen-from-name = Frå { $it }
screen-to-name = Til { $it }
screen-sent = Sendt
screen-status = Status
screen-not-text = Innhaldet er ikkje tekst, og kan ikkje visast her.
screen-sender-has-new-key = Avsendaren har ein ny nøkkel som du ikkje har stadfesta. Ring dersom du er i tvil.
screen-accept = Ta oppdraget
screen-decline = Takk nei
screen-decline-question = Avsendaren får melding. Du kan ikkje endre svaret etterpå.
screen-finish = Meld som utført
screen-finish-question = { screen-decline-question }
screen-answered = Svaret ditt er lagra: { $it }.
screen-recall = Trekk oppdraget tilbake
screen-recall-question = Innhaldet blir sletta frå alle telefonar.
screen-recalled = Oppdraget er trekt tilbake.
screen-new-assignment = Nytt oppdrag
screen-choose-recipient = Kven skal få det?
screen-title = Tittel
screen-text = Kva skal gjerast
screen-text-means = Det blir kryptert, så berre du og mottakaren kan lese det.
screen-text-is-blank = Skriv kva som skal gjerast.
screen-send = Send
screen-discard-draft = Forkast det eg har skrive
screen-discard-draft-question = Oppdraget er ikkje sendt, og teksten blir sletta.
screen-assignment-queued = Oppdraget er på veg til { $it }.
screen-team = Opne oppdrag
screen-team-means = Desse er opne hos dei du leier, same kven som sende dei.
screen-team-has-none = Ingen du leier, har opne oppdrag.
screen-take-over = Be om å overta oppdraget til { $it }
screen-take-over-asked = Du har spurt. Det kan opnast her når avsendaren eller mottakaren har sagt ja.
screen-waits-for-you = { $it } ventar på at de samanliknar kodar
screen-safety-code = Tryggleikskode
screen-safety-code-means = Les denne høgt når nokon ringjer for å stadfeste at det er deg.
screen-device-code = Koden til denne telefonen
screen-device-code-means = Den andre telefonen din viser denne koden når han ber deg godkjenne denne.
screen-as-digits = Som tal
screen-compare-codes = Samanlikn kodar
screen-accept-keys-means =
    { $it } har ei ny eining. Ring, og be om å få høyre tryggleikskoden, som står under Min konto.
screen-hand-over-means =
    { $it } ber om å overta eit oppdrag, og kan då lese det. Ring, og be om å få høyre tryggleikskoden.
screen-newest-device = Nyaste eining
screen-codes-match = Kodane er like
screen-codes-differ = Dersom kodane er ulike, må du ikkje godta. Sei frå til organisasjonen din.
screen-keys-accepted = Du har stadfesta koden til { $it }.
screen-turn-down = Sei nei
screen-turned-down = Du har sagt nei til { $it }.
screen-new-device = Ny eining
screen-approve-means = Opne Min konto og Tryggleikskode på den nye eininga. Viser ho dette som koden til telefonen?
screen-device-approved = Eininga er godkjend, og oppdraga dine kan opnast der.
screen-not-my-device = Det er ikkje mi eining
screen-outbox = Utboks
screen-last-synced = Sist oppdatert
screen-send-now = Send no
screen-made = Laga
screen-has-left-outbox = Dette ligg ikkje i utboksen lenger.
screen-waits-for-unlock = Det blir sendt berre medan appen er låst opp.
screen-will-try-again = Det blir sendt på nytt.
screen-discard = Forkast
screen-discard-question = Det blir sletta, og blir aldri sendt.
screen-discarded = Det er forkasta.
screen-give-up = Gi opp
screen-give-up-question = Det kan alt ha kome fram. Det blir ikkje sendt igjen.
screen-given-up = Det er gitt opp. Sjekk om det kom fram før du lagar det på nytt.
screen-store-rebuilt = Dataa på telefonen var skadde, og er henta på nytt. Ingenting er tapt.
screen-store-rebuilt-with-loss =
    Dataa på telefonen var skadde. Sjekk dei siste endringane dine, for nokre kan vere tapte.

## Names of things

role-global_admin = Brukarstøtte
sign-in-by-password = passord
sign-in-by-passkey = passnøkkel
sign-in-by-bankid = BankID
sign-in-by-vipps = Vipps
sign-in-by-supabase = Supabase
answer-accepted = Godteke
answer-declined = Avslått
answer-done = Utført
progress-queued = Ventar på å bli sendt
progress-failed = Ikkje sendt
progress-sent = Sendt
progress-delivered = Levert
progress-read = Lese
progress-waiting_for_sender = Ventar på tilgang
progress-recalled = Trekt tilbake
progress-expired = Gått ut
progress-withdrawn = Avslutta
delivery-pending = Ventar på å bli sendt
delivery-held = Halde tilbake
delivery-failed = Avvist
edit-update_profile = Endring av profil
edit-pause = Pause
edit-resume = Slutt på pause
edit-sign_nda = Signatur
edit-send_assignment = Nytt oppdrag
edit-recall_assignment = Tilbaketrekking av oppdrag
edit-approve_device = Godkjenning av eining
edit-request = Noko du har registrert
edit-set_avatar = Profilbilete
edit-register_push = Varsel
edit-answer_assignment = Svar på oppdrag
edit-take_over = Førespurnad om å overta
edit-hand_over = Overlevering av oppdrag
edit-turn_down = Nei til overtaking
notifications = Varsel
language-name = Nynorsk
role-peer_mentor = Likeperson
role-coordinator = Koordinator
role-org_admin = Administrator
status-invited = Invitert
status-active = Aktiv
status-paused = På pause
status-expired = Invitasjonen har gått ut
status-deactivated = Deaktivert
status-held = Sperra

### Only on the server. Phones do not link what follows.

## Mail. A blank line parts two paragraphs, and the action is the label of the link's button

mail-greeting = Hei { $reader },
factor-one_time_codes = eingongskodar
factor-passkeys = passnøklar
factor-bankid = BankID
factor-none = ingen
mail-invitation-subject = Invitasjon til { $organization }
mail-invitation-text =
    { $inviter } har invitert deg til { $organization }.

    Lenkja verkar éin gong, i sju dagar. Kjenner du ikkje til dette, kan du sjå bort frå e-posten.
mail-invitation-action = Takk ja
mail-invitation_reminder-subject = Invitasjonen din til { $organization } går snart ut
mail-invitation_reminder-text =
    Du vart invitert til { $organization } for nokre dagar sidan. Lenkja verkar i høgst to dagar til.

    Om dette ikkje seier deg noko, kan du sjå bort frå det. Dette er den einaste påminninga.
mail-invitation_reminder-action = Takk ja
mail-invitation_lapsed-subject = Invitasjonen til { $organization } er gått ut
mail-invitation_lapsed-text = Du har ingen konto enno, og invitasjonen er gått ut. Be { $organization } om ein ny.
mail-reset-subject = Vel eit nytt passord
mail-reset-text = Lenkja verkar éin gong, i ein time. Har du ikkje bede om henne, kan du sjå bort frå henne.
mail-reset-action = Vel passord
mail-verify-subject = Stadfest e-postadressa di
mail-verify-text = Lenkja flyttar kontoen din til denne adressa. Ho verkar éin gong, i eitt døgn.
mail-verify-action = Stadfest adressa
mail-password_changed-subject = Passordet ditt er endra
mail-password_changed-text =
    Kontoen din har fått nytt passord. Var det ikkje deg, må du kontakte organisasjonen din straks.
mail-address_changed-subject = Kontoen din har fått ny e-postadresse
mail-address_changed-text =
    Kontoen din bruker ikkje lenger denne adressa.

    Var det mot din vilje, kan du opne lenkja innan sju dagar. Då blir kontoen sperra til vi har sett på saka. Du
    kan òg kontakte organisasjonen din.
mail-address_changed-action = Dette var ikkje meg
mail-address_change_needs_support-subject = Brukarstøtte må flytte kontoen din
mail-address_change_needs_support-text =
    Organisasjonen din har bede om å flytte kontoen din til denne adressa. Det må brukarstøtta i Meander gjere, og
    ho har fått melding.
mail-objection_to_review-subject = Ein konto er sperra etter ei motsegn
mail-objection_to_review-text =
    Den tidlegare adressa til ein konto har protestert mot flyttinga. Kontoen er sperra til ein global administrator
    opphevar sperra. Han står under Kontoar i portalen.
mail-move_to_review-subject = Ein konto må flyttast av deg
mail-move_to_review-text =
    Ein administrator har bede om ny adresse for nokon som har vore med i fleire organisasjonar. Berre ein global
    administrator kan flytte kontoen. Han står under Kontoar i portalen.
mail-new_credential-subject = Ny måte å logge inn på
mail-new_credential-text =
    Kontoen din har fått ein ny måte å logge inn på. Var det ikkje deg, må du kontakte organisasjonen din straks.
mail-credentials_removed-subject = Ein måte å logge inn på er fjerna
mail-credentials_removed-text =
    Ein passnøkkel eller ein tilknytt identitet verkar ikkje lenger for kontoen din. Var det ikkje deg, må du
    kontakte organisasjonen din straks.
mail-new_assignment-subject = Du har fått eit nytt oppdrag i Meander
mail-new_assignment-text = Opne appen for å lese det.
mail-assignment_answered-subject = Eit oppdrag i Meander har fått svar
mail-assignment_answered-text = Opne appen for å sjå svaret.
mail-keys_waiting-subject = Nokon med ny telefon ventar på deg i Meander
mail-keys_waiting-text =
    { $member } har fått ny telefon, og får ikkje opna oppdraga dykkar der. Opne appen, og samanlikn tryggleikskodar
    med kvarandre.
mail-device_waiting-subject = Ei ny eining ventar på godkjenning i Meander
mail-device_waiting-text =
    Du har logga inn på ei ny eining. Godkjenn henne i appen på den gamle, så kan oppdraga opnast på begge. Var det
    ikkje deg, må du logge ut eininga og byte passord.
mail-take_over_asked-subject = Ein koordinator ber om å få overta eit oppdrag i Meander
mail-take_over_asked-text = { $member } ber om å få overta eit oppdrag. Opne appen for å seie ja eller nei.
mail-agreement_due-subject = Du har ei teieerklæring å signere i Meander
mail-agreement_due-text = Opne appen for å lese og signere henne. Inntil då kan du ikkje opne oppdraga dine.
mail-certificate_expiring-subject = Sertifikatet ditt i Meander går snart ut
mail-certificate_expiring-text =
    Det går ut innan 30 dagar, og då får du pause. Spør koordinatoren din korleis du fornyar det.
mail-member_certificate_expiring-subject = Eit sertifikat i laget ditt i Meander går snart ut
mail-member_certificate_expiring-text =
    Sertifikatet til { $member } går ut innan 30 dagar. Appen viser alle som har eit sertifikat som snart går ut.
mail-paused-subject = { $member } har pause
mail-paused-text = { $member } har no pause i { $organization }, og får ingen nye oppdrag.
mail-expired-subject = Invitasjonen til { $member } er gått ut
mail-expired-text = { $member } har ikkje takka ja til { $organization } på 30 dagar. Du kan invitere på nytt.
mail-many_expired-subject = { $count } invitasjonar til { $organization } har gått ut
mail-many_expired-text =
    { $count } personar har ikkje blitt med i { $organization } på 30 dagar. Oversikta i portalen viser dei, og du kan
    invitere dei på nytt derifrå.
mail-help_to_start-subject = Kom i gang med { $organization } på telefonen
mail-help_to_start-text =
    Du er medlem av { $organization }, men har ikkje logga inn på ein telefon, så du kan ikkje få oppdrag.

    Hent appen, og logg inn med denne e-postadressa. Lenkja viser kvar appen er, og hjelper om du har gløymt
    passordet.
mail-help_to_start-action = Kom i gang
mail-global_admin_acted-subject = Meander har gjort ei endring i { $organization }
mail-global_admin_acted-text =
    { $admin }, som er global administrator, har gjort ei endring i { $organization }. Revisjonsloggen viser kva som
    vart gjort.
mail-password_changed_beside_other_credentials-subject = Passordet ditt er endra
mail-password_changed_beside_other_credentials-text =
    Kontoen din har fått nytt passord. Var det ikkje deg, må du kontakte organisasjonen din straks.

    Passnøklar og tilknytte identitetar verkar framleis. Sjå over dei i appen.
mail-second_factors_removed-subject = Dei ekstra stadfestingane dine er fjerna
mail-second_factors_removed-text =
    Brukarstøtta til Meander har fjerna dette frå kontoen din: { $removed }. Har du ikkje bede om det, må du
    kontakte organisasjonen din straks.

    Logg inn, og set opp ei ny ekstra stadfesting. Sjå så over einingane og innloggingsmåtane dine, og fjern dei som
    ikkje er dine.
mail-second_factors_removed_with_last_credential-subject = Dei ekstra stadfestingane dine er fjerna
mail-second_factors_removed_with_last_credential-text =
    Brukarstøtta til Meander har fjerna dette frå kontoen din: { $removed }. Har du ikkje bede om det, må du
    kontakte organisasjonen din straks.

    Du har ingen annan måte å logge inn på, så vel eit passord med lenkja. Ho verkar éin gong, i éin time. Etter det
    kan du be om ei ny der du loggar inn.
mail-second_factors_removed_with_last_credential-action = Vel eit passord
mail-rolled_back-subject = Meander har mista endringane sidan { $since }
mail-rolled_back-text =
    Tenaren til Meander er sett tilbake til slik han var { $since }. Det administratorar har gjort sidan då, er
    borte, så nokon kan ha fått att ein tilgang dei var fråtekne.

    Sjekk dette, og gjer det på nytt: deaktiveringar og slettingar, sperrer og pausar, endringar av rolle, ansvar
    eller lokallag, sertifikat, innstillingar og tilgang for brukarstøtte, og telefonar som vart logga ut. Dei som
    har bytt passord eller sletta kontoen sin sidan då, må gjere det att.

## The portal: sentences with values

moment-format = %d.%m.%Y kl. %H.%M
day-format = %d.%m.%Y
added-and-used = { $name }, lagd til { $added }, sist brukt { $used }
page-of = Side { $page } av { $pages }
ask-deactivate = Deaktivere { $name }?
ask-deactivate-consequence = Rolla blir avslutta, og oppdraga blir sletta. Du kan invitere personen tilbake seinare.
ask-erase = Slette opplysningane om { $name }?
ask-erase-consequence = Namn, adresse og notat blir sletta for godt. Tala til Bufdir blir ståande.
sign-out-device = Logg ut { $name }
remove-passkey = Fjern { $name }
see-all = Sjå alle: { $name }
line-number = Linje { $line }
retention-warning = Oppdrag som er eldre enn { $days } dagar, blir sletta straks og for godt.
import-counts = { $invited } blir inviterte, { $updated } retta og { $removed } deaktiverte. { $unchanged } er uendra.
import-counts-done =
    { $invited } er inviterte, { $updated } retta og { $removed } deaktiverte. { $unchanged } er uendra.
import-difference = { $email }, { $field }: «{ $here }» → «{ $in_file }»
import-columns = Kolonnar
import-nothing = Ingenting vart importert.
import-bad-line = linje { $line }: { $fault }
import-in-cell = { $fault } I { $cell }
import-first-faults = Berre dei første 1000 feila er nemnde.

## A roster's columns

column-email = E-post
column-first_name = Førenamn
column-middle_name = Mellomnamn
column-last_name = Etternamn
column-full_name = Fullt namn
column-mobile = Mobil
column-phone = Telefon
column-role = Rolle
column-association = Lokallag
column-scope = Leier
column-member_number = Medlemsnummer
column-status = Status
column-none = Utelat

## The audit log

log-invited = { $actor } inviterte { $whom }.
log-resumed = { $actor } avslutta pausen til { $whom }.
log-joined = { $actor } vart medlem.
log-paused = { $actor } sette { $whom } på pause.
log-let-expire = { $actor } lét invitasjonen til { $whom } gå ut.
log-deactivated = { $actor } avslutta medlemskapen til { $whom }.
log-held-account = { $actor } sperra kontoen til { $whom }.
log-released-account = { $actor } opna kontoen til { $whom }.
log-held = { $actor } sperra { $whom }.
log-released = { $actor } oppheva sperra av { $whom }.
log-moved = { $actor } endra lokallaga til { $whom }.
log-certificate = { $actor } endra sertifikatet til { $whom }.
log-signed = { $actor } signerte teieerklæringa.
log-invited-again = { $actor } inviterte { $whom } på nytt.
log-passed-over = { $actor } prøvde å invitere { $whom }, som alt er medlem.
log-accepted = { $actor } takka ja til invitasjonen.
log-created-organization = { $actor } oppretta organisasjonen.
log-settings = { $actor } endra innstillingane.
log-added-unit = { $actor } la til { $whom }.
log-renamed-unit = { $actor } gav nytt namn til { $whom }.
log-imported = { $actor } importerte ei medlemsliste.
log-granted = { $actor } gav { $whom } tilgang for brukarstøtte.
log-revoked-grant = { $actor } avslutta tilgangen til { $whom }.
log-used-grant = { $actor } såg på organisasjonen som brukarstøtte.
log-signed-out = { $actor } logga ut ein telefon for { $whom }.
log-ended-assignment = { $actor } avslutta eit oppdrag til { $whom }.
log-address = { $actor } starta byte av adresse for { $whom }.
log-erased = { $actor } sletta opplysningane om ein tidlegare medlem.
log-exported-number = { $actor } eksporterte fødselsnummeret til { $whom }.
log-reset-factors = { $actor } fjerna dei ekstra stadfestingane til { $whom }.
log-other = { $actor } endra opplysningar om { $whom }.
log-gave-role = { $actor } gav { $whom } ei rolle.
log-took-role = { $actor } avslutta rolla til { $whom }.
log-changed-role = { $actor } endra rolla eller ansvaret til { $whom }.
log-moved-pause = { $actor } endra slutten på pausen til { $whom }.
log-corrected = { $actor } retta opplysningane om { $whom }.
log-helped = { $actor } sende { $whom } hjelp til å kome i gang.
log-exported = { $actor } eksporterte ei medlemsliste.
log-closed-unit = { $actor } la ned { $whom }.
log-moved-unit = { $actor } flytta { $whom }.
yes = Ja
no = Nei
modules = Modular
labels = Eigne ord
name-or-address = Namn eller e-post

## The portal's frame

no-relay-warning =
    E-post blir ikkje send, fordi serveren ikkje er sett opp for det. Han går når den som driftar serveren, har
    ordna det.
yes-do-it = Ja, gjer det
overview = Oversikt
members = Medlemmer
invite = Inviter
import-and-export = Import og eksport
associations = Lokallag
settings = Innstillingar
log = Logg
organisations = Organisasjonar
accounts = Kontoar
your-sign-in = Innlogginga di
skip-to-content = Hopp til innhaldet
all-organisations = Alle organisasjonar
sign-out = Logg ut
menu = Meny
report = Rapport
previous-page = Førre side
sign-in-to-go-on = Ingenting er lagra enno. Vis at det er deg, så kjem du tilbake til skjemaet.
draft-is-back = Skjemaet vart ikkje sendt. Sjå over det, og send det på nytt.
signed-out = Du er logga ut.

## The log's page

from = Frå
through = Til og med
show = Vis
older = Eldre
nothing-is-logged = Ingenting er logga.
when = Når
what = Kva

## Inviting

first-name = Førenamn
last-name = Etternamn
email-address = E-postadresse
correct-invited-name = Adressa er alt invitert, og dette rettar namnet
phone-optional = Telefon (valfritt)
language-of-mail = Språk i e-posten
send-the-invitation = Send invitasjonen
see-unanswered = Sjå kven som ikkje har svara
invite-someone = Inviter nokon
ask-invite = Invitere { $name }?
did-invite = { $name } er invitert, og ei lenkje går til { $email }.
warning-pending = Personen er alt invitert. Denne invitasjonen erstattar den førre.
send-invitations = Send invitasjonar som ventar
so-many-due = Invitasjonar som ikkje er sende, eller der lenkja har gått ut: { $count }.
only-in-unit = Berre i éin region eller eitt lokallag

## A member's page

details = Opplysningar
history = Historikk
what-you-can-do = Dette kan du gjere
print-what-is-held = Skriv ut det organisasjonen har lagra
print = Skriv ut
hold = Sperre
held-by-support = Brukarstøtta til Meander har sperra kontoen, og berre dei kan opne han.
paused-by-themselves = Medlemmen har sjølv teke pause.
paused-as-certificate-expired = Sertifikatet har gått ut. Ein ny dato avsluttar pausen.
paused-by-an-admin = Ein administrator har sett medlemmen på pause.
paused-through = Pause til og med
agreement = Teieerklæring
signed-version-on = Versjon { $version }, signert { $day }.
must-sign = Må signerast.
joined = Vart med
last-use = Sist brukt
notes-of-membership = Notat om medlemskapen
notes-of-role = Notat om rolla
notes-of-profile = Notat i profilen
address-mailed = Ei lenkje vart send til { $email } { $day }, og er ikkje brukt enno.
address-bounced = E-posten til { $email } { $day } kom i retur. Prøv ei anna adresse.
address-taken = { $email }, prøvd { $day }, høyrer til ein annan konto. Prøv ei anna adresse.
added = Lagd til
last-sync = Sist synkronisert
library-version = Versjon
unsent-work = Arbeid som ikkje er sendt
afterwards = Etterpå
units-elsewhere = andre, utanfor ditt område
own-details-hint = Det medlemmen har sett i sin eigen profil, endrar dei sjølve, og er ikkje vist her.
new-address-hint =
    For ein medlem som har mista e-postadressa. Adressa blir bytt når lenkja som blir send dit, er brukt.
the-whole-history = Heile historikken
the-whole-organisation = Heile organisasjonen
status = Status
role = Rolle
leads = Leier
email = E-post
phone = Telefon
member-number = Medlemsnummer
pause-reason = Grunn til pausen
last-day-optional = Siste dag (valfritt)
reason-optional = Grunn (valfritt)
pause-reason-hint = Medlemmen ser han ikkje.
valid-through = Gyldig til og med
certificate-hint = Deretter får likepersonen pause. Tomt tyder at det aldri går ut.
pause = Pause
certificate = Sertifikat
phones = Telefonar
no-phones = Ingen er logga inn.
new-email-address = Ny e-postadresse
open-assignments = Opne oppdrag, sende eller mottekne
log-handed-over = { $actor } gav eit oppdrag vidare til { $whom }.
confidentiality-agreement = Teieerklæring
agreement-text = Tekst
agreement-text-hint = Likepersonane les dette i appen før dei signerer. Det blir vist som rein tekst.
agreement-in-force = Versjon { $version } gjeld no.
agreement-without-text = Versjon { $version } gjeld no, og har ingen tekst her.
no-agreement = Inga erklæring er kravd.
publish = Publiser
write-the-agreement = Les eller endre teksten i teieerklæringa
publish-a-new-version = Publisere ein ny versjon?
publishing-warning = Alle likepersonar får melding, og må signere før dei kan opne oppdrag igjen.
did-publish = Versjon { $version } er publisert. Likepersonane blir bedne om å signere.
agreement-unchanged = Teksten er den same som før, så ingenting er publisert.
unsent-work-on-phones = Arbeid som ikkje er sendt frå telefonar
pending-reimbursements = Refusjonar som ventar
unsent-activities = Aktivitetar som ikkje er sende
unknown = ukjend

## The overview, and the list of members

lapsed-invitations = Utgåtte invitasjonar
none = Ingen.
what-needs-attention = Dette treng tilsyn
all = Alle
search = Søk
current = Noverande
association = Lokallag
nobody-matches = Ingen passar til søket.
name = Namn
next-page = Neste side
attention-waiting = Lagde inn, men ikkje inviterte enno
attention-not_sent = Invitasjonar som ikkje kunne sendast
attention-bounced = Invitasjonar i retur
attention-lapsed = Utgåtte invitasjonar
attention-certificate_expires = Sertifikat som har gått ut, eller går ut innan 30 dagar
attention-no_device = Har ikkje teke i bruk appen
attention-leads_everyone = Koordinatorar som leier alle
nothing-needs-attention = Ingen står fast.
needs-attention = Treng tilsyn
how-it-is-going = Slik går det
stage-invited = Invitert
stage-joined = Vart med
stage-active = Aktive
stages-hint = Kvart tal er ein del av det framfor. Aktive har brukt appen dei siste 30 dagane.
total = I alt
see-all-of-them = Sjå alle
send-waiting = Inviter dei
send-lapsed = Inviter dei på nytt
more-filters = Fleire filter
certificate-valid = Gyldig
certificate-expiring = Går ut innan 30 dagar
certificate-expired = Utgått
certificate-none = Ingen dato
agreement-signed = Signert
agreement-unsigned = Ikkje signert
use-lately = Siste 30 dagar
use-over_a_month = For over 30 dagar sidan
use-over_a_quarter = For over 90 dagar sidan
use-never = Aldri
so-many-members = Medlemmer: { $count }.
so-many-former = Tidlegare medlemmer som passar: { $count }
selected = Vald
skip-the-list = Hopp over lista
select-all-that-match = Alle som passar ({ $count })
with-the-selected = Med dei valde

## Any page

front-page = Til framsida
did-not-work = Det gjekk ikkje
back-to-app = Tilbake til appen
almost-done = Nesten ferdig

## A global admin's pages

organisation-name = Namnet på organisasjonen
its-first-admin = Første administrator
create-and-invite = Opprett og inviter
open-one = Opne ein
grant-needed-hint = Medlemmene ser du berre når organisasjonen har gitt deg tilgang.
a-new-organisation = Ny organisasjon
hold-the-account = Sperr kontoen
account-email-address = E-postadressa til kontoen
reason = Grunn
one-time-codes = Eingongskodar
passkeys = Passnøklar
reset-factors-link-sent = Personen får ei lenke på e-post for å velje eit passord.
reset-factors-mail-sent = Personen får melding på e-post, og kan setje opp nye.
account-had-none = Kontoen hadde ingen.
first-admins-unanswered = Første administratorar som ikkje har svara
withdraw-invitation = Trekk tilbake invitasjonen til { $name }
did-withdraw =
    Invitasjonen til { $name } er trekt tilbake. Opne organisasjonen for å invitere ein annan administrator.
did-create-organisation = { $name } er oppretta, og ein invitasjon går til { $email }.
objections = Motsegner mot byte av adresse
objected-from = Den tidlegare adressa, { $name }, har protestert. Kontoen er sperra.
moves-of-address = Byte av adresse
is-to-move-to = Ein administrator har bede om å flytte kontoen til { $name }.
held-accounts = Sperra kontoar
any-account = Kva konto som helst
account-hold = Sperr kontoen
account-hold-consequence = Personen blir logga ut overalt, og mistar tilgangen i alle organisasjonar.
did-account-hold = Kontoen { $name } er sperra.
account-release = Opphev sperra
account-release-consequence = Den som har passordet, eller e-postadressa { $name }, kan då logge inn.
did-account-release = Sperra av { $name } er oppheva.
account-move = Flytt kontoen dit
account-move-consequence =
    Den som les { $other }, får kontoen i alle organisasjonar. Forsikre deg først om at det er same person.
did-account-move = Ei lenkje går til { $other }. Kontoen blir flytt når ho er brukt.
account-reset = Fjern dei ekstra stadfestingane
account-reset-consequence =
    Eingongskodar, passnøklar og BankID sluttar å verke. Den som har passordet, kan då setje opp nye.
second-factors-removed = Dei ekstra stadfestingane er fjerna

## Import and export

roster-hint = Excel eller CSV, med e-post og namn. Ingenting blir endra før du har sett over.
only-changes-since-optional = Berre endringar sidan (valfritt)
download-excel = Last ned Excel
download-csv = Last ned CSV
import = Import
roster = Medlemsliste
preview = Førehandsvis
export = Eksport
look-over-import = Sjå over importen
import-roster = Importer
will-lead-whole-organisation = Blir koordinator for heile organisasjonen
new = Nye
left-alone = Står urørt: personen sine eigne, eller rolla til ein administrator
missing-from-file = Manglar i fila
invited-under-another-name = Invitert under eit anna namn: rett det, eller gi den andre ei eiga adresse
deactivated-earlier = Deaktivert tidlegare
mend-lines = Nokre linjer må rettast før dette kan importerast. Ingenting er endra.
fault = Feil
left-out-headings-sums = Utelate: overskrifter og summar
left-out-hidden-rows = Utelate: skjulte rader
left-out-former-members = Utelate: utmelde
left-out-hidden-sheets = Utelate: skjulte ark
preview-again = Førehandsvis på nytt
bad-lines = Linjer som må rettast
bad-lines-are-left-out = Nokre linjer må rettast, og blir utelatne. Dei kan importerast etterpå.
download-lines-to-mend = Last ned linjene som må rettast
choices-have-changed = Vala var endra, så ingenting er importert enno. Sjå over den nye førehandsvisinga.
choice-create_units = Opprett regionar og lokallag som er nye
choice-send_mail = Send invitasjonane med ein gong
choice-update = Rett opplysningane om dei som er her frå før
choice-skip_bad = Importer dei gode linjene sjølv om andre må rettast
choice-remove_missing = Deaktiver dei som manglar i fila
choice-resend_lapsed = Send utgåtte invitasjonar på nytt

## An admin's own sign-in

code-or-recovery-code = Kode frå appen, eller ein reservekode
confirm = Stadfest
password-alone-not-enough = Passordet åleine er ikkje nok for kontoen din.
use-passkey-bankid-instead = Bruk passnøkkel eller BankID i staden
lost-factors-hint = Har du mista alle, kan brukarstøtta i Meander nullstille dei.
second-factor = Ekstra stadfesting
organisation-requires-second-factor =
    Organisasjonen krev ei ekstra stadfesting. Set opp eingongskodar eller ein passnøkkel her.
has-second-factor = Denne innlogginga er stadfesta.
set-up-codes = Set opp eingongskodar
devices = Einingar
this-one = denne
add-a-passkey = Legg til ein passnøkkel
prove-to-add-passkey = Stadfest at det er deg for å leggje til ein passnøkkel
remove-credential-consequence =
    Han kan ikkje lenger brukast til å logge inn. Passnøklar som vart lagde til frå ei eining, forsvinn med henne.
remove-it = Fjerne han?
scan-code =
    Skann koden med ein autentiseringsapp, eller skriv inn nøkkelen der. Tidlegare eingongskodar sluttar å verke.
code-app-shows = Koden som appen viser
recovery-codes-hint = Ta vare på desse. Kvar verkar éin gong dersom du mistar appen, og dei blir ikkje viste igjen.
continue = Hald fram
recovery-codes = Reservekodar
codes-are-off = Eingongskodar er ikkje sette opp.
codes-are-on = Eingongskodar er sette opp. Reservekodar att: { $count }.
device-signed-out = Eininga er logga ut.
passkey-removed = Passnøkkelen er fjerna.
passkey-added = Passnøkkelen er lagd til. Frå no av er ikkje passordet nok åleine.
proven = Takk. Du kan halde fram.

## Settings

coordinators-may-invite = Koordinatorar kan invitere
require-second-factor = Administratorar må bruke passnøkkel, BankID eller eingongskode
version-confidentiality-agreement = Versjon av teieerklæringa
blank-requires-none = Tomt krev inga.
days-signature-lasts = Dagar ein signatur varer
blank-until-next-version = Tomt er til neste versjon.
days-assignment-kept = Dagar eit oppdrag blir lagra
blank-until-recalled = Tomt er til det blir trekt tilbake.
time-zone = Tidssone
save = Lagre
helper-email-address = E-postadressa til den som hjelper
last-day = Siste dag
grant-access = Gi tilgang
choices = Val
support-access = Tilgang for brukarstøtte
support-access-hint = Brukarstøtta i Meander ser ingen medlemmer utan. Kvart oppslag blir logga.
end-the-access = Avslutt tilgangen
settings-saved = Innstillingane er lagra. Telefonane følgjer etter ved neste synkronisering.
has-access-through = { $email } har tilgang til og med { $day }.
did-grant = { $name } har tilgang for brukarstøtte.
did-end-grant = Tilgangen til { $name } er avslutta.
delete-older-assignments = Slette eldre oppdrag?

## Signing in

own-account-introduction =
    Her kan du hente alt Meander har lagra om deg, eller slette kontoen din. Du treng ikkje appen.
fetch-my-data = Hent opplysningane mine
erase-my-account = Slett kontoen min
your-account = Kontoen din
sign-in = Logg inn
prove-it-is-you = Stadfest at det er deg
erase-account-consequence = Du mistar alle medlemskapar, oppdrag og einingar. Det kan ikkje angrast.
erase-account-consent = Eg vil slette kontoen for godt
password = Passord
code-if-any = Eingongskode, dersom du har det
passkey = Passnøkkel
forgotten-your-password = Gløymt passordet?
own-data = Hent eller slett dine eigne opplysningar
passkey-was-not-used = Passnøkkelen vart ikkje brukt.
phones-wipe-themselves = Telefonane dine tømmer seg sjølve når dei er på nett.
account-erased = Kontoen er sletta
portal-is-for-admins = Portalen er for administratorar. Likepersonar og koordinatorar bruker appen.
not-for-you = Dette er ikkje for deg
send-me-link = Send meg ei lenke
forgotten-password = Gløymt passord
link-on-its-way = Har adressa ein konto, er ei lenke på veg.
check-your-mail = Sjå i e-posten din
get-started = Kom i gang
how-to-start = Hent appen, og logg inn med e-postadressa og passordet ditt.
your-data-is-ready = Opplysningane dine er klare
save-the-file = Lagre fila

## Regions and associations

region = Region
kind = Type
association-region = Regionen til lokallaget
no-region = Ingen
add = Legg til
region-or-association = Region eller lokallag
new-name = Nytt namn
today = I dag
add-one = Legg til
regions-and-associations = Regionar og lokallag
search-by-name = Søk på namn
find = Finn
units-found = Treff på «{ $typed }»: { $count }.
many-units-found = Treff på «{ $typed }»: { $count }. Dei ti første er viste, så skriv meir, eller legg til regionen.
so-many-units = Treff: { $count }.
among = Blant
among-all = Alle
among-regions = Regionar
among-associations = Lokallag
among-without_coordinator = Lokallag utan koordinator
did-add-unit = { $name } er lagd til.
see-its-members = Sjå medlemmene
see-its-coordinators = Sjå koordinatorane
invite-a-coordinator = Inviter ein koordinator
unit-rename = Endre namn
did-unit-rename = { $name } heiter no { $other }.
unit-move = Flytt til ein annan region
ask-unit-move = Flytte { $name } til { $other }?
did-unit-move = { $name } er flytt til { $other }.
unit-merge = Slå saman med ei anna eining
merge-into = Eininga som består
merge-hint = Ho får medlemmene og leiarane, og denne blir lagd ned.
ask-unit-merge = Slå { $name } saman med { $other }?
did-unit-merge = { $name } er slått saman med { $other }.
unit-close = Legg ned
close-hint = Medlemmene blir i organisasjonen, og tidlegare rapportar står. Eininga kan ikkje opnast att.
ask-unit-close = Leggje ned { $name }?
did-unit-close = { $name } er lagd ned.
unit-is-closed = Eininga er lagd ned.
lead-more = Får fleire å leie
lead-fewer = Får færre å leie
its-members = Medlemmene
touches-nobody = Det rører ingen.
phones-follow = Telefonane følgjer etter ved neste synkronisering.

## Roles and statuses

erased = (sletta)
no-role = Inga rolle
invitation-waiting = Ikkje invitert enno
leads-as-leader = Leier, som koordinator eller administrator
leads-whole-organisation = Leier heile organisasjonen
invitation-on-way = Invitasjonen blir send
invitation-not-sent = Invitasjonen er ikkje send
invitation-sent = Invitasjonen er send
mail-bounced = E-posten kom i retur
link-lapsed = Lenka har gått ut
belongs-to = Høyrer til
scope-hint = Utan kryss leier ein koordinator sine eigne lokallag, òg etter ei flytting.

## The pages of mailed links

accept-the-invitation = Takk ja til invitasjonen
choose-new-password = Vel eit nytt passord
verify-the-address = Stadfest adressa
account-is-held = Kontoen er sperra, og brukarstøtta har fått melding.
can-sign-in-now = No kan du logge inn i appen med e-postadressa og passordet ditt.
admins-use-portal = Administratorar loggar inn i portalen
done = Ferdig
password-hint = Minst 15 teikn.
link-from-mail = Lenka frå e-posten
lost-a-phone = Eg har mista ein telefon
which-are-lost = Kva for nokre er mista? Passnøklar og identitetar som vart lagde til frå dei, blir fjerna.
get-the-app = Hent appen
own-password-hint = Du har konto frå før, så skriv passordet du har der.
link-is-invitation = Denne invitasjonen til { $organization } er for { $email }.
link-is-reset = Denne lenkja set nytt passord for { $email }.
link-is-verification = Denne lenkja gjer { $email } til adressa til kontoen.
link-is-objection =
    Har du ikkje bede om å flytte kontoen frå { $email }, sperrar du han her. Då får brukarstøtta melding.
dead-invitation =
    Har du alt takka ja, loggar du inn i appen. Elles kan du sjå etter ein nyare e-post, eller be den som inviterte
    deg om ei ny lenkje.
dead-reset = Ei lenkje verkar éin gong, og ei kort stund. Be om ei ny.
dead-verification = Er adressa ikkje bytt, byrjar du på nytt i appen, eller spør ein administrator.
dead-objection = Er ikkje kontoen alt sperra, seier du frå til ein administrator i organisasjonen.

## What is wrong with something that an admin has typed or uploaded

problem-time_zone = Skriv ei tidssone som Europe/Oslo.
problem-blank_agreement = Teksten i erklæringa kan ikkje vere tom.
problem-agreement_not_text =
    Erklæringa må vere rein tekst. Kopier henne ut av dokumentet, eller lagre henne som tekstfil.
problem-unreadable_value = Verdien kan ikkje lesast.
problem-units_and_everyone = Vel anten bestemte lokallag eller heile organisasjonen, ikkje begge delar.
problem-suspending_oneself = Ingen kan sperre sin eigen konto.
problem-grant_in_the_past = Tilgangen må slutte på ein dato fram i tid.
problem-unit_called_star = I ei medlemsliste står * for heile organisasjonen. Vel eit anna namn.
problem-unit_name_taken = Det finst alt ei eining med dette namnet på same stad.
problem-organization_name_taken = Ein organisasjon har eit namn som ser likt ut.
problem-erasure_not_confirmed = Kryss av for at du vil slette kontoen.
problem-upload_expired = Fila blir teken vare på i ein time. Last henne opp på nytt.
problem-old_excel_file = Dette er ei gammal eller passordverna Excel-fil. Lagre henne som xlsx eller CSV.
problem-broken_workbook = Dette er ikkje ei heil xlsx-fil. Lagre henne på nytt, eller som CSV.
problem-workbook_too_large = Arbeidsboka er over 512 MB når ho blir pakka ut.
problem-several_rosters = Meir enn eitt ark har ei medlemsliste. Skjul dei andre, eller lagre kvart ark som ei eiga fil.
problem-no_header =
    Inga linje har namn på kolonnane. Ei medlemsliste treng e-post, førenamn og etternamn, så oppgi kva kolonnar det
    er.
problem-person_before_header = Linje { $line } er ein person, og inga linje over har namn på kolonnane.
problem-no_such_column = Linje { $line } har ingen kolonne «{ $title }».
problem-two_columns = Linje { $line } har to kolonnar for «{ $title }». Oppgi kva kolonne { $letter } er.
problem-line_too_long = Linje { $line } er lengre enn 100 000 teikn.
problem-unclosed_quote = Linje { $line } opnar eit hermeteikn som ho ikkje lukkar.
problem-hidden_line =
    Linje { $line } er skjult eller filtrert bort. Vis alle radene før dei som manglar, blir deaktiverte.
problem-no_members = Fila har ingen medlemmer, så alle ville blitt deaktiverte.
problem-too_many_cells = Linja har fleire celler enn overskrifta. Står eit skiljeteikn utan hermeteikn?
problem-spreadsheet_error = Cella har ei feilmelding frå reknearket.
problem-garbled = Bokstavane er øydelagde eller forvanska. Rett dei, og lagre fila som CSV UTF-8.
problem-number_taken = Linje { $line } har òg dette medlemsnummeret.
problem-address_taken = Linje { $line } har òg denne adressa, med andre opplysningar. Kvar person må ha si eiga adresse.
problem-preview_expired =
    Ei førehandsvising varer i ein time, og berre for administratoren som laga henne. Førehandsvis på nytt.
problem-admin_needs_scope =
    Sei kva administratoren skal ha ansvar for: oppgi regionar eller lokallag, eller heile organisasjonen, som i ei
    fil blir skriven * under Ansvarsområde.
problem-outside_scope =
    Du kan berre plassere folk i regionane og lokallaga du har ansvar for. Oppgi minst eitt av dei.
problem-also_elsewhere =
    Personen høyrer òg til eller leier noko du ikkje har ansvar for, så du kan berre endre lokallaga. Spør ein
    nasjonal administrator.
problem-member_elsewhere =
    Adressa eller medlemsnummeret er i bruk utanfor ditt ansvarsområde. Spør ein nasjonal administrator.
problem-national_admins_only = Berre ein nasjonal administrator kan gjere dette.
problem-test_organization = Dette er ein testorganisasjon, og han tel ikkje i nokon rapport.
problem-empty_period = Perioden må slutte etter at han byrjar.
problem-ambiguous_unit = Fleire einingar har dette namnet. Skriv ei av desse: { $choices }.
problem-is_a_region = { $name } er ein region. Oppgi eit lokallag i han.
problem-not_in_region =
    { $region } har ikkje noko lokallag som heiter { $name }. Rett regionen, eller lat importen opprette einingane som
    er nye.
problem-comma_in_new_unit =
    Dette kan vere eitt nytt lokallag eller fleire. Set loddrett strek mellom fleire, eller legg til lokallaget for
    hand først.
problem-unclear_regions =
    Det er uklart kva region kvart lokallag høyrer til. Oppgi ein region for kvart, som i Vestland | Vestland.
problem-merge_of_unlike_units =
    Eit lokallag kan berre slåast saman med eit anna lokallag, og ein region berre med ein annan region.
problem-region_not_empty = Regionen har framleis lokallag. Flytt dei først, eller slå regionen saman med ein annan.
problem-name_taken_there =
    Den regionen har alt eit lokallag som heiter { $name }. Gi eitt av dei nytt namn, eller slå dei saman først.
problem-last_unit_of_leader =
    { $name } leier ikkje noko anna. Gi først eit anna ansvarsområde eller ei anna rolle, eller slå eininga saman med
    ei anna.
problem-address_of_another =
    Adressa tilhøyrer, eller har tilhøyrt, { $name }. Er det same person, rettar du først namnet på sida til
    medlemmen. Alle andre treng si eiga adresse.
problem-number_of_another =
    Medlemsnummeret tilhøyrer { $name }, men det gjer ikkje resten av linja. Rett linja, eller endre nummeret på sida
    til medlemmen.
problem-number_of_erased =
    Medlemsnummeret tilhøyrde nokon som er sletta. Er dette ein ny medlem, inviterer du han for hand.
problem-namesake_missing =
    Ein medlem med dette namnet har adressa { $email }, og står ikkje i fila. Skriv den adressa om det er same person.
    Elles deaktiverer du først medlemmen for hand.
problem-other_line_is_bad = Linje { $line } gjeld same person, og må rettast.
problem-unclear_status =
    Statusen seier ikkje klart om personen er medlem. Skriv Aktiv eller Utmeld, eller utelat kolonnen.
problem-ambiguous_date = Datoen kan lesast på to måtar. Skriv han som 31.01.2027 eller 2027-01-31.
problem-erased = Personen er sletta, så ingen import hentar vedkomande tilbake.
problem-number_in_use = Ein annan medlem har dette nummeret.
problem-only_mentors_have_certificates = Berre likepersonar har sertifikat.
problem-own_detail = Medlemmen har sett dette sjølv, så berre medlemmen kan endre det.
problem-pick_a_unit = Søk, og vel mellom treffa.
problem-nobody_selected = Kryss av nokre medlemmer, eller vel alle som passar.
problem-bounced = E-post til denne adressa har kome i retur. Rett henne på sida til medlemmen.
problem-admin_in_bulk = Ein administrator kan berre utnemnast, få lågare rolle eller deaktiverast frå si eiga side.
problem-no_longer_offered = Det kan ikkje gjerast no, for noko er endra. Sida viser korleis det står til.
problem-other_organization_in_this_tab =
    Denne sida vart opna for ein annan organisasjon enn den du er i no. Ingenting er endra.
problem-same_person = Linje { $line } gjeld same medlem, med ei anna adresse.
problem-added_meanwhile = Nokon er invitert på denne adressa etter førehandsvisinga.

## Plans, units and the report

column-region = Region
column-certificate = Sertifikat gyldig til
import-counts-no-mail =
    { $invited } blir lagde inn, { $updated } retta og { $removed } deaktiverte. { $unchanged } er uendra. Ingen
    invitasjonar blir sende enno.
import-counts-done-no-mail =
    { $invited } er lagde inn, { $updated } retta og { $removed } deaktiverte. { $unchanged } er uendra. Ingen
    invitasjonar er sende enno.
import-corrections = Rettingar
passed-over = Hoppa over, fordi noko vart endra etter førehandsvisinga
become-admins = Blir administratorar, eller får større ansvar
missing-and-deactivated = Blir deaktiverte, fordi dei manglar i fila
lose-assignments = Får ei anna rolle, så oppdraga deira blir sletta
paused-by-certificate = Blir sette på pause, fordi sertifikatet har gått ut
units-that-look-misspelt = Nye einingar som ser ut som skrivefeil
new-units = Nye regionar og lokallag
erased-earlier = Utelatne, fordi dei er sletta
new-unit = { $name } ({ $place }), personar: { $people }
new-unit-looks-like = { $name } ({ $place }), personar: { $people }. Er det { $other }?
leads-units = leier { $units }
regions = Regionar
in-no-region = Utan region
in-no-association = Utan lokallag
active-peer-mentors = Aktive likepersonar
total-each-once = Totalt, kvar person éin gong
report-hint =
    Alle som var aktiv likeperson ein gong i perioden tel, i lokallaga dei då var i. Seinare endringar rører ikkje ein
    periode som er forbi.

## The steps on a member's page

step-send = Send invitasjonen
ask-send = Sende invitasjonen til { $name }?
ask-send-consequence = Lenkja varer nokre dagar frå no, og ei påminning blir send før ho går ut.
did-send = Invitasjonen til { $name } er på veg.
step-resend = Send invitasjonen på nytt
ask-resend = Invitere { $name } på nytt?
ask-resend-consequence = Ei ny lenkje blir send. Kom førre e-post i retur, rettar du heller adressa.
did-resend = Ein ny invitasjon til { $name } er på veg.
step-help = Send hjelp til å kome i gang
ask-help = Sende { $name } hjelp til å kome i gang?
ask-help-consequence = E-posten fortel kvar appen finst, og korleis ein vel nytt passord.
did-help = Ein e-post til { $name } er på veg.
step-role = Endre rolle eller lokallag
ask-role = Rolle og lokallag for { $name }
ask-new-place = Gjere denne endringa for { $name }?
warning-admin =
    Ein administrator ser og kan endre alle medlemmer i sitt område, og kan nemne opp andre administratorar.
warning-wider = Dei får alle dei leier på telefonen, med grunnane til pausar.
warning-lower-role = Rettane forsvinn straks, og medlemmen kan måtte logge inn på nytt.
warning-assignments = Berre likepersonar har oppdrag, så oppdraga til medlemmen blir sletta.
did-role = Rolla og lokallaga til { $name } er lagra. Telefonane følgjer etter ved neste synkronisering.
step-details = Rett opplysningane
ask-details = Opplysningane om { $name }
did-details = Opplysningane om { $name } er lagra. Ein send invitasjon går på nytt til ei ny adresse.
step-pause = Set på pause
ask-pause = Setje { $name } på pause?
did-pause = { $name } er sett på pause, og koordinatorane får melding.
step-move_pause = Endre siste dag i pausen
ask-move_pause = Siste dag i pausen til { $name }
did-move_pause = Siste dag i pausen til { $name } er lagra.
step-resume = Avslutt pausen
ask-resume = Avslutte pausen til { $name }?
ask-resume-consequence = Medlemmen blir aktiv att, og kan få oppdrag.
did-resume = { $name } er aktiv att.
step-certificate = Set datoen for sertifikatet
ask-certificate = Sertifikatet til { $name }
ask-expired-certificate = Setje { $name } på pause no?
expired-certificate-consequence = Datoen er passert, så likepersonen får pause til sertifikatet har ein ny dato.
did-certificate = Sertifikatet til { $name } er lagra.
step-address = Byt e-postadresse
ask-address = Ny adresse for { $name }
did-address = Ein e-post går til den nye adressa til { $name }. Denne sida viser korleis det går.
step-sign_out = Logg ut telefonen
ask-sign_out = Logge ut telefonen til { $name }?
ask-sign_out-consequence = Telefonen tømmer seg neste gong han er på nett. Medlemmen kan logge inn att.
did-sign_out = Telefonen til { $name } er logga ut.
step-suspend = Sperr mellombels
ask-suspend = Sperre { $name }?
ask-suspend-consequence = Medlemmen mistar tilgangen til sperra blir oppheva.
did-suspend = { $name } er sperra.
step-release = Opphev sperra
ask-release = Oppheve sperra av { $name }?
ask-release-consequence = Medlemmen får att rolla si.
did-release = Sperra organisasjonen hadde sett på { $name }, er oppheva.
step-deactivate = Deaktiver
did-deactivate = { $name } er deaktivert.
step-invite_back = Inviter tilbake som same person
ask-invite_back = Invitere { $name } tilbake?
ask-invite_back-consequence = Ei lenkje går til adressa dei hadde. Når dei bruker henne, får dei denne plassen.
did-invite_back = Ein invitasjon til { $name } er på veg.
step-erase = Slett opplysningane
did-erase = Opplysningane om { $name } er sletta.

## A change to many members

so-many-selected = Valde: { $count }.
bulk-export = Eksporter
bulk-invite = Send invitasjonar
bulk-help = Send hjelp til å kome i gang
bulk-role = Endre rolle
bulk-move = Flytt til lokallag
bulk-add = Legg til i lokallag
bulk-certificate = Set datoen for sertifikatet
bulk-pause = Set på pause
bulk-deactivate = Deaktiver
new-role = Ny rolle
bulk-role-hint = Ein ny koordinator leier sine eigne lokallag.
no-last-day = ingen siste dag
look-over-change = Sjå over endringa
touches-so-many = Personar som blir endra: { $count }.
assignments-are-deleted = Oppdraga deira blir sletta
cannot-be-changed = Kan ikkje endrast
those-it-touches = Blir endra
as-asked-already = Treng inga endring
back-to-preview = Ingenting er endra enno. Tilbake-knappen i nettlesaren går til førehandsvisinga.
plan-tally = Inviterte eller lagde inn: { $invited }. Endra: { $updated }. Deaktiverte: { $removed }.
plan-done = Det er gjennomført
plan-under-way = Det er i gang
plan-continues = { $count } % er gjort. Resten følgjer av seg sjølv, så du kan forlate sida.
plan-stopped = Det vart stansa
plan-stopped-by-restore =
    Ei gjenoppretting frå tryggingskopi stansa det ved { $count } %. Førehandsvis på nytt for å gjere resten.
plan-not-confirmed = Det er ikkje stadfesta
nothing-is-changed = Ingenting er endra.
look-again = Sjå etter att
send-due-invitations = Send invitasjonane som ventar ({ $count })
to-the-members = Til medlemmene
