//! Members' pictures: the person's own on its way up, and others' on their way down.

use meander_domain::wire::Avatar;
use meander_domain::{Command, Limit, MeanderError, ProfileEdit, Result, RosterEntry, Timestamp};
use uuid::Uuid;

use super::app_requests;
use crate::http::Request;
use crate::session::Session;
use crate::store::{JOURNAL_LIFE, QueuedRequest, Stage, Target, Tx, avatar_path};

pub fn set(session: &Session, picture: &[u8]) -> Result<()> {
    Limit::AvatarBytes.check(picture.len())?;
    if !matches!(
        picture,
        [0xff, 0xd8, 0xff, ..]
            | [0x89, b'P', b'N', b'G', ..]
            | [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..]
    ) {
        return Err(MeanderError::InvalidPicture);
    }
    session.store.write(|tx| {
        drop_unsent(tx)?;
        let request = app_requests::draft(session, tx, "PUT", Target::Avatar)?;
        tx.queue_request(request, &mut { picture })
    })
}

pub fn remove(session: &Session) -> Result<()> {
    session.store.write(|tx| {
        drop_unsent(tx)?;
        forget_confirmed(tx, |_| true)?;
        let removal = Command::UpdateProfile(ProfileEdit::default().avatar_url(""));
        session.queue(tx, Uuid::now_v7(), removal, None)
    })
}

/// A picture and a removal travel apart, and could arrive in the wrong order. So each replaces
/// whichever has not left.
fn drop_unsent(tx: &mut Tx) -> Result<()> {
    for request in [own(tx, Stage::Pending)?, own(tx, Stage::Refused)?].concat() {
        tx.remove_request(request.id)?;
    }
    for edit in tx.pending_edits()? {
        if edit.submission.command.targets() == ["avatar_url"] {
            tx.dismiss(edit.submission.id)?;
        }
    }
    Ok(())
}

/// The person's own pictures at `stage`.
pub(super) fn own(tx: &Tx, stage: Stage) -> Result<Vec<QueuedRequest>> {
    let mut requests = tx.requests(stage)?;
    requests.retain(|it| it.target == Target::Avatar);
    Ok(requests)
}

/// Keeps the picture that the server has just taken, in place of any earlier one.
pub(super) fn confirm(tx: &mut Tx, request: &QueuedRequest) -> Result<()> {
    forget_confirmed(tx, |_| true)?;
    tx.save_request(&QueuedRequest { stage: Stage::Confirmed, answer: None, ..request.clone() })
}

/// Queues the kept picture again. A server that still has it changes nothing.
pub(super) fn doubt_confirmed(tx: &mut Tx) -> Result<()> {
    for request in own(tx, Stage::Confirmed)? {
        tx.save_request(&QueuedRequest { stage: Stage::Pending, ..request })?;
    }
    Ok(())
}

pub(super) fn prune_confirmed(tx: &mut Tx, server_time: Timestamp) -> Result<()> {
    forget_confirmed(tx, |it| it.applied_at < Some(server_time - JOURNAL_LIFE))
}

fn forget_confirmed(tx: &mut Tx, is_due: impl Fn(&QueuedRequest) -> bool) -> Result<()> {
    for request in own(tx, Stage::Confirmed)?.into_iter().filter(is_due) {
        tx.remove_request(request.id)?;
    }
    Ok(())
}

/// With no network, an older picture is better than none.
pub async fn get(session: &Session, user: Uuid) -> Result<Option<Vec<u8>>> {
    if user == session.user_id()
        && let Some(unsent) = session.store.read(|tx| unsent(tx))?
    {
        return Ok(Some(unsent));
    }
    let entry = session.store.read(|tx| {
        let organization = session.organization(tx)?;
        tx.member(organization, user)
    })?;
    let Some(entry) = entry.filter(|it| avatar_path(it).is_some()) else { return Ok(None) };
    match session.store.read(|tx| tx.avatar(entry.id))? {
        Some(held) if held.is_current => Ok(Some(held.jpeg)),
        Some(older) => download(session, &entry).await.or(Ok(Some(older.jpeg))),
        None => download(session, &entry).await,
    }
}

fn unsent(tx: &Tx) -> Result<Option<Vec<u8>>> {
    let request = own(tx, Stage::Pending)?.pop();
    request
        .map(|it| Ok(tx.request_body(&it)?.iter().flat_map(|part| part.iter().copied()).collect()))
        .transpose()
}

pub(super) async fn download_wanted(session: &Session) -> Result<()> {
    for membership in session.store.read(|tx| tx.wanted_avatars())? {
        if let Some(entry) = session.store.read(|tx| tx.find::<RosterEntry>(membership))? {
            download(session, &entry).await?;
        }
    }
    Ok(())
}

async fn download(session: &Session, entry: &RosterEntry) -> Result<Option<Vec<u8>>> {
    let avatar: Option<Avatar> =
        match session.call(Request::get(&format!("/v1/avatars/{}", entry.member.id))).await {
            Err(MeanderError::NotFound) => None,
            outcome => Some(outcome?),
        };
    session.store.write(|tx| match (&avatar, tx.find::<RosterEntry>(entry.id)?) {
        (Some(avatar), Some(_)) => tx.keep_avatar(entry.id, avatar, session.now()),
        _ => tx.forget_avatar(entry.id),
    })?;
    Ok(avatar.map(|it| it.jpeg.to_vec()))
}
