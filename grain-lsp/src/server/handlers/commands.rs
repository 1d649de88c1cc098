//! The commands of `workspace/executeCommand`. Each takes a document's URI.

use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{self as lsp, Url};

use crate::ide::generated::generated_glsl;
use crate::server::state::State;
use crate::server::worker::refusal;

pub const PREVIEW: &str = "grain.preview";
pub const STOP_PREVIEW: &str = "grain.stopPreview";
pub const GENERATED_GLSL: &str = "grain.generatedGlsl";

pub fn execute(state: &mut State, params: lsp::ExecuteCommandParams) -> Result<Option<Value>> {
    let path = params
        .arguments
        .first()
        .and_then(Value::as_str)
        .and_then(|uri| Url::parse(uri).ok())
        .map(|uri| state.path(&uri));
    match (params.command.as_str(), path) {
        (PREVIEW, Some(path)) => state.start_preview(&path).map(|()| None).map_err(refusal),
        (STOP_PREVIEW, path) => {
            state.stop_previews(path.as_deref());
            Ok(None)
        }
        (GENERATED_GLSL, Some(path)) => {
            generated_glsl(&state.project, &path).map(|text| Some(text.into())).map_err(refusal)
        }
        (PREVIEW | GENERATED_GLSL, None) => Err(Error::invalid_params("this command takes a document's URI")),
        (other, _) => Err(Error::invalid_params(format!("there is no command `{other}`"))),
    }
}
