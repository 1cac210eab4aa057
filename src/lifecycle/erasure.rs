//! Erases an account on the server, and then here.

use std::sync::atomic::Ordering;

use meander_domain::wire::Erased;
use meander_domain::{EndReason, MeanderError, Result};

use super::proof::{self, Proof};
use super::sign_out::sign_out;
use super::{Lifecycle, syncing};

pub async fn erase(lifecycle: &Lifecycle, proof: Proof) -> Result<()> {
    let erased: Erased = match proof::as_owner(lifecycle, "/v1/erasures", proof).await {
        Ok(erased) => erased,
        Err(offline @ MeanderError::Offline { .. }) => return Err(offline),
        // An earlier try may have erased the account and its credential, which would explain the refusal.
        // A sync settles it: the session then ends with `EndReason::Erased`.
        Err(refusal) => {
            let is_erased = syncing::sync(lifecycle).await
                == Err(MeanderError::SessionEnded { reason: EndReason::Erased });
            return if is_erased { Ok(()) } else { Err(refusal) };
        }
    };
    lifecycle.has_erased.store(true, Ordering::Relaxed);
    match sign_out(lifecycle, Some(erased.user_id), true).await {
        Err(MeanderError::NotFound) => Ok(()),
        outcome => outcome,
    }
}
