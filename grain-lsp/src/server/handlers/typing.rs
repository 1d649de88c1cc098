//! Help while typing.

use tower_lsp::lsp_types as lsp;

use crate::ide::completion::{self, Item, Kind};
use crate::ide::{hover, signature};
use crate::server::convert::markup;
use crate::server::state::State;

pub fn hover(state: &State, params: lsp::HoverParams) -> Option<lsp::Hover> {
    let (source, offset) = state.cursor(&params.text_document_position_params)?;
    let (span, info) = hover::hover(&state.project, &source.path, offset)?;
    let spreads =
        hover::attribute_at(&state.project, &source.path, offset).map(|name| state.spreads(&source.path, &name));
    let info = spreads.into_iter().flatten().map(hover::of_spread).fold(info, crate::ide::Info::with);
    Some(lsp::Hover {
        contents: lsp::HoverContents::Markup(markup(&info, state.client.hover_markdown)),
        range: Some(state.range(&source, span)),
    })
}

pub fn completion(state: &State, params: lsp::CompletionParams) -> Option<lsp::CompletionResponse> {
    let (source, offset) = state.cursor(&params.text_document_position)?;
    let completions = completion::complete(&state.project, &source.path, offset)?;
    // Without a range an editor replaces the word before the cursor, which keeps a long list small.
    let is_plain_word = source.slice(completions.span).chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && completions.span.end == offset;
    let range = state.range(&source, completions.span);
    let convert = |item: Item| {
        let snippet = item.snippet.filter(|_| state.client.snippets);
        let insert_text_format = snippet.is_some().then_some(lsp::InsertTextFormat::SNIPPET);
        let text = snippet.or(item.insert);
        if item.kind == Kind::Snippet && text.is_none() {
            return None;
        }
        let (insert_text, text_edit) = match is_plain_word && item.label.is_ascii() {
            true => (text, None),
            false => (None, Some(lsp::TextEdit::new(range, text.unwrap_or_else(|| item.label.clone())).into())),
        };
        let docs = (!item.docs.paragraphs.is_empty()).then(|| markup(&item.docs, state.client.completion_markdown));
        Some(lsp::CompletionItem {
            sort_text: Some(format!("{:02}", item.rank)),
            label: item.label,
            kind: Some(kind(item.kind)),
            detail: Some(item.detail).filter(|detail| !detail.is_empty()),
            documentation: docs.map(lsp::Documentation::MarkupContent),
            insert_text,
            insert_text_format,
            text_edit,
            additional_text_edits: item.also.map(|edit| vec![state.text_edit(&source, edit)]),
            ..Default::default()
        })
    };
    let mut items: Vec<_> = completions.items.into_iter().filter_map(convert).collect();
    items.sort_by(|a, b| (&a.sort_text, &a.label).cmp(&(&b.sort_text, &b.label)));
    Some(lsp::CompletionList { is_incomplete: completions.is_incomplete, items }.into())
}

pub fn completion_details(state: &State, mut item: lsp::CompletionItem) -> lsp::CompletionItem {
    if let Some((detail, docs)) = completion::built_in_details(&item.label)
        .filter(|_| item.detail.is_none() && item.kind == Some(kind(Kind::Function)))
    {
        item.detail = Some(detail);
        item.documentation = Some(lsp::Documentation::MarkupContent(markup(&docs, state.client.completion_markdown)));
    }
    item
}

fn kind(kind: Kind) -> lsp::CompletionItemKind {
    use lsp::CompletionItemKind as Theirs;
    match kind {
        Kind::Keyword => Theirs::KEYWORD,
        Kind::Snippet => Theirs::SNIPPET,
        Kind::Type => Theirs::CLASS,
        Kind::Attribute => Theirs::PROPERTY,
        Kind::Param => Theirs::VALUE,
        Kind::Variable => Theirs::VARIABLE,
        Kind::Constant => Theirs::ENUM,
        Kind::Function => Theirs::FUNCTION,
        Kind::Field => Theirs::FIELD,
        Kind::Script => Theirs::MODULE,
    }
}

pub fn signature_help(state: &State, params: lsp::SignatureHelpParams) -> Option<lsp::SignatureHelp> {
    let (source, offset) = state.cursor(&params.text_document_position_params)?;
    let help = signature::signature_help(&state.project, &source.path, offset)?;
    let convert = |overload: &signature::Overload| {
        // Signatures are ASCII, so these offsets hold in every encoding.
        let mut start = overload.head.len() as u32 + 1;
        let parameter = |text: &String| {
            let offsets = [start, start + text.len() as u32];
            start = offsets[1] + 2;
            let label = if state.client.label_offsets {
                lsp::ParameterLabel::LabelOffsets(offsets)
            } else {
                lsp::ParameterLabel::Simple(text.clone())
            };
            lsp::ParameterInformation { label, documentation: None }
        };
        lsp::SignatureInformation {
            label: format!("{}({})", overload.head, overload.parameters.join(", ")),
            documentation: (!help.docs.paragraphs.is_empty()).then(|| lsp::Documentation::String(help.docs.plain())),
            parameters: Some(overload.parameters.iter().map(parameter).collect()),
            active_parameter: None,
        }
    };
    let signatures = help.overloads.iter().map(convert).collect();
    Some(lsp::SignatureHelp {
        signatures,
        active_signature: Some(help.active_overload as u32),
        active_parameter: Some(help.active_parameter as u32),
    })
}
