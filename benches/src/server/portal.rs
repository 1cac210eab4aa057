//! The portal, at the size of a national organisation and at a tenth of it.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use meander_tests::{Browser, Seen};
use reqwest::RequestBuilder;

use super::site::{Setup, Site};
use crate::measure::{megabytes, note, peak_megabytes_of, row, show, side_by_side, time};

/// The sample's admin, in a browser.
struct Admin {
    site: Site,
    http: reqwest::Client,
    cookies: String,
    token: String,
}

impl Admin {
    async fn start(members: u32, associations: u32) -> Result<Self> {
        let site = Site::start_with(members, Setup { associations, ..Setup::default() }).await?;
        let http = reqwest::Client::builder()
            .no_proxy()
            .redirect(reqwest::redirect::Policy::none())
            .build()?;
        let mut admin = Self {
            site,
            http,
            cookies: "meander_browser=bench; meander_language=en".into(),
            token: String::new(),
        };
        admin.token =
            admin.get("/admin/sign-in").await?.between(r#"name="token" value=""#, '"').to_owned();
        let form = [
            ("token", &*admin.token),
            ("email", "admin@example.org"),
            ("password", &admin.site.rig.password),
        ];
        let reply = admin
            .post("/admin/sign-in")?
            .form(&form)
            .header("cookie", &admin.cookies)
            .send()
            .await?;
        let session =
            reply.headers().get("set-cookie").context("no session")?.to_str()?.split(';').next();
        admin.cookies += &format!("; {}", session.unwrap_or_default());
        Ok(admin)
    }

    fn post(&self, path: &str) -> Result<RequestBuilder> {
        Ok(self.http.post(self.site.rig.url.join(path)?))
    }

    async fn send(&self, request: RequestBuilder) -> Result<Seen> {
        Seen::of(request.header("cookie", &self.cookies).send().await?.error_for_status()?).await
    }

    async fn get(&self, path: &str) -> Result<Seen> {
        self.send(self.http.get(self.site.rig.url.join(path)?)).await
    }

    async fn preview(&self, workbook: &[u8]) -> Result<Seen> {
        let upload = self.post("/admin/import")?.header("content-type", Browser::MULTIPART);
        self.get(
            &self.send(upload.body(Browser::multipart_with(&self.token, workbook))).await?.location,
        )
        .await
    }
}

fn workbook(people: usize, associations: usize) -> Result<Vec<u8>> {
    let person = |number: usize| {
        let place = number % associations;
        let (email, region) = (format!("p{number}@example.org"), format!("Region {}", place % 9));
        [
            number.to_string(),
            email,
            "Ola Hansen".into(),
            region,
            format!("Lag {place}"),
            "31.12.2099".into(),
        ]
    };
    let header = ["Medlemsnr", "E-post", "Navn", "Region", "Lokallag", "Sertifikat gyldig til"];
    Ok(meander_roster::write_xlsx(header, (1..=people).map(person))?)
}

pub async fn previews() -> Result<()> {
    let (large, small) = (Admin::start(0, 0).await?, Admin::start(0, 0).await?);
    let (whole, tenth) = (workbook(15_000, 1_400)?, workbook(1_500, 140)?);
    let peaks = || {
        anyhow::Ok([
            peak_megabytes_of(large.site.rig.server.id())?,
            peak_megabytes_of(small.site.rig.server.id())?,
        ])
    };
    let before = peaks()?;
    let times = side_by_side(
        7,
        async || time(large.preview(&whole)).await,
        async || time(small.preview(&tenth)).await,
    )
    .await?;
    let after = peaks()?;
    row(
        "The preview of a workbook of 15,000 people in 1,400 new associations",
        "a tenth",
        times,
        12.0,
    );
    megabytes(
        "What the server's peak memory grows by in that",
        "a tenth",
        [0, 1].map(|it| after[it] - before[it]),
        12.0,
    );

    let form = large.preview(&whole).await?.says("15000 will be loaded").form("Import");
    let took = time(async {
        let outcome = large.send(large.post(&form.action)?.form(&form.fields)).await?.location;
        while large.get(&outcome).await?.text().contains("under way") {
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
        Ok(())
    });
    let took = took.await?;
    large.get("/admin/members").await?.says("Members: 15003.");
    ensure!(
        large.site.database.query("SELECT user_id FROM links").await?.is_empty(),
        "someone was mailed"
    );
    note("Confirming it, which mails nobody", show(took));
    Ok(())
}

pub async fn pages() -> Result<()> {
    let (large, small) = (Admin::start(50_000, 14_000).await?, Admin::start(5_000, 1_400).await?);
    for (what, path) in [
        ("The overview", "/admin"),
        ("A search for one member", "/admin/members?search=Kari+Nordmann"),
        ("A search for a name that one in eleven has", "/admin/members?search=Randi"),
        ("A search for a unit", "/admin/unit-search?search=soldal+agder"),
    ] {
        let times = side_by_side(
            21,
            async || time(large.get(path)).await,
            async || time(small.get(path)).await,
        )
        .await?;
        row(&format!("{what}, with 50,000 members in 14,000 associations"), "a tenth", times, 2.0);
    }
    Ok(())
}
