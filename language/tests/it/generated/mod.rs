//! Tests on generated text, which try to make the checker lie or crash.

mod excerpts;
mod formula;
mod fuzz;
mod metamorphic;
