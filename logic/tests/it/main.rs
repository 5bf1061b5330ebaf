//! Tests through the logic's public interface.

mod builders;
mod integers;
mod substitution;
