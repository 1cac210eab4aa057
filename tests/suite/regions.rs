//! Regional admins. `MEANDER_ISOLATION_SEEDS=0..100` picks the seeds of the test of isolation.

use fastrand::Rng;

use crate::imports::calls::{assert_fault, last_event, request};
use crate::prelude::*;

struct Region<'a> {
    world: &'a World,
    admin: Phone,
    /// The region, and then its associations.
    units: Vec<Uuid>,
}

impl<'a> Region<'a> {
    /// Its admin is called as it is.
    async fn new(world: &'a World, name: &str) -> TestResult<Self> {
        let units = world.region(name, &["Os", "Vik"]).await?;
        world.joined(name, json!({ "role": "org_admin", "scope": [units[0]] })).await?;
        Ok(Self { world, admin: world.signed_in_on(Surface::Admin, name).await?, units })
    }

    async fn call(&self, method: &str, path: &str, body: Value) -> Result<Value> {
        self.admin
            .api(method, &format!("/v1/organizations/{}{path}", self.world.organization()), body)
            .await
    }

    /// Does something at random to one of `people`.
    async fn act(&self, rng: &mut Rng, people: [&str; 3]) -> Result<Value> {
        let (name, place) = (rng.choice(people).unwrap(), rng.usize(1..3));
        let email = format!("{name}@example.org");
        let on_them =
            async |path| self.call("POST", path, json!({ "email": email, "confirm": true })).await;
        let file =
            format!("E-post;Navn;Lokallag\n{email};{name} Hansen;{}\n", ["", "Os", "Vik"][place]);
        let associations = [self.units[place]];
        let change = |role| json!({ "changes": [{ "email": email, "role": role, "associations": associations }] });
        match rng.u8(..14) {
            0 | 1 => {
                self.call(
                    "POST",
                    "/invitations",
                    World::invitation(name, json!({ "associations": [self.units[place]] })),
                )
                .await
            }
            2 => self
                .call("POST", "/import", request(&file, &["update", "remove_missing"]))
                .await
                .map(last_event),
            3..=5 => {
                let link = self.world.link_for(name).await.unwrap_or_default();
                Ok(json!(
                    self.world
                        .phone()
                        .await
                        .unwrap()
                        .accept_invitation(&link, PASSWORD)
                        .await
                        .is_ok()
                ))
            }
            6 => self.call("PUT", "/roles", change("coordinator")).await,
            7 => self.call("PUT", "/roles", change("peer_mentor")).await,
            8 => {
                self.call(
                    "POST",
                    "/units",
                    json!({ "name": name, "kind": "association", "region_id": self.units[0] }),
                )
                .await
            }
            other => {
                on_them(
                    ["/pause", "/resume", "/suspend", "/reinstate", "/deactivate"]
                        [usize::from(other - 9)],
                )
                .await
            }
        }
    }
}

/// The text with each id as the order in which it first came, and with no times, versions or entry numbers.
fn comparable(seen: &mut Vec<String>, value: &Value) -> Value {
    match value {
        Value::Object(fields) => {
            let kept = fields
                .iter()
                .filter(|(name, it)| *name != "version" && !(*name == "id" && it.is_number()));
            kept.map(|(name, it)| (name.clone(), comparable(seen, it))).collect()
        }
        Value::Array(items) => items.iter().map(|it| comparable(seen, it)).collect(),
        Value::String(text) if text.parse::<Timestamp>().is_ok() => Value::Null,
        Value::String(text) if text.parse::<Uuid>().is_ok() => {
            seen.extend((!seen.contains(text)).then(|| text.clone()));
            json!(seen.iter().position(|it| it == text))
        }
        other => other.clone(),
    }
}

/// All that the admin of Vest is shown in one history, with or without what the admin of Øst does in it.
async fn play(seed: u64, with_the_outside: bool) -> TestResult<Vec<Value>> {
    let world = World::start().await?;
    let (vest, ost) = (Region::new(&world, "vest").await?, Region::new(&world, "ost").await?);
    let (mut inside, mut outside, mut shown) =
        (Rng::with_seed(seed), Rng::with_seed(!seed), Vec::new());
    let period = format!("/report?from={}&until={}", world.now(), world.now() + 100 * DAY);
    for _ in 0..30 {
        world.advance(HOUR);
        if with_the_outside {
            ost.act(&mut outside, ["dag", "eli", "finn"]).await.ok();
        }
        shown.push(
            vest.act(&mut inside, ["anne", "bjorn", "cato"])
                .await
                .unwrap_or_else(|refusal| json!(refusal)),
        );
        // Someone outside is as someone who does not exist.
        shown.push(json!(
            vest.call("POST", "/pause", json!({ "email": "eli@example.org" })).await.err()
        ));
    }
    for path in ["/members", "/units", "/audit", "/export", &period] {
        shown.push(vest.call("GET", path, Value::Null).await?);
    }
    let browser = Browser::signed_in(&world, "vest").await?;
    for path in [
        "/admin",
        "/admin/members",
        "/admin/members?status=deactivated",
        "/admin/units",
        "/admin/send-invitations",
    ] {
        shown.push(json!(browser.open(path).await?.text()));
    }
    shown.push(json!(browser.open("/admin/audit").await?.texts("td.long").len()));
    let mut ids = Vec::new();
    Ok(shown.iter().map(|it| comparable(&mut ids, it)).collect())
}

#[tokio::test]
async fn what_a_regions_admin_sees_depends_on_nothing_in_another_region() -> TestResult {
    for seed in seeds("MEANDER_ISOLATION_SEEDS", 0..3) {
        let (alone, beside) = tokio::try_join!(play(seed, false), play(seed, true))?;
        for (step, (alone, beside)) in alone.iter().zip(&beside).enumerate() {
            assert_eq!(alone, beside, "seed {seed}, step {step}");
        }
    }
    Ok(())
}

#[tokio::test]
async fn a_regional_admin_grants_nothing_beyond_the_scope_and_is_no_last_admin() -> TestResult {
    let world = World::start().await?;
    let (vest, ost) = (Region::new(&world, "vest").await?, Region::new(&world, "ost").await?);
    world.place("mentor", json!({ "associations": [vest.units[1]] })).await?;
    let kari = |mut change: Value| {
        change["email"] = json!("mentor@example.org");
        json!({ "changes": [change] })
    };
    for (method, path, body) in [
        ("PUT", "/roles", kari(json!({ "role": "org_admin" }))),
        ("PUT", "/roles", kari(json!({ "role": "coordinator", "whole_organization": true }))),
        ("PUT", "/roles", kari(json!({ "role": "coordinator", "scope": [ost.units[0]] }))),
        ("PUT", "/roles", kari(json!({ "associations": [ost.units[1]] }))),
        (
            "PUT",
            "/roles",
            json!({ "changes": [{ "email": "vest@example.org", "whole_organization": true }] }),
        ),
        ("POST", "/invitations", World::invitation("ola", json!({}))),
        (
            "POST",
            "/invitations",
            World::invitation(
                "ola",
                json!({ "role": "org_admin", "associations": [vest.units[1]] }),
            ),
        ),
        ("POST", "/deactivate", json!({ "email": "admin@example.org", "confirm": true })),
        ("POST", "/units", json!({ "name": "Nord", "kind": "region" })),
        ("PATCH", "", json!({ "settings": { "coordinators_may_invite": true } })),
        ("PUT", "/support-grant", json!({ "email": "support@example.org", "until": "2099-01-01" })),
    ] {
        assert!(vest.call(method, path, body.clone()).await.is_err(), "{path} {body}");
    }
    let file = "E-post;Navn;Rolle;Lokallag;Scope\nola@example.org;Ola Li;Koordinator;Os;*\n";
    assert_fault(
        &last_event(vest.call("POST", "/import", request(file, &[])).await?),
        "that you run",
    );
    assert_eq!(code(world.place("admin", json!({ "scope": [vest.units[0]] })).await), "last_admin");

    let phone = world.signed_in("vest").await?;
    assert_eq!(phone.access().effective_role, Some(Role::Coordinator));
    assert!(
        Vec::from_iter(phone.roster().await?.iter().map(Member::display_name))
            .iter()
            .all(|it| it == "Kari Nordmann" || it == "vest Hansen")
    );
    Ok(())
}

#[tokio::test]
async fn of_someone_who_is_also_elsewhere_only_the_associations_inside_can_be_changed() -> TestResult
{
    let world = World::start().await?;
    let (vest, ost) = (Region::new(&world, "vest").await?, Region::new(&world, "ost").await?);
    world.place("mentor", json!({ "associations": [vest.units[1], ost.units[1]] })).await?;
    let email = "mentor@example.org";
    for (method, path, body) in [
        ("PUT", "/roles", json!({ "changes": [{ "email": email, "role": "coordinator" }] })),
        ("POST", "/suspend", json!({ "email": email })),
        ("POST", "/pause", json!({ "email": email })),
        ("POST", "/deactivate", json!({ "email": email, "confirm": true })),
        ("POST", "/address", json!({ "email": email, "new_email": "ny@example.org" })),
    ] {
        assert!(
            vest.call(method, path, body)
                .await
                .unwrap_err()
                .sentence("en")
                .contains("only their associations"),
            "{path}"
        );
    }
    assert!(
        !vest
            .call("GET", "/members", Value::Null)
            .await?
            .to_string()
            .contains(&ost.units[1].to_string())
    );

    let browser = Browser::signed_in(&world, "vest").await?;
    let step = browser.follow(&browser.member("Kari").await?, "Change role").await?;
    browser
        .press(&step, "Change role", &[("associations", ""), ("associations_search", "Vik")])
        .await?
        .says("are saved");
    assert_eq!(world.listed("mentor").await?["associations"], json!([vest.units[2], ost.units[1]]));
    Ok(())
}

#[tokio::test]
async fn neither_an_old_preview_nor_a_former_member_reaches_outside_the_region() -> TestResult {
    let world = World::start().await?;
    let (vest, ost) = (Region::new(&world, "vest").await?, Region::new(&world, "ost").await?);
    world.place("mentor", json!({ "associations": [vest.units[1]] })).await?;
    let without_kari = request(
        "E-post;Navn;Lokallag\nola@example.org;Ola Li;Os\n",
        &["remove_missing", "dry_run", "keep_plan"],
    );
    let preview = last_event(vest.call("POST", "/import", without_kari).await?);
    let nord = world.region("Nord", &[]).await?[0];
    world
        .admin(
            "POST",
            &format!("/units/{}/changes", vest.units[1]),
            json!({ "change": { "kind": "move", "region_id": nord } }),
        )
        .await?;
    let outcome = vest
        .call("POST", &format!("/plans/{}", preview["plan"].as_str().unwrap()), json!({}))
        .await?;
    assert_eq!(
        (
            outcome["passed_over"].as_array().unwrap().len(),
            world.user("mentor", "status").await?.as_str()
        ),
        (2, "active")
    );

    world.joined("gro", json!({ "associations": [vest.units[2]] })).await?;
    world.deactivate("gro").await?;
    world.invite("gro", json!({ "first_name": "Annen", "associations": [ost.units[1]] })).await?;
    assert!(vest.call("POST", "/reinstate", json!({ "email": "gro@example.org" })).await.is_err());
    assert_eq!(world.listed("gro").await?["first_name"], "Annen");
    Ok(())
}
