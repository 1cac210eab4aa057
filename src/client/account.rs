use meander_domain::Result;
use meander_domain::wire::{
    Device, Devices, Done, EmailChange, LinkUse, PasswordChange, PasswordReset, ResetRequest,
};
use uuid::Uuid;

use super::Meander;
use crate::http::Request;

#[uniffi::export]
impl Meander {
    /// Accepts an invitation link to a further organisation, for the open account.
    pub async fn join_organization(&self, link: &str) -> Result<()> {
        self.call_and_refresh(Request::post("/v1/me/memberships", &LinkUse { link: link.into() })?)
            .await
    }

    /// Changes the password. The person's other sessions end.
    pub async fn change_password(&self, current_password: &str, new_password: &str) -> Result<()> {
        let change = PasswordChange { current: current_password.into(), new: new_password.into() };
        self.call::<Done>(Request::put("/v1/me/password", &change)?).await.map(drop)
    }

    /// Mails a reset link. The answer is the same whether or not the address has an account.
    pub async fn request_password_reset(&self, email: &str) -> Result<()> {
        self.send::<Done>(Request::post(
            "/v1/password-resets",
            &ResetRequest { email: email.to_owned() },
        )?)
        .await
        .map(drop)
    }

    /// Sets the password by a reset link. Every session ends, so sign in afterwards.
    pub async fn reset_password(&self, link: &str, new_password: &str) -> Result<()> {
        let reset = PasswordReset { link: link.into(), password: new_password.into() };
        self.send::<Done>(Request::post("/v1/password-resets/complete", &reset)?).await.map(drop)
    }

    /// Mails a link to a new address. The account moves there when `verify_email` is given it.
    pub async fn change_email(&self, email: &str, password: &str) -> Result<()> {
        let change = EmailChange { email: email.to_owned(), password: password.into() };
        self.call::<Done>(Request::put("/v1/me/email", &change)?).await.map(drop)
    }

    /// Verifies an address by its link. This needs no session.
    pub async fn verify_email(&self, link: &str) -> Result<()> {
        self.send::<Done>(Request::post("/v1/email-verifications", &LinkUse { link: link.into() })?)
            .await
            .map(drop)
    }

    /// Asks the server which devices the person is signed in on.
    pub async fn devices(&self) -> Result<Vec<Device>> {
        Ok(self.call::<Devices>(Request::get("/v1/me/devices")).await?.devices)
    }

    /// Signs a device out and withdraws its keys. Returns the devices that are left.
    pub async fn revoke_device(&self, id: Uuid) -> Result<Vec<Device>> {
        Ok(self.call::<Devices>(Request::delete(&format!("/v1/me/devices/{id}"))).await?.devices)
    }

    /// Revokes every device but this one, and returns that.
    pub async fn revoke_other_devices(&self) -> Result<Vec<Device>> {
        Ok(self.call::<Devices>(Request::delete("/v1/me/devices")).await?.devices)
    }
}

impl Meander {
    /// Sends a request that changes the account, and tries to show the result before it returns.
    async fn call_and_refresh(&self, request: Request) -> Result<()> {
        self.call::<Done>(request).await?;
        self.0
            .env
            .platform
            .tolerate("sync", self.sync_within(std::time::Duration::from_secs(4)).await);
        Ok(())
    }
}
