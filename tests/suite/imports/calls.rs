//! Importing a file through the route.

use crate::prelude::*;

/// An import's request, for a file as CSV and these `options`.
pub fn request(file: &str, options: &[&str]) -> Value {
    let mut request = json!({ "rows": meander_roster::read(file.as_bytes(), &[]).unwrap().rows });
    for option in options {
        request[option] = json!(true);
    }
    request
}

/// The report, or else `{ "bad_lines": [...] }`.
pub fn last_event(reply: Value) -> Value {
    let mut event = reply
        .as_str()
        .map_or(reply.clone(), |it| serde_json::from_str(it.lines().last().unwrap()).unwrap());
    event.get_mut("done").map(Value::take).unwrap_or(event)
}

pub async fn import(world: &World, file: &str, options: &[&str]) -> TestResult<Value> {
    Ok(last_event(world.admin("POST", "/import", request(file, options)).await?))
}

/// What is said of each bad line.
pub fn faults(report: &Value) -> Vec<String> {
    let lines: Vec<meander_domain::wire::BadLine> =
        serde_json::from_value(report["bad_lines"].clone()).unwrap();
    lines.iter().map(|it| format!("{}: {}", it.line, it.error.sentence("en"))).collect()
}

#[track_caller]
pub fn assert_fault(report: &Value, expected: &str) {
    assert!(
        faults(report).iter().any(|it| it.contains(expected)),
        "{expected:?} is not in {report}"
    );
}
