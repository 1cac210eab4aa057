//! What a register's status says of whether someone is a member.
//!
//! Every word must be known. So `Aktiv (tidligere leder)` removes nobody, and `Gått bort?` invites nobody.

use meander_domain::{Problem, Result};

use crate::cells::spaced_words;

const LEFT: &str = "utmeldt|utmeld|utmelt|meldt ut|meld ut|meldt seg ut|sluttet|slutta|slutt|avsluttet|avslutta|\
    oppsagt|sagt opp|opphørt|opphøyrt|utgått|utgåen|deaktivert|inaktiv|inaktivt|ikke aktiv|ikkje aktiv|\
    ikke aktivt|ikke|ikkje|ikke lenger|ikkje lenger|tidligere|tidlegare|strøket|stroken|slettet|sletta|\
    ekskludert|kansellert|død|døde|avdød|daud|gått bort|deactivated|inactive|not active|not a|no longer a|former|\
    resigned|left|ended|terminated|cancelled|canceled|deleted|removed|deceased|dead";

/// The words of a status that a member may have. `expired` is an export's, for an invitation.
const STAYS: &str = "aktiv aktivt aktive betalt betalende betalande ubetalt ny nytt innmeldt innmeld godkjent \
    gyldig ok ordinær ordinært fullt hovedmedlem hovudmedlem familiemedlem husstandsmedlem støttemedlem \
    æresmedlem ungdomsmedlem livsvarig student honnør ungdom passiv passivt pause pauset på permisjon invitert \
    active paid unpaid new current full honorary life paused on leave invited expired suspended";

/// These say nothing either way.
const FILLERS: &str =
    "medlem medlemskap medlemskapet har er den pr per fra frå member membership has is since";

/// Whether the status says that the person has left. One that is not wholly understood is refused.
pub fn has_left(status: &str) -> Result<bool> {
    let is_among = |list: &str, word: &str| list.split_whitespace().any(|it| it == word);
    let spaced = spaced_words(status);
    let words = Vec::from_iter(spaced.split_whitespace().filter(|it| !is_among(FILLERS, it)));
    let has_digits = status.contains(|it: char| it.is_ascii_digit());
    // A cross or a question mark says something, and so may a code or a span of years with no word beside it.
    let has_sign = status.contains(|it: char| {
        !it.is_alphanumeric() && !it.is_whitespace() && !".,:-–/()".contains(it)
    });
    let is_code = has_digits && words.is_empty();
    let is_plain = !has_sign && !is_code;
    // "Utmeldt fra 31.12.2028" may be yet to come.
    let may_be_later =
        has_digits && spaced.split_whitespace().any(|it| is_among("pr per fra frå", it));
    if is_plain && !may_be_later && LEFT.split('|').any(|it| it == words.join(" ")) {
        Ok(true)
    } else if is_plain && words.iter().all(|it| is_among(STAYS, it)) {
        Ok(false)
    } else {
        Err(Problem::UnclearStatus.into())
    }
}
