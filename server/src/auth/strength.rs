//! Whether a new password is too easy to guess. The list of common ones is too large for a phone.

use meander_domain::{Email, Password, PersonalDetails, Result, Rule, Secret};
use zxcvbn::{Score, zxcvbn};

/// What that list, which is of English speakers' passwords, lacks.
const ALSO_COMMON: &[&str] = &[
    "meander",
    "likeperson",
    "passord",
    "hemmelig",
    "velkommen",
    "norge",
    "sommer",
    "vinter",
    "fotball",
    "elsker",
    "jeg",
    "deg",
    "mitt",
    "nytt",
    "dette",
    "rosenborg",
    "qwertyuiopå",
    "asdfghjkløæ",
    "javielskerdettelandet",
    "correcthorsebatterystaple",
    "correct horse battery staple",
];

pub fn check(typed: &Secret, person: &PersonalDetails) -> Result<Password> {
    let password = Password::parse_new(typed)?;
    let email = person.email.as_ref().map_or("", Email::as_str);
    let phone = person.phone.as_ref().map_or("", |it| it.as_str().trim_start_matches("+47"));
    password.check_impersonal(&[
        email,
        person.first_name.as_str(),
        person.last_name.as_str(),
        phone,
    ])?;
    if zxcvbn(password.expose(), ALSO_COMMON).score() < Score::Three {
        return Err(Rule::PasswordStrength.on("password"));
    }
    Ok(password)
}
