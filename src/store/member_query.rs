//! What an app asks of the member list, and gets.

use std::fmt;

use meander_domain::{Member, MembershipStatus, Role};
use uuid::Uuid;

/// Which members to list. The default is all of them.
#[derive(Clone, Default, uniffi::Record)]
#[uniffi::export(Debug)]
#[non_exhaustive]
pub struct MemberQuery {
    /// Words that must each be part of the name, address or phone number, in any letter case, with or
    /// without accents.
    #[uniffi(default)]
    pub search: Option<String>,
    /// Only those with this role.
    #[uniffi(default)]
    pub role: Option<Role>,
    /// Only those with this status.
    #[uniffi(default)]
    pub status: Option<MembershipStatus>,
    /// Only those in this local association.
    #[uniffi(default)]
    pub association: Option<Uuid>,
    /// How many matches to skip.
    #[uniffi(default)]
    pub offset: u32,
    /// At most how many to return.
    #[uniffi(default)]
    pub limit: Option<u32>,
}

impl MemberQuery {
    /// Also searches for `words`.
    pub fn search(self, words: impl Into<String>) -> Self {
        Self { search: Some(words.into()), ..self }
    }

    /// Also filters by role.
    pub fn role(self, role: Role) -> Self {
        Self { role: Some(role), ..self }
    }

    /// Also filters by status.
    pub fn status(self, status: MembershipStatus) -> Self {
        Self { status: Some(status), ..self }
    }

    /// Also filters by local association.
    pub fn association(self, id: Uuid) -> Self {
        Self { association: Some(id), ..self }
    }

    /// Returns only `limit` matches, from number `offset`.
    pub fn page(self, offset: u32, limit: u32) -> Self {
        Self { offset, limit: Some(limit), ..self }
    }
}

impl fmt::Debug for MemberQuery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MemberQuery")
            .field("offset", &self.offset)
            .field("limit", &self.limit)
            .finish_non_exhaustive()
    }
}

/// Members, in Norwegian order of last name.
#[derive(Clone, Debug, Default, PartialEq, uniffi::Record)]
#[non_exhaustive]
pub struct MemberPage {
    /// How many match, on all pages.
    pub total: u32,
    /// Those on this page.
    pub members: Vec<Member>,
}
