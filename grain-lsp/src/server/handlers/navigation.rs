//! Finding one's way.

use grain_compiler::Access;
use grain_syntax::Span;
use tower_lsp::lsp_types as lsp;

use crate::ide::completion::Kind;
use crate::ide::{definition, folding, references, rename_script, selection, symbols};
use crate::server::state::State;

pub fn definition(state: &State, params: lsp::GotoDefinitionParams) -> Option<lsp::GotoDefinitionResponse> {
    let (source, offset) = state.cursor(&params.text_document_position_params)?;
    let (span, targets) = definition::definition(&state.project, &source.path, offset)?;
    let targets = targets.iter().filter_map(|target| state.location(target));
    let link = |target: lsp::Location| lsp::LocationLink {
        origin_selection_range: Some(state.range(&source, span)),
        target_uri: target.uri,
        target_range: target.range,
        target_selection_range: target.range,
    };
    Some(if state.client.definition_links {
        targets.map(link).collect::<Vec<_>>().into()
    } else {
        targets.collect::<Vec<_>>().into()
    })
}

pub fn references(state: &State, params: lsp::ReferenceParams) -> Option<Vec<lsp::Location>> {
    let (source, offset) = state.cursor(&params.text_document_position)?;
    let found = references::find(&state.project, &source.path, offset, false)?.occurrences;
    let wanted = found.iter().filter(|found| params.context.include_declaration || found.access != Access::Declare);
    Some(wanted.filter_map(|found| state.location(&found.location)).collect())
}

pub fn highlights(state: &State, params: lsp::DocumentHighlightParams) -> Option<Vec<lsp::DocumentHighlight>> {
    let (source, offset) = state.cursor(&params.text_document_position_params)?;
    let found = references::find(&state.project, &source.path, offset, true)?.occurrences;
    let convert = |found: &references::Occurrence| {
        let kind = match found.access {
            Access::Write | Access::ReadWrite => lsp::DocumentHighlightKind::WRITE,
            Access::Read | Access::Mention => lsp::DocumentHighlightKind::READ,
            Access::Declare => lsp::DocumentHighlightKind::TEXT,
        };
        lsp::DocumentHighlight { range: state.range(&source, found.location.span), kind: Some(kind) }
    };
    Some(found.iter().filter(|found| found.location.source.path == source.path).map(convert).collect())
}

fn symbol_kind(kind: Kind) -> lsp::SymbolKind {
    match kind {
        Kind::Attribute => lsp::SymbolKind::PROPERTY,
        Kind::Param | Kind::Constant => lsp::SymbolKind::CONSTANT,
        Kind::Function => lsp::SymbolKind::FUNCTION,
        Kind::Type => lsp::SymbolKind::CLASS,
        Kind::Script => lsp::SymbolKind::MODULE,
        _ => lsp::SymbolKind::VARIABLE,
    }
}

#[expect(deprecated, reason = "the struct cannot be built without the field")]
fn flat(state: &State, item: &symbols::Item) -> Option<lsp::SymbolInformation> {
    let (name, kind, container_name) =
        (item.name.clone(), symbol_kind(item.kind), Some(item.location.source.file_name()));
    Some(lsp::SymbolInformation {
        name,
        kind,
        tags: None,
        deprecated: None,
        location: state.location(&item.location)?,
        container_name,
    })
}

#[expect(deprecated, reason = "the struct cannot be built without the field")]
fn nested(state: &State, item: &symbols::Item) -> lsp::DocumentSymbol {
    lsp::DocumentSymbol {
        name: item.name.clone(),
        detail: Some(item.detail.clone()),
        kind: symbol_kind(item.kind),
        tags: None,
        deprecated: None,
        range: state.range(&item.location.source, item.whole),
        selection_range: state.range(&item.location.source, item.location.span),
        children: Some(item.children.iter().map(|child| nested(state, child)).collect()),
    }
}

pub fn outline(state: &State, params: lsp::DocumentSymbolParams) -> Option<lsp::DocumentSymbolResponse> {
    let items = symbols::outline(&state.project, &state.source(&params.text_document.uri)?.path);
    Some(match state.client.nested_symbols {
        true => items.iter().map(|item| nested(state, item)).collect::<Vec<_>>().into(),
        false => items
            .iter()
            .flat_map(|item| [item].into_iter().chain(&item.children))
            .filter_map(|item| flat(state, item))
            .collect::<Vec<_>>()
            .into(),
    })
}

pub fn search(state: &State, params: lsp::WorkspaceSymbolParams) -> Option<Vec<lsp::SymbolInformation>> {
    Some(symbols::search(&state.project, &params.query).iter().filter_map(|item| flat(state, item)).collect())
}

pub fn links(state: &State, params: lsp::DocumentLinkParams) -> Option<Vec<lsp::DocumentLink>> {
    let mut links = rename_script::links(&state.project, &state.source(&params.text_document.uri)?.path);
    links.sort_by_key(|(at, _)| at.span);
    links.dedup_by_key(|(at, _)| at.span);
    Some(
        links
            .iter()
            .map(|(at, script)| lsp::DocumentLink {
                range: state.range(&at.source, at.span),
                target: state.uri(script),
                tooltip: None,
                data: None,
            })
            .collect(),
    )
}

pub fn folds(state: &State, params: lsp::FoldingRangeParams) -> Option<Vec<lsp::FoldingRange>> {
    let convert = |(start_line, end_line, kind): (u32, u32, folding::Kind)| {
        let kind = match kind {
            folding::Kind::Code => None,
            folding::Kind::Comment => Some(lsp::FoldingRangeKind::Comment),
            folding::Kind::Declarations => Some(lsp::FoldingRangeKind::Imports),
        };
        lsp::FoldingRange { start_line, end_line, kind, ..Default::default() }
    };
    Some(folding::folds(&*state.source(&params.text_document.uri)?).into_iter().map(convert).collect())
}

pub fn selections(state: &State, params: lsp::SelectionRangeParams) -> Option<Vec<lsp::SelectionRange>> {
    const MOST_LEVELS: usize = 64;
    let source = state.source(&params.text_document.uri)?;
    let chain = |position: &lsp::Position| {
        let spans = selection::selections(&state.project, &source, state.offset(&source, *position));
        let link = |parent: Option<lsp::SelectionRange>, span: &Span| {
            Some(lsp::SelectionRange { range: state.range(&source, *span), parent: parent.map(Box::new) })
        };
        spans[spans.len().saturating_sub(MOST_LEVELS)..].iter().fold(None, link)
    };
    params.positions.iter().map(chain).collect()
}
