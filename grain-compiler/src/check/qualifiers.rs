//! Qualifiers: their order, where each may stand, and which types may pass between stages.

use grain_syntax::Span;
use grain_syntax::ast::{self, ExprKind, FullType, Literal, Qualifier};

use super::Checker;
use crate::ir::{Direction, Qualifiers, Storage};
use crate::types::{Base, Scalar, Type};
use crate::{Code, Stage};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Site {
    Global,
    Local,
    Parameter,
    Result,
    Field,
    /// An interface block, or the defaults for all of them.
    Block,
    BlockMember,
}

impl Site {
    fn allows(self, word: &str) -> bool {
        match (self, word) {
            (_, "lowp" | "mediump" | "highp") => self != Site::Block,
            (Site::Global, _) => word != "inout",
            (Site::Local, _) => word == "const",
            (Site::Parameter, _) => matches!(word, "const" | "in" | "out" | "inout"),
            (Site::Result | Site::Field, _) => false,
            (Site::Block, _) => matches!(word, "layout" | "in" | "out" | "uniform"),
            (Site::BlockMember, _) => !matches!(word, "const" | "inout" | "attribute" | "varying"),
        }
    }

    fn describe(self) -> &'static str {
        match self {
            Site::Global => "a global variable",
            Site::Local => "a local variable",
            Site::Parameter => "a parameter",
            Site::Result => "what a function returns",
            Site::Field => "a member of a struct",
            Site::Block => "an interface block",
            Site::BlockMember => "a member of an interface block",
        }
    }
}

/// A qualifier's place in GLSL's fixed order. Two of one rank exclude each other.
fn rank(word: &str, site: Site) -> u8 {
    match word {
        "layout" => 0,
        "invariant" => 1,
        "smooth" | "flat" | "noperspective" => 2,
        "centroid" => 3,
        "const" if site == Site::Parameter => 3,
        "lowp" | "mediump" | "highp" => 5,
        _ => 4,
    }
}

fn find<'q>(written: &'q [Qualifier], words: &[&str]) -> Option<&'q ast::Name> {
    written.iter().map(|qualifier| &qualifier.word).find(|word| words.contains(&word.text.as_str()))
}

impl Checker<'_> {
    fn invalid(&mut self, span: Span, message: impl Into<String>) {
        self.error(Code::InvalidQualifier, span, message);
    }

    /// Reports the first qualifier that is out of place, and says whether all were in place.
    pub(super) fn check_qualifier_words(&mut self, written: &[Qualifier], ty: Type, site: Site) -> bool {
        let mut previous: Option<&str> = None;
        for ast::Name { text: word, span, .. } in written.iter().map(|qualifier| &qualifier.word) {
            let takes_precision =
                !matches!(ty.base, Base::Struct(_) | Base::Void) && ty.element().scalar() != Some(Scalar::Bool);
            let message = match previous {
                _ if !site.allows(word) => format!("`{word}` cannot qualify {}", site.describe()),
                _ if rank(word, site) == 5 && !takes_precision => format!("`{}` has no precision", self.type_name(ty)),
                Some(other) if rank(word, site) == rank(other, site) => {
                    format!("`{word}` cannot be combined with `{other}`")
                }
                Some(other) if rank(word, site) < rank(other, site) => format!("`{word}` must come before `{other}`"),
                _ => {
                    previous = Some(word);
                    continue;
                }
            };
            let belongs_in_header = site == Site::Local && matches!(word.as_str(), "uniform" | "in" | "out");
            let diagnostic = self.error(Code::InvalidQualifier, *span, message);
            if belongs_in_header {
                diagnostic.hint("put it on an `@declare` line, before the body");
            }
            return false;
        }
        true
    }

    pub(super) fn direction(&mut self, written: &FullType, ty: Type) -> Direction {
        let in_place = self.check_qualifier_words(&written.qualifiers, ty, Site::Parameter);
        let is_const = find(&written.qualifiers, &["const"]).is_some();
        let Some(word) = find(&written.qualifiers, &["out", "inout"]) else {
            return if is_const { Direction::ConstIn } else { Direction::In };
        };
        if in_place && is_const {
            self.invalid(word.span, format!("a `const` parameter cannot be `{}`", word.text));
        } else if in_place && self.system.symbols.has_sampler(ty) {
            self.invalid(word.span, format!("a sampler cannot be an `{}` parameter", word.text));
        }
        if word.text == "out" { Direction::Out } else { Direction::InOut }
    }

    /// The qualifiers of a variable or block. `inherited` is the storage of the block around a member.
    pub(super) fn qualifiers(&mut self, written: &[Qualifier], ty: Type, site: Site, inherited: Storage) -> Qualifiers {
        let storage_word = find(written, &["const", "uniform", "in", "out", "attribute", "varying"]);
        let storage = match storage_word.map(|word| word.text.as_str()) {
            None => inherited,
            Some("const") => Storage::Const,
            Some("uniform") => Storage::Uniform,
            Some("out") => Storage::Out,
            Some("varying") if self.stage == Some(Stage::Vertex) => Storage::Out,
            Some(_) => Storage::In,
        };
        let mut qualifiers = Qualifiers {
            storage,
            interpolation: find(written, &["flat", "noperspective"]).map(|word| word.text.clone()),
            centroid: find(written, &["centroid"]).is_some(),
            invariant: find(written, &["invariant"]).is_some(),
            ..Qualifiers::default()
        };
        if !self.check_qualifier_words(written, ty, site) {
            return qualifiers;
        }
        if let Some(word) = storage_word {
            let is_linkage = matches!(storage, Storage::In | Storage::Out);
            if is_linkage && !self.stage.is_some_and(Stage::is_renderer)
                || word.text == "attribute" && self.stage != Some(Stage::Vertex)
            {
                self.wrong_stage(word.span, &word.text);
                return qualifiers;
            }
            if let Some(other) = find(written, &["smooth", "flat", "noperspective"]).filter(|_| word.text == "varying")
            {
                self.invalid(other.span, format!("`{}` needs `in` or `out`, not `varying`", other.text));
            }
        }
        if let Some(word) = find(written, &["invariant", "smooth", "flat", "noperspective", "centroid"]) {
            let is_invariant_output =
                storage == Storage::Out && find(written, &["smooth", "flat", "noperspective", "centroid"]).is_none();
            if !self.is_between_stages(storage) && !is_invariant_output {
                self.invalid(word.span, format!("`{}` is only for what a `.vsh` passes to a `.fsh`", word.text));
            }
        }
        if find(written, &["layout"]).and(find(written, &["attribute", "varying"])).is_some() {
            self.avoid_verbatim();
        }
        for (key, value) in written.iter().flat_map(|qualifier| &qualifier.layout) {
            self.layout_entry(key, value.as_ref(), site, &mut qualifiers);
        }
        if let Some(layout) = find(written, &["layout"])
            && qualifiers.layout_value("index").is_some()
            && qualifiers.layout_value("location").is_none()
        {
            self.invalid(layout.span, "an `index` needs a `location`");
        }
        qualifiers
    }

    pub(super) fn is_between_stages(&self, storage: Storage) -> bool {
        matches!((self.stage, storage), (Some(Stage::Vertex), Storage::Out) | (Some(Stage::Fragment), Storage::In))
    }

    fn layout_entry(&mut self, key: &ast::Name, value: Option<&ast::Expr>, site: Site, qualifiers: &mut Qualifiers) {
        let name = key.text.to_ascii_lowercase();
        if name != key.text {
            self.avoid_verbatim();
        }
        let storage = qualifiers.storage;
        let is_endpoint =
            site == Site::Global && matches!(storage, Storage::In | Storage::Out) && !self.is_between_stages(storage);
        let (fits, most) = match name.as_str() {
            "location" => (is_endpoint, Some(if storage == Storage::In { 4095 } else { 7 })),
            "index" => (is_endpoint && storage == Storage::Out, Some(1)),
            "origin_upper_left" | "pixel_center_integer" => {
                (site == Site::Global && self.is_between_stages(storage), None)
            }
            "shared" | "packed" | "std140" => (site == Site::Block && storage == Storage::Uniform, None),
            "row_major" | "column_major" => (site != Site::Global && storage == Storage::Uniform, None),
            _ => (false, None),
        };
        let number = match value.map(|value| &value.kind) {
            Some(&ExprKind::Literal(Literal::Int(number))) => Some(number as u32),
            Some(&ExprKind::Literal(Literal::Uint(number))) => Some(number),
            _ => None,
        };
        match (most, value) {
            _ if !fits && self.foreign_depth > 0 => self.warn_of_foreign(key),
            _ if !fits => return self.invalid(key.span, format!("the layout `{}` does not apply to this", key.text)),
            (None, Some(value)) => return self.invalid(value.span, format!("`{name}` takes no value")),
            (Some(most), _) if number.is_none_or(|number| number > most) => {
                return self.invalid(key.span, format!("`{name}` needs a plain number from 0 to {most}"));
            }
            _ => {}
        }
        qualifiers.layout.push((name.into(), number));
    }

    pub(super) fn member_qualifiers(
        &mut self,
        written: &FullType,
        ty: Type,
        site: Site,
        block: &Qualifiers,
    ) -> Qualifiers {
        let qualifiers = self.qualifiers(&written.qualifiers, ty, site, block.storage);
        if site == Site::BlockMember && qualifiers.storage != block.storage && qualifiers.storage != Storage::Const {
            self.invalid(
                written.span,
                format!("the members of this block are all `{}`", block.storage.prefix().trim()),
            );
        }
        Qualifiers { storage: block.storage, ..qualifiers }
    }

    pub(super) fn check_member_type(&mut self, ty: Type, qualifiers: &Qualifiers, span: Span) {
        if self.system.symbols.has_sampler(ty) {
            self.error(Code::InvalidDeclaration, span, "a sampler cannot be in an interface block");
        } else {
            self.check_stored_type(ty, qualifiers, span);
        }
    }

    /// Whether a variable with these qualifiers may have this type.
    pub(super) fn check_stored_type(&mut self, ty: Type, qualifiers: &Qualifiers, span: Span) {
        let (symbols, storage) = (&self.system.symbols, qualifiers.storage);
        let is_struct = matches!(ty.base, Base::Struct(_));
        let problem = match (self.stage, storage) {
            _ if storage != Storage::Uniform && symbols.has_sampler(ty) => {
                "a sampler must be a `uniform` or a parameter".into()
            }
            (_, Storage::Private | Storage::Const | Storage::Uniform) => return,
            _ if symbols.has_bool(ty) => "a `bool` cannot be an input or output".into(),
            (Some(Stage::Vertex), Storage::In) if is_struct => "the input of a `.vsh` cannot be a struct".into(),
            (Some(Stage::Fragment), Storage::Out) if is_struct || ty.element().is_matrix() => {
                format!("the output of a `.fsh` cannot be a `{}`", self.type_name(ty))
            }
            (Some(Stage::Fragment), Storage::In)
                if symbols.has_integer(ty) && qualifiers.interpolation.as_deref() != Some("flat") =>
            {
                "whole numbers cannot be interpolated: declare this `flat in`".into()
            }
            _ => return,
        };
        self.error(Code::InvalidDeclaration, span, problem);
    }
}
