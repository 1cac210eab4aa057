//! No page grows with the organisation.

use crate::prelude::*;

async fn every_page_is_small(members: u32, associations: u32) -> TestResult {
    let world = World::start_in(members, associations, |_| {}).await?;
    let ingrid = Browser::signed_in(&world, "admin").await?;
    let mut pages = Vec::new();
    for path in meander_server::portal_routes().iter().filter_map(|it| it.strip_prefix("GET ")) {
        if !path.contains('{') {
            pages.push(ingrid.open(path).await?);
        }
    }
    for filter in [
        "attention=no_device",
        "attention=leads_everyone",
        "certificate=none",
        "agreement=unsigned",
        "last_use=never",
        "status=held",
    ] {
        pages.push(ingrid.open(&format!("/admin/members?{filter}&unit_search=Agder/")).await?);
    }
    for query in ["role=coordinator", "unit_search=dal", "attention=lapsed", "search=member1"] {
        pages.push(ingrid.open(&format!("/admin/members?{query}")).await?);
    }
    let kari = ingrid.member("Kari Nordmann").await?;
    let role = ingrid.follow(&kari, "Change role").await?;
    pages.push(
        ingrid.press(&role, "Find", &[("associations_search", "a"), ("scope_search", "e")]).await?,
    );
    let report = ingrid.open("/admin/report").await?;
    pages.push(ingrid.follow(&report, "Agder").await?);

    let bulk = ingrid.open("/admin/bulk?all=yes&attention=lapsed&change=deactivate").await?;
    let preview = ingrid.press(&bulk, "Preview", &[]).await?;
    pages.push(ingrid.follow(&preview, "See all").await?);
    let export = world.admin("GET", "/export", Value::Null).await?;
    let import = ingrid.preview(export.as_str().unwrap().replace("member", "ny")).await?;
    pages.push(ingrid.follow(&import, "See all").await?);

    let region = ingrid.follow(&ingrid.open("/admin/units?among=regions").await?, "Agder").await?;
    let merge = ingrid.follow(&region, "Merge").await?;
    pages.push(ingrid.press(&merge, "Preview", &[("into_search", "Oslo/")]).await?);
    for page in pages.into_iter().chain([kari, role, preview, import]) {
        let size = (page.tab_stops(), page.html.len());
        assert!(page.status < 500 && size.0 <= 150 && size.1 <= 60_000, "{}: {size:?}", page.place);
        println!("{:>4} tab stops {:>6} bytes {}", size.0, size.1, page.place);
    }
    Ok(())
}

#[tokio::test]
async fn no_page_has_over_150_tab_stops_or_60_kb() -> TestResult {
    every_page_is_small(600, 1400).await
}

#[tokio::test]
#[ignore = "takes minutes, so only .ci/shipping runs it"]
async fn at_full_size_no_page_has_over_150_tab_stops_or_60_kb() -> TestResult {
    every_page_is_small(50_000, 14_000).await
}
