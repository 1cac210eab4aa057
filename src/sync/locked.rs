//! Syncs while the account is locked: hands over edits and receives pages, and can read neither.

use meander_domain::crypto::Cipher;
use meander_domain::wire::{
    Ciphertext, FetchedPage, LockedFetch, LockedPart, LockedReply, PROTOCOL, Part, SyncRequest,
};
use meander_domain::{EndReason, MeanderError, Result};

use super::apply;
use crate::environment::Environment;
use crate::http::Request;
use crate::session::locked_access::LockedAccess;
use crate::session::{Session, dpop};
use crate::store::{LocalAccount, SealedStore, open_json};

pub async fn sync(env: &Environment, account: &LocalAccount) -> Result<()> {
    let Some(access) = LockedAccess::load(&env.platform, account)? else { return Ok(()) };
    let store = SealedStore::new(env.registry.store_path(&account.name));
    match (LockedSync { env, access, store }).run().await {
        // The server no longer knows this `LockedAccess` (as after a restore), or its private key is gone.
        // Discard it, so that a new one is obtained after the next unlock.
        Err(
            MeanderError::InvalidToken
            | MeanderError::SessionEnded { reason: EndReason::DeviceKeyLost },
        ) => LockedAccess::discard(&env.platform, &account.name),
        outcome => outcome,
    }
}

struct LockedSync<'a> {
    env: &'a Environment,
    access: LockedAccess,
    store: SealedStore,
}

impl LockedSync<'_> {
    async fn run(&mut self) -> Result<()> {
        loop {
            let fetch = LockedFetch {
                protocol: PROTOCOL,
                ticket: self.access.ticket.clone(),
                sealed_cursor: self.store.sealed_cursor()?,
                device_time: self.env.now(),
                sealed_commands: self.store.sealed_commands()?,
                sealed_report: self.store.sealed_report()?,
            };
            let request = Request::post("/v1/locked/sync", &fetch)?;
            let reply: LockedReply = dpop::call(self.env, &request, &self.access.key).await?;
            if !self.store.keep_locked_page(&fetch.sealed_cursor, &reply)? {
                return Ok(());
            }
            for ciphertext in &reply.ciphertexts {
                self.download(ciphertext).await?;
            }
            let has_more_to_send =
                !reply.handed_over.is_empty() && !self.store.sealed_commands()?.is_empty();
            if !reply.has_more && !has_more_to_send {
                return Ok(());
            }
        }
    }

    async fn download(&mut self, &Ciphertext { id, parts }: &Ciphertext) -> Result<()> {
        for number in self.store.count_parts(id)?..parts {
            let request = Request::post(
                "/v1/locked/parts",
                &LockedPart { ticket: self.access.ticket.clone(), id, number },
            )?;
            let is_kept = match dpop::call(self.env, &request, &self.access.key).await {
                Ok(Part { bytes }) => self.store.keep_part(id, number, &bytes)?,
                Err(MeanderError::NotFound) => false,
                Err(error) => return Err(error),
            };
            if !is_kept {
                break;
            }
        }
        Ok(())
    }
}

/// Applies what was fetched. A page that does not follow the last is left to the next sync.
pub fn apply_fetched(session: &Session) -> Result<()> {
    if !session.store.read(|tx| tx.has_locked_pages())? {
        return Ok(());
    }
    let cipher = Cipher::from_slice(&session.page_key()).ok_or(MeanderError::Closed)?;
    session.store.write(|tx| {
        let mut position = 0;
        while let Some((next, sealed)) = tx.locked_page_after(position)? {
            position = next;
            if let Some(FetchedPage { after, device_time, reply }) =
                open_json(&cipher, LockedFetch::PAGE, &sealed)
            {
                apply::reply(
                    session,
                    tx,
                    &SyncRequest { cursor: after, ..SyncRequest::default() },
                    &reply,
                    device_time,
                )?;
            }
        }
        apply::leave_cursor_outside(session, tx)
    })
}
