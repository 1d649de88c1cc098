//! Quick fixes, and refactorings.

use std::path::Path;

use grain_compiler::types::Type;
use grain_compiler::{Action, Diagnostic, Fix};
use grain_syntax::{Span, TokenKind, tokenize};

use super::script::Script;
use super::{Edit, Project, colors, rename};

/// What carries out a diagnostic's fix. None if it would do harm, such as a rename to a name that is taken.
pub fn fix(project: &Project, diagnostic: &Diagnostic, fix: &Fix) -> Option<Edit> {
    let source = &diagnostic.location.source;
    match &fix.action {
        Action::Replace(span, text) => Some(Edit::of(source, [(*span, text.clone())])),
        Action::Declare(line) => Some(Edit::of(source, [project.script(&source.path)?.declaration_edit(line)])),
        Action::Rename(name) => rename::rename(project, &source.path, diagnostic.location.span.start, name).ok(),
        Action::CreateFile(path) => Some(Edit { created: vec![path.clone()], ..Edit::default() }),
    }
}

/// Turns the number, or the vector of numbers, at `span` into a param with that default.
pub fn extract_param(project: &Project, path: &Path, span: Span) -> Vec<(String, Edit)> {
    let Some(script) = project.script(path).filter(|script| !script.source().is_library()) else { return Vec::new() };
    let tokens = tokenize(&script.source().text);
    let body = script.unit().syntax.body.first().map_or(u32::MAX, |first| first.span.start);
    let vectors = colors::literal_vectors(&tokens).map(|(at, numbers)| (at, Type::floats(numbers.len() as u8)));
    let is_float = |text: &str| !text.starts_with("0x") && text.contains(['.', 'e', 'E']);
    let numbers = tokens
        .iter()
        .filter(|token| token.kind == TokenKind::Number && is_float(token.text))
        .map(|token| (token.span, Type::FLOAT));
    let literals = numbers.chain(vectors).filter(|(at, _)| at.start >= body && at.covers(span));
    let extract = |(at, ty): (Span, Type)| {
        let (name, text) = (free_name(&script, at, &tokens), script.source().slice(at));
        let line = format!("@param {ty} {name} = {}", text.split_whitespace().collect::<Vec<_>>().join(" "));
        let edit = Edit::of(script.source(), [script.declaration_edit(&line), (at, name)]);
        // Where a constant is needed, a param will not do.
        let errors = |diagnostics: &[Diagnostic]| diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
        let after = edit.tried_on(project.workspace()).analyse(project.workspace().roots_of(path).first()?).ok()?;
        (errors(&after.diagnostics) <= errors(&script.analysis.diagnostics))
            .then(|| (format!("Turn `{text}` into a param"), edit))
    };
    literals.filter_map(extract).collect()
}

/// A name after what the literal's line assigns to.
fn free_name(script: &Script, at: Span, tokens: &[grain_syntax::Token]) -> String {
    let line = script.source().whole_line_at(at.start);
    let first = tokens.iter().find(|token| {
        token.kind == TokenKind::Name && token.text != "particle" && Span::new(line.start, at.start).covers(token.span)
    });
    let stem = first.map_or("amount".to_owned(), |token| format!("{}_amount", token.text.trim_start_matches("gl_")));
    let is_free =
        |name: &String| script.system().exported(name).is_empty() && tokens.iter().all(|token| token.text != name);
    std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}_{number}"))).find(is_free).unwrap_or(stem)
}
