//! Calls: what the name means, and which overload fits.

use grain_syntax::Span;
use grain_syntax::ast::{self, Name};

use super::expressions::convert;
use super::{Access, Checker, Target};
use crate::builtins::{self, Function};
use crate::ir::{Direction, Expr, Operation, SymbolId, SymbolKind};
use crate::types::Type;
use crate::{Code, Stage, value};

const MOST_LISTED_OVERLOADS: usize = 8;

/// Why no single overload fits.
#[derive(PartialEq)]
enum Failure {
    NoMatch,
    Ambiguous,
    /// An argument's type is unknown.
    Unknown,
}

impl Checker<'_> {
    pub(super) fn call(&mut self, callee: &ast::Expr, arguments: &[ast::Expr], span: Span) -> Expr {
        match &callee.kind {
            ast::ExprKind::Name(name) => self.call_by_name(name, arguments, span),
            ast::ExprKind::Field(base, name) => self.method(base, name, arguments, span),
            ast::ExprKind::Index(element, size) if let ast::ExprKind::Name(name) = &element.kind => {
                let element = self.named_type(name);
                let ty = self.array_type(element, size.as_deref());
                let arguments = self.arguments(arguments);
                self.construct(ty, arguments, span)
            }
            ast::ExprKind::Error => Expr::error(span),
            _ => {
                self.error(Code::Syntax, span, "only a name can be called")
                    .hint("is a `*` or a `;` missing before the `(`?");
                Expr::error(span)
            }
        }
    }

    fn arguments(&mut self, written: &[ast::Expr]) -> Vec<Expr> {
        written.iter().map(|argument| self.expr(argument)).collect()
    }

    fn call_by_name(&mut self, name: &Name, written: &[ast::Expr], span: Span) -> Expr {
        if let Some(ty) = Type::from_name(&name.text) {
            let arguments = self.arguments(written);
            return self.construct(ty, arguments, span);
        }
        // A param or attribute does not hide a function, so a param may be called `step` or `length`.
        let found = self.lookup(&name.text, |symbol| !symbol.is_attribute() && !symbol.is_param());
        let builtin = builtins::function(&name.text);
        if let (None, Some(function @ Function { name: "select", .. }), 3) = (found, builtin, written.len()) {
            self.refer(name, Target::Function(function, function.signatures().first()), Access::Read);
            return Expr { constant: false, ..self.choice(written, span) };
        }
        let arguments = self.arguments(written);
        match (found, builtin) {
            (Some(id), _) => self.call_symbol(id, name, arguments, span),
            (None, Some(function)) => self.call_builtin(function, name, arguments, span),
            (None, None) if self.foreign_depth > 0 => self.call_foreign(name, arguments, span),
            (None, None) => {
                match self.lookup(&name.text, |_| true) {
                    Some(id) => self.not_a_function(id, name),
                    None => self.unknown_function(name),
                }
                Expr::error(span)
            }
        }
    }

    fn call_foreign(&mut self, name: &Name, arguments: Vec<Expr>, span: Span) -> Expr {
        self.warn_of_foreign(name);
        for argument in &arguments {
            self.mark(argument, Access::Mention);
        }
        Expr::operation(Operation::CallForeign(name.text.clone()), arguments, Type::ERROR, span)
    }

    fn not_a_function(&mut self, id: SymbolId, name: &Name) {
        let location = self.system.symbols[id].location.clone();
        let diagnostic =
            self.error(Code::TypeMismatch, name.span, format!("`{}` is a variable, not a function", name.text));
        diagnostic.label(location, "declared here");
        if builtins::function(&name.text).is_some() {
            diagnostic.hint("the variable hides the built-in function: rename it");
        }
    }

    fn call_symbol(&mut self, found: SymbolId, name: &Name, arguments: Vec<Expr>, span: Span) -> Expr {
        let symbols = &self.system.symbols;
        if symbols[found].function().is_none() {
            self.refer(name, Target::Symbol(found), Access::Read);
            if self.system.symbols[found].kind == SymbolKind::Struct {
                return self.construct(self.system.symbols[found].ty, arguments, span);
            }
            self.not_a_function(found, name);
            return Expr::error(span);
        }
        let mut overloads: Vec<(SymbolId, Vec<(Type, Direction)>)> = Vec::new();
        let mut visible: Vec<_> = self.visible_exports(&name.text).collect();
        // Latest first: a script's own function hides a required script's of the same parameter types.
        while let Some(id) = visible.pop() {
            let Some(info) = symbols[id].function() else { continue };
            let parameter = |&id: &SymbolId| match symbols[id].kind {
                SymbolKind::Parameter(direction) => (symbols[id].ty, direction),
                _ => (Type::ERROR, Direction::In),
            };
            let parameters: Vec<_> = info.parameters.iter().map(parameter).collect();
            let hides = |(other, known): &(SymbolId, Vec<(Type, Direction)>)| {
                symbols[*other].unit != symbols[id].unit && known.iter().map(|p| p.0).eq(parameters.iter().map(|p| p.0))
            };
            if symbols[id].unit == self.unit || !overloads.iter().any(hides) {
                overloads.push((id, parameters));
            }
        }
        let chosen = choose(overloads.iter().map(|(_, parameters)| parameters.iter().copied()), &arguments);
        let (id, parameters) = &overloads[*chosen.as_ref().unwrap_or(&0)];
        let (id, result) = (*id, symbols[*id].ty);
        self.refer(name, Target::Symbol(id), Access::Read);
        if let Some(function) = &mut self.function {
            function.calls.push((id, name.span));
        }
        match chosen {
            Ok(_) => self.pass(Operation::Call(id), parameters.iter().copied(), arguments, result, span),
            Err(Failure::NoMatch)
                if overloads.len() == 1
                    && parameters.len() == arguments.len()
                    && builtins::function(&name.text).is_none() =>
            {
                self.pass(Operation::Call(id), parameters.iter().copied(), arguments, result, span)
            }
            Err(failure) => {
                let listed = overloads.iter().rev().map(|(id, _)| self.system.symbols.signature(*id)).collect();
                let expr = self.failed_call(Operation::Call(id), failure, name, listed, arguments, span);
                let location = self.system.symbols[id].location.clone();
                if let Some(diagnostic) = self.sink.0.last_mut().filter(|last| last.location.span == name.span) {
                    let hides = builtins::function(&name.text).is_some();
                    diagnostic
                        .label(location, if hides { "this hides the built-in function" } else { "declared here" });
                }
                expr
            }
        }
    }

    fn call_builtin(&mut self, function: &'static Function, name: &Name, arguments: Vec<Expr>, span: Span) -> Expr {
        let signatures = function.signatures();
        let chosen = choose(signatures.iter().map(directed), &arguments);
        let signature = chosen.as_ref().ok().map(|&index| &signatures[index]);
        self.refer(name, Target::Function(function, signature), Access::Read);
        if !function.is_available(self.stage) {
            self.wrong_stage(name.span, function.name);
            return Expr::error(span);
        }
        let signature = match chosen {
            Ok(index) => &signatures[index],
            // An extension may add overloads.
            Err(Failure::NoMatch) if self.foreign_depth > 0 && function.family == builtins::Family::Texture => {
                return self.call_foreign(name, arguments, span);
            }
            Err(failure) => {
                let mut listed = function.synopsis();
                if let Some(sampler) = arguments.first().map(|first| format!("({} ", first.ty))
                    && listed.iter().any(|line| line.contains(&sampler))
                {
                    listed.retain(|line| line.contains(&sampler));
                }
                return self.failed_call(Operation::CallBuiltin(function), failure, name, listed, arguments, span);
            }
        };
        for (parameter, argument) in signature.parameters.iter().zip(&arguments) {
            match parameter.name {
                "offset" => self.check_texel_offset(argument),
                "bias" if self.stage == Some(Stage::Vertex) => self.wrong_stage(argument.span, "bias"),
                _ => {}
            }
        }
        let modern = function.modern_lookup().and_then(|(modern, _)| builtins::function(&modern));
        let is_old_shadow = function.name.starts_with("shadow");
        let result = if is_old_shadow { Type::FLOAT } else { signature.result };
        let call =
            self.pass(Operation::CallBuiltin(modern.unwrap_or(function)), directed(signature), arguments, result, span);
        self.lint_range(&call);
        convert(call, signature.result)
    }

    fn check_texel_offset(&mut self, offset: &Expr) {
        self.require_constant(offset, "a texel offset");
        let value = value::constant(offset, &self.system.symbols);
        if value.is_some_and(|value| value.numbers.iter().any(|number| !(-8.0..=7.0).contains(number))) {
            self.error(Code::OutOfRange, offset.span, "a texel offset runs from -8 to 7");
        }
    }

    fn pass(
        &mut self,
        operation: Operation,
        parameters: impl Iterator<Item = (Type, Direction)>,
        arguments: Vec<Expr>,
        result: Type,
        span: Span,
    ) -> Expr {
        let pass = |(argument, (ty, direction)): (Expr, (Type, Direction))| {
            if !direction.writes() {
                return self.coerce(argument, ty);
            }
            if fits(argument.ty, (ty, direction)) {
                self.write(&argument, if direction == Direction::Out { Access::Write } else { Access::ReadWrite });
            } else {
                let message =
                    format!("expected a `{}` variable, found `{}`", self.type_name(ty), self.type_name(argument.ty));
                self.error(Code::TypeMismatch, argument.span, message);
            }
            argument
        };
        let arguments = arguments.into_iter().zip(parameters).map(pass).collect();
        Expr::operation(operation, arguments, result, span)
    }

    fn failed_call(
        &mut self,
        operation: Operation,
        failure: Failure,
        name: &Name,
        mut overloads: Vec<String>,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Expr {
        if failure != Failure::Unknown {
            let types: Vec<_> = arguments.iter().take(16).map(|argument| self.type_name(argument.ty)).collect();
            let problem =
                if failure == Failure::Ambiguous { "has several overloads that could take" } else { "cannot take" };
            if overloads.len() > MOST_LISTED_OVERLOADS {
                overloads.splice(MOST_LISTED_OVERLOADS.., ["...".to_owned()]);
            }
            let legend = if overloads.iter().any(|line| line.contains("genType")) {
                "\nwhere genType is float, vec2, vec3 or vec4"
            } else {
                ""
            };
            self.error(Code::TypeMismatch, name.span, format!("`{}` {problem} `({})`", name.text, types.join(", ")))
                .hint(format!("there is:\n  {}{legend}", overloads.join("\n  ")));
        }
        Expr { constant: true, ..Expr::operation(operation, arguments, Type::ERROR, span) }
    }
}

fn directed(signature: &builtins::Signature) -> impl ExactSizeIterator<Item = (Type, Direction)> + Clone {
    signature
        .parameters
        .iter()
        .map(|parameter| (parameter.ty, if parameter.out { Direction::Out } else { Direction::In }))
}

fn fits(argument: Type, (parameter, direction): (Type, Direction)) -> bool {
    (direction == Direction::Out || argument.converts_to(parameter))
        && (!direction.writes() || parameter.converts_to(argument))
}

/// The overload that matches exactly, or else the only one that the arguments convert to.
fn choose<P>(overloads: impl Iterator<Item = P>, arguments: &[Expr]) -> Result<usize, Failure>
where
    P: ExactSizeIterator<Item = (Type, Direction)> + Clone,
{
    let mut outcome = Err(Failure::NoMatch);
    let types = || arguments.iter().map(|argument| argument.ty);
    for (index, parameters) in overloads.enumerate().filter(|(_, parameters)| parameters.len() == arguments.len()) {
        if parameters.clone().map(|(ty, _)| ty).eq(types()) {
            return Ok(index);
        }
        if types().zip(parameters).all(|(argument, parameter)| fits(argument, parameter)) {
            outcome = if outcome == Err(Failure::NoMatch) { Ok(index) } else { Err(Failure::Ambiguous) };
        }
    }
    outcome.map_err(|failure| if types().any(Type::is_error) { Failure::Unknown } else { failure })
}
