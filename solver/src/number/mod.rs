//! Exact numbers that live in machine words until they overflow.

mod integer;

pub use integer::Integer;
