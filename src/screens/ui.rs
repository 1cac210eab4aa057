//! One run of a screen: what has caused it, and what comes of it.

use std::any::Any;
use std::sync::Arc;

use meander_domain::{Identity, MeanderError, Result, Timestamp, parse_day};
use url::Url;

use super::content::{Locality, ScreenContent, SystemSheet};
use super::frame::Frame;
use super::step::Step;
use crate::lifecycle::SessionState;
use crate::wording::Words;

/// Why a screen runs.
#[derive(Clone, PartialEq)]
pub enum Cause {
    Draw,
    Load,
    Press(String),
    /// The press that opened a sheet, with the sheet's answer.
    Answer(String, String),
}

/// Where a run leads.
pub enum Next {
    Stay,
    Open(Step),
    /// Back, with a notice of what was done.
    Done(Option<String>),
    /// Back, to make the press that needed a proof again.
    Proved,
    Link(String),
    Sheet(SystemSheet),
}

pub struct Ui {
    pub state: SessionState,
    pub words: Words,
    pub locality: Arc<dyn Locality>,
    pub return_to: Option<Url>,
    pub frame: Arc<Frame>,
    pub cause: Cause,
    pub content: ScreenContent,
    /// The page that is shown instead, while a button's question is asked.
    pub question: Option<ScreenContent>,
    pub next: Next,
}

impl Ui {
    pub fn identity(&self) -> Result<Identity> {
        self.state.identity().cloned().ok_or(match self.state {
            SessionState::Locked => MeanderError::Locked,
            SessionState::OfflineExpired => MeanderError::OfflineExpired,
            _ => MeanderError::SignedOut,
        })
    }

    pub fn open(&mut self, step: impl Into<Step>) {
        self.next = Next::Open(step.into());
    }

    /// Goes back, and says there what was done.
    pub fn done(&mut self, id: &str) -> Result<()> {
        self.done_with(id, "")
    }

    pub fn done_with(&mut self, id: &str, it: &str) -> Result<()> {
        self.next = Next::Done(Some(self.words.about(id, it)));
        Ok(())
    }

    /// Goes back with nothing to say, as what comes next speaks for itself.
    pub fn leave(&mut self) -> Result<()> {
        self.next = Next::Done(None);
        Ok(())
    }

    /// Stays, and says what was done. What the page has fetched is fetched anew.
    pub fn tell(&mut self, id: &str) -> Result<()> {
        self.tell_with(id, "")
    }

    pub fn tell_with(&mut self, id: &str, it: &str) -> Result<()> {
        let mut memory = self.frame.memory.lock();
        memory.notice = Some(self.words.about(id, it));
        (memory.loaded, memory.load_failure) = Default::default();
        Ok(())
    }

    /// Stays, and says what the person must put right.
    pub fn refuse(&mut self, id: &str) -> Result<()> {
        self.frame.memory.lock().alert = Some(self.words.get(id));
        Ok(())
    }

    /// Shows a sheet. The press is made again when that has answered, and this then gives the answer.
    pub fn sheet(&mut self, sheet: SystemSheet) -> Option<String> {
        if let Cause::Answer(_, answer) = &self.cause {
            return Some(answer.clone());
        }
        self.next = Next::Sheet(sheet);
        None
    }

    /// What `fetch` gives, once the page has been drawn without it. It is fetched once.
    pub async fn load<T: Clone + Send + 'static>(
        &mut self,
        fetch: impl Future<Output = Result<T>>,
    ) -> Option<T> {
        if let Some(known) =
            self.frame.memory.lock().loaded.iter().find_map(|it| it.downcast_ref::<T>())
        {
            return Some(known.clone());
        }
        if !self.should_fetch() {
            return None;
        }
        let fetched = fetch.await;
        self.keep(fetched.clone().map(|it| Box::new(it) as _));
        fetched.ok()
    }

    fn should_fetch(&mut self) -> bool {
        let has_failed = self.frame.memory.lock().load_failure.is_some();
        self.content.is_loading |= !has_failed;
        !has_failed && self.cause == Cause::Load
    }

    fn keep(&self, fetched: Result<Box<dyn Any + Send>>) {
        let mut memory = self.frame.memory.lock();
        match fetched {
            Ok(value) => memory.loaded.push(value),
            Err(error) => memory.load_failure = Some(error),
        }
    }

    /// As "3. mars 2027", which a screen reader says as a date.
    pub fn day(&self, time: Timestamp) -> String {
        let local = self.local(time);
        let number =
            |range| local.get(range).and_then(|it: &str| it.parse::<usize>().ok()).unwrap_or(1);
        let months = self.words.get("months");
        let month = months.split(' ').nth(number(5..7) - 1).unwrap_or_default();
        let values: [(&str, &dyn ToString); 3] =
            [("day", &number(8..10)), ("month", &month), ("year", &number(0..4))];
        self.words.language.say_with("screen-day", &values)
    }

    pub fn moment(&self, time: Timestamp) -> String {
        format!("{} {}", self.day(time), self.words.about("at", &self.local(time)[11..16]))
    }

    /// The start here of a day that is typed.
    pub fn parse_day(&self, typed: &str) -> Option<Timestamp> {
        let in_utc = parse_day(typed.trim())?;
        Some(Timestamp::from_millis(in_utc.millis() - self.offset_millis(in_utc)))
    }

    /// RFC 3339, with the local time in place of UTC.
    fn local(&self, time: Timestamp) -> String {
        Timestamp::from_millis(time.millis() + self.offset_millis(time)).to_string()
    }

    fn offset_millis(&self, time: Timestamp) -> i64 {
        1000 * i64::from(self.locality.utc_offset(time).unwrap_or(0))
    }
}
