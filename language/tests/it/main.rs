//! The language crate, through its public interface.

mod b;
mod editor;
mod errors;
mod format;
mod limits;
mod meaning;
mod obligations;
mod generated;
mod setlog;
mod solving;
mod support;
