//! Declarations, functions and variables.

use grain_compiler::Stage;
use grain_compiler::types::{Scalar, Type};

use super::{Function, Generator};

impl Generator<'_> {
    pub(super) fn item(&mut self) {
        let (name, between) = (self.name("g"), if self.stage == Stage::Vertex { "out" } else { "in" });
        let line = match self.random.u8(..12) {
            0 => {
                let ty = self.ty();
                let ty = self.maybe_array(ty);
                let value = if self.random.bool() { format!("= {}", self.constant(ty)) } else { String::new() };
                self.add(&name, ty, false, false);
                format!("uniform {} {value} ;", self.declarator(ty, &name))
            }
            1 => {
                let ty = Type::from_name(
                    &self.pick(&Type::names().into_iter().filter(|name| name.contains("sampler")).collect::<Vec<_>>()),
                )
                .unwrap();
                self.add(&name, ty, false, false);
                format!("uniform {ty} {name} ;")
            }
            2 => {
                let ty = self.type_where(|ty| ty.scalar() != Some(Scalar::Bool));
                let manner = if ty.scalar() == Some(Scalar::Float) {
                    self.pick(&["", "smooth", "noperspective centroid", "invariant flat", "centroid"])
                } else {
                    "flat"
                };
                self.add(&name, ty, between == "out", false);
                format!("{manner} {between} {} {ty} {name} ;", self.pick(&["", "highp"]))
            }
            3 => {
                let ty = self.type_where(|ty| ty.scalar() != Some(Scalar::Bool) && !ty.is_matrix());
                let is_output = self.stage == Stage::Fragment;
                self.add(&name, ty, is_output, false);
                format!(
                    "layout ( location = {} ) {} {ty} {name} ;",
                    self.lines.iter().filter(|line| line.contains("location")).count(),
                    if is_output { "out" } else { "in" }
                )
            }
            4 => {
                let (fields, text) = self.fields(|_| true);
                self.structs.push((name.to_uppercase(), fields));
                format!("struct {} {text} ;", name.to_uppercase())
            }
            5 => {
                let is_uniform = self.random.bool();
                let (fields, text) = self.fields(|ty| is_uniform || ty.scalar() == Some(Scalar::Float));
                let instance = if self.random.bool() { name.as_str() } else { "" };
                self.add_fields(
                    &if instance.is_empty() { String::new() } else { format!("{instance} . ") },
                    &fields,
                    !is_uniform && between == "out",
                );
                let storage = if is_uniform {
                    self.pick(&["uniform", "layout ( std140 ) uniform", "layout ( shared , row_major ) uniform"])
                } else {
                    between
                };
                format!("{storage} B{name} {text} {instance} ;")
            }
            6 => {
                self.macros.push(name.to_uppercase());
                format!("#define {}(x) ( x )", name.to_uppercase())
            }
            7 | 8 => self.variable(),
            _ => return self.function(name),
        };
        self.lines.push(line);
    }

    fn function(&mut self, mut name: String) {
        let mut parameters: Vec<_> = (0..self.random.u8(..4))
            .map(|_| (self.pick(&["", "", "in", "const", "out", "inout"]), self.ty()))
            .collect();
        // An overload with another number of parameters can never make a call ambiguous.
        if let Some(last) = self.functions.last().filter(|last| self.random.bool() && last.parameters.len() < 5) {
            name.clone_from(&last.name);
            parameters = [&last.parameters[..], &[("", Type::INT)]].concat();
        }
        self.result = if self.random.u8(..4) == 0 { Type::VOID } else { self.ty() };
        let outer = self.places.len();
        let mut list = Vec::new();
        for &(direction, ty) in &parameters {
            let parameter = self.name("p");
            self.add(&parameter, ty, direction != "const", false);
            list.push(format!("{direction} {ty} {parameter}"));
        }
        let head = format!("{} {name} ( {} )", self.result, list.join(" , "));
        if self.random.u8(..5) == 0 {
            self.lines.push(format!("{head} ;"));
        }
        self.lines.push(format!("{head} {{"));
        self.statements(1);
        let last = self.returning();
        self.lines.extend([last, "}".into()]);
        self.places.truncate(outer);
        self.functions.push(Function { name, result: std::mem::replace(&mut self.result, Type::VOID), parameters });
    }

    pub(super) fn returning(&mut self) -> String {
        format!("return {} ;", if self.result == Type::VOID { String::new() } else { self.exact(self.result, 2) })
    }

    pub(super) fn variable(&mut self) -> String {
        let name = self.name("v");
        if !self.structs.is_empty() && self.random.u8(..4) == 0 {
            let (ty, fields) = self.pick(&self.structs.clone());
            let values: Vec<_> = fields.iter().map(|(_, ty)| self.converted(*ty, 1)).collect();
            self.add_fields(&format!("{name} . "), &fields, true);
            return format!("{ty} {name} = {ty} ( {} ) ;", values.join(" , "));
        }
        let (ty, is_constant) = (self.ty(), self.random.u8(..4) == 0);
        let ty = self.maybe_array(ty);
        let value = if is_constant { self.constant(ty) } else { self.converted(ty, 2) };
        self.add(&name, ty, !is_constant, is_constant);
        format!("{} {} = {value} ;", if is_constant { "const" } else { "" }, self.declarator(ty, &name))
    }
}
