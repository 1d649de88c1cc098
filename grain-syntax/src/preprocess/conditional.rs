//! `#if` and its relatives. We decide them, except tests for extensions, which are kept for the driver.

use super::{Line, Part, Preprocessor, condition};
use crate::{ErrorKind, Span, SyntaxError, Token, TokenKind, limits};

pub(super) struct Conditional {
    opened_at: Span,
    part: Part,
    state: State,
    seen_else: bool,
}

#[derive(PartialEq)]
enum State {
    /// No branch has been true yet.
    Seeking,
    Taking,
    /// A branch was taken, or the whole conditional is inside a false one.
    Done,
    /// The driver decides. Holds the directives so far.
    Kept(Vec<String>),
}

impl<'a> Preprocessor<'_, 'a> {
    pub(super) fn is_active(&self) -> bool {
        self.conditionals.last().is_none_or(|last| matches!(last.state, State::Taking | State::Kept(_)))
    }

    pub(super) fn kept_conditions(&self) -> Vec<Vec<String>> {
        let kept = |conditional: &Conditional| match &conditional.state {
            State::Kept(directives) => Some(directives.clone()),
            _ => None,
        };
        self.conditionals.iter().filter_map(kept).collect()
    }

    /// Obeys the directive if it is a conditional one, and says whether it was.
    pub(super) fn conditional_directive(&mut self, word: &str, line: Line<'_, 'a>, following: &[Line<'_, 'a>]) -> bool {
        let span = line.span();
        match word {
            "if" | "ifdef" | "ifndef" if self.conditionals.len() >= limits::NESTING => {
                let message = format!("conditionals are nested more than {} deep", limits::NESTING);
                self.script.errors.push(SyntaxError::limit(span, message));
                self.macros.exhausted = true;
            }
            "if" | "ifdef" | "ifndef" => {
                let state = if self.is_active() { self.first_test(word, line, following) } else { State::Done };
                self.conditionals.push(Conditional { opened_at: span, part: self.part, state, seen_else: false });
            }
            "elif" | "else" | "endif" => match self.conditionals.pop() {
                None => self.error(span, format!("this `#{word}` has no `#if`")),
                Some(open) => self.next_branch(open, word, line, following),
            },
            _ => return false,
        }
        true
    }

    fn next_branch(&mut self, mut open: Conditional, word: &str, line: Line<'_, 'a>, following: &[Line<'_, 'a>]) {
        let span = line.span();
        if word != "elif" && self.is_active() {
            self.expect_no_more(&line.tokens[2..]);
        }
        if word == "endif" {
            return self.close(open, span);
        }
        if open.seen_else {
            self.error(span, format!("this `#{word}` comes after the `#else`"));
        }
        open.seen_else |= word == "else";
        open.state = match open.state {
            State::Seeking if word == "else" => State::Taking,
            State::Seeking => self.first_test(word, line, following),
            State::Taking | State::Done => State::Done,
            State::Kept(mut directives) => {
                let test = if word == "else" { None } else { Some(self.test(word, line).0) };
                directives.push(test.map_or("#else".into(), |test| format!("#elif {}", spell(&test))));
                self.mark(TokenKind::KeptElse, &directives[directives.len() - 1], span);
                State::Kept(directives)
            }
        };
        self.conditionals.push(open);
    }

    fn close(&mut self, conditional: Conditional, span: Span) {
        if let State::Kept(_) = conditional.state {
            self.mark(TokenKind::KeptEndif, "#endif", span);
        }
    }

    /// Reports the conditionals still open: those of `part`, or all.
    pub(super) fn close_conditionals(&mut self, part: Option<Part>) {
        while let Some(open) = self.conditionals.pop_if(|open| part.is_none_or(|part| part == open.part)) {
            let span = open.opened_at;
            self.error(span, "this conditional has no `#endif`");
            self.close(open, span);
        }
    }

    fn mark(&mut self, kind: TokenKind, text: &str, span: Span) {
        let token = Token { starts_line: true, ..self.macros.made_up(kind, text.to_owned(), span) };
        self.output().push(token);
    }

    fn first_test(&mut self, word: &str, line: Line<'_, 'a>, following: &[Line<'_, 'a>]) -> State {
        let (test, holds) = self.test(word, line);
        if test.iter().any(|token| is_extension_macro(token.text.trim_start_matches("defined(").trim_end_matches(')')))
        {
            if at_statement_boundary(self.output()) && holds_whole_statements(following, line.part) {
                let directive = format!("#if {}", spell(&test));
                self.mark(TokenKind::KeptIf, &directive, line.span());
                return State::Kept(vec![directive]);
            }
            let message = "this test for an extension is decided as if no driver had the extension";
            let error = SyntaxError::new(ErrorKind::DecidedConditional, line.span(), message);
            self.script.errors.push(error.hint("the driver decides only around whole statements, with no `#define`"));
        }
        if holds { State::Taking } else { State::Seeking }
    }

    /// The condition with everything replaced but extension macros, and its value without those.
    fn test(&mut self, word: &str, line: Line<'_, 'a>) -> (Vec<Token<'a>>, bool) {
        let (span, words) = (line.span(), &line.tokens[2..]);
        let tokens = match (word, words) {
            ("ifdef" | "ifndef", [name, rest @ ..]) if name.kind.is_word() => {
                self.expect_no_more(rest);
                let not = (word == "ifndef").then(|| self.macros.made_up(TokenKind::Not, "!".into(), span));
                not.into_iter().chain([self.definedness(name)]).collect()
            }
            ("ifdef" | "ifndef", _) => {
                self.error(span, format!("`#{word}` needs the name of a macro"));
                return (Vec::new(), false);
            }
            _ => {
                let mut expanded = Vec::new();
                let replaced = self.replace_defined(words);
                self.macros.expand(&replaced, &mut expanded, self.script);
                expanded
            }
        };
        let value = condition::evaluate(&tokens, span).map_err(|error| self.script.errors.push(error));
        (tokens, value.is_ok_and(|value| value != 0))
    }

    fn replace_defined(&mut self, mut words: &[Token<'a>]) -> Vec<Token<'a>> {
        let mut replaced = Vec::new();
        while let Some((first, rest)) = words.split_first() {
            let (token, rest) = match (first.text, rest) {
                ("defined", [name, rest @ ..]) if name.kind.is_word() => (self.definedness(name), rest),
                ("defined", [Token { text: "(", .. }, name, Token { text: ")", .. }, rest @ ..])
                    if name.kind.is_word() =>
                {
                    (self.definedness(name), rest)
                }
                _ => (*first, rest),
            };
            replaced.push(token);
            words = rest;
        }
        replaced
    }

    fn definedness(&self, name: &Token) -> Token<'a> {
        let defined = self.macros.is_defined(name);
        if !defined && is_extension_macro(name.text) {
            return self.macros.made_up(TokenKind::Name, format!("defined({})", name.text), name.span);
        }
        self.macros.made_up(TokenKind::Number, u8::from(defined).to_string(), name.span)
    }
}

fn is_extension_macro(name: &str) -> bool {
    name.starts_with("GL_")
        && name.is_ascii()
        && !matches!(name, "GL_ES" | "GL_es_profile" | "GL_compatibility_profile")
}

fn spell(tokens: &[Token]) -> String {
    let word = |token: &Token<'_>| match token.text {
        // Evaluation has let an undefined name through only where its value cannot count.
        name if token.kind.is_word() && !is_extension_macro(name) && !name.starts_with("defined(") => "0".to_owned(),
        text => text.to_owned(),
    };
    tokens.iter().map(word).collect::<Vec<_>>().join(" ")
}

fn at_statement_boundary(before: &[Token]) -> bool {
    use TokenKind::*;
    if before
        .last()
        .is_some_and(|last| !matches!(last.kind, Semicolon | OpenBrace | CloseBrace | KeptIf | KeptElse | KeptEndif))
    {
        return false;
    }
    // Inside a `for` header, a struct or an interface block, a `;` does not end a statement.
    let mut depth = 0;
    for (index, token) in before.iter().enumerate().rev().take(limits::CHAIN) {
        depth += i32::from(matches!(token.kind, CloseBrace | CloseParen))
            - i32::from(matches!(token.kind, OpenBrace | OpenParen));
        if depth < 0 {
            return token.kind == OpenBrace
                && !matches!(before[..index].last().map(|token| token.kind), Some(Name | Struct));
        }
    }
    true
}

/// Whether every branch up to the matching `#endif` is a run of whole statements that defines no macro.
fn holds_whole_statements(lines: &[Line], part: Part) -> bool {
    use TokenKind::*;
    let (mut conditionals, mut brackets, mut last) = (0, 0, Semicolon);
    let mut lines = lines.iter().filter(|line| !line.is_declaration()).take_while(|line| line.part == part);
    let starts_with_else = |line: &Line| line.tokens.first().is_some_and(|token| token.kind == Else);
    let mut at_branch_start = true;
    while let Some(line) = lines.next() {
        match line.directive() {
            Some("define" | "undef" | "error") => return false,
            Some("if" | "ifdef" | "ifndef") => conditionals += 1,
            Some("endif") if conditionals > 0 => conditionals -= 1,
            Some(word @ ("elif" | "else" | "endif")) if conditionals == 0 => {
                if brackets != 0 || !matches!(last, Semicolon | CloseBrace) {
                    return false;
                }
                if word == "endif" {
                    return !lines.next().is_some_and(starts_with_else);
                }
                at_branch_start = true;
            }
            Some(_) => {}
            None if std::mem::take(&mut at_branch_start) && starts_with_else(line) => return false,
            None => {
                for token in line.tokens {
                    last = token.kind;
                    brackets += i32::from(matches!(last, OpenBrace | OpenParen))
                        - i32::from(matches!(last, CloseBrace | CloseParen));
                    if brackets < 0 {
                        return false;
                    }
                }
            }
        }
    }
    false
}
