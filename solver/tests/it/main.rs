//! Tests through the solver's public interface.

mod brute_force;
mod generator;
mod lemmas;
mod planted;
mod pointwise;
