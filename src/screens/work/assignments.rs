//! Reading, answering, sending and taking over assignments.

use meander_domain::wire::AssignmentAnswer;
use meander_domain::{MeanderError, Name, Result, Rule};
use uuid::Uuid;

use crate::client::Meander;
use crate::e2e::{Assignment, AssignmentState, KeyTrust};
use crate::screens::content::{ButtonKind, FieldKind};
use crate::screens::step::{Screen, Step};
use crate::screens::ui::Ui;

/// More than this is a file of the app's own kind, and no text to read on a phone.
const LONGEST_TEXT: usize = 200_000;

fn name_or_unknown(ui: &Ui, name: Option<&Name>) -> String {
    name.map_or_else(|| ui.words.get("unknown"), |it| it.as_str().to_owned())
}

fn title(ui: &Ui, assignment: &Assignment) -> String {
    assignment
        .title
        .as_ref()
        .map_or_else(|| ui.words.get("assignment"), |it| it.as_str().to_owned())
}

fn has_ended(assignment: &Assignment) -> bool {
    use AssignmentState::{Expired, Recalled, Withdrawn};
    matches!(assignment.state, Recalled | Expired | Withdrawn)
}

/// Its answer, or else how far it has come.
fn standing(ui: &Ui, assignment: &Assignment) -> String {
    match assignment.answer {
        Some(answer) if !has_ended(assignment) => ui.words.name("answer", &answer),
        _ if assignment.is_unread => ui.words.get("unread"),
        _ => ui.words.name("progress", &assignment.state),
    }
}

pub async fn inbox(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.title("assignments");
    let (me, page) = (ui.identity()?.user.id, app.assignments_page(ui.limit() + 1, None).await?);
    if page.is_empty() {
        ui.text("no-assignments");
    }
    for assignment in page.iter().take(ui.limit() as usize) {
        let other = name_or_unknown(ui, assignment.other_party.as_ref());
        let party = ui
            .words
            .about(if assignment.recipient_id == me { "from-name" } else { "to-name" }, &other);
        let detail =
            format!("{}\n{party}, {}", standing(ui, assignment), ui.day(assignment.sent_at));
        if ui.row(
            &assignment.id.to_string(),
            title(ui, assignment),
            Some(detail),
            assignment.is_unread,
        ) {
            ui.open(Screen::Assignment { id: assignment.id });
        }
    }
    ui.offer_more(page.len());
    Ok(())
}

pub async fn assignment(ui: &mut Ui, app: &Meander, id: Uuid) -> Result<()> {
    ui.title("assignment");
    let just_above = Uuid::from_u128(id.as_u128().saturating_add(1));
    let found = app.assignments_page(1, Some(just_above)).await?.pop().filter(|it| it.id == id);
    let (assignment, me) = (found.ok_or(MeanderError::NotFound)?, ui.identity()?.user.id);
    let is_mine = assignment.recipient_id == me;
    ui.content.title = title(ui, &assignment);
    let is_readable = content(ui, app, &assignment).await;
    ui.fact(
        if is_mine { "from" } else { "to" },
        &name_or_unknown(ui, assignment.other_party.as_ref()),
    );
    ui.fact("sent", &ui.moment(assignment.sent_at));
    ui.fact("status", &standing(ui, &assignment));
    for person in &assignment.waiting {
        let name = name_or_unknown(ui, app.keys_of(*person).await?.name.as_ref());
        if ui.row(&person.to_string(), ui.words.about("waits-for-you", &name), None, true) {
            ui.open(Step::Keys {
                person: *person,
                assignment: assignment.takers.contains(person).then_some(id),
            });
        }
    }
    if has_ended(&assignment) {
        return Ok(());
    }
    if !is_mine {
        if ui.confirmed("recall", "") {
            app.recall_assignment(id).await?;
            return ui.done("recalled");
        }
    } else if is_readable && let Some(answer) = answer(ui, assignment.answer) {
        app.answer_assignment(id, answer).await?;
        return ui.done_with("answered", &ui.words.name("answer", &answer));
    }
    Ok(())
}

/// Shows the text, or why it cannot be read and what would help. Answers whether it could be.
async fn content(ui: &mut Ui, app: &Meander, assignment: &Assignment) -> bool {
    let obstacle = match assignment.state {
        _ if has_ended(assignment) => Some(MeanderError::AssignmentEnded),
        AssignmentState::WaitingForSender => Some(MeanderError::WaitingForSender),
        _ => assignment.error.clone(),
    };
    if let Some(obstacle) = obstacle {
        ui.frame.memory.lock().loaded.clear();
        ui.error(&obstacle);
        match obstacle {
            MeanderError::WaitingForSender => ui.link("safety-code", Screen::SafetyCode),
            MeanderError::Refused { rule: Rule::NdaGateForEncryptedContent, .. } => {
                ui.link("agreement", Screen::Agreement)
            }
            _ if assignment.state == AssignmentState::Failed => ui.link("outbox", Screen::Outbox),
            MeanderError::KeyChanged { user_id } if ui.item("compare-codes") => {
                ui.open(Step::Keys { person: user_id, assignment: None });
            }
            _ => {}
        }
        return false;
    }
    let Some(opened) = ui.load(app.open_assignment(assignment.id)).await else {
        ui.offer_reload();
        return false;
    };
    if opened.sender_trust == KeyTrust::Changed {
        ui.warning("sender-has-new-key", "");
    }
    match str::from_utf8(&opened.content) {
        Ok(text) if text.len() <= LONGEST_TEXT => ui.paragraphs(text),
        _ => ui.text("not-text"),
    }
    true
}

/// The answers that can still be given. The final ones ask first.
fn answer(ui: &mut Ui, given: Option<AssignmentAnswer>) -> Option<AssignmentAnswer> {
    use AssignmentAnswer::{Accepted, Declined, Done};
    match given {
        None if ui.primary("accept") => Some(Accepted),
        Some(Accepted) if ui.confirmed_as("finish", ButtonKind::Primary) => Some(Done),
        None | Some(Accepted) if ui.confirmed_as("decline", ButtonKind::Secondary) => {
            Some(Declined)
        }
        _ => None,
    }
}

pub async fn send(ui: &mut Ui, app: &Meander, recipient: Uuid) -> Result<()> {
    ui.title("new-assignment");
    let name = app.member(recipient).await?.ok_or(MeanderError::NotFound)?.display_name();
    ui.fact("to", &name);
    let title = ui.field("title", FieldKind::Line);
    let text = ui.field_with("text", FieldKind::Paragraphs, "", Some(ui.words.get("text-means")));
    let is_sent = ui.primary("send");
    if ui.discards_draft(!text.trim().is_empty()) {
        return ui.leave();
    }
    if !is_sent {
        return Ok(());
    }
    if text.trim().is_empty() {
        return ui.refuse("text-is-blank");
    }
    match app.send_titled_assignment(recipient, &title, text.into_bytes()).await {
        Ok(_) => ui.done_with("assignment-queued", &name),
        // What is written stays here meanwhile.
        Err(MeanderError::KeyChanged { user_id }) => {
            ui.open(Step::Keys { person: user_id, assignment: None });
            Ok(())
        }
        Err(error) => Err(error),
    }
}

pub async fn team(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.title("team");
    let (me, open) = (ui.identity()?.user.id, app.team_assignments().await?);
    ui.text(if open.is_empty() { "team-has-none" } else { "team-means" });
    for assignment in open.iter().take(ui.limit() as usize) {
        let (id, subject) = (assignment.id, assignment.id.to_string());
        let recipient = name_or_unknown(ui, assignment.recipient_name.as_ref());
        let sender =
            ui.words.about("from-name", &name_or_unknown(ui, assignment.sender_name.as_ref()));
        let answer = assignment
            .answer
            .map_or_else(|| ui.words.get("unanswered"), |it| ui.words.name("answer", &it));
        let detail = format!("{answer}\n{sender}, {}", ui.day(assignment.sent_at));
        if assignment.sender_id == me || assignment.takers.contains(&me) {
            if ui.row(&subject, recipient, Some(detail), false) {
                ui.open(Screen::Assignment { id });
            }
            continue;
        }
        ui.line(recipient.clone(), detail);
        if ui.button(&subject, ui.words.about("take-over", &recipient), ButtonKind::Secondary) {
            app.take_over_assignment(id).await?;
            return ui.tell("take-over-asked");
        }
    }
    ui.offer_more(open.len());
    Ok(())
}
