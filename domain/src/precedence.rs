//! What each command sets, so that one which is sent again overwrites no later one.

use uuid::Uuid;

use crate::{Command, ProfileEdit};

impl Command {
    /// Names whether a membership is paused, as [`Command::targets`] does.
    pub fn pause_target(organization: Uuid) -> String {
        format!("pause {organization}")
    }

    /// The names of the values that it sets.
    pub fn targets(&self) -> Vec<String> {
        match self {
            Self::UpdateProfile(edit) => {
                let mut edit = edit.clone();
                let named = fields(&mut edit).into_iter().filter(|(_, value)| value.is_some());
                named.map(|(name, _)| name.to_owned()).collect()
            }
            Self::Pause { organization_id, .. } | Self::Resume { organization_id, .. } => {
                vec![Self::pause_target(*organization_id)]
            }
            Self::SignNda { organization_id, .. } => vec![format!("nda {organization_id}")],
            Self::SendAssignment { .. }
            | Self::RecallAssignment { .. }
            | Self::ApproveKey(_)
            | Self::RegisterPush(_)
            | Self::Unknown => Vec::new(),
        }
    }

    /// What is left of it without the targets that were `set_later`, if anything is.
    pub fn without(&self, set_later: &[String]) -> Option<Self> {
        let mut left = self.clone();
        if let Self::UpdateProfile(edit) = &mut left {
            for (name, value) in fields(edit) {
                value.take_if(|_| set_later.iter().any(|it| it == name));
            }
        }
        left.targets().iter().all(|target| !set_later.contains(target)).then_some(left)
    }
}

fn fields(edit: &mut ProfileEdit) -> [(&'static str, &mut Option<String>); 6] {
    let ProfileEdit { first_name, last_name, phone, locale, avatar_url, metadata } = edit;
    [
        ("first_name", first_name),
        ("last_name", last_name),
        ("phone", phone),
        ("locale", locale),
        ("avatar_url", avatar_url),
        ("metadata", metadata),
    ]
}
