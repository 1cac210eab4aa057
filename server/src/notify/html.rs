//! A mail's HTML: the same words as its text, in one column, with nothing to load.

use maud::{DOCTYPE, html};
use meander_domain::Language;

use crate::store::notifications::Mail;

/// Mail programs drop style sheets, so each element has its own.
const BODY: &str = "margin:0;padding:24px 16px;background:#f4f6f7;color:#1b2426;\
    font:18px/1.5 system-ui,Arial,sans-serif";
const CARD: &str = "max-width:560px;margin:0 auto;padding:24px;background:#fff;border-radius:8px;\
    border-top:6px solid #0b5a6b";
const BUTTON: &str = "display:inline-block;padding:12px 20px;background:#0b5a6b;color:#fff;\
    border-radius:6px;font-weight:bold";

pub fn of(mail: &Mail) -> String {
    let mut paragraphs: Vec<_> = mail.text.trim().split("\n\n").collect();
    let button = mail.action.as_ref().and_then(|label| Some((label, paragraphs.pop()?)));
    let language = Language::of(mail.locale.as_str()).tag();
    let page = html! {
        (DOCTYPE)
        html lang=(language) {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (mail.subject) }
            }
            body style=(BODY) {
                div role="main" lang=(language) style=(CARD) {
                    h1 style="margin-top:0;font-size:24px;line-height:1.25" { (mail.subject) }
                    @for paragraph in paragraphs { p { (paragraph) } }
                    @if let Some((label, link)) = button {
                        p { a href=(link) style=(BUTTON) { (label) } }
                        p style="font-size:14px;word-break:break-all" { (link) }
                    }
                }
            }
        }
    };
    page.into_string()
}
