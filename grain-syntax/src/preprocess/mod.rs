//! Sorts a script's lines into declarations, `@declare` text and body, obeying directives and expanding macros.

mod characters;
mod condition;
mod conditional;
mod directive;
mod macros;

use typed_arena::Arena;

use self::conditional::Conditional;
use self::macros::Macros;
use crate::ast::{Declaration, DeclarationKind, Name, Script};
use crate::{Span, SyntaxError, Token, TokenKind, tokenize};

pub(crate) use characters::describe;
pub use characters::describe_pasted;

/// The tokens that the parser reads. Each list ends with [`TokenKind::End`].
pub(crate) struct Streams<'a> {
    /// One list for each `@attribute` and `@param` line.
    pub declarations: Vec<Vec<Token<'a>>>,
    pub declared: Vec<Token<'a>>,
    pub body: Vec<Token<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Declared,
    Body,
}

/// The code tokens of one line, after its `@declare` if it has one.
#[derive(Clone, Copy)]
struct Line<'t, 'a> {
    part: Part,
    tokens: &'t [Token<'a>],
}

impl<'a> Line<'_, 'a> {
    fn directive(&self) -> Option<&'a str> {
        let is_directive = self.tokens.first()?.kind == TokenKind::Hash;
        is_directive.then(|| self.tokens.get(1).map_or("", |word| word.text))
    }

    fn is_declaration(&self) -> bool {
        self.part == Part::Body && self.tokens.first().is_some_and(|token| token.kind == TokenKind::At)
    }

    fn span(&self) -> Span {
        span_of(self.tokens)
    }
}

struct Preprocessor<'s, 'a> {
    text: &'a str,
    script: &'s mut Script,
    macros: Macros<'a>,
    conditionals: Vec<Conditional>,
    streams: Streams<'a>,
    part: Part,
    /// Tokens not yet expanded: a macro's arguments may run over several lines.
    pending: Vec<Token<'a>>,
}

/// Fills in the parts of `script` that need no grammar, and returns the rest as tokens.
pub(crate) fn run<'a>(text: &'a str, strings: &'a Arena<String>, script: &mut Script) -> Streams<'a> {
    let mut tokens = tokenize(text);
    characters::clean(text, &mut tokens, script);
    // After the last line that needs any work, the tokens are the body's as they are, and need no copying.
    let is_special =
        |token: &Token| matches!(token.kind, TokenKind::Hash | TokenKind::At) || macros::may_be_predefined(token.text);
    let has_directives = tokens.iter().any(|token| token.kind == TokenKind::Hash);
    let last_special = tokens.iter().rposition(is_special).map_or(0, |index| index + 1);
    let plain = tokens[last_special..].iter().position(|token| token.starts_line && !has_directives);
    let head: Vec<_> = tokens.drain(..plain.map_or(tokens.len(), |index| last_special + index)).collect();
    let lines = split_lines(text, &head, script);
    let mut preprocessor = Preprocessor {
        text,
        script,
        macros: Macros::new(text, strings),
        conditionals: Vec::new(),
        streams: Streams { declarations: Vec::new(), declared: Vec::new(), body: Vec::with_capacity(head.len()) },
        part: Part::Declared,
        pending: Vec::new(),
    };
    for index in 0..lines.len() {
        if preprocessor.macros.exhausted {
            break;
        }
        preprocessor.line(lines[index], &lines[index + 1..]);
    }
    preprocessor.finish(tokens)
}

fn split_lines<'t, 'a>(text: &str, tokens: &'t [Token<'a>], script: &mut Script) -> Vec<Line<'t, 'a>> {
    let line = |tokens: &'t [Token<'a>]| {
        if tokens[0].text != "@declare" {
            return Line { part: Part::Body, tokens };
        }
        script.declared_lines.push(rest_of_line(text, tokens, &script.comments));
        Line { part: Part::Declared, tokens: &tokens[1..] }
    };
    tokens.chunk_by(|_, next| !next.starts_line).map(line).collect()
}

/// From after the line's first token and one blank to its end, past any comment that it opens.
fn rest_of_line(text: &str, tokens: &[Token], comments: &[Span]) -> Span {
    let keyword_end = tokens[0].span.end;
    let start = keyword_end + u32::from(text[keyword_end as usize..].starts_with([' ', '\t']));
    let mut end = span_of(tokens).end;
    loop {
        let rest = &text[end as usize..];
        let line_end = end + rest.find(['\r', '\n']).unwrap_or(rest.len()) as u32;
        let before = comments.partition_point(|comment| comment.start < line_end);
        match comments[..before].last() {
            Some(comment) if comment.end > line_end => end = comment.end,
            _ => return Span::new(start, line_end),
        }
    }
}

fn span_of(tokens: &[Token]) -> Span {
    match (tokens.first(), tokens.last()) {
        (Some(first), Some(last)) => first.span.to(last.span),
        _ => Span::default(),
    }
}

impl<'a> Preprocessor<'_, 'a> {
    fn line(&mut self, line: Line<'_, 'a>, following: &[Line<'_, 'a>]) {
        if line.tokens.is_empty() {
            return;
        }
        if !line.is_declaration() {
            self.enter(line.part, line.span());
        }
        if let Some(word) = line.directive() {
            self.flush();
            if !self.conditional_directive(word, line, following) && self.is_active() {
                self.directive(word, line.tokens);
            }
        } else if line.is_declaration() && (self.is_active() || self.part == Part::Declared) {
            self.declaration(line.tokens);
        } else if self.is_active() {
            // In `@declare` text the line's first token comes after the keyword.
            self.pending.push(Token { starts_line: true, ..line.tokens[0] });
            self.pending.extend_from_slice(&line.tokens[1..]);
            if self.macros.is_empty() {
                self.flush();
            }
        } else {
            self.script.inactive.push(line.span());
        }
    }

    fn enter(&mut self, part: Part, span: Span) {
        if part == self.part {
            return;
        }
        self.flush();
        match part {
            Part::Declared => self.require_no_body(span),
            Part::Body => self.close_conditionals(Some(Part::Declared)),
        }
        self.part = part;
    }

    fn require_no_body(&mut self, span: Span) {
        self.flush();
        if !self.streams.body.is_empty() {
            let error = SyntaxError::syntax(span, "this declaration comes after the first statement");
            self.script.errors.push(error.hint("move it up: all `@` lines stand before the body"));
        }
    }

    fn declaration(&mut self, tokens: &[Token<'a>]) {
        let (keyword, span) = (tokens[0], span_of(tokens));
        match keyword.text {
            "@require" => self.require(tokens),
            "@attribute" | "@param" => {
                let mut expanded = Vec::new();
                self.macros.expand(tokens, &mut expanded, self.script);
                expanded.push(Token::end_at(span.end));
                characters::report_names(&mut expanded, self.script);
                self.streams.declarations.push(expanded);
            }
            other => {
                let error = SyntaxError::syntax(keyword.span, format!("`{other}` is not a declaration"));
                self.script.errors.push(error.hint("there are `@attribute`, `@param`, `@require` and `@declare`"));
                self.script.lost_declaration |= tokens.len() > 1;
                return;
            }
        }
        self.require_no_body(span);
    }

    /// A script's name is a file's name, so it is taken as text: `2d` and `my-fire` are not identifiers.
    fn require(&mut self, tokens: &[Token]) {
        let words = match &tokens[1..] {
            [words @ .., last] if last.kind == TokenKind::Semicolon => words,
            words => words,
        };
        if words.is_empty() {
            self.script.errors.push(SyntaxError::syntax(tokens[0].span, "`@require` needs the name of a script"));
            return;
        }
        let span = span_of(words);
        self.script.declarations.push(Declaration {
            kind: DeclarationKind::Require,
            name: Name { text: self.text[span.range()].into(), span, spelled: Some(span) },
            ty: None,
            default: None,
            annotations: Vec::new(),
            span: span_of(tokens),
        });
    }

    fn output(&mut self) -> &mut Vec<Token<'a>> {
        self.streams.of(self.part)
    }

    fn flush(&mut self) {
        self.macros.expand(&self.pending, self.streams.of(self.part), self.script);
        self.pending.clear();
    }

    fn error(&mut self, span: Span, message: impl Into<String>) {
        self.script.errors.push(SyntaxError::preprocessor(span, message));
    }

    fn finish(mut self, mut plain: Vec<Token<'a>>) -> Streams<'a> {
        self.flush();
        self.close_conditionals(None);
        if !plain.is_empty() {
            plain.splice(0..0, self.streams.body);
            self.streams.body = plain;
        }
        for stream in [&mut self.streams.declared, &mut self.streams.body] {
            characters::report_names(stream, self.script);
            stream.push(Token::end_at(stream.last().map_or(0, |last| last.span.end)));
        }
        self.streams
    }
}

impl<'a> Streams<'a> {
    fn of(&mut self, part: Part) -> &mut Vec<Token<'a>> {
        match part {
            Part::Declared => &mut self.declared,
            Part::Body => &mut self.body,
        }
    }
}
