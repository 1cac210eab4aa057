//! What waits for the person, and the agreement that may be among it.

use meander_core::Meander;
use serde_json::json;

use crate::output::{Output, harmless, language};

pub async fn list(meander: &Meander) -> anyhow::Result<Output> {
    let needs = meander.needs().await?.into_iter().map(|it| {
        json!({
            "kind": it.kind.to_string(), "name": it.name, "sentence": it.sentence(language().tag()),
            "user_id": it.user_id, "organization_id": it.organization_id,
            "assignment_id": it.assignment_id, "code": it.code, "at": it.at,
        })
    });
    Ok(Output::table(json!({ "needs": Vec::from_iter(needs) }), "needs", &["kind", "sentence"]))
}

pub async fn nda(meander: &Meander) -> anyhow::Result<Output> {
    let Some(nda) = meander.nda().await? else {
        let json = json!({ "version": null, "text": null, "signed_at": null });
        return Ok(Output::text(json, "The organisation requires no agreement."));
    };
    let signed = nda.signed_at.map_or("not signed".to_owned(), |at| format!("signed {at}"));
    let lines = Vec::from_iter(nda.text.iter().flat_map(|it| it.lines()).map(harmless));
    let shown = format!("Version {}, {signed}\n\n{}", nda.version, lines.join("\n"));
    let json = json!({ "version": nda.version, "text": nda.text, "signed_at": nda.signed_at });
    Ok(Output::text(json, shown.trim_end()))
}
