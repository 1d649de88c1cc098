//! Interface blocks, and the global items that change something already declared.

use grain_syntax::Span;
use grain_syntax::ast::{self, FullType, Name, Qualifier};

use super::qualifiers::Site;
use super::{Access, Checker, Target};
use crate::ir::{ExprKind, Qualifiers, StmtKind, Storage, SymbolId, SymbolKind};
use crate::types::{Base, Type, UNSIZED};
use crate::{Code, Stage, builtins};

impl Checker<'_> {
    pub(super) fn interface_block(&mut self, block: &ast::InterfaceBlock, span: Span) -> Option<StmtKind> {
        let errors = self.sink.0.len();
        let mut qualifiers = self.qualifiers(&block.qualifiers, Type::ERROR, Site::Block, Storage::Private);
        if qualifiers.storage != Storage::Uniform
            && !self.is_between_stages(qualifiers.storage)
            && self.sink.0.len() == errors
        {
            self.error(
                Code::InvalidQualifier,
                block.name.span,
                "a block is `uniform`, or passes from a `.vsh` to a `.fsh`",
            );
        }
        if block.name.text == "gl_PerVertex" && self.stage == Some(Stage::Vertex) {
            self.redeclare_per_vertex(block);
            let size = self.clip_distances.filter(|&length| length != UNSIZED)?;
            let name = Name { text: "gl_ClipDistance".into(), ..block.name.clone() };
            return self.redeclare_builtin(&name, Type { array: Some(size), ..Type::FLOAT }, &qualifiers);
        }
        self.check_name(&block.name);
        self.check_block_name(&block.name, qualifiers.storage);
        let fields = self.fields(&block.members, block.name.span, Site::BlockMember, &qualifiers);
        let id = self.system.symbols.next_struct();
        qualifiers.block = Some(id);
        let ty = Type::from(Base::Struct(id));
        let symbol = self.add_symbol(&block.name, SymbolKind::Block(qualifiers.storage), ty, span);
        self.system.export(symbol);
        self.finish_struct(id, symbol, fields.clone());
        let instance = block.instance.as_ref().map(|instance| {
            if let Some(value) = &instance.value {
                self.error(Code::InvalidDeclaration, value.span, "a block cannot be given a value");
            }
            let ty = self.array_of(ty, &instance.arrays);
            let ty = self.complete(ty, instance.name.span, "a block");
            self.declare(&instance.name, SymbolKind::Global(Box::new(qualifiers.clone())), ty, span)
        });
        // Without an instance, the members are global variables.
        for field in fields.into_iter().filter(|_| instance.is_none()) {
            let symbol = &mut self.system.symbols[field];
            let own = symbol.qualifiers().cloned().unwrap_or_default();
            symbol.kind = SymbolKind::Global(Box::new(Qualifiers { block: Some(id), ..own }));
            let name = Name { text: symbol.name.clone(), span: symbol.location.as_ref()?.span, spelled: None };
            if let Some(earlier) = self.declared_here(&name.text).filter(|&earlier| !self.is_alternative(earlier)) {
                self.redeclared(&name, earlier);
            }
            self.system.export(field);
        }
        Some(StmtKind::Interface(id, Box::new(qualifiers), instance))
    }

    /// Blocks of different interfaces may share a name; nothing else may have it.
    fn check_block_name(&mut self, name: &Name, storage: Storage) {
        let symbols = &self.system.symbols;
        let clashes = |&id: &SymbolId| {
            !matches!(symbols[id].kind, SymbolKind::Block(other) if other != storage) && !self.is_alternative(id)
        };
        let earlier = self.own_globals(&name.text).find(clashes);
        if let Some(earlier) = earlier {
            self.redeclared(name, earlier);
        }
    }

    fn redeclare_per_vertex(&mut self, block: &ast::InterfaceBlock) {
        // Generated code sets `gl_Position` whether or not the block lists it, so the block itself is left out.
        self.avoid_verbatim();
        for member in &block.members {
            let shared = self.full_type(&member.ty);
            for ast::Declarator { name, arrays, .. } in &member.declarators {
                let ty = self.array_of(shared, arrays);
                match builtins::variable(&name.text).filter(|known| known.writable && known.is_available(self.stage)) {
                    Some(known) if known.ty == ty => {}
                    Some(known) if known.ty.base == ty.base && known.ty.array.and(ty.array).is_some() => {
                        self.clip_distances = ty.array
                    }
                    _ => _ = self.error(Code::Redeclaration, name.span, "`gl_PerVertex` has no such member"),
                }
            }
        }
    }

    pub(super) fn redeclare_builtin(&mut self, name: &Name, ty: Type, qualifiers: &Qualifiers) -> Option<StmtKind> {
        let is_plain = qualifiers.interpolation.is_none() && self.is_between_stages(qualifiers.storage);
        match (name.text.as_str(), self.stage, ty.array) {
            ("gl_FragCoord", Some(Stage::Fragment), _) if is_plain && ty == Type::floats(4) => {}
            ("gl_ClipDistance", _, Some(0..=8)) if is_plain && ty.element() == Type::FLOAT => {
                self.clip_distances = ty.array.filter(|&length| length != UNSIZED);
            }
            _ => {
                self.check_name(name);
                return None;
            }
        }

        let mut keys: Vec<_> = qualifiers.layout.iter().map(|(key, _)| key.as_str()).collect();
        keys.sort_unstable();
        let layout = if keys.is_empty() { String::new() } else { format!("layout({}) ", keys.join(", ")) };
        let text = format!("{layout}{}{ty} {};", qualifiers.storage.prefix(), name.text);
        match self.redeclared_builtins.insert(name.text.clone(), text.clone()) {
            Some(earlier) if earlier == text => return None,
            Some(earlier) if ty.array.is_none() || !earlier.contains("[]") => {
                self.error(
                    Code::Redeclaration,
                    name.span,
                    format!("`{}` has been declared differently above", name.text),
                );
            }
            _ => self.require_unused(name, "declared again"),
        }
        Some(StmtKind::Setting(text))
    }

    fn require_unused(&mut self, name: &Name, change: &str) {
        let is_use = |reference: &&super::Reference| {
            reference.access != Access::Declare
                && reference.spelled.is_some_and(|span| self.source.slice(span) == name.text)
        };
        let target = self
            .lookup(&name.text, |_| true)
            .map(Target::Symbol)
            .or(builtins::variable(&name.text).map(Target::Variable));
        if self.out.references.iter().filter(is_use).any(|reference| Some(reference.target) == target) {
            self.error(
                Code::InvalidQualifier,
                name.span,
                format!("`{}` cannot be {change} after it is used", name.text),
            );
        }
    }

    /// `invariant a, b;` and `layout(...) uniform;`
    pub(super) fn requalify(&mut self, written: &[Qualifier], names: &[Name], span: Span, out: &mut Vec<StmtKind>) {
        if names.is_empty() {
            let qualifiers = self.qualifiers(written, Type::ERROR, Site::Block, Storage::Private);
            let keys: Vec<_> = qualifiers.layout.iter().map(|(key, _)| key.as_str()).collect();
            if qualifiers.storage == Storage::Uniform && !keys.is_empty() {
                out.push(StmtKind::Setting(format!("layout({}) uniform;", keys.join(", "))));
            } else if !self.sink.0.last().is_some_and(|last| span.covers(last.location.span)) {
                self.error(Code::InvalidDeclaration, span, "this declares nothing");
            }
        } else if !matches!(written, [only] if only.word.text == "invariant") {
            self.error(Code::InvalidDeclaration, names[0].span, format!("`{}` needs a type before it", names[0].text));
        } else {
            out.extend(names.iter().filter_map(|name| self.make_invariant(name)));
        }
    }

    fn make_invariant(&mut self, name: &Name) -> Option<StmtKind> {
        self.require_unused(name, "made invariant");
        let variable = self.name(name);
        self.out.references.last_mut().filter(|last| last.span == name.span)?.access = Access::Declare;
        let is_fragment = self.stage == Some(Stage::Fragment);
        match variable.kind {
            ExprKind::Builtin(known)
                if known.writable || is_fragment && matches!(known.name, "gl_FragCoord" | "gl_PointCoord") =>
            {
                // Only a vertex's outputs are computed by anything that could vary.
                self.out.needs_rewrite |= is_fragment;
                return (!is_fragment).then(|| StmtKind::Setting(format!("invariant {};", known.name)));
            }
            ExprKind::Variable(id) => {
                if let SymbolKind::Global(qualifiers) = &mut self.system.symbols[id].kind
                    && (qualifiers.storage == Storage::Out || is_fragment && qualifiers.storage == Storage::In)
                {
                    qualifiers.invariant = true;
                    return None;
                }
            }
            ExprKind::Error => return None,
            _ => {}
        }
        self.error(
            Code::InvalidQualifier,
            name.span,
            "only an output, or the input that receives it, can be `invariant`",
        );
        None
    }

    /// Precision has no effect in desktop GLSL, so the statement is checked and dropped.
    pub(super) fn precision(&mut self, written: &FullType) {
        let ty = self.full_type(written);
        let is_precision = matches!(&written.qualifiers[..], [only] if matches!(only.word.text.as_str(), "lowp" | "mediump" | "highp"));
        if !is_precision
            || !matches!(ty, Type::INT | Type::FLOAT | Type::ERROR | Type { base: Base::Sampler(..), array: None })
        {
            self.error(
                Code::InvalidQualifier,
                written.span,
                "expected `lowp`, `mediump` or `highp`, then `float` or `int`",
            );
        }
    }
}
