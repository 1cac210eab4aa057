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
error-key_changed = The person has a new key. Compare the safety code, and accept it.
error-waiting_for_sender = This device cannot open it yet. Someone who can read it must first confirm your safety code.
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
limit-units = An organisation can have at most 20,000 regions and associations.
limit-bulk_change = One change can be to at most 10,000 people.
limit-agreement = The agreement's text can be at most 100 kilobytes.
limit-unknown = This is past a limit.

## Rules

rule-assignment_still_open = The assignment is already declined or done.
rule-hand_over_only_on_request = The person has not asked to take the assignment over.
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
rule-scope_only_for_coordinators = Only a coordinator or an administrator can be given something to lead.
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
part-region = the region
part-units = the regions and associations
part-people = whom it touches
part-grants = the support access

## What is wrong with something that a person has typed or uploaded

problem-date = Write a date as 2027-01-31 or 31.01.2027.

## On the phone

push-assignment_sent = You have a new assignment.
push-member_paused = Someone whom you lead is paused.
push-invitation_expired = Invitations have expired.
push-assignment_answered = An assignment has been answered.
push-keys_waiting = Someone has a new phone, and waits for you.
push-device_waiting = A new device waits for your approval.
push-take_over_asked = A coordinator asks to take over an assignment.
push-agreement_due = You have a confidentiality agreement to sign.
push-certificate_expiring = Your certificate runs out soon.
push-member_certificate_expiring = The certificate of someone whom you lead runs out soon.
need-accept_keys = { $name } has a new phone. Compare safety codes, so that your assignments open there.
need-approve_device = You have signed in on another device. Approve it if it shows the same safety code.
need-hand_over = { $name } asks to take over an assignment. Compare safety codes before you agree.
need-sign_agreement = Sign the confidentiality agreement of { $name }, so that you can open assignments.
need-renew_certificate = Your certificate in { $name } must be renewed. Without it you are paused.
need-member_certificate = The certificate of { $name } runs out within 30 days.
unlock-request = Something is waiting to be sent. Open the app and unlock it.
unlock = Unlock
cancel = Cancel

## The screens. Each message's one value is $it

screen-unknown = Unknown
screen-back = Back
screen-waiting = Please wait
screen-continue = Continue
screen-try-again = Try again
screen-save = Save
screen-show-more = Show more
screen-are-you-sure = Are you sure?
screen-understood = I understand
screen-is-done = Done
screen-did-not-work = That did not work
screen-months = January February March April May June July August September October November December
screen-day = { $day } { $month } { $year }
screen-at = at { $it }
screen-added = Added { $it }
screen-last-used = Last used { $it }
screen-found = Found: { $it }

## The screens: the state and the sync

screen-signed-in-as = You are signed in as { $it }.
screen-no-role = You have no role that gives access. Contact your organisation.
screen-wrong-surface = Your role is for the admin portal, and not for this app.
screen-unknown-role = Your role is newer than this app. Update the app.
screen-sync-done = Everything is sent.
screen-sync-loading = Fetching your data.
screen-sync-pending = Changes on their way: { $it }
screen-sync-failed = Changes that were refused: { $it }
screen-sync-offline = No connection. You can go on working.
screen-sync-offline-pending = No connection. Changes saved on this phone: { $it }

## The screens: getting in

screen-cannot-open = The app cannot open
screen-reset-means = If this goes on, you can remove your account from this phone and sign in again.
screen-reset-question = You must then sign in again. Assignments that only this phone can open are lost.
screen-reset = Remove the account from this phone
screen-reset-discarding-unsent = Remove the account, and lose what is not sent
screen-sign-in = Sign in
screen-sign-in-with = Sign in with { $it }
screen-email = Email address
screen-password = Password
screen-your-password = Your password
screen-new-password = New password
screen-show-password = Show the password
screen-password-advice = At least 15 characters. Use four or five words, and not your own name.
screen-password-will-do = The password is long enough.
screen-unsent-is-kept = What you have not sent is kept, and goes when you sign in.
screen-continue-as = Continue as { $it }
screen-other-account = Use the other account on this phone
screen-remove-account = Remove the account from this phone
screen-locked = The app is locked
screen-locked-means = Unlock it to go on. You need no connection.
screen-unlock = Unlock
screen-sign-in-instead = Sign in instead
screen-connect = Connect to continue
screen-no-access = No access
screen-update = Update the app
screen-update-means = Get the new version where you got the app. Until then nothing is sent or fetched.
screen-update-later = Go on without updating
screen-forgotten-password = Forgotten password
screen-forgotten-password-means = We will send you a link, where you choose a new password.
screen-send-link = Send the link
screen-reset-link-sent = If { $it } has an account, a link is on its way. It works for an hour.
screen-paste-link = I have an invitation or a link
screen-paste-link-means = Copy the link from the mail, and paste it here.
screen-link = Link
screen-invitation = Invitation
screen-welcome = Welcome, { $it }
screen-invited-to = You are invited to { $it }.
screen-invited-by = Invited by
screen-role = Role
screen-accept-invitation = Accept the invitation
screen-accept-with = Accept with { $it }
screen-joined = You are now a member of { $it }.
screen-choose-password = Choose a new password
screen-lost-a-device = Have you lost a device?
screen-lost-a-device-means = Tick it, and it is shut out for good.
screen-save-password = Save the password
screen-password-is-reset = The new password is saved. Sign in with it.
screen-email-verified = The email address is verified.
screen-objection = Was it not you?
screen-objection-means = Your account has moved to another email address. If you did not do that, have it put on hold.
screen-hold-account = Put the account on hold
screen-hold-account-question = Nobody can use it until support has looked into it.
screen-account-is-held = The account is on hold, and support has been told.
screen-prove = Confirm that it is you
screen-prove-means = For your safety, we ask again before this.
screen-prove-with = Confirm with { $it }
screen-proved = You have confirmed that it is you.
screen-one-time-code = One-time code
screen-one-time-code-means = Only if you use a code app.

## The screens: the account

screen-account = My account
screen-membership = Membership
screen-security = Security
screen-your-data = Your data
screen-profile = Profile
screen-first-name = First name
screen-last-name = Last name
screen-phone = Phone number
screen-profile-saved = Your profile is saved.
screen-picture-of = Picture of { $it }
screen-choose-picture = Choose a picture
screen-remove-picture = Remove the picture
screen-picture-saved = Your picture is saved.
screen-picture-removed = Your picture is removed.
screen-language = Language
screen-language-means = It is used in the app, and in mail to you.
screen-organizations = Organisations
screen-your-role = Your role here
screen-switched-to = You are now working in { $it }.
screen-leave = Leave { $it }
screen-leave-question = You lose your role and your assignments in { $it }. To come back you need a new invitation.
screen-leave-last = { screen-leave }
screen-leave-last-question = { screen-leave-question } It is your only organisation, so your account is closed.
screen-leave-discarding = Leave, and lose what is not sent
screen-leave-discarding-question = { screen-leave-question } What you have not sent is lost.
screen-has-left = You have left { $it }.
screen-pause = Pause
screen-pause-means = While you are paused you get no new assignments. Your coordinator is told.
screen-how-long = For how long?
screen-until-i-end-it = Until I end it
screen-one-week = One week
screen-four-weeks = Four weeks
screen-until-a-date = Until a date
screen-first-day-back = First day back
screen-reason = Reason
screen-reason-means = You need not give one. Your coordinator can read it.
screen-begin-pause = Begin the pause
screen-pause-begun = Your pause has begun.
screen-you-are-paused = You are paused
screen-paused-until = You are paused until { $it }.
screen-paused-by-admin = { rule-pause_ended_by_its_author }
screen-paused-by-certificate = { rule-auto_pause_on_certification_expiry }
screen-resume = End the pause
screen-resumed = Your pause has ended. Welcome back.
screen-agreement = Confidentiality
screen-version = Version { $it }
screen-no-agreement = Your organisation has no agreement to sign.
screen-agreement-has-no-text = The text is not in the app. Get it from your organisation, and read it before you sign.
screen-sign = I have read it, and sign
screen-signed-on = You signed it on { $it }.
screen-agreement-signed = The agreement is signed.
screen-credentials = Ways to sign in
screen-change-password = Change password
screen-password-changed = Your password is changed. Your other devices are signed out.
screen-change-email = Change email address
screen-new-email = New email address
screen-email-link-sent = Open the link that we have sent to { $it }. The address changes then.
screen-passkeys = Passkeys
screen-passkeys-means = With a passkey you sign in by finger or face, with no password.
screen-add-passkey = Add a passkey
screen-passkey-added = The passkey is added.
screen-other-ways = Other ways
screen-link-with = Link { $it }
screen-identity-linked = You can now sign in this way too.
screen-remove-way = Remove { $it }
screen-remove-way-question = You can then no longer sign in with { $it }.
screen-way-removed = { $it } is removed.
screen-delete-national-id = Delete my national identity number
screen-delete-national-id-question = You withdraw your consent, and the number is deleted.
screen-national-id-deleted = The number is deleted.
screen-lock = App lock
screen-lock-means = With the lock on, nobody else who has your phone can read your assignments.
screen-lock-is-on = The lock is on.
screen-lock-is-off = The lock is off.
screen-lock-with-biometrics = Lock with finger or face
screen-lock-with-passcode = Lock with the phone's passcode too
screen-lock-now = Lock now
screen-turn-lock-off = Turn the lock off
screen-devices = Devices
screen-devices-means = You are signed in on these. Sign out any that is lost, or that you do not know.
screen-this-device = This device
screen-revoke = Sign out { $it }
screen-revoke-question = { $it } loses its access and its keys. Passkeys that were added from it are removed.
screen-revoked = { $it } is signed out.
screen-diagnostics = Help with a fault
screen-diagnostics-means =
    Support may ask for a report on how the app is doing. It has no names, and nothing that you have written.
screen-send-report = Send the report
screen-show-report = Show the report
screen-export = Get a copy of my data
screen-export-means = You get a file with all that is stored about you. Keep it where only you can read it.
screen-save-export = Save the file
screen-export-saved = The file is saved.
screen-erase = Erase my account
screen-erase-means =
    Your account, your memberships and your assignments are erased, on every device. It cannot be undone.
screen-understand-erasure = I understand that this is for good
screen-erase-for-good = Erase for good
screen-erase-with = Erase with { $it }
screen-sign-out = Sign out
screen-sign-out-means = Your data is removed from this phone, and you must sign in to use the app again.
screen-sign-out-question = Assignments that only this phone can open are lost for good.
screen-cost-unsent = Changes that are not sent, and would be lost: { $it }
screen-cost-stranded = Assignments that someone must then pass on to you again: { $it }
screen-cost-lost = Assignments that nobody could then open: { $it }
screen-sign-out-discarding = Sign out, and lose the changes
screen-sign-out-discarding-question = What you have not sent is lost for good.

## The screens: the work

screen-home = Home
screen-your-work = Overview
screen-needs = Waiting for you
screen-all-needs = Everything that waits for you
screen-no-needs = Nothing is waiting for you.
screen-members = Members
screen-search = Search by name
screen-associations = Local associations
screen-back-on = Back on
screen-certificate-until = Certificate valid until
screen-assignments = Assignments
screen-assignment = Assignment
screen-no-assignments = You have no assignments.
screen-unread = Unread
screen-unread-count = Unread: { $it }
screen-unanswered = Not answered
screen-from = From
screen-to = To
screen-from-name = From { $it }
screen-to-name = To { $it }
screen-sent = Sent
screen-status = Status
screen-not-text = The content is not text, and cannot be shown here.
screen-sender-has-new-key = The sender has a new key that you have not confirmed. Ring them if you are in doubt.
screen-accept = Accept the assignment
screen-decline = Decline
screen-decline-question = The sender is told. You cannot change the answer afterwards.
screen-finish = Mark as done
screen-finish-question = { screen-decline-question }
screen-answered = Your answer is saved: { $it }.
screen-recall = Recall the assignment
screen-recall-question = Its content is deleted from every phone.
screen-recalled = The assignment is recalled.
screen-new-assignment = New assignment
screen-choose-recipient = Who is it for?
screen-title = Title
screen-text = What is to be done
screen-text-means = It is encrypted, so that only you and the recipient can read it.
screen-text-is-blank = Write what is to be done.
screen-send = Send
screen-discard-draft = Discard what I have written
screen-discard-draft-question = The assignment is not sent, and its text is deleted.
screen-assignment-queued = The assignment is on its way to { $it }.
screen-team = Open assignments
screen-team-means = These are open among those whom you lead, whoever sent them.
screen-team-has-none = Nobody whom you lead has an open assignment.
screen-take-over = Ask to take over the assignment of { $it }
screen-take-over-asked = You have asked. It opens here when its sender or its recipient has agreed.
screen-waits-for-you = { $it } waits for you to compare codes
screen-safety-code = Safety code
screen-safety-code-means = Read this aloud when someone rings to confirm that it is you.
screen-device-code = This phone's code
screen-device-code-means = Your other phone shows this code when it asks you to approve this one.
screen-as-digits = As digits
screen-compare-codes = Compare codes
screen-accept-keys-means = { $it } has a new device. Ring, and ask to hear the safety code, which is under My account.
screen-hand-over-means =
    { $it } asks to take over an assignment, and can then read it. Ring, and ask to hear the safety code.
screen-newest-device = Newest device
screen-codes-match = The codes are the same
screen-codes-differ = If the codes differ, do not agree. Tell your organisation.
screen-keys-accepted = You have confirmed the code of { $it }.
screen-turn-down = Say no
screen-turned-down = You have said no to { $it }.
screen-new-device = New device
screen-approve-means = On the new device, open My account and Safety code. Does it show this as the phone's code?
screen-device-approved = The device is approved, and your assignments will open there.
screen-not-my-device = It is not my device
screen-outbox = Outbox
screen-last-synced = Last up to date
screen-send-now = Send now
screen-made = Made
screen-has-left-outbox = This is no longer in the outbox.
screen-waits-for-unlock = It is sent only while the app is unlocked.
screen-will-try-again = It will be sent again.
screen-discard = Discard
screen-discard-question = It is deleted, and is never sent.
screen-discarded = It is discarded.
screen-give-up = Give up
screen-give-up-question = It may already have arrived. It is not sent again.
screen-given-up = It is given up. Check whether it arrived before you make it again.
screen-store-rebuilt = The data on this phone was damaged, and has been fetched again. Nothing is lost.
screen-store-rebuilt-with-loss = The data on this phone was damaged. Check your latest changes, as some may be lost.

## Names of things

role-global_admin = Support
sign-in-by-password = password
sign-in-by-passkey = passkey
sign-in-by-bankid = BankID
sign-in-by-vipps = Vipps
sign-in-by-supabase = Supabase
answer-accepted = Accepted
answer-declined = Declined
answer-done = Done
progress-queued = Waiting to be sent
progress-failed = Not sent
progress-sent = Sent
progress-delivered = Delivered
progress-read = Read
progress-waiting_for_sender = Waiting for access
progress-recalled = Recalled
progress-expired = Expired
progress-withdrawn = Ended
delivery-pending = Waiting to be sent
delivery-held = Held back
delivery-failed = Refused
edit-update_profile = Change of profile
edit-pause = Pause
edit-resume = End of pause
edit-sign_nda = Signature
edit-send_assignment = New assignment
edit-recall_assignment = Recall of an assignment
edit-approve_device = Approval of a device
edit-request = Something that you have entered
edit-set_avatar = Profile picture
edit-register_push = Notifications
edit-answer_assignment = Answer to an assignment
edit-take_over = Request to take over
edit-hand_over = Handing over an assignment
edit-turn_down = No to a take-over
notifications = Notifications
language-name = English
role-peer_mentor = Peer mentor
role-coordinator = Coordinator
role-org_admin = Admin
status-invited = Invited
status-active = Active
status-paused = Paused
status-expired = Invitation expired
status-deactivated = Deactivated
status-held = On hold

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
mail-invitation_reminder-subject = Your invitation to { $organization } lapses soon
mail-invitation_reminder-text =
    You were invited to { $organization } a few days ago. The link works for two more days at most.

    If this means nothing to you, you can ignore it. This is the only reminder.
mail-invitation_reminder-action = Accept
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
    An account's former address has objected to its move. The account is held until a global admin lifts the hold. It
    is listed under Accounts in the portal.
mail-move_to_review-subject = An account needs you to move it
mail-move_to_review-text =
    An admin has asked for a new address for someone who has belonged to several organisations. Only a global admin
    can move the account. It is listed under Accounts in the portal.
mail-new_credential-subject = A new way to sign in
mail-new_credential-text =
    Your account has a new way to sign in. If that was not you, contact your organisation at once.
mail-credentials_removed-subject = A way to sign in was removed
mail-credentials_removed-text =
    A passkey or a linked identity no longer works for your account. If that was not you, contact your organisation
    at once.
mail-new_assignment-subject = You have a new assignment in Meander
mail-new_assignment-text = Open the app to read it.
mail-assignment_answered-subject = An assignment in Meander has been answered
mail-assignment_answered-text = Open the app to see the answer.
mail-keys_waiting-subject = Someone with a new phone waits for you in Meander
mail-keys_waiting-text =
    { $member } has a new phone, and cannot open your assignments there. Open the app, and compare safety codes with
    each other.
mail-device_waiting-subject = A new device waits for your approval in Meander
mail-device_waiting-text =
    You have signed in on a new device. Approve it in the app on the old one, and your assignments open on both. If it
    was not you, sign that device out and change your password.
mail-take_over_asked-subject = A coordinator asks to take over an assignment in Meander
mail-take_over_asked-text = { $member } asks to take over an assignment. Open the app to agree or to say no.
mail-agreement_due-subject = You have a confidentiality agreement to sign in Meander
mail-agreement_due-text = Open the app to read and sign it. Until then you cannot open your assignments.
mail-certificate_expiring-subject = Your certificate in Meander runs out soon
mail-certificate_expiring-text =
    It runs out within 30 days, and you are then paused. Ask your coordinator how to renew it.
mail-member_certificate_expiring-subject = A certificate in your team in Meander runs out soon
mail-member_certificate_expiring-text =
    The certificate of { $member } runs out within 30 days. The app lists everyone whose certificate is running out.
mail-paused-subject = { $member } is paused
mail-paused-text = { $member } is now paused in { $organization }, and gets no new assignments.
mail-expired-subject = The invitation to { $member } has expired
mail-expired-text = { $member } has not joined { $organization } in 30 days. You can invite them again.
mail-many_expired-subject = { $count } invitations to { $organization } have expired
mail-many_expired-text =
    { $count } people have not joined { $organization } in 30 days. The portal's overview lists them, and you can
    invite them again from there.
mail-help_to_start-subject = Get started with { $organization } on your phone
mail-help_to_start-text =
    You are a member of { $organization }, but have not signed in on a phone, so you cannot be sent assignments.

    Get the app, and sign in with this email address. The link shows where the app is, and helps if you have forgotten
    your password.
mail-help_to_start-action = Get started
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

moment-format = %-d %b %Y, %H:%M
day-format = %-d %b %Y
added-and-used = { $name }, added { $added }, last used { $used }
page-of = Page { $page } of { $pages }
ask-deactivate = Deactivate { $name }?
ask-deactivate-consequence = The role ends, and their assignments are deleted. You can invite them back later.
ask-erase = Erase the record of { $name }?
ask-erase-consequence = The name, address and notes go for good. The counts for Bufdir stay.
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
log-gave-role = { $actor } gave { $whom } a role.
log-took-role = { $actor } ended the role of { $whom }.
log-changed-role = { $actor } changed the role of { $whom }, or what it leads.
log-moved-pause = { $actor } changed the end of the pause of { $whom }.
log-corrected = { $actor } corrected the details of { $whom }.
log-helped = { $actor } mailed { $whom } how to get started.
log-exported = { $actor } exported a roster.
log-closed-unit = { $actor } closed { $whom }.
log-moved-unit = { $actor } moved { $whom }.
yes = Yes
no = No
modules = Modules
labels = Labels
name-or-address = Name or address

## The portal's frame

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
report = Report
previous-page = Previous page
sign-in-to-go-on = Nothing is saved yet. Show that it is you, and you come back to the form.
draft-is-back = The form was not sent. Look it over, and send it again.
signed-out = You are signed out.

## The log's page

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
ask-invite = Invite { $name }?
did-invite = { $name } is invited, and a link goes to { $email }.
warning-pending = The person is invited already. This invitation replaces that one.
send-invitations = Send invitations that wait
so-many-due = Invitations that have not been sent, or whose link has lapsed: { $count }.
only-in-unit = Only in one region or association

## A member's page

details = Details
history = History
what-you-can-do = What you can do
print-what-is-held = Print what the organisation holds
print = Print
hold = Hold
held-by-support = Meander's support has held the account, and only they can lift that.
paused-by-themselves = The member has paused.
paused-as-certificate-expired = The certificate has expired. A new date ends the pause.
paused-by-an-admin = An admin has paused the member.
paused-through = Paused through
agreement = Confidentiality agreement
signed-version-on = Version { $version }, signed { $day }.
must-sign = Must be signed.
joined = Joined
last-use = Last use
notes-of-membership = Notes on the membership
notes-of-role = Notes on the role
notes-of-profile = Notes in the profile
address-mailed = A link was sent to { $email } on { $day }, and is not used yet.
address-bounced = The mail to { $email } on { $day } bounced. Try another address.
address-taken = { $email }, tried on { $day }, is another account's. Try another address.
added = Added
last-sync = Last sync
library-version = Version
unsent-work = Unsent work
afterwards = Afterwards
units-elsewhere = others, outside what you run
own-details-hint = What the member has set in their own profile is theirs to change, and is not shown here.
new-address-hint =
    For a member who has lost their mailbox. The address changes when the link that is sent there is used.
the-whole-history = The whole history
the-whole-organisation = The whole organisation
status = Status
role = Role
leads = Leads
email = Email
phone = Phone
member-number = Member number
pause-reason = Reason for the pause
last-day-optional = Last day (optional)
reason-optional = Reason (optional)
pause-reason-hint = The member does not see it.
valid-through = Valid through
certificate-hint = The peer mentor is then paused. Blank means that it never expires.
pause = Pause
certificate = Certificate
phones = Phones
no-phones = None is signed in.
new-email-address = New email address
open-assignments = Open assignments, sent or received
log-handed-over = { $actor } passed an assignment on to { $whom }.
confidentiality-agreement = Confidentiality agreement
agreement-text = Text
agreement-text-hint = Peer mentors read this in the app before they sign. It is shown as plain text.
agreement-in-force = Version { $version } is in force.
agreement-without-text = Version { $version } is in force, and has no text here.
no-agreement = No agreement is required.
publish = Publish
write-the-agreement = Read or change the agreement's text
publish-a-new-version = Publish a new version?
publishing-warning = Every peer mentor is told, and must sign it before they can open an assignment again.
did-publish = Version { $version } is published. The peer mentors are asked to sign it.
agreement-unchanged = The text is the same as before, so nothing is published.
unsent-work-on-phones = Unsent work on phones
pending-reimbursements = Pending reimbursements
unsent-activities = Unsent activities
unknown = unknown

## The overview, and the list of members

lapsed-invitations = Lapsed invitations
none = None.
what-needs-attention = What needs attention
all = All
search = Search
current = Current
association = Association
nobody-matches = Nobody matches.
name = Name
next-page = Next page
attention-waiting = Loaded, and not invited yet
attention-not_sent = Invitations that could not be sent
attention-bounced = Bounced invitations
attention-lapsed = Lapsed invitations
attention-certificate_expires = Certificates that have expired, or will within 30 days
attention-no_device = People with no device
attention-leads_everyone = Coordinators who lead everyone
nothing-needs-attention = Nobody is stuck.
needs-attention = Needs attention
how-it-is-going = How it is going
stage-invited = Invited
stage-joined = Joined
stage-active = Active
stages-hint = Each figure is part of the one before. Active is having used the app within 30 days.
total = Total
see-all-of-them = See all
send-waiting = Invite them
send-lapsed = Invite them again
more-filters = More filters
certificate-valid = Valid
certificate-expiring = Expires within 30 days
certificate-expired = Expired
certificate-none = No date
agreement-signed = Signed
agreement-unsigned = Not signed
use-lately = Within 30 days
use-over_a_month = Over 30 days ago
use-over_a_quarter = Over 90 days ago
use-never = Never
so-many-members = Members: { $count }.
so-many-former = Former members who match: { $count }
selected = Selected
skip-the-list = Skip the list
select-all-that-match = All that match ({ $count })
with-the-selected = With the selected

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
account-email-address = The account's email address
reason = Reason
one-time-codes = One-time codes
passkeys = Passkeys
reset-factors-link-sent = The person is mailed a link to choose a password.
reset-factors-mail-sent = The person is told by mail, and can set up new ones.
account-had-none = The account had none.
first-admins-unanswered = First admins who have not answered
withdraw-invitation = Withdraw the invitation to { $name }
did-withdraw = The invitation to { $name } is withdrawn. Open the organisation to invite another admin.
did-create-organisation = { $name } is made, and an invitation goes to { $email }.
objections = Objections to a change of address
objected-from = The former address, { $name }, has objected. The account is held.
moves-of-address = Moves of address
is-to-move-to = An admin has asked to move the account to { $name }.
held-accounts = Held accounts
any-account = Any account
account-hold = Hold the account
account-hold-consequence = The person is signed out everywhere, and loses access in every organisation.
did-account-hold = The account { $name } is held.
account-release = Lift the hold
account-release-consequence = Whoever has the password, or the mailbox { $name }, can then sign in.
did-account-release = The hold on { $name } is lifted.
account-move = Move the account there
account-move-consequence =
    Whoever reads { $other } gets the account, in every organisation. Make sure first that it is the same person.
did-account-move = A link goes to { $other }. The account moves when it is used.
account-reset = Remove the second factors
account-reset-consequence =
    One-time codes, passkeys and BankID stop working. Whoever has the password can then set up new ones.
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
import-roster = Import
will-lead-whole-organisation = Will lead the whole organisation
new = New
left-alone = Left alone: the person's own, or an admin's role
missing-from-file = Missing from the file
invited-under-another-name = Invited under another name: correct it, or give the second person their own address
deactivated-earlier = Deactivated earlier
mend-lines = Some lines must be mended before this can be imported. Nothing is changed.
fault = Fault
left-out-headings-sums = Left out: headings and sums
left-out-hidden-rows = Left out: hidden rows
left-out-former-members = Left out: people who have left
left-out-hidden-sheets = Left out: hidden sheets
preview-again = Preview again
bad-lines = Lines to mend
bad-lines-are-left-out = Some lines must be mended, and are left out. They can be imported afterwards.
download-lines-to-mend = Download the lines to mend
choices-have-changed = The choices had changed, so nothing is imported yet. Look over the new preview.
choice-create_units = Make the regions and associations that are new
choice-send_mail = Send the invitations at once
choice-update = Correct those who are already here
choice-skip_bad = Import the good lines though others must be mended
choice-remove_missing = Deactivate those who are missing from the file
choice-resend_lapsed = Send lapsed invitations again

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
codes-are-off = One-time codes are not set up.
codes-are-on = One-time codes are set up. Recovery codes left: { $count }.
device-signed-out = The device is signed out.
passkey-removed = The passkey is removed.
passkey-added = The passkey is added. From now on a password alone is not enough.
proven = Thank you. You can go on.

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
settings-saved = The settings are saved. Phones follow at their next sync.
has-access-through = { $email } has access through { $day }.
did-grant = { $name } has support access.
did-end-grant = The access of { $name } is ended.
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
get-started = Get started
how-to-start = Get the app, and sign in with your email address and your password.
your-data-is-ready = Your data is ready
save-the-file = Save the file

## Regions and associations

region = Region
kind = Kind
association-region = The association's region
no-region = None
add = Add
region-or-association = Region or association
new-name = New name
today = Today
add-one = Add one
regions-and-associations = Regions and associations
search-by-name = Search by name
find = Find
units-found = Found for «{ $typed }»: { $count }.
many-units-found = Found for «{ $typed }»: { $count }. The first ten are shown, so type more, or add the region.
so-many-units = Found: { $count }.
among = Among
among-all = All
among-regions = Regions
among-associations = Associations
among-without_coordinator = Associations with no coordinator
did-add-unit = { $name } is added.
see-its-members = See its members
see-its-coordinators = See its coordinators
invite-a-coordinator = Invite a coordinator for it
unit-rename = Rename
did-unit-rename = { $name } is now called { $other }.
unit-move = Move to another region
ask-unit-move = Move { $name } to { $other }?
did-unit-move = { $name } is moved to { $other }.
unit-merge = Merge into another
merge-into = The one that stays
merge-hint = It gets the members and leaders, and this one is closed.
ask-unit-merge = Merge { $name } into { $other }?
did-unit-merge = { $name } is merged into { $other }.
unit-close = Close
close-hint = Its members stay in the organisation, and past reports stay as they are. It cannot be opened again.
ask-unit-close = Close { $name }?
did-unit-close = { $name } is closed.
unit-is-closed = It is closed.
lead-more = Come to lead more people
lead-fewer = Come to lead fewer people
its-members = Its members
touches-nobody = It touches nobody.
phones-follow = Phones follow at their next sync.

## Roles and statuses

erased = (erased)
no-role = No role
invitation-waiting = Not invited yet
leads-as-leader = Leads, as a coordinator or an admin
leads-whole-organisation = Leads the whole organisation
invitation-on-way = Invitation on its way
invitation-not-sent = Invitation not sent
invitation-sent = Invitation sent
mail-bounced = Mail bounced
link-lapsed = Link lapsed
belongs-to = Belongs to
scope-hint = With none ticked, a coordinator leads their own associations, also after a move.

## The pages of mailed links

accept-the-invitation = Accept the invitation
choose-new-password = Choose a new password
verify-the-address = Verify the address
account-is-held = The account is held, and support has been told.
can-sign-in-now = You can now sign in to the app with your address and your password.
admins-use-portal = Admins sign in to the portal
done = Done
password-hint = At least 15 characters.
link-from-mail = The link from the mail
lost-a-phone = I have lost a phone
which-are-lost = Which are lost? Passkeys and identities that were added from them are removed.
get-the-app = Get the app
own-password-hint = You have an account already, so give the password that it has.
link-is-invitation = This invitation to { $organization } is for { $email }.
link-is-reset = This link sets a new password for { $email }.
link-is-verification = This link makes { $email } the address of the account.
link-is-objection = If you did not ask to move the account from { $email }, hold it here. Support is then told.
dead-invitation =
    If you have accepted already, sign in to the app. Otherwise look for a newer mail, or ask whoever invited you for
    a new link.
dead-reset = A link works once, and for a short while. Ask for a new one.
dead-verification = If the address has not changed, begin again in the app, or ask an admin.
dead-objection = If the account is not held already, tell an admin in your organisation.

## What is wrong with something that an admin has typed or uploaded

problem-time_zone = Write a time zone as Europe/Oslo.
problem-blank_agreement = The agreement's text cannot be blank.
problem-agreement_not_text = The agreement must be plain text. Copy it out of the document, or save it as a text file.
problem-unreadable_value = The value cannot be read.
problem-units_and_everyone = Choose units or the whole organisation, and not both.
problem-suspending_oneself = Nobody can suspend their own account.
problem-grant_in_the_past = A grant must end in the future.
problem-unit_called_star = In a roster, * stands for the whole organisation. Choose another name.
problem-unit_name_taken = There is already a unit with this name in the same place.
problem-organization_name_taken = An organisation has a name that looks the same.
problem-erasure_not_confirmed = Tick the box to erase the account.
problem-upload_expired = The file is kept for an hour. Upload it again.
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
problem-preview_expired = A preview lasts for an hour, and only for the admin who made it. Preview again.
problem-admin_needs_scope =
    Say what this admin is to run: name regions or associations, or the whole organisation, which a file writes as *
    under Scope.
problem-outside_scope =
    You can place people only in the regions and associations that you run. Name at least one of them.
problem-also_elsewhere =
    This person also belongs to or leads something that you do not run, so you can change only their associations. Ask
    a national admin.
problem-member_elsewhere = The address or the member number is in use outside what you run. Ask a national admin.
problem-national_admins_only = Only a national admin can do this.
problem-test_organization = This is a test organisation, and counts in no report.
problem-empty_period = The period must end after it begins.
problem-ambiguous_unit = Several units have this name. Write one of these: { $choices }.
problem-is_a_region = { $name } is a region. Name a local association in it.
problem-not_in_region =
    { $region } has no association called { $name }. Mend the region, or have the import make the units that are new.
problem-comma_in_new_unit =
    This could be one new association or several. Put a bar between several, or add the association by hand first.
problem-unclear_regions =
    It is unclear which region each association is in. Give a region for each, as in Vestland | Vestland.
problem-merge_of_unlike_units =
    An association can be merged only into another association, and a region only into another region.
problem-region_not_empty = The region still has associations. Move them first, or merge the region into another.
problem-name_taken_there = That region already has an association called { $name }. Rename or merge one of them first.
problem-last_unit_of_leader =
    { $name } leads nothing else. First give them another scope or another role, or merge the unit into another.
problem-address_of_another =
    This address is, or was, that of { $name }. If it is the same person, correct the name on their page first. Anyone
    else needs an address of their own.
problem-number_of_another =
    This member number is that of { $name }, and the rest of the line is not. Mend the line, or change the number on
    their page.
problem-number_of_erased =
    This member number was that of someone who is erased. If this is a new member, invite them by hand.
problem-namesake_missing =
    A member with this name has the address { $email }, and is not in the file. Write that address if it is the same
    person. Otherwise deactivate that member by hand first.
problem-other_line_is_bad = Line { $line } is about the same person, and must be mended.
problem-unclear_status =
    The status does not say plainly whether they are a member. Write Active or Left, or leave the column out.
problem-ambiguous_date = The date could be read in two ways. Write it as 2027-01-31 or 31.01.2027.
problem-erased = The person has been erased, so no import brings them back.
problem-number_in_use = Another member has this number.
problem-only_mentors_have_certificates = Only peer mentors have a certificate.
problem-own_detail = The member has set this themselves, so only they can change it.
problem-pick_a_unit = Search, and choose among those that are found.
problem-nobody_selected = Tick some members, or choose all that match.
problem-bounced = Mail to this address has bounced. Correct it on the member's page.
problem-admin_in_bulk = An admin is made, lowered or deactivated only from their own page.
problem-no_longer_offered = That cannot be done now, as something has changed. The page shows how things stand.
problem-other_organization_in_this_tab =
    This page was opened for another organisation than the one you are in now. Nothing is changed.
problem-same_person = Line { $line } is about the same member, with another address.
problem-added_meanwhile = Someone has been invited at this address since the preview.

## Plans, units and the report

column-region = Region
column-certificate = Certificate valid through
import-counts-no-mail =
    { $invited } will be loaded, { $updated } corrected and { $removed } deactivated. { $unchanged } are unchanged. No
    invitation is sent yet.
import-counts-done-no-mail =
    { $invited } are loaded, { $updated } corrected and { $removed } deactivated. { $unchanged } are unchanged. No
    invitation is sent yet.
import-corrections = Corrections
passed-over = Passed over, as something changed after the preview
become-admins = Become admins, or get more to run
missing-and-deactivated = Deactivated, as they are missing from the file
lose-assignments = Get another role, so their assignments are deleted
paused-by-certificate = Paused, as their certificate has expired
units-that-look-misspelt = New units that look like a misspelling
new-units = New regions and associations
erased-earlier = Left out, as they have been erased
new-unit = { $name } ({ $place }), people: { $people }
new-unit-looks-like = { $name } ({ $place }), people: { $people }. Is it { $other }?
leads-units = leads { $units }
regions = Regions
in-no-region = No region
in-no-association = No association
active-peer-mentors = Active peer mentors
total-each-once = Total, with each person once
report-hint =
    Whoever was an active peer mentor at any time in the period counts, in the associations of that time. Later
    changes do not alter a past period.

## The steps on a member's page

step-send = Send the invitation
ask-send = Send the invitation to { $name }?
ask-send-consequence = The link lasts for some days from now, and a reminder goes before it lapses.
did-send = The invitation to { $name } is on its way.
step-resend = Send the invitation again
ask-resend = Invite { $name } again?
ask-resend-consequence = A new link is sent. If the last mail bounced, correct the address instead.
did-resend = A new invitation to { $name } is on its way.
step-help = Mail how to get started
ask-help = Mail { $name } how to get started?
ask-help-consequence = The mail says where to get the app, and how to choose a new password.
did-help = A mail to { $name } is on its way.
step-role = Change role or associations
ask-role = Role and associations of { $name }
ask-new-place = Make this change for { $name }?
warning-admin = An admin sees and can change every member in what they run, and can appoint other admins.
warning-wider = They get everyone whom they lead on their phone, with the reasons for pauses.
warning-lower-role = The rights end at once, and the member may have to sign in again.
warning-assignments = Only peer mentors have assignments, so the member's are deleted.
did-role = The role and associations of { $name } are saved. Phones follow at their next sync.
step-details = Correct the details
ask-details = The details of { $name }
did-details = The details of { $name } are saved. An invitation that has been sent goes again to a new address.
step-pause = Pause
ask-pause = Pause { $name }?
did-pause = { $name } is paused, and their coordinators are told.
step-move_pause = Change the pause's last day
ask-move_pause = The last day of the pause of { $name }
did-move_pause = The last day of the pause of { $name } is saved.
step-resume = End the pause
ask-resume = End the pause of { $name }?
ask-resume-consequence = The member is active again, and can be sent assignments.
did-resume = { $name } is active again.
step-certificate = Set the certificate's date
ask-certificate = The certificate of { $name }
ask-expired-certificate = Pause { $name } now?
expired-certificate-consequence =
    The date has passed, so the peer mentor is paused until the certificate has a new one.
did-certificate = The certificate of { $name } is saved.
step-address = Change the email address
ask-address = A new address for { $name }
did-address = A mail goes to the new address of { $name }. This page shows how it stands.
step-sign_out = Sign the phone out
ask-sign_out = Sign out the phone of { $name }?
ask-sign_out-consequence = The phone wipes itself when it is next online. The member can sign in again.
did-sign_out = The phone of { $name } is signed out.
step-suspend = Put on hold
ask-suspend = Hold { $name }?
ask-suspend-consequence = The member has no access until the hold is lifted.
did-suspend = { $name } is on hold.
step-release = Lift the hold
ask-release = Lift the hold on { $name }?
ask-release-consequence = The member gets back the role that they had.
did-release = The organisation's hold on { $name } is lifted.
step-deactivate = Deactivate
did-deactivate = { $name } is deactivated.
step-invite_back = Invite back as the same person
ask-invite_back = Invite { $name } back?
ask-invite_back-consequence = A link goes to the address that they had. When they use it, they get this place.
did-invite_back = An invitation to { $name } is on its way.
step-erase = Erase the record
did-erase = The record of { $name } is erased.

## A change to many members

so-many-selected = Selected: { $count }.
bulk-export = Export
bulk-invite = Send invitations
bulk-help = Mail how to get started
bulk-role = Change the role
bulk-move = Move to associations
bulk-add = Add to associations
bulk-certificate = Set the certificate's date
bulk-pause = Pause
bulk-deactivate = Deactivate
new-role = New role
bulk-role-hint = A new coordinator leads their own associations.
no-last-day = no last day
look-over-change = Look over the change
touches-so-many = People that it changes: { $count }.
assignments-are-deleted = Their assignments are deleted
cannot-be-changed = Cannot be changed
those-it-touches = Are changed
as-asked-already = Need no change
back-to-preview = Nothing is changed yet. The browser's Back button leads to the preview.
plan-tally = Invited or loaded: { $invited }. Changed: { $updated }. Deactivated: { $removed }.
plan-done = It is carried out
plan-under-way = It is under way
plan-continues = { $count } % is done. The rest follows by itself, so you can leave this page.
plan-stopped = It was stopped
plan-stopped-by-restore = A restore from a backup stopped it at { $count } %. Preview it again to do the rest.
plan-not-confirmed = It is not confirmed
nothing-is-changed = Nothing is changed.
look-again = Look again
send-due-invitations = Send the invitations that wait ({ $count })
to-the-members = To the members
