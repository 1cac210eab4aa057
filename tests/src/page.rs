//! A page as a person sees it: its text, its links and its forms.

use scraper::{ElementRef, Html, Selector};

#[derive(Debug, PartialEq)]
pub struct Seen {
    pub status: u16,
    pub location: String,
    pub html: String,
    /// The path and query that it was asked for by.
    pub place: String,
}

/// A form with the values that a browser would send.
#[derive(Clone, Debug)]
pub struct Filled {
    pub is_post: bool,
    pub action: String,
    pub fields: Vec<(String, String)>,
    /// The page that it is on.
    pub page: String,
}

impl Filled {
    /// Gives a field these values, in place of those that it has.
    pub fn with_all(mut self, name: &str, values: &[&str]) -> Self {
        self.fields.retain(|(it, _)| it != name);
        self.fields.extend(values.iter().map(|it| (name.to_owned(), it.to_string())));
        self
    }

    pub fn with(self, fields: &[(&str, &str)]) -> Self {
        fields.iter().fold(self, |form, (name, value)| form.with_all(name, &[value]))
    }
}

fn within<'a>(element: ElementRef<'a>, selector: &str) -> Vec<ElementRef<'a>> {
    element.select(&Selector::parse(selector).unwrap()).collect()
}

fn text_of(element: &ElementRef) -> String {
    Vec::from_iter(element.text().flat_map(str::split_whitespace)).join(" ")
}

impl Seen {
    pub async fn of(reply: reqwest::Response) -> crate::TestResult<Self> {
        let location =
            reply.headers().get("location").map_or("", |it| it.to_str().unwrap()).to_owned();
        let place = reply.url()[url::Position::BeforePath..].to_owned();
        Ok(Self { status: reply.status().as_u16(), location, place, html: reply.text().await? })
    }

    pub fn between(&self, start: &str, end: char) -> &str {
        let (_, rest) =
            self.html.split_once(start).unwrap_or_else(|| panic!("no {start} in {self:?}"));
        rest.split(end).next().unwrap()
    }

    /// The text of each element that `selector` finds.
    pub fn texts(&self, selector: &str) -> Vec<String> {
        within(Html::parse_document(&self.html).root_element(), selector)
            .iter()
            .map(text_of)
            .collect()
    }

    pub fn text(&self) -> String {
        self.texts("main").concat()
    }

    #[track_caller]
    pub fn says(&self, text: &str) -> &Self {
        assert!(
            self.text().contains(text),
            "{} does not say {text:?}: {}",
            self.place,
            self.text()
        );
        self
    }

    /// Where the first link that begins with `text` leads.
    #[track_caller]
    pub fn link(&self, text: &str) -> String {
        let page = Html::parse_document(&self.html);
        let link = within(page.root_element(), "main a")
            .into_iter()
            .find(|it| text_of(it).starts_with(text));
        link.unwrap_or_else(|| panic!("no link {text:?} in {}", self.text()))
            .attr("href")
            .unwrap()
            .to_owned()
    }

    /// The form of the first button that begins with `label`, as if that were pressed.
    #[track_caller]
    pub fn form(&self, label: &str) -> Filled {
        let page = Html::parse_document(&self.html);
        let pressed = within(page.root_element(), "form").into_iter().find_map(|form| {
            Some((
                form,
                within(form, "button").into_iter().find(|it| text_of(it).starts_with(label))?,
            ))
        });
        let (form, button) =
            pressed.unwrap_or_else(|| panic!("no button {label:?} in {}", self.text()));
        let inputs =
            "input:not([type=checkbox], [type=radio], [type=file]), input[checked], select";
        let value = |field: ElementRef| {
            let options = [within(field, "option[selected]"), within(field, "option")].concat();
            let value = options.first().unwrap_or(&field).attr("value");
            Some((field.attr("name")?.to_owned(), value.unwrap_or_default().to_owned()))
        };
        Filled {
            is_post: form.attr("method") == Some("post"),
            action: form.attr("action").unwrap_or(self.place.split('?').next().unwrap()).to_owned(),
            fields: within(form, inputs).into_iter().chain([button]).filter_map(value).collect(),
            page: self.place.clone(),
        }
    }

    /// At most how many times Tab can be pressed on it.
    pub fn tab_stops(&self) -> usize {
        self.texts("a[href], button:not([hidden]), input:not([type=hidden]), select, summary").len()
    }
}
