//! Statements.

use grain_compiler::Stage;
use grain_compiler::types::Type;

use super::Generator;

impl Generator<'_> {
    pub(super) fn block(&mut self, head: String, depth: u8, tail: String) {
        let outer = self.places.len();
        self.lines.push(format!("{head} {{"));
        self.statements(depth);
        self.lines.push(format!("}} {tail}"));
        self.places.truncate(outer);
    }

    pub(super) fn statements(&mut self, depth: u8) {
        for _ in 0..self.random.u8(1..4) {
            self.statement(depth);
        }
    }

    pub(super) fn statement(&mut self, depth: u8) {
        let line = match self.random.u8(..if depth == 0 { 9 } else { 15 }) {
            0..=3 => self.variable(),
            4..=6 => {
                let ty = self.ty();
                let target = self
                    .places
                    .iter()
                    .rev()
                    .find(|place| place.is_writable && self.random.bool())
                    .map_or(ty, |place| place.ty);
                format!("{} ;", self.assignment(target, 2).unwrap_or_default())
            }
            7 => format!("{} ;", self.call(Type::VOID, 2).unwrap_or_default()),
            8 => {
                let (test, back) = (self.exact(Type::BOOL, 1), self.returning());
                let jumps = [
                    self.in_loop.then_some("break ;"),
                    self.in_loop.then_some("continue ;"),
                    (self.stage == Stage::Fragment).then_some("discard ;"),
                    Some(&back),
                ];
                format!("if ( {test} ) {}", self.pick(&jumps.into_iter().flatten().collect::<Vec<_>>()))
            }
            9 | 10 => {
                let head = format!("if ( {} )", self.exact(Type::BOOL, 2));
                let has_else = self.random.bool();
                self.block(head, depth - 1, if has_else { "else".into() } else { String::new() });
                return if has_else {
                    self.block(String::new(), depth - 1, String::new())
                };
            }
            11 | 12 => return self.repeat(depth - 1),
            13 => {
                let selector = self.exact(Type::INT, 1);
                self.lines.push(format!("switch ( {selector} ) {{"));
                for label in ["case 0 :", "case 1 + 1 : case - 1 :", "default :"] {
                    self.block(label.into(), 0, "break ;".into());
                }
                "}".into()
            }
            _ => {
                let test =
                    self.pick(&["#if 1 + 1 == 2", "#ifndef NOTHING", "#if defined ( NOTHING ) || __VERSION__ >= 330"]);
                self.lines.push(test.into());
                self.statement(0);
                self.lines.extend(["#else".into(), "left out".into()]);
                "#endif".into()
            }
        };
        self.lines.push(line);
    }

    fn repeat(&mut self, depth: u8) {
        let (outer, was_in_loop, counter) =
            (self.places.len(), std::mem::replace(&mut self.in_loop, true), self.name("i"));
        let test = self.exact(Type::BOOL, 1);
        let (head, tail) = match self.random.u8(..4) {
            0 => (format!("while ( {test} )"), String::new()),
            1 => ("do".into(), format!("while ( {test} ) ;")),
            _ => {
                self.add(&counter, Type::INT, false, false);
                (format!("for ( int {counter} = 0 ; {counter} < 3 ; {counter} ++ )"), String::new())
            }
        };
        self.block(head, depth, tail);
        self.places.truncate(outer);
        self.in_loop = was_in_loop;
    }
}
