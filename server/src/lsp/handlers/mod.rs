//! The answers to the client's messages. Each works on a snapshot, away from the thread that owns the documents.

mod authoring;
mod backend;
mod commands;
mod sessions;
mod simulation;
mod standard;

pub use backend::{Backend, internal_error};
