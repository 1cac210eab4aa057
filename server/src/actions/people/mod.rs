//! A person's own account: its address, picture, devices and credentials, its export and its erasure.

pub mod addresses;
pub mod avatars;
pub mod erasing;
pub mod own_account;
pub mod own_credentials;
pub mod own_devices;
pub mod own_passwords;
