//! Prometheus metrics.

use std::time::Duration;

use meander_domain::{MeanderError, Result};
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

type Labels = [(&'static str, String); 2];

pub struct Metrics {
    registry: Registry,
    requests: Family<Labels, Histogram, fn() -> Histogram>,
    pub failed_deliveries: Counter,
    pub queued_notifications: Gauge,
    pub restore_signs: Gauge,
    pub foreign_tokens: Counter,
}

impl Metrics {
    pub fn new() -> Self {
        let histogram: fn() -> Histogram = || Histogram::new(exponential_buckets(0.001, 4.0, 8));
        let requests = Family::new_with_constructor(histogram);
        let failed_deliveries = Counter::default();
        let queued_notifications = Gauge::default();
        let mut registry = Registry::with_prefix("meander");
        registry.register("request_seconds", "Time to answer", requests.clone());
        registry.register(
            "failed_deliveries",
            "Mails and pushes that failed",
            failed_deliveries.clone(),
        );
        registry.register(
            "queued_notifications",
            "Mails and pushes waiting",
            queued_notifications.clone(),
        );
        let restore_signs = Gauge::default();
        registry.register(
            "restore_signs",
            "Signs that the database was restored",
            restore_signs.clone(),
        );
        let foreign_tokens = Counter::default();
        registry.register(
            "foreign_tokens",
            "Tokens of another installation",
            foreign_tokens.clone(),
        );
        Self {
            registry,
            requests,
            failed_deliveries,
            queued_notifications,
            restore_signs,
            foreign_tokens,
        }
    }

    pub fn record(&self, route: &str, status: u16, took: Duration) {
        let labels = [("route", route.to_owned()), ("status", status.to_string())];
        self.requests.get_or_create(&labels).observe(took.as_secs_f64());
    }

    pub fn render(&self) -> Result<String> {
        let mut text = String::new();
        prometheus_client::encoding::text::encode(&mut text, &self.registry)
            .map_err(MeanderError::internal)?;
        Ok(text)
    }
}
