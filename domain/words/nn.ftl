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
error-key_changed = Mottakaren har fått ein ny nøkkel. Samanlikn tryggleikskoden, og godta han.
error-waiting_for_sender = Dette vart sendt før du tok i bruk denne eininga. Avsendaren må godta henne først.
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
limit-unknown = Dette er over ei grense.

## Rules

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
rule-scope_only_for_coordinators =
    Berre ein koordinator kan leie utvalde regionar eller lokallag. Ein administrator har alltid heile
    organisasjonen.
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

## What is wrong with something that a person has typed or uploaded

problem-date = Skriv ein dato som 2027-01-31 eller 31.01.2027.
problem-time_zone = Skriv ei tidssone som Europe/Oslo.
problem-unreadable_value = Verdien kan ikkje lesast.
problem-units_and_everyone = Vel anten bestemte lokallag eller heile organisasjonen, ikkje begge delar.
problem-suspending_oneself = Ingen kan sperre sin eigen konto.
problem-grant_in_the_past = Tilgangen må slutte på ein dato fram i tid.
problem-unit_called_star = I ei medlemsliste står * for heile organisasjonen. Vel eit anna namn.
problem-unit_name_taken = Organisasjonen har allereie ein region eller eit lokallag med dette namnet.
problem-organization_name_taken = Ein organisasjon har eit namn som ser likt ut.
problem-erasure_not_confirmed = Kryss av for at du vil slette kontoen.
problem-upload_expired = Fila blir lagra i 20 minutt. Last henne opp på nytt.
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
problem-address_of_another_number = Adressa høyrer til ein medlem med eit anna nummer.

## On the phone

push-assignment_sent = Du har fått eit nytt oppdrag.
push-member_paused = Ein du har ansvar for, har pause.
push-invitation_expired = Ein invitasjon har gått ut.
unlock-request = Noko ventar på å bli sendt. Opne appen og lås han opp.
unlock = Lås opp
cancel = Avbryt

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
    Den førre adressa til brukar { $user } har protestert mot flyttinga. Kontoen er sperra til ein global
    administrator opnar han.
mail-move_to_review-subject = Ein konto må flyttast av deg
mail-move_to_review-text =
    Ein administrator har bede om ny adresse for brukar { $user }, som har høyrt til fleire organisasjonar. Berre
    ein global administrator kan flytte kontoen.
mail-new_credential-subject = Ny måte å logge inn på
mail-new_credential-text =
    Kontoen din har fått ein ny måte å logge inn på. Var det ikkje deg, må du kontakte organisasjonen din straks.
mail-credentials_removed-subject = Ein måte å logge inn på er fjerna
mail-credentials_removed-text =
    Ein passnøkkel eller ein tilknytt identitet verkar ikkje lenger for kontoen din. Var det ikkje deg, må du
    kontakte organisasjonen din straks.
mail-new_assignment-subject = Du har fått eit nytt oppdrag i Meander
mail-new_assignment-text = Opne appen for å lese det.
mail-paused-subject = { $member } har pause
mail-paused-text = { $member } har no pause i { $organization }, og får ingen nye oppdrag.
mail-expired-subject = Invitasjonen til { $member } er gått ut
mail-expired-text = { $member } har ikkje takka ja til { $organization } på 30 dagar. Du kan invitere på nytt.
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

language-name = Nynorsk
moment-format = %d.%m.%Y kl. %H.%M
ask-lower-role = Gi ei lågare rolle til { $name }?
ask-lower-role-consequence = Rettane forsvinn straks, og medlemmen kan måtte logge inn på nytt.
ask-new-role = Gi ei ny rolle til { $name }?
ask-new-role-consequence = Berre likepersonar har oppdrag, så oppdraga til medlemmen blir sletta.
ask-sign-out = Logge ut telefonen til { $name }?
ask-sign-out-consequence = Telefonen tømmer seg neste gong han er på nett. Medlemmen kan logge inn igjen.
ask-hold = Sperre { $name }?
ask-hold-consequence = Medlemmen mistar tilgangen til sperra blir oppheva.
ask-deactivate = Deaktivere { $name }?
ask-deactivate-consequence = Rolla blir avslutta, og oppdraga blir sletta. Du kan invitere personen tilbake seinare.
ask-erase = Slette opplysningane om { $name }?
ask-erase-consequence = Namn, adresse og notat blir sletta for godt. Tala til Bufdir blir ståande.
ask-about-account = Er du sikker: { $name }
sign-out-device = Logg ut { $name }
remove-passkey = Fjern { $name }
see-all = Sjå alle: { $name }
line-number = Linje { $line }
retention-warning = Oppdrag som er eldre enn { $days } dagar, blir sletta straks og for godt.
import-counts = { $invited } blir inviterte, { $updated } retta og { $removed } deaktiverte. { $unchanged } er uendra.
import-counts-done =
    { $invited } er inviterte, { $updated } retta og { $removed } deaktiverte. { $unchanged } er uendra.
import-difference = { $email }, { $field }: «{ $here }» → «{ $in_file }»
import-corrected = Retta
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
log-gave-role = { $actor } gav { $whom } rolla { $role }.
log-took-role = { $actor } tok rolla { $role } frå { $whom }.

## The portal's frame

that-is-done = Det er gjort.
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

## The log's page

person-email = E-posten til personen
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

## A member's page

details = Opplysningar
role-and-associations = Rolle og lokallag
save-the-role = Lagre rolla
membership = Medlemskap
history = Historikk
the-whole-history = Heile historikken
the-whole-organisation = Heile organisasjonen
status = Status
role = Rolle
leads = Leier
email = E-post
phone = Telefon
member-number = Medlemsnummer
pause-reason = Grunn til pausen
paused-until = Pause til
last-day-optional = Siste dag (valfritt)
reason-optional = Grunn (valfritt)
pause-reason-hint = Medlemmen ser han ikkje.
valid-through = Gyldig til og med
certificate-hint = Deretter får likepersonen pause.
pause = Pause
end-the-pause = Avslutt pausen
pause-member = Set på pause
certificate = Sertifikat
save-the-date = Lagre datoen
phones = Telefonar
no-phones = Ingen er logga inn.
lost-mailbox = Mista e-postadressa
send-link-there = Send lenke dit
new-email-address = Ny e-postadresse
send-invitation-again = Send invitasjonen på nytt
lift-the-hold = Opphev sperra
put-on-hold = Sperr mellombels
deactivate = Deaktiver
reason-deactivate-optional = Grunn til deaktivering (valfritt)
invite-back-same-person = Inviter tilbake som same person
erase-the-record = Slett opplysningane
unread-assignments = Ulesne oppdrag
unsent-work-on-phones = Arbeid som ikkje er sendt frå telefonar
pending-reimbursements = Refusjonar som ventar
unsent-activities = Aktivitetar som ikkje er sende
unknown = ukjend

## The overview, and the list of members

invitations-not-sent = Invitasjonar som ikkje er sende
bounced-invitations = Invitasjonar i retur
lapsed-invitations = Utgåtte invitasjonar
expiring-certificates = Sertifikat som går ut innan 30 dagar
coordinators-who-lead-everyone = Koordinatorar som leier alle
people-no-device = Har ikkje teke i bruk appen
none = Ingen.
what-needs-attention = Dette treng tilsyn
all = Alle
search = Søk
current = Noverande
association = Lokallag
nobody-matches = Ingen passar til søket.
name = Namn
next-page = Neste side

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
remove-second-factors = Fjern dei ekstra stadfestingane
account-email-address = E-postadressa til kontoen
reason = Grunn
hold-account-consequence = Personen blir logga ut overalt, og mistar tilgangen i alle organisasjonar.
reset-factors-consequence =
    Eingongskodar, passnøklar og BankID sluttar å verke. Den som har passordet, kan då setje opp nye.
one-time-codes = Eingongskodar
passkeys = Passnøklar
reset-factors-link-sent = Personen får ei lenke på e-post for å velje eit passord.
reset-factors-mail-sent = Personen får melding på e-post, og kan setje opp nye.
account-had-none = Kontoen hadde ingen.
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
import-continues = Fila er godteken. Resten kjem inn av seg sjølv, som regel i løpet av nokre minutt.
import-under-way = Importen er i gang
import-roster = Importer
will-lead-whole-organisation = Blir koordinator for heile organisasjonen
new = Nye
to-be-corrected = Blir retta
left-alone = Står urørt: personen sine eigne, eller rolla til ein administrator
missing-from-file = Manglar i fila
invited-under-another-name = Invitert under eit anna namn: rett det, eller gi den andre ei eiga adresse
deactivated-earlier = Deaktivert tidlegare
mend-lines = Rett desse linjene, og last opp fila på nytt. Ingenting er endra.
line = Linje
cell = Celle
fault = Feil
left-out-headings-sums = Utelate: overskrifter og summar
left-out-hidden-rows = Utelate: skjulte rader
left-out-former-members = Utelate: utmelde
left-out-hidden-sheets = Utelate: skjulte ark
correct-members = Rett opplysningane om dei som er her frå før
deactivate-missing = Deaktiver dei som manglar i fila
send-lapsed-invitations-again = Send utgåtte invitasjonar på nytt
preview-again = Førehandsvis på nytt
choices-and-columns = Val og kolonnar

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

## Regions and associations

region = Region
kind = Type
association-region = Regionen til lokallaget
cannot-changed-later = Han kan ikkje endrast seinare.
no-region = Ingen
add = Legg til
region-or-association = Region eller lokallag
new-name = Nytt namn
rename = Endre namn
today = I dag
none-yet = Ingen enno.
add-one = Legg til
rename-one = Endre namn
regions-and-associations = Regionar og lokallag

## Roles and statuses

erased = (sletta)
peer-mentor = Likeperson
coordinator = Koordinator
admin = Administrator
no-role = Inga rolle
invited = Invitert
active = Aktiv
paused = På pause
invitation-expired = Invitasjonen har gått ut
deactivated = Deaktivert
on-hold = Sperra
invitation-on-way = Invitasjonen blir send
invitation-not-sent = Invitasjonen er ikkje send
invitation-sent = Invitasjonen er send
mail-bounced = E-posten kom i retur
link-lapsed = Lenka har gått ut
belongs-to = Høyrer til
leads-coordinator = Leier, som koordinator
scope-hint = Utan kryss leier ein koordinator sine eigne lokallag, òg etter ei flytting.

## The pages of mailed links

accept-the-invitation = Takk ja til invitasjonen
choose-new-password = Vel eit nytt passord
verify-the-address = Stadfest adressa
account-is-held = Kontoen er sperra, og brukarstøtta har fått melding.
can-sign-in-now = No kan du logge inn i appen med e-postadressa og passordet ditt.
admins-use-portal = Administratorar loggar inn i portalen
done = Ferdig
invited-password-hint = Minst 15 teikn. Har du konto frå før, skriv du passordet du har.
password-hint = Minst 15 teikn.
link-from-mail = Lenka frå e-posten
lost-a-phone = Eg har mista ein telefon
which-are-lost = Kva for nokre er mista? Passnøklar og identitetar som vart lagde til frå dei, blir fjerna.
get-the-app = Hent appen
