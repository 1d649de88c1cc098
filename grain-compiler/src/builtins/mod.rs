//! Everything that a script can use without declaring it. These tables drive the checker, the editor features
//! and the editors' keyword lists.

mod arithmetic;
mod textures;
mod variables;

use std::sync::{LazyLock, OnceLock};

use rustc_hash::FxHashMap;

pub(crate) use self::arithmetic::evaluate;
pub use self::variables::{VARIABLES, Variable};
use crate::Stage;
use crate::types::{Scalar, Type};

#[derive(Debug)]
pub struct Function {
    pub name: &'static str,
    pub doc: &'static str,
    pub family: Family,
    /// The overloads as the table writes them, with names such as `genType` for several types.
    patterns: Vec<&'static str>,
    signatures: OnceLock<Vec<Signature>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Math,
    Derivative,
    Texture,
    /// The names of GLSL 1.10 for texture lookups.
    OldTexture,
    Noise,
    /// Grain's own.
    Grain,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    pub result: Type,
    pub parameters: Vec<Parameter>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameter {
    pub name: &'static str,
    pub ty: Type,
    pub out: bool,
}

static FUNCTIONS: LazyLock<FxHashMap<&str, Function>> = LazyLock::new(|| {
    let mut functions = FxHashMap::default();
    let mut family = Family::Math;
    let mut lines = include_str!("functions.txt").lines().peekable();
    while let Some(line) = lines.next() {
        match line {
            "[derivative]" => family = Family::Derivative,
            "[texture]" => family = Family::Texture,
            "[old texture]" => family = Family::OldTexture,
            "[noise]" => family = Family::Noise,
            "[grain]" => family = Family::Grain,
            _ => {}
        }
        if let Some((name, doc)) = line.split_once(": ").filter(|_| !line.starts_with('#')) {
            let patterns = std::iter::from_fn(|| lines.next_if(|line| line.starts_with(' '))).map(str::trim).collect();
            functions.insert(name, Function { name, doc, family, patterns, signatures: OnceLock::new() });
        }
    }
    functions
});

pub fn function(name: &str) -> Option<&'static Function> {
    FUNCTIONS.get(name)
}

/// In alphabetical order.
pub fn functions() -> &'static [&'static Function] {
    static SORTED: LazyLock<Vec<&Function>> = LazyLock::new(|| {
        let mut all: Vec<_> = FUNCTIONS.values().collect();
        all.sort_by_key(|function| function.name);
        all
    });
    &SORTED
}

pub fn variable(name: &str) -> Option<&'static Variable> {
    VARIABLES.iter().find(|variable| variable.name == name)
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Function {
    /// Whether a call with constant arguments is a constant expression.
    pub(crate) fn is_foldable(&self) -> bool {
        matches!(self.family, Family::Math | Family::Derivative)
    }

    pub(crate) fn draws_random_number(&self) -> bool {
        matches!(self.name, "rand" | "random_range")
    }

    /// `stage` is none in the expressions of an effect file.
    pub fn is_available(&self, stage: Option<Stage>) -> bool {
        match (self.family, stage) {
            (Family::Derivative, _) => !matches!(stage, None | Some(Stage::Vertex)),
            (Family::Texture | Family::OldTexture | Family::Noise, None) => false,
            (Family::Grain, None) => !self.draws_random_number(),
            _ => true,
        }
    }

    pub fn signatures(&self) -> &[Signature] {
        self.signatures.get_or_init(|| {
            let mut signatures = textures::signatures(self);
            for signature in self.patterns.iter().flat_map(|pattern| expand(pattern)) {
                let types = |signature: &Signature| signature.parameters.iter().map(|p| p.ty).collect::<Vec<_>>();
                if !signatures.iter().any(|known| types(known) == types(&signature)) {
                    signatures.push(signature);
                }
            }
            signatures
        })
    }

    /// Which line of [`Function::synopsis`] stands for a signature.
    pub fn synopsis_index(&self, signature: &Signature) -> Option<usize> {
        let by_pattern = self.patterns.iter().position(|pattern| expand(pattern).any(|known| known == *signature));
        by_pattern.or_else(|| self.synopsis().iter().position(|line| *line == signature.spell(self.name)))
    }

    /// The overloads for people to read.
    pub fn synopsis(&self) -> Vec<String> {
        if self.patterns.is_empty() {
            let floats = self.signatures().iter().filter(|s| self.name == "textureSize" || s.result.is_floats());
            return floats
                .filter(|s| s.parameters[0].ty.to_string().starts_with('s'))
                .map(|s| s.spell(self.name))
                .collect();
        }
        self.patterns.iter().map(|pattern| pattern.replacen(" (", &format!(" {}(", self.name), 1)).collect()
    }
}

impl Signature {
    pub fn spell(&self, name: &str) -> String {
        let parameters: Vec<_> = self.parameters.iter().map(Parameter::to_string).collect();
        format!("{} {name}({})", self.result, parameters.join(", "))
    }
}

impl std::fmt::Display for Parameter {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{}{} {}", if self.out { "out " } else { "" }, self.ty, self.name)
    }
}

/// Every signature that a line of the table stands for.
fn expand(pattern: &'static str) -> impl Iterator<Item = Signature> {
    let (result, list) = pattern.trim_end_matches(')').split_once(" (").unwrap_or_default();
    let shapes = (1..=4).flat_map(|columns| (1..=4).map(move |rows| (columns, rows)));
    shapes.filter_map(move |(columns, rows)| {
        let parameter = |text: &'static str| {
            let (ty, name) = text.trim_start_matches("out ").split_once(' ')?;
            Some(Parameter { name, ty: concrete(ty, columns, rows)?, out: text.starts_with("out ") })
        };
        let parameters = list.split(", ").filter(|text| !text.is_empty()).map(parameter).collect::<Option<_>>()?;
        Some(Signature { result: concrete(result, columns, rows)?, parameters })
    })
}

/// What a type's name in the table means for one shape, if it has that shape.
fn concrete(name: &str, columns: u8, rows: u8) -> Option<Type> {
    let vector = |scalar: Scalar, least: u8| (rows >= least).then(|| Type::vector(scalar, rows));
    let is_matrix = columns > 1 && rows > 1;
    match name {
        "genType" => vector(Scalar::Float, 1),
        "genIType" => vector(Scalar::Int, 1),
        "genUType" => vector(Scalar::Uint, 1),
        "genBType" => vector(Scalar::Bool, 1),
        "vecN" | "vecR" => vector(Scalar::Float, 2),
        "ivecN" => vector(Scalar::Int, 2),
        "uvecN" => vector(Scalar::Uint, 2),
        "bvecN" => vector(Scalar::Bool, 2),
        "vecC" => is_matrix.then(|| Type::floats(columns)),
        "matN" => (is_matrix && columns == rows).then(|| Type::matrix(columns, rows)),
        "matCxR" => is_matrix.then(|| Type::matrix(columns, rows)),
        "matRxC" => is_matrix.then(|| Type::matrix(rows, columns)),
        _ => Type::from_name(name),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_of_the_table_means_something() {
        for function in functions() {
            assert!(!function.signatures().is_empty() && !function.synopsis().is_empty(), "{}", function.name);
            for pattern in &function.patterns {
                assert!(expand(pattern).next().is_some(), "{}: {pattern}", function.name);
            }
        }
        assert_eq!(function("clamp").unwrap().signatures().len(), 21);
        assert_eq!(function("outerProduct").unwrap().signatures().len(), 9);
    }
}
