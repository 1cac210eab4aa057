//! The member list and the inbox, on the device.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::{Result, ensure};
use meander_core::{Meander, MemberQuery, Options};
use rusqlite::Connection;
use rusqlite::types::Value;

use crate::measure::{megabytes, peak_megabytes, row, side_by_side, time};
use crate::rig::{Device, Rig, platform};

const LIKE: &str = "WHERE first_name LIKE '%strand%' OR last_name LIKE '%strand%'
    OR email LIKE '%strand%' OR phone LIKE '%strand%'";

fn first_page() -> MemberQuery {
    MemberQuery::default().page(0, 50)
}

async fn ask(app: &Meander, query: MemberQuery) -> Result<Duration> {
    time(async { Ok(app.members(query).await?) }).await
}

async fn ask_plain(plain: &Connection, condition: &str) -> Result<Duration> {
    time(async {
        let total: u32 = plain
            .prepare_cached(&format!("SELECT COUNT(*) FROM members {condition}"))?
            .query_row([], |row| row.get(0))?;
        let mut page = plain.prepare_cached(&format!(
            "SELECT * FROM members {condition} ORDER BY last_name, first_name LIMIT 50"
        ))?;
        let cells =
            |row: &rusqlite::Row| (0..7).map(|at| row.get(at)).collect::<Result<Vec<Value>, _>>();
        Ok((total, page.query_map([], cells)?.collect::<Result<Vec<_>, _>>()?))
    })
    .await
}

pub async fn after_launch([some, many]: [&Device; 2], plain: &Path) -> Result<()> {
    Connection::open(plain)?
        .execute_batch("CREATE INDEX by_name ON members (last_name, first_name)")?;
    let launch = async |device: &Device| {
        time(async {
            let app = device.open_again().await?;
            ask(&app, first_page()).await.map(|_| app)
        })
        .await
    };
    let open_plain = async || {
        time(async {
            let plain = Connection::open(plain)?;
            ask_plain(&plain, "").await.map(|_| plain)
        })
        .await
    };
    let times = side_by_side(200, async || launch(many).await, async || launch(some).await).await?;
    row("Launch to the first page of members, at 50,000", "at 50", times, 2.0);
    let times = side_by_side(200, async || launch(many).await, open_plain).await?;
    row("The same", "opening a plain table and reading that page", times, 5.0);

    let search = async || ask(&many.open_again().await?, first_page().search("strand")).await;
    let times =
        side_by_side(30, search, async || ask_plain(&Connection::open(plain)?, LIKE).await).await?;
    row("The first search after launch, at 50,000", "a plain table", times, 1.0);

    let by_id = async |device: &Device| {
        let id = device.app.members(MemberQuery::default().page(25, 1)).await?.members[0].id;
        let app = device.open_again().await?;
        time(async {
            ensure!(app.member(id).await?.is_some());
            Ok(())
        })
        .await
    };
    let times = side_by_side(200, async || by_id(many).await, async || by_id(some).await).await?;
    row("One member by id, first call, at 50,000", "at 50", times, 1.5);
    Ok(())
}

pub async fn later(device: &Device, plain: &Path) -> Result<()> {
    let plain = Connection::open(plain)?;
    for (what, query, condition, rounds) in [
        ("The same page of members again, at 50,000", first_page(), "", 200),
        ("A later search", first_page().search("strand"), LIKE, 30),
    ] {
        let ours = async || ask(&device.app, query.clone()).await;
        row(
            what,
            "a plain table",
            side_by_side(rounds, ours, async || ask_plain(&plain, condition).await).await?,
            3.0,
        );
    }
    let mut offsets = (50..).step_by(50);
    let next = async || {
        ask(&device.app, MemberQuery::default().page(offsets.next().unwrap_or_default(), 50)).await
    };
    let times = side_by_side(200, next, async || ask_plain(&plain, "").await).await?;
    row("Each next page of members", "a plain table's first", times, 3.0);
    Ok(())
}

/// Pages and searches in a process that does nothing else, and prints its peak memory.
pub async fn browse_alone(url: &str, folder: &str) -> Result<()> {
    let app = Meander::open(Options::new(url.parse()?, folder), platform(folder)).await?;
    let total = app.members(first_page()).await?.total;
    for offset in (0..total).step_by(total as usize / 200) {
        ask(&app, MemberQuery::default().page(offset, 50)).await?;
    }
    for words in ["s", "strand", "kari strand", "9000"] {
        ask(&app, first_page().search(words)).await?;
    }
    print!("{}", peak_megabytes()?);
    Ok(())
}

pub async fn memory(rigs: [&Rig; 2]) -> Result<()> {
    let mut peaks = [0.0; 2];
    for (rig, peak) in rigs.into_iter().zip(&mut peaks) {
        let device = rig.device("coordinator").await?;
        let browsed = Command::new(std::env::current_exe()?)
            .args(["browse", rig.url.as_str(), &device.options.folder])
            .output()?;
        *peak = String::from_utf8(browsed.stdout)?.parse()?;
    }
    megabytes("Peak memory while paging and searching 500,000", "50,000", peaks, 1.5);
    Ok(())
}

pub async fn inbox() -> Result<()> {
    let mut readers = Vec::new();
    for count in [5000, 50] {
        readers.push(Rig::start(0)?.with_assignments(count).await?.1);
    }
    let page = async |reader: &Device| {
        time(async {
            ensure!(reader.app.assignments_page(50, None).await?.len() == 50);
            Ok(())
        })
        .await
    };
    let times =
        side_by_side(50, async || page(&readers[0]).await, async || page(&readers[1]).await)
            .await?;
    row("The inbox's first page, with 5,000 assignments", "with 50", times, 1.5);
    Ok(())
}
