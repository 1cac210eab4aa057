//! The app's records, on the device.

use anyhow::{Result, ensure};
use meander_core::AppRecord;

use crate::measure::{compare, row, side_by_side, time};
use crate::rig::{Device, Rig};

const COUNTS: [u32; 2] = [100_000, 100];

/// Scattered, as an app's random ids are.
fn key(number: u32) -> String {
    format!("{:08x}-0000-4000-8000-{number:012}", number.wrapping_mul(2_654_435_761))
}

pub async fn among_many() -> Result<()> {
    let rig = Rig::start(0)?;
    let [many, few] = [rig.device("mentor").await?, rig.device("mentor").await?];
    for (device, count) in [&many, &few].into_iter().zip(COUNTS) {
        for number in 0..count {
            device.app.put_record(AppRecord::new("visits", key(number), [7; 200])).await?;
        }
    }
    // Each read is of another record, so that no cache flatters the larger store.
    let reads = |count: u32| (0..).step_by(7919).map(move |number: u32| key(number % count));
    let read = async |device: &Device, key: Option<String>| {
        time(async {
            ensure!(device.app.record("visits", &key.unwrap_or_default()).await?.is_some());
            Ok(())
        })
        .await
    };
    let [mut of_many, mut of_few] = COUNTS.map(reads);
    let times = side_by_side(
        2000,
        async || read(&many, of_many.next()).await,
        async || read(&few, of_few.next()).await,
    )
    .await?;
    row("One record among 100,000", "among 100", times, 1.5);

    let page = async |device: &Device, after: Option<String>| {
        time(async { Ok(device.app.records("visits", 50, after).await?) }).await
    };
    let times = side_by_side(
        200,
        async || page(&many, of_many.next()).await,
        async || page(&few, None).await,
    )
    .await?;
    compare("A page of 50 records, anywhere among 100,000", "the first among 100", times);
    Ok(())
}
