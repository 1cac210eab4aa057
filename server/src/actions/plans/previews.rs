//! What a preview showed, kept so that its admin can page through it.

use meander_domain::Problem;
use serde::Serialize;
use serde::de::DeserializeOwned;
use uuid::Uuid;

use crate::actions::Caller;
use crate::actions::authentication::browsers;
use crate::actions::membership::directory::viewing;
use crate::error::{Error, Result};
use crate::memory::Reservation;

/// Keeps `shown` for an hour, for this admin alone.
pub async fn keep(caller: &Caller, org: Uuid, shown: &(impl Serialize + Sync)) -> Result<Uuid> {
    browsers::keep_upload(caller, serde_json::to_vec(&(org, shown)).map_err(Error::internal)?).await
}

/// It names members, so the caller must still be one who may see them. That of a large import is heavy to read.
pub async fn kept<T: DeserializeOwned>(
    caller: &Caller,
    org: Uuid,
    id: Uuid,
    memory: &Reservation,
) -> Result<T> {
    caller.read(viewing(org), |_, _| Ok(())).await?;
    memory.begin_heavy_work().await?;
    let kept = browsers::kept_upload(caller, id).await.map_err(|error| match error {
        Error::Refused(_) => Problem::PreviewExpired.into(),
        other => other,
    })?;
    let theirs = serde_json::from_slice::<(Uuid, T)>(&kept).ok().filter(|(of, _)| *of == org);
    Ok(theirs.ok_or(Problem::PreviewExpired)?.1)
}
