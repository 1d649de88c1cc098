//! Statements, and the items of `@declare` text.

use grain_syntax::{Span, ast, tokenize};
use rustc_hash::FxHashMap;

use super::Checker;
use crate::ir::{Expr, Loop, Operation, Stmt, StmtKind, deeper};
use crate::types::Type;
use crate::{Action, Code, Stage};

/// Where `break` and `continue` could go from here.
#[derive(Clone, Copy, Default)]
pub(super) struct Jumps {
    in_loop: bool,
    in_switch: bool,
}

impl Checker<'_> {
    pub(super) fn items(&mut self, items: &[ast::Stmt]) -> Vec<Stmt> {
        let mut out = Vec::new();
        for item in items {
            if self.repeats_required_item(item) {
                continue;
            }
            let mut own = Vec::new();
            self.statement(item, &mut own);
            out.append(&mut self.out.hoisted);
            out.append(&mut own);
        }
        out
    }

    /// Two scripts of a chain may declare the same thing in the same words. It is then one thing.
    fn repeats_required_item(&mut self, item: &ast::Stmt) -> bool {
        let Some(unit) = self.unit.filter(|_| self.system.units.len() > 1 && self.foreign_depth == 0) else {
            return false;
        };
        let declarers = self.system.item_texts.entry(item_text(self.source.slice(item.span))).or_default();
        declarers.push(unit);
        let declarers = declarers.clone();
        let repeats = declarers.iter().any(|&other| other != unit && self.system.requires(unit, other));
        self.out.needs_rewrite |= repeats;
        repeats
    }

    pub(super) fn statements(&mut self, statements: &[ast::Stmt]) -> Vec<Stmt> {
        let mut out = Vec::with_capacity(statements.len());
        for statement in statements {
            self.statement(statement, &mut out);
        }
        out
    }

    /// The statements of a branch or loop, in the current scope.
    fn body(&mut self, body: &ast::Stmt) -> Vec<Stmt> {
        match &body.kind {
            ast::StmtKind::Block(statements) => self.statements(statements),
            _ => self.statements(std::slice::from_ref(body)),
        }
    }

    fn branch(&mut self, body: &ast::Stmt) -> Vec<Stmt> {
        self.scoped(body.span, |checker| checker.body(body))
    }

    fn statement(&mut self, statement: &ast::Stmt, out: &mut Vec<Stmt>) {
        let span = statement.span;
        let mut kinds = Vec::new();
        deeper(|| match &statement.kind {
            ast::StmtKind::Variables(variables) => self.variables(variables, span, out),
            ast::StmtKind::Precision(ty) => self.precision(ty),
            ast::StmtKind::Conditional(branches) => kinds.push(self.conditional(branches, span)),
            ast::StmtKind::Function(function) => {
                if !self.is_global() && !self.is_top_of_body() {
                    self.error(Code::Misplaced, function.name.span, "a function cannot be declared inside braces")
                        .hint("move it to the top level of the body");
                }
                let kind = self.function(function, span);
                if self.in_body { self.out.hoisted.push(Stmt { kind, span }) } else { kinds.push(kind) }
            }
            ast::StmtKind::InterfaceBlock(block) if self.is_global() => kinds.extend(self.interface_block(block, span)),
            ast::StmtKind::Requalify(words, names) if self.is_global() => {
                self.requalify(words, names, span, &mut kinds)
            }
            ast::StmtKind::Empty if self.is_global() => {
                self.error(Code::Syntax, span, "GLSL 3.30 allows no extra `;` outside a function")
                    .fix("Remove it", Action::Replace(span, String::new()));
            }
            _ if self.is_global() => {
                self.error(Code::Misplaced, span, "`@declare` text holds declarations, not statements")
                    .hint("move this to the body");
            }
            other => out.extend(self.executable(other, span).map(|kind| Stmt { kind, span })),
        });
        out.extend(kinds.into_iter().map(|kind| Stmt { kind, span }));
    }

    fn executable(&mut self, statement: &ast::StmtKind, span: Span) -> Option<StmtKind> {
        let Jumps { in_loop, in_switch } = self.jumps;
        let problem = match statement {
            ast::StmtKind::Empty => return None,
            ast::StmtKind::Expr(expr) => return Some(StmtKind::Expr(self.expr(expr))),
            ast::StmtKind::Block(inner) => {
                return Some(StmtKind::Block(self.scoped(span, |checker| checker.statements(inner))));
            }
            ast::StmtKind::If(branches, otherwise) => {
                let branches = branches
                    .iter()
                    .map(|(test, body)| (self.expr_of_type(test, Type::BOOL), self.branch(body)))
                    .collect();
                return Some(StmtKind::If(
                    branches,
                    otherwise.as_ref().map(|body| self.branch(body)).unwrap_or_default(),
                ));
            }
            ast::StmtKind::Switch(selector, cases) => return Some(self.switch(selector, cases, span)),
            ast::StmtKind::Loop(written) => return Some(self.looped(span, |checker| checker.tested_first(written))),
            ast::StmtKind::DoWhile(body, test) => {
                return Some(self.looped(span, |checker| {
                    let body = checker.branch(body);
                    let condition = Some(checker.expr_of_type(test, Type::BOOL));
                    Loop { init: Vec::new(), condition, step: None, body, tests_first: false }
                }));
            }
            ast::StmtKind::Return(value) => return Some(StmtKind::Return(self.returned(value.as_ref(), span))),
            ast::StmtKind::Break if in_loop || in_switch => return Some(StmtKind::Break),
            ast::StmtKind::Continue if in_loop => return Some(StmtKind::Continue),
            ast::StmtKind::Discard => {
                if self.stage != Some(Stage::Fragment) {
                    self.wrong_stage(span, "discard");
                    self.sink.0.last_mut()?.hint("to end a particle, set `life = 0.0`");
                }
                return Some(StmtKind::Discard);
            }
            ast::StmtKind::Break => "`break` must be inside a loop or a `switch`",
            ast::StmtKind::Continue => "`continue` must be inside a loop",
            ast::StmtKind::Label(_) => "a label must stand directly inside a `switch`",
            ast::StmtKind::Requalify(words, _) if words.iter().all(|qualifier| qualifier.word.text == "const") => {
                "this declaration needs a type and a name"
            }
            _ => "this belongs on an `@declare` line, outside any function",
        };
        self.error(Code::Misplaced, span, problem);
        None
    }

    fn looped(&mut self, span: Span, check: impl FnOnce(&mut Self) -> Loop) -> StmtKind {
        let outer = self.jumps;
        self.jumps.in_loop = true;
        self.loops.push(span);
        let checked = self.scoped(span, check);
        self.jumps = outer;
        StmtKind::Loop(Box::new(checked))
    }

    fn tested_first(&mut self, written: &ast::Loop) -> Loop {
        let mut init = self.statements(written.init.as_slice());
        let condition = written.condition.as_ref().map(|condition| match &condition.kind {
            ast::StmtKind::Expr(test) => self.expr_of_type(test, Type::BOOL),
            _ => self.declared_condition(condition, &mut init),
        });
        let step = written.step.as_ref().map(|step| self.expr(step));
        Loop { init, condition, step, body: self.body(&written.body), tests_first: true }
    }

    /// `while (bool going = test)` becomes a declaration before the loop, and an assignment as its condition.
    fn declared_condition(&mut self, condition: &ast::Stmt, init: &mut Vec<Stmt>) -> Expr {
        let span = condition.span;
        let Some(StmtKind::Declare(id, Some(value))) =
            self.statements(std::slice::from_ref(condition)).pop().map(|last| last.kind)
        else {
            return self.reject(Code::InvalidDeclaration, span, "a variable declared as a condition needs a value");
        };
        let value = self.coerce(value, Type::BOOL);
        self.system.symbols[id].kind = crate::ir::SymbolKind::Local;
        init.push(Stmt { kind: StmtKind::Declare(id, None), span });
        self.out.references.push(super::Reference {
            target: super::Target::Symbol(id),
            access: super::Access::Mention,
            span,
            spelled: None,
        });
        Expr::operation(Operation::Assign(None), vec![Expr::variable(id, Type::BOOL, span), value], Type::BOOL, span)
    }

    fn switch(&mut self, selector: &ast::Expr, cases: &[ast::Stmt], span: Span) -> StmtKind {
        let selector = self.expr(selector);
        if !selector.ty.is_integer_scalar() && !selector.ty.is_error() {
            let message = format!("a `switch` needs an `int` or `uint`, found `{}`", self.type_name(selector.ty));
            self.error(Code::TypeMismatch, selector.span, message);
        }
        let is_label = |statement: &&ast::Stmt| matches!(statement.kind, ast::StmtKind::Label(_));
        if let Some(first) = cases.first().filter(|first| !is_label(first)) {
            self.error(Code::InvalidSwitch, first.span, "nothing can come before the first `case`");
        }
        if let Some(last) = cases.last().filter(is_label) {
            self.error(Code::InvalidSwitch, last.span, "the last label needs a statement after it")
                .hint("add `break;`");
        }
        let outer = self.jumps;
        self.jumps.in_switch = true;
        let mut out = Vec::new();
        let mut seen = FxHashMap::default();
        self.scoped(span, |checker| {
            for case in cases {
                match &case.kind {
                    ast::StmtKind::Label(value) => {
                        out.extend(checker.label(value.as_ref(), selector.ty, case.span, &mut seen))
                    }
                    _ => checker.statement(case, &mut out),
                }
            }
        });
        self.jumps = outer;
        if out.last().is_some_and(|last| matches!(last.kind, StmtKind::Label(_))) {
            out.push(Stmt { kind: StmtKind::Break, span: Span::at(span.end) });
        }
        StmtKind::Switch(selector, out)
    }

    fn label(
        &mut self,
        value: Option<&ast::Expr>,
        selector: Type,
        span: Span,
        seen: &mut FxHashMap<Option<u32>, Span>,
    ) -> Option<Stmt> {
        let mut bits = None;
        if let Some(value) = value {
            let (number, ty) = self.integer_constant(value, "a `case`")?;
            if ty != selector {
                self.avoid_verbatim();
            }
            bits = Some(number as u32);
        }
        if let Some(earlier) = seen.insert(bits, span).map(|earlier| self.source.at(earlier)) {
            self.error(Code::InvalidSwitch, span, "this label is used twice").label(earlier, "first here");
        }
        let number = |bits: u32| if selector == Type::UINT { f64::from(bits) } else { f64::from(bits as i32) };
        Some(Stmt { kind: StmtKind::Label(bits.map(|bits| Expr::literal(number(bits), selector, span))), span })
    }

    /// Every branch is checked, in the scope around the conditional. What it hoists stays under its directive.
    fn conditional(&mut self, branches: &[(String, Vec<ast::Stmt>)], span: Span) -> StmtKind {
        let first_symbol = self.system.symbols.next_id();
        let outer_hoisted = std::mem::take(&mut self.out.hoisted);
        let (mut checked, mut hoisted) = (Vec::new(), Vec::new());
        self.foreign_depth += 1;
        for (directive, statements) in branches {
            self.alternatives.push(first_symbol..self.system.symbols.next_id());
            checked.push((directive.clone(), self.statements(statements)));
            hoisted.push((directive.clone(), std::mem::take(&mut self.out.hoisted)));
            self.alternatives.pop();
        }
        self.foreign_depth -= 1;
        self.out.hoisted = outer_hoisted;
        if hoisted.iter().any(|(_, items)| !items.is_empty()) {
            self.out.hoisted.push(Stmt { kind: StmtKind::Conditional(hoisted), span });
        }
        StmtKind::Conditional(checked)
    }
}

/// An item's words without its layout and comments.
pub(crate) fn item_text(text: &str) -> String {
    let words = tokenize(text).into_iter().filter(|token| !token.kind.is_comment() && token.text != "@declare");
    words.map(|token| token.text).collect::<Vec<_>>().join(" ")
}
