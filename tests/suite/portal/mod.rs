//! The admin portal.

mod chromium;
mod forms;
mod guards;
mod importing;
mod members;
mod signing_in;
mod size;
