//! How large an input may be. Past a limit, a reader refuses the item or the file with an error.

/// Bytes of text in one file.
pub const FILE_BYTES: usize = 16 << 20;
/// Files that one specification reads.
pub(crate) const FILES: usize = 1_000;
/// Brackets, quantifiers and the like, one inside another.
pub(crate) const NESTING: usize = 250;
/// Operators one inside another, once definitions are expanded. A chain of `&` or `or` counts once, and
/// in `.sets` so does one of `+` or `\/`.
pub(crate) const DEPTH: u32 = 1_000;
/// Operators and operands in one formula, once definitions are expanded.
pub(crate) const SIZE: u32 = 500_000;
/// Digits in one number.
pub(crate) const DIGITS: usize = 10_000;
/// Parts of one type, such as the five of `Set(Int * Set(Int))`.
pub(crate) const TYPE_SIZE: usize = 500;
/// Operators and operands that the uses of large definitions add to one specification, all told.
pub(crate) const EXPANSION: usize = 10_000_000;
/// Errors and warnings that are reported for one specification.
pub(crate) const DIAGNOSTICS: usize = 500;
/// Names that the copies of included machines bring, all told.
pub(crate) const INCLUDED_NAMES: usize = 20_000;
/// Components of one Z schema.
pub(crate) const COMPONENTS: usize = 1_000;
/// Tokens that one use of a B definition expands to.
pub(crate) const PASTED_TOKENS: usize = 500_000;
/// Tokens that all uses of definitions in one B machine expand to.
pub(crate) const PASTED_TOKENS_IN_FILE: usize = 2_000_000;
/// Substitutions in one B operation, once its calls are expanded.
pub(crate) const SUBSTITUTIONS: usize = 20_000;

/// Enough for the recursive walks over a formula as deep as [`DEPTH`], in an unoptimised build.
const STACK_BYTES: usize = 64 << 20;

pub(crate) fn with_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, work)
}
