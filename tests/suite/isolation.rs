//! What an organisation's admin can see or cause depends on nothing outside that organisation.
//!
//! A seed makes one history, which is played twice: whole, and without its steps in the second
//! organisation. `MEANDER_ISOLATION_SEEDS=0..100` picks the seeds.

use std::collections::HashMap;

use fastrand::Rng;

use crate::prelude::*;

const PEOPLE: [&str; 3] = ["anne", "bjorn", "eli"];
const STEPS: usize = 60;

struct History {
    world: World,
    phones: HashMap<&'static str, Phone>,
    /// Those whose record the admin has erased. Their return is left out: see docs/people.md.
    erased: Vec<&'static str>,
    /// What stands for each id. A person's is their name, as the id is part of their own profile.
    labels: HashMap<String, String>,
    started_at: Timestamp,
    /// All that the first organisation's admin was shown.
    seen: Vec<String>,
}

impl History {
    async fn play(seed: u64, with_the_outside: bool) -> TestResult<Vec<String>> {
        let world = World::start().await?;
        let mut phones = HashMap::new();
        for name in PEOPLE {
            phones.insert(name, world.phone().await?);
        }
        let mut history = Self {
            started_at: world.now(),
            world,
            phones,
            erased: Vec::new(),
            labels: HashMap::new(),
            seen: Vec::new(),
        };

        let mut rng = Rng::with_seed(seed);
        for _ in 0..STEPS {
            let name = rng.choice(PEOPLE).unwrap();
            let kind = rng.u8(..16);
            if rng.bool() {
                history.inside(name, kind).await?;
            } else if with_the_outside {
                history.outside(name, kind).await?;
            }
            history.collect_mail().await?;
            history.look("/members").await?;
            let export = history.world.admin("GET", "/export", Value::Null).await?;
            history.note(export);
        }
        history.look("/audit").await?;
        Ok(history.seen)
    }

    async fn inside(&mut self, name: &'static str, kind: u8) -> TestResult {
        let world = &self.world;
        let act =
            async |path: &str| world.admin_on("POST", path, name, json!({ "confirm": true })).await;
        let invitation = World::invitation(name, json!({}));
        let reply = match kind {
            0..=2 => world.admin("POST", "/invitations", invitation).await,
            3 => {
                world
                    .admin("POST", "/import", json!({ "rows": [invitation], "update": true }))
                    .await
            }
            4..=7 => return self.accept_inside(name).await,
            8 => act("/suspend").await,
            9 => act("/reinstate").await,
            10 => act("/deactivate").await,
            11 => act("/pause").await,
            12 => act("/resume").await,
            13 => world.place(name, json!({ "role": "coordinator" })).await,
            14 => act("/erase").await.inspect(|_| self.erased.push(name)),
            _ => {
                world.advance(11 * DAY);
                return world.run_jobs().await;
            }
        };
        let reply = reply.unwrap_or_else(|refusal| json!(refusal));
        if let Some(id) = reply["id"].as_str() {
            self.labels.insert(id.to_owned(), name.to_owned());
        }
        self.note(reply);
        Ok(())
    }

    async fn accept_inside(&mut self, name: &'static str) -> TestResult {
        let phone = &self.phones[name];
        let mail = self.world.mail_for(name).await?;
        let newest = mail.iter().rfind(|it| it.subject == "Invitasjon til Fjordvenner");
        let Some(link) = newest.and_then(Mail::link).filter(|_| !self.erased.contains(&name))
        else {
            return Ok(());
        };
        if phone.accept_invitation(link, PASSWORD).await.is_ok() {
            self.labels.insert(phone.id().to_string(), name.to_owned());
            // A live member's own profile may differ, so it is made the same.
            let profile = ProfileEdit::default().first_name(name).last_name("Hansen").phone("");
            phone.update_profile(profile).await?;
            phone.sync().await?;
        }
        Ok(())
    }

    /// Many of these are refused, as when the person is no member there, and that is as good.
    async fn outside(&self, name: &'static str, kind: u8) -> TestResult {
        let world = &self.world;
        let phone = &self.phones[name];
        let subject =
            json!({ "email": format!("{name}@example.org"), "confirm": true, "reason": "Ute" });
        let invitation =
            World::invitation(name, json!({ "first_name": "Annen", "phone": "41234567" }));
        match kind {
            0..=7 => {
                let is_invited =
                    world.other_admin("POST", "/invitations", invitation).await.is_ok();
                if is_invited && kind > 1 {
                    phone.accept_invitation(&world.link_for(name).await?, PASSWORD).await?;
                }
            }
            8..=12 => {
                let path = ["/suspend", "/reinstate", "/deactivate", "/pause", "/erase"]
                    [usize::from(kind - 8)];
                world.other_admin("POST", path, subject).await.ok();
            }
            _ if phone.sync().await.is_ok() && !self.is_member(name).await? => {
                phone
                    .update_profile(ProfileEdit::default().last_name("Endret").phone("47654321"))
                    .await?;
                phone.sync().await?;
            }
            _ => {}
        }
        Ok(())
    }

    async fn is_member(&self, name: &str) -> TestResult<bool> {
        let members = self.world.admin("GET", "/members", Value::Null).await?;
        let mut rows = members["items"].as_array().unwrap().iter();
        Ok(rows.any(|it| {
            it["email"] == format!("{name}@example.org")
                && (it["status"] == "active" || it["status"] == "paused")
        }))
    }

    async fn look(&mut self, path: &str) -> TestResult {
        for item in self.world.admin("GET", path, Value::Null).await?["items"].as_array().unwrap() {
            if let Some((id, email)) = item["id"].as_str().zip(item["email"].as_str()) {
                self.labels.insert(id.to_owned(), email.replace("@example.org", ""));
            }
            self.note(item.clone());
        }
        Ok(())
    }

    /// Takes the mail to the organisation's admin and coordinator out of the server's folder.
    async fn collect_mail(&mut self) -> TestResult {
        self.world.run_jobs().await?;
        let mut texts = Vec::new();
        for file in std::fs::read_dir(self.world.config.data.join("mail")).into_iter().flatten() {
            let path = file?.path();
            let mail = Mail::parse(&std::fs::read(&path)?);
            if ["admin@example.org", "coordinator@example.org"].contains(&mail.to.as_str()) {
                texts.push(mail.text);
                std::fs::remove_file(path)?;
            }
        }
        texts.sort();
        self.seen.extend(texts);
        Ok(())
    }

    /// Notes what was shown, with labels for its random ids, and its times counted from the start.
    fn note(&mut self, shown: Value) {
        let text = shown.as_str().map_or_else(|| shown.to_string(), String::from);
        let mut words = Vec::new();
        for word in text.split('"') {
            let next_label =
                format!("#{}", self.labels.values().filter(|it| it.starts_with('#')).count());
            words.push(match (word.parse::<Uuid>(), word.parse::<Timestamp>()) {
                (Ok(_), _) => self.labels.entry(word.to_owned()).or_insert(next_label).clone(),
                (_, Ok(time)) => format!("{:?}", time.since(self.started_at)),
                _ => word.to_owned(),
            });
        }
        self.seen.push(words.join(" "));
    }
}

#[tokio::test]
async fn two_histories_that_differ_only_outside_an_organisation_look_the_same_to_its_admin()
-> TestResult {
    for seed in seeds("MEANDER_ISOLATION_SEEDS", 0..6) {
        let alone = History::play(seed, false).await?;
        let among_others = History::play(seed, true).await?;
        for (one, other) in alone.iter().zip(&among_others) {
            assert_eq!(one, other, "seed {seed}");
        }
        assert!(alone.len() == among_others.len() && alone.len() > 3 * STEPS, "seed {seed}");
    }
    Ok(())
}
