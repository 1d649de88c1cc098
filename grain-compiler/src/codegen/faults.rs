//! Guards for the preview: a limit on loops, and a trace of the first statement that goes wrong for each particle.

use grain_syntax::Span;

use super::lines::Lines;
use super::writer::Writer;
use crate::ir::{ExprKind, Stmt, StmtKind};
use crate::{Code, Diagnostic, Location};

/// A place where a traced step can go wrong.
#[derive(Clone, Debug)]
pub struct Fault {
    location: Location,
    /// What turns NaN or infinite there. A loop has none.
    attribute: Option<String>,
}

impl Fault {
    /// The hidden attribute that holds 0, or 1 more than the index of the particle's first fault.
    pub const ATTRIBUTE: &str = "_gr_fault";

    pub fn diagnostic(&self) -> Diagnostic {
        let (at, script) = (self.location.clone(), self.location.source.file_name());
        match &self.attribute {
            Some(name) => {
                Diagnostic::warning(Code::NotFinite, at, format!("`{script}` makes `{name}` NaN or infinite"))
            }
            None => Diagnostic::warning(
                Code::EndlessLoop,
                at,
                format!("a loop in `{script}` has reached the preview's limit, and was cut short"),
            ),
        }
    }
}

/// The rounds that all loops of one invocation share. llvmpipe itself stops at 65,535.
#[derive(Default)]
pub(super) struct Guards {
    pub rounds: Option<u32>,
    pub has_loops: bool,
    /// Present while tracing.
    pub faults: Option<Vec<Fault>>,
}

impl Guards {
    pub fn declare(&self, out: &mut Lines) {
        if let Some(rounds) = self.rounds.filter(|_| self.has_loops) {
            out.line(format!("int _gr_rounds = {rounds};"));
        }
    }
}

impl Writer<'_> {
    fn record(&mut self, span: Span, attribute: Option<String>) -> Option<String> {
        let (location, fault) = (self.system[self.unit].source.at(span), self.attribute(Fault::ATTRIBUTE));
        let faults = self.guards.faults.as_mut()?;
        faults.push(Fault { location, attribute });
        Some(format!("if ({fault} == 0.0) {fault} = {}.0;", faults.len()))
    }

    /// The first statement of a loop's body.
    pub(super) fn count_round(&mut self, whole: Span) {
        self.guards.has_loops = true;
        if self.guards.rounds.is_some() {
            let line = self.system[self.unit].source.whole_line_at(whole.start);
            let head = self.system[self.unit]
                .source
                .slice(Span::new(whole.start, whole.end.min(line.end).max(whole.start)))
                .trim_end();
            let record = self.record(Span::new(whole.start, whole.start + head.len() as u32), None).unwrap_or_default();
            self.out.line(format!("if (--_gr_rounds < 0) {{ {record} break; }}"));
        }
    }

    /// Follows a statement with a test of each attribute in it.
    pub(super) fn test_attributes(&mut self, statement: &Stmt) {
        let (StmtKind::Expr(expr) | StmtKind::Declare(_, Some(expr))) = &statement.kind else { return };
        if self.guards.faults.is_none() {
            return;
        }
        let (symbols, mut attributes) = (&self.system.symbols, Vec::new());
        expr.any(&mut |part| {
            if let ExprKind::Variable(id) = part.kind
                && symbols[id].is_attribute()
                && !attributes.contains(&id)
            {
                attributes.push(id);
            }
            false
        });
        for symbol in attributes.into_iter().map(|id| &symbols[id]) {
            let padding = ", 0.0".repeat(4 - symbol.ty.components());
            // Drivers may assume that `isnan` is never true, so the exponent's bits are tested.
            let bits = format!("floatBitsToUint(vec4({}{padding})) & 0x7f800000u", self.attribute(&symbol.name));
            let record = self.record(statement.span, Some(symbol.name.to_string())).unwrap_or_default();
            self.out.line(format!("if (any(equal({bits}, uvec4(0x7f800000u)))) {{ {record} }}"));
        }
    }
}
