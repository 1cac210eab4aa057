//! Which function draws each step.

use meander_domain::Result;

use super::account::{credentials, devices, leaving, membership, profile};
use super::entry::{gate, links, proof};
use super::step::{Screen, Step};
use super::ui::Ui;
use super::work::{assignments, home, keys, members, outbox};
use crate::client::Meander;
use crate::runtime::Task;

pub fn run<'a>(ui: &'a mut Ui, app: &'a Meander) -> Task<'a, Result<()>> {
    match ui.frame.step.clone() {
        Step::Screen(screen) => run_screen(ui, app, screen),
        Step::ForgottenPassword => Box::pin(links::forgotten_password(ui, app)),
        Step::PasteLink => Box::pin(links::paste(ui)),
        Step::Invitation(link) => Box::pin(links::invitation(ui, app, link)),
        Step::Reset(link) => Box::pin(links::reset(ui, app, link)),
        Step::Objection(link) => Box::pin(links::objection(ui, app, link)),
        Step::ChangePassword => Box::pin(credentials::change_password(ui, app)),
        Step::ChangeEmail => Box::pin(credentials::change_email(ui, app)),
        Step::OutboxItem(id) => Box::pin(outbox::item(ui, app, id)),
        Step::Keys { person, assignment } => Box::pin(keys::accept(ui, app, person, assignment)),
        Step::ApproveDevice(code) => Box::pin(keys::approve(ui, app, code)),
    }
}

fn run_screen<'a>(ui: &'a mut Ui, app: &'a Meander, screen: Screen) -> Task<'a, Result<()>> {
    match screen {
        Screen::Gate => Box::pin(gate::gate(ui, app)),
        Screen::Proof => Box::pin(proof::fresh_proof(ui, app)),
        Screen::Home => Box::pin(home::home(ui, app)),
        Screen::Status => Box::pin(home::status(ui, app)),
        Screen::Needs => Box::pin(home::needs(ui, app)),
        Screen::Inbox => Box::pin(assignments::inbox(ui, app)),
        Screen::Assignment { id } => Box::pin(assignments::assignment(ui, app, id)),
        Screen::Team => Box::pin(assignments::team(ui, app)),
        Screen::Send { recipient_id: Some(id) } => Box::pin(assignments::send(ui, app, id)),
        Screen::Send { recipient_id: None } => Box::pin(members::list(ui, app, true)),
        Screen::Members => Box::pin(members::list(ui, app, false)),
        Screen::Member { id } => Box::pin(members::member(ui, app, id)),
        Screen::Outbox => Box::pin(outbox::list(ui, app)),
        Screen::SafetyCode => Box::pin(keys::own_codes(ui, app)),
        Screen::Account => Box::pin(profile::account(ui)),
        Screen::Profile => Box::pin(profile::profile(ui, app)),
        Screen::Language => Box::pin(profile::language(ui, app)),
        Screen::Agreement => Box::pin(membership::agreement(ui, app)),
        Screen::Pause => Box::pin(membership::pause(ui, app)),
        Screen::Organizations => Box::pin(membership::organizations(ui, app)),
        Screen::Devices => Box::pin(devices::list(ui, app)),
        Screen::Lock => Box::pin(devices::lock(ui, app)),
        Screen::Diagnostics => Box::pin(devices::diagnostics(ui, app)),
        Screen::Credentials => Box::pin(credentials::list(ui, app)),
        Screen::Export => Box::pin(leaving::export(ui, app)),
        Screen::Erase => Box::pin(leaving::erase(ui, app)),
        Screen::SignOut => Box::pin(leaving::sign_out(ui, app)),
    }
}
