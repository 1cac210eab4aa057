//! What each command sets, so that one which is sent again overwrites no later one.

use uuid::Uuid;

use crate::{Command, Metadata, ProfileEdit, crypto};

const METADATA: &str = "metadata";
/// Each target is a row on the server, so a larger patch counts as setting all of the metadata.
const MOST_METADATA_TARGETS: usize = 64;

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
                let keys = metadata_targets(&edit);
                let named = fields(&mut edit).into_iter().filter(|(_, value)| value.is_some());
                named.map(|(name, _)| name.to_owned()).chain(keys).collect()
            }
            Self::Pause { organization_id, .. } | Self::Resume { organization_id, .. } => {
                vec![Self::pause_target(*organization_id)]
            }
            Self::SignNda { organization_id, .. } => vec![format!("nda {organization_id}")],
            Self::SendAssignment { .. }
            | Self::RecallAssignment { .. }
            | Self::OnAssignment { .. }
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
            if let Some(mut patch) = patch_of(edit) {
                patch.retain_paths(&mut |path| {
                    let target = metadata_target(path);
                    !set_later.iter().any(|it| it.starts_with(&target) || target.starts_with(it))
                });
                edit.metadata = Some(patch.to_json());
            }
        }
        left.targets().iter().all(|target| !set_later.contains(target)).then_some(left)
    }
}

fn fields(edit: &mut ProfileEdit) -> [(&'static str, &mut Option<String>); 5] {
    let ProfileEdit { first_name, last_name, phone, locale, avatar_url, metadata: _ } = edit;
    [
        ("first_name", first_name),
        ("last_name", last_name),
        ("phone", phone),
        ("locale", locale),
        ("avatar_url", avatar_url),
    ]
}

fn patch_of(edit: &ProfileEdit) -> Option<Metadata> {
    Metadata::from_json(edit.metadata.as_ref()?).ok()
}

fn metadata_targets(edit: &ProfileEdit) -> Vec<String> {
    let mut targets = Vec::new();
    patch_of(edit).unwrap_or_default().retain_paths(&mut |path| {
        targets.push(metadata_target(path));
        true
    });
    if targets.len() > MOST_METADATA_TARGETS { vec![METADATA.to_owned()] } else { targets }
}

/// Each key is a digest of one length, so an object's target is a prefix of its values'.
fn metadata_target(path: &[&str]) -> String {
    path.iter().fold(METADATA.to_owned(), |target, key| target + "/" + &crypto::digest(key)[..12])
}
