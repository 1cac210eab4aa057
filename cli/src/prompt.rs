//! Passwords, which never come from an argument.

use std::io::IsTerminal;

use anyhow::{Context, ensure};
use meander_domain::Secret;

/// From a prompt, or from one line of standard input. Only the line's end is taken off.
pub fn password(prompt: &str) -> anyhow::Result<Secret> {
    if std::io::stdin().is_terminal() {
        return Ok(rpassword::prompt_password(format!("{prompt}: "))?.into());
    }
    let line = std::io::stdin().lines().next().context("give the password on standard input")?;
    Ok(line.context("the password is not UTF-8")?.trim_start_matches('\u{feff}').into())
}

/// As [`password`], but a person at a terminal types it twice.
pub fn confirmed_password(prompt: &str) -> anyhow::Result<Secret> {
    let chosen = password(prompt)?;
    ensure!(
        !std::io::stdin().is_terminal() || password("Again")? == chosen,
        "the passwords differ"
    );
    Ok(chosen)
}
