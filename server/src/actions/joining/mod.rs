//! Inviting people, and accepting an invitation.

pub mod accepting;
pub mod invitations;
pub mod inviting;
