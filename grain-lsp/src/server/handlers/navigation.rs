//! Finding one's way.

use tower_lsp::lsp_types as lsp;

use crate::ide::definition;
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
