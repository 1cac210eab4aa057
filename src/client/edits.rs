use meander_domain::{Command, Locale, MeanderError, Membership, ProfileEdit, Result, Timestamp};
use uuid::Uuid;

use super::Meander;
use crate::agreement::{self, Nda};
use crate::store::SyncState;
use crate::sync::{Dismissal, OutboxItem, outbox};

#[uniffi::export]
impl Meander {
    /// Changes the named fields of the profile. Like every edit it works offline: it is checked,
    /// stored and shown before this returns.
    pub async fn update_profile(&self, edit: ProfileEdit) -> Result<()> {
        if let Some(tag) = &edit.locale {
            self.0.env.platform.tolerate("choosing a language", Locale::parse(tag));
        }
        self.change(move |session| {
            session.store.write(|tx| {
                session.queue(tx, Uuid::now_v7(), Command::UpdateProfile(edit.clone()), None)
            })
        })
        .await
    }

    /// Pauses the active membership, `until` a time or until `resume`.
    #[uniffi::method(default(reason = None, until = None))]
    pub async fn pause(&self, reason: Option<String>, until: Option<Timestamp>) -> Result<()> {
        self.submit(move |membership| Command::Pause {
            organization_id: membership.organization_id,
            reason: reason.clone(),
            until,
            pause_id: Some(Uuid::new_v4()),
        })
        .await
    }

    /// Ends the person's own pause: the one that this device shows, and no later one.
    pub async fn resume(&self) -> Result<()> {
        self.submit(|membership| Command::Resume {
            organization_id: membership.organization_id,
            pause_id: membership.pause_id,
        })
        .await
    }

    /// The active organisation's confidentiality agreement with its text, offline too, if it has one.
    ///
    /// Fails with `ContentMissing` until the first sync has brought the text.
    pub async fn nda(&self) -> Result<Option<Nda>> {
        self.read(|session| session.store.read(|tx| agreement::in_force(session, tx))).await
    }

    /// The version of the confidentiality agreement that stands between the person and their
    /// assignments, if one does.
    pub async fn nda_to_sign(&self) -> Result<Option<u32>> {
        let nda =
            self.read(|session| session.store.read(|tx| agreement::without_text(session, tx)));
        Ok(nda.await?.filter(|it| it.signed_at.is_none()).map(|it| it.version))
    }

    /// Signs the active organisation's confidentiality agreement, in the `version` that was shown.
    pub async fn sign_nda(&self, version: u32) -> Result<()> {
        self.submit(move |membership| Command::SignNda {
            organization_id: membership.organization_id,
            version,
        })
        .await
    }

    /// The edits and requests that have not been delivered, oldest first.
    pub async fn outbox(&self) -> Result<Vec<OutboxItem>> {
        let has_lock = self.0.observers.latest().has_biometric_lock;
        self.read(move |session| outbox::list(session, has_lock)).await
    }

    /// Removes a request, or a failed or held edit, and says whether it may have had an effect.
    ///
    /// A pending edit cannot be removed, as the server may already have it.
    pub async fn dismiss_edit(&self, id: Uuid) -> Result<Dismissal> {
        self.change(move |session| outbox::dismiss(session, id)).await
    }

    /// Clears the sync status's `recovery`, once the person has been told.
    pub async fn dismiss_recovery(&self) -> Result<()> {
        self.change(|session| {
            session.store.delete_damaged_copy()?;
            session.store.write(|tx| tx.put(&SyncState { recovery: None, ..tx.sync_state()? }))
        })
        .await
    }
}

impl Meander {
    /// Queues a command about the active membership.
    async fn submit(
        &self,
        command: impl Fn(&Membership) -> Command + Send + 'static,
    ) -> Result<()> {
        self.change(move |session| {
            session.store.write(|tx| {
                let organization = session.organization(tx)?;
                let membership =
                    tx.account()?.membership_in(organization).ok_or(MeanderError::Forbidden)?;
                let command = command(&membership.record);
                session.queue(tx, Uuid::now_v7(), command, None)
            })
        })
        .await
    }
}
