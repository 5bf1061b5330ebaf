//! The language crate, through its public interface.

mod b;
mod editor;
mod errors;
mod format;
mod generated;
mod limits;
mod meaning;
mod obligations;
mod oracles;
mod setlog;
mod solving;
mod support;
mod z;
