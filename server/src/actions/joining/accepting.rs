//! Accepting an invitation, which is when it meets an account.
//!
//! A mailbox is not a person. The link proves the mailbox, and opens an account that someone else
//! has used only on an admin's word.

use meander_domain::effects::Attribution;
use meander_domain::wire::{InvitationPreview, LinkUse};
use meander_domain::{Account, FreeText, MeanderError, PLATFORM, Secret, SignInFault};
use serde_json::json;
use uuid::Uuid;

use crate::actions::people::addresses;
use crate::actions::save;
use crate::app::App;
use crate::error::Result;
use crate::store::links::{self, Link, Purpose};
use crate::store::memberships::{self, MembershipRow};
use crate::store::{Reach, Tx, accounts, audit, credentials};

pub struct PendingInvitation {
    pub link: Link,
    /// The invitation's own record. For a former member who was reinstated, and once the link is
    /// used, it is the person's account.
    pub holder: Account,
    /// The account that the link would join, open or closed.
    pub existing: Option<Account>,
}

impl PendingInvitation {
    pub fn find(tx: &Tx, pasted: &Secret) -> Result<Self> {
        let link = links::find(tx, Purpose::Invitation, pasted)?;
        let holder = accounts::load(tx, link.user_id)?;
        let existing = match holder.invited_address {
            Some(_) => accounts::at(tx, &link.email)?,
            None => Some(holder.clone()),
        };
        Ok(Self { link, holder, existing })
    }

    /// The account for someone who has only the link, or why they must prove more.
    pub fn account_for_a_stranger(&self, tx: &Tx) -> Result<&Account> {
        if self.link.used_at.is_some() {
            return Err(MeanderError::InvalidLink.into());
        }
        let Some(existing) = &self.existing else { return Ok(&self.holder) };
        if existing.is_closed() && self.holder.invited_address.is_some() {
            return Ok(&self.holder);
        }
        let is_its_mailbox =
            existing.user.email.as_ref() == Some(&self.link.email) && existing.trusts_its_mailbox();
        if is_its_mailbox
            && (existing.is_closed() || credentials::count(tx, existing.user.id)? == 0)
        {
            return Ok(existing);
        }
        Err(SignInFault::AccountInUse.into())
    }

    /// Accepts as the account that is `proven`, or else as a stranger. Doing it again changes nothing.
    pub fn accept(self, tx: &Tx, proven: Option<Uuid>) -> Result<Account> {
        let account = match proven {
            Some(user) if self.link.used_at.is_some() && user == self.link.user_id => {
                return Ok(self.holder);
            }
            Some(user) => self.check_claim(accounts::load(tx, user)?)?,
            None => self.account_for_a_stranger(tx)?.clone(),
        };
        let Self { link, holder, .. } = self;
        let organization = link.organization_id;
        let takes_address = account.user.email.is_none()
            || (account.is_closed() && holder.invited_address.is_some());
        if takes_address {
            addresses::release(tx, &link.email, account.user.id)?;
        }
        links::use_up(tx, &link, account.user.id)?;

        let mut account = save::due_changes(tx, account)?;
        if account.user.id != holder.user.id {
            account = adopt(tx, account, &holder, organization)?;
        }
        let attribution = Attribution::by(account.user.id);
        let entry = attribution.entry(organization, account.user.id, "invitation.accepted");
        audit::record(tx, entry.after(json!({ "invitation_id": holder.user.id })));
        let mut accepted = account.clone();
        if takes_address {
            accepted.user.email = Some(link.email);
        }
        accepted.accept(organization, tx.now)?;
        save::account(tx, Some(&account), accepted, &attribution)
    }

    /// An invitation is for its own address. Someone with no address, or whose account is closed,
    /// may take it, unless an open account has it.
    fn check_claim(&self, account: Account) -> Result<Account> {
        let is_free = self.holder.invited_address.is_some()
            && self.existing.as_ref().is_none_or(Account::is_closed);
        let is_theirs = self.existing.as_ref().is_some_and(|it| it.user.id == account.user.id);
        let may_take = is_free && (account.user.email.is_none() || account.is_closed());
        if is_theirs || may_take { Ok(account) } else { Err(MeanderError::InvalidLink.into()) }
    }
}

/// What the link's reader is invited to. It uses nothing up.
pub async fn preview(app: &App, LinkUse { link }: LinkUse) -> Result<InvitationPreview> {
    let previewed = app.read(Reach::Everything, move |tx| {
        let invitation = PendingInvitation::find(tx, &link)?;
        let PendingInvitation { link, holder, .. } = &invitation;
        let membership = holder.membership_in(link.organization_id);
        let role = membership.map_or(holder.platform_role.as_ref(), |it| it.held_role.as_ref());
        let role = role.filter(|_| link.used_at.is_none()).ok_or(MeanderError::InvalidLink)?;
        let inviter = membership.map_or(role.granted_by, |it| it.record.invited_by);
        Ok(InvitationPreview {
            organization: membership.map(|it| it.organization.name.clone()),
            invited_by: FreeText::parse(
                accounts::name_in(tx, link.organization_id, inviter)?.as_deref(),
            )?,
            role: role.role,
            email: link.email.clone(),
            first_name: membership
                .map_or_else(|| holder.details(), |it| holder.details_in(it))
                .first_name,
            needs_new_password: invitation.account_for_a_stranger(tx).is_ok(),
        })
    });
    previewed.await
}

/// Moves the invitation's rows to the account. Nothing is logged, so the organisation's log reads
/// the same whether or not the person had an account.
fn adopt(
    tx: &Tx,
    mut account: Account,
    invitation: &Account,
    organization: Uuid,
) -> Result<Account> {
    if account
        .membership_in(organization)
        .is_some_and(|it| it.held_role.is_some() && !it.record.status.is_live())
    {
        let by = account.user.id;
        account = save::change(tx, account, &Attribution::default(), |it| {
            it.end_membership(organization, None, by, tx.now)
        })?;
    }
    account.adopt(invitation, organization)?;
    accounts::merge(tx, invitation.user.id, account.user.id)?;
    accounts::save_roles(tx, account.platform_role.as_ref().filter(|_| organization == PLATFORM))?;
    if let Some((adopted, original)) =
        account.membership_in(organization).zip(invitation.membership_in(organization))
    {
        if adopted.record.id != original.record.id {
            memberships::supersede(tx, original)?;
        }
        memberships::save_all(tx, &[MembershipRow::new(adopted.clone(), None, tx.now)])?;
        memberships::save_units(tx, [(adopted.record.id, adopted.units())].into())?;
        accounts::save_roles(tx, &adopted.held_role)?;
    }
    Ok(account)
}
