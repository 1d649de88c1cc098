//! Inlining, and the folding of constants.

use rustc_hash::{FxHashMap, FxHashSet};

use super::walk;
use crate::ir::{Expr, ExprKind, Operation, Stmt, StmtKind, SymbolId, SymbolKind, Symbols, deeper};
use crate::value;

/// Keeps nested calls from growing without bound.
const LARGEST_INLINED: usize = 200;

pub struct Folder<'a> {
    symbols: &'a Symbols,
    /// The locals that start as a constant and are never changed.
    constants: FxHashMap<SymbolId, Expr>,
    /// The parameters and the result of each function that only returns a pure expression.
    functions: FxHashMap<SymbolId, (Vec<SymbolId>, Expr)>,
}

impl<'a> Folder<'a> {
    pub fn new(symbols: &'a Symbols, parts: &mut [&mut Vec<Stmt>]) -> Self {
        let mut folder = Folder { symbols, constants: FxHashMap::default(), functions: FxHashMap::default() };
        let (mut changed, mut declared) = (FxHashSet::default(), FxHashSet::default());
        for part in parts {
            for item in part.iter() {
                if let StmtKind::Function(id, parameters, body) = &item.kind
                    && let [Stmt { kind: StmtKind::Return(Some(result)), .. }] = &body[..]
                    && walk::is_pure(result)
                    && parameters.iter().all(|&id| {
                        matches!(symbols[id].kind, SymbolKind::Parameter(direction) if !direction.writes())
                            && symbols[id].ty.shape().is_some()
                    })
                {
                    folder.functions.insert(*id, (parameters.clone(), result.clone()));
                }
            }
            walk::statements(part, &mut |statement| match &statement.kind {
                // Two branches of a conditional can declare one local.
                StmtKind::Declare(id, _) if !declared.insert(*id) => drop(changed.insert(*id)),
                StmtKind::Declare(id, Some(value))
                    if value.constant && value.ty.is_scalar() && symbols[*id].kind == SymbolKind::Local =>
                {
                    folder.constants.insert(*id, value.clone());
                }
                _ => {}
            });
            walk::expressions(part, &mut |expr| {
                walk::each(expr, |part| {
                    changed.extend(walk::targets(part).iter().filter_map(|target| walk::variable(target.root())))
                });
            });
        }
        folder.constants.retain(|id, _| !changed.contains(id));
        folder
    }

    pub fn fold(&self, expr: &mut Expr) {
        // An index that folds to a constant out of range would turn a legal shader into an error.
        let kept = usize::from(matches!(expr.kind, ExprKind::Operation(Operation::Index, _)));
        let operands = walk::operands(expr);
        let count = operands.len() - kept;
        operands[..count].iter_mut().for_each(|operand| deeper(|| self.fold(operand)));
        if let Some(simpler) = self.simpler(expr) {
            *expr = simpler;
        }
    }

    fn simpler(&self, expr: &Expr) -> Option<Expr> {
        match &expr.kind {
            ExprKind::Variable(id) if !expr.constant => self.constants.get(id).cloned(),
            ExprKind::Operation(Operation::Call(id), arguments) => {
                let (parameters, result) = self.functions.get(id).filter(|_| arguments.iter().all(walk::is_pure))?;
                let mut result = result.clone();
                substitute(&mut result, parameters, arguments);
                (walk::size(&result) <= LARGEST_INLINED).then_some(result)
            }
            ExprKind::Operation(Operation::Ternary, operands) if operands[0].constant => Some(
                operands[if value::constant(&operands[0], self.symbols)?.numbers[0] != 0.0 { 1 } else { 2 }].clone(),
            ),
            ExprKind::Operation(operation, operands)
                if operands.iter().all(|operand| operand.constant) && expr.ty.shape().is_some() =>
            {
                let anew = Some(Expr::operation(operation.clone(), operands.clone(), expr.ty, expr.span))
                    .filter(|anew| anew.constant)?;
                let value = value::constant(&anew, self.symbols)
                    .filter(|value| value.numbers.iter().all(|number| number.is_finite()))?;
                Some(value.to_expr(self.symbols, expr.span))
                    .filter(|folded| walk::size(folded) < walk::size(&anew))
                    .or(Some(anew))
            }
            _ => None,
        }
    }
}

fn substitute(expr: &mut Expr, parameters: &[SymbolId], arguments: &[Expr]) {
    match walk::variable(expr).and_then(|id| parameters.iter().position(|&parameter| parameter == id)) {
        Some(index) => *expr = arguments[index].clone(),
        None => {
            walk::operands(expr).iter_mut().for_each(|operand| deeper(|| substitute(operand, parameters, arguments)))
        }
    }
}
