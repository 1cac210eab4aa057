use meander_domain::{EndReason, Name, Result, SignInMethod};
use uuid::Uuid;

use super::Meander;

/// An account on this device, with just enough for the person to pick their own.
#[derive(Clone, Debug, PartialEq, uniffi::Record)]
#[uniffi::export(Debug)]
#[non_exhaustive]
pub struct AccountSummary {
    /// The person's user id.
    pub user_id: Uuid,
    /// Their given name. An account with the biometric lock on, or whose session has ended, has none.
    pub first_name: Option<Name>,
    /// Whether it is the one that the state is about.
    pub is_current: bool,
    /// Whether it has the biometric lock on.
    pub has_biometric_lock: bool,
    /// Why its session ended, if it has.
    pub end_reason: Option<EndReason>,
    /// How it last signed in.
    pub last_method: SignInMethod,
}

#[uniffi::export]
impl Meander {
    /// The accounts on this device. Signing in as someone else adds one.
    pub async fn accounts(&self) -> Result<Vec<AccountSummary>> {
        self.local(|machine| {
            let (directory, mut accounts) = (machine.host.registry.read()?, Vec::new());
            for slot in &directory.slots {
                accounts.extend(machine.peek(slot)?.map(|(has_biometric_lock, first_name)| {
                    AccountSummary {
                        user_id: slot.user_id,
                        first_name,
                        is_current: directory.current.as_ref() == Some(&slot.name),
                        has_biometric_lock,
                        end_reason: slot.ended,
                        last_method: slot.method,
                    }
                }));
            }
            Ok(accounts)
        })
        .await
    }

    /// Makes another account the current one, offline too. One with the lock on comes up locked.
    pub async fn switch_account(&self, user_id: Uuid) -> Result<()> {
        self.local(move |machine| machine.switch_account(user_id)).await
    }

    /// As `sign_out`, for any account on this device.
    #[uniffi::method(default(discard_unsent = false))]
    pub async fn remove_account(&self, user_id: Uuid, discard_unsent: bool) -> Result<()> {
        self.remote(
            move |machine| async move { machine.sign_out(Some(user_id), discard_unsent).await },
        )
        .await
    }
}
