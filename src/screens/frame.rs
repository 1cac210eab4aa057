//! What one page remembers while it is on the stack.

use std::any::Any;
use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use meander_domain::MeanderError;
use parking_lot::Mutex;
use url::Url;
use uuid::Uuid;

use super::step::Step;

pub struct Frame {
    pub step: Step,
    pub page: u64,
    pub memory: Mutex<Memory>,
    /// Held while a press on it is carried out.
    pub pressing: tokio::sync::Mutex<()>,
}

#[derive(Default)]
pub struct Memory {
    /// What is typed or chosen, by each control's id.
    pub entered: HashMap<String, String>,
    /// What the page has fetched. A page fetches at most one value of a type.
    pub loaded: Vec<Box<dyn Any + Send>>,
    pub load_failure: Option<MeanderError>,
    /// How often the person has asked for more of a list.
    pub more: u32,
    /// The button whose question is being asked.
    pub asking: Option<String>,
    /// The button that discards what is written, while there is something.
    pub discard_button: Option<String>,
    /// The last press, which is made again when it `needs_proof` and that is given.
    pub pressed: String,
    pub needs_proof: bool,
    /// The press whose system sheet is up.
    pub sheet_press: Option<String>,
    pub challenge: Option<Uuid>,
    /// Where the person was sent for BankID or Vipps.
    pub flow: Option<Url>,
    pub notice: Option<String>,
    pub alert: Option<String>,
}

impl Memory {
    pub fn awaits_passkey_for(&self, press: &str) -> bool {
        self.challenge.is_some() && self.sheet_press.as_deref() == Some(press)
    }
}

impl Frame {
    pub fn new(step: Step) -> Arc<Self> {
        // Every other number, as a question is a page of its own.
        static PAGES: AtomicU64 = AtomicU64::new(2);
        Arc::new(Self {
            step,
            page: PAGES.fetch_add(2, Ordering::Relaxed),
            memory: Mutex::default(),
            pressing: tokio::sync::Mutex::default(),
        })
    }
}
