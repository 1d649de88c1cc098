//! Statements and global items as GLSL text.

use super::writer::Writer;
use crate::ir::{
    Expr, ExprKind, Loop, Operation, Qualifiers, Stmt, StmtKind, Storage, StructId, SymbolId, SymbolKind, deeper,
};

impl Writer<'_> {
    pub fn statements(&mut self, statements: &[Stmt]) {
        for statement in statements {
            deeper(|| self.statement(statement));
        }
    }

    fn block(&mut self, head: String, body: &[Stmt]) {
        self.out.open(head);
        self.statements(body);
        self.out.close("");
    }

    fn statement(&mut self, statement: &Stmt) {
        if !matches!(statement.kind, StmtKind::Conditional(_)) {
            self.at(foreign_part(statement).unwrap_or(statement.span));
        }
        let line = match &statement.kind {
            StmtKind::Expr(expr) => self.expression(expr) + ";",
            StmtKind::Declare(id, value) => self.declaration(*id, value.as_ref()) + ";",
            StmtKind::Label(Some(value)) => format!("case {}:", self.expression(value)),
            StmtKind::Label(None) => "default:".to_owned(),
            StmtKind::Return(Some(value)) => format!("return {};", self.expression(value)),
            StmtKind::Return(None) => "return;".to_owned(),
            StmtKind::Break => "break;".to_owned(),
            StmtKind::Continue => "continue;".to_owned(),
            StmtKind::Discard => self.discard(),
            StmtKind::Setting(text) => text.clone(),
            StmtKind::Struct(id) => format!("struct {};", self.members(*id)),
            StmtKind::Interface(id, qualifiers, instance) => self.interface(*id, qualifiers, *instance),
            StmtKind::Prototype(id) => {
                let parameters = self.system.symbols[*id].function().map_or(&[][..], |function| &function.parameters);
                self.function_head(*id, parameters) + ";"
            }
            StmtKind::Function(id, parameters, body) => {
                let head = self.function_head(*id, parameters);
                return self.block(head, body);
            }
            StmtKind::Block(body) => return self.block(String::new(), body),
            StmtKind::If(branches, otherwise) => return self.branches(branches, otherwise),
            StmtKind::Switch(selector, cases) => {
                let head = format!("switch ({})", self.expression(selector));
                return self.block(head, cases);
            }
            StmtKind::Loop(repeated) => return self.repeated(repeated, statement.span),
            StmtKind::Conditional(branches) => return self.conditional(branches, statement),
        };
        self.out.line(line);
        self.test_attributes(statement);
    }

    fn conditional(&mut self, branches: &[(String, Vec<Stmt>)], whole: &Stmt) {
        let outer = std::mem::take(&mut self.deferred);
        let mut deferred = Vec::new();
        for (directive, statements) in branches {
            self.out.line(directive);
            self.statements(statements);
            deferred.push((directive.clone(), std::mem::take(&mut self.deferred)));
        }
        self.out.line("#endif");
        self.deferred = outer;
        if deferred.iter().any(|(_, assignments)| !assignments.is_empty()) {
            self.deferred.push(Stmt { kind: StmtKind::Conditional(deferred), span: whole.span });
        }
    }

    fn branches(&mut self, branches: &[(Expr, Vec<Stmt>)], otherwise: &[Stmt]) {
        for (index, (condition, body)) in branches.iter().enumerate() {
            let head = format!("if ({})", self.expression(condition));
            match index {
                0 => self.out.open(head),
                _ => self.out.reopen(&format!("else {head}"), Some(self.line_number(condition.span))),
            }
            self.statements(body);
        }
        if !otherwise.is_empty() {
            self.out.reopen("else", None);
            self.statements(otherwise);
        }
        self.out.close("");
    }

    fn repeated(&mut self, repeated: &Loop, span: grain_syntax::Span) {
        let init = match &repeated.init[..] {
            [] => Some(String::new()),
            [Stmt { kind: StmtKind::Declare(id, value), .. }] => Some(self.declaration(*id, value.as_ref())),
            [Stmt { kind: StmtKind::Expr(expr), .. }] => Some(self.expression(expr)),
            // Every local has a name of its own, so a longer life does no harm; the braces are for a `case`.
            several => {
                self.out.open("");
                self.statements(several);
                None
            }
        };
        let [condition, step] = [&repeated.condition, &repeated.step]
            .map(|part| part.as_ref().map(|part| self.expression(part)).unwrap_or_default());
        let (head, tail) = match repeated.tests_first {
            true => (format!("for ({}; {condition}; {step})", init.as_deref().unwrap_or_default()), String::new()),
            false => ("do".to_owned(), format!(" while ({condition});")),
        };
        self.out.open(head);
        self.count_round(span);
        self.statements(&repeated.body);
        self.out.close(&tail);
        if init.is_none() {
            self.out.close("");
        }
    }

    /// `TYPE NAME`, with the size of an array after the name, where every GLSL takes it.
    pub fn typed_name(&mut self, id: SymbolId) -> String {
        let ty = self.system.symbols[id].ty;
        let size = ty.array.map(|length| format!("[{length}]")).unwrap_or_default();
        format!("{} {}{size}", self.type_name(ty.element()), self.name(id))
    }

    fn declaration(&mut self, id: SymbolId, value: Option<&Expr>) -> String {
        let symbol = &self.system.symbols[id];
        let prefix = match &symbol.kind {
            SymbolKind::Constant => "const ".to_owned(),
            SymbolKind::Global(qualifiers) if !self.computed.contains(&id) => qualifier_text(qualifiers, true),
            _ => String::new(),
        };
        let head = prefix + &self.typed_name(id);
        match value {
            // The particle and the random numbers are not ready before `main` starts.
            Some(value) if matches!(symbol.kind, SymbolKind::Global(_)) && !value.constant => {
                let operands = vec![Expr::variable(id, symbol.ty, value.span), value.clone()];
                let assignment = Expr::operation(Operation::Assign(None), operands, symbol.ty, value.span);
                self.deferred.push(Stmt { kind: StmtKind::Expr(assignment), span: value.span });
                head
            }
            Some(value) => {
                let folded = symbol.value.as_ref().filter(|_| spills_matrix(value));
                let folded = folded.map(|folded| folded.to_expr(&self.system.symbols, value.span));
                format!("{head} = {}", self.value(folded.as_ref().unwrap_or(value)))
            }
            None => head,
        }
    }

    fn function_head(&mut self, id: SymbolId, parameters: &[SymbolId]) -> String {
        let parameter = |&parameter: &SymbolId| match self.system.symbols[parameter].kind {
            SymbolKind::Parameter(direction) => direction.prefix().to_owned() + &self.typed_name(parameter),
            _ => self.typed_name(parameter),
        };
        let parameters = parameters.iter().map(parameter).collect::<Vec<_>>().join(", ");
        format!("{} {}({parameters})", self.type_name(self.system.symbols[id].ty), self.name(id))
    }

    /// `NAME { MEMBERS }`
    fn members(&mut self, id: StructId) -> String {
        let definition = &self.system.symbols[id];
        let member = |&field: &SymbolId| {
            let qualifiers =
                self.system.symbols[field].qualifiers().map(|qualifiers| qualifier_text(qualifiers, false));
            format!("{}{}; ", qualifiers.unwrap_or_default(), self.typed_name(field))
        };
        let members: String = definition.fields.iter().map(member).collect();
        format!("{} {{ {members}}}", self.name(definition.symbol))
    }

    fn interface(&mut self, id: StructId, qualifiers: &Qualifiers, instance: Option<SymbolId>) -> String {
        let instance = instance.map(|instance| {
            let size = self.system.symbols[instance].ty.array.map(|length| format!("[{length}]"));
            format!(" {}{}", self.name(instance), size.unwrap_or_default())
        });
        format!("{}{}{};", qualifier_text(qualifiers, true), self.members(id), instance.unwrap_or_default())
    }
}

fn qualifier_text(qualifiers: &Qualifiers, with_storage: bool) -> String {
    let entry = |(key, value): &(smol_str::SmolStr, Option<u32>)| {
        value.map_or(key.to_string(), |value| format!("{key} = {value}"))
    };
    let layout: Vec<_> = qualifiers.layout.iter().map(entry).collect();
    let mut text = if layout.is_empty() { String::new() } else { format!("layout({}) ", layout.join(", ")) };
    text.extend(qualifiers.invariant.then_some("invariant "));
    text.extend(qualifiers.interpolation.iter().flat_map(|word| [word.as_str(), " "]));
    text.extend(qualifiers.centroid.then_some("centroid "));
    // `centroid` is half of a storage qualifier, so a member that has it repeats its block's.
    let storage = if with_storage || qualifiers.centroid { qualifiers.storage } else { Storage::Private };
    text + storage.prefix()
}

/// A statement is written on one line. If part of it is left to the driver, that part's line is the one to report.
fn foreign_part(statement: &Stmt) -> Option<grain_syntax::Span> {
    let (StmtKind::Expr(expr) | StmtKind::Declare(_, Some(expr)) | StmtKind::Return(Some(expr))) = &statement.kind
    else {
        return None;
    };
    let mut found = None;
    expr.any(&mut |part| {
        found = matches!(part.kind, ExprKind::Foreign(_) | ExprKind::Operation(Operation::CallForeign(_), _))
            .then_some(part.span);
        found.is_some()
    });
    found
}

/// Whether a vector is made from a matrix and something else, which Mesa does not count as a constant.
pub(super) fn spills_matrix(value: &Expr) -> bool {
    value.any(&mut |part| {
        matches!(&part.kind, ExprKind::Operation(Operation::Construct, operands)
            if part.ty.is_vector() && operands.len() > 1 && operands.iter().any(|operand| operand.ty.is_matrix()))
    })
}
