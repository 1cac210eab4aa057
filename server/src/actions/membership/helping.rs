//! What an admin does for one member who is stuck: a wrong detail, a lost phone, or no phone at all.

use meander_domain::{Account, Email, EndReason, Name, Permission, Phone, Problem, Rule};
use uuid::Uuid;

use super::directory;
use crate::actions::joining::inviting::Invitee;
use crate::actions::plans::batches::Batch;
use crate::actions::plans::steps::{Correction, Step, own_fields};
use crate::actions::{Caller, Touches};
use crate::api::{RosterField, Subject};
use crate::error::Result;
use crate::store::{Tx, accounts, audit, devices, roster_hashes};

/// A member's details as typed. What is left out stays.
pub struct Details {
    /// Only an invitation's address can be corrected.
    pub email: Option<String>,
    pub first_name: Option<String>,
    pub last_name: Option<String>,
    pub phone: Option<String>,
    pub member_number: Option<String>,
}

/// Corrects what the organisation has typed, and returns what that changed. A pending invitation that gets a new
/// address is sent there.
pub async fn correct(
    caller: &Caller,
    org: Uuid,
    subject: Subject,
    typed: Details,
) -> Result<Vec<RosterField>> {
    let corrected =
        caller.write(Touches::Organization(org, Permission::ManageRoles), move |tx, actor| {
            let account = actor.find_member(tx, org, &subject)?;
            let membership = account.membership_in(org).ok_or(Rule::UserIdExists)?;
            let placement = membership.placement().ok_or(Rule::StatusTransitionMustBeValid)?;
            let (was, old_number) =
                (account.details_in(membership), membership.record.member_number.clone());
            let name = |typed: &Option<String>, field, was: &Name| {
                typed.as_ref().map_or(Ok(was.clone()), |it| Name::parse(it, field))
            };
            let invitee = Invitee {
                email: typed
                    .email
                    .as_deref()
                    .map(Email::parse)
                    .transpose()?
                    .or(was.email.clone())
                    .ok_or(Rule::UserIdExists)?,
                first_name: name(&typed.first_name, "first_name", &was.first_name)?,
                last_name: name(&typed.last_name, "last_name", &was.last_name)?,
                phone: typed
                    .phone
                    .as_deref()
                    .map_or(Ok(was.phone.clone()), Phone::parse_optional)?,
                locale: None,
            };
            let member_number = match typed.member_number.as_deref().map(str::trim) {
                None => old_number.clone(),
                Some("") => None,
                Some(number) => Some(Name::parse(number, "member_number")?),
            };
            let differs = [
                (RosterField::Email, Some(&invitee.email) != was.email.as_ref()),
                (RosterField::FirstName, invitee.first_name != was.first_name),
                (RosterField::LastName, invitee.last_name != was.last_name),
                (RosterField::Phone, invitee.phone != was.phone),
                (RosterField::MemberNumber, member_number != old_number),
            ];
            let fields = Vec::from_iter(
                differs.into_iter().filter(|(_, is_so)| *is_so).map(|(field, _)| field),
            );
            let is_own = own_fields(tx, org, &account)?;
            if fields.iter().any(|it| *it != RosterField::MemberNumber && is_own(*it)) {
                return Err(Problem::OwnDetail.into());
            }
            if let Some(mistyped) =
                was.email.as_ref().filter(|_| fields.contains(&RosterField::Email))
            {
                roster_hashes::let_back(tx, org, &invitee.email)?;
                roster_hashes::keep_former_address(tx, org, membership.record.id, mistyped)?;
            }
            let (user, resends) =
                (account.user.id, fields.contains(&RosterField::Email) && !membership.is_waiting);
            let correction = Correction {
                user,
                fields: fields.clone(),
                invitee,
                placement,
                member_number,
                certificate: None,
                resends,
                is_waiting: false,
                giving_way: Vec::new(),
            };
            Batch::apply_one(tx, org, actor.attribution_in(org, None)?, Step::Correct(correction))
                .map(|()| fields)
        });
    corrected.await
}

pub fn check_address_is_free(tx: &Tx, org: Uuid, email: &Email) -> Result<()> {
    let is_current = |it: &Account| it.membership_in(org).is_some_and(|it| it.held_role.is_some());
    if accounts::known_as(tx, org, email)?.iter().any(is_current) {
        return Err(Rule::EmailGloballyUnique.on("email").into());
    }
    Ok(())
}

/// Mails a member how to get the app and sign in.
pub async fn help_to_start(caller: &Caller, org: Uuid, subject: Subject) -> Result<()> {
    let mailed =
        caller.write(Touches::Organization(org, Permission::InviteMember), move |tx, actor| {
            let account = actor.find_member(tx, org, &subject)?;
            Rule::StatusTransitionMustBeValid
                .require(account.live_memberships().any(|it| it.organization.id == org))?;
            Batch::apply_one(
                tx,
                org,
                actor.attribution_in(org, None)?,
                Step::HelpToStart(account.user.id),
            )
        });
    mailed.await
}

/// Signs a member's lost phone out. Their passkeys and identities are theirs alone to remove.
pub async fn sign_out_phone(
    caller: &Caller,
    org: Uuid,
    subject: Subject,
    device: Uuid,
) -> Result<()> {
    let signed_out =
        caller.write(Touches::Organization(org, Permission::DeactivateMember), move |tx, actor| {
            let account = actor.find_member(tx, org, &subject)?;
            let user = account.user.id;
            let is_member = account.live_memberships().any(|it| it.organization.id == org);
            if !is_member
                || !directory::phones(tx, org, user)?.iter().any(|it| it.device.id == device)
            {
                return Err(Problem::NoLongerOffered.into());
            }
            devices::retire(tx, user, device, EndReason::Revoked)?;
            audit::record(tx, actor.attribution_in(org, None)?.entry(org, user, "device.revoked"));
            Ok(())
        });
    signed_out.await
}
