//! GLSL's types.

use crate::ir::StructId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type {
    pub base: Base,
    /// The length of an array; [`UNSIZED`] until it is known.
    pub array: Option<u32>,
}

pub(crate) const UNSIZED: u32 = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    /// The type of what is wrong or unknown. It fits everywhere, which silences what would follow from it.
    Error,
    Void,
    /// A scalar, a vector (one column) or a matrix.
    Numeric {
        scalar: Scalar,
        columns: u8,
        rows: u8,
    },
    /// What it returns, and its index in [`SAMPLER_SHAPES`].
    Sampler(Scalar, u8),
    Struct(StructId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    Bool,
    Int,
    Uint,
    Float,
}

pub(crate) const SAMPLER_SHAPES: [&str; 16] = [
    "1D",
    "2D",
    "3D",
    "Cube",
    "1DArray",
    "2DArray",
    "2DRect",
    "Buffer",
    "2DMS",
    "2DMSArray",
    "1DShadow",
    "2DShadow",
    "CubeShadow",
    "1DArrayShadow",
    "2DArrayShadow",
    "2DRectShadow",
];

impl Scalar {
    const ALL: [Scalar; 4] = [Scalar::Float, Scalar::Int, Scalar::Uint, Scalar::Bool];

    fn name(self) -> &'static str {
        match self {
            Scalar::Bool => "bool",
            Scalar::Int => "int",
            Scalar::Uint => "uint",
            Scalar::Float => "float",
        }
    }

    fn prefix(self) -> &'static str {
        if self == Scalar::Float { "" } else { &self.name()[..1] }
    }

    pub(crate) fn is_integer(self) -> bool {
        matches!(self, Scalar::Int | Scalar::Uint)
    }
}

impl From<Base> for Type {
    fn from(base: Base) -> Self {
        Type { base, array: None }
    }
}

impl Type {
    pub const ERROR: Type = Type { base: Base::Error, array: None };
    pub const VOID: Type = Type { base: Base::Void, array: None };
    pub const BOOL: Type = Type::vector(Scalar::Bool, 1);
    pub const INT: Type = Type::vector(Scalar::Int, 1);
    pub const UINT: Type = Type::vector(Scalar::Uint, 1);
    pub const FLOAT: Type = Type::floats(1);
    pub const SAMPLER_2D: Type = Type { base: Base::Sampler(Scalar::Float, 1), array: None };

    /// A vector, or with a size of 1 a scalar.
    pub const fn vector(scalar: Scalar, rows: u8) -> Type {
        Type { base: Base::Numeric { scalar, columns: 1, rows }, array: None }
    }

    pub const fn floats(rows: u8) -> Type {
        Type::vector(Scalar::Float, rows)
    }

    pub const fn matrix(columns: u8, rows: u8) -> Type {
        Type { base: Base::Numeric { scalar: Scalar::Float, columns, rows }, array: None }
    }

    /// The built-in type of that name.
    pub fn from_name(name: &str) -> Option<Type> {
        let size = |digit: u8| matches!(digit, b'2'..=b'4').then(|| digit - b'0');
        if let Some(scalar) = Scalar::ALL.into_iter().find(|scalar| scalar.name() == name) {
            return Some(Type::vector(scalar, 1));
        }
        let (scalar, rest) = match name.as_bytes() {
            [b'i', rest @ ..] => (Scalar::Int, rest),
            [b'u', rest @ ..] => (Scalar::Uint, rest),
            [b'b', rest @ ..] => (Scalar::Bool, rest),
            rest => (Scalar::Float, rest),
        };
        match (scalar, rest) {
            (_, &[b'v', b'e', b'c', rows]) => Some(Type::vector(scalar, size(rows)?)),
            (Scalar::Float, b"void") => Some(Type::VOID),
            (Scalar::Float, &[b'm', b'a', b't', side]) => Some(Type::matrix(size(side)?, size(side)?)),
            (Scalar::Float, &[b'm', b'a', b't', columns, b'x', rows]) => {
                Some(Type::matrix(size(columns)?, size(rows)?))
            }
            (Scalar::Bool, _) => None,
            _ => {
                let shape = rest.strip_prefix(b"sampler")?;
                let index = SAMPLER_SHAPES.iter().position(|known| known.as_bytes() == shape)?;
                (scalar == Scalar::Float || !shape.ends_with(b"Shadow"))
                    .then(|| Base::Sampler(scalar, index as u8).into())
            }
        }
    }

    /// The name of every built-in type.
    pub fn names() -> Vec<String> {
        let mut names = vec!["void".to_owned()];
        for scalar in Scalar::ALL {
            names.extend((1..=4).map(|rows| Type::vector(scalar, rows).name(|_| "")));
        }
        for columns in 2..=4 {
            names.push(format!("mat{columns}"));
            names.extend((2..=4).map(|rows| format!("mat{columns}x{rows}")));
        }
        let samplers =
            ["", "i", "u"].iter().flat_map(|prefix| SAMPLER_SHAPES.map(|shape| format!("{prefix}sampler{shape}")));
        names.extend(samplers.filter(|name| Type::from_name(name).is_some()));
        names
    }

    pub fn name<'a>(self, struct_name: impl FnOnce(StructId) -> &'a str) -> String {
        let base = match self.base {
            Base::Error => "?".to_owned(),
            Base::Void => "void".to_owned(),
            Base::Numeric { scalar, columns: 1, rows: 1 } => scalar.name().to_owned(),
            Base::Numeric { scalar, columns: 1, rows } => format!("{}vec{rows}", scalar.prefix()),
            Base::Numeric { columns, rows, .. } if columns == rows => format!("mat{rows}"),
            Base::Numeric { columns, rows, .. } => format!("mat{columns}x{rows}"),
            Base::Sampler(scalar, shape) => format!("{}sampler{}", scalar.prefix(), SAMPLER_SHAPES[usize::from(shape)]),
            Base::Struct(id) => struct_name(id).to_owned(),
        };
        match self.array {
            None => base,
            Some(UNSIZED) => base + "[]",
            Some(length) => format!("{base}[{length}]"),
        }
    }

    /// The scalar type, columns and rows of a scalar, vector or matrix.
    pub fn shape(self) -> Option<(Scalar, u8, u8)> {
        match (self.base, self.array) {
            (Base::Numeric { scalar, columns, rows }, None) => Some((scalar, columns, rows)),
            _ => None,
        }
    }

    pub fn scalar(self) -> Option<Scalar> {
        self.shape().map(|(scalar, ..)| scalar)
    }

    /// How many numbers a scalar, vector or matrix holds; 0 for other types.
    pub fn components(self) -> usize {
        self.shape().map_or(0, |(_, columns, rows)| usize::from(columns * rows))
    }

    pub fn is_error(self) -> bool {
        self.base == Base::Error
    }

    pub fn is_scalar(self) -> bool {
        self.components() == 1
    }

    pub fn is_vector(self) -> bool {
        matches!(self.shape(), Some((_, 1, 2..)))
    }

    pub fn is_matrix(self) -> bool {
        matches!(self.shape(), Some((_, 2.., _)))
    }

    pub(crate) fn is_integer_scalar(self) -> bool {
        self == Type::INT || self == Type::UINT
    }

    /// `float` or `vecN`: the types of attributes and params.
    pub fn is_floats(self) -> bool {
        matches!(self.shape(), Some((Scalar::Float, 1, _)))
    }

    pub fn element(self) -> Type {
        self.base.into()
    }

    pub fn with_scalar(self, scalar: Scalar) -> Type {
        self.shape().map_or(self, |(_, columns, rows)| Base::Numeric { scalar, columns, rows }.into())
    }

    /// Whether a value of this type may stand where `target` is wanted.
    pub fn converts_to(self, target: Type) -> bool {
        self == target
            || self.is_error()
            || target.is_error()
            || self.scalar().is_some_and(Scalar::is_integer) && self.with_scalar(Scalar::Float) == target
    }
}

/// The name of a type that holds no struct.
impl std::fmt::Display for Type {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.name(|_| "struct"))
    }
}

#[cfg(test)]
mod tests {
    use grain_syntax::{TokenKind, tokenize};

    use super::*;

    #[test]
    fn the_lexer_and_the_checker_know_the_same_types() {
        let names = Type::names();
        assert_eq!(names.len(), 65);
        for name in names {
            assert_eq!(tokenize(&name)[0].kind, TokenKind::TypeName, "{name}");
            let ty = Type::from_name(&name).unwrap();
            assert_eq!(Type::from_name(&ty.to_string()), Some(ty));
        }
    }
}
