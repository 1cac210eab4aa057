### English. Every language has the same messages, in Fluent: https://projectfluent.org

## Errors, by their code
## These are read aloud, so they are whole sentences with no codes, symbols or abbreviations.

error-offline = The server cannot be reached. Try again later.
error-update_required = The app must be updated before it can sync. Your changes are kept.
error-stale = This has changed since you saw it, so nothing is overwritten. The change is to { $parts }.
error-clock_wrong = This device's clock seems to be wrong. Check the date and time.
error-invalid_credentials = The email address or the password is wrong.
error-too_many_attempts-long = There have been too many attempts. Wait an hour, or choose a new password.
error-too_many_attempts = There have been too many attempts. Wait fifteen minutes, and try again.
error-invalid_link =
    The link is used, expired or incomplete. If you have used it before, sign in. Otherwise use the newest mail, or
    ask for a new one.
error-signed_out = You need to sign in first.
error-locked = The app is locked. Unlock it first.
error-offline_expired = You have been offline for a long time. Connect to continue.
error-unsent_changes = You have changes that are not sent. Connect, or discard them.
error-forbidden = Your role does not allow this.
error-not_found = What you are looking for cannot be found.
error-last_admin = The last administrator cannot be removed. Appoint another first.
error-invalid_argument = The request is not valid.
error-insecure_url = The server's address is not encrypted. It must begin with https.
error-origin_not_allowed = Your sign-in cannot be used at this address.
error-sign_in_cancelled = Signing in was cancelled.
error-provider_unavailable = The sign-in service is not answering. Try later, or sign in another way.
error-recipient_unavailable = The recipient cannot take assignments now.
error-key_changed = The recipient has a new key. Compare the safety code, and accept it.
error-waiting_for_sender = This was sent before you began to use this device. The sender must accept it first.
error-content_missing = The content is not downloaded yet. Connect first.
error-assignment_ended = The assignment has ended, and its content is deleted.
error-request_refused = The service refused what you sent.
error-service_fault = The service answered with a fault. What you sent is kept.
error-needs_earlier_request = This rests on something earlier that has not been delivered.
error-may_have_arrived = This may already have arrived, so it can only be sent again unchanged.
error-invalid_picture = The picture cannot be read. Use JPEG, PNG or WebP.
error-invalid_envelope = The content was changed on its way, and cannot be opened.
error-biometric_cancelled = Unlocking was cancelled.
error-biometric_locked_out = Fingerprint and face are blocked for a while. Wait, or sign in again.
error-biometric_unavailable = Fingerprint or face is not set up on this device.
error-keystore_unavailable = This device's keys are not available now. Unlock the device, and try again.
error-storage_full = The device is full, so the change was not saved. Free some space, and try again.
error-storage = The data could not be read or saved. Try again.
error-store_too_new = The data was saved by a newer version. Update first.
error-closed = The app is closing. Open it again.
error-invalid_token = The server did not accept this device's sign-in.
error-invalid_proof = { error-invalid_token }
error-internal = Something went wrong. Try again, or update the app.
error-unknown = { error-internal }
error-biometric_invalidated = { ended-biometrics_changed }

## Why a session has ended

ended-revoked = This device was signed out from another one. Sign in again.
ended-password_changed = Your password has changed. Sign in again.
ended-role_changed = Your role has changed. Sign in again.
ended-suspended = Your account is suspended. Contact your organisation.
ended-deactivated = Your membership has ended. Contact your organisation.
ended-erased = Your account has been erased.
ended-biometrics_changed = A fingerprint or face has changed on this device. Sign in again.
ended-signed_out = The session has ended. Sign in again.
ended-idle = { ended-signed_out }
ended-device_key_lost = { ended-signed_out }
ended-store_damaged = { ended-signed_out }
ended-unknown = { ended-signed_out }

## Why a sign-in was rejected

fault-not_offered = This way to sign in is not available.
fault-other_device = Finish signing in on the device where you began.
fault-unknown_state = The sign-in is used or expired. Begin again.
fault-already_used = { fault-unknown_state }
fault-expired = { fault-unknown_state }
fault-low_assurance = You need to sign in at a higher level of security.
fault-unknown_passkey = The passkey is not registered. Sign in another way.
fault-account_in_use = You already have an account. Sign in as usual, and open the invitation again.
fault-wrong_signature = The sign-in could not be verified. Try again.
fault-wrong_issuer = { fault-wrong_signature }
fault-wrong_audience = { fault-wrong_signature }
fault-wrong_nonce = { fault-wrong_signature }
fault-wrong_subject = { fault-wrong_signature }
fault-wrong_origin = { fault-wrong_signature }
fault-unknown = { fault-wrong_signature }

## Limits

limit-free_text = The text can have at most 2,000 characters.
limit-metadata = Metadata can be at most 16 kilobytes, and 16 levels deep.
limit-password = The password can be at most 72 bytes. Letters such as æ, ø and å count twice.
limit-request = The request can be at most 1 megabyte.
limit-assignment = The content can be at most 10 megabytes.
limit-app_request = { limit-assignment }
limit-outbox = There are 10,000 changes waiting. Connect first.
limit-roster_bytes = The roster can be at most 50 megabytes.
limit-roster_text =
    The roster has too much text to be read at once. Remove the columns that are not needed, or split it.
limit-roster_rows = The roster can have at most 200,000 rows.
limit-app_requests = What waits to be sent, with the answers that are not taken, can be at most 200 megabytes.
limit-avatar_bytes = The picture can be at most 10 megabytes.
limit-avatar_pixels =
    The picture can have at most 65 megapixels, and 30,000 pixels on a side. Transparent PNG can have 52, and WebP,
    progressive JPEG and 16-bit PNG can have 20 megapixels.
limit-record = A record can be at most 1 megabyte.
limit-record_name = A record's collection and its key can each be at most 255 bytes.
limit-records = The app has stored 200 megabytes. Delete something first.
limit-answer = The service's answer can be at most 16 megabytes.
limit-unknown = This is past a limit.

## Rules

rule-auto_pause_on_certification_expiry = The certificate has expired. It must be renewed before the pause can end.
rule-avatar_url_safe_domain = The profile picture must be in the platform's own storage.
rule-display_name_length = A name can have at most 100 characters.
rule-edit_within_records =
    The change is so old that we cannot tell whether it was made before. Check, and make it again if it is missing.
rule-email_format = The email address is not valid.
rule-email_globally_unique = The email address is already in use.
rule-email_verified_required_for_email_auth = Verify your email address first.
rule-global_admin_no_org_data = The organisation must grant you support access first.
rule-global_admin_no_organization = A global administrator cannot belong to an organisation.
rule-identity_subject_immutable = The account is already linked to another identity.
rule-inactive_users_excluded_from_all_queries = The account is suspended or closed. Contact your organisation.
rule-invite_expiry_enforcement = The invitation has expired. Use the newest mail, or ask for a new one.
rule-invite_only_registration = You need an invitation from your organisation.
rule-last_way_in_stays = This is your only way to sign in. Add another first.
rule-one_invitee_per_address =
    The address is already invited under another name. Send this as a correction of the name, or use a separate
    address if it is a second person.
rule-coordinator_needs_scope =
    A coordinator must have someone to lead. Give them an association, name the regions or associations of their
    scope, or choose the whole organisation.
rule-scope_only_for_coordinators =
    Only a coordinator can be given a scope. An administrator always has the whole organisation.
rule-fresh_proof_required = First confirm that it is you, with your password or another way that you sign in.
rule-second_factor_required = This needs a second factor. Use a passkey, BankID or a one-time code.
rule-second_factor_valid = The code is wrong or already used. Try the next one.
rule-pause_ended_by_its_author = You did not begin this pause. Ask your organisation to end it.
rule-locale_supported_value = The language is not supported, so Bokmål is used.
rule-max_five_associations = A person can belong to at most five local associations.
rule-max_five_org_memberships_per_user = A person can belong to at most five organisations.
rule-name_not_blank = The name cannot be blank.
rule-national_id_luhn_check = The national identity number is not valid.
rule-nda_gate_for_encrypted_content = You need to sign the confidentiality agreement first.
rule-one_membership_per_user_per_org = The person is already a member.
rule-organization_data_isolation = You have no access to this organisation.
rule-organization_id_exists = The organisation does not exist.
rule-password_strength = The password must have at least 15 characters, and not be easy to guess.
rule-pause_timestamps_consistent = The pause must end on a date in the future.
rule-phone_e164_format = The phone number must have eight digits, or begin with a country code.
rule-public_key_pem_format = The key is not valid.
rule-public_key_required_for_encrypted_assignments = The recipient must sign in to the app before you can send anything.
rule-role_hierarchy_enforcement_on_invite = You cannot invite someone to a role above your own.
rule-role_assignment_permission = Only an administrator can change roles.
rule-single_primary_organization = Only a global administrator can change the primary organisation.
rule-status_transition_must_be_valid = This is not possible with the membership's present status.
rule-status_transition_valid = This is not possible with the account's present status.
rule-sub_organization_belongs_to_organization = The organisation has no such local association or region.
rule-unique_identity_claim_per_provider = The identity already belongs to another account.
rule-user_id_exists = The person cannot be found.
rule-valid_role_enum = The role must be peer mentor, coordinator or administrator.
rule-unknown = The change was refused.

## The parts of a record that can have changed

part-status = the status
part-hold = the hold
part-details = the name or contact details
part-role = the role
part-scope = whom they lead
part-associations = the associations
part-certificate = the certificate
part-member_number = the member number
part-metadata = the metadata
part-name = the name
part-settings = the settings
part-labels = the labels
part-modules = the modules

## What is wrong with something that a person has typed or uploaded

problem-date = Write a date as 2027-01-31 or 31.01.2027.
problem-time_zone = Write a time zone as Europe/Oslo.
problem-unreadable_value = The value cannot be read.
problem-units_and_everyone = Choose units or the whole organisation, and not both.
problem-suspending_oneself = Nobody can suspend their own account.
problem-grant_in_the_past = A grant must end in the future.
problem-unit_called_star = In a roster, * stands for the whole organisation. Choose another name.
problem-unit_name_taken = The organisation has a unit with this name.
problem-organization_name_taken = An organisation has a name that looks the same.
problem-erasure_not_confirmed = Tick the box to erase the account.
problem-upload_expired = The file is kept for 20 minutes. Upload it again.
problem-old_excel_file = This is an old or password-protected Excel file. Save it as xlsx or CSV.
problem-broken_workbook = This is not a whole xlsx file. Save it again, or as CSV.
problem-workbook_too_large = The workbook unpacks to more than 512 MB.
problem-several_rosters = More than one sheet holds a roster. Hide the others, or save each as a file of its own.
problem-no_header =
    No line names the columns. A roster needs e-mail, first name and last name, so say which columns those are.
problem-person_before_header = Line { $line } is a person, and no line above it names the columns.
problem-no_such_column = Line { $line } has no column "{ $title }".
problem-two_columns = Line { $line } has two columns for "{ $title }". Say what column { $letter } is.
problem-line_too_long = Line { $line } is longer than 100,000 characters.
problem-unclosed_quote = Line { $line } opens a quote that it does not close.
problem-hidden_line = Line { $line } is hidden or filtered out. Show every row before the missing are deactivated.
problem-no_members = The file has no member, so everyone would be deactivated.
problem-too_many_cells = It has more cells than the header. Is a separator not in quotes?
problem-spreadsheet_error = The cell holds a spreadsheet's error.
problem-garbled = Its letters are garbled or lost. Mend them, and save the file as CSV UTF-8.
problem-number_taken = Line { $line } has this member number too.
problem-address_taken = Line { $line } has this address too, with other details. Each person needs an address of their own.
problem-address_of_another_number = The address is that of a member with another number.

## On the phone

push-assignment_sent = You have a new assignment.
push-member_paused = Someone whom you lead is paused.
push-invitation_expired = An invitation has expired.
unlock-request = Something is waiting to be sent. Open the app and unlock it.
unlock = Unlock
cancel = Cancel

### Only on the server. Phones do not link what follows.

## Mail. A blank line parts two paragraphs, and the action is the label of the link's button

mail-greeting = Hello { $reader },
factor-one_time_codes = one-time codes
factor-passkeys = passkeys
factor-bankid = BankID
factor-none = none
mail-invitation-subject = Invitation to { $organization }
mail-invitation-text =
    { $inviter } has invited you to { $organization }.

    The link works once, for seven days. If this means nothing to you, you can ignore it.
mail-invitation-action = Accept
mail-invitation_lapsed-subject = The invitation to { $organization } has expired
mail-invitation_lapsed-text =
    You have no account yet, and the invitation has expired. Ask { $organization } for a new one.
mail-reset-subject = Choose a new password
mail-reset-text = The link works once, for an hour. If you did not ask for it, you can ignore it.
mail-reset-action = Choose a password
mail-verify-subject = Verify your email address
mail-verify-text = The link moves your account to this address. It works once, for a day.
mail-verify-action = Verify the address
mail-password_changed-subject = Your password has changed
mail-password_changed-text = Your account has a new password. If that was not you, contact your organisation at once.
mail-address_changed-subject = Your account has a new email address
mail-address_changed-text =
    Your account no longer uses this address.

    If you did not want that, open the link within seven days. The account is then held until we have looked into
    it. You can also contact your organisation.
mail-address_changed-action = This was not me
mail-address_change_needs_support-subject = Support must move your account
mail-address_change_needs_support-text =
    Your organisation has asked to move your account to this address. Meander's support must do that, and has been
    told.
mail-objection_to_review-subject = An account is held after an objection
mail-objection_to_review-text =
    The former address of user { $user } has objected to the move. The account is held until a global admin
    reinstates it.
mail-move_to_review-subject = An account needs you to move it
mail-move_to_review-text =
    An admin has asked for a new address for user { $user }, who has belonged to several organisations. Only a
    global admin can move the account.
mail-new_credential-subject = A new way to sign in
mail-new_credential-text =
    Your account has a new way to sign in. If that was not you, contact your organisation at once.
mail-credentials_removed-subject = A way to sign in was removed
mail-credentials_removed-text =
    A passkey or a linked identity no longer works for your account. If that was not you, contact your organisation
    at once.
mail-new_assignment-subject = You have a new assignment in Meander
mail-new_assignment-text = Open the app to read it.
mail-paused-subject = { $member } is paused
mail-paused-text = { $member } is now paused in { $organization }, and gets no new assignments.
mail-expired-subject = The invitation to { $member } has expired
mail-expired-text = { $member } has not joined { $organization } in 30 days. You can invite them again.
mail-global_admin_acted-subject = Meander has made a change in { $organization }
mail-global_admin_acted-text =
    { $admin }, a global admin, has made a change in { $organization }. The audit log shows what was done.
mail-password_changed_beside_other_credentials-subject = Your password has changed
mail-password_changed_beside_other_credentials-text =
    Your account has a new password. If that was not you, contact your organisation at once.

    Passkeys and linked identities still work. Look over them in the app.
mail-second_factors_removed-subject = Your second factors have been removed
mail-second_factors_removed-text =
    Meander's support has removed these from your account: { $removed }. If you did not ask for that, contact your
    organisation at once.

    Sign in, and set up a new second factor. Then look over your devices and ways to sign in, and remove any that is
    not yours.
mail-second_factors_removed_with_last_credential-subject = Your second factors have been removed
mail-second_factors_removed_with_last_credential-text =
    Meander's support has removed these from your account: { $removed }. If you did not ask for that, contact your
    organisation at once.

    You have no other way to sign in, so choose a password with the link. It works once, for an hour. After that,
    ask for a new one where you sign in.
mail-second_factors_removed_with_last_credential-action = Choose a password
mail-rolled_back-subject = Meander has lost the changes since { $since }
mail-rolled_back-text =
    Meander's server has been put back to how it was at { $since }. What admins have done since then is lost, so
    some people may have access again that was taken from them.

    Check these, and do them again: deactivations and erasures, holds and pauses, changes of role, scope or
    association, certificates, settings and support access, and phones that were signed out. Anyone who has changed
    their password or erased their account since then must do so again.

## The portal: sentences with values

language-name = English
moment-format = %-d %b %Y, %H:%M
ask-lower-role = Give a lower role to { $name }?
ask-lower-role-consequence = The rights end at once, and the member may have to sign in again.
ask-new-role = Give a new role to { $name }?
ask-new-role-consequence = Only peer mentors have assignments, so the member's are deleted.
ask-sign-out = Sign out the phone of { $name }?
ask-sign-out-consequence = The phone wipes itself when it is next online. The member can sign in again.
ask-hold = Hold { $name }?
ask-hold-consequence = The member has no access until the hold is lifted.
ask-deactivate = Deactivate { $name }?
ask-deactivate-consequence = The role ends, and their assignments are deleted. You can invite them back later.
ask-erase = Erase the record of { $name }?
ask-erase-consequence = The name, address and notes go for good. The counts for Bufdir stay.
ask-about-account = Are you sure: { $name }
sign-out-device = Sign out { $name }
remove-passkey = Remove { $name }
see-all = See all: { $name }
line-number = Line { $line }
retention-warning = Assignments that are older than { $days } days are deleted at once, for good.
import-counts =
    { $invited } will be invited, { $updated } corrected and { $removed } deactivated. { $unchanged } are unchanged.
import-counts-done =
    { $invited } are invited, { $updated } corrected and { $removed } deactivated. { $unchanged } are unchanged.
import-difference = { $email }, { $field }: «{ $here }» → «{ $in_file }»
import-corrected = Corrected
import-columns = Columns
import-nothing = Nothing was imported.
import-bad-line = line { $line }: { $fault }
import-in-cell = { $fault } In { $cell }
import-first-faults = Only the first 1,000 faults are named.

## A roster's columns

column-email = Email
column-first_name = First name
column-middle_name = Middle name
column-last_name = Last name
column-full_name = Whole name
column-mobile = Mobile
column-phone = Phone
column-role = Role
column-association = Association
column-scope = Leads
column-member_number = Member number
column-status = Status
column-none = Leave out

## The audit log

log-invited = { $actor } invited { $whom }.
log-resumed = { $actor } ended the pause of { $whom }.
log-joined = { $actor } became a member.
log-paused = { $actor } paused { $whom }.
log-let-expire = { $actor } let the invitation of { $whom } expire.
log-deactivated = { $actor } ended the membership of { $whom }.
log-held-account = { $actor } held the account of { $whom }.
log-released-account = { $actor } released the account of { $whom }.
log-held = { $actor } put { $whom } on hold.
log-released = { $actor } lifted the hold on { $whom }.
log-moved = { $actor } changed the associations of { $whom }.
log-certificate = { $actor } changed the certificate of { $whom }.
log-signed = { $actor } signed the confidentiality agreement.
log-invited-again = { $actor } invited { $whom } again.
log-passed-over = { $actor } tried to invite { $whom }, who is a member already.
log-accepted = { $actor } accepted the invitation.
log-created-organization = { $actor } created the organisation.
log-settings = { $actor } changed the settings.
log-added-unit = { $actor } added { $whom }.
log-renamed-unit = { $actor } renamed { $whom }.
log-imported = { $actor } imported a roster.
log-granted = { $actor } granted { $whom } support access.
log-revoked-grant = { $actor } ended the support access of { $whom }.
log-used-grant = { $actor } looked at the organisation as support.
log-signed-out = { $actor } signed out a phone of { $whom }.
log-ended-assignment = { $actor } ended an assignment to { $whom }.
log-address = { $actor } began a change of address for { $whom }.
log-erased = { $actor } erased a former member's record.
log-exported-number = { $actor } exported the national number of { $whom }.
log-reset-factors = { $actor } removed the second factors of { $whom }.
log-other = { $actor } changed details of { $whom }.
log-gave-role = { $actor } gave { $whom } the role of { $role }.
log-took-role = { $actor } took the role of { $role } from { $whom }.

## The portal's frame

that-is-done = That is done.
no-relay-warning =
    Mail is not sent, as the server is not set up for it. It goes once the server's operator has mended that.
yes-do-it = Yes, do it
overview = Overview
members = Members
invite = Invite
import-and-export = Import and export
associations = Associations
settings = Settings
log = Log
organisations = Organisations
accounts = Accounts
your-sign-in = Your sign-in
skip-to-content = Skip to the content
all-organisations = All organisations
sign-out = Sign out
menu = Menu

## The log's page

person-email = The person's email
from = From
through = Through
show = Show
older = Older
nothing-is-logged = Nothing is logged.
when = When
what = What

## Inviting

first-name = First name
last-name = Last name
email-address = Email address
correct-invited-name = The address is already invited, and this corrects the name
phone-optional = Phone (optional)
language-of-mail = The mail's language
send-the-invitation = Send the invitation
see-unanswered = See who has not answered
invite-someone = Invite someone

## A member's page

details = Details
role-and-associations = Role and associations
save-the-role = Save the role
membership = Membership
history = History
the-whole-history = The whole history
the-whole-organisation = The whole organisation
status = Status
role = Role
leads = Leads
email = Email
phone = Phone
member-number = Member number
pause-reason = Reason for the pause
paused-until = Paused until
last-day-optional = Last day (optional)
reason-optional = Reason (optional)
pause-reason-hint = The member does not see it.
valid-through = Valid through
certificate-hint = The peer mentor is then paused.
pause = Pause
end-the-pause = End the pause
pause-member = Pause
certificate = Certificate
save-the-date = Save the date
phones = Phones
no-phones = None is signed in.
lost-mailbox = A lost mailbox
send-link-there = Send a link there
new-email-address = New email address
send-invitation-again = Send the invitation again
lift-the-hold = Lift the hold
put-on-hold = Put on hold
deactivate = Deactivate
reason-deactivate-optional = Reason to deactivate (optional)
invite-back-same-person = Invite back as the same person
erase-the-record = Erase the record
unread-assignments = Unread assignments
unsent-work-on-phones = Unsent work on phones
pending-reimbursements = Pending reimbursements
unsent-activities = Unsent activities
unknown = unknown

## The overview, and the list of members

invitations-not-sent = Invitations not sent
bounced-invitations = Bounced invitations
lapsed-invitations = Lapsed invitations
expiring-certificates = Certificates that expire within 30 days
coordinators-who-lead-everyone = Coordinators who lead everyone
people-no-device = People with no device
none = None.
what-needs-attention = What needs attention
all = All
search = Search
current = Current
association = Association
nobody-matches = Nobody matches.
name = Name
next-page = Next page

## Any page

front-page = To the front page
did-not-work = That did not work
back-to-app = Back to the app
almost-done = Almost done

## A global admin's pages

organisation-name = The organisation's name
its-first-admin = Its first admin
create-and-invite = Create and invite
open-one = Open one
grant-needed-hint = You see its members only while it has granted you access.
a-new-organisation = A new organisation
hold-the-account = Hold the account
remove-second-factors = Remove the second factors
account-email-address = The account's email address
reason = Reason
hold-account-consequence = The person is signed out everywhere, and loses access in every organisation.
reset-factors-consequence =
    One-time codes, passkeys and BankID stop working. Whoever has the password can then set up new ones.
one-time-codes = One-time codes
passkeys = Passkeys
reset-factors-link-sent = The person is mailed a link to choose a password.
reset-factors-mail-sent = The person is told by mail, and can set up new ones.
account-had-none = The account had none.
second-factors-removed = The second factors are removed

## Import and export

roster-hint = Excel or CSV, with addresses and names. Nothing changes until you have looked it over.
only-changes-since-optional = Only changes since (optional)
download-excel = Download Excel
download-csv = Download CSV
import = Import
roster = Roster
preview = Preview
export = Export
look-over-import = Look over the import
import-continues = The file is accepted. The rest arrives by itself, most often within some minutes.
import-under-way = The import is under way
import-roster = Import
will-lead-whole-organisation = Will lead the whole organisation
new = New
to-be-corrected = To be corrected
left-alone = Left alone: the person's own, or an admin's role
missing-from-file = Missing from the file
invited-under-another-name = Invited under another name: correct it, or give the second person their own address
deactivated-earlier = Deactivated earlier
mend-lines = Mend these lines, and upload the file again. Nothing is changed.
line = Line
cell = Cell
fault = Fault
left-out-headings-sums = Left out: headings and sums
left-out-hidden-rows = Left out: hidden rows
left-out-former-members = Left out: people who have left
left-out-hidden-sheets = Left out: hidden sheets
correct-members = Correct those who are already here
deactivate-missing = Deactivate those who are missing from the file
send-lapsed-invitations-again = Send lapsed invitations again
preview-again = Preview again
choices-and-columns = Choices and columns

## An admin's own sign-in

code-or-recovery-code = A code from the app, or a recovery code
confirm = Confirm
password-alone-not-enough = The password alone is not enough for your account.
use-passkey-bankid-instead = Use a passkey or BankID instead
lost-factors-hint = If you have lost them all, Meander's support can reset them.
second-factor = Second factor
organisation-requires-second-factor =
    The organisation requires a second factor. Set up one-time codes or a passkey here.
has-second-factor = This sign-in has its second factor.
set-up-codes = Set up one-time codes
devices = Devices
this-one = this one
add-a-passkey = Add a passkey
prove-to-add-passkey = Confirm that it is you to add a passkey
remove-credential-consequence = It can no longer be used to sign in. Passkeys that were added from a device go with it.
remove-it = Remove it?
scan-code = Scan the code with an authenticator app, or type the key there. Any earlier one-time codes stop working.
code-app-shows = The code that the app shows
recovery-codes-hint = Keep these safe. Each works once if you lose the app, and they are not shown again.
continue = Continue
recovery-codes = Recovery codes

## Settings

coordinators-may-invite = Coordinators may invite
require-second-factor = Admins must use a passkey, BankID or a one-time code
version-confidentiality-agreement = Version of the confidentiality agreement
blank-requires-none = Blank requires none.
days-signature-lasts = Days that a signature lasts
blank-until-next-version = Blank is until the next version.
days-assignment-kept = Days that an assignment is kept
blank-until-recalled = Blank is until it is recalled.
time-zone = Time zone
save = Save
helper-email-address = The helper's email address
last-day = Last day
grant-access = Grant access
choices = Choices
support-access = Support access
support-access-hint = Meander's support sees no members without it. Each look is logged.
end-the-access = End the access
delete-older-assignments = Delete older assignments?

## Signing in

own-account-introduction =
    Here you can fetch all that Meander holds on you, or erase your account. You do not need the app.
fetch-my-data = Fetch my data
erase-my-account = Erase my account
your-account = Your account
sign-in = Sign in
prove-it-is-you = Confirm that it is you
erase-account-consequence = You lose every membership, assignment and device. It cannot be undone.
erase-account-consent = I want to erase the account for good
password = Password
code-if-any = One-time code, if you have them
passkey = Passkey
forgotten-your-password = Forgotten your password?
own-data = Fetch or erase your own data
passkey-was-not-used = The passkey was not used.
phones-wipe-themselves = Your phones wipe themselves when they are next online.
account-erased = The account is erased
portal-is-for-admins = The portal is for admins. Peer mentors and coordinators use the app.
not-for-you = This is not for you
send-me-link = Send me a link
forgotten-password = Forgotten password
link-on-its-way = If the address has an account, a link is on its way.
check-your-mail = Check your mail

## Regions and associations

region = Region
kind = Kind
association-region = The association's region
cannot-changed-later = It cannot be changed later.
no-region = None
add = Add
region-or-association = Region or association
new-name = New name
rename = Rename
today = Today
none-yet = None yet.
add-one = Add one
rename-one = Rename one
regions-and-associations = Regions and associations

## Roles and statuses

erased = (erased)
peer-mentor = Peer mentor
coordinator = Coordinator
admin = Admin
no-role = No role
invited = Invited
active = Active
paused = Paused
invitation-expired = Invitation expired
deactivated = Deactivated
on-hold = On hold
invitation-on-way = Invitation on its way
invitation-not-sent = Invitation not sent
invitation-sent = Invitation sent
mail-bounced = Mail bounced
link-lapsed = Link lapsed
belongs-to = Belongs to
leads-coordinator = Leads, as a coordinator
scope-hint = With none ticked, a coordinator leads their own associations, also after a move.

## The pages of mailed links

accept-the-invitation = Accept the invitation
choose-new-password = Choose a new password
verify-the-address = Verify the address
account-is-held = The account is held, and support has been told.
can-sign-in-now = You can now sign in to the app with your address and your password.
admins-use-portal = Admins sign in to the portal
done = Done
invited-password-hint = At least 15 characters. If you have an account, give the password that it has.
password-hint = At least 15 characters.
link-from-mail = The link from the mail
lost-a-phone = I have lost a phone
which-are-lost = Which are lost? Passkeys and identities that were added from them are removed.
get-the-app = Get the app
