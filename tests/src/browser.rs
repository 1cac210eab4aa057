//! A browser with no script: cookies, and forms with their token.

use std::collections::HashMap;

use parking_lot::Mutex;

use crate::{TestResult, World};

pub struct Browser<'a> {
    world: &'a World,
    pub cookies: Mutex<HashMap<String, String>>,
}

#[derive(Debug)]
pub struct Seen {
    pub status: u16,
    pub location: String,
    pub html: String,
}

impl Seen {
    pub fn between(&self, start: &str, end: char) -> &str {
        self.html
            .split_once(start)
            .unwrap_or_else(|| panic!("no {start} in {self:?}"))
            .1
            .split(end)
            .next()
            .unwrap()
    }
}

impl<'a> Browser<'a> {
    pub fn new(world: &'a World) -> Self {
        Self { world, cookies: Mutex::default() }
    }

    pub async fn signed_in(world: &'a World, name: &str) -> TestResult<Self> {
        let browser = Self::new(world);
        browser
            .post(
                "/admin/sign-in",
                &[("email", &format!("{name}@example.org")), ("password", world.password_of(name))],
            )
            .await?;
        Ok(browser)
    }

    /// The header that gives its cookies.
    pub fn cookie(&self) -> String {
        self.cookies.lock().iter().map(|(name, value)| format!("{name}={value}; ")).collect()
    }

    pub async fn send(&self, request: reqwest::RequestBuilder) -> TestResult<Seen> {
        let reply =
            request.header("cookie", self.cookie()).header("accept-language", "en").send().await?;
        for cookie in reply.headers().get_all("set-cookie") {
            let (pair, attributes) = cookie.to_str()?.split_once(';').unwrap();
            assert!(attributes.contains("HttpOnly") && attributes.contains("SameSite=Lax"));
            self.cookies.lock().extend(
                pair.split_once('=').map(|(name, value)| (name.to_owned(), value.to_owned())),
            );
        }
        if reply
            .headers()
            .get("content-type")
            .is_some_and(|it| it.as_bytes().starts_with(b"text/html"))
        {
            let policy = reply.headers()["content-security-policy"].to_str()?;
            assert!(
                policy.contains("default-src 'none'") && !policy.contains("unsafe"),
                "{policy}"
            );
        }
        let location =
            reply.headers().get("location").map_or("", |it| it.to_str().unwrap()).to_owned();
        Ok(Seen { status: reply.status().as_u16(), location, html: reply.text().await? })
    }

    pub async fn get(&self, path: &str) -> TestResult<Seen> {
        self.send(self.world.http.get(self.world.url(path))).await
    }

    pub async fn token(&self) -> TestResult<String> {
        Ok(self.get("/admin/forgotten").await?.between(r#"name="token" value=""#, '"').to_owned())
    }

    /// Posts a form with a file.
    pub async fn upload(&self, path: &str, file: impl AsRef<[u8]>) -> TestResult<Seen> {
        let request =
            self.world.http.post(self.world.url(path)).header("content-type", Self::MULTIPART);
        self.send(request.body(self.multipart(file.as_ref()).await?)).await
    }

    pub const MULTIPART: &'static str = "multipart/form-data; boundary=part";

    /// The body of such a form.
    pub async fn multipart(&self, file: &[u8]) -> TestResult<Vec<u8>> {
        let head =
            |names: &str| format!("--part\r\nContent-Disposition: form-data; {names}\r\n\r\n");
        let start = head(r#"name="token""#)
            + &self.token().await?
            + "\r\n"
            + &head(r#"name="file"; filename="a.csv""#);
        Ok([start.as_bytes(), file, b"\r\n--part--\r\n"].concat())
    }

    pub async fn post(&self, path: &str, fields: &[(&str, &str)]) -> TestResult<Seen> {
        let token = self.token().await?;
        self.send(
            self.world
                .http
                .post(self.world.url(path))
                .form(&[fields, &[("token", &token)]].concat()),
        )
        .await
    }
}
