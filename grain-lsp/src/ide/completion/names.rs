//! Completion in code: the names in reach, those of the expected type first.

use grain_compiler::builtins::{self, Family};
use grain_compiler::ir::{Symbol, SymbolId, SymbolKind};
use grain_compiler::types::{Base, Type};
use grain_compiler::{Location, Stage};
use grain_syntax::{KEYWORDS, Span, Token, TokenKind};
use rustc_hash::FxHashSet;

use super::{Item, Kind};
use crate::ide::script::Script;
use crate::ide::{Project, hover};

/// Ranks, nearest first. What does not have the expected type comes after all that does.
const LOCAL: u8 = 0;
const OF_CHAIN: u8 = 1;
const BUILT_IN: u8 = 2;
const UNDECLARED: u8 = 3;
const WORD: u8 = 4;
const WRONG_TYPE: u8 = 5;

const SNIPPETS: [(&str, &str); 5] = [
    ("if", "if (${1:condition}) {\n\t$0\n}"),
    ("for", "for (int ${1:i} = 0; ${1:i} < ${2:count}; ${1:i}++) {\n\t$0\n}"),
    ("while", "while (${1:condition}) {\n\t$0\n}"),
    ("switch", "switch (${1:number}) {\n\tcase ${2:0}:\n\t\t$0\n\t\tbreak;\n}"),
    ("helper", "${1:float} ${2:name}(${3:float x}) {\n\treturn $0;\n}"),
];

pub struct Place<'a> {
    project: &'a Project,
    script: &'a Script,
    word: Span,
    previous: Option<Token<'a>>,
    expected: Option<Type>,
    /// The function that the cursor is in.
    function: Option<Span>,
    /// Outside the body, or in a helper, there is no particle.
    has_particle: bool,
}

impl<'a> Place<'a> {
    pub fn new(project: &'a Project, script: &'a Script, before: &[Token<'a>], word: Span) -> Self {
        let previous = before.last().copied();
        let is_here = |span: Span| {
            span.touches(word.start) || span.is_empty() && previous.is_some_and(|last| last.span.end == span.start)
        };
        let own =
            script.system().symbols.iter().map(|(_, symbol)| symbol).filter(|symbol| symbol.unit == Some(script.id));
        let functions = own.filter(|symbol| symbol.function().is_some()).map(|symbol| symbol.declaration);
        let function = functions.into_iter().find(|span| span.start < word.start && word.start < span.end);
        let is_on_header =
            script.source().slice(script.source().whole_line_at(word.start)).trim_start().starts_with('@');
        let expected = script.unit().checked.expectations.iter().find(|(span, _)| is_here(*span)).map(|&(_, ty)| ty);
        Self { project, script, word, previous, expected, function, has_particle: function.is_none() && !is_on_header }
    }

    fn rank(&self, nearness: u8, fits: impl Fn(Type) -> bool) -> u8 {
        nearness + if self.expected.is_none_or(fits) { 0 } else { WRONG_TYPE }
    }

    pub fn everything(&self) -> Vec<Item> {
        let mut items = self.symbols();
        items.extend(self.attributes(false));
        items.extend(self.built_ins());
        items.extend(self.words());
        let mut seen = FxHashSet::default();
        // An inner name hides an outer one, except that a param or attribute hides no function.
        items.retain(|item| seen.insert((item.label.clone(), item.kind == Kind::Function)));
        items
    }

    fn is_visible(&self, id: SymbolId, symbol: &Symbol) -> bool {
        let is_own = symbol.unit == Some(self.script.id);
        let Some(scope) = symbol.scope else {
            let is_later = is_own && symbol.declaration.start > self.word.start;
            return !is_later
                && !symbol.is_attribute()
                && self.script.system().exported(&symbol.name).contains(&id)
                && self.script.system().sees(self.script.id, id);
        };
        // A block that is still open ends with its last token.
        let is_open_end =
            self.previous.is_some_and(|last| last.span.end == scope.end && last.kind != TokenKind::CloseBrace);
        let is_in_body = symbol.kind == SymbolKind::Local
            && self.function.is_some_and(|function| !function.covers(symbol.declaration));
        let is_being_declared = symbol.declaration.touches(self.word.start)
            && self.previous.is_none_or(|last| last.span.end < symbol.declaration.end);
        is_own && (scope.touches(self.word.start) || is_open_end) && !is_in_body && !is_being_declared
    }

    fn symbols(&self) -> Vec<Item> {
        let symbols = &self.script.system().symbols;
        let item = |(id, symbol): (SymbolId, &Symbol)| {
            let kind = match symbol.kind {
                SymbolKind::Block(_) => return None,
                SymbolKind::Param(_) => Kind::Param,
                SymbolKind::Function(_) => Kind::Function,
                SymbolKind::Struct => Kind::Type,
                SymbolKind::Constant => Kind::Constant,
                _ => Kind::Variable,
            };
            let info = hover::of_symbol(symbols.signature(id), symbol);
            Some(Item {
                snippet: symbol.function().and_then(|function| self.call(&symbol.name, function.parameters.is_empty())),
                rank: self.rank(if symbol.scope.is_some() { LOCAL } else { OF_CHAIN }, |wanted| {
                    symbol.ty.converts_to(wanted)
                }),
                ..Item::new(symbol.name.as_str(), kind).described(info.code, info.paragraphs.concat())
            })
        };
        symbols.iter().rev().filter(|&(id, symbol)| self.is_visible(id, symbol)).filter_map(item).collect()
    }

    fn call(&self, name: &str, takes_nothing: bool) -> Option<String> {
        let has_brackets = self.script.source().text[self.word.end as usize..].starts_with('(');
        (!has_brackets).then(|| format!("{name}({})", if takes_nothing { "" } else { "$0" }))
    }

    /// Those of the chain, then those of the system and the neighbours, which bring their declaration with them.
    pub fn attributes(&self, is_prefixed: bool) -> Vec<Item> {
        let (system, source) = (self.script.system(), self.script.source());
        let is_renderer = self.script.unit().stage.is_renderer();
        let item = |name: &str, ty: Type, at: Option<&Location>, is_declared: bool| {
            let docs = at.map_or(hover::LIFE.to_owned(), |at| at.source.docs_above(at.span.start));
            let line = format!("@attribute {ty} {name}");
            let origin =
                at.filter(|_| !is_declared).map(|at| format!(" (from {})", at.source.file_name())).unwrap_or_default();
            Item {
                also: (!is_declared && !is_renderer).then(|| self.script.declaration_edit(&line)),
                rank: self
                    .rank(if is_declared || is_prefixed && is_renderer { OF_CHAIN } else { UNDECLARED }, |wanted| {
                        ty == wanted
                    }),
                ..Item::new(name, Kind::Attribute).described(line + &origin, docs)
            }
        };
        let mut items = Vec::new();
        for (name, &main) in system.attributes.iter().filter(|_| self.has_particle) {
            let visible = system
                .exported(name)
                .iter()
                .copied()
                .find(|&id| system.symbols[id].is_attribute() && system.sees(self.script.id, id));
            let symbol = &system.symbols[visible.unwrap_or(main)];
            items.push(item(name, symbol.ty, symbol.location.as_ref(), visible.is_some()));
        }
        let around =
            if self.has_particle { self.project.workspace().attributes_around(source.directory()) } else { Vec::new() };
        let others = around.iter().filter(|(_, at)| !system.attributes.contains_key(at.text()));
        items.extend(others.map(|(ty, at)| item(at.text(), *ty, Some(at), false)));
        items
    }

    fn is_wanted(&self, name: &str, is_rare: bool) -> bool {
        !is_rare || self.script.source().slice(self.word).get(..1).is_some_and(|first| name.starts_with(first))
    }

    fn built_ins(&self) -> Vec<Item> {
        let mut items = built_ins(
            Some(self.script.unit().stage),
            |name, is_rare| self.is_wanted(name, is_rare),
            |name, takes_nothing| self.call(name, takes_nothing),
        );
        for item in &mut items {
            item.rank = self.rank(BUILT_IN, |wanted| match builtins::function(&item.label) {
                Some(function) => function.signatures().iter().any(|signature| signature.result == wanted),
                None => builtins::variable(&item.label).is_some_and(|variable| variable.ty.converts_to(wanted)),
            });
        }
        items
    }

    fn words(&self) -> Vec<Item> {
        use TokenKind::*;
        let on_header = !self.has_particle && self.function.is_none();
        let starts_statement = self.previous.is_none_or(|last| {
            let is_on_header_above = self
                .script
                .source()
                .slice(self.script.source().whole_line_at(last.span.start))
                .trim_start()
                .starts_with(['@', '#']);
            matches!(last.kind, Semicolon | OpenBrace | CloseBrace | CloseParen | Else | Colon | Qualifier | At)
                || is_on_header_above && !on_header
        });
        let mut items = Vec::new();
        for name in Type::names() {
            let Some(ty) = Type::from_name(&name) else { continue };
            if self
                .is_wanted(&name, name.contains('x') || matches!(ty.base, Base::Sampler(..)) && ty != Type::SAMPLER_2D)
            {
                let rank = if self.expected == Some(ty) { BUILT_IN } else { self.rank(WORD, |_| false) };
                items.push(Item { rank, ..Item::new(name, Kind::Type) });
            }
        }
        let is_offered = |word: &str| match word {
            "true" | "false" => true,
            "discard" => starts_statement && self.script.unit().stage == Stage::Fragment,
            "const" | "struct" => starts_statement,
            "in" | "out" | "inout" => on_header || self.function.is_some(),
            _ if grain_syntax::tokenize(word)[0].kind.is_control_word() => starts_statement && !on_header,
            _ => on_header && starts_statement,
        };
        for word in
            KEYWORDS.iter().copied().filter(|word| is_offered(word)).chain(self.has_particle.then_some("particle"))
        {
            let snippet = SNIPPETS.iter().find(|(name, _)| *name == word).map(|(_, snippet)| (*snippet).to_owned());
            let rank = self.rank(WORD, |wanted| wanted == Type::BOOL && matches!(word, "true" | "false"));
            items.push(Item { rank, ..Item { snippet, ..Item::new(word, Kind::Keyword) } });
        }
        if starts_statement && self.has_particle {
            items.push(Item {
                rank: WORD,
                snippet: Some(SNIPPETS[4].1.to_owned()),
                ..Item::new(SNIPPETS[4].0, Kind::Snippet)
            });
        }
        items
    }
}

/// The built-ins of a stage that `is_wanted` accepts, given the name and whether it is rarely used.
pub fn built_ins(
    stage: Option<Stage>,
    is_wanted: impl Fn(&str, bool) -> bool,
    call: impl Fn(&str, bool) -> Option<String>,
) -> Vec<Item> {
    let variables = builtins::VARIABLES
        .iter()
        .filter(|variable| variable.is_available(stage) && is_wanted(variable.name, variable.value.is_some()));
    let variables = variables.map(|variable| {
        Item::new(variable.name, Kind::Constant).described(hover::of_variable(variable).code, variable.doc)
    });
    let is_offered = |function: &&builtins::Function| {
        let is_rare = function.family == Family::Texture && function.name != "texture";
        function.is_available(stage)
            && !matches!(function.family, Family::OldTexture | Family::Noise)
            && is_wanted(function.name, is_rare)
    };
    let functions = builtins::functions().iter().copied().filter(is_offered).map(|function| Item {
        snippet: call(function.name, function.name == "rand"),
        ..Item::new(function.name, Kind::Function)
    });
    variables.chain(functions).collect()
}
