//! `-O`: rewrites the checked tree. Nothing that has an effect is moved or dropped, so random draws keep their order.

mod dead;
mod fold;
mod share;
mod walk;

use crate::System;
use crate::ir::Stmt;

pub(crate) use self::walk::statements;

/// Each round can uncover work for the next; what is left after these is the driver's.
const ROUNDS: usize = 4;

impl System {
    /// The system must be free of errors. Afterwards it is good only for making a bundle.
    pub fn optimise(&mut self) {
        let parts = self
            .units
            .iter_mut()
            .flat_map(|unit| [&mut unit.checked.declared, &mut unit.checked.hoisted, &mut unit.checked.body]);
        let mut parts: Vec<&mut Vec<Stmt>> = parts.collect();
        for _ in 0..ROUNDS {
            let folder = fold::Folder::new(&self.symbols, &mut parts);
            parts.iter_mut().for_each(|part| walk::expressions(part, &mut |expr| folder.fold(expr)));
            dead::remove(&self.symbols, &mut parts);
        }
        for (index, part) in parts.iter_mut().enumerate() {
            // Only each script's third part, its body, is itself code that runs.
            walk::lists(part, index % 3 == 2, &mut |list| share::share(list, &mut self.symbols));
        }
        self.units.iter_mut().for_each(|unit| unit.checked.needs_rewrite = true);
        self.is_optimised = true;
    }
}
