//! Checks one script against GLSL 3.30 and Grain's rules, and builds its checked tree.
//!
//! The checker never stops at an error. What is wrong gets the error type, which fits everywhere.

mod access;
mod calls;
mod constructors;
mod expressions;
mod functions;
mod header;
mod interface;
mod lints;
mod names;
mod operators;
mod particles;
mod qualifiers;
mod statements;
mod types;
mod unknown;
mod variables;

use std::ops::Range;
use std::sync::Arc;

use grain_syntax::{ErrorKind, Span, ast};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

pub use self::access::COMPONENT_NAMES;
pub(crate) use self::header::declare_header;
pub(crate) use self::statements::item_text;
use crate::diagnostic::Sink;
use crate::ir::{Expr, Stmt, SymbolId, UnitId};
use crate::system::AttributeTypes;
use crate::types::Type;
use crate::workspace::Surroundings;
use crate::{Code, Diagnostic, Source, Stage, System, builtins};

/// The extensions that add nothing to GLSL 3.30.
const CORE_EXTENSIONS: [&str; 8] = [
    "GL_ARB_explicit_attrib_location",
    "GL_ARB_shader_bit_encoding",
    "GL_ARB_uniform_buffer_object",
    "GL_ARB_texture_rectangle",
    "GL_ARB_texture_multisample",
    "GL_ARB_fragment_coord_conventions",
    "GL_ARB_draw_instanced",
    "GL_ARB_draw_buffers",
];

/// What the checker makes of one script.
#[derive(Clone, Debug, Default)]
pub struct Checked {
    /// The first `parent.NAME`.
    pub uses_parent: Option<Span>,
    /// The `NAME` of each.
    pub parent_attributes: Vec<ast::Name>,
    /// The first `particles[slot].NAME`.
    pub uses_others: Option<Span>,
    /// The items of the `@declare` text.
    pub declared: Vec<Stmt>,
    /// The body's helpers, structs and top-level constants, which become global items.
    pub hoisted: Vec<Stmt>,
    pub body: Vec<Stmt>,
    /// Every use and declaration of a name, in the order of evaluation.
    pub references: Vec<Reference>,
    /// For each name after a `.`, the type before it.
    pub members: Vec<(Span, Type)>,
    /// The type that an expression's place calls for.
    pub expectations: Vec<(Span, Type)>,
    /// The `@declare` text is valid, but cannot be given to a driver as it stands.
    pub(crate) needs_rewrite: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Reference {
    pub target: Target,
    pub access: Access,
    pub span: Span,
    /// Where the letters stand: inside a `#define`, for a name that a macro brings.
    pub spelled: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    Symbol(SymbolId),
    Variable(&'static builtins::Variable),
    /// With the overload that was chosen.
    Function(&'static builtins::Function, Option<&'static builtins::Signature>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Declare,
    Read,
    Write,
    ReadWrite,
    /// Named without its value being needed, as in `a.length()`.
    Mention,
}

impl Access {
    pub fn reads(self) -> bool {
        matches!(self, Access::Read | Access::ReadWrite)
    }

    pub fn writes(self) -> bool {
        matches!(self, Access::Write | Access::ReadWrite)
    }
}

struct Checker<'a> {
    system: &'a mut System,
    surroundings: &'a dyn Surroundings,
    source: Arc<Source>,
    /// Neither is set for an expression of an effect file.
    unit: Option<UnitId>,
    stage: Option<Stage>,
    out: Checked,
    sink: Sink,

    locals: FxHashMap<SmolStr, Vec<SymbolId>>,
    scopes: Vec<names::Scope>,
    in_body: bool,
    function: Option<functions::Current>,
    jumps: statements::Jumps,
    /// Every function and loop of the script.
    functions: Vec<Span>,
    loops: Vec<Span>,
    /// Above 0 where the driver may know names that we do not.
    foreign_depth: u32,
    /// The symbols of the earlier branches of the conditionals around us, which this branch may declare again.
    alternatives: Vec<Range<SymbolId>>,
    /// The length that each unsized array needs, by its constant indices so far.
    needed_lengths: FxHashMap<SymbolId, u32>,
    /// The locals that are declared without a value.
    unset_locals: Vec<SymbolId>,
    clip_distances: Option<u32>,
    /// Each built-in variable that the script has declared again, and how.
    redeclared_builtins: FxHashMap<SmolStr, String>,
    uses_particle_prefix: bool,
}

/// Checks a script whose required scripts have been checked.
pub(crate) fn check_unit(system: &mut System, unit: UnitId, surroundings: &dyn Surroundings, keeps_body: bool) {
    let syntax = system[unit].syntax.clone();
    let mut checker = Checker::for_unit(system, unit, surroundings);
    let is_unknown = |extension: &ast::Extension| {
        extension.behavior != "disable" && !CORE_EXTENSIONS.contains(&extension.name.text.as_str())
    };
    checker.foreign_depth = u32::from(syntax.extensions.iter().any(is_unknown));
    checker.out.declared = checker.items(&syntax.declared);
    checker.in_body = true;
    let whole = Span::new(0, checker.source.text.len() as u32);
    checker.out.body = checker.scoped(whole, |checker| {
        let checked = syntax.body.chunks(64).map(|run| checker.statements(run));
        checked.filter(|_| keeps_body).flatten().collect()
    });
    checker.check_calls_between_functions();
    checker.size_implicit_arrays();
    checker.type_offered_declarations();
    let has_syntax_errors = syntax.errors.iter().any(|error| error.kind != ErrorKind::DecidedConditional);
    if !has_syntax_errors && !checker.sink.has_errors() {
        checker.lint_locals();
    }
    checker.finish_unit(unit);
}

/// Checks an expression of an effect file. Its spans count from the start of `source`.
pub(crate) fn check_formula(
    source: &Arc<Source>,
    wanted: Type,
    parent: Option<AttributeTypes>,
) -> Result<Expr, Vec<Diagnostic>> {
    let syntax = grain_syntax::parse_expression(&source.text);
    let syntax = syntax.map_err(|error| vec![Diagnostic::from_syntax(&error, source)])?;
    let mut system = System::default();
    system.parent = parent;
    let mut checker = Checker::new(&mut system, source.clone(), &());
    let expr = checker.expr_of_type(&syntax, wanted);
    if checker.sink.has_errors() { Err(checker.sink.0) } else { Ok(expr) }
}

impl<'a> Checker<'a> {
    fn new(system: &'a mut System, source: Arc<Source>, surroundings: &'a dyn Surroundings) -> Self {
        Self {
            system,
            surroundings,
            source,
            unit: None,
            stage: None,
            out: Checked::default(),
            sink: Sink::default(),
            locals: FxHashMap::default(),
            scopes: Vec::new(),
            in_body: false,
            function: None,
            jumps: Default::default(),
            functions: Vec::new(),
            loops: Vec::new(),
            foreign_depth: 0,
            alternatives: Vec::new(),
            needed_lengths: FxHashMap::default(),
            unset_locals: Vec::new(),
            clip_distances: None,
            redeclared_builtins: FxHashMap::default(),
            uses_particle_prefix: false,
        }
    }

    fn for_unit(system: &'a mut System, unit: UnitId, surroundings: &'a dyn Surroundings) -> Self {
        let (source, stage) = (system[unit].source.clone(), system[unit].stage);
        let out = std::mem::take(&mut system[unit].checked);
        Self { unit: Some(unit), stage: Some(stage), out, ..Self::new(system, source, surroundings) }
    }

    fn finish_unit(mut self, unit: UnitId) {
        let damaged = &self.system[unit].syntax.damaged;
        self.sink.0.retain(|diagnostic| {
            let span = diagnostic.location.span;
            let next = damaged.partition_point(|region| region.end < span.start);
            !damaged.get(next).is_some_and(|region| region.start < span.end || region.covers(span))
        });
        self.system.report(self.sink.0);
        self.system[unit].checked = self.out;
    }

    fn error(&mut self, code: Code, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.sink.error(code, self.source.at(span), message)
    }

    fn warning(&mut self, code: Code, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.sink.warning(code, self.source.at(span), message)
    }

    /// Reports an error, and gives the expression that stands for it.
    fn reject(&mut self, code: Code, span: Span, message: impl Into<String>) -> Expr {
        self.error(code, span, message);
        Expr::error(span)
    }

    fn type_name(&self, ty: Type) -> String {
        self.system.symbols.type_name(ty)
    }

    fn refer(&mut self, name: &ast::Name, target: Target, access: Access) {
        self.out.references.push(Reference { target, access, span: name.span, spelled: name.spelled });
    }

    /// Whether this is `@declare` text outside any function.
    fn is_global(&self) -> bool {
        self.scopes.is_empty()
    }

    fn is_top_of_body(&self) -> bool {
        self.in_body && self.scopes.len() == 1
    }

    /// Notes something valid that drivers reject, and that generated code puts another way.
    fn avoid_verbatim(&mut self) {
        self.out.needs_rewrite |= !self.in_body;
    }
}
