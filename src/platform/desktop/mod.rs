//! The platform for desktops, servers and tests.

mod folder;
mod keyring;

pub use self::folder::SecretFolder;
pub use self::keyring::SystemKeyring;
pub use super::simulated_sensor::SimulatedSensor;
