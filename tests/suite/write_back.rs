//! What other systems are told: exports, and signed events.

use std::sync::Arc;

use axum::http::{HeaderMap, StatusCode};
use base64::prelude::{BASE64_STANDARD, Engine};
use parking_lot::Mutex;
use ring::hmac;

use crate::prelude::*;

const KEY: [u8; 24] = [7; 24];

#[derive(Clone, Default)]
struct Receiver {
    taken: Arc<Mutex<Vec<Value>>>,
    refused_name: Arc<Mutex<&'static str>>,
}

impl Receiver {
    async fn start(&self) -> Url {
        let this = self.clone();
        let take = move |headers: HeaderMap, body: String| async move {
            let [id, time, signature] = ["id", "timestamp", "signature"]
                .map(|it| headers[format!("webhook-{it}")].to_str().unwrap());
            let signature = BASE64_STANDARD.decode(signature.strip_prefix("v1,").unwrap()).unwrap();
            hmac::verify(
                &hmac::Key::new(hmac::HMAC_SHA256, &KEY),
                format!("{id}.{time}.{body}").as_bytes(),
                &signature,
            )
            .unwrap();
            let event: Value = serde_json::from_str(&body).unwrap();
            if event["data"]["first_name"] == *this.refused_name.lock() {
                return (StatusCode::BAD_GATEWAY, "{}");
            }
            this.taken.lock().push(event);
            (StatusCode::OK, r#"{"unsynced_activities": 2}"#)
        };
        neighbour(axum::Router::new().fallback(take)).await.parse().unwrap()
    }

    fn drain(&self) -> Vec<String> {
        self.taken
            .lock()
            .drain(..)
            .map(|it| {
                format!("{} {} {}", it["type"], it["data"]["first_name"], it["data"]["status"])
                    .replace('"', "")
            })
            .collect()
    }
}

fn secret() -> Value {
    json!(format!("whsec_{}", BASE64_STANDARD.encode(KEY)))
}

#[tokio::test]
async fn events_are_signed_retried_and_in_order_for_each_member() -> TestResult {
    let receiver = Receiver::default();
    let mut world = World::start().await?;
    world.config.webhooks = serde_json::from_value(
        json!([{ "organization": world.organization(), "url": receiver.start().await, "secret": secret() }]),
    )?;
    world.restart_server().await?;
    *receiver.refused_name.lock() = "Karianne";
    let kari = world.signed_in("mentor").await?;
    for name in ["Karianne", "Anne"] {
        kari.rename(name).await?;
    }
    kari.sync().await?;
    world.place("mentor", json!({ "role": "coordinator" })).await?;
    world.invite("ola", json!({})).await?;
    world.invite_to_other("gro", json!({})).await?;
    assert_eq!(receiver.drain(), ["member.created ola invited"]);

    *receiver.refused_name.lock() = "";
    world.advance(HOUR);
    world.run_jobs().await?;
    assert_eq!(
        receiver.drain(),
        [
            "member.updated Karianne active",
            "member.updated Anne active",
            "role.changed Anne active"
        ]
    );
    let numbered = "Medlemsnr;E-post;Navn\n1041;mentor@example.org;Anne Nordmann\n";
    crate::imports::calls::import(&world, numbered, &["update"]).await?;
    world.run_jobs().await?;
    receiver.drain();
    kari.erase_account("mentor@example.org", world.password_of("mentor")).await?;
    world.run_jobs().await?;
    assert_eq!(receiver.taken.lock()[0]["data"]["member_number"], "1041");
    assert_eq!(receiver.drain(), ["membership.changed – deactivated"]);
    Ok(())
}

#[tokio::test]
async fn the_impact_call_is_signed() -> TestResult {
    let url = Receiver::default().start().await;
    let world = World::start_with(0, |config| {
        config.impact_url = Some(url);
        config.impact_secret = serde_json::from_value(secret()).unwrap();
    });
    assert_eq!(world.await?.deactivate("mentor").await?["impact"]["unsynced_activities"], 2);
    Ok(())
}

#[tokio::test]
async fn for_any_roster_an_export_changes_nothing_here_and_reproduces_it_elsewhere() -> TestResult {
    const PIECES: [&str; 20] = [
        "Åse", "=1+1", "-", "'", "\"", ";", ",", " ", "#N/A", "jr.", "Sum", "|", "@", "?", "Č",
        "007", ".0", ":", "李", "Navn",
    ];
    let world = World::start().await?;
    let support = world.signed_in_on(Surface::Admin, "support").await?;
    for seed in seeds("MEANDER_ROSTER_SEEDS", 0..4) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut text = || {
            (0..random.usize(1..4))
                .map(|_| PIECES[random.usize(..PIECES.len())])
                .collect::<String>()
        };
        let units: Vec<_> = (0..4).map(|number| format!("{}{number}x", text())).collect();
        let names: Vec<_> = (0..25)
            .map(|_| {
                [text(), text()].map(|it| if it.trim().is_empty() { "X".to_owned() } else { it })
            })
            .collect();
        let mut organizations = Vec::new();
        for place in ["here", "elsewhere"] {
            let id = support
                .api("POST", "/v1/organizations", json!({ "name": format!("{place} {seed}") }))
                .await?["id"]
                .take();
            let path = format!("/v1/organizations/{}", id.as_str().unwrap());
            let name = format!("admin{seed}");
            support
                .api(
                    "POST",
                    &format!("{path}/invitations"),
                    World::invitation(&name, json!({ "role": "org_admin" })),
                )
                .await?;
            let admin = world.phone_with(|options| options.surface = Surface::Admin).await?;
            admin.accept_invitation(&world.link_for(&name).await?, PASSWORD).await?;
            let mut ids = Vec::new();
            for (name, kind) in
                units.iter().zip(["association", "association", "association", "region"])
            {
                ids.push(
                    admin
                        .api(
                            "POST",
                            &format!("{path}/units"),
                            json!({ "name": name, "kind": kind }),
                        )
                        .await?["id"]
                        .take(),
                );
            }
            organizations.push((admin, path, ids));
        }
        let (admin, path, ids) = &organizations[0];
        for (number, [first_name, last_name]) in names.iter().enumerate() {
            let mut some =
                |of: &[Value]| of.iter().filter(|_| random.bool()).cloned().collect::<Vec<_>>();
            let (associations, mut scope) = (some(&ids[..3]), some(ids));
            let role = ["peer_mentor", "coordinator", "org_admin"][random.usize(..3)];
            scope.retain(|_| role == "coordinator");
            let leads_everyone =
                role == "coordinator" && scope.is_empty() && associations.is_empty();
            let phone = ["", "41234500", "+46701234560"][random.usize(..3)];
            let more = json!({
                "first_name": first_name, "last_name": last_name, "role": role, "phone": phone,
                "associations": associations, "scope": scope, "whole_organization": leads_everyone,
            });
            admin
                .api(
                    "POST",
                    &format!("{path}/invitations"),
                    World::invitation(&format!("p{number}"), more),
                )
                .await?;
        }

        let export = async |(admin, path, _): &(Phone, String, _), xlsx| {
            admin
                .request("GET", &format!("{path}/export?xlsx={xlsx}"))
                .await
                .unwrap()
                .send()
                .await?
                .bytes()
                .await
        };
        let file = export(&organizations[0], seed % 2 == 1).await?;
        let roster = meander_roster::read(&file, &[])?;
        assert!(roster.bad_lines.is_empty() && roster.rows.len() == 26, "seed {seed}");
        for ((admin, path, _), unchanged) in organizations.iter().zip([26, 1]) {
            let events = admin
                .api(
                    "POST",
                    &format!("{path}/import"),
                    json!({ "rows": roster.rows, "update": true }),
                )
                .await?;
            let last: Value = events.as_str().map_or(Ok(events.clone()), |it| {
                serde_json::from_str(it.lines().last().unwrap())
            })?;
            assert_eq!(
                json!([last["done"]["unchanged"], last["done"]["updated"]]),
                json!([unchanged, 0]),
                "seed {seed}: {last}"
            );
        }
        let lines = |file: &[u8]| {
            String::from_utf8_lossy(file)
                .lines()
                .map(String::from)
                .collect::<std::collections::BTreeSet<_>>()
        };
        assert_eq!(
            lines(&export(&organizations[0], false).await?),
            lines(&export(&organizations[1], false).await?),
            "seed {seed}"
        );
    }
    Ok(())
}
