//! A browser with no script: cookies, and forms with their token.

use std::collections::HashMap;

use parking_lot::Mutex;

use crate::prelude::*;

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

    pub async fn send(&self, request: reqwest::RequestBuilder) -> TestResult<Seen> {
        let cookies: String =
            self.cookies.lock().iter().map(|(name, value)| format!("{name}={value}; ")).collect();
        let reply =
            request.header("cookie", cookies).header("accept-language", "en").send().await?;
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
    pub async fn upload(&self, path: &str, file: &str) -> TestResult<Seen> {
        let token = self.token().await?;
        let part = |names: &str, content: &str| {
            format!("--part\r\nContent-Disposition: form-data; {names}\r\n\r\n{content}\r\n")
        };
        let body = part(r#"name="token""#, &token)
            + &part(r#"name="file"; filename="a.csv""#, file)
            + "--part--\r\n";
        let request = self.world.http.post(self.world.url(path));
        self.send(request.header("content-type", "multipart/form-data; boundary=part").body(body))
            .await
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
