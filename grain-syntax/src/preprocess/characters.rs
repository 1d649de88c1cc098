//! Characters that GLSL does not have, most often pasted from a web page.

use rustc_hash::FxHashSet;

use crate::ast::Script;
use crate::{Span, SyntaxError, Token, TokenKind};

/// Takes the comments out of `tokens`, and reads each look-alike as the character that it stands for.
pub(super) fn clean(text: &str, tokens: &mut Vec<Token>, script: &mut Script) {
    let (mut line_still_starts, mut line_continues) = (false, false);
    tokens.retain_mut(|token| {
        token.starts_line |= std::mem::take(&mut line_still_starts);
        token.starts_line &= !std::mem::take(&mut line_continues);
        if token.kind == TokenKind::Unknown
            && token.text == "\\"
            && text[token.span.end as usize..].starts_with(['\r', '\n'])
        {
            let error = SyntaxError::syntax(token.span, "GLSL 3.30 cannot continue a line with `\\`");
            script.errors.push(error.hint("put the whole directive on one line; other code needs no `\\`"));
            line_continues = true;
            return false;
        }
        if token.kind.is_comment() {
            script.comments.push(token.span);
            if token.kind == TokenKind::OpenComment {
                let opening = Span::new(token.span.start, token.span.start + 2);
                script.errors.push(SyntaxError::syntax(opening, "this comment is never closed with `*/`"));
            }
            return false;
        }
        if token.kind != TokenKind::Unknown {
            return true;
        }
        let (kind, meant) = match token.text.chars().next() {
            Some('\u{2010}'..='\u{2015}' | '\u{2212}') => (Some(TokenKind::Minus), "-"),
            Some('×') => (Some(TokenKind::Operator), "*"),
            Some(c) if c.is_whitespace() || is_invisible(c) => (None, " "),
            _ => return true,
        };
        let error = SyntaxError::syntax(token.span, format!("this is {}", describe(token)));
        let plain = if kind.is_some() { format!("`{meant}`") } else { "a plain space".into() };
        script.errors.push(error.hint(format!("replace it with {plain}")).fix(token.span, meant));
        match kind {
            Some(kind) => {
                (token.kind, token.text) = (kind, meant);
                script.damaged.push(token.span);
            }
            None => line_still_starts = token.starts_line,
        }
        kind.is_some()
    });
}

/// Reports each name with letters outside ASCII once, and lets it pass as a name.
pub(super) fn report_names(tokens: &mut [Token], script: &mut Script) {
    let mut reported = FxHashSet::default();
    for token in tokens.iter_mut().filter(|token| token.kind == TokenKind::ForeignName) {
        token.kind = TokenKind::Name;
        if reported.insert(token.text) {
            let error = SyntaxError::syntax(token.span, format!("`{}` has a letter outside ASCII", token.text));
            script.errors.push(error.hint("a GLSL name is made of a to z, A to Z, digits and `_`"));
            script.damaged.push(token.span);
        }
    }
}

fn is_invisible(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}')
}

/// How a message names a token.
pub(crate) fn describe(token: &Token) -> String {
    let Some(character) = token.text.chars().next() else { return "nothing more".into() };
    match character {
        _ if token.kind == TokenKind::Reserved => format!("`{}`, a word that GLSL reserves", token.text),
        _ if token.kind != TokenKind::Unknown => format!("`{}`", token.text),
        '"' | '\'' => format!("the quote `{character}`, and GLSL has no strings"),
        _ => {
            describe_pasted(character).unwrap_or_else(|| format!("`{character}`, a character that GLSL does not have"))
        }
    }
}

/// The name of a character that looks like a plain one, or cannot be seen.
pub fn describe_pasted(character: char) -> Option<String> {
    let name = match character {
        ' ' | '\t' | '\r' | '\n' => return None,
        '\u{2018}'..='\u{201f}' => "a smart quote",
        '\u{2013}' => "an en dash",
        '\u{2014}' => "an em dash",
        '\u{2010}'..='\u{2015}' => "a typographic hyphen",
        '\u{2212}' => "a typographic minus",
        '×' => "a multiplication sign",
        '\u{a0}' | '\u{202f}' => "a no-break space",
        c if c.is_whitespace() => "a typographic space",
        c if is_invisible(c) || c.is_control() => "an invisible character",
        _ => return None,
    };
    Some(format!("{name} (U+{:04X})", character as u32))
}
