//! Requests whose answer is a change to files.

use std::path::Path;

use grain_compiler::{Diagnostic, Stage, tidy};
use grain_syntax::Span;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{self as lsp, DocumentChangeOperation, ResourceOp, Url};

use crate::ide::{Edit, actions, rename, rename_script};
use crate::server::state::State;
use crate::server::worker::refusal;

/// None if the editor cannot make or move files and the edit needs that.
fn workspace_edit(state: &State, edit: Edit) -> Option<lsp::WorkspaceEdit> {
    if !edit.created.is_empty() && !state.client.creates_files || !edit.moved.is_empty() && !state.client.renames_files
    {
        return None;
    }
    let mut files = Vec::new();
    for (path, (source, replacements)) in edit.texts {
        let edits: Vec<_> = replacements.into_iter().map(|replacement| state.text_edit(&source, replacement)).collect();
        files.push((state.uri(&path)?, state.document(&path).map(|document| document.version), edits));
    }
    if !state.client.versioned_edits {
        return Some(lsp::WorkspaceEdit::new(files.into_iter().map(|(uri, _, edits)| (uri, edits)).collect()));
    }
    let text = |(uri, version, edits): (Url, Option<i32>, Vec<lsp::TextEdit>)| {
        let (text_document, edits) = (
            lsp::OptionalVersionedTextDocumentIdentifier { uri, version },
            edits.into_iter().map(lsp::OneOf::Left).collect(),
        );
        DocumentChangeOperation::Edit(lsp::TextDocumentEdit { text_document, edits })
    };
    let mut operations: Vec<_> = files.into_iter().map(text).collect();
    for path in &edit.created {
        operations.push(DocumentChangeOperation::Op(ResourceOp::Create(lsp::CreateFile {
            uri: state.uri(path)?,
            options: None,
            annotation_id: None,
        })));
    }
    for (old, new) in &edit.moved {
        let (old_uri, new_uri) = (state.uri(old)?, state.uri(new)?);
        operations.push(DocumentChangeOperation::Op(ResourceOp::Rename(lsp::RenameFile {
            old_uri,
            new_uri,
            options: None,
            annotation_id: None,
        })));
    }
    Some(lsp::WorkspaceEdit {
        document_changes: Some(lsp::DocumentChanges::Operations(operations)),
        ..Default::default()
    })
}

pub fn prepare_rename(
    state: &State,
    params: lsp::TextDocumentPositionParams,
) -> Result<Option<lsp::PrepareRenameResponse>> {
    let Some((source, offset)) = state.cursor(&params) else { return Ok(None) };
    let span = rename::prepare(&state.project, &source.path, offset).map_err(refusal)?;
    Ok(Some(lsp::PrepareRenameResponse::Range(state.range(&source, span))))
}

pub fn rename(state: &State, params: lsp::RenameParams) -> Result<Option<lsp::WorkspaceEdit>> {
    let Some((source, offset)) = state.cursor(&params.text_document_position) else { return Ok(None) };
    let edit = rename::rename(&state.project, &source.path, offset, &params.new_name).map_err(refusal)?;
    workspace_edit(state, edit)
        .map(Some)
        .ok_or_else(|| refusal("this editor cannot rename files for us: rename the script's file instead"))
}

pub fn before_files_move(state: &State, params: lsp::RenameFilesParams) -> Option<lsp::WorkspaceEdit> {
    let path = |uri: &str| Some(state.path(&Url::parse(uri).ok()?));
    let moves: Vec<_> = params.files.iter().filter_map(|file| path(&file.old_uri).zip(path(&file.new_uri))).collect();
    let mut edit = rename_script::follow(&state.project, &moves);
    edit.moved.retain(|_| state.client.renames_files);
    workspace_edit(state, edit)
}

pub fn format(state: &State, params: lsp::DocumentFormattingParams) -> Option<Vec<lsp::TextEdit>> {
    let source = state.source(&params.text_document.uri).filter(|source| Stage::of(&source.path).is_some())?;
    let formatted = grain_syntax::format(&source.text);
    // Only the gaps differ. An edit for each keeps the editor's cursors and marks in place.
    let gaps = |text: &str| {
        let ends = grain_syntax::tokenize(text).into_iter().flat_map(|token| [token.span.start, token.span.end]);
        let ends: Vec<_> = [0].into_iter().chain(ends).chain([text.len() as u32]).collect();
        ends.chunks(2).map(|gap| Span::new(gap[0], gap[1])).collect::<Vec<_>>()
    };
    let changed = gaps(&source.text)
        .into_iter()
        .zip(gaps(&formatted))
        .filter(|(old, new)| source.slice(*old) != &formatted[new.range()]);
    Some(changed.map(|(old, new)| state.text_edit(&source, (old, formatted[new.range()].to_owned()))).collect())
}

/// The edit that came just before the request may not have been checked yet.
fn current_diagnostics(state: &State, path: &Path) -> Vec<Diagnostic> {
    let mut diagnostics = state.diagnostics_of(path);
    for analysis in state.project.analyses_of(path) {
        diagnostics
            .extend(analysis.diagnostics.iter().filter(|diagnostic| diagnostic.location.source.path == path).cloned());
    }
    tidy(&mut diagnostics);
    diagnostics
}

pub fn actions(state: &State, params: lsp::CodeActionParams) -> Option<lsp::CodeActionResponse> {
    const MOST_DIAGNOSTICS: usize = 16;
    let source = state.source(&params.text_document.uri).filter(|_| state.client.action_literals)?;
    let span = state.span(&source, params.range);
    let is_wanted = |kind: &lsp::CodeActionKind| {
        params
            .context
            .only
            .as_ref()
            .is_none_or(|only| only.iter().any(|prefix| kind.as_str().starts_with(prefix.as_str())))
    };
    let mut actions = Vec::new();
    // With no selection, the whole line counts: that is where the editor shows its marker.
    let reach = if span.is_empty() { source.lines().line(&source.text, params.range.start.line) } else { span };
    let mut diagnostics = current_diagnostics(state, &source.path);
    diagnostics.retain(|diagnostic| {
        diagnostic.location.span.start <= reach.end
            && reach.start <= diagnostic.location.span.end
            && is_wanted(&lsp::CodeActionKind::QUICKFIX)
    });
    diagnostics.sort_by_key(|diagnostic| !diagnostic.location.span.touches(span.start));
    for diagnostic in diagnostics.iter().take(MOST_DIAGNOSTICS) {
        for (index, fix) in diagnostic.fixes.iter().enumerate() {
            let Some(edit) = actions::fix(&state.project, diagnostic, fix).and_then(|edit| workspace_edit(state, edit))
            else {
                continue;
            };
            let (kind, diagnostics) = (Some(lsp::CodeActionKind::QUICKFIX), Some(vec![state.diagnostic(diagnostic)]));
            actions.push(lsp::CodeAction {
                title: fix.title.clone(),
                kind,
                diagnostics,
                edit: Some(edit),
                is_preferred: Some(index == 0),
                ..Default::default()
            });
        }
    }
    if is_wanted(&lsp::CodeActionKind::REFACTOR_EXTRACT) {
        for (title, edit) in actions::extract_param(&state.project, &source.path, span) {
            actions.push(lsp::CodeAction {
                title,
                kind: Some(lsp::CodeActionKind::REFACTOR_EXTRACT),
                edit: workspace_edit(state, edit),
                ..Default::default()
            });
        }
    }
    Some(actions.into_iter().map(Into::into).collect())
}
