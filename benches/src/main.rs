//! Prints rows of the table in docs/performance.md. benches/run.sh adds the rest.
//!
//! The server is a process of its own, so that its CPU time and the device's memory can be told apart.

mod calls;
mod load;
mod measure;
mod rig;
mod syncing;

use anyhow::Result;
use rig::Rig;

#[tokio::main]
async fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["serve", folder, database_url] => rig::serve(folder, database_url).await,
        ["first-sync", url, password] => syncing::first_sync_alone(url, password).await,
        ["load"] => load::no_change_syncs().await,
        ["scale"] => syncing::ten_times_the_roster().await,
        _ => device().await,
    }
}

async fn device() -> Result<()> {
    let tiny = Rig::start(2).await?;
    let small = Rig::start(50).await?;
    let large = Rig::start(50_000).await?;
    let plain = syncing::first_sync(&large).await?;
    let few = tiny.device("coordinator").await?;
    let some = small.device("coordinator").await?;
    let many = large.device("coordinator").await?;
    calls::cold_open(&few, &many, &plain).await?;
    calls::can(&few).await?;
    syncing::later_syncs([(&small, &some), (&large, &many)]).await?;
    calls::members(&many, &plain).await?;
    calls::seal(&few).await?;
    syncing::push_delay(&small, &some).await
}
