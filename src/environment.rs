//! What a client has whether or not anyone is signed in.

use std::path::Path;

use meander_domain::wire::base_url;
use meander_domain::{Clock, Result, Timestamp};

use crate::http::Transport;
use crate::options::Options;
use crate::platform::Platform;
use crate::store::Registry;

pub struct Environment {
    pub options: Options,
    pub platform: Platform,
    pub transport: Transport,
    pub registry: Registry,
    clock: Clock,
}

impl Environment {
    pub fn new(options: Options, platform: Platform, clock: Clock) -> Result<Self> {
        options.check()?;
        Ok(Self {
            transport: Transport::new(&options, platform.proxies.clone(), clock.clone())?,
            registry: Registry::new(Path::new(&options.folder), base_url(&options.server)),
            options,
            platform,
            clock,
        })
    }

    /// The time by this device's clock, which may be wrong.
    pub fn now(&self) -> Timestamp {
        (self.clock)().into()
    }
}
