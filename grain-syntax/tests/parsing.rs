//! The parser and preprocessor, seen through the tree and the errors.

use grain_syntax::ast::{Expr, ExprKind, Literal, StmtKind};
use grain_syntax::{ColumnUnit, ErrorKind, LineIndex, parse, parse_header};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// An expression with every grouping made visible.
fn grouped(expr: &Expr) -> String {
    let list = |parts: &[Expr]| parts.iter().map(grouped).collect::<Vec<_>>().join(", ");
    match &expr.kind {
        ExprKind::Error => "?".into(),
        ExprKind::Literal(Literal::Int(value)) => value.to_string(),
        ExprKind::Literal(other) => format!("{other:?}"),
        ExprKind::Name(name) => name.text.to_string(),
        ExprKind::Paren(inner) => grouped(inner),
        ExprKind::Unary(op, inner) if op.is_postfix() => format!("({}{})", grouped(inner), op.text()),
        ExprKind::Unary(op, inner) => format!("({}{})", op.text(), grouped(inner)),
        ExprKind::Binary(op, left, right) => format!("({} {} {})", grouped(left), op.text(), grouped(right)),
        ExprKind::Assign(op, left, right) => {
            format!("({} {}= {})", grouped(left), op.map_or("", |op| op.text()), grouped(right))
        }
        ExprKind::Ternary(parts) => format!("if({})", list(&parts[..])),
        ExprKind::Sequence(parts) => format!("seq({})", list(parts)),
        ExprKind::Field(base, name) => format!("{}.{}", grouped(base), name.text),
        ExprKind::Index(base, index) => {
            format!("{}[{}]", grouped(base), index.as_deref().map(grouped).unwrap_or_default())
        }
        ExprKind::Call(callee, arguments) => format!("{}({})", grouped(callee), list(arguments)),
    }
}

#[track_caller]
fn reads_as(text: &str, expected: &str) {
    let script = parse(text);
    assert_eq!(script.errors, [], "{text}");
    let [statement] = &script.body[..] else { panic!("{:?}", script.body) };
    let StmtKind::Expr(expr) = &statement.kind else { panic!("{statement:?}") };
    assert_eq!(grouped(expr), expected);
}

fn error_lines(text: &str) -> Vec<u32> {
    let lines = LineIndex::new(text);
    parse(text).errors.iter().map(|error| lines.line_of(error.span.start) + 1).collect()
}

#[test]
fn operators_group_as_in_glsl() {
    reads_as("a = b += 1 - 2 - 3 * -c++;", "(a = (b += ((1 - 2) - (3 * (-(c++))))))");
}

#[test]
fn lower_operators_and_suffixes() {
    reads_as(
        "a || b ^^ c && d | e ^ f & g == h < i << j;",
        "(a || (b ^^ (c && (d | (e ^ (f & (g == (h < (i << j)))))))))",
    );
    reads_as("a ? b, c : d ? e : f = g;", "if(a, seq(b, c), if(d, e, (f = g)))");
    reads_as("float[](1, 2)[0] + a.b.length();", "(float[](1, 2)[0] + a.b.length())");
}

#[test]
fn macros_expand_as_in_c() {
    reads_as("#define TWICE(x) x * 2\nTWICE(a + b);", "(a + (b * 2))");
    reads_as("#define a a + b\n#define b a\na;", "(a + a)");
    reads_as("#define JOIN(a, b) a ## b\n#define xy 7\nJOIN(x, y) + JOIN(, z) + JOIN(1, 2);", "((7 + z) + 12)");
    reads_as("#define F(x) x\n#define G F\nG(G(\n1)) + F;", "(1 + F)");
    reads_as("\n__LINE__ + __VERSION__\n#line 40\n+ __LINE__;", "((2 + 330) + 40)");
    reads_as("@declare #define K 3\n#if defined K && K > 2 || NOPE\na;\n#elif 1 / 0\nb;\n#else\nc;\n#endif", "a");
}

#[test]
fn a_test_for_an_extension_is_kept_around_whole_statements() {
    let script = parse("#define N 2\n#if defined(GL_ARB_x) && N > 1\na;\n#else\nb;\n#endif");
    let StmtKind::Conditional(branches) = &script.body[0].kind else { panic!("{script:?}") };
    let directives: Vec<_> = branches.iter().map(|(directive, _)| directive).collect();
    assert_eq!(directives, ["#if defined(GL_ARB_x) && 2 > 1", "#else"]);

    let inside_an_expression = parse("a =\n#ifdef GL_ARB_x\n1\n#else\n2\n#endif\n;");
    assert!(matches!(inside_an_expression.errors[..], [ref only] if only.kind == ErrorKind::DecidedConditional));
}

#[test]
fn one_mistake_gives_one_error_and_the_next_line_is_understood() {
    let mistakes = [
        "a += * b;",
        "a = (b + c;",
        "a = b c;",
        "a = f(b,;",
        "a = b",
        "a = b.",
        "a +",
        "a = f(",
        "a = f(b, ",
        "float",
        "float x =",
        "vec2 v = vec2(1.0 2.0);",
        "if (a b) c = d;",
        "if a > b) c = d;",
        "if (a > b { c = d; }",
        "}",
        ")",
        "else a = b;",
        "for (int i = 0; i < 3) a = b;",
        "for (int i = 0 i < 3; i++) { a = b; }",
        "a = 1f;",
        "a = b[;",
        "float half = 1.0;",
        "float a[2] = { 1.0, 2.0 };",
        "a = “b”;",
        "a = b – c;",
        "a =\u{a0}b;",
        "struct S { float };",
        "float f(float) )  { return 1.0; }",
        "return 1 2;",
        "do a = b;",
        "#bad",
        "#endif",
        "a = b ? c;",
        "a = $;",
    ];
    for mistake in mistakes {
        let text = format!("first = 1;\n{mistake}\nfloat after = 2.0;\nlast = 3;\n");
        assert_eq!(error_lines(&text), [2], "{mistake}: {:?}", parse(&text).errors);
        let body = parse(&text).body;
        let declared = &body[body.len() - 2];
        assert_eq!(&text[declared.span.range()], "float after = 2.0;", "{mistake}");
    }
}

#[test]
fn separate_mistakes_are_all_reported() {
    assert_eq!(
        error_lines("@param float\n@atribute vec2 p\na = ;\nif (a) {\n  b = (1;\n}\nc = vec2(1 2,\n  3);"),
        [1, 2, 3, 5, 7]
    );
}

#[test]
fn declarations_allow_comments_semicolons_and_any_script_name() {
    let text = "// a\n@require my-fire 2 // b\n\n/* c */ @param\tfloat  k = 2 @range(0, 1) @color;\n@declare  in vec2 p; // d\nk;";
    for script in [parse(text), parse_header(text)] {
        assert_eq!(script.errors, []);
        let names: Vec<_> = script.declarations.iter().map(|declaration| &declaration.name.text).collect();
        assert_eq!(names, ["my-fire 2", "k"]);
        assert_eq!(script.declarations[1].annotations.len(), 2);
        assert_eq!(&text[script.declared_lines[0].range()], " in vec2 p; // d");
    }
}

#[test]
fn past_a_limit_there_is_one_limit_error() {
    let doubling: String = (0..40).map(|i| format!("#define M{} M{i} M{i}\n", i + 1)).collect();
    let n = 20_000;
    for text in [
        "(".repeat(n),
        "{".repeat(n),
        "a[".repeat(n),
        "a = ".repeat(n),
        "a ? b : ".repeat(n),
        "if (a) ".repeat(n),
        "struct S { ".repeat(n),
        "#if 1\n".repeat(n),
        format!("#if {}1", "(".repeat(n)),
        format!("{}a;", "- ".repeat(n)),
        format!("a{};", " + a".repeat(n)),
        format!("a{};", ".x".repeat(n)),
        format!("{};", "if (a) b; else ".repeat(n)),
        format!("{doubling}M40"),
        format!("#define F(x) x\n{}1{}", "F(".repeat(n), ")".repeat(n)),
    ] {
        let kinds: Vec<_> = parse(&text).errors.iter().map(|error| error.kind).collect();
        assert_eq!(kinds, [ErrorKind::Limit], "{}", &text[..30]);
    }
    assert_eq!(parse(&format!("{}a{};", "(".repeat(256), ")".repeat(256))).errors, []);
}

#[test]
fn a_large_body_keeps_its_statements_in_order_and_its_one_error() {
    let text: String = (0..4000).map(|n| format!("if (a) b = {n};\nelse do c++; while (d);\n")).collect();
    let script = parse(&text);
    assert!(
        script.errors.is_empty()
            && script.body.len() == 4000
            && script.body.is_sorted_by_key(|statement| statement.span)
    );
    assert_eq!(error_lines(&text.replace("b = 3000;", "b = ;")), [6001]);
}

const FRAGMENTS: &[&str] = &[
    "a",
    "S",
    "float",
    "vec2",
    "1",
    "2.5",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    ";",
    ",",
    ".",
    "=",
    "+",
    "*",
    "?",
    ":",
    "++",
    "\n",
    "\r",
    "if",
    "else",
    "for",
    "while",
    "do",
    "switch",
    "case",
    "return",
    "struct",
    "const",
    "in",
    "layout",
    "precision",
    "\n#define a ",
    "\n#define S(a) ",
    "##",
    "\n#if ",
    "\n#ifdef GL_X\n",
    "\n#else\n",
    "\n#endif\n",
    "\n#line ",
    "defined",
    "\n@param ",
    "\n@declare ",
    "\n@require ",
    "@range",
    "/*",
    "*/",
    "//",
    "é",
    "🔥",
    "–",
    "half",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_text_parses_and_every_span_is_inside_it(parts in prop::collection::vec(prop::sample::select(FRAGMENTS), 0..40)) {
        let text = parts.join(" ");
        let script = parse(&text);
        let statements = script.body.iter().chain(&script.declared).map(|statement| statement.span);
        for span in statements.chain(script.errors.iter().map(|error| error.span)).chain(script.declared_lines) {
            prop_assert!(text.get(span.range()).is_some(), "{span:?}");
        }
    }

    #[test]
    fn positions_lead_back_to_their_offsets(text in "[aé🔥\t\r\n]{0,24}") {
        let lines = LineIndex::new(&text);
        let inside_crlf = |offset: usize| text[..offset].ends_with('\r') && text[offset..].starts_with('\n');
        for offset in (0..=text.len()).filter(|&offset| text.is_char_boundary(offset) && !inside_crlf(offset)) {
            for unit in [ColumnUnit::Byte, ColumnUnit::Utf16, ColumnUnit::Character] {
                prop_assert_eq!(lines.offset(&text, lines.position(&text, offset as u32, unit), unit), offset as u32);
            }
        }
    }
}
