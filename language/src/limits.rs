//! How large an input may be. Past a limit, a reader refuses the item or the file with an error.

/// Bytes of text in one file.
pub const FILE_BYTES: usize = 16 << 20;
/// Files that one specification reads.
pub const FILES: usize = 1_000;
/// Brackets, quantifiers and the like, one inside another.
pub const NESTING: usize = 250;
/// Operators one inside another, once definitions are expanded. A chain of `&`, `or`, `+` or `\/` counts once.
pub const DEPTH: u32 = 1_000;
/// Operators and operands in one formula, once definitions are expanded.
pub const SIZE: u32 = 500_000;
/// Digits in one number.
pub const DIGITS: usize = 10_000;
/// Parts of one type, such as the five of `Set(Int * Set(Int))`.
pub const TYPE_SIZE: usize = 500;
/// Operators and operands that the uses of large definitions add to one specification, all told.
pub const EXPANSION: usize = 10_000_000;
/// Errors and warnings that are reported for one `.sets` specification.
pub const DIAGNOSTICS: usize = 500;
