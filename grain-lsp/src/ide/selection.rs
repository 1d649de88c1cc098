//! Ever larger pieces of code around a place, for "expand selection".

use std::sync::Arc;

use grain_compiler::{Source, Stage};
use grain_syntax::Span;
use grain_syntax::ast::{Expr, Stmt, StmtKind};

use super::Project;
use super::effect_file::word_at;

/// From the whole file down to the word. Each lies inside the one before.
pub fn selections(project: &Project, source: &Arc<Source>, offset: u32) -> Vec<Span> {
    let mut walk = Walk { offset, spans: vec![Span::new(0, source.text.len() as u32)] };
    if Stage::of(&source.path).is_some() {
        let syntax = project.workspace().syntax(source);
        for declaration in syntax.declarations.iter().filter(|declaration| declaration.span.touches(offset)) {
            walk.enter(declaration.span);
            declaration.default.iter().for_each(|default| walk.expr(default));
        }
        syntax.declared.iter().chain(&syntax.body).for_each(|statement| walk.statement(statement));
    } else {
        walk.enter(source.lines().line(&source.text, source.lines().line_of(offset)));
    }
    walk.enter(word_at(source, offset, "_"));
    walk.spans.dedup();
    walk.spans
}

struct Walk {
    offset: u32,
    spans: Vec<Span>,
}

impl Walk {
    fn enter(&mut self, span: Span) -> bool {
        let is_around =
            span.touches(self.offset) && !span.is_empty() && self.spans.last().is_none_or(|outer| outer.covers(span));
        self.spans.extend(is_around.then_some(span));
        is_around
    }

    fn expr(&mut self, expr: &Expr) {
        if self.enter(expr.span) {
            expr.each_child(|child| self.expr(child));
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        if !self.enter(statement.span) {
            return;
        }
        let (exprs, statements): (Vec<&Expr>, Vec<&Stmt>) = match &statement.kind {
            StmtKind::Expr(expr) | StmtKind::Return(Some(expr)) | StmtKind::Label(Some(expr)) => {
                (vec![expr], Vec::new())
            }
            StmtKind::Variables(variables) => {
                (variables.declarators.iter().flat_map(|declarator| &declarator.value).collect(), Vec::new())
            }
            StmtKind::Function(function) => (Vec::new(), function.body.iter().collect()),
            StmtKind::Block(inner) => (Vec::new(), inner.iter().collect()),
            StmtKind::If(branches, otherwise) => (
                branches.iter().map(|(test, _)| test).collect(),
                branches.iter().map(|(_, body)| body).chain(otherwise.as_deref()).collect(),
            ),
            StmtKind::Switch(selector, cases) => (vec![selector], cases.iter().collect()),
            StmtKind::Loop(parts) => {
                (parts.step.iter().collect(), parts.init.iter().chain(&parts.condition).chain([&parts.body]).collect())
            }
            StmtKind::DoWhile(body, test) => (vec![test], vec![body]),
            StmtKind::Conditional(branches) => (Vec::new(), branches.iter().flat_map(|(_, inner)| inner).collect()),
            _ => return,
        };
        exprs.into_iter().for_each(|expr| self.expr(expr));
        statements.into_iter().for_each(|statement| self.statement(statement));
    }
}
