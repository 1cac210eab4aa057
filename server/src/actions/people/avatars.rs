//! Setting and fetching members' pictures.

use meander_domain::wire::Avatar;
use meander_domain::{Command, MeanderError, ProfileEdit, Timestamp};
use uuid::Uuid;

use crate::actions::assignments::readers;
use crate::actions::{Caller, Touches, save};
use crate::app::App;
use crate::auth::Actor;
use crate::error::{Error, Result};
use crate::memory::Reservation;
use crate::pictures;
use crate::spool::Spool;
use crate::store::commands::{self, Verdict};
use crate::store::{Reach, Tx, avatars, edit_times};

/// Sets the caller's picture, once for each `id`, and returns when that was.
///
/// One that was `applied_at` an earlier time, before a restore, does not replace a later one.
pub async fn set(
    caller: &Caller,
    id: Uuid,
    applied_at: Option<Timestamp>,
    picture: Spool,
    memory: &Reservation,
) -> Result<Timestamp> {
    let caller = &caller.at_work();
    let user = caller.claims.sub;
    let edit = Command::UpdateProfile(
        ProfileEdit::default().avatar_url(format!("{}{id}", Avatar::folder(user))),
    );
    let tried = edit.clone();
    let settled = caller.read(Touches::Own, move |tx, actor| {
        actor.account.apply(actor.session.surface, &tried, tx.now)?;
        let set_later = applied_at.map(|at| edit_times::after(tx, user, at)).transpose()?;
        let is_overtaken =
            set_later.is_some_and(|it| tried.targets().iter().any(|target| it.contains(target)));
        Ok(commands::verdict(tx, user, id)?.map(|it| it.at).or(applied_at.filter(|_| is_overtaken)))
    });
    if let Some(at) = settled.await? {
        return Ok(at);
    }
    let drawn = memory
        .run_heavy(|| pictures::thumbnail(&picture.read_all().map_err(Error::storage)?))
        .await?;
    memory.end_heavy_work().await;
    caller.app.pictures.put(user, drawn).await?;
    let stored = caller.write(Touches::Own, move |tx, actor| {
        avatars::note_stored(tx, user)?;
        if let Some(verdict) = commands::verdict(tx, user, id)? {
            return Ok(verdict.at);
        }
        let edited = actor.account.apply(actor.session.surface, &edit, tx.now)?;
        save::account(tx, Some(&actor.account), edited, &actor.attribution())?;
        let next = edit_times::next(tx, user).get()?;
        let at = applied_at.map_or(next, |at| at.min(next));
        for target in &edit.targets() {
            edit_times::set(tx, user, target, at)?;
        }
        commands::record(tx, user, id, tx.now, &Verdict { refusal: None, at }).map(|()| at)
    });
    stored.await
}

/// To anyone who may not see the member, they have no picture.
pub async fn get(caller: &Caller, user: Uuid) -> Result<Avatar> {
    let caller = &caller.at_work();
    let path = caller.read(Touches::Own, move |tx, actor| path_in_view(tx, &actor, user)).await?;
    let path = path.filter(|it| Avatar::is_kept_at(it, user)).ok_or(MeanderError::NotFound)?;
    let jpeg = caller.app.pictures.get(user).await?.ok_or(MeanderError::NotFound)?;
    Ok(Avatar { path, jpeg: jpeg.into() })
}

fn path_in_view(tx: &Tx, actor: &Actor, user: Uuid) -> Result<Option<String>> {
    let mut path = actor.account.user.avatar_url.clone().filter(|_| user == actor.id());
    for membership in &actor.account.memberships {
        path = path.or(readers::in_view(tx, &actor.views(), membership.organization.id, user)?
            .and_then(|it| it.member.avatar_url));
    }
    Ok(path.map(|it| it.as_str().to_owned()))
}

/// Deletes the pictures that their owners have removed, or that an erasure has.
pub async fn delete_unused(app: &App) -> Result<()> {
    for user in app.read(Reach::NOBODY, avatars::unused).await? {
        app.pictures.delete(user).await?;
        app.write(Reach::person(user), move |tx| avatars::forget(tx, user)).await?;
    }
    Ok(())
}
