//! Computes a repeated subexpression once, within a run of plain statements.

use super::walk;
use crate::ir::{Expr, ExprKind, Operation, Stmt, StmtKind, Symbol, SymbolKind, Symbols, deeper};

/// The search is quadratic, so it looks only so far ahead, and not into huge expressions.
const REACH: usize = 32;
const LARGEST: usize = 400;

/// The value that a statement computes, if assigning that is all it does.
fn value(statement: &mut Stmt) -> Option<&mut Expr> {
    let value = match &mut statement.kind {
        StmtKind::Declare(_, Some(value)) | StmtKind::Return(Some(value)) => value,
        StmtKind::Expr(Expr { kind: ExprKind::Operation(Operation::Assign(_), sides), .. })
            if walk::is_pure(&sides[0]) =>
        {
            &mut sides[1]
        }
        _ => return None,
    };
    Some(value).filter(|value| walk::is_pure(value) && walk::size(value) <= LARGEST)
}

fn is_same(a: &Expr, b: &Expr) -> bool {
    a.ty == b.ty
        && match (&a.kind, &b.kind) {
            (ExprKind::Literal(a), ExprKind::Literal(b)) => a.to_bits() == b.to_bits(),
            (ExprKind::Variable(a), ExprKind::Variable(b)) => a == b,
            (ExprKind::Builtin(a), ExprKind::Builtin(b)) => a.name == b.name,
            (ExprKind::Operation(a, these), ExprKind::Operation(b, those)) => {
                a == b && these.len() == those.len() && these.iter().zip(those).all(|(a, b)| deeper(|| is_same(a, b)))
            }
            _ => false,
        }
}

/// Whether the statement assigns to something that `expr` reads. Names are compared, since an attribute has a symbol
/// in each script.
fn spoils(statement: &Stmt, expr: &Expr, symbols: &Symbols) -> bool {
    let StmtKind::Expr(assignment) = &statement.kind else { return false };
    let Some(target) = walk::variable(assignment.operands()[0].root()) else { return true };
    expr.any(&mut |part| walk::variable(part).is_some_and(|id| symbols[id].name == symbols[target].name))
}

/// The outermost part of the first statement that comes again, and how many statements can share it.
fn repeated(list: &mut [Stmt], symbols: &Symbols) -> Option<(Expr, usize)> {
    let values: Vec<_> = list.iter_mut().take(REACH).map_while(|statement| value(statement).cloned()).collect();
    let mut found = None;
    values.first()?.any(&mut |part| {
        let is_work = matches!(part.kind, ExprKind::Operation(Operation::Binary(_) | Operation::CallBuiltin(_), _));
        if is_work && !part.constant && part.ty.shape().is_some() {
            let reach = list[..values.len()]
                .iter()
                .position(|statement| spoils(statement, part, symbols))
                .map_or(values.len(), |last| last + 1);
            let mut count = 0;
            values[..reach]
                .iter()
                .for_each(|value| walk::each(value, |other| count += usize::from(is_same(part, other))));
            found = (count > 1).then(|| (part.clone(), reach));
        }
        found.is_some()
    });
    found
}

fn replace(expr: &mut Expr, old: &Expr, new: &Expr) {
    match is_same(expr, old) {
        true => *expr = new.clone(),
        false => walk::operands(expr).iter_mut().for_each(|operand| deeper(|| replace(operand, old, new))),
    }
}

pub fn share(list: &mut Vec<Stmt>, symbols: &mut Symbols) {
    let mut index = 0;
    while index < list.len() {
        let Some((shared, reach)) = repeated(&mut list[index..], symbols) else {
            index += 1;
            continue;
        };
        let (ty, span, name) = (shared.ty, shared.span, "shared_value".into());
        let id = symbols.add(Symbol {
            name,
            kind: SymbolKind::Local,
            ty,
            location: None,
            unit: None,
            declaration: span,
            scope: Some(span),
            value: None,
        });
        let local = Expr::variable(id, ty, span);
        list[index..][..reach].iter_mut().filter_map(value).for_each(|value| replace(value, &shared, &local));
        list.insert(index, Stmt { kind: StmtKind::Declare(id, Some(shared)), span });
    }
}
