//! Members' pictures: making one fit to keep, and where it is kept.

mod bucket;
mod thumbnail;

pub use bucket::Bucket;
pub use thumbnail::thumbnail;
