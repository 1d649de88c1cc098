//! The checked tree: names resolved, every expression typed, every conversion written out.

use grain_syntax::Span;
use grain_syntax::ast::{BinaryOp, UnaryOp};
use smol_str::SmolStr;

use crate::builtins;
use crate::types::{Base, Scalar, Type};
use crate::{Location, Value};

macro_rules! handle {
    ($name:ident, $owner:ty, $list:ident, $item:ty) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub(crate) u32);

        impl std::ops::Index<$name> for $owner {
            type Output = $item;

            fn index(&self, id: $name) -> &$item {
                &self.$list[id.0 as usize]
            }
        }

        impl std::ops::IndexMut<$name> for $owner {
            fn index_mut(&mut self, id: $name) -> &mut $item {
                &mut self.$list[id.0 as usize]
            }
        }
    };
}

handle!(SymbolId, Symbols, symbols, Symbol);
handle!(StructId, Symbols, structs, Struct);
handle!(UnitId, crate::System, units, crate::Unit);

/// Everything that the scripts of one system declare.
#[derive(Debug, Default)]
pub struct Symbols {
    symbols: Vec<Symbol>,
    structs: Vec<Struct>,
}

impl Symbols {
    pub(crate) fn add(&mut self, symbol: Symbol) -> SymbolId {
        self.symbols.push(symbol);
        SymbolId(self.symbols.len() as u32 - 1)
    }

    pub(crate) fn next_id(&self) -> SymbolId {
        SymbolId(self.symbols.len() as u32)
    }

    pub(crate) fn next_struct(&self) -> StructId {
        StructId(self.structs.len() as u32)
    }

    pub(crate) fn add_struct(&mut self, symbol: SymbolId, fields: Vec<SymbolId>) {
        let types = || fields.iter().map(|&field| self[field].ty);
        let size = types().fold(0_u64, |sum, ty| sum.saturating_add(self.size_of(ty)));
        let holds = types().fold(0, |holds, ty| holds | self.holds(ty));
        self.structs.push(Struct { symbol, fields, size, holds });
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (SymbolId, &Symbol)> {
        self.symbols.iter().enumerate().map(|(index, symbol)| (SymbolId(index as u32), symbol))
    }

    pub fn type_name(&self, ty: Type) -> String {
        ty.name(|id| Some(self[self[id].symbol].name.as_str()).filter(|name| !name.is_empty()).unwrap_or("struct"))
    }

    /// How many numbers a value of the type holds.
    pub(crate) fn size_of(&self, ty: Type) -> u64 {
        let element = match ty.base {
            Base::Struct(id) => self[id].size,
            _ => ty.element().components().max(1) as u64,
        };
        element.saturating_mul(ty.array.unwrap_or(1).into())
    }

    fn holds(&self, ty: Type) -> u8 {
        match ty.base {
            Base::Struct(id) => self[id].holds,
            Base::Sampler(..) => HOLDS_SAMPLER,
            Base::Numeric { scalar: Scalar::Bool, .. } => HOLDS_BOOL,
            Base::Numeric { scalar: Scalar::Int | Scalar::Uint, .. } => HOLDS_INTEGER,
            _ => 0,
        }
    }

    pub(crate) fn has_sampler(&self, ty: Type) -> bool {
        self.holds(ty) & HOLDS_SAMPLER != 0
    }

    pub(crate) fn has_bool(&self, ty: Type) -> bool {
        self.holds(ty) & HOLDS_BOOL != 0
    }

    pub(crate) fn has_integer(&self, ty: Type) -> bool {
        self.holds(ty) & HOLDS_INTEGER != 0
    }

    /// Whether two types are the same to a linker: structs of two scripts match by name and members.
    pub(crate) fn same_type(&self, a: Type, b: Type) -> bool {
        a == b
            || matches!((a.base, b.base), (Base::Struct(x), Base::Struct(y)) if a.array == b.array
                && self[self[x].symbol].name == self[self[y].symbol].name
                && deeper(|| self.same_fields(&self[x].fields, &self[y].fields)))
    }

    pub(crate) fn same_fields(&self, a: &[SymbolId], b: &[SymbolId]) -> bool {
        let same =
            |(&a, &b): (&SymbolId, &SymbolId)| self[a].name == self[b].name && self.same_type(self[a].ty, self[b].ty);
        a.len() == b.len() && a.iter().zip(b).all(same)
    }

    /// A declaration as the user would write it, without its value.
    pub fn signature(&self, id: SymbolId) -> String {
        let Symbol { name, ty, kind, .. } = &self[id];
        let prefix = match kind {
            SymbolKind::Attribute => "@attribute ",
            SymbolKind::Param(_) => "@param ",
            SymbolKind::Constant => "const ",
            SymbolKind::Parameter(direction) => direction.prefix(),
            SymbolKind::Global(qualifiers) => qualifiers.storage.prefix(),
            SymbolKind::Struct => return format!("struct {name}"),
            SymbolKind::Block(storage) => return format!("{}{name}", storage.prefix()),
            SymbolKind::Function(function) => {
                let parameters: Vec<_> =
                    function.parameters.iter().map(|&parameter| self.signature(parameter)).collect();
                return format!("{} {name}({})", self.type_name(*ty), parameters.join(", "));
            }
            SymbolKind::Local | SymbolKind::Field(_) => "",
        };
        format!("{prefix}{} {name}", self.type_name(*ty)).trim_end().to_owned()
    }
}

#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: SmolStr,
    pub kind: SymbolKind,
    /// For a function, what it returns.
    pub ty: Type,
    /// Its name in its declaration. `life` has none.
    pub location: Option<Location>,
    /// The script that declares it, if that is part of the system.
    pub unit: Option<UnitId>,
    /// The whole declaration.
    pub declaration: Span,
    /// Where a local is visible. Names that other scripts can see have none.
    pub scope: Option<Span>,
    /// A constant's value, or the default of an attribute, param or uniform.
    pub value: Option<Value>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SymbolKind {
    /// One `@attribute` line. All of one name are the same attribute.
    Attribute,
    Param(Control),
    Local,
    Constant,
    Parameter(Direction),
    Global(Box<Qualifiers>),
    Function(Box<FunctionInfo>),
    Struct,
    /// The name of an interface block, which only the host and the linker use.
    Block(Storage),
    /// A member of a struct or of an interface block.
    Field(Box<Qualifiers>),
}

impl Symbol {
    pub fn is_attribute(&self) -> bool {
        self.kind == SymbolKind::Attribute
    }

    pub fn is_image(&self) -> bool {
        Some(self.ty) == Type::from_name("sampler2D")
    }

    pub fn is_param(&self) -> bool {
        matches!(self.kind, SymbolKind::Param(_))
    }

    pub fn function(&self) -> Option<&FunctionInfo> {
        match &self.kind {
            SymbolKind::Function(function) => Some(function),
            _ => None,
        }
    }

    pub fn qualifiers(&self) -> Option<&Qualifiers> {
        match &self.kind {
            SymbolKind::Global(qualifiers) | SymbolKind::Field(qualifiers) => Some(qualifiers),
            _ => None,
        }
    }

    pub fn storage(&self) -> Storage {
        self.qualifiers().map_or(Storage::Private, |qualifiers| qualifiers.storage)
    }

    pub fn docs(&self) -> String {
        self.location.as_ref().map(|location| location.source.docs_above(location.span.start)).unwrap_or_default()
    }
}

/// How the preview lets the user change a param.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Control {
    pub range: Option<[f64; 2]>,
    pub color: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    In,
    ConstIn,
    Out,
    InOut,
}

impl Direction {
    pub fn prefix(self) -> &'static str {
        match self {
            Direction::In => "",
            Direction::ConstIn => "const ",
            Direction::Out => "out ",
            Direction::InOut => "inout ",
        }
    }

    pub fn writes(self) -> bool {
        matches!(self, Direction::Out | Direction::InOut)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Qualifiers {
    pub storage: Storage,
    /// `flat` or `noperspective`; none is `smooth`.
    pub interpolation: Option<SmolStr>,
    pub centroid: bool,
    pub invariant: bool,
    pub layout: Vec<(SmolStr, Option<u32>)>,
    /// The interface block that this is the instance of, or a member of.
    pub block: Option<StructId>,
}

impl Qualifiers {
    pub(crate) fn layout_value(&self, key: &str) -> Option<u32> {
        self.layout.iter().rev().find(|(name, _)| name == key).and_then(|(_, value)| *value)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Storage {
    #[default]
    Private,
    Const,
    Uniform,
    In,
    Out,
}

impl Storage {
    pub fn prefix(self) -> &'static str {
        match self {
            Storage::Private => "",
            Storage::Const => "const ",
            Storage::Uniform => "uniform ",
            Storage::In => "in ",
            Storage::Out => "out ",
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct FunctionInfo {
    pub parameters: Vec<SymbolId>,
    pub defined: bool,
    /// The user's functions that it calls, and where.
    pub calls: Vec<(SymbolId, Span)>,
}

/// A struct, or the members of an interface block.
#[derive(Clone, Debug)]
pub struct Struct {
    pub symbol: SymbolId,
    pub fields: Vec<SymbolId>,
    size: u64,
    /// The kinds of value inside it, at any depth.
    holds: u8,
}

const HOLDS_SAMPLER: u8 = 1;
const HOLDS_BOOL: u8 = 2;
const HOLDS_INTEGER: u8 = 4;

#[derive(Clone, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StmtKind {
    Expr(Expr),
    Declare(SymbolId, Option<Expr>),
    Block(Vec<Stmt>),
    If(Vec<(Expr, Vec<Stmt>)>, Vec<Stmt>),
    Switch(Expr, Vec<Stmt>),
    /// The value of a `case`, or none for `default`.
    Label(Option<Expr>),
    Loop(Box<Loop>),
    Return(Option<Expr>),
    Break,
    Continue,
    Discard,
    /// A conditional that the driver decides: each directive with its statements.
    Conditional(Vec<(String, Vec<Stmt>)>),

    Struct(StructId),
    /// An interface block with its qualifiers and its instance, if it has one.
    Interface(StructId, Box<Qualifiers>, Option<SymbolId>),
    Prototype(SymbolId),
    /// A function, the parameters of this definition, and the body.
    Function(SymbolId, Vec<SymbolId>, Vec<Stmt>),
    /// A global item that holds none of the user's names, such as `invariant gl_Position;`.
    Setting(String),
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub init: Vec<Stmt>,
    pub condition: Option<Expr>,
    pub step: Option<Expr>,
    pub body: Vec<Stmt>,
    /// False for `do ... while`.
    pub tests_first: bool,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
    /// Whether GLSL counts it as a constant expression.
    pub constant: bool,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Error,
    /// A scalar of any type.
    Literal(f64),
    Variable(SymbolId),
    Builtin(&'static builtins::Variable),
    /// A name that only the driver can know.
    Foreign(SmolStr),
    Operation(Operation, Vec<Expr>),
}

/// What is done with an expression's operands.
#[derive(Clone, Debug, PartialEq)]
pub enum Operation {
    Unary(UnaryOp),
    Binary(BinaryOp),
    Assign(Option<BinaryOp>),
    Ternary,
    Sequence,
    /// The expression's type says how many of the components count.
    Swizzle([u8; 4]),
    Field(SymbolId),
    Index,
    /// A constructor of the expression's type, or an implicit conversion to it.
    Construct,
    Call(SymbolId),
    CallBuiltin(&'static builtins::Function),
    CallForeign(SmolStr),
    ForeignField(SmolStr),
    /// `parent.NAME`, which has no operands.
    Parent(SmolStr),
    /// `particles[slot].NAME`
    OtherParticle(SymbolId),
}

impl Expr {
    pub fn error(span: Span) -> Expr {
        // Counted as constant, so that one mistake is not also reported as a missing constant.
        Expr { kind: ExprKind::Error, ty: Type::ERROR, span, constant: true }
    }

    pub fn literal(value: f64, ty: Type, span: Span) -> Expr {
        Expr { kind: ExprKind::Literal(value), ty, span, constant: true }
    }

    pub fn variable(symbol: SymbolId, ty: Type, span: Span) -> Expr {
        Expr { kind: ExprKind::Variable(symbol), ty, span, constant: false }
    }

    pub(crate) fn operation(operation: Operation, operands: Vec<Expr>, ty: Type, span: Span) -> Expr {
        let foldable = match &operation {
            Operation::Unary(op) => !op.writes(),
            Operation::CallBuiltin(function) => function.is_foldable(),
            Operation::Assign(_) | Operation::Sequence | Operation::Call(_) | Operation::CallForeign(_) => false,
            Operation::Parent(_) | Operation::OtherParticle(_) => false,
            _ => true,
        };
        let constant = foldable && operands.iter().all(|operand| operand.constant);
        Expr { kind: ExprKind::Operation(operation, operands), ty, span, constant }
    }

    pub fn operands(&self) -> &[Expr] {
        match &self.kind {
            ExprKind::Operation(_, operands) => operands,
            _ => &[],
        }
    }

    /// Whether `test` holds for this expression or any inside it.
    pub fn any(&self, test: &mut impl FnMut(&Expr) -> bool) -> bool {
        test(self) || deeper(|| self.operands().iter().any(|operand| operand.any(test)))
    }

    /// The variable of which this is a component, field or element, or else the expression itself.
    pub fn root(&self) -> &Expr {
        let mut expr = self;
        while let ExprKind::Operation(Operation::Swizzle(_) | Operation::Field(_) | Operation::Index, operands) =
            &expr.kind
        {
            expr = &operands[0];
        }
        expr
    }
}

/// Runs one level of a walk over a tree, on more stack if the thread's is running out.
pub(crate) fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 2 << 20, level)
}
