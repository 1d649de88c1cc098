//! Bounds that keep time and stack use small on any input.

/// Bytes in one file.
pub const FILE_BYTES: usize = 4 << 20;
/// Brackets, blocks and macro calls inside one another.
pub(crate) const NESTING: usize = 256;
/// Operators in one chain, and branches in one `else if` chain.
pub(crate) const CHAIN: usize = 1024;
/// Tokens that all macros of one script may produce.
pub(crate) const EXPANDED_TOKENS: usize = 1 << 20;
