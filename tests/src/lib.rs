//! A world to test in: a real server, phones on the real library, a settable clock, and a link
//! between them that can fail.
//!
//! The server is on SQLite, unless `MEANDER_TEST_POSTGRES` gives the URL of a PostgreSQL server.

#![allow(missing_docs, clippy::unwrap_used, reason = "this is test code")]

mod browser;
pub mod bulky;
mod codes;
mod database;
mod faulty;
mod link;
mod mail;
mod page;
mod phone;
mod program;
mod provider;
pub mod screens;
mod service;
pub mod signer;
mod tls;
mod world;

use std::path::Path;
use std::time::Duration;

pub use browser::Browser;
pub use codes::one_time_code;
pub use database::Database;
pub use link::{Fault, Gate, Link, Traffic};
pub use mail::Mail;
use meander_core::{MeanderError, Rule};
pub use page::{Filled, Seen};
pub use phone::Phone;
pub use program::ReservedPort;
pub use provider::{Provider, Script};
pub use service::{Arrival, Cue, Service};
pub use signer::Signer;
pub use tls::Certificate;
pub use world::{Backup, PASSWORD, World};

pub type TestResult<T = ()> = anyhow::Result<T>;

/// The rule that refused, if one did.
pub fn rule<T>(outcome: meander_core::Result<T>) -> Option<Rule> {
    outcome.err().as_ref().and_then(MeanderError::rule)
}

/// The code of the error, or `ok`.
pub fn code<T>(outcome: meander_core::Result<T>) -> String {
    outcome.err().map_or("ok".to_owned(), |error| error.code())
}

/// Waits for something that happens by itself. The limit only turns a hang into a failure.
pub async fn eventually(what: &str, mut holds: impl AsyncFnMut() -> bool) {
    let polling = async {
        while !holds().await {
            tokio::time::sleep(Duration::from_millis(5)).await;
        }
    };
    tokio::time::timeout(Duration::from_secs(60), polling)
        .await
        .unwrap_or_else(|_| panic!("never: {what}"));
}

/// Serves `routes` on loopback, for the server to call.
pub async fn neighbour(routes: axum::Router) -> String {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(axum::serve(listener, routes).into_future());
    url
}

/// The bytes of every file directly in `folder`.
pub fn bytes_in(folder: &Path) -> Vec<u8> {
    let files = std::fs::read_dir(folder).unwrap().flatten();
    files.flat_map(|file| std::fs::read(file.path()).unwrap_or_default()).collect()
}

/// Copies a folder, but for SQLite's databases, which are not whole while they are open.
pub fn copy_folder(from: &Path, to: &Path) -> std::io::Result<()> {
    std::fs::create_dir_all(to)?;
    for entry in std::fs::read_dir(from)? {
        let (path, name) = entry.map(|it| (it.path(), it.file_name()))?;
        if path.is_dir() {
            copy_folder(&path, &to.join(name))?;
        } else if !name.to_string_lossy().contains(".db") {
            std::fs::copy(path, to.join(name))?;
        }
    }
    Ok(())
}

pub fn contains(haystack: &[u8], needle: impl AsRef<[u8]>) -> bool {
    haystack.windows(needle.as_ref().len()).any(|window| window == needle.as_ref())
}

/// A file of the public test vectors.
pub fn vectors(name: &str) -> String {
    std::fs::read_to_string(Path::new(&required("MEANDER_VECTORS")).join(name)).unwrap()
}

/// The variable that an opt-in test needs. Without it the test fails, and never passes by skipping.
pub fn required(variable: &str) -> String {
    std::env::var(variable)
        .unwrap_or_else(|_| panic!("this test needs {variable}; see CONTRIBUTING.md"))
}

/// The seeds that `variable` names, as `0..100`, or else the `usual` ones.
pub fn seeds(variable: &str, usual: std::ops::Range<u64>) -> std::ops::Range<u64> {
    let Ok(named) = std::env::var(variable) else { return usual };
    let (first, end) = named.split_once("..").unwrap();
    first.parse().unwrap()..end.parse().unwrap()
}
