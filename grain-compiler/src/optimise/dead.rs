//! Removes what cannot run, and what makes no difference.

use rustc_hash::FxHashSet;

use super::walk;
use crate::ir::{ExprKind, Operation, Stmt, StmtKind, SymbolId, SymbolKind, Symbols};

pub fn remove(symbols: &Symbols, parts: &mut [&mut Vec<Stmt>]) {
    // Functions go by name, since a script may call one through another script's prototype.
    let (mut used, mut called) = (FxHashSet::default(), FxHashSet::default());
    for part in parts.iter_mut() {
        walk::expressions(part, &mut |expr| {
            walk::each(expr, |part| match &part.kind {
                ExprKind::Variable(id) => drop(used.insert(*id)),
                ExprKind::Operation(Operation::Call(id), _) => drop(called.insert(symbols[*id].name.clone())),
                ExprKind::Operation(Operation::CallForeign(name), _) => drop(called.insert(name.clone())),
                _ => {}
            });
        });
    }
    let is_unused =
        |id: SymbolId| matches!(symbols[id].kind, SymbolKind::Local | SymbolKind::Constant) && !used.contains(&id);
    for (index, part) in parts.iter_mut().enumerate() {
        part.retain(|item| !matches!(item.kind, StmtKind::Function(id, ..) | StmtKind::Prototype(id) if !called.contains(&symbols[id].name)));
        walk::lists(part, index % 3 == 2, &mut |list| {
            list.retain_mut(|statement| is_needed(statement, is_unused));
            let jumps =
                |statement: &Stmt| matches!(statement.kind, StmtKind::Return(_) | StmtKind::Break | StmtKind::Continue);
            list.truncate(list.iter().position(jumps).map_or(list.len(), |jump| jump + 1));
        });
    }
}

/// Cuts a statement down to what matters, and says whether anything is left.
fn is_needed(statement: &mut Stmt, is_unused: impl Fn(SymbolId) -> bool) -> bool {
    match &mut statement.kind {
        StmtKind::Declare(id, value) if is_unused(*id) => {
            let Some(effects) = value.take().filter(|value| !walk::is_pure(value)) else { return false };
            statement.kind = StmtKind::Expr(effects);
            true
        }
        StmtKind::Expr(expr) => !walk::is_pure(expr),
        StmtKind::Block(body) => !body.is_empty(),
        StmtKind::If(branches, otherwise) => {
            branches.retain(|(test, _)| !matches!(test.kind, ExprKind::Literal(0.0)));
            if let Some(certain) = branches.iter().position(|(test, _)| matches!(test.kind, ExprKind::Literal(_))) {
                *otherwise = branches.split_off(certain).swap_remove(0).1;
            }
            let matters =
                !otherwise.is_empty() || branches.iter().any(|(test, body)| !body.is_empty() || !walk::is_pure(test));
            if branches.is_empty() {
                statement.kind = StmtKind::Block(std::mem::take(otherwise));
            }
            matters
        }
        _ => true,
    }
}
