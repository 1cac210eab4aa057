use meander_domain::wire::{
    Device, Devices, Done, EmailChange, LinkUse, PasswordChange, PasswordReset, ResetRequest,
};
use meander_domain::{Password, Result};
use uuid::Uuid;

use super::Meander;
use crate::http::Request;
use crate::lifecycle::links;

/// Refuses a new password that is too short, too long, or little more than the `personal` words, such as the
/// person's name and address. It is quick enough for each keystroke. The server also refuses common ones.
#[uniffi::export(default(personal))]
pub fn check_password(password: &str, personal: Vec<String>) -> Result<()> {
    Password::parse_new(&password.into())?
        .check_impersonal(&Vec::from_iter(personal.iter().map(String::as_str)))
}

#[uniffi::export]
impl Meander {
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
        self.reset_password_after_loss(link, new_password, Vec::new()).await
    }

    /// The devices of the account that a reset link is for, so that the person can pick a lost one.
    pub async fn devices_for_reset(&self, link: &str) -> Result<Vec<Device>> {
        let request = Request::post("/v1/password-resets/devices", &LinkUse { link: link.into() })?;
        Ok(self.send::<Devices>(request).await?.devices)
    }

    /// As `reset_password`. It also revokes `lost_devices`, and removes every passkey and identity
    /// that was added from them.
    pub async fn reset_password_after_loss(
        &self,
        link: &str,
        new_password: &str,
        lost_devices: Vec<Uuid>,
    ) -> Result<()> {
        let reset =
            PasswordReset { link: link.into(), password: new_password.into(), lost_devices };
        self.send::<Done>(Request::post("/v1/password-resets/complete", &reset)?).await.map(drop)
    }

    /// Mails a link to a new address. The account moves there when `verify_email` is given it.
    pub async fn change_email(&self, email: &str, password: &str) -> Result<()> {
        let change = EmailChange { email: email.to_owned(), password: password.into() };
        self.call::<Done>(Request::put("/v1/me/email", &change)?).await.map(drop)
    }

    /// Verifies an address by its link. This needs no session.
    pub async fn verify_email(&self, link: &str) -> Result<()> {
        let link = link.to_owned();
        self.remote(|lifecycle| async move { links::verify_email(&lifecycle, &link).await }).await
    }

    /// Uses the link that the old address was sent when the account moved. The account is then held
    /// until a global admin has looked into it.
    pub async fn object_to_email_change(&self, link: &str) -> Result<()> {
        let request = Request::post("/v1/email-objections", &LinkUse { link: link.into() })?;
        self.send::<Done>(request).await.map(drop)
    }

    /// Asks the server which devices the person is signed in on.
    pub async fn devices(&self) -> Result<Vec<Device>> {
        Ok(self.call::<Devices>(Request::get("/v1/me/devices")).await?.devices)
    }

    /// Signs a device out, and withdraws its keys and the passkeys and identities that were added
    /// from it, but for those that this device has used. Returns the devices that are left.
    pub async fn revoke_device(&self, id: Uuid) -> Result<Vec<Device>> {
        Ok(self.call::<Devices>(Request::delete(&format!("/v1/me/devices/{id}"))).await?.devices)
    }

    /// Revokes every device but this one, and returns that.
    pub async fn revoke_other_devices(&self) -> Result<Vec<Device>> {
        Ok(self.call::<Devices>(Request::delete("/v1/me/devices")).await?.devices)
    }
}
