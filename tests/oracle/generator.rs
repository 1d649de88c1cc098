//! Random programs that are well typed by construction. Tokens are apart, so that mutation can find them.

use fastrand::Rng;
use grain_compiler::Stage;
use grain_compiler::builtins::{self, Family};
use grain_compiler::types::{Base, Scalar, Type};

pub struct Program {
    pub declared: Vec<String>,
    pub body: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// All of the language, with no care for what it computes.
    Checking(Stage),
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

pub fn program(random: &mut Rng, Purpose::Checking(stage): Purpose) -> Program {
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

    fn item(&mut self) {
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

    fn returning(&mut self) -> String {
        format!("return {} ;", if self.result == Type::VOID { String::new() } else { self.exact(self.result, 2) })
    }

    fn variable(&mut self) -> String {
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

    fn block(&mut self, head: String, depth: u8, tail: String) {
        let outer = self.places.len();
        self.lines.push(format!("{head} {{"));
        self.statements(depth);
        self.lines.push(format!("}} {tail}"));
        self.places.truncate(outer);
    }

    fn statements(&mut self, depth: u8) {
        for _ in 0..self.random.u8(1..4) {
            self.statement(depth);
        }
    }

    fn statement(&mut self, depth: u8) {
        let line = match self.random.u8(..if depth == 0 { 9 } else { 15 }) {
            0..=3 => self.variable(),
            4..=6 => {
                let ty = self.ty();
                let target = self
                    .places
                    .iter()
                    .rev()
                    .find(|place| place.is_writable && self.random.bool())
                    .map_or(ty, |place| place.ty);
                format!("{} ;", self.assignment(target, 2).unwrap_or_default())
            }
            7 => format!("{} ;", self.call(Type::VOID, 2).unwrap_or_default()),
            8 => {
                let (test, back) = (self.exact(Type::BOOL, 1), self.returning());
                let jumps = [
                    self.in_loop.then_some("break ;"),
                    self.in_loop.then_some("continue ;"),
                    (self.stage == Stage::Fragment).then_some("discard ;"),
                    Some(&back),
                ];
                format!("if ( {test} ) {}", self.pick(&jumps.into_iter().flatten().collect::<Vec<_>>()))
            }
            9 | 10 => {
                let head = format!("if ( {} )", self.exact(Type::BOOL, 2));
                let has_else = self.random.bool();
                self.block(head, depth - 1, if has_else { "else".into() } else { String::new() });
                return if has_else {
                    self.block(String::new(), depth - 1, String::new())
                };
            }
            11 | 12 => return self.repeat(depth - 1),
            13 => {
                let selector = self.exact(Type::INT, 1);
                self.lines.push(format!("switch ( {selector} ) {{"));
                for label in ["case 0 :", "case 1 + 1 : case - 1 :", "default :"] {
                    self.block(label.into(), 0, "break ;".into());
                }
                "}".into()
            }
            _ => {
                let test =
                    self.pick(&["#if 1 + 1 == 2", "#ifndef NOTHING", "#if defined ( NOTHING ) || __VERSION__ >= 330"]);
                self.lines.push(test.into());
                self.statement(0);
                self.lines.extend(["#else".into(), "left out".into()]);
                "#endif".into()
            }
        };
        self.lines.push(line);
    }

    fn repeat(&mut self, depth: u8) {
        let (outer, was_in_loop, counter) =
            (self.places.len(), std::mem::replace(&mut self.in_loop, true), self.name("i"));
        let test = self.exact(Type::BOOL, 1);
        let (head, tail) = match self.random.u8(..4) {
            0 => (format!("while ( {test} )"), String::new()),
            1 => ("do".into(), format!("while ( {test} ) ;")),
            _ => {
                self.add(&counter, Type::INT, false, false);
                (format!("for ( int {counter} = 0 ; {counter} < 3 ; {counter} ++ )"), String::new())
            }
        };
        self.block(head, depth, tail);
        self.places.truncate(outer);
        self.in_loop = was_in_loop;
    }

    fn constant(&mut self, ty: Type) -> String {
        let outer = std::mem::replace(&mut self.constant, true);
        let text = self.converted(ty, 2);
        self.constant = outer;
        text
    }

    /// An expression of `ty`, or of a type that converts to it.
    fn converted(&mut self, ty: Type, depth: u8) -> String {
        let whole = ty.with_scalar(self.pick(&[Scalar::Int, Scalar::Uint]));
        let converts = ty.is_floats() && self.random.u8(..6) == 0;
        self.exact(if converts { whole } else { ty }, depth)
    }

    fn exact(&mut self, ty: Type, depth: u8) -> String {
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

    fn literal(&mut self, scalar: Scalar) -> String {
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
    fn place(&mut self, ty: Type, to_write: bool) -> Option<String> {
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

    fn assignment(&mut self, ty: Type, depth: u8) -> Option<String> {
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

    fn call(&mut self, ty: Type, depth: u8) -> Option<String> {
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
