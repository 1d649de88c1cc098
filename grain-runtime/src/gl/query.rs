//! An occlusion query, whose answer is never waited for.

use glow::HasContext;

use super::{Gl, created};
use crate::Error;

pub struct Query {
    gl: Gl,
    handle: glow::Query,
    is_pending: bool,
}

impl Query {
    pub fn new(gl: &Gl) -> Result<Self, Error> {
        Ok(Query { gl: gl.clone(), handle: created(unsafe { gl.create_query() })?, is_pending: false })
    }

    pub fn is_pending(&self) -> bool {
        self.is_pending
    }

    pub fn ask(&mut self, draw: impl FnOnce()) {
        unsafe { self.gl.begin_query(glow::ANY_SAMPLES_PASSED, self.handle) };
        draw();
        unsafe { self.gl.end_query(glow::ANY_SAMPLES_PASSED) };
        self.is_pending = true;
    }

    /// Whether any sample was drawn. It answers once, when the GPU has got that far.
    pub fn answer(&mut self) -> Option<bool> {
        let is_set = |name: u32| unsafe { self.gl.get_query_parameter_u32(self.handle, name) } != 0;
        let answer = (self.is_pending && is_set(glow::QUERY_RESULT_AVAILABLE)).then(|| is_set(glow::QUERY_RESULT));
        self.is_pending &= answer.is_none();
        answer
    }
}

impl Drop for Query {
    fn drop(&mut self) {
        unsafe { self.gl.delete_query(self.handle) }
    }
}
