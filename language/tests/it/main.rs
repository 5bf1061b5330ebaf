//! The language crate, through its public interface.

mod editor;
mod errors;
mod format;
mod limits;
mod obligations;
mod support;
