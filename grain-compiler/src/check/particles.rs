//! The attributes of particles: `particle.NAME`, `parent.NAME` and `particles[slot].NAME`.

use grain_syntax::Span;
use grain_syntax::ast::{self, Name};

use super::{Access, Checker, Target};
use crate::ir::{Expr, ExprKind, Operation};
use crate::types::Type;
use crate::{Code, Stage};

impl Checker<'_> {
    /// None if `base` is an ordinary value.
    pub(super) fn particle_member(&mut self, base: &ast::Expr, name: &Name, span: Span) -> Option<Expr> {
        let is = |expr: &ast::Expr, word: &str| matches!(&expr.kind, ast::ExprKind::Name(name) if name.text == word);
        let is_free = |word: &str| self.lookup(word, |_| true).is_none() && !self.system.attributes.contains_key(word);
        if is(base, "particle")
            && self.stage.is_some()
            && self.lookup("particle", |symbol| !symbol.is_attribute() && !symbol.is_param()).is_none()
        {
            return Some(self.attribute(name));
        }
        match &base.kind {
            _ if is(base, "parent") && is_free("parent") => Some(self.of_parent(name, span)),
            ast::ExprKind::Index(list, Some(slot))
                if is(list, "particles") && is_free("particles") && self.stage.is_some() =>
            {
                Some(self.of_other(slot, name, span))
            }
            _ => None,
        }
    }

    fn of_parent(&mut self, name: &Name, span: Span) -> Expr {
        let is_condition = self.stage.is_none() && self.system.parent.is_some();
        if !is_condition && (self.stage != Some(Stage::Emitter) || !self.in_body) {
            return self.reject(Code::WrongStage, span, "`parent` is only for the body of an emitter, and for `when`");
        }
        self.out.uses_parent.get_or_insert(span);
        self.out.parent_attributes.push(name.clone());
        let own = self.system.attributes.get(&name.text).map(|&id| (id, self.system.symbols[id].ty));
        let ty = match &self.system.parent {
            Some(parent) => parent.get(&name.text).copied(),
            // Outside an effect the parent is unknown, and most likely has what the scripts around have.
            None => Some(
                own.map(|(_, ty)| ty)
                    .or_else(|| Some(self.surroundings.attribute(&name.text)?.0))
                    .unwrap_or(Type::ERROR),
            ),
        };
        let Some(ty) = ty else {
            let names: Vec<_> = self.system.parent.iter().flat_map(|parent| parent.keys().cloned()).collect();
            self.error(Code::UnknownMember, name.span, format!("the parent system has no attribute `{}`", name.text))
                .hint(format!("it has `{}`", names.join("`, `")))
                .suggest(&name.text, names);
            return Expr::error(span);
        };
        if let Some((id, _)) = own.filter(|(_, own)| *own == ty) {
            self.refer(name, Target::Symbol(id), Access::Mention);
        }
        Expr::operation(Operation::Parent(name.text.clone()), Vec::new(), ty, span)
    }

    fn of_other(&mut self, slot: &ast::Expr, name: &Name, span: Span) -> Expr {
        self.out.uses_others.get_or_insert(span);
        let (slot, attribute) = (self.expr_of_type(slot, Type::INT), self.attribute(name));
        match attribute.kind {
            _ if self.stage == Some(Stage::Fragment) => {
                self.reject(Code::WrongStage, span, "a `.fsh` cannot read other particles: read them in the `.vsh`")
            }
            ExprKind::Variable(id) => Expr::operation(Operation::OtherParticle(id), vec![slot], attribute.ty, span),
            _ => Expr::error(span),
        }
    }
}
