//! The reader on generated text, against a direct interpreter and against itself.

mod generator;
mod goals;
mod interpreter;
mod machines;
mod metamorphic;
mod tally;
mod terms;
mod values;
