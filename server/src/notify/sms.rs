//! Text messages, by Twilio or Sveve.

use meander_domain::Phone;
use meander_domain::wire::base_url;
use serde_json::Value;

use super::undelivered::{Delivered, Undelivered, judge};
use crate::config::{Sms, SmsGateway};

pub fn gateway(settings: &Sms) -> &str {
    let usual = match settings.gateway {
        SmsGateway::Twilio => "https://api.twilio.com",
        SmsGateway::Sveve => "https://sveve.no",
    };
    settings.url.as_ref().map_or(usual, base_url)
}

pub async fn send(settings: &Sms, http: &reqwest::Client, to: &Phone, text: &str) -> Delivered {
    let Sms { user, password, from, .. } = settings;
    let base = gateway(settings);
    match settings.gateway {
        SmsGateway::Twilio => {
            let request = http.post(format!("{base}/2010-04-01/Accounts/{user}/Messages.json"));
            let form = [("To", to.as_str()), ("From", from), ("Body", text)];
            let request = request.basic_auth(user, Some(password.expose())).form(&form);
            judge("Twilio", &request.send().await?)
        }
        SmsGateway::Sveve => {
            let form = [
                ("user", user.as_str()),
                ("passwd", password.expose()),
                ("to", to.as_str()),
                ("from", from),
                ("msg", text),
                ("f", "json"),
            ];
            let response = http.post(format!("{base}/SMS/SendMessage")).form(&form).send().await?;
            judge("Sveve", &response)?;
            read_sveves(&response.json::<Value>().await?["response"])
        }
    }
}

/// Sveve answers 200 to everything. A fatal error is the account's, and any other the number's.
fn read_sveves(answer: &Value) -> Delivered {
    if answer["msgOkCount"].as_u64() > Some(0) {
        Ok(())
    } else if answer["errors"].is_array() && answer["fatalError"].is_null() {
        Err(Undelivered::Final { why: "Sveve refused the number".to_owned() })
    } else {
        Err(Undelivered::refused("Sveve refused the account"))
    }
}
