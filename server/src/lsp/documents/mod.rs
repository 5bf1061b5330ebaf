//! Texts and what they say, before anything is proved.

pub mod analysis;
pub mod document;
pub mod project;
