//! Ways through the checked tree, and what an expression may change.

use crate::ir::{Expr, ExprKind, Operation, Stmt, StmtKind, SymbolId, deeper};

/// The expressions and the lists of statements directly inside a statement.
pub fn parts(statement: &mut Stmt) -> (Vec<&mut Expr>, Vec<&mut Vec<Stmt>>) {
    match &mut statement.kind {
        StmtKind::Expr(expr) => (vec![expr], vec![]),
        StmtKind::Declare(_, value) | StmtKind::Label(value) | StmtKind::Return(value) => {
            (value.iter_mut().collect(), vec![])
        }
        StmtKind::Block(body) | StmtKind::Function(_, _, body) => (vec![], vec![body]),
        StmtKind::Switch(selector, body) => (vec![selector], vec![body]),
        StmtKind::If(branches, otherwise) => {
            let (tests, mut bodies): (Vec<_>, Vec<_>) = branches.iter_mut().map(|(test, body)| (test, body)).unzip();
            bodies.push(otherwise);
            (tests, bodies)
        }
        StmtKind::Loop(repeated) => (
            repeated.condition.iter_mut().chain(&mut repeated.step).collect(),
            vec![&mut repeated.init, &mut repeated.body],
        ),
        StmtKind::Conditional(branches) => (vec![], branches.iter_mut().map(|(_, body)| body).collect()),
        _ => (vec![], vec![]),
    }
}

pub fn statements(list: &mut [Stmt], visit: &mut impl FnMut(&mut Stmt)) {
    for statement in list {
        visit(statement);
        parts(statement).1.into_iter().for_each(|inner| deeper(|| statements(inner, visit)));
    }
}

/// Visits each outermost expression.
pub fn expressions(list: &mut [Stmt], visit: &mut impl FnMut(&mut Expr)) {
    statements(list, &mut |statement| parts(statement).0.into_iter().for_each(&mut *visit));
}

/// Visits each list of statements that runs from top to bottom, inner ones first. `runs` says whether `list` does.
pub fn lists(list: &mut Vec<Stmt>, runs: bool, visit: &mut impl FnMut(&mut Vec<Stmt>)) {
    for statement in list.iter_mut() {
        // What a `case` jumps over, or a conditional declares for later, is not safe to rearrange.
        let is_plain = !matches!(statement.kind, StmtKind::Switch(..) | StmtKind::Conditional(_));
        let has_start = matches!(statement.kind, StmtKind::Loop(_));
        for (index, inner) in parts(statement).1.into_iter().enumerate() {
            deeper(|| lists(inner, is_plain && !(has_start && index == 0), visit));
        }
    }
    if runs {
        visit(list);
    }
}

pub fn operands(expr: &mut Expr) -> &mut [Expr] {
    if let ExprKind::Operation(_, operands) = &mut expr.kind { operands } else { &mut [] }
}

/// The operands that this operation itself may assign to.
pub fn targets(expr: &Expr) -> &[Expr] {
    match &expr.kind {
        ExprKind::Operation(Operation::Assign(_), operands) => &operands[..1],
        ExprKind::Operation(Operation::Unary(op), operands) if op.writes() => operands,
        ExprKind::Operation(Operation::Call(_) | Operation::CallForeign(_), operands) => operands,
        ExprKind::Operation(Operation::CallBuiltin(function), operands) if function.name == "modf" => operands,
        _ => &[],
    }
}

/// Whether evaluating it changes nothing, not even the random numbers.
pub fn is_pure(expr: &Expr) -> bool {
    !expr.any(&mut |part| match &part.kind {
        ExprKind::Operation(Operation::Call(_) | Operation::CallForeign(_), _) | ExprKind::Foreign(_) => true,
        ExprKind::Operation(Operation::CallBuiltin(function), _) if function.draws_random_number() => true,
        _ => !targets(part).is_empty(),
    })
}

pub fn variable(expr: &Expr) -> Option<SymbolId> {
    if let ExprKind::Variable(id) = expr.kind { Some(id) } else { None }
}

pub fn each(expr: &Expr, mut visit: impl FnMut(&Expr)) {
    expr.any(&mut |part| {
        visit(part);
        false
    });
}

pub fn size(expr: &Expr) -> usize {
    let mut size = 0;
    each(expr, |_| size += 1);
    size
}
