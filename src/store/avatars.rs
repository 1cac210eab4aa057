//! Members' pictures, by membership. The first that a sync brings are fetched ahead, and one
//! that is asked for later takes the place of the oldest.

use meander_domain::wire::{Avatar, Page};
use meander_domain::{RosterEntry, Timestamp, crypto};
use uuid::Uuid;

use super::Tx;
use super::error::StoreResult;

const MOST: u32 = 300;

pub struct HeldAvatar {
    pub jpeg: Vec<u8>,
    /// Whether the member has no newer one.
    pub is_current: bool,
}

fn context(membership: Uuid) -> Vec<u8> {
    format!("avatar {membership}").into_bytes()
}

/// The path of the member's picture, if our server keeps one.
pub fn avatar_path(entry: &RosterEntry) -> Option<&str> {
    let path = entry.member.avatar_url.as_ref()?.as_str();
    Avatar::is_kept_at(path, entry.member.id).then_some(path)
}

impl Tx<'_> {
    pub(super) fn follow_avatars(&self, page: &Page) -> StoreResult<()> {
        if page.members.is_empty() && page.removed.is_empty() {
            return Ok(());
        }
        let listed: Vec<Uuid> =
            self.all("SELECT membership FROM avatars ORDER BY membership", [], |row| row.get(0))?;
        let mut room = MOST.saturating_sub(listed.len() as u32);
        let changed = page.members.iter().map(|entry| (entry.id, avatar_path(entry)));
        for (id, path) in changed.chain(page.removed.iter().map(|id| (*id, None))) {
            match (path.map(crypto::sha256), listed.binary_search(&id).is_ok()) {
                (Some(wanted), true) => {
                    _ = self.execute(
                        "UPDATE avatars SET wanted = ?2 WHERE membership = ?1",
                        (id, &wanted[..]),
                    )?
                }
                (Some(wanted), false) if room > 0 => {
                    room -= 1;
                    self.execute(
                        "REPLACE INTO avatars VALUES (?1, ?2, NULL, 0, NULL)",
                        (id, &wanted[..]),
                    )?;
                }
                (None, true) => self.forget_avatar(id)?,
                (_, false) => {}
            }
        }
        Ok(())
    }

    /// After a reload, drops the pictures of those who are out of view.
    pub(super) fn prune_avatars(&self) -> StoreResult<()> {
        for membership in self.all("SELECT membership FROM avatars", [], |row| row.get(0))? {
            if self.holder_of(membership)?.is_none() {
                self.forget_avatar(membership)?;
            }
        }
        Ok(())
    }

    pub fn wanted_avatars(&self) -> StoreResult<Vec<Uuid>> {
        self.all("SELECT membership FROM avatars WHERE held IS NOT wanted", [], |row| row.get(0))
    }

    pub fn avatar(&self, membership: Uuid) -> StoreResult<Option<HeldAvatar>> {
        let select = "SELECT sealed, held = wanted FROM avatars WHERE membership = ?1 AND sealed IS NOT NULL";
        self.one(select, [membership], |row| {
            Ok(HeldAvatar {
                jpeg: self.open_bytes(&context(membership), row)?.to_vec(),
                is_current: row.get(1)?,
            })
        })
    }

    pub fn keep_avatar(
        &mut self,
        membership: Uuid,
        avatar: &Avatar,
        now: Timestamp,
    ) -> StoreResult<()> {
        let sealed = self.cipher.seal(&context(membership), &avatar.jpeg)?;
        let row = (membership, &crypto::sha256(&avatar.path)[..], now.millis(), sealed);
        self.execute("REPLACE INTO avatars VALUES (?1, ?2, ?2, ?3, ?4)", row)?;
        let evict = "DELETE FROM avatars WHERE membership NOT IN (SELECT membership FROM avatars
            ORDER BY used_at DESC LIMIT ?1)";
        self.execute(evict, [MOST]).map(drop)
    }

    pub fn forget_avatar(&self, membership: Uuid) -> StoreResult<()> {
        self.execute("DELETE FROM avatars WHERE membership = ?1", [membership]).map(drop)
    }
}
