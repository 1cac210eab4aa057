//! Which of the app's requests may leave, and what the others wait for.

use std::collections::{HashMap, HashSet};

use meander_domain::{Command, MeanderError};
use uuid::Uuid;

use crate::store::{Item, QueuedRequest, Stage, Target};

/// Where a pending request stands.
#[derive(Clone, Copy, PartialEq)]
pub enum Readiness {
    Ready,
    /// The request waits for an earlier outbox item, which is neither held nor failing repeatedly.
    InLine,
    /// It is for the same URL as this request, which keeps failing.
    Behind(Uuid),
    /// It needs this request, which has not been answered well.
    Held(Uuid),
}

/// Each pending request among `items`, in order.
pub fn readiness<'a>(
    items: impl Iterator<Item = &'a Item>,
) -> impl Iterator<Item = (&'a QueuedRequest, Readiness)> {
    let mut earlier = Earlier::default();
    items.filter_map(move |item| earlier.judge(item))
}

/// What the items so far mean for those after them.
#[derive(Default)]
struct Earlier<'a> {
    /// How the next request for each target stands.
    targets: HashMap<&'a Target, Readiness>,
    /// The organisations with an unsent pause or resume, which the server must know of to judge later work.
    pausing: HashSet<Uuid>,
}

impl<'a> Earlier<'a> {
    fn judge(&mut self, item: &'a Item) -> Option<(&'a QueuedRequest, Readiness)> {
        match (item, item.stage()) {
            (Item::Edit(edit), Stage::Pending) => self.note_command(&edit.submission.command),
            (Item::Request(request), Stage::Pending) => {
                return Some((request, self.judge_request(request)));
            }
            // A retry of one that was set aside must not overwrite a later one.
            (Item::Request(request), Stage::Failed) if is_set_aside(request) => {
                self.targets.insert(&request.target, Readiness::Held(request.id));
            }
            _ => {}
        }
        None
    }

    fn note_command(&mut self, command: &Command) {
        match command {
            Command::Pause { organization_id, .. } | Command::Resume { organization_id, .. } => {
                self.pausing.insert(*organization_id);
            }
            _ if command.sets_picture() => {
                self.targets.entry(&Target::Avatar).or_insert(Readiness::InLine);
            }
            _ => {}
        }
    }

    fn judge_request(&mut self, request: &'a QueuedRequest) -> Readiness {
        let own = match (request.after, self.targets.get(&request.target)) {
            (Some(needed), _) => Readiness::Held(needed),
            (None, Some(behind)) => *behind,
            (None, None) if self.pausing.contains(&request.organization_id) => Readiness::InLine,
            (None, None) => Readiness::Ready,
        };
        let for_the_next = match own {
            Readiness::Held(_) | Readiness::Behind(_) => own,
            _ if request.keeps_failing() => Readiness::Behind(request.id),
            _ => Readiness::InLine,
        };
        self.targets.insert(&request.target, for_the_next);
        own
    }
}

fn is_set_aside(request: &QueuedRequest) -> bool {
    matches!(request.error, Some(MeanderError::ServiceFault { .. }))
}
