//! Guards for the preview: a limit on loops, and a trace of the first statement that goes wrong for each particle.

use grain_syntax::Span;

use super::lines::Lines;
use super::plan::Program;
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

    /// The index of the fault that a traced renderer has drawn as this colour, on black.
    pub fn index_of_color([red, green, _]: [u8; 3]) -> Option<usize> {
        usize::from(u16::from_le_bytes([red, green])).checked_sub(1)
    }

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

    /// Ends one shader of a renderer.
    pub fn hand_over(&mut self, program: &mut Program, faults: &mut Vec<Fault>) {
        program.has_loops |= self.has_loops;
        faults.extend(self.faults.take().unwrap_or_default());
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
        if self.guards.faults.is_none() || self.system[self.unit].stage.is_renderer() {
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

/// A renderer cannot store a fault, so its traced build draws the fault's number and nothing else.
impl Writer<'_> {
    fn traced_fault(&self) -> Option<String> {
        self.guards.faults.as_ref().map(|_| self.attribute(Fault::ATTRIBUTE))
    }

    /// The one that was loaded with the particle is the step's.
    pub(super) fn forget_fault(&mut self) {
        let Some(fault) = self.traced_fault() else { return };
        self.out.line(format!("{fault} = 0.0;"));
    }

    /// Ends a vertex shader. A shape with a fault could be anywhere, so it is moved to the middle of the view.
    pub(super) fn pass_fault_on(&mut self, corner: &str, prelude: &mut Lines) {
        let Some(fault) = self.traced_fault() else { return };
        prelude.line("flat out float _gr_flat_fault;");
        self.out.line(format!("_gr_flat_fault = {fault};"));
        self.out
            .line(format!("if ({fault} != 0.0) {{ gl_Position = vec4({corner}, 0.0, 100.0); gl_PointSize = 2.0; }}"));
    }

    pub(super) fn receive_fault(&mut self, prelude: &mut Lines) {
        let Some(fault) = self.traced_fault() else { return };
        prelude.line("flat in float _gr_flat_fault;");
        self.out.line(format!("{fault} = _gr_flat_fault;"));
    }

    pub(super) fn discard(&self) -> String {
        self.traced_fault().map_or("discard;".to_owned(), |fault| format!("{{ if ({fault} == 0.0) discard; }}"))
    }

    /// Ends a fragment shader.
    pub(super) fn draw_fault(&mut self) {
        let Some(fault) = self.traced_fault() else { return };
        let color = if self.needs.contains("gl_FragData") {
            format!("{}[0]", self.spelling("gl_FragData"))
        } else {
            self.needs.insert("gl_FragColor");
            self.spelling("gl_FragColor").to_owned()
        };
        self.out.line(self.discard());
        self.out.line(format!("{color} = vec4(int({fault}) & 255, int({fault}) >> 8, 0, 255) / 255.0;"));
    }
}
