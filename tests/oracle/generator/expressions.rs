//! Expressions of a given type.

use grain_compiler::Stage;
use grain_compiler::builtins::{self, Family};
use grain_compiler::types::{Base, Scalar, Type};

use super::{Generator, SCALARS};

impl Generator<'_> {
    pub(super) fn constant(&mut self, ty: Type) -> String {
        let outer = std::mem::replace(&mut self.constant, true);
        let text = self.converted(ty, 2);
        self.constant = outer;
        text
    }

    /// An expression of `ty`, or of a type that converts to it.
    pub(super) fn converted(&mut self, ty: Type, depth: u8) -> String {
        let whole = ty.with_scalar(self.pick(&[Scalar::Int, Scalar::Uint]));
        let converts = ty.is_floats() && self.random.u8(..6) == 0;
        self.exact(if converts { whole } else { ty }, depth)
    }

    pub(super) fn exact(&mut self, ty: Type, depth: u8) -> String {
        let below = depth.saturating_sub(1);
        let made = match self.random.u8(if depth == 0 { 0..3 } else { 1..13 }) {
            0..=2 => self.place(ty, false),
            3 | 4 => self.binary(ty, below),
            5 => self.unary(ty, below),
            6 | 7 => self.builtin(ty, below),
            8 => self.call(ty, below),
            9 => Some(format!(
                "( {} ? {} : {} )",
                self.exact(Type::BOOL, below),
                self.exact(ty, below),
                self.converted(ty, below)
            )),
            10 => self.assignment(ty, below).map(|text| format!("( {text} )")),
            11 if !self.macros.is_empty() => {
                Some(format!("{} ( {} )", self.pick(&self.macros.clone()), self.exact(ty, below)))
            }
            _ => None,
        };
        made.unwrap_or_else(|| self.constructed(ty, below))
    }

    pub(super) fn literal(&mut self, scalar: Scalar) -> String {
        match scalar {
            Scalar::Float => self.pick(&["1.0", "0.5", "2.", ".25", "3e-1", "1.5f"]),
            Scalar::Int => self.pick(&["1", "2", "3", "07", "0x5"]),
            Scalar::Uint => self.pick(&["1u", "2U", "0x3u"]),
            Scalar::Bool => self.pick(&["true", "false"]),
        }
        .to_owned()
    }

    fn constructed(&mut self, ty: Type, depth: u8) -> String {
        if let Some(length) = ty.array {
            let values: Vec<_> = (0..length).map(|_| self.converted(ty.element(), depth)).collect();
            return format!(
                "{} [ {} ] ( {} )",
                ty.element(),
                self.pick(&[String::new(), length.to_string()]),
                values.join(" , ")
            );
        }
        if depth == 0 || ty.components() > 6 {
            let literal = self.literal(ty.scalar().unwrap());
            return if ty.is_scalar() { literal } else { format!("{ty} ( {literal} )") };
        }
        let (mut missing, mut parts) = (ty.components(), Vec::new());
        while missing > 0 {
            let part = Type::vector(self.pick(&SCALARS), self.random.u8(1..=3));
            missing = missing.saturating_sub(part.components());
            parts.push(self.exact(part, depth - 1));
        }
        format!("{ty} ( {} )", parts.join(" , "))
    }

    /// A variable of the type, or components of a larger one.
    pub(super) fn place(&mut self, ty: Type, to_write: bool) -> Option<String> {
        let holds = |whole: Type| {
            whole == ty
                || whole.is_vector()
                    && whole.scalar() == ty.scalar()
                    && !ty.is_matrix()
                    && whole.components() >= ty.components()
                || whole.is_matrix() && whole.shape().is_some_and(|(_, _, rows)| Type::floats(rows) == ty)
        };
        let fitting: Vec<_> = self
            .places
            .iter()
            .filter(|place| {
                holds(place.ty) && (place.is_writable || !to_write) && (place.is_constant || !self.constant)
            })
            .cloned()
            .collect();
        let place = self.random.choice(fitting)?;
        if place.ty == ty {
            return Some(place.text);
        }
        if place.ty.is_matrix() || ty.is_scalar() && self.random.bool() {
            return Some(format!("{} [ {} ]", place.text, self.random.u8(..2)));
        }
        let mut letters: Vec<_> =
            self.pick(&grain_compiler::COMPONENT_NAMES).chars().take(place.ty.components()).collect();
        self.random.shuffle(&mut letters);
        Some(format!("{} . {}", place.text, String::from_iter(&letters[..ty.components()])))
    }

    pub(super) fn assignment(&mut self, ty: Type, depth: u8) -> Option<String> {
        let target = self.place(ty, true).filter(|_| !self.constant)?;
        let operators: &[&str] = match ty.scalar() {
            Some(Scalar::Float) if ty.is_matrix() => &["=", "+=", "-="],
            Some(Scalar::Float) => &["=", "+=", "-=", "*="],
            Some(Scalar::Int | Scalar::Uint) => &["=", "+=", "*=", "&=", "|=", "^="],
            _ => &["="],
        };
        Some(format!("{target} {} {}", self.pick(operators), self.converted(ty, depth)))
    }

    fn unary(&mut self, ty: Type, depth: u8) -> Option<String> {
        let operator = match ty.scalar()? {
            Scalar::Bool => ty.is_scalar().then_some("!")?,
            _ if !self.constant && self.random.u8(..3) == 0 => {
                return Some(format!("( {} {} )", self.place(ty, true)?, self.pick(&["++", "--"])));
            }
            Scalar::Float => self.pick(&["-", "+"]),
            _ => self.pick(&["-", "~"]),
        };
        Some(format!("( {operator} {} )", self.exact(ty, depth)))
    }

    fn binary(&mut self, ty: Type, depth: u8) -> Option<String> {
        let (scalar, columns, rows) = ty.shape()?;
        let (one, inner) = (Type::vector(scalar, 1), self.random.u8(2..=4));
        let (left, operator, right) = match (scalar, self.random.u8(..4)) {
            (Scalar::Bool, _) if ty != Type::BOOL => return None,
            (Scalar::Bool, 0) => (ty, self.pick(&["&&", "||", "^^"]), ty),
            (Scalar::Bool, 1) => {
                let compared = self.ty();
                (compared, self.pick(&["==", "!="]), compared)
            }
            (Scalar::Bool, _) => {
                let compared = self.pick(&[Type::FLOAT, Type::INT, Type::UINT]);
                (compared, self.pick(&["<", ">", "<=", ">="]), compared)
            }
            (Scalar::Float, 0) if rows > 1 => (Type::matrix(inner, rows), "*", Type::matrix(columns, inner)),
            (Scalar::Float, 1) if ty.is_vector() => (Type::floats(inner), "*", Type::matrix(rows, inner)),
            (Scalar::Float, _) if ty.is_matrix() => (ty, self.pick(&["+", "-"]), self.pick(&[ty, one])),
            (Scalar::Float, _) => (self.pick(&[ty, one]), self.pick(&["+", "-", "*"]), ty),
            (_, 0) => {
                return Some(format!(
                    "( {} {} {} )",
                    self.exact(ty, depth),
                    self.pick(&["/", "%", "<<", ">>"]),
                    self.literal(scalar)
                ));
            }
            _ => (ty, self.pick(&["+", "-", "*", "&", "|", "^"]), self.pick(&[ty, one])),
        };
        Some(format!("( {} {operator} {} )", self.exact(left, depth), self.converted(right, depth)))
    }

    fn arguments(&mut self, name: &str, parameters: &[(&str, Type)], depth: u8) -> Option<String> {
        let argument = |&(direction, ty): &(&str, Type)| match direction {
            "out" | "inout" => self.place(ty, true),
            "offset" => Some(format!("{ty} ( 1 )")),
            _ if matches!(ty.base, Base::Sampler(..)) => self.place(ty, false),
            _ => Some(self.exact(ty, depth)),
        };
        Some(format!("{name} ( {} )", parameters.iter().map(argument).collect::<Option<Vec<_>>>()?.join(" , ")))
    }

    pub(super) fn call(&mut self, ty: Type, depth: u8) -> Option<String> {
        let fitting: Vec<_> = self
            .functions
            .iter()
            .filter(|function| !self.constant && (function.result == ty || ty == Type::VOID))
            .collect();
        let (name, parameters) =
            self.random.choice(fitting).map(|function| (function.name.clone(), function.parameters.clone()))?;
        self.arguments(&name, &parameters, depth)
    }

    fn builtin(&mut self, ty: Type, depth: u8) -> Option<String> {
        let has_sampler = |wanted: Type| self.places.iter().any(|place| place.ty == wanted);
        let mut fitting = Vec::new();
        for function in builtins::functions().iter().filter(|function| function.is_available(Some(self.stage))) {
            let is_usable = match function.family {
                // The oracle computes only some of them, and refuses the rest as constants.
                _ if self.constant => {
                    ["abs", "min", "max", "sin", "dot", "length", "clamp", "floor", "not", "lessThan"]
                        .contains(&function.name)
                }
                family => family != Family::Grain,
            };
            let fits = |signature: &&builtins::Signature| {
                signature.result == ty
                    && signature.parameters.iter().all(|p| {
                        (p.name != "bias" || self.stage == Stage::Fragment)
                            && (p.name != "sampler" || has_sampler(p.ty))
                    })
            };
            fitting.extend(
                function
                    .signatures()
                    .iter()
                    .filter(|_| is_usable)
                    .filter(fits)
                    .map(|signature| (function.name, signature)),
            );
        }
        let (name, signature) = self.random.choice(fitting)?;
        let parameters: Vec<_> =
            signature.parameters.iter().map(|p| (if p.out { "out" } else { p.name }, p.ty)).collect();
        self.arguments(name, &parameters, depth)
    }
}
