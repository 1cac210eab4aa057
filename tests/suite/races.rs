//! Two requests at once. Each race is run several times, on whichever database is in use.

use crate::lifecycle::invite_elsewhere;
use crate::prelude::*;

const ROUNDS: usize = 5;
const OTHER_PASSWORD: &str = "rømmegrøt med kanel og smør";

fn winners<T>(outcomes: (Result<T>, Result<T>)) -> usize {
    usize::from(outcomes.0.is_ok()) + usize::from(outcomes.1.is_ok())
}

#[tokio::test]
async fn of_two_invitations_for_the_fifth_affiliation_one_is_accepted() -> TestResult {
    let world = World::start().await?;
    let support = world.signed_in_on(Surface::Admin, "support").await?;
    let mut four = Vec::new();
    for number in 0..4 {
        four.push(world.association(&format!("Lag {number}")).await?);
    }
    for name in (0..ROUNDS).map(|round| format!("ola{round}")) {
        let ola = world.joined(&name, json!({ "associations": four })).await?;
        let (_, first) = invite_elsewhere(&world, &support, &name, json!({})).await?;
        let (_, second) = invite_elsewhere(&world, &support, &name, json!({})).await?;
        assert_eq!(
            winners(tokio::join!(ola.join_organization(&first), ola.join_organization(&second))),
            1
        );
    }
    Ok(())
}

#[tokio::test]
async fn two_role_grants_leave_one_active_role() -> TestResult {
    let world = World::start().await?;
    for _ in 0..ROUNDS {
        let grants = tokio::join!(
            world.place("mentor", json!({ "role": "coordinator" })),
            world.place("mentor", json!({ "role": "org_admin" }))
        );
        let active = format!(
            "SELECT COUNT(*) FROM role_assignments WHERE revoked_at IS NULL AND user_id = '{}'",
            world.sample.accounts["mentor"].id
        );
        assert_eq!((winners(grants), world.stored(&active).await?.as_str()), (2, "1"));
    }
    Ok(())
}

#[tokio::test]
async fn of_two_admins_who_remove_each_other_one_is_left() -> TestResult {
    for _ in 0..ROUNDS {
        let world = World::start().await?;
        world.place("coordinator", json!({ "role": "org_admin" })).await?;
        let torstein = world.signed_in_on(Surface::Admin, "coordinator").await?;
        let path = format!("/v1/organizations/{}/deactivate", world.organization());
        let removals = tokio::join!(
            world.admin_on("POST", "/deactivate", "coordinator", json!({ "confirm": true })),
            torstein.api("POST", &path, json!({ "email": "admin@example.org", "confirm": true })),
        );
        let left = world
            .stored(
                "SELECT COUNT(*) FROM role_assignments WHERE revoked_at IS NULL
            AND role = 'org_admin'",
            )
            .await?;
        assert_eq!((winners(removals), left.as_str()), (1, "1"));
    }
    Ok(())
}

#[tokio::test]
async fn a_link_used_twice_at_once_works_once() -> TestResult {
    let world = World::start().await?;
    let one = world.phone().await?;
    let other = world.phone().await?;
    for name in (0..ROUNDS).map(|round| format!("ola{round}")) {
        let link = world.invite(&name, json!({})).await?;
        assert_eq!(
            winners(tokio::join!(
                one.accept_invitation(&link, PASSWORD),
                other.accept_invitation(&link, OTHER_PASSWORD)
            )),
            1
        );
        one.request_password_reset(&format!("{name}@example.org")).await?;
        let link = world.link_for(&name).await?;
        assert_eq!(
            winners(tokio::join!(
                one.reset_password(&link, PASSWORD),
                other.reset_password(&link, OTHER_PASSWORD)
            )),
            1
        );
    }
    Ok(())
}

#[tokio::test]
async fn of_two_admins_who_leave_at_once_one_stays() -> TestResult {
    for _ in 0..ROUNDS {
        let world = World::start().await?;
        world.place("coordinator", json!({ "role": "org_admin" })).await?;
        let (ingrid, torstein) =
            (world.signed_in("admin").await?, world.signed_in("coordinator").await?);
        let leavings = tokio::join!(
            ingrid.leave_organization(world.organization()),
            torstein.leave_organization(world.organization())
        );
        assert_eq!(winners(leavings), 1);
    }
    Ok(())
}

/// Holds up each write that inserts a row `when`, until it is dropped.
struct Stall<'a> {
    world: &'a World,
    _holder: tokio_postgres::Client,
}

impl<'a> Stall<'a> {
    async fn on(world: &'a World, table: &str, when: &str) -> TestResult<Self> {
        required("MEANDER_TEST_POSTGRES");
        let (holder, connection) =
            tokio_postgres::connect(world.database.url().unwrap(), tokio_postgres::NoTls).await?;
        tokio::spawn(connection);
        let stall = format!(
            "CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql
             AS 'BEGIN PERFORM pg_advisory_xact_lock(7); RETURN NEW; END';
             CREATE TRIGGER stall AFTER INSERT ON {table} FOR EACH ROW WHEN ({when}) EXECUTE FUNCTION stall();
             SELECT pg_advisory_lock(7)"
        );
        holder.batch_execute(&stall).await?;
        Ok(Self { world, _holder: holder })
    }

    /// Returns once so many writes are waiting, for the stall or for each other.
    async fn holds(&self, writes: &str) {
        let waiting = "SELECT COUNT(*) FROM pg_locks l JOIN pg_database d ON d.oid = l.database
            WHERE NOT granted AND datname = current_database()";
        eventually("the stall", async || self.world.stored(waiting).await.unwrap() == writes).await;
    }
}

fn sync_meanwhile(phone: &Phone) -> tokio::task::JoinHandle<Result<()>> {
    let app = std::sync::Arc::clone(phone);
    tokio::spawn(async move { app.sync().await })
}

#[tokio::test]
#[ignore = "needs MEANDER_TEST_POSTGRES"]
async fn a_slow_write_holds_up_nobody_else_and_no_cursor_skips_it() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let ingrid = world.signed_in("admin").await?;
    let torstein = world.signed_in("coordinator").await?;
    let stall = Stall::on(&world, "commands", &format!("NEW.user_id = '{}'", kari.id())).await?;
    kari.rename("Early").await?;
    let early = sync_meanwhile(&kari);
    stall.holds("1").await;

    // An hour on, each session is also noted as seen.
    world.advance(HOUR);
    ingrid.rename("Late").await?;
    ingrid.sync().await?;
    world.invite("ola", json!({})).await?;
    torstein.sync().await?;
    assert_eq!(torstein.sees().await?, ["ola", "Late", "Kari", "Torstein"]);

    drop(stall);
    early.await??;
    torstein.sync().await?;
    assert_eq!(torstein.sees().await?, ["ola", "Late", "Early", "Torstein"]);
    Ok(())
}

#[tokio::test]
#[ignore = "needs MEANDER_TEST_POSTGRES"]
async fn an_assignment_that_is_sent_as_its_reader_is_deactivated_is_withdrawn() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = crate::assignments::pair(&world).await?;
    world.association("Oslo").await?;
    let stall = Stall::on(&world, "assignments", "true").await?;
    torstein.send_assignment(kari.id(), b"Storgata 1".to_vec()).await?;
    let sending = sync_meanwhile(&torstein);
    stall.holds("1").await;
    let (deactivated, ()) =
        tokio::join!(world.deactivate("mentor"), async move { stall.holds("2").await });
    deactivated.and(sending.await?)?;
    assert_eq!(world.stored("SELECT ending FROM assignments").await?, "withdrawn");
    Ok(())
}

#[tokio::test]
#[ignore = "needs MEANDER_TEST_POSTGRES"]
async fn the_old_password_begins_no_session_while_it_is_being_changed() -> TestResult {
    let world = World::start().await?;
    let (kari, thief) = (world.signed_in("mentor").await?, world.phone().await?);
    let stall = Stall::on(&world, "endings", "true").await?;
    let (changed, signed_in) =
        tokio::join!(kari.change_password(world.password_of("mentor"), OTHER_PASSWORD), async {
            stall.holds("1").await;
            tokio::join!(world.sign_in(&thief, "mentor"), async move { stall.holds("2").await }).0
        });
    assert_eq!((changed, code(signed_in).as_str()), (Ok(()), "invalid_credentials"));
    Ok(())
}

#[tokio::test]
#[ignore = "needs MEANDER_TEST_POSTGRES"]
async fn nobody_without_the_right_queues_for_a_write_that_runs_alone() -> TestResult {
    let world = crate::passkeys::world().await?;
    let (kari, torstein) =
        (world.signed_in("mentor").await?, world.signed_in("coordinator").await?);
    let stranger = world.phone().await?;
    let stall = Stall::on(&world, "commands", "true").await?;
    kari.rename("Slow").await?;
    let slow = sync_meanwhile(&kari);
    stall.holds("1").await;

    let challenge = stranger.begin_passkey_sign_in().await?.id;
    let path = format!("/v1/organizations/{}/erase", world.organization());
    let refusals = [
        code(stranger.accept_invitation_with_passkey("x", challenge, "{}".into()).await),
        code(stranger.erase_account_with_passkey(challenge, "{}".into()).await),
        code(torstein.join_organization("x").await),
        code(torstein.api("POST", &path, json!({ "email": "mentor@example.org" })).await),
    ];
    assert_eq!(refusals, ["invalid_argument", "invalid_argument", "invalid_link", "forbidden"]);
    drop(stall);
    Ok(slow.await??)
}

#[tokio::test]
async fn a_proof_sent_many_times_at_once_is_accepted_once() -> TestResult {
    let world = World::start().await?;
    let request = world.signed_in("mentor").await?.request("GET", "/v1/me").await?;
    let mut sends = tokio::task::JoinSet::new();
    for _ in 0..50 {
        sends.spawn(request.try_clone().unwrap().send());
    }
    let statuses = sends.join_all().await.into_iter().map(|reply| reply.unwrap().status().as_u16());
    let (accepted, refused): (Vec<_>, Vec<_>) = statuses.partition(|status| *status == 200);
    assert_eq!((accepted.len(), refused), (1, vec![401; 49]));
    Ok(())
}
