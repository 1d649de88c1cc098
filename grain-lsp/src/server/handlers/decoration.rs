//! What the editor shows in and around the text.

use grain_syntax::Span;
use tower_lsp::lsp_types as lsp;

use super::commands::{PREVIEW, STOP_PREVIEW};
use crate::ide::{colors, highlighting, inlay_hints};
use crate::server::state::State;

pub fn semantic_tokens(state: &State, params: lsp::SemanticTokensParams) -> Option<lsp::SemanticTokensResult> {
    let source = state.source(&params.text_document.uri)?;
    let mut last = lsp::Position::default();
    let encode = |highlight: &highlighting::Highlight| {
        let lsp::Range { start, end } = state.range(&source, highlight.span);
        let previous = std::mem::replace(&mut last, start);
        lsp::SemanticToken {
            delta_line: start.line - previous.line,
            delta_start: start.character - if start.line == previous.line { previous.character } else { 0 },
            length: end.character - start.character,
            token_type: highlight.class as u32,
            token_modifiers_bitset: highlight
                .modifiers
                .iter()
                .rev()
                .fold(0, |bits, &is_set| bits << 1 | u32::from(is_set)),
        }
    };
    Some(
        lsp::SemanticTokens {
            result_id: None,
            data: highlighting::highlights(&state.project, &source.path).iter().map(encode).collect(),
        }
        .into(),
    )
}

pub fn inlay_hints(state: &State, params: lsp::InlayHintParams) -> Option<Vec<lsp::InlayHint>> {
    let source = state.source(&params.text_document.uri)?;
    let convert = |hint: inlay_hints::Hint| lsp::InlayHint {
        position: state.position(&source, hint.offset),
        label: hint.label.into(),
        kind: Some(if hint.is_argument { lsp::InlayHintKind::PARAMETER } else { lsp::InlayHintKind::TYPE }),
        text_edits: None,
        tooltip: None,
        padding_left: Some(!hint.is_argument),
        padding_right: Some(hint.is_argument),
        data: None,
    };
    Some(
        inlay_hints::inlay_hints(&state.project, &source.path, state.span(&source, params.range))
            .into_iter()
            .map(convert)
            .collect(),
    )
}

pub fn colors(state: &State, params: lsp::DocumentColorParams) -> Vec<lsp::ColorInformation> {
    let Some(source) = state.source(&params.text_document.uri) else { return Vec::new() };
    let convert = |(span, [red, green, blue, alpha]): (Span, colors::Color)| lsp::ColorInformation {
        range: state.range(&source, span),
        color: lsp::Color { red, green, blue, alpha },
    };
    colors::colors(&state.project, &source.path).into_iter().map(convert).collect()
}

pub fn color_spellings(state: &State, params: lsp::ColorPresentationParams) -> Vec<lsp::ColorPresentation> {
    let Some(source) = state.source(&params.text_document.uri) else { return Vec::new() };
    let lsp::Color { red, green, blue, alpha } = params.color;
    let label = colors::spell([red, green, blue, alpha], source.slice(state.span(&source, params.range)));
    vec![lsp::ColorPresentation {
        text_edit: Some(lsp::TextEdit::new(params.range, label.clone())),
        label,
        additional_text_edits: None,
    }]
}

pub fn lenses(state: &State, params: lsp::CodeLensParams) -> Option<Vec<lsp::CodeLens>> {
    let source = state.source(&params.text_document.uri).filter(|source| !source.is_library())?;
    let (title, command) =
        if state.previews.shows(&source.path) { ("Stop preview", STOP_PREVIEW) } else { ("Preview", PREVIEW) };
    let command = lsp::Command::new(title.into(), command.into(), Some(vec![params.text_document.uri.as_str().into()]));
    Some(vec![lsp::CodeLens { range: Default::default(), command: Some(command), data: None }])
}
