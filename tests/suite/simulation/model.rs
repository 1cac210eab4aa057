//! What should be true, worked out from the wire, and not by the code under test.

use std::collections::BTreeMap;

use meander_domain::crypto::{self, Cipher};
use meander_domain::wire::LockedFetch;

use super::tables::Tables;
use crate::prelude::*;

const NAME: usize = 1;
const STATUS: usize = 2;

/// What the database should hold. A backup has a copy.
#[derive(Clone, Default)]
pub struct History {
    /// Each command that has had its last word, and whether that was a refusal.
    pub verdicts: BTreeMap<String, bool>,
    /// For a user and a column, the latest edit's order and value.
    values: BTreeMap<(String, usize), (usize, String)>,
}

/// The server as it would be if each edit were applied once, in the order that they first arrived.
#[derive(Default)]
pub struct Model {
    pub history: History,
    /// An admin's pauses and resumes, each with its user and order. They outlast a restore.
    by_admin: Vec<(String, usize, &'static str)>,
    /// The order that each receipt was given for. No restore changes it.
    orders: BTreeMap<String, usize>,
    order: usize,
    pub replays: usize,
    pub applied_while_locked: usize,
    /// Every key that a device has given the server for its locked syncs.
    page_keys: Vec<Cipher>,
}

impl Model {
    /// The sync that some traffic is, with a locked phone's opened as the server opens it.
    pub fn as_sync(&mut self, traffic: Traffic) -> Option<Traffic> {
        let bytes = |text: &Value| crypto::decode(text.as_str()?);
        if traffic.path == "/v1/me/locked-access" {
            self.page_keys.push(Cipher::from_slice(&bytes(&traffic.request["page_key"])?)?);
        }
        if traffic.path != "/v1/locked/sync" {
            return (traffic.path == "/v1/sync").then_some(traffic);
        }
        let open = |context, sealed: &Value| -> Option<Value> {
            let plain = self.page_keys.iter().find_map(|key| key.open(context, &bytes(sealed)?))?;
            serde_json::from_slice(&plain).ok()
        };
        let reply = open(LockedFetch::PAGE, &traffic.reply["sealed_page"])?["reply"].take();
        let sealed = traffic.request["sealed_commands"].as_array()?.iter();
        let commands = Vec::from_iter(
            sealed.map_while(|it| Some(open(LockedFetch::COMMAND, it)?["submission"].take())),
        );
        assert!(
            commands.iter().all(|it| it["command"]["kind"] != "send_assignment"),
            "an assignment was sealed for the server"
        );
        self.applied_while_locked += reply["outcomes"].as_array()?.len();
        Some(Traffic { request: json!({ "commands": commands }), reply, ..traffic })
    }

    /// Takes in a sync that reached the server from a device of `user`.
    pub fn observe(&mut self, user: &str, sync: &Traffic) {
        let outcomes = sync.reply["outcomes"].as_array().into_iter().flatten();
        for (submission, outcome) in
            sync.request["commands"].as_array().into_iter().flatten().zip(outcomes)
        {
            let refusal = &outcome["refusal"];
            let is_verdict = refusal["code"] != "key_changed"
                && refusal["code"] != "content_missing"
                && refusal["rule"] != "edit_within_records";
            if !is_verdict {
                continue;
            }
            match self
                .history
                .verdicts
                .insert(submission["id"].as_str().unwrap().to_owned(), !refusal.is_null())
            {
                Some(earlier) => {
                    assert_eq!(earlier, !refusal.is_null(), "a command got two verdicts")
                }
                None if refusal.is_null() => self.apply(user, submission, &outcome["receipt"]),
                None => {}
            }
        }
    }

    fn apply(&mut self, user: &str, submission: &Value, receipt: &Value) {
        let order = if submission["receipt"].is_null() {
            self.order += 1;
            self.orders.insert(receipt.to_string(), self.order);
            self.order
        } else {
            self.replays += 1;
            self.orders[&submission["receipt"].to_string()]
        };
        let command = &submission["command"];
        match (command["kind"].as_str().unwrap(), command["first_name"].as_str()) {
            ("pause", _) => self.set(user, STATUS, order, "paused"),
            ("resume", _) => self.set(user, STATUS, order, "active"),
            (_, Some(name)) => self.set(user, NAME, order, name),
            _ => {}
        }
    }

    pub fn observe_admin(&mut self, user: &str, status: &'static str) {
        self.order += 1;
        self.set(user, STATUS, self.order, status);
        self.by_admin.push((user.to_owned(), self.order, status));
    }

    pub fn restore(&mut self, history: History) {
        self.history = history;
        for (user, order, status) in self.by_admin.clone() {
            self.set(&user, STATUS, order, status);
        }
    }

    fn set(&mut self, user: &str, column: usize, order: usize, value: &str) {
        let latest = self.history.values.entry((user.to_owned(), column)).or_default();
        if order > latest.0 {
            *latest = (order, value.to_owned());
        }
    }

    pub fn check_server(&self, tables: &Tables) {
        for ((user, column), (_, value)) in &self.history.values {
            assert_eq!(
                &tables.row_of(user)[*column],
                value,
                "an edit was lost, applied again, or beaten by an earlier one"
            );
        }
    }
}
