//! The macro table and expansion.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use typed_arena::Arena;

use crate::ast::Script;
use crate::{LineIndex, Span, SyntaxError, Token, TokenKind, limits, tokenize};

pub(super) struct Macro<'a> {
    /// None for a macro that is used without brackets.
    pub parameters: Option<Vec<&'a str>>,
    pub body: Vec<Token<'a>>,
    /// Its place in [`Script::macros`].
    pub index: usize,
}

pub(super) struct Macros<'a> {
    pub table: FxHashMap<&'a str, Rc<Macro<'a>>>,
    /// What `#line` has added to `__LINE__`, and made `__FILE__`.
    pub line_shift: i64,
    pub file_number: i64,
    pub exhausted: bool,
    text: &'a str,
    lines: OnceCell<LineIndex>,
    strings: &'a Arena<String>,
    /// The macros being expanded, which do not expand again inside themselves.
    active: Vec<&'a str>,
    produced: usize,
    depth: usize,
}

#[derive(Clone, Copy)]
enum Item<'a> {
    Token(Token<'a>),
    /// A macro's name, met inside its own expansion. It stays a name for good.
    Frozen(Token<'a>),
    EndOfMacro,
}

impl<'a> Item<'a> {
    fn token(&self) -> Option<Token<'a>> {
        match self {
            Item::Token(token) | Item::Frozen(token) => Some(*token),
            Item::EndOfMacro => None,
        }
    }
}

pub(super) fn may_be_predefined(name: &str) -> bool {
    name.starts_with("__") || name.starts_with("GL_")
}

impl<'a> Macros<'a> {
    pub fn new(text: &'a str, strings: &'a Arena<String>) -> Self {
        Self {
            table: FxHashMap::default(),
            line_shift: 0,
            file_number: 0,
            exhausted: false,
            text,
            lines: OnceCell::new(),
            strings,
            active: Vec::new(),
            produced: 0,
            depth: 0,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.table.is_empty()
    }

    pub fn is_defined(&self, name: &Token) -> bool {
        self.table.contains_key(name.text) || self.predefined(name).is_some()
    }

    /// Counted from 1.
    pub fn line_of(&self, offset: u32) -> i64 {
        i64::from(self.lines.get_or_init(|| LineIndex::new(self.text)).line_of(offset)) + 1
    }

    pub fn predefined(&self, name: &Token) -> Option<i64> {
        match name.text {
            "__LINE__" => Some(self.line_of(name.span.start) + self.line_shift),
            "__FILE__" => Some(self.file_number),
            "__VERSION__" => Some(330),
            "GL_core_profile" | "GL_FRAGMENT_PRECISION_HIGH" => Some(1),
            _ => None,
        }
    }

    pub fn made_up(&self, kind: TokenKind, text: String, span: Span) -> Token<'a> {
        Token { kind, text: self.strings.alloc(text), span, spelled_at: Token::NOWHERE, starts_line: false }
    }

    pub fn expand(&mut self, input: &[Token<'a>], output: &mut Vec<Token<'a>>, script: &mut Script) {
        if self.is_empty() && !input.iter().any(|token| may_be_predefined(token.text)) {
            output.extend_from_slice(input);
            return;
        }
        let items = input.iter().copied().map(Item::Token).collect();
        output.extend(self.expand_items(items, script).iter().filter_map(Item::token));
    }

    fn expand_items(&mut self, mut stack: Vec<Item<'a>>, script: &mut Script) -> Vec<Item<'a>> {
        let mut output = Vec::with_capacity(stack.len());
        stack.reverse();
        while let Some(item) = stack.pop().filter(|_| !self.exhausted) {
            match item {
                Item::EndOfMacro => drop(self.active.pop()),
                Item::Token(name) if name.kind.is_word() => output.extend(self.replace(name, &mut stack, script)),
                other => output.push(other),
            }
        }
        output
    }

    /// Puts the expansion of `name` on the stack, or returns what stands in its place.
    fn replace(&mut self, name: Token<'a>, stack: &mut Vec<Item<'a>>, script: &mut Script) -> Option<Item<'a>> {
        if let Some(value) = self.predefined(&name) {
            return Some(Item::Token(self.made_up(TokenKind::Number, value.to_string(), name.span)));
        }
        let Some(definition) = self.table.get(name.text).cloned() else { return Some(Item::Token(name)) };
        if self.active.contains(&name.text) {
            return Some(Item::Frozen(name));
        }
        let mut site = name.span;
        let mut arguments = Vec::new();
        if let Some(parameters) = &definition.parameters {
            if stack.iter().rev().find_map(Item::token).is_none_or(|next| next.kind != TokenKind::OpenParen) {
                return Some(Item::Token(name));
            }
            let closed = self.take_arguments(stack, &mut arguments, &mut site);
            if parameters.is_empty() && matches!(&arguments[..], [only] if only.is_empty()) {
                arguments.clear();
            }
            if !closed || arguments.len() != parameters.len() {
                let (wanted, given) = (parameters.len(), arguments.len());
                let problem = if closed {
                    format!("takes {wanted} and is given {given} arguments")
                } else {
                    "is missing its `)`".into()
                };
                script
                    .errors
                    .push(SyntaxError::preprocessor(name.span, format!("the macro `{}` {problem}", name.text)));
                script.damaged.push(site);
                return Some(Item::Frozen(name));
            }
        }
        if name.spelled_at == name.span.start {
            script.macro_uses.push((name.span, definition.index));
        }
        self.produced += arguments.iter().map(Vec::len).sum::<usize>();
        let mut replacement = self.substitute(&definition, &arguments, site, script);
        if let Some(Item::Token(first) | Item::Frozen(first)) = replacement.first_mut() {
            first.starts_line = name.starts_line;
        }
        self.produced += replacement.len() + 1;
        if self.within_limits(0, site, script) {
            self.active.push(name.text);
            stack.push(Item::EndOfMacro);
            stack.extend(replacement.into_iter().rev());
        }
        None
    }

    fn within_limits(&mut self, unfinished: usize, site: Span, script: &mut Script) -> bool {
        let problem = if self.exhausted {
            return false;
        } else if self.produced + unfinished > limits::EXPANDED_TOKENS {
            format!("the macros of this script expand to more than {} tokens", limits::EXPANDED_TOKENS)
        } else if self.depth + self.active.len() >= limits::NESTING {
            format!("macros are nested more than {} deep here", limits::NESTING)
        } else {
            return true;
        };
        script.errors.push(SyntaxError::limit(site, problem));
        self.exhausted = true;
        false
    }

    /// Pops a bracketed list, and says whether it was closed.
    fn take_arguments(
        &mut self,
        stack: &mut Vec<Item<'a>>,
        arguments: &mut Vec<Vec<Item<'a>>>,
        site: &mut Span,
    ) -> bool {
        let mut depth = 0;
        let mut current = Vec::new();
        while let Some(item) = stack.pop() {
            let Some(token) = item.token() else {
                self.active.pop();
                continue;
            };
            *site = site.to(token.span);
            depth += i32::from(token.kind == TokenKind::OpenParen) - i32::from(token.kind == TokenKind::CloseParen);
            match (token.kind, depth) {
                (TokenKind::OpenParen, 1) => {}
                (TokenKind::Comma, 1) => arguments.push(std::mem::take(&mut current)),
                (TokenKind::CloseParen, 0) => {
                    arguments.push(current);
                    return true;
                }
                _ if self.active.contains(&token.text) => current.push(Item::Frozen(token)),
                _ => current.push(item),
            }
        }
        false
    }

    fn substitute(
        &mut self,
        definition: &Macro<'a>,
        arguments: &[Vec<Item<'a>>],
        site: Span,
        script: &mut Script,
    ) -> Vec<Item<'a>> {
        let parameters = definition.parameters.as_deref().unwrap_or_default();
        let mut expanded: Vec<Option<Vec<Item>>> = vec![None; arguments.len()];
        let is_paste = |index: usize| definition.body.get(index).is_some_and(|token| token.kind == TokenKind::Paste);
        let mut output = Vec::new();
        let mut left_is_empty = false;
        for (index, token) in definition.body.iter().enumerate().filter(|&(index, _)| !is_paste(index)) {
            if !self.within_limits(output.len(), site, script) {
                break;
            }
            let joins_left = index > 0 && is_paste(index - 1);
            let own = [Item::Token(Token { span: site, starts_line: false, ..*token })];
            let items: &[Item] = match parameters.iter().position(|&parameter| parameter == token.text) {
                None => &own,
                Some(at) if joins_left || is_paste(index + 1) => &arguments[at],
                Some(at) => expanded[at].get_or_insert_with(|| {
                    self.depth += 1;
                    let items = self.expand_items(arguments[at].clone(), script);
                    self.depth -= 1;
                    items
                }),
            };
            let joint = output.len();
            output.extend_from_slice(items);
            if joins_left && !left_is_empty && !items.is_empty() {
                self.paste(&mut output, joint, site, script);
            }
            left_is_empty = items.is_empty() && (left_is_empty || !joins_left);
        }
        output
    }

    /// Joins the items on both sides of `joint`.
    fn paste(&mut self, items: &mut Vec<Item<'a>>, joint: usize, site: Span, script: &mut Script) {
        let text: String = items[joint - 1..=joint].iter().filter_map(Item::token).map(|token| token.text).collect();
        self.produced += text.len();
        match tokenize(&text)[..] {
            [Token { kind, .. }] if !kind.is_comment() => {
                items.remove(joint);
                items[joint - 1] = Item::Token(self.made_up(kind, text, site));
            }
            _ => {
                script
                    .errors
                    .push(SyntaxError::preprocessor(site, format!("`##` makes `{text}`, which is not one token")));
                script.damaged.push(site);
            }
        }
    }
}
