//! Prometheus metrics.

use std::time::Duration;

use meander_domain::MeanderError;
use meander_domain::wire::Outcome;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::{Metric, Registry};

use crate::error::{Error, Result};

type Labels = [(&'static str, String); 2];
type Outcomes = Family<[(&'static str, String); 1], Counter>;

pub struct Metrics {
    registry: Registry,
    requests: Family<Labels, Histogram, fn() -> Histogram>,
    sign_ins: Outcomes,
    edits: Outcomes,
    pub waiting_devices: Gauge,
    pub failed_deliveries: Counter,
    pub queued_notifications: Gauge,
    pub restore_signs: Gauge,
    pub foreign_tokens: Counter,
    pub waiting_for_database: Gauge,
    pub wrong_keys_file: Gauge,
    pub missing_endings_copy: Gauge,
    pub failed_accepts: Counter,
}

impl Metrics {
    pub fn new() -> Self {
        let histogram: fn() -> Histogram = || Histogram::new(exponential_buckets(0.001, 4.0, 8));
        let requests = Family::new_with_constructor(histogram);
        let mut registry = Registry::with_prefix("meander");
        registry.register("request_seconds", "Time to answer", requests.clone());
        let all = &mut registry;
        Self {
            sign_ins: add(all, "sign_ins", "Sign-ins, by their errors' codes"),
            edits: add(all, "edits", "Edits from devices, by their errors' codes"),
            waiting_devices: add(all, "waiting_devices", "Devices that wait for a change"),
            failed_deliveries: add(all, "failed_deliveries", "Mails and pushes that failed"),
            queued_notifications: add(all, "queued_notifications", "Mails and pushes waiting"),
            restore_signs: add(all, "restore_signs", "Signs that the database was restored"),
            foreign_tokens: add(all, "foreign_tokens", "Tokens of another installation"),
            waiting_for_database: add(all, "waiting_for_database", "Waiting for a connection"),
            wrong_keys_file: add(all, "wrong_keys_file", "Whether the keys file is unusable"),
            missing_endings_copy: add(all, "missing_endings_copy", "Whether a copy is unwritable"),
            failed_accepts: add(all, "failed_accepts", "Connections that could not be taken"),
            requests,
            registry,
        }
    }

    pub fn record(&self, route: &str, status: u16, took: Duration) {
        let labels = [("route", route.to_owned()), ("status", status.to_string())];
        self.requests.get_or_create(&labels).observe(took.as_secs_f64());
    }

    pub fn count_sign_in(&self, refusal: Option<&MeanderError>) {
        count(&self.sign_ins, refusal);
    }

    pub fn count_edits(&self, outcomes: &[Outcome]) {
        for outcome in outcomes {
            count(&self.edits, outcome.refusal.as_ref());
        }
    }

    pub fn render(&self) -> Result<String> {
        let mut text = String::new();
        prometheus_client::encoding::text::encode(&mut text, &self.registry)
            .map_err(Error::internal)?;
        Ok(text)
    }
}

fn add<M: Metric + Clone + Default>(registry: &mut Registry, name: &str, help: &str) -> M {
    let metric = M::default();
    registry.register(name, help, metric.clone());
    metric
}

fn count(outcomes: &Outcomes, refusal: Option<&MeanderError>) {
    outcomes.get_or_create(&[("outcome", refusal.map_or("ok".into(), MeanderError::code))]).inc();
}
