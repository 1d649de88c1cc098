//! The formatter. It changes only the white space between tokens.
//!
//! It works on the tokens as written, not on the tree, in which macros are expanded and comments are gone.

mod spacing;
mod structure;

use self::structure::{Break, Structure};
use crate::{ErrorKind, Span, Token, TokenKind, line_ending, parse, tokenize};

const INDENT: &str = "    ";

/// What kind of line a token is on.
#[derive(Clone, Copy, PartialEq)]
enum Line {
    Code,
    /// `@attribute` or `@param`.
    Declaration,
    Declare,
    /// A directive or a `@require`: spaces matter inside it.
    Literal,
    /// It does not parse, or a conditional leaves it out.
    Untouched,
}

/// The text in the one style. Lines with syntax errors stay as they are; with unmatched braces, all do.
pub fn format(text: &str) -> String {
    let script = parse(text);
    let tokens = tokenize(text);
    let is_hopeless = |error: &crate::SyntaxError| {
        error.kind == ErrorKind::Limit || matches!(&text[error.span.range()], "{" | "}" | "/*" | "\\")
    };
    if script.errors.iter().any(is_hopeless) {
        return text.to_owned();
    }
    let mistakes =
        script.errors.iter().filter(|error| error.kind != ErrorKind::DecidedConditional).map(|error| error.span);
    let mut untouched: Vec<Span> = mistakes.chain(script.damaged).chain(script.inactive.iter().copied()).collect();
    untouched.sort();
    untouched.dedup_by(|next, merged| merged.absorb(*next));

    let mut printer = Printer { text, out: String::new(), structure: Structure::default(), previous: None, indent: 0 };
    printer.out.extend(text.starts_with('\u{feff}').then_some('\u{feff}'));
    let lines: Vec<_> =
        tokens.chunk_by(|a, b| line_ends(&text[a.span.end as usize..b.span.start as usize]) == 0).collect();
    let mut code = tokens.iter().filter(|token| !token.kind.is_comment()).peekable();
    for line in lines {
        let span = line[0].span.to(line[line.len() - 1].span);
        let overlaps = |spans: &[Span]| {
            spans.get(spans.partition_point(|other| other.end < span.start)).is_some_and(|other| other.start < span.end)
        };
        let mut words = line.iter().filter(|token| !token.kind.is_comment()).map(|token| token.text);
        let kind = match (words.next(), words.next()) {
            _ if overlaps(&untouched) => Line::Untouched,
            (Some("#" | "@require"), _) | (Some("@declare"), Some("#")) => Line::Literal,
            (Some("@declare"), _) => Line::Declare,
            (Some("@attribute" | "@param"), _) => Line::Declaration,
            _ => Line::Code,
        };
        let is_code = matches!(kind, Line::Code | Line::Declare)
            || kind == Line::Untouched && !overlaps(&script.inactive) && !line[0].text.starts_with(['#', '@']);
        for (index, token) in line.iter().enumerate() {
            while code.next_if(|next| next.span.start < token.span.start).is_some() {}
            printer.token(token, kind, &line[..index], is_code, code.peek().copied());
        }
    }
    printer.out += if tokens.is_empty() { "" } else { line_ending(text) };
    printer.out
}

fn line_ends(gap: &str) -> usize {
    gap.matches('\n').count().max(gap.matches('\r').count())
}

struct Printer<'a> {
    text: &'a str,
    out: String,
    structure: Structure,
    previous: Option<(Token<'a>, Line)>,
    /// The levels of the line being written.
    indent: usize,
}

impl<'a> Printer<'a> {
    /// `before` is the tokens before it on its line, and `next` the first token from here on that is no comment.
    fn token(&mut self, token: &Token<'a>, line: Line, before: &[Token], is_code: bool, next: Option<&Token>) {
        let gap =
            &self.text[self.previous.map_or(0, |(previous, _)| previous.span.end as usize)..token.span.start as usize];
        let counts = is_code && !token.kind.is_comment() && token.kind != TokenKind::At;
        if counts {
            self.structure.arrive(token);
        }
        let wanted = match self.previous {
            Some((previous, Line::Code)) if line == Line::Code && counts && previous.kind != TokenKind::LineComment => {
                Some(self.structure.break_before(token))
                    .filter(|&wanted| wanted != Break::Never || !previous.kind.is_comment())
            }
            _ => None,
        };
        let written = line_ends(gap);
        let ends = match wanted {
            _ if self.previous.is_none() => 0,
            Some(Break::Never) => 0,
            // A comment that opens the line belongs to the statement after it.
            Some(Break::Always)
                if !before.is_empty()
                    && self.out.rsplit(['\r', '\n']).next().is_some_and(|row| row.trim_start().starts_with("/*"))
                    && before.last().is_some_and(|last| last.kind.is_comment()) =>
            {
                0
            }
            Some(Break::Always) => written.max(1),
            _ => written,
        };
        let is_at_brace = token.kind == TokenKind::CloseBrace
            || self.previous.is_some_and(|(previous, _)| previous.kind == TokenKind::OpenBrace);
        self.out += &line_ending(self.text).repeat(ends.min(if is_at_brace { 1 } else { 2 }));

        let follows_keyword = before.last().is_some_and(|last| last.kind == TokenKind::At && before.len() == 1);
        if line == Line::Untouched {
            let gap = if self.previous.is_none() { gap.trim_start_matches('\u{feff}') } else { gap };
            self.out += gap.rsplit(['\r', '\n']).next().unwrap_or_default();
        } else if ends > 0 || self.previous.is_none() {
            self.indent = if line == Line::Code { self.structure.indent(next.unwrap_or(token), counts) } else { 0 };
            self.out += &INDENT.repeat(self.indent);
        } else if follows_keyword {
            self.indent = if line == Line::Declare { self.structure.indent(next.unwrap_or(token), counts) } else { 0 };
            self.out += &format!(" {}", INDENT.repeat(self.indent));
        } else if line == Line::Literal {
            self.out += gap;
        } else if let Some((previous, _)) = self.previous {
            let roles =
                if line == Line::Declaration { spacing::Roles::on_declaration(before) } else { self.structure.roles };
            self.out.extend(spacing::is_spaced(&previous, token, roles).then_some(' '));
        }
        self.out += token.text;
        if counts {
            self.structure.pass(token, self.indent);
        }
        self.previous = Some((*token, line));
    }
}
