//! What other scripts need to know of a script, read without checking it.

use std::sync::Arc;

use grain_syntax::Span;
use grain_syntax::ast::DeclarationKind;
use smol_str::SmolStr;

use crate::Source;
use crate::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Attribute,
    Param,
    Require,
    Helper,
}

#[derive(Clone, Debug)]
pub struct Heading {
    pub kind: Kind,
    pub name: SmolStr,
    pub ty: Type,
    pub span: Span,
}

pub(super) fn read(source: &Source) -> Arc<[Heading]> {
    let declarations = grain_syntax::parse_header(&source.text).declarations.into_iter().map(|line| Heading {
        kind: match line.kind {
            DeclarationKind::Attribute => Kind::Attribute,
            DeclarationKind::Param => Kind::Param,
            DeclarationKind::Require => Kind::Require,
        },
        ty: line.ty.and_then(|ty| Type::from_name(&ty.text)).filter(|ty| ty.is_floats()).unwrap_or(Type::ERROR),
        name: line.name.text,
        span: line.name.span,
    });
    declarations.chain(source.text.split('\n').filter_map(|line| helper(line, &source.text))).collect()
}

/// A line that starts `TYPE NAME(`. That is enough for hints and symbol search, and needs no parse.
fn helper(line: &str, text: &str) -> Option<Heading> {
    let (ty, rest) = line.trim_start_matches("@declare ").split_once(' ')?;
    let ty = Type::from_name(ty)?;
    let name = &rest[..rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_')?];
    let start = name.as_ptr() as usize - text.as_ptr() as usize;
    let is_function = !name.is_empty() && rest[name.len()..].starts_with('(');
    is_function.then(|| Heading { kind: Kind::Helper, name: name.into(), ty, span: (start..start + name.len()).into() })
}

/// Whether two outlines differ in more than where their headings stand.
pub(super) fn differ(a: &[Heading], b: &[Heading]) -> bool {
    let key = |heading: &Heading| (heading.kind, heading.name.clone(), heading.ty);
    !a.iter().map(key).eq(b.iter().map(key))
}
