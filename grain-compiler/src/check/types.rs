//! Types as they are written: names, array sizes and struct definitions.

use grain_syntax::Span;
use grain_syntax::ast::{self, ArraySize, BaseType, FullType, Name};

use super::qualifiers::Site;
use super::{Access, Checker, Target};
use crate::Code;
use crate::ir::{Qualifiers, Stmt, StmtKind, StructId, SymbolId, SymbolKind};
use crate::types::{Base, Type, UNSIZED};

impl Checker<'_> {
    pub(super) fn full_type(&mut self, written: &FullType) -> Type {
        let element = match &written.base {
            BaseType::Named(name) => self.named_type(name),
            BaseType::Struct(tag, members) => self.define_struct(tag.as_ref(), members, written.span),
        };
        self.array_of(element, &written.arrays)
    }

    pub(super) fn named_type(&mut self, name: &Name) -> Type {
        if let Some(ty) = Type::from_name(&name.text) {
            return ty;
        }
        match self.lookup(&name.text, |symbol| !symbol.is_attribute() && !symbol.is_param()) {
            Some(id) if self.system.symbols[id].kind == SymbolKind::Struct => {
                self.refer(name, Target::Symbol(id), Access::Read);
                return self.system.symbols[id].ty;
            }
            Some(_) => _ = self.error(Code::TypeMismatch, name.span, format!("`{}` is not a type", name.text)),
            None => self.unknown_type(name),
        }
        Type::ERROR
    }

    pub(super) fn array_of(&mut self, element: Type, sizes: &[ArraySize]) -> Type {
        let Some(first) = sizes.first() else { return element };
        if let Some(extra) = sizes.get(usize::from(element.array.is_none())) {
            self.error(Code::InvalidDeclaration, extra.span, "GLSL 3.30 has no arrays of arrays")
                .hint("use one longer array, or an array of structs");
            return Type::ERROR;
        }
        self.array_type(element, first.size.as_ref())
    }

    pub(super) fn array_type(&mut self, element: Type, size: Option<&ast::Expr>) -> Type {
        let length = match size.map(|size| (self.integer_constant(size, "the size of an array"), size.span)) {
            None => UNSIZED,
            Some((None, _)) => return Type::ERROR,
            Some((Some((length @ 1..=0x7fff_ffff, _)), _)) => length as u32,
            Some((Some((length, _)), span)) => {
                self.error(Code::OutOfRange, span, format!("an array cannot have {length} elements"));
                return Type::ERROR;
            }
        };
        if element.is_error() { element } else { Type { array: Some(length), ..element } }
    }

    /// Rejects `void`, and an array without a size, as the type of `what`.
    pub(super) fn complete(&mut self, ty: Type, span: Span, what: &str) -> Type {
        let problem = match (ty.base, ty.array) {
            (Base::Void, _) => "cannot be `void`",
            (_, Some(UNSIZED)) => "needs a size if it is an array",
            _ => return ty,
        };
        self.error(Code::InvalidDeclaration, span, format!("{what} {problem}"));
        Type::ERROR
    }

    fn define_struct(&mut self, tag: Option<&Name>, members: &[ast::Variables], span: Span) -> Type {
        let fields = self.fields(members, span, Site::Field, &Qualifiers::default());
        let unnamed = Name { text: Default::default(), span: Span::at(span.start), spelled: None };
        let name = tag.unwrap_or(&unnamed);
        let twin = self.declared_here(&name.text).filter(|&earlier| self.is_alternative(earlier));
        let id = match twin.map(|earlier| self.system.symbols[earlier].ty.base) {
            Some(Base::Struct(id)) if self.system.symbols.same_fields(&self.system.symbols[id].fields, &fields) => id,
            _ => self.system.symbols.next_struct(),
        };
        let symbol = self.declare(name, SymbolKind::Struct, Base::Struct(id).into(), span);
        self.finish_struct(id, symbol, fields);
        self.out.hoisted.push(Stmt { kind: StmtKind::Struct(id), span });
        Base::Struct(id).into()
    }

    pub(super) fn finish_struct(&mut self, id: StructId, symbol: SymbolId, fields: Vec<SymbolId>) {
        if id == self.system.symbols.next_struct() {
            self.system.symbols.add_struct(symbol, fields);
        }
    }

    /// The members of a struct, or of an interface block with the qualifiers `block`.
    pub(super) fn fields(
        &mut self,
        members: &[ast::Variables],
        span: Span,
        site: Site,
        block: &Qualifiers,
    ) -> Vec<SymbolId> {
        if members.is_empty() {
            self.error(Code::InvalidDeclaration, span, "this needs at least one member");
        }
        let mut fields = Vec::new();
        let mut by_name = rustc_hash::FxHashMap::default();
        for member in members {
            if let BaseType::Struct(..) = member.ty.base {
                self.error(
                    Code::InvalidDeclaration,
                    member.ty.span,
                    "a struct cannot be defined inside another, or in a block",
                )
                .hint("define it above, and use its name here");
            }
            let shared = self.full_type(&member.ty);
            let qualifiers = self.member_qualifiers(&member.ty, shared, site, block);
            for ast::Declarator { name, arrays, value } in &member.declarators {
                let ty = self.array_of(shared, arrays);
                let is_sized_by_use = site == Site::BlockMember && ty.array == Some(UNSIZED) && ty.base != Base::Void;
                let ty = if is_sized_by_use { ty } else { self.complete(ty, name.span, "a member") };
                if let Some(value) = value {
                    self.error(Code::InvalidDeclaration, value.span, "a member cannot be given a value here");
                }
                if site == Site::BlockMember {
                    self.check_member_type(ty, &qualifiers, name.span);
                }
                self.check_name(name);
                let id = self.add_symbol(
                    name,
                    SymbolKind::Field(Box::new(qualifiers.clone())),
                    ty,
                    member.ty.span.to(name.span),
                );
                if is_sized_by_use {
                    self.needed_lengths.insert(id, 1);
                }
                match by_name.insert(&name.text, id) {
                    Some(earlier) => self.redeclared(name, earlier),
                    None => fields.push(id),
                }
            }
        }
        fields
    }
}
