//! Splits text into tokens. Comments are tokens; white space is not.

use logos::{Lexer, Logos};

use crate::Span;

/// The words of statements and qualifiers. Type names are [`TokenKind::TypeName`].
pub const KEYWORDS: &[&str] = &[
    "attribute",
    "break",
    "case",
    "centroid",
    "const",
    "continue",
    "default",
    "discard",
    "do",
    "else",
    "false",
    "flat",
    "for",
    "highp",
    "if",
    "in",
    "inout",
    "invariant",
    "layout",
    "lowp",
    "mediump",
    "noperspective",
    "out",
    "precision",
    "return",
    "smooth",
    "struct",
    "switch",
    "true",
    "uniform",
    "varying",
    "while",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    /// Where the token takes effect: for one from a macro's body, the use of the macro.
    pub span: Span,
    /// Where its text stands in the file; [`Token::NOWHERE`] if the preprocessor made it up.
    pub spelled_at: u32,
    pub starts_line: bool,
}

impl Token<'_> {
    pub const NOWHERE: u32 = u32::MAX;

    pub(crate) fn end_at(offset: u32) -> Self {
        Token { kind: TokenKind::End, text: "", span: Span::at(offset), spelled_at: Self::NOWHERE, starts_line: true }
    }
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\x0B\x0C\u{feff}]+")]
#[rustfmt::skip]
pub enum TokenKind {
    #[regex(r"\r\n|\r|\n")] Newline,
    #[token("//", rest_of_line)] LineComment,
    #[token("/*", rest_of_comment)] BlockComment,
    /// A block comment that runs to the end of the text.
    OpenComment,

    #[regex(r"[a-zA-Z_][a-zA-Z0-9_]*")] Name,
    /// A name with letters outside ASCII.
    ForeignName,
    #[regex(r"\.?[0-9]", rest_of_number)] Number,
    #[regex(r"@[a-zA-Z0-9_]*")] At,

    #[regex(r"void|bool|int|uint|float|[biu]?vec[234]|mat[234](x[234])?", priority = 10)]
    #[regex(r"[iu]?sampler([123]D|Cube|[12]DArray|2DRect|Buffer|2DMS|2DMSArray)", priority = 10)]
    #[regex(r"sampler([12]D|Cube|[12]DArray|2DRect)Shadow", priority = 10)]
    TypeName,
    #[regex(r"attribute|const|uniform|varying|centroid|flat|smooth|noperspective", priority = 10)]
    #[regex(r"in|out|inout|invariant|lowp|mediump|highp", priority = 10)]
    Qualifier,
    #[regex(r"common|partition|active|asm|class|union|enum|typedef|template|this|packed|goto", priority = 10)]
    #[regex(r"inline|noinline|volatile|public|static|extern|external|interface|long|short", priority = 10)]
    #[regex(r"double|half|fixed|unsigned|superp|input|output|[hdf]vec[234]|sampler3DRect|filter", priority = 10)]
    #[regex(r"[iu]?image([123]D|Cube|[12]DArray|Buffer)|image[12]D(Array)?Shadow", priority = 10)]
    #[regex(r"sizeof|cast|namespace|using|row_major", priority = 10)]
    Reserved,
    #[token("true")] True,
    #[token("false")] False,
    #[token("layout")] Layout,
    #[token("precision")] Precision,
    #[token("struct")] Struct,
    #[token("if")] If,
    #[token("else")] Else,
    #[token("switch")] Switch,
    #[token("case")] Case,
    #[token("default")] Default,
    #[token("for")] For,
    #[token("while")] While,
    #[token("do")] Do,
    #[token("break")] Break,
    #[token("continue")] Continue,
    #[token("return")] Return,
    #[token("discard")] Discard,

    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token(".")] Dot,
    #[token(",")] Comma,
    #[token(":")] Colon,
    #[token(";")] Semicolon,
    #[token("?")] Question,
    #[token("#")] Hash,
    #[token("##")] Paste,
    #[token("=")] Assign,
    #[regex(r"(\+|-|\*|/|%|<<|>>|&|\||\^)=")] CompoundAssign,
    #[token("++")] Increment,
    #[token("--")] Decrement,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("!")] Not,
    #[token("~")] Tilde,
    /// A binary operator that is never a prefix.
    #[regex(r"\*|/|%|<<|>>|<|>|<=|>=|==|!=|&|\^|\||&&|\^\^|\|\|")] Operator,

    Unknown,
    /// The directives of a conditional that the driver decides. The text is the whole directive.
    KeptIf,
    KeptElse,
    KeptEndif,
    End,
}

impl TokenKind {
    pub fn is_comment(self) -> bool {
        matches!(self, Self::LineComment | Self::BlockComment | Self::OpenComment)
    }

    /// Whether the preprocessor takes this as an identifier.
    pub(crate) fn is_word(self) -> bool {
        use TokenKind::*;
        matches!(self, Name | ForeignName | TypeName | Qualifier | Reserved | True | False | Layout | Precision)
            || self == Struct
            || self.is_control_word()
    }

    pub fn is_control_word(self) -> bool {
        use TokenKind::*;
        matches!(self, If | Else | Switch | Case | Default | For | While | Do | Break | Continue | Return | Discard)
    }
}

fn rest_of_line(lexer: &mut Lexer<TokenKind>) {
    let rest = lexer.remainder();
    lexer.bump(rest.bytes().position(|byte| matches!(byte, b'\r' | b'\n')).unwrap_or(rest.len()));
}

fn rest_of_comment(lexer: &mut Lexer<TokenKind>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find("*/").map_or(rest.len(), |at| at + 2));
}

/// Takes letters too, so that `1f` or `2d` is one wrong number and not two tokens.
fn rest_of_number(lexer: &mut Lexer<TokenKind>) {
    let rest = lexer.remainder().as_bytes();
    let hex = matches!(rest.first(), Some(b'x' | b'X'));
    let continues = |index: usize| match rest[index] {
        b'+' | b'-' => !hex && index > 0 && matches!(rest[index - 1], b'e' | b'E'),
        byte => byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'.',
    };
    lexer.bump((0..rest.len()).take_while(|&index| continues(index)).count());
}

/// Every token of `text` but white space and line ends. Only comments stand before one that `starts_line`.
pub fn tokenize(text: &str) -> Vec<Token<'_>> {
    let mut tokens: Vec<Token> = Vec::with_capacity(text.len() / 2);
    let mut lexer = TokenKind::lexer(text);
    let mut starts_line = true;
    while let Some(result) = lexer.next() {
        let (slice, span) = (lexer.slice(), Span::from(lexer.span()));
        let kind = match result {
            Ok(TokenKind::Newline) => {
                starts_line = true;
                continue;
            }
            Ok(TokenKind::BlockComment) if slice.len() < 4 || !slice.ends_with("*/") => TokenKind::OpenComment,
            Ok(kind) => kind,
            Err(()) if slice.starts_with(char::is_alphabetic) => TokenKind::ForeignName,
            Err(()) => TokenKind::Unknown,
        };
        match tokens.last_mut() {
            Some(last) if last.span.end == span.start && continues_foreign_name(last.kind, kind) => {
                last.kind = TokenKind::ForeignName;
                last.span.end = span.end;
                last.text = &text[last.span.range()];
            }
            _ => tokens.push(Token { kind, text: slice, span, spelled_at: span.start, starts_line }),
        }
        starts_line &= kind.is_comment();
    }
    tokens
}

fn continues_foreign_name(last: TokenKind, next: TokenKind) -> bool {
    next == TokenKind::ForeignName && last.is_word()
        || last == TokenKind::ForeignName && (next.is_word() || next == TokenKind::Number)
}

#[cfg(test)]
mod tests {
    use super::{TokenKind::*, *};

    fn kinds(text: &str) -> Vec<TokenKind> {
        tokenize(text).iter().map(|token| token.kind).collect()
    }

    #[test]
    fn words_are_told_apart() {
        assert_eq!(
            kinds("vec2 vec22 in inn half größe mat2x3"),
            [TypeName, Name, Qualifier, Name, Reserved, ForeignName, TypeName]
        );
        for keyword in KEYWORDS {
            assert!(matches!(kinds(keyword)[..], [kind] if kind.is_word() && kind != Name), "{keyword}");
        }
    }

    #[test]
    fn an_exponent_sign_belongs_to_a_decimal_number_only() {
        assert_eq!(kinds("1e+2"), [Number]);
        assert_eq!(kinds("0xE+2"), [Number, Plus, Number]);
    }

    #[test]
    fn comments_end_where_they_should() {
        assert_eq!(kinds("// a\rb /**/ /*/ c"), [LineComment, Name, BlockComment, OpenComment]);
    }
}
