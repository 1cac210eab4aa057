//! Prints rows of the table in docs/performance.md. benches/run.sh adds the rest.
//!
//! The server is a process of its own, so that its CPU time and the device's memory can be told apart.

mod calls;
mod lists;
mod measure;
mod proxy;
mod records;
mod rig;
#[cfg(feature = "server")]
mod server;
mod syncing;

use anyhow::Result;
use rig::Rig;

#[tokio::main]
async fn main() -> Result<()> {
    #[allow(deprecated, reason = "it is the provider that the library uses")]
    rustls::crypto::ring::default_provider().install_default().ok();
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["first-sync", url, password] => syncing::first_sync_alone(url, password).await,
        ["browse", url, folder] => lists::browse_alone(url, folder).await,
        ["scale"] => syncing::ten_times_the_roster().await,
        ["traffic"] => syncing::traffic().await,
        ["records"] => records::among_many().await,
        ["backlog"] => {
            calls::edit_with_a_full_outbox(&Rig::start(0)?).await?;
            calls::sync_with_many_sent().await?;
            lists::inbox().await
        }
        [] => device().await,
        #[cfg(feature = "server")]
        ref others => server::run(others).await,
        #[cfg(not(feature = "server"))]
        ref others => anyhow::bail!("{others:?} is no benchmark of the device"),
    }
}

async fn device() -> Result<()> {
    let tiny = Rig::start(2)?;
    let small = Rig::start(50)?;
    let large = Rig::start(50_000)?;
    let plain = syncing::first_sync(&large).await?;
    let few = tiny.device("coordinator").await?;
    let some = small.device("coordinator").await?;
    let many = large.device("coordinator").await?;
    calls::cold_open(&few, &many, &plain).await?;
    calls::can(&few).await?;
    syncing::later_syncs([(&small, &some), (&large, &many)]).await?;
    lists::after_launch([&some, &many], &plain).await?;
    lists::later(&many, &plain).await?;
    calls::seal(&few).await?;
    syncing::push_delay(&small, &some).await
}
