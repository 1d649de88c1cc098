//! A generated shader, and the way back from a driver's log to the user's lines.

use std::sync::Arc;

use grain_syntax::Span;

use crate::{Code, Diagnostic, Location, Source};

#[derive(Clone, Debug, Default)]
pub struct Shader {
    pub text: String,
    pub(super) map: SourceMap,
}

/// Mesa leaves the source number of `#line` out of most errors, so the line number alone must tell the script.
/// Line `n` of the script at index `i` has the number `(i + 1) * stride + n`.
#[derive(Clone, Debug, Default)]
pub(super) struct SourceMap {
    sources: Vec<Arc<Source>>,
    stride: u32,
}

impl SourceMap {
    pub fn new(sources: Vec<Arc<Source>>) -> Self {
        let longest = sources.iter().map(|source| source.lines().line_count()).max().unwrap_or(0);
        // Round, so that a person can read a script's line off a driver's log.
        Self { sources, stride: 10_u32.pow((longest * 2).max(1000).ilog10() + 1) }
    }

    pub fn number(&self, script: usize, offset: u32) -> u32 {
        self.first_number(script).saturating_add(self.sources[script].lines().line_of(offset) + 1)
    }

    fn first_number(&self, script: usize) -> u32 {
        (script as u32 + 1).saturating_mul(self.stride).min(i32::MAX as u32 - self.stride)
    }

    /// A number for generated code that follows the scripts.
    pub fn after_scripts(&self) -> u32 {
        self.first_number(self.sources.len())
    }

    /// The text of the line with this number, without its indentation.
    fn locate(&self, number: u32) -> Option<Location> {
        let source = self.sources.get(number.checked_div(self.stride)?.checked_sub(1)? as usize)?;
        let index = (number % self.stride).saturating_sub(1).min(source.lines().line_count() - 1);
        let line = source.lines().line(&source.text, index);
        let text = source.slice(line);
        let start = line.end - text.trim_start().len() as u32;
        Some(source.at(Span::new(start, start + text.trim().len() as u32)))
    }
}

impl Shader {
    /// A shader with nothing of the user's in it.
    pub(super) fn generated(body: &str) -> Shader {
        Shader { text: format!("#version 330 core\n{body}"), ..Shader::default() }
    }

    /// The errors of a driver's log, each at the user's line. One that has no such line is put at `fallback`.
    pub fn diagnose(&self, log: &str, fallback: &Location) -> Vec<Diagnostic> {
        let mut diagnostics: Vec<Diagnostic> = Vec::new();
        for (number, message) in log.lines().filter_map(parse_line) {
            let location = self.map.locate(number).unwrap_or_else(|| fallback.clone());
            // A driver's further errors on a line follow from its first.
            if !diagnostics.iter().any(|known| known.location == location) {
                diagnostics.push(driver_error(location, message));
            }
        }
        if diagnostics.is_empty() {
            let first = log.lines().map(str::trim).find(|line| !line.is_empty());
            diagnostics.push(driver_error(
                fallback.clone(),
                first.map_or("it gives no reason", |line| line.trim_start_matches("error: ")),
            ));
        }
        diagnostics
    }
}

fn driver_error(location: Location, message: &str) -> Diagnostic {
    Diagnostic::error(
        Code::Driver,
        location,
        format!("the graphics driver rejects this: {}", message.replace("_gr_", "")),
    )
}

/// The line number and message of an error, in any of these forms:
///
/// ```text
/// 0:12(5): error: MESSAGE            Mesa
/// 0(12) : error C1008: MESSAGE       NVIDIA
/// ERROR: 0:12: error(#143) MESSAGE   AMD
/// ERROR: 0:12: MESSAGE               Apple, Intel on Windows, glslang
/// ```
fn parse_line(line: &str) -> Option<(u32, &str)> {
    let is_digit = |character: char| character.is_ascii_digit();
    let (is_error, line) = line.trim().strip_prefix("ERROR: ").map_or((false, line.trim()), |rest| (true, rest));
    let after_source = line.strip_prefix(is_digit)?.trim_start_matches(is_digit).strip_prefix([':', '('])?;
    let after_number = after_source.trim_start_matches(is_digit);
    let number = after_source[..after_source.len() - after_number.len()].parse().ok()?;
    let rest = after_number.split_once(':')?.1.trim();
    let message = match rest.trim_start_matches("preprocessor ").trim_start_matches("fatal ").strip_prefix("error") {
        Some(coded) => coded.split_once([':', ')']).map_or(coded, |(_, message)| message),
        None if is_error => rest,
        None => return None,
    };
    (!message.contains("compilation terminated")).then_some((number, message.trim()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_drivers_spelling_leads_to_the_users_line() {
        let (first, second) = (Source::new("a.affector", "x;"), Source::new("b.affector", "x;\n  wrong();  \n"));
        let shader = Shader { text: String::new(), map: SourceMap::new(vec![first.clone(), second]) };
        for log in [
            "0:10001(3): warning: unused\n0:20002(3): error: no wrong\n0:20002(9): error: and so on",
            "0(10001) : warning C7050: unused\n0(20002) : error C1008: no wrong",
            "Fragment shader failed to compile with the following errors:\nERROR: 0:20002: error(#202) no wrong\nERROR: error(#273) 1 compilation errors.",
            "WARNING: 0:10001: unused\nERROR: 0:20002: no wrong\n",
            "ERROR: 0:20002: no wrong\nERROR: 0:20003: '' : compilation terminated\nERROR: 2 compilation errors.  No code generated.",
        ] {
            let [only] = &shader.diagnose(log, &first.at(Span::default()))[..] else { panic!("{log}") };
            assert_eq!((only.location.source.file_name().as_str(), only.location.text()), ("b.affector", "wrong();"));
            assert_eq!(only.message, "the graphics driver rejects this: no wrong");
        }
    }

    #[test]
    fn an_error_without_a_line_is_kept() {
        let source = Source::new("x.effect.toml", "");
        let [only] = &Shader::default().diagnose("\nerror: too many uniforms", &source.at(Span::default()))[..] else {
            panic!()
        };
        assert_eq!(only.message, "the graphics driver rejects this: too many uniforms");
    }
}
