//! What passes between a screen and whatever draws it.

use meander_domain::wire::PasskeyChallenge;
use meander_domain::{MeanderError, Timestamp};
use url::Url;

use super::step::Screen;
use crate::platform::PlatformError;

/// All that a screen shows, in the person's language.
#[derive(Clone, Default, PartialEq, uniffi::Record)]
#[non_exhaustive]
pub struct ScreenContent {
    /// Differs for each page. When it changes, start at the top and take each field's value anew.
    pub page: u64,
    /// The tag of its language, for a screen reader's voice.
    pub language: String,
    /// Its heading.
    pub title: String,
    /// The name of the button that goes back, if there is somewhere to go.
    pub back: Option<String>,
    /// What the last press has done. Announce it.
    pub notice: Option<String>,
    /// Why the last press failed. Announce it.
    pub alert: Option<String>,
    /// The rest, from the top.
    pub elements: Vec<ScreenElement>,
    /// What a progress indicator is called.
    pub waiting: String,
    /// Whether to send [`ScreenEvent::Load`], as the page wants something from the server.
    pub is_loading: bool,
    /// Whether the person has written something that would be lost if the screen were closed.
    pub has_draft: bool,
    /// Whether the gate is open, so that the app is shown in its place.
    pub shows_app: bool,
}

/// One part of a screen. An `id` is for [`ScreenEvent::Pressed`], or for typing in.
#[derive(Clone, PartialEq, uniffi::Enum)]
#[expect(missing_docs, reason = "the fields are named for what they hold")]
pub enum ScreenElement {
    /// Plain text, with no markup.
    Text { text: String, kind: TextKind },
    /// A place to type, with a `hint` under it.
    Field {
        id: String,
        label: String,
        value: String,
        kind: FieldKind,
        hint: Option<String>,
        is_hidden: bool,
    },
    /// A button.
    Button { id: String, label: String, kind: ButtonKind },
    /// A line of a list, which leads on if it has an `id`. What marks it is also said in its words.
    Row { id: Option<String>, label: String, detail: Option<String>, is_marked: bool },
    /// One of several, or else something to tick.
    Choice { id: String, label: String, is_chosen: bool, is_one_of_several: bool },
    /// A person's picture.
    Picture { bytes: Vec<u8>, label: String },
    /// A button that hands `text` to the system's share sheet.
    Share { label: String, text: String },
}

/// How a text is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, uniffi::Enum)]
pub enum TextKind {
    /// A paragraph.
    Body,
    /// A section's heading.
    Heading,
    /// A line that is announced when it changes.
    Status,
    /// A paragraph that must not be missed.
    Warning,
    /// Something to compare or to read aloud.
    Code,
}

/// Which keyboard a field has, and what the system may fill in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, uniffi::Enum)]
#[expect(missing_docs, reason = "each is named for what is typed")]
pub enum FieldKind {
    Line,
    Paragraphs,
    Name,
    Email,
    Phone,
    Password,
    NewPassword,
    OneTimeCode,
}

/// How much weight a button has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, uniffi::Enum)]
pub enum ButtonKind {
    /// What most people have come to do.
    Primary,
    /// Another way on.
    Secondary,
    /// It takes something away.
    Destructive,
}

/// Something that has happened to a screen.
#[derive(Clone, uniffi::Enum)]
#[expect(missing_docs, reason = "each field is its variant's one value")]
pub enum ScreenEvent {
    /// A button, a row or a choice was pressed.
    Pressed { id: String },
    /// The person goes back.
    Back,
    /// The page may fetch what it lacks.
    Load,
    /// A URL has opened the app. One that is not Meander's changes nothing.
    Link { link: String },
    /// The app wants a screen shown on top.
    Open { screen: Screen },
    /// A system sheet has done its work. For a passkey `answer` is WebAuthn's JSON, and else it is empty.
    Answered { answer: String },
    /// A system sheet has failed.
    Failed { error: MeanderError },
}

/// What only the system can show. Tell the screen how it went.
#[derive(Clone, uniffi::Enum)]
#[expect(missing_docs, reason = "the fields are named for what they hold")]
pub enum SystemSheet {
    /// BankID or Vipps, in a browser. The redirect comes back as [`ScreenEvent::Link`].
    Browser { url: Url, scheme: String },
    /// Makes a passkey, or answers with one.
    Passkey { challenge: PasskeyChallenge, is_new: bool },
    /// Lets the person pick their picture, and sets it.
    Picture,
    /// Saves JSON where the person chooses.
    Save { name: String, text: String },
}

/// The device's language and time zone, which can change while a screen is up.
#[uniffi::export(foreign)]
pub trait Locality: Send + Sync {
    /// A tag such as `nb-NO`.
    fn language(&self) -> Result<String, PlatformError>;

    /// How many seconds the local time is ahead of UTC at `time`.
    fn utc_offset(&self, time: Timestamp) -> Result<i32, PlatformError>;
}
