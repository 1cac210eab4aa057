use std::collections::HashMap;

use meander_domain::Result;
use parking_lot::Mutex;

use super::{PlatformError, SecretStore};

/// Secrets that last as long as their client, and keep something else alive for as long.
pub struct MemorySecrets<T> {
    items: Mutex<HashMap<String, Vec<u8>>>,
    _held: Mutex<T>,
}

impl<T> MemorySecrets<T> {
    pub fn holding(held: T) -> Self {
        Self { items: Mutex::default(), _held: Mutex::new(held) }
    }
}

impl<T: Send> SecretStore for MemorySecrets<T> {
    fn get(&self, name: String) -> Result<Option<Vec<u8>>, PlatformError> {
        Ok(self.items.lock().get(&name).cloned())
    }

    fn set(&self, name: String, value: Vec<u8>) -> Result<(), PlatformError> {
        self.items.lock().insert(name, value);
        Ok(())
    }

    fn delete(&self, name: String) -> Result<(), PlatformError> {
        self.items.lock().remove(&name);
        Ok(())
    }
}
