//! A stack of pages, and what each event does to it.

use std::sync::Arc;

use meander_domain::{MeanderError, Result, Rule};
use parking_lot::Mutex;
use url::Url;
use uuid::Uuid;

use super::content::{Locality, ScreenContent, ScreenEvent, SystemSheet};
use super::controls::CONFIRM;
use super::frame::Frame;
use super::routes;
use super::step::{Screen, Step};
use super::ui::{Cause, Next, Ui};
use crate::client::Meander;
use crate::lifecycle::SessionState;
use crate::lifecycle::links::OpenedLink;
use crate::wording::Words;

/// A screen and all that it leads to. Draw its `content`, `send` it what happens, and draw again then and
/// whenever the client's data or sync status has changed.
#[derive(uniffi::Object)]
pub struct Navigator {
    app: Arc<Meander>,
    root: Screen,
    locality: Arc<dyn Locality>,
    return_to: Option<Url>,
    stack: Mutex<Stack>,
}

struct Stack {
    /// The state's name and the person, when its pages were made.
    made_for: (&'static str, Option<Uuid>),
    first: Arc<Frame>,
    above: Vec<Arc<Frame>>,
}

#[uniffi::export]
impl Navigator {
    /// Begins at `screen`. BankID and Vipps are offered if there is a URL to `return_to`.
    #[uniffi::constructor]
    pub fn new(
        app: Arc<Meander>,
        screen: Screen,
        locality: Arc<dyn Locality>,
        return_to: Option<Url>,
    ) -> Self {
        let stack =
            Stack { made_for: ("", None), first: Frame::new(screen.into()), above: Vec::new() };
        Self { app, root: screen, locality, return_to, stack: Mutex::new(stack) }
    }

    /// What to draw now. It never waits for the network.
    pub async fn content(&self) -> ScreenContent {
        let (mut ui, outcome) = self.run(Cause::Draw).await;
        if let Err(error) = outcome {
            ui.error(&error);
        }
        let is_asking = ui.question.is_some();
        let can_go_back = is_asking || !self.stack.lock().above.is_empty();
        let memory = ui.frame.memory.lock();
        ScreenContent {
            page: ui.frame.page + u64::from(is_asking),
            language: ui.words.language.tag().to_owned(),
            back: can_go_back.then(|| ui.words.get("back")),
            notice: memory.notice.clone(),
            alert: memory.alert.clone(),
            has_draft: memory.discard_button.is_some(),
            waiting: ui.words.get("waiting"),
            ..ui.question.unwrap_or(ui.content)
        }
    }

    /// Takes what a field now holds. It is quick, so call it for each keystroke and in order.
    pub fn type_in(&self, id: String, text: String) {
        self.stack.lock().top().memory.lock().entered.insert(id, text);
    }

    /// Carries out what `event` calls for. A failure is shown in the next `content`.
    pub async fn send(&self, event: ScreenEvent) -> Option<SystemSheet> {
        let top = self.ui(Cause::Draw).frame;
        match event {
            ScreenEvent::Load => self.act(Cause::Load).await,
            ScreenEvent::Link { link } => self.open_link(link, false).await,
            ScreenEvent::Open { screen } => self.push(screen.into()),
            ScreenEvent::Back => self.go_back(&top),
            // A second tap does nothing, while the first is carried out or its passkey sheet is up.
            ScreenEvent::Pressed { id } => {
                let _pressing = top.pressing.try_lock().ok()?;
                if top.memory.lock().awaits_passkey_for(&id) {
                    return None;
                }
                self.act(Cause::Press(id)).await
            }
            ScreenEvent::Answered { answer } => {
                let _pressing = top.pressing.lock().await;
                let press = top.memory.lock().sheet_press.take()?;
                self.act(Cause::Answer(press, answer)).await
            }
            ScreenEvent::Failed { error } => {
                top.memory.lock().sheet_press = None;
                self.fail(&top, &error)
            }
        }
    }
}

impl Navigator {
    async fn act(&self, mut cause: Cause) -> Option<SystemSheet> {
        loop {
            let (ui, outcome) = self.run(cause.clone()).await;
            // A press that needs a proof is made again, so its question stands.
            if ui.question.is_some()
                && cause != Cause::Load
                && !outcome.as_ref().is_err_and(needs_proof)
            {
                ui.frame.memory.lock().asking = None;
            }
            match (outcome, ui.next) {
                // Drawing the page meets the same error, and shows it.
                (Err(_), _) if cause == Cause::Load => {}
                (Err(error), _) => return self.fail(&ui.frame, &error),
                (_, Next::Stay) => {}
                (_, Next::Sheet(sheet)) => {
                    let mut memory = ui.frame.memory.lock();
                    memory.sheet_press = Some(memory.pressed.clone());
                    return Some(sheet);
                }
                (_, Next::Open(step)) => return self.push(step),
                (_, Next::Link(link)) => return self.open_link(link, true).await,
                (_, Next::Done(notice)) => self.close(&ui.frame).memory.lock().notice = notice,
                // Someone who has gone back meanwhile no longer wants what needed the proof.
                (_, Next::Proved) if self.stack.lock().top().page != ui.frame.page => {}
                (_, Next::Proved) => {
                    let below = self.close(&ui.frame);
                    let mut memory = below.memory.lock();
                    if memory.needs_proof {
                        cause = Cause::Press(memory.pressed.clone());
                        continue;
                    }
                    memory.notice = (self.root != Screen::Gate).then(|| ui.words.get("proved"));
                }
            }
            return None;
        }
    }

    async fn run(&self, cause: Cause) -> (Ui, Result<()>) {
        let mut ui = self.ui(cause);
        if let Cause::Press(id) = &ui.cause {
            let mut memory = ui.frame.memory.lock();
            (memory.notice, memory.alert, memory.needs_proof) = (None, None, false);
            (memory.sheet_press, memory.challenge) = (None, None);
            memory.pressed.clone_from(id);
            memory.asking.take_if(|_| id != CONFIRM);
        }
        let outcome = routes::run(&mut ui, &self.app).await;
        (ui, outcome)
    }

    fn ui(&self, cause: Cause) -> Ui {
        let state = self.app.state();
        Ui {
            words: Words::of(&state, &self.locality.language().unwrap_or_default()),
            frame: self.stack.lock().follow(&state).top(),
            state,
            locality: self.locality.clone(),
            return_to: self.return_to.clone(),
            cause,
            content: ScreenContent::default(),
            question: None,
            next: Next::Stay,
        }
    }

    fn close(&self, frame: &Frame) -> Arc<Frame> {
        let state = self.app.state();
        self.stack.lock().follow(&state).close(frame)
    }

    /// Leaves a question, or else the page. A page with a draft asks first.
    fn go_back(&self, top: &Frame) -> Option<SystemSheet> {
        let mut memory = top.memory.lock();
        if memory.asking.take().is_none() {
            memory.asking = memory.discard_button.clone();
            if memory.asking.is_none() {
                drop(memory);
                self.stack.lock().above.pop();
            }
        }
        None
    }

    fn push(&self, step: Step) -> Option<SystemSheet> {
        let mut stack = self.stack.lock();
        let top = stack.top();
        top.memory.lock().notice = None;
        if top.step != step {
            stack.above.push(Frame::new(step));
        }
        None
    }

    fn fail(&self, frame: &Frame, error: &MeanderError) -> Option<SystemSheet> {
        match error {
            MeanderError::SignInCancelled | MeanderError::BiometricCancelled => {}
            _ if needs_proof(error)
                && frame.step != Screen::Proof.into()
                && self.app.state().identity().is_some() =>
            {
                frame.memory.lock().needs_proof = true;
                return self.push(Screen::Proof.into());
            }
            _ => {
                let ui = self.ui(Cause::Draw);
                ui.frame.memory.lock().alert = Some(ui.words.error(error));
            }
        }
        None
    }

    async fn open_link(&self, link: String, is_pasted: bool) -> Option<SystemSheet> {
        let opened = self.app.open_link(&link).await;
        let ui = self.ui(Cause::Draw);
        let step = match opened {
            Err(error) => return self.fail(&ui.frame, &error),
            Ok(OpenedLink::Foreign) if is_pasted => {
                return self.fail(&ui.frame, &MeanderError::InvalidLink);
            }
            // The page that began the flow sees for itself that it has ended.
            Ok(OpenedLink::Foreign | OpenedLink::IdentityLinked | OpenedLink::Proved) => {
                return None;
            }
            Ok(OpenedLink::Invitation) => Some(Step::Invitation(link)),
            Ok(OpenedLink::PasswordReset) => Some(Step::Reset(link)),
            Ok(OpenedLink::Objection) => Some(Step::Objection(link)),
            Ok(OpenedLink::EmailVerified | OpenedLink::SignedIn | OpenedLink::Erased) => None,
        };
        let mut stack = self.stack.lock();
        stack.above = Vec::from_iter(step.map(Frame::new));
        let mut memory = stack.first.memory.lock();
        memory.alert = None;
        memory.notice =
            (opened == Ok(OpenedLink::EmailVerified)).then(|| ui.words.get("email-verified"));
        None
    }
}

impl Stack {
    fn top(&self) -> Arc<Frame> {
        self.above.last().unwrap_or(&self.first).clone()
    }

    /// Forgets what was typed and fetched when the state or the person changes, as at the lock.
    fn follow(&mut self, state: &SessionState) -> &mut Self {
        let whose = (state.name(), state.identity().map(|it| it.user.id));
        if std::mem::replace(&mut self.made_for, whose) != self.made_for {
            self.first = Frame::new(self.first.step.clone());
            self.above.retain(|it| it.step.is_from_link() && *state != SessionState::Locked);
        }
        self
    }

    /// Leaves `frame`, and returns what is then on top. The first page begins anew instead.
    fn close(&mut self, frame: &Frame) -> Arc<Frame> {
        self.above.retain(|it| it.page != frame.page);
        if self.first.page == frame.page {
            self.first = Frame::new(frame.step.clone());
        }
        let top = self.top();
        top.memory.lock().alert = None;
        top
    }
}

fn needs_proof(error: &MeanderError) -> bool {
    matches!(
        error,
        MeanderError::Refused { rule: Rule::FreshProofRequired | Rule::SecondFactorRequired, .. }
    )
}
