//! Grain's syntax: text becomes tokens, the preprocessor expands them, and the parser builds a tree.
//!
//! Nothing here fails. [`parse`] returns a tree for any text, with the errors beside it.
//! The crate serves the other Grain crates; its interface is not stable.
#![forbid(unsafe_code)]

pub mod ast;
mod encoding;
mod error;
mod format;
mod lexer;
pub mod limits;
mod lines;
mod number;
mod parser;
mod preprocess;
mod span;

pub use encoding::Encoding;
pub use error::{ErrorKind, SyntaxError};
pub use format::format;
pub use lexer::{KEYWORDS, Token, TokenKind, tokenize};
pub use lines::{ColumnUnit, LineIndex, Position, line_ending};
pub use parser::{parse, parse_expression, parse_header};
pub use preprocess::describe_pasted;
pub use span::Span;
