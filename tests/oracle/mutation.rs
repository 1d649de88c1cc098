//! One small change to a program: a type, an operand, an argument, a qualifier, a token or a line.

use fastrand::Rng;
use grain_compiler::types::Type;
use grain_syntax::{TokenKind, tokenize};

use crate::generator::Program;

const QUALIFIERS: &str = "const uniform in out inout flat smooth noperspective centroid invariant highp attribute varying layout(location=1) layout(std140)";
const OPERATORS: &str = "+ - * / % << >> < >= == != & | ^ && || ^^ = += *= %= <<= , ++ ! ~ ?";
const OPERANDS: &str = "0 1 9 -1 1u 1.5 true vec2(1) ivec3(1) mat2(1) bvec2(true) gl_Position gl_FragCoord gl_VertexID gl_FragDepth gl_MaxDrawBuffers nothing x xyzw xx sin";
const TOKENS: &str = "; ( ) [ ] [2] [] { } . : if else for while do return break continue discard switch case default struct void half 1f 09 # precision .length()";

pub fn mutate(program: &mut Program, random: &mut Rng) {
    let own_names: Vec<String> = program
        .declared
        .iter()
        .chain(&program.body)
        .flat_map(|line| tokenize(line))
        .filter(|token| token.kind == TokenKind::Name)
        .map(|token| token.text.to_owned())
        .collect();
    let lines = if random.bool() { &mut program.declared } else { &mut program.body };
    let (row, other_row) = (random.usize(..lines.len()), random.usize(..lines.len()));
    let line = lines[row].clone();
    let tokens = tokenize(&line);
    let mut from = |list: &str| random.choice(list.split(' ').collect::<Vec<_>>()).unwrap().to_owned();
    let (qualifier, operator, operand, token) = (from(QUALIFIERS), from(OPERATORS), from(OPERANDS), from(TOKENS));
    let ty = random
        .choice(
            Type::names()
                .into_iter()
                .filter(|name| !name.contains("sampler") || name == "sampler2D")
                .collect::<Vec<_>>(),
        )
        .unwrap();
    let name = random.choice(own_names).unwrap_or_default();

    let is_operator = |kind: TokenKind| {
        matches!(
            kind,
            TokenKind::Operator | TokenKind::Plus | TokenKind::Minus | TokenKind::Assign | TokenKind::CompoundAssign
        )
    };
    let is_operand =
        |kind: TokenKind| matches!(kind, TokenKind::Name | TokenKind::Number | TokenKind::True | TokenKind::False);
    // `@` stands for the token that is hit.
    let (target, replacement): (&dyn Fn(TokenKind) -> bool, String) = match random.u8(..14) {
        0 | 1 => (&|kind| kind == TokenKind::TypeName, ty),
        2 => (&is_operand, operand),
        3 | 4 => (&is_operand, name),
        5 => (&is_operator, operator),
        6 => (&|kind| kind == TokenKind::CloseParen, format!(", {operand} @")),
        7 => (&|kind| matches!(kind, TokenKind::TypeName | TokenKind::Qualifier), format!("{qualifier} @")),
        8 => (&|kind| kind == TokenKind::Qualifier, qualifier),
        9 => (&|_| true, String::new()),
        10 => (&|_| true, format!("@ {token}")),
        11 => (&|_| true, token),
        12 => return lines.insert(other_row, line),
        _ => return lines.swap(row, other_row),
    };
    if let Some(hit) = random.choice(tokens.iter().filter(|token| target(token.kind)).collect::<Vec<_>>()) {
        lines[row].replace_range(hit.span.range(), &replacement.replace('@', hit.text));
    }
}
