//! The platform for desktops, servers and tests.

mod folder;
mod keyring;
mod sensor;

pub use self::folder::SecretFolder;
pub use self::keyring::SystemKeyring;
pub use self::sensor::SimulatedSensor;
