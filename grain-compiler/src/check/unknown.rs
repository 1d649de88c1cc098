//! Names that mean nothing here: why, and what the user probably meant.

use grain_syntax::ast::Name;
use grain_syntax::{Span, TokenKind, tokenize};

use super::Checker;
use crate::ir::{Expr, ExprKind, Symbol, SymbolKind};
use crate::types::Type;
use crate::{Action, Code, Diagnostic, Stage, builtins};

/// Suggestions cost time in proportion to the number of names, so only the first errors get them.
pub(super) const MOST_SUGGESTIONS: usize = 50;

impl Checker<'_> {
    pub(super) fn unknown_name(&mut self, name: &Name) -> Expr {
        let (text, span) = (name.text.as_str(), name.span);
        if self.foreign_depth > 0 && text.starts_with("gl_") {
            self.warn_of_foreign(name);
            return Expr { kind: ExprKind::Foreign(name.text.clone()), ty: Type::ERROR, span, constant: true };
        }
        if let Some(&id) = self.locals.get(text).and_then(|shadowed| shadowed.last()) {
            let location = self.system.symbols[id].location.clone();
            self.error(Code::UnknownName, span, format!("the body's variable `{text}` is out of reach in a helper"))
                .label(location, "declared here")
                .hint("pass it as an argument, or make it `const`");
        } else if text == "mouse" {
            self.error(Code::UnknownName, span, "only an effect file knows `mouse`")
                .hint("declare a `vec2` param, and give it the value \"mouse\" there");
        } else if builtins::variable(text).is_some() {
            self.wrong_stage(span, text);
        } else if text == "particle" && self.stage.is_some() {
            self.error(Code::UnknownName, span, "`particle` is not a value").hint("name an attribute: `particle.life`");
        } else if Type::from_name(text).is_some() {
            self.error(Code::TypeMismatch, span, format!("`{text}` is a type, not a value"));
        } else if builtins::function(text).is_some() {
            self.error(Code::UnknownName, span, format!("there is no variable `{text}`"))
                .hint(format!("to call the built-in function, write `{text}(...)`"));
        } else {
            let is_value = |symbol: &Symbol| !matches!(symbol.kind, SymbolKind::Function(_) | SymbolKind::Struct);
            let stage = self.stage;
            let built_in = builtins::VARIABLES.iter().filter(|variable| variable.is_available(stage));
            let extra = built_in.map(|variable| variable.name).chain(["particle", "true", "false"]).map(String::from);
            let ty = self.likely_type(text);
            if let Some(diagnostic) = self.unknown("variable", name, is_value, extra).filter(|_| stage.is_some()) {
                offer_declarations(diagnostic, name, ty);
            }
        }
        Expr::error(span)
    }

    pub(super) fn unknown_attribute(&mut self, name: &Name) -> Expr {
        let ty = self.likely_type(&name.text);
        if let Some(diagnostic) = self.unknown("attribute", name, Symbol::is_attribute, std::iter::empty()) {
            offer_declarations(diagnostic, name, ty);
            diagnostic.fixes.retain(|fix| !fix.title.contains("@param"));
        }
        Expr::error(name.span)
    }

    /// The type that other scripts give a name.
    fn likely_type(&self, name: &str) -> Type {
        let is_asked = self.sink.0.len() < MOST_SUGGESTIONS;
        let elsewhere =
            || self.surroundings.attribute(name).or_else(|| self.surroundings.declarer(name, Stage::Affector));
        is_asked.then(elsewhere).flatten().map(|(ty, _)| ty).filter(|ty| ty.is_floats()).unwrap_or(Type::FLOAT)
    }

    pub(super) fn unknown_function(&mut self, name: &Name) {
        let built_in = std::iter::once_with(builtins::functions).flatten().map(|function| function.name.to_owned());
        let types = std::iter::once_with(Type::names).flatten();
        let is_callable = |symbol: &Symbol| matches!(symbol.kind, SymbolKind::Function(_) | SymbolKind::Struct);
        let in_glsl = match name.text.as_str() {
            "lerp" => Some("mix"),
            "frac" => Some("fract"),
            "atan2" => Some("atan"),
            "fmod" => Some("mod"),
            "rsqrt" => Some("inversesqrt"),
            "random" => Some("rand"),
            _ => None,
        };
        if let Some((diagnostic, meant)) =
            self.unknown("function", name, is_callable, built_in.chain(types)).zip(in_glsl)
        {
            diagnostic.fixes.clear();
            diagnostic.hint(format!("here it is called `{meant}`"));
            diagnostic.fix(format!("Change to `{meant}`"), Action::Replace(name.span, meant.into()));
        }
    }

    pub(super) fn unknown_type(&mut self, name: &Name) {
        self.unknown(
            "type",
            name,
            |symbol| symbol.kind == SymbolKind::Struct,
            std::iter::once_with(Type::names).flatten(),
        );
    }

    pub(super) fn warn_of_foreign(&mut self, name: &Name) {
        self.warning(
            Code::UnknownName,
            name.span,
            format!("`{}` is not in GLSL 3.30, so only the driver can check it", name.text),
        );
    }

    pub(super) fn wrong_stage(&mut self, span: Span, what: &str) {
        let place = match self.stage {
            None => "an effect file",
            Some(Stage::Emitter) => "an emitter",
            Some(Stage::Affector) => "an affector",
            Some(Stage::Vertex) => "a `.vsh`",
            Some(Stage::Fragment) => "a `.fsh`",
        };
        self.error(Code::WrongStage, span, format!("`{what}` cannot be used in {place}"));
    }

    /// Says nothing if a script that could not be read may hold the name.
    fn unknown(
        &mut self,
        what: &str,
        name: &Name,
        wanted: impl Fn(&Symbol) -> bool,
        built_in: impl Iterator<Item = String>,
    ) -> Option<&mut Diagnostic> {
        let text = name.text.as_str();
        if text.is_empty() || self.unit.is_some_and(|unit| self.system[unit].incomplete) {
            return None;
        }
        if matches!(tokenize(text)[..], [word] if word.kind == TokenKind::Reserved) {
            self.error(Code::Syntax, name.span, format!("`{text}` is a word that GLSL reserves, and has no meaning"));
            return None;
        }
        let mut diagnostic =
            Diagnostic::error(Code::UnknownName, self.source.at(name.span), format!("there is no {what} `{text}`"));
        if self.sink.0.len() < MOST_SUGGESTIONS {
            let names = self.locals.keys().chain(self.system.exported_names());
            let visible =
                names.filter(|name| self.lookup(name, &wanted).is_some_and(|id| wanted(&self.system.symbols[id])));
            diagnostic.suggest(text, visible.map(ToString::to_string).chain(built_in));
            self.offer_require(&mut diagnostic, text);
        }
        Some(self.sink.0.push_mut(diagnostic))
    }

    fn offer_require(&self, diagnostic: &mut Diagnostic, name: &str) {
        let Some(stage) = self.stage.filter(|stage| !stage.is_renderer()) else { return };
        let of_this_system = self.system.exported(name).iter().filter_map(|&id| {
            let symbol = &self.system.symbols[id];
            symbol.location.clone().filter(|_| symbol.unit.is_some_and(|unit| self.system[unit].stage == stage))
        });
        let others = of_this_system.chain(
            std::iter::once_with(|| self.surroundings.declarer(name, stage)).flatten().map(|(_, location)| location),
        );
        let Some(location) = others.into_iter().find(|location| location.source.path != self.source.path) else {
            return;
        };
        let line = format!("@require {}", location.source.name());
        if diagnostic.hint.is_none() || !location.source.is_library() {
            diagnostic.hint(format!("add `{line}`, which declares it"));
        }
        if !location.source.is_library() {
            diagnostic.label(location, "declared here, in a script that this one does not require");
        }
        diagnostic.fix(format!("Add `{line}`"), Action::Declare(line));
    }

    /// Gives each offered declaration the type that its use calls for.
    pub(super) fn type_offered_declarations(&mut self) {
        for diagnostic in self.sink.0.iter_mut().take(MOST_SUGGESTIONS).filter(|known| known.code == Code::UnknownName)
        {
            let at_name = self.out.expectations.iter().find(|(span, _)| *span == diagnostic.location.span);
            let Some((_, ty)) = at_name.filter(|(_, ty)| ty.is_floats()) else { continue };
            let texts = diagnostic.fixes.iter_mut().flat_map(|fix| match &mut fix.action {
                Action::Declare(line) => vec![&mut fix.title, line],
                _ => Vec::new(),
            });
            for text in texts.chain(&mut diagnostic.hint) {
                *text = text.replace(" float ", &format!(" {ty} "));
            }
        }
    }
}

fn offer_declarations(diagnostic: &mut Diagnostic, name: &Name, ty: Type) {
    for keyword in ["@attribute", "@param"] {
        let line = format!("{keyword} {ty} {}", name.text);
        if diagnostic.hint.is_none() {
            diagnostic.hint(format!("if every particle should have it, add `{line}`"));
        }
        diagnostic.fix(format!("Add `{line}`"), Action::Declare(line));
    }
}
