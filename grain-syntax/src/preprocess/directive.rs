//! The directives that are not conditionals.

use std::rc::Rc;

use super::condition::Evaluator;
use super::macros::Macro;
use super::{Part, Preprocessor, describe, span_of};
use crate::ast::{Extension, MacroDefinition, Name};
use crate::{Span, SyntaxError, Token, TokenKind};

impl<'a> Preprocessor<'_, 'a> {
    pub(super) fn directive(&mut self, word: &str, line: &[Token<'a>]) {
        let (span, words) = (span_of(line), line.get(2..).unwrap_or_default());
        match word {
            "" | "pragma" => {}
            "define" => self.define(words, span),
            "undef" => {
                if let Some(name) = self.macro_name(words, span) {
                    self.expect_no_more(&words[1..]);
                    self.macros.table.remove(name.text);
                }
            }
            "error" => self.error(span, format!("#error {}", &self.text[span_of(words).range()]).trim_end()),
            "extension" => self.extension(words, span),
            "line" => self.renumber(words, span),
            "version" => {
                let error = SyntaxError::preprocessor(span, "a script has no `#version`: it is always GLSL 3.30 core");
                self.script.errors.push(error.fix(span, ""));
            }
            "include" => {
                let error = SyntaxError::preprocessor(span, "GLSL has no `#include`");
                self.script.errors.push(error.hint("put shared functions in a script, and `@require` it"));
            }
            _ => self.error(line[0].span.to(line[1].span), format!("`#{word}` is not a directive")),
        }
    }

    pub(super) fn expect_no_more(&mut self, rest: &[Token]) {
        if let Some(extra) = rest.first() {
            self.error(span_of(rest), format!("expected the end of the directive, found {}", describe(extra)));
        }
    }

    fn macro_name(&mut self, words: &[Token<'a>], directive: Span) -> Option<Token<'a>> {
        let Some(&name) = words.first().filter(|name| name.kind.is_word()) else {
            self.error(directive, "this directive needs the name of a macro");
            return None;
        };
        if name.text.starts_with("GL_") || name.text == "defined" || self.macros.predefined(&name).is_some() {
            self.error(name.span, format!("the macro name `{}` is reserved", name.text));
            return None;
        }
        Some(name)
    }

    fn define(&mut self, words: &[Token<'a>], span: Span) {
        let Some(name) = self.macro_name(words, span) else { return };
        let mut body = &words[1..];
        let mut parameters = None;
        if body.first().is_some_and(|open| open.kind == TokenKind::OpenParen && open.span.start == name.span.end) {
            let close = body.iter().position(|token| token.kind == TokenKind::CloseParen);
            let Some((close, names)) = close.and_then(|close| Some((close, parameter_names(&body[1..close])?))) else {
                return self.error(span, "a macro's parameters are different names, between commas, in brackets");
            };
            (parameters, body) = (Some(names), &body[close + 1..]);
        }
        if [body.first(), body.last()].into_iter().flatten().any(|end| end.kind == TokenKind::Paste) {
            return self.error(span, "`##` needs a token on each side");
        }
        if let Some(earlier) = self.macros.table.get(name.text) {
            if earlier.parameters != parameters || !spelling(&earlier.body).eq(spelling(body)) {
                let error =
                    SyntaxError::preprocessor(name.span, format!("the macro `{}` is already defined", name.text));
                self.script.errors.push(error.hint(format!("write `#undef {}` first", name.text)));
            }
            return;
        }
        let definition = Macro { parameters, body: body.to_vec(), index: self.script.macros.len() };
        self.macros.table.insert(name.text, Rc::new(definition));
        self.script.macros.push(MacroDefinition { name: Name::from(&name), span });
    }

    fn extension(&mut self, words: &[Token<'a>], span: Span) {
        let [name @ Token { kind: TokenKind::Name, .. }, Token { text: ":", .. }, behavior] = words else {
            return self.error(span, "write this as `#extension NAME : enable`");
        };
        if !matches!(behavior.text, "require" | "enable" | "warn" | "disable") {
            return self.error(behavior.span, "expected `require`, `enable`, `warn` or `disable`");
        }
        if name.text == "all" && matches!(behavior.text, "require" | "enable") {
            return self.error(behavior.span, "`all` extensions can only be set to `warn` or `disable`");
        }
        if self.part == Part::Body {
            let error = SyntaxError::preprocessor(span, "`#extension` cannot stand in the body");
            self.script.errors.push(error.hint("put `@declare` before it").fix(Span::at(span.start), "@declare "));
        }
        let conditions = self.kept_conditions();
        self.script.extensions.push(Extension { name: name.into(), behavior: behavior.text.into(), conditions, span });
    }

    /// `#line` changes `__LINE__` and `__FILE__`. Diagnostics still point at the text as it stands.
    fn renumber(&mut self, words: &[Token<'a>], span: Span) {
        let mut expanded = Vec::new();
        self.macros.expand(words, &mut expanded, self.script);
        let mut evaluator = Evaluator::new(&expanded, span);
        let numbers = evaluator.expression().and_then(|line| {
            Ok((line, if evaluator.rest.is_empty() { self.macros.file_number } else { evaluator.expression()? }))
        });
        match numbers {
            Ok((line, file)) => {
                self.expect_no_more(evaluator.rest);
                self.macros.line_shift = line.clamp(0, i32::MAX.into()) - 1 - self.macros.line_of(span.end);
                self.macros.file_number = file.clamp(0, i32::MAX.into());
            }
            Err(error) => self.script.errors.push(error),
        }
    }
}

fn parameter_names<'a>(list: &[Token<'a>]) -> Option<Vec<&'a str>> {
    let mut names = Vec::new();
    for parameter in list.split(|token| token.kind == TokenKind::Comma).filter(|_| !list.is_empty()) {
        match parameter {
            [name] if name.kind.is_word() && !names.contains(&name.text) && names.len() < crate::limits::NESTING => {
                names.push(name.text);
            }
            _ => return None,
        }
    }
    Some(names)
}

/// Two definitions are the same if their tokens are, and white space stands in the same places.
fn spelling<'t>(body: &'t [Token]) -> impl Iterator<Item = (&'t str, bool)> {
    let spaced = |index: usize| index > 0 && body[index - 1].span.end != body[index].span.start;
    body.iter().enumerate().map(move |(index, token)| (token.text, spaced(index)))
}
