//! `@attribute` and `@param` lines.

use grain_syntax::ast::{Annotation, Declaration, DeclarationKind};

use super::Checker;
use crate::ir::{Control, SymbolKind, UnitId};
use crate::types::Type;
use crate::{Action, Code, System, Value};

/// Declares a script's attributes and params, so that every body can be checked against all of the system's.
pub(crate) fn declare_header(system: &mut System, unit: UnitId) {
    let syntax = system[unit].syntax.clone();
    let mut checker = Checker::for_unit(system, unit, &());
    for declaration in syntax.declarations.iter().filter(|line| line.kind != DeclarationKind::Require) {
        checker.header_line(declaration, unit);
    }
    checker.finish_unit(unit);
}

impl Checker<'_> {
    fn header_line(&mut self, declaration: &Declaration, unit: UnitId) {
        let ty = self.header_type(declaration);
        let default = declaration.default.as_ref().and_then(|default| self.constant_of_type(default, ty, "a default"));
        let kind = match declaration.kind {
            DeclarationKind::Param => SymbolKind::Param(self.control(&declaration.annotations, ty)),
            _ => {
                for annotation in &declaration.annotations {
                    let message = format!("only a param takes `{}`", annotation.name.text);
                    self.error(Code::InvalidDeclaration, annotation.name.span, message);
                }
                SymbolKind::Attribute
            }
        };
        self.check_name(&declaration.name);
        let id = self.add_symbol(&declaration.name, kind, ty, declaration.span);
        self.system.symbols[id].value = default;
        self.system.export(id);
        self.system[unit].declarations.push(id);
    }

    fn header_type(&mut self, declaration: &Declaration) -> Type {
        let Some(name) = &declaration.ty else { return Type::ERROR };
        if let Some(ty) = Type::from_name(&name.text).filter(|ty| ty.is_floats()) {
            return ty;
        }
        let what = if declaration.kind == DeclarationKind::Param { "a param" } else { "an attribute" };
        let message = format!("{what} is a `float`, `vec2`, `vec3` or `vec4`, not `{}`", name.text);
        let diagnostic = self.error(Code::InvalidDeclaration, name.span, message);
        if name.text.contains("sampler") || name.text.starts_with("mat") {
            diagnostic.hint(format!("write `@declare uniform {} {};`", name.text, declaration.name.text));
        } else if matches!(name.text.as_str(), "int" | "uint" | "bool" | "double") {
            diagnostic.fix("Change to `float`", Action::Replace(name.span, "float".into()));
        } else {
            diagnostic.suggest(&name.text, ["float", "vec2", "vec3", "vec4"]);
        }
        Type::ERROR
    }

    fn control(&mut self, annotations: &[Annotation], ty: Type) -> Control {
        let mut control = Control::default();
        for Annotation { name, arguments } in annotations {
            match (name.text.as_str(), &arguments[..]) {
                ("@range", [low, high]) => {
                    let [low, high] =
                        [low, high].map(|end| self.constant_of_type(end, Type::FLOAT, "the end of a range"));
                    let first = |value: Value| value.numbers[0];
                    control.range = low.map(first).zip(high.map(first)).map(<[f64; 2]>::from);
                    if control.range.take_if(|[low, high]| low >= high).is_some() {
                        self.error(Code::OutOfRange, name.span, "a range goes from a lower number to a higher one");
                    }
                }
                ("@range", _) => {
                    _ = self.error(Code::InvalidDeclaration, name.span, "write this as `@range(LOW, HIGH)`")
                }
                ("@color", []) if ty.components() >= 3 || ty.is_error() => control.color = true,
                ("@color", _) => {
                    self.error(
                        Code::InvalidDeclaration,
                        name.span,
                        "`@color` stands alone, after a `vec3` or `vec4` param",
                    );
                }
                (other, _) => {
                    let message = format!("a param takes `@range` or `@color`, not `{other}`");
                    self.error(Code::InvalidDeclaration, name.span, message).suggest(other, ["@range", "@color"]);
                }
            }
        }
        control
    }
}
