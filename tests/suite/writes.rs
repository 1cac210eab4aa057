//! Many writes side by side, and what one costs.

use futures_util::future::{LocalBoxFuture, join_all};
use meander_domain::wire::REQUEST_ID;
use uuid::Uuid;

use crate::prelude::*;

const MEMBERS: u32 = 6;
const ROUNDS: u32 = 8;

/// A rule may refuse a write that another has overtaken. The server must never fail or be busy.
fn allow_refusal<T>(outcome: Result<T>) -> TestResult {
    match outcome {
        Ok(_) | Err(MeanderError::Refused { .. } | MeanderError::Forbidden) => Ok(()),
        Err(fault) => Err(fault.into()),
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 4)]
async fn a_storm_of_mixed_writes_and_background_jobs_gives_no_deadlock() -> TestResult {
    let world = &World::start().await?;
    let names = Vec::from_iter((0..MEMBERS).map(|number| format!("ola{number}")));
    let mut phones = Vec::new();
    for name in &names {
        let phone = world.joined(name, json!({})).await?;
        phone.join_organization(&world.invite_to_other(name, json!({})).await?).await?;
        phones.push(phone);
    }
    let torstein = &world.signed_in("coordinator").await?;
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..ROUNDS {
        let mut writes = Vec::<LocalBoxFuture<TestResult>>::new();
        for (name, phone) in names.iter().zip(&phones) {
            let step = ["/pause", "/resume"][random.usize(..2)];
            let until = (step == "/pause").then(|| world.now() + MINUTE / 2);
            writes.push(Box::pin(async move {
                phone.rename(&format!("Ola {round}")).await?;
                Ok(phone.sync().await?)
            }));
            writes.push(Box::pin(async move {
                allow_refusal(world.admin_on("POST", step, name, json!({ "until": until })).await)
            }));
        }
        // Both organisations change the same people, each in an order of its own.
        let role = ["peer_mentor", "coordinator"][round as usize % 2];
        let mut roles = || {
            let change = |name| json!({ "email": format!("{name}@example.org"), "role": role });
            let mut changes = Vec::from_iter(names.iter().map(change));
            random.shuffle(&mut changes);
            json!({ "changes": changes })
        };
        let (here, there) = (roles(), roles());
        writes.push(Box::pin(async { allow_refusal(world.admin("PUT", "/roles", here).await) }));
        writes.push(Box::pin(async {
            allow_refusal(world.other_admin("PUT", "/roles", there).await)
        }));
        let kari = phones[random.usize(..phones.len())].id();
        writes.push(Box::pin(async move {
            torstein.sync().await?;
            torstein.send_assignment(kari, vec![1]).await.ok();
            Ok(torstein.sync().await?)
        }));
        writes.push(Box::pin(async move {
            world.invite(&format!("ny{round}"), json!({})).await.map(drop)
        }));
        writes.push(Box::pin(world.run_jobs()));
        join_all(writes).await.into_iter().collect::<TestResult>()?;
        // Pauses then end, and the sweep is due.
        world.advance(MINUTE);
    }
    let renamed = format!("SELECT COUNT(*) FROM users WHERE first_name = 'Ola {}'", ROUNDS - 1);
    assert_eq!(world.stored(&renamed).await?, MEMBERS.to_string());
    assert!(!World::server_log().contains("deadlock"));
    Ok(())
}

#[tokio::test]
#[ignore = "needs MEANDER_TEST_POSTGRES"]
async fn an_edit_and_its_page_take_four_round_trips_to_the_database() -> TestResult {
    required("MEANDER_TEST_POSTGRES");
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let first = kari.api("POST", "/v1/sync", json!({ "protocol": PROTOCOL })).await?;
    let command = json!({ "kind": "update_profile", "first_name": "Karianne" });
    let edit = json!({ "id": Uuid::now_v7(), "made_at": world.now(), "command": command });
    let body =
        json!({ "protocol": PROTOCOL, "cursor": first["page"]["cursor"], "commands": [edit] });
    let id = Uuid::new_v4().to_string();
    let request = kari.request("POST", "/v1/sync").await?.header(REQUEST_ID, &id).json(&body);
    let reply = world.send(request).await?;
    assert_eq!(reply["page"]["account"]["user"]["first_name"], "Karianne");

    let is_trip = |line: &&str| line.contains(&id) && line.contains("round trip to the database");
    // Recording the request's proof is shared with other requests, so it is logged under none of them.
    let for_the_proof = 1;
    assert_eq!(World::server_log().lines().filter(is_trip).count() + for_the_proof, 4);
    Ok(())
}
