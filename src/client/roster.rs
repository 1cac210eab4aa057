use meander_domain::collation::sort_key;
use meander_domain::{Member, OrgUnit, Result};
use uuid::Uuid;

use super::Meander;
use crate::{MemberPage, MemberQuery};

#[uniffi::export]
impl Meander {
    /// Makes another of the person's organisations the active one, offline too.
    pub async fn switch_organization(&self, id: Uuid) -> Result<()> {
        self.change(move |session| session.switch_organization(id)).await
    }

    /// The members of the active organisation that the person may see: a coordinator's scope, or a
    /// peer mentor's coordinators, and the person themself.
    #[uniffi::method(default(query))]
    pub async fn members(&self, query: MemberQuery) -> Result<MemberPage> {
        self.read_in_organization(move |tx, organization| tx.members(organization, &query)).await
    }

    /// One of those members, such as an assignment's sender. None if they are out of view.
    pub async fn member(&self, user_id: Uuid) -> Result<Option<Member>> {
        let entry =
            self.read_in_organization(move |tx, organization| tx.member(organization, user_id));
        Ok(entry.await?.map(|entry| entry.member))
    }

    /// The active organisation's regions and local associations, in Norwegian order.
    pub async fn units(&self) -> Result<Vec<OrgUnit>> {
        let (organization, mut units) =
            self.read_in_organization(|tx, active| Ok((active, tx.cached::<OrgUnit>()?))).await?;
        units.retain(|unit| unit.organization_id == organization && !unit.is_closed);
        units.sort_by_cached_key(|unit| sort_key(&unit.name));
        Ok(units)
    }
}
