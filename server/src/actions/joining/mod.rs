//! Inviting people, and accepting an invitation.

pub mod accepting;
pub mod follow_up;
pub mod invitations;
pub mod inviting;
