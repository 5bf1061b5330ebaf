//! The language crate, through its public interface.

mod errors;
mod limits;
mod obligations;
mod support;
