//! Assignments.

use std::path::{Path, PathBuf};

use clap::Subcommand;
use meander_core::{
    AssignmentAnswer, Email, KeyTrust, Limit, Meander, MeanderError, MemberQuery, Rule,
};
use serde_json::json;
use uuid::Uuid;

use crate::home::{read_within, write_private};
use crate::output::{Output, error_json};

#[derive(Subcommand)]
pub enum Assignment {
    /// Seal a file for a peer mentor, and queue it
    #[command(
        after_help = "Example:\n  meander assignment send --to kari@example.org --file visit.txt && meander sync"
    )]
    Send {
        #[arg(long, value_name = "EMAIL")]
        to: String,
        #[arg(long)]
        file: PathBuf,
        /// What the list shows. It is sealed too
        #[arg(long, allow_hyphen_values = true)]
        title: Option<String>,
    },
    /// List those sent and received
    List {
        /// Ask the server what a member whom you lead has, from any sender
        #[arg(long, value_name = "EMAIL")]
        to: Option<String>,
        /// List what is open among those whom you lead, from any sender
        #[arg(long, conflicts_with = "to")]
        team: bool,
    },
    /// Say that you will do it
    Accept { id: Uuid },
    /// Say that you will not do it. That is final
    Decline { id: Uuid },
    /// Say that you have done it. That is final
    Done { id: Uuid },
    /// Ask to become a reader of one to a member whom you lead
    TakeOver { id: Uuid },
    /// Pass one on to the other party's new device, or to a coordinator who has asked
    HandOver {
        id: Uuid,
        /// Their address or user id
        #[arg(long, value_name = "PERSON")]
        to: String,
        /// Only if their keys have this fingerprint, as digits or as words
        #[arg(long)]
        fingerprint: Option<String>,
    },
    /// Say no to a coordinator who has asked to take one over
    TurnDown {
        id: Uuid,
        /// Their address or user id
        person: String,
    },
    /// Take one back, and have its content deleted
    Recall { id: Uuid },
    /// Write one's content to a file
    Open {
        id: Uuid,
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
    },
}

pub async fn run(meander: &Meander, command: Assignment) -> anyhow::Result<Output> {
    let answer = async |id, answer| meander.answer_assignment(id, answer).await.map(|()| id);
    let id = match command {
        Assignment::List { to, team } => return list(meander, to, team).await,
        Assignment::Open { id, out } => return open(meander, id, &out).await,
        Assignment::HandOver { id, to, fingerprint } => {
            let to = find(meander, &to).await?;
            let present = meander.keys_of(to).await?.fingerprint;
            meander.hand_over_assignment(id, to, fingerprint.as_ref().unwrap_or(&present)).await?;
            let json = json!({ "id": id, "fingerprint": present });
            return Ok(Output::fields(json, &["id", "fingerprint"]));
        }
        Assignment::Send { to, file, title } => {
            let (to, content) = (find(meander, &to).await?, read_within(&file, Limit::Assignment)?);
            meander.send_titled_assignment(to, &title.unwrap_or_default(), content).await?
        }
        Assignment::Accept { id } => answer(id, AssignmentAnswer::Accepted).await?,
        Assignment::Decline { id } => answer(id, AssignmentAnswer::Declined).await?,
        Assignment::Done { id } => answer(id, AssignmentAnswer::Done).await?,
        Assignment::TakeOver { id } => meander.take_over_assignment(id).await.map(|()| id)?,
        Assignment::TurnDown { id, person } => {
            meander.turn_down_take_over(id, find(meander, &person).await?).await.map(|()| id)?
        }
        Assignment::Recall { id } => meander.recall_assignment(id).await.map(|()| id)?,
    };
    Ok(Output::fields(json!({ "id": id }), &["id"]))
}

async fn open(meander: &Meander, id: Uuid, out: &Path) -> anyhow::Result<Output> {
    let opened = meander.open_assignment(id).await?;
    write_private(out, &opened.content)?;
    if opened.sender_trust == KeyTrust::Changed {
        let sender = opened.sender_id;
        eprintln!("warning: the sender's key is new; compare `meander keys show {sender}`");
    }
    let json = json!({
        "id": id, "sender_id": opened.sender_id, "sender_trust": opened.sender_trust.to_string(),
    });
    Ok(Output::fields(json, &["id", "sender_id", "sender_trust"]))
}

/// A peer mentor is not given their coordinators' addresses, so an id serves too.
pub async fn find(meander: &Meander, person: &str) -> meander_core::Result<Uuid> {
    if let Ok(id) = person.parse() {
        return Ok(id);
    }
    let email = Email::parse(person)?;
    let page = meander.members(MemberQuery::default().search(email.as_str())).await?;
    let found = page.members.iter().find(|member| member.email.as_ref() == Some(&email));
    found.map(|member| member.id).ok_or(MeanderError::from(Rule::UserIdExists))
}

async fn list(meander: &Meander, to: Option<String>, team: bool) -> anyhow::Result<Output> {
    let sent = match to {
        Some(member) => {
            crate::home::catch_up(meander).await?;
            meander.assignments_sent_to(find(meander, &member).await?).await?
        }
        None if team => meander.team_assignments().await?,
        None => return list_own(meander).await,
    };
    let columns = &["id", "sender_name", "recipient_name", "sent_at", "is_read", "answer"];
    Ok(Output::table(json!({ "assignments": sent }), "assignments", columns))
}

async fn list_own(meander: &Meander) -> anyhow::Result<Output> {
    let assignments = meander.assignments().await?.into_iter().map(|it| {
        json!({
            "id": it.id,
            "state": it.state.to_string(),
            "sender_id": it.sender_id,
            "recipient_id": it.recipient_id,
            "sent_at": it.sent_at,
            "title": it.title,
            "organization_id": it.organization_id,
            "other_party": it.other_party,
            "answer": it.answer,
            "is_unread": it.is_unread,
            "takers": it.takers,
            "waiting": it.waiting,
            "error": it.error.as_ref().map(error_json),
        })
    });
    let json = json!({ "assignments": assignments.collect::<Vec<_>>() });
    Ok(Output::table(
        json,
        "assignments",
        &["id", "other_party", "state", "answer", "title", "sent_at", "error.message"],
    ))
}
