//! Every route of the first release's OpenAPI document still takes and gives its fields.

use std::collections::BTreeSet;

use meander_tests::TestResult;
use serde_json::Value;

use super::{first_release, printed};
use crate::shell::TODAY;

/// A document as flat statements, such as `post /v1/sync request.cursor is string`.
#[derive(Default)]
struct Contract {
    /// What a program may rely on. None of it may go.
    offers: BTreeSet<String>,
    /// What a request must have, as its parent and its name. A released parent may gain none.
    demands: BTreeSet<(String, String)>,
    /// Where a reply may have null. A released place may not join these.
    nulls: BTreeSet<String>,
}

fn entries(value: &Value) -> impl Iterator<Item = (&String, &Value)> {
    value.as_object().into_iter().flatten()
}

/// A list's items, or a lone value as a list of one.
fn items(value: &Value) -> &[Value] {
    match value {
        Value::Null => &[],
        Value::Array(items) => items,
        lone => std::slice::from_ref(lone),
    }
}

impl Contract {
    async fn of(path: &str) -> TestResult<Self> {
        let document: Value = serde_json::from_str(&printed(path, &["server", "openapi"]).await?)?;
        let mut contract = Self::default();
        for (path, operations) in entries(&document["paths"]) {
            for (method, operation) in entries(operations) {
                contract.read_operation(&document, &format!("{method} {path}"), operation);
            }
        }
        contract.read(
            &document,
            "any reply failure",
            &document["components"]["schemas"]["Failure"],
        );
        Ok(contract)
    }

    fn read_operation(&mut self, document: &Value, route: &str, operation: &Value) {
        self.offers.insert(route.to_owned());
        for parameter in items(&operation["parameters"]) {
            let name = format!("{} {}", parameter["in"], parameter["name"]);
            self.read(document, &format!("{route} request {name}"), &parameter["schema"]);
            if parameter["required"] == true {
                self.demands.insert((route.to_owned(), name));
            }
        }
        for (media_type, body) in entries(&operation["requestBody"]["content"]) {
            self.read(document, &format!("{route} request {media_type}"), &body["schema"]);
            self.demands.insert((route.to_owned(), "a body".to_owned()));
        }
        for (status, reply) in entries(&operation["responses"]) {
            self.offers.insert(format!("{route} reply {status}"));
            for (media_type, body) in entries(&reply["content"]) {
                self.read(
                    document,
                    &format!("{route} reply {status} {media_type}"),
                    &body["schema"],
                );
            }
        }
    }

    fn read(&mut self, document: &Value, place: &str, schema: &Value) {
        let is_reply = place.contains(" reply ");
        self.offers.insert(place.to_owned());
        if let Some(target) = schema["$ref"].as_str().and_then(|to| document.pointer(&to[1..])) {
            self.read(document, place, target);
        }
        for kind in items(&schema["type"]) {
            if is_reply && kind == "null" {
                self.nulls.insert(place.to_owned());
            } else {
                self.offers.insert(format!("{place} is {kind}"));
            }
        }
        for value in items(&schema["enum"]) {
            self.offers.insert(format!("{place} may be {value}"));
        }
        for name in items(&schema["required"]) {
            if is_reply {
                self.offers.insert(format!("{place} always has {name}"));
            } else {
                self.demands.insert((place.to_owned(), name.to_string()));
            }
        }
        for (name, field) in entries(&schema["properties"]) {
            self.read(document, &format!("{place}.{name}"), field);
        }
        for nested in ["items", "additionalProperties"].map(|key| &schema[key]) {
            if nested.is_object() {
                self.read(document, &format!("{place}[]"), nested);
            }
        }
        for part in items(&schema["allOf"]) {
            self.read(document, place, part);
        }
        for variant in items(&schema["oneOf"]) {
            self.read(document, &format!("{place}{}", tag(variant)), variant);
        }
    }
}

/// What tells a variant from its siblings, so that their fields are judged apart.
fn tag(variant: &Value) -> String {
    let parts = items(&variant["allOf"]).iter().chain([variant]);
    let fields = parts.flat_map(|part| entries(&part["properties"]));
    fields.flat_map(|(_, field)| items(&field["enum"])).map(|tag| format!("({tag})")).collect()
}

#[tokio::test]
#[ignore = "needs MEANDER_RELEASED"]
async fn every_released_route_keeps_its_fields_and_requires_no_more() -> TestResult {
    let mut old = Contract::of(&first_release()).await?;
    // Its document gave the metrics another media type than its server sent.
    let (wrong, sent) =
        ("/metrics reply 200 text/plain", "/metrics reply 200 application/openmetrics-text");
    old.offers = old.offers.iter().map(|it| it.replace(wrong, sent)).collect();
    let new = Contract::of(TODAY).await?;
    assert!(old.offers.len() > 2000, "only {} statements were read", old.offers.len());

    let lost: Vec<_> = old.offers.difference(&new.offers).collect();
    assert!(lost.is_empty(), "no longer so: {lost:#?}");
    let demanded = new.demands.difference(&old.demands);
    let demanded: Vec<_> = demanded.filter(|(parent, _)| old.offers.contains(parent)).collect();
    assert!(demanded.is_empty(), "now required: {demanded:#?}");
    let nulls = new.nulls.difference(&old.nulls);
    let nulls: Vec<_> = nulls.filter(|place| old.offers.contains(*place)).collect();
    assert!(nulls.is_empty(), "may now be null: {nulls:#?}");
    Ok(())
}
