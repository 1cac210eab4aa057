//! Every command line that the first release took is still taken.

use std::collections::BTreeSet;

use meander_tests::TestResult;

use super::{first_release, printed};
use crate::shell::TODAY;

/// What `-h` says of one command.
#[derive(Default)]
struct Help {
    subcommands: Vec<String>,
    /// Each flag, with whether it takes a value; each value that it lists; and each variable.
    accepts: BTreeSet<String>,
    positionals: usize,
    required_flags: BTreeSet<String>,
    required_positionals: usize,
}

impl Help {
    async fn of(path: &str, command: &[String]) -> TestResult<Self> {
        let arguments: Vec<&str> = command.iter().map(String::as_str).chain(["-h"]).collect();
        let text = printed(path, &arguments).await?;
        let mut help = Self::default();
        let mut section = "";
        let mut subject = String::new();
        for line in text.lines().filter(|line| !line.is_empty()) {
            if let Some(usage) = line.strip_prefix("Usage:") {
                help.read_usage(usage);
            } else if !line.starts_with(' ') {
                section = line;
            } else {
                help.read_entry(section, line, &mut subject);
            }
        }
        Ok(help)
    }

    fn read_usage(&mut self, usage: &str) {
        let mut follows_flag = false;
        for word in usage.split_whitespace() {
            if word.starts_with("--") {
                self.required_flags.insert(word.to_owned());
            } else if word.starts_with('<') && !follows_flag && !word.ends_with("COMMAND>") {
                self.required_positionals += 1;
            }
            follows_flag = word.starts_with("--");
        }
    }

    /// An entry's description may be on a line of its own, which is then about the last `subject`.
    fn read_entry(&mut self, section: &str, line: &str, subject: &mut String) {
        let name = line.trim().split("  ").next().unwrap();
        let is_description = line.starts_with("        ");
        match section {
            "Commands:" if name != "help" && !is_description => self.subcommands.push(name.into()),
            "Arguments:" if !is_description => {
                self.positionals += 1;
                *subject = format!("argument {}", self.positionals);
            }
            "Options:" if !is_description => {
                let value = if name.contains('<') { " VALUE" } else { "" };
                for flag in name.split([' ', ',']).filter(|word| word.starts_with('-')) {
                    *subject = format!("{flag}{value}");
                    self.accepts.insert(subject.clone());
                }
            }
            _ => {}
        }
        for label in ["[possible values: ", "[env: "] {
            if let Some((_, listed)) = line.split_once(label) {
                for value in listed.split([']', '=']).next().unwrap().split(", ") {
                    self.accepts.insert(format!("{subject}: {value}"));
                }
            }
        }
    }
}

#[tokio::test]
#[ignore = "needs MEANDER_RELEASED"]
async fn every_released_command_takes_its_flags_and_requires_no_more() -> TestResult {
    let mut commands = vec![Vec::new()];
    let mut flags = 0;
    while let Some(command) = commands.pop() {
        let old = Help::of(&first_release(), &command).await?;
        let new = Help::of(TODAY, &command).await?;
        let name = format!("meander {}", command.join(" "));

        let lost: Vec<_> = old.accepts.difference(&new.accepts).collect();
        assert!(lost.is_empty(), "{name} no longer takes {lost:?}");
        let demanded: Vec<_> = new.required_flags.difference(&old.required_flags).collect();
        assert!(demanded.is_empty(), "{name} now requires {demanded:?}");
        assert!(new.positionals >= old.positionals, "{name} takes fewer arguments");
        assert!(
            new.required_positionals <= old.required_positionals,
            "{name} needs more arguments"
        );

        flags += old.accepts.len();
        commands.extend(old.subcommands.into_iter().map(|it| [command.clone(), vec![it]].concat()));
    }
    assert!(flags > 300, "only {flags} flags were read from the help");
    Ok(())
}
