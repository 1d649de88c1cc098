//! The tree of one script. It holds whatever could be understood, also of text with errors.

use smol_str::SmolStr;

use crate::{Span, SyntaxError};

#[derive(Debug, Default)]
pub struct Script {
    pub declarations: Vec<Declaration>,
    /// An `@` line could not be read, so a name that seems unknown may be declared there.
    pub lost_declaration: bool,
    /// The GLSL of the `@declare` lines.
    pub declared: Vec<Stmt>,
    /// The text after each `@declare`, comments included.
    pub declared_lines: Vec<Span>,
    pub body: Vec<Stmt>,
    pub extensions: Vec<Extension>,
    pub macros: Vec<MacroDefinition>,
    /// Each use of a macro, with its index in `macros`.
    pub macro_uses: Vec<(Span, usize)>,
    pub comments: Vec<Span>,
    pub errors: Vec<SyntaxError>,
    /// Statements with a syntax error, in which further errors would only be its echo. In order, and apart.
    pub damaged: Vec<Span>,
    /// Lines that a false conditional leaves out.
    pub inactive: Vec<Span>,
}

/// A name. Its text is empty where one is missing.
#[derive(Clone, Debug, PartialEq)]
pub struct Name {
    pub text: SmolStr,
    pub span: Span,
    /// Where the letters stand. This differs from `span` in a macro's body, and pasted names have none.
    pub spelled: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub kind: DeclarationKind,
    pub name: Name,
    pub ty: Option<Name>,
    pub default: Option<Expr>,
    pub annotations: Vec<Annotation>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DeclarationKind {
    Attribute,
    Param,
    Require,
}

/// `@range(0, 1)` or `@color`. The name includes the `@`.
#[derive(Clone, Debug)]
pub struct Annotation {
    pub name: Name,
    pub arguments: Vec<Expr>,
}

#[derive(Clone, Debug)]
pub struct Extension {
    pub name: Name,
    pub behavior: SmolStr,
    /// For each conditional around it that the driver decides, the directives up to its branch.
    pub conditions: Vec<Vec<String>>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct MacroDefinition {
    pub name: Name,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

/// A statement or a global item: one grammar reads both, and the checker says what may stand where.
#[derive(Clone, Debug)]
pub enum StmtKind {
    Empty,
    Expr(Expr),
    Variables(Box<Variables>),
    Function(Box<Function>),
    InterfaceBlock(Box<InterfaceBlock>),
    /// `layout(std140) uniform;` or `invariant a, b;`
    Requalify(Vec<Qualifier>, Vec<Name>),
    Precision(Box<FullType>),
    Block(Vec<Stmt>),
    /// An `if` with its `else if`s, and the last `else`.
    If(Vec<(Expr, Stmt)>, Option<Box<Stmt>>),
    Switch(Expr, Vec<Stmt>),
    /// A `case`, or `default`.
    Label(Option<Expr>),
    /// `for` and `while`.
    Loop(Box<Loop>),
    DoWhile(Box<Stmt>, Expr),
    Return(Option<Expr>),
    Break,
    Continue,
    Discard,
    /// A conditional that the driver decides: each directive with its statements.
    Conditional(Vec<(String, Vec<Stmt>)>),
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub init: Option<Stmt>,
    /// An expression, or the declaration of one variable.
    pub condition: Option<Stmt>,
    pub step: Option<Expr>,
    pub body: Stmt,
}

#[derive(Clone, Debug)]
pub struct Variables {
    pub ty: FullType,
    pub declarators: Vec<Declarator>,
}

#[derive(Clone, Debug)]
pub struct Declarator {
    pub name: Name,
    pub arrays: Vec<ArraySize>,
    pub value: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct ArraySize {
    pub size: Option<Expr>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct FullType {
    pub qualifiers: Vec<Qualifier>,
    pub base: BaseType,
    pub arrays: Vec<ArraySize>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum BaseType {
    Named(Name),
    Struct(Option<Name>, Vec<Variables>),
}

#[derive(Clone, Debug)]
pub struct Qualifier {
    pub word: Name,
    /// The list of a `layout`.
    pub layout: Vec<(Name, Option<Expr>)>,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub result: FullType,
    pub name: Name,
    pub parameters: Vec<Parameter>,
    /// A block; none in a prototype.
    pub body: Option<Stmt>,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub ty: FullType,
    pub declarator: Option<Declarator>,
}

#[derive(Clone, Debug)]
pub struct InterfaceBlock {
    pub qualifiers: Vec<Qualifier>,
    pub name: Name,
    pub members: Vec<Variables>,
    pub instance: Option<Declarator>,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    pub(crate) height: u16,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Error,
    Literal(Literal),
    Name(Name),
    Paren(Box<Expr>),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    Assign(Option<BinaryOp>, Box<Expr>, Box<Expr>),
    Ternary(Box<[Expr; 3]>),
    Sequence(Vec<Expr>),
    Field(Box<Expr>, Box<Name>),
    /// The index is absent in `float[](...)`.
    Index(Box<Expr>, Option<Box<Expr>>),
    /// The callee is a name, an array type such as `float[2]`, or a method such as `a.length`.
    Call(Box<Expr>, Vec<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Literal {
    Bool(bool),
    Int(i32),
    Uint(u32),
    Float(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Plus,
    Negate,
    Not,
    Complement,
    PreIncrement,
    PreDecrement,
    PostIncrement,
    PostDecrement,
}

impl UnaryOp {
    pub fn text(self) -> &'static str {
        match self {
            Self::Plus => "+",
            Self::Negate => "-",
            Self::Not => "!",
            Self::Complement => "~",
            Self::PreIncrement | Self::PostIncrement => "++",
            Self::PreDecrement | Self::PostDecrement => "--",
        }
    }

    pub fn is_postfix(self) -> bool {
        matches!(self, Self::PostIncrement | Self::PostDecrement)
    }

    pub fn writes(self) -> bool {
        self.is_postfix() || matches!(self, Self::PreIncrement | Self::PreDecrement)
    }
}

macro_rules! binary_operators {
    ($($name:ident $text:literal $precedence:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum BinaryOp { $($name),* }

        impl BinaryOp {
            pub(crate) fn from_text(text: &str) -> Option<Self> {
                match text { $($text => Some(Self::$name),)* _ => None }
            }

            pub fn text(self) -> &'static str {
                match self { $(Self::$name => $text),* }
            }

            /// From 1 to 11; a higher number binds more tightly.
            pub fn precedence(self) -> u8 {
                match self { $(Self::$name => $precedence),* }
            }
        }
    };
}

binary_operators! {
    Or "||" 1, Xor "^^" 2, And "&&" 3, BitOr "|" 4, BitXor "^" 5, BitAnd "&" 6, Equal "==" 7, NotEqual "!=" 7,
    Less "<" 8, Greater ">" 8, LessEqual "<=" 8, GreaterEqual ">=" 8, ShiftLeft "<<" 9, ShiftRight ">>" 9,
    Add "+" 10, Subtract "-" 10, Multiply "*" 11, Divide "/" 11, Remainder "%" 11,
}

impl Expr {
    /// Calls `visit` on each operand, in the order of the text.
    pub fn each_child<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        match &self.kind {
            ExprKind::Error | ExprKind::Literal(_) | ExprKind::Name(_) => {}
            ExprKind::Paren(inner) | ExprKind::Unary(_, inner) | ExprKind::Field(inner, _) => visit(inner),
            ExprKind::Binary(_, left, right) | ExprKind::Assign(_, left, right) => {
                visit(left);
                visit(right);
            }
            ExprKind::Ternary(parts) => parts.iter().for_each(visit),
            ExprKind::Sequence(parts) => parts.iter().for_each(visit),
            ExprKind::Index(base, index) => std::iter::once(&**base).chain(index.as_deref()).for_each(visit),
            ExprKind::Call(callee, arguments) => std::iter::once(&**callee).chain(arguments).for_each(visit),
        }
    }
}
