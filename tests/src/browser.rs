//! A browser with no script: cookies, and forms with their token.

use std::collections::HashMap;

use parking_lot::Mutex;

use crate::page::{Filled, Seen};
use crate::{TestResult, World};

pub struct Browser<'a> {
    world: &'a World,
    pub cookies: Mutex<HashMap<String, String>>,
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
        Seen::of(reply).await
    }

    pub async fn get(&self, path: &str) -> TestResult<Seen> {
        self.send(self.world.http.get(self.world.url(path))).await
    }

    /// Follows any redirects from `seen`.
    pub async fn onward(&self, mut seen: Seen) -> TestResult<Seen> {
        while !seen.location.is_empty() {
            seen = self.get(&seen.location).await?;
        }
        Ok(seen)
    }

    pub async fn open(&self, path: &str) -> TestResult<Seen> {
        self.onward(self.get(path).await?).await
    }

    /// Sends a form, and follows no redirect.
    pub async fn send_form(&self, form: &Filled) -> TestResult<Seen> {
        let mut url = self.world.url(&form.action);
        let request = if form.is_post {
            self.world.http.post(url).form(&form.fields)
        } else {
            url.query_pairs_mut().extend_pairs(&form.fields);
            self.world.http.get(url)
        };
        self.send(request.header("referer", self.world.url(&form.page).as_str())).await
    }

    /// Fills `fields` in on `page`, presses a button, and returns the page that this ends on.
    pub async fn press(
        &self,
        page: &Seen,
        button: &str,
        fields: &[(&str, &str)],
    ) -> TestResult<Seen> {
        self.onward(self.send_form(&page.form(button).with(fields)).await?).await
    }

    pub async fn follow(&self, page: &Seen, link: &str) -> TestResult<Seen> {
        self.open(&page.link(link)).await
    }

    /// The page of the first member that a search finds.
    pub async fn member(&self, search: &str) -> TestResult<Seen> {
        let list =
            self.press(&self.open("/admin/members").await?, "Show", &[("search", search)]).await?;
        self.follow(&list, &list.texts("tbody a").remove(0)).await
    }

    /// The preview of an import.
    pub async fn preview(&self, file: impl AsRef<[u8]>) -> TestResult<Seen> {
        self.onward(self.upload("/admin/import", file).await?).await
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
        Ok(Self::multipart_with(&self.token().await?, file))
    }

    pub fn multipart_with(token: &str, file: &[u8]) -> Vec<u8> {
        let head =
            |names: &str| format!("--part\r\nContent-Disposition: form-data; {names}\r\n\r\n");
        let start =
            head(r#"name="token""#) + token + "\r\n" + &head(r#"name="file"; filename="a.csv""#);
        [start.as_bytes(), file, b"\r\n--part--\r\n"].concat()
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
