//! Random programs that are well typed by construction. Tokens are apart, so that mutation can find them.

mod expressions;
mod items;
mod statements;

use fastrand::Rng;
use grain_compiler::Stage;
use grain_compiler::types::{Scalar, Type};

pub struct Program {
    pub declared: Vec<String>,
    pub body: Vec<String>,
}

/// A variable, or a part of one such as `s1 . weights [ 0 ]`.
#[derive(Clone)]
struct Place {
    text: String,
    ty: Type,
    is_writable: bool,
    is_constant: bool,
}

struct Function {
    name: String,
    result: Type,
    parameters: Vec<(&'static str, Type)>,
}

struct Generator<'a> {
    random: &'a mut Rng,
    stage: Stage,
    lines: Vec<String>,
    places: Vec<Place>,
    functions: Vec<Function>,
    structs: Vec<(String, Vec<(String, Type)>)>,
    macros: Vec<String>,
    names: u32,
    in_loop: bool,
    result: Type,
    /// Only constant expressions may be made.
    constant: bool,
}

const SCALARS: [Scalar; 7] =
    [Scalar::Float, Scalar::Float, Scalar::Float, Scalar::Int, Scalar::Int, Scalar::Uint, Scalar::Bool];

/// It uses all of the language, with no care for what it computes.
pub fn program(random: &mut Rng, stage: Stage) -> Program {
    let (lines, places, functions, structs, macros) = Default::default();
    let mut generator = Generator {
        random,
        stage,
        lines,
        places,
        functions,
        structs,
        macros,
        names: 0,
        in_loop: false,
        result: Type::VOID,
        constant: false,
    };
    for _ in 0..generator.random.usize(3..8) {
        generator.item();
    }
    let declared = std::mem::take(&mut generator.lines);
    generator.statements(2);
    generator.statements(1);
    Program { declared, body: generator.lines }
}

impl Generator<'_> {
    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.random.usize(..options.len())].clone()
    }

    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn ty(&mut self) -> Type {
        match self.random.u8(..8) {
            0 => Type::matrix(self.random.u8(2..=4), self.random.u8(2..=4)),
            1..=3 => Type::vector(self.pick(&SCALARS), self.random.u8(2..=4)),
            _ => Type::vector(self.pick(&SCALARS), 1),
        }
    }

    fn type_where(&mut self, test: impl Fn(Type) -> bool) -> Type {
        std::iter::repeat_with(|| self.ty()).find(|&ty| test(ty)).unwrap()
    }

    fn add(&mut self, text: &str, ty: Type, is_writable: bool, is_constant: bool) {
        self.places.push(Place { text: text.to_owned(), ty, is_writable, is_constant });
        if let Some(length) = ty.array {
            let index = self.random.u32(..length);
            self.add(&format!("{text} [ {index} ]"), ty.element(), is_writable, is_constant);
        }
    }

    fn add_fields(&mut self, prefix: &str, fields: &[(String, Type)], is_writable: bool) {
        fields.iter().for_each(|(name, ty)| self.add(&format!("{prefix}{name}"), *ty, is_writable, false));
    }

    fn declarator(&mut self, ty: Type, name: &str) -> String {
        match ty.array {
            Some(length) if self.random.bool() => format!("{} {name} [ {length} ]", ty.element()),
            Some(length) => format!("{} [ {length} ] {name}", ty.element()),
            None => format!("{ty} {name}"),
        }
    }

    fn maybe_array(&mut self, ty: Type) -> Type {
        Type { array: (self.random.u8(..5) == 0).then(|| self.random.u32(1..4)), ..ty }
    }

    fn fields(&mut self, test: impl Fn(Type) -> bool) -> (Vec<(String, Type)>, String) {
        let (mut fields, mut text) = (Vec::new(), String::new());
        for _ in 0..self.random.u8(1..4) {
            let ty = self.type_where(&test);
            let (name, ty) = (self.name("m"), self.maybe_array(ty));
            text += &format!("{} ; ", self.declarator(ty, &name));
            fields.push((name, ty));
        }
        (fields, format!("{{ {text}}}"))
    }
}
