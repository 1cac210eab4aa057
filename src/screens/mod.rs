//! The ready-made screens: what each shows, and what each press does. Swift and Kotlin only draw them.
//!
//! A screen is one function over a [`ui::Ui`]. It runs to be drawn, and again for each press, when the
//! control that was pressed answers true. So a control and its effect stand together, and a press on
//! something that has changed since it was drawn does nothing.

mod account;
mod content;
mod controls;
mod entry;
mod frame;
mod navigator;
mod opening;
mod routes;
mod step;
mod ui;
mod work;

pub use content::{
    ButtonKind, FieldKind, Locality, ScreenContent, ScreenElement, ScreenEvent, SystemSheet,
    TextKind,
};
pub use navigator::Navigator;
pub use opening::opening_content;
pub use step::Screen;
