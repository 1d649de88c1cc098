//! The formatter's style, and what it promises for any text.

use grain_syntax::{format, parse, tokenize};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const STYLE: &str = "\
//! Docs.

@require my-fire 2 // why
@param vec2 k = vec2(-1, 2 - 1) @range(-5, 5)
@declare layout(location = 0) in vec2 corner;
@declare float f(float x) {
@declare     return -x;
@declare }
#define TWICE(x)   ((x)*2)

struct S {
    float a[2];
} s;
for (int i = 0; i < 3; i++) {
    // Above.
    if (a && !b) {
        x = c ? -1 : - -y; // Beside.
    } else if (d) x++;
    else {}
#ifdef GL_X
    v.xy *= mix(a,
        f(
            /* first */ b[i]
        ), c) +
        2.0;
#endif
}

if (a)
    if (b)
        x = 1;
    else
        x = 2;
else
    --x;
switch (n) {
    case 0:
    case 1 > 2 ? 3 : 4: {
        break;
    }
    default:
        for (;;) break;
}
do {
    /* A. */ x = 1;
    // Last.
} while (x < 1);
";

#[test]
fn the_style_is_kept_and_is_reached_from_other_spacing() {
    assert_eq!(parse(STYLE).errors, []);
    assert_eq!(format(STYLE), STYLE);
    let loose = |line: &str| {
        if line.contains(['#', '/']) {
            format!("\t{}\n", line.trim())
        } else {
            format!("  {} \n", line.replace(' ', "  ").replace('(', " ( "))
        }
    };
    assert_eq!(format(&STYLE.lines().map(loose).collect::<String>()), STYLE);
    assert_eq!(
        format("if(k>H)\n{life-=k;\n\n\n\nx=1;}\nelse life=0.0;"),
        "if (k > H) {\n    life -= k;\n\n    x = 1;\n} else life = 0.0;\n"
    );
}

#[test]
fn line_endings_and_a_byte_order_mark_stay() {
    assert_eq!(format("\u{feff}a=1;\r\nb=2;c=3;"), "\u{feff}a = 1;\r\nb = 2;\r\nc = 3;\r\n");
    assert_eq!(format("a=1;\rb=2;"), "a = 1;\rb = 2;\r");
}

#[test]
fn what_does_not_parse_is_left_alone() {
    assert_eq!(format("\u{feff}b\u{feff}e\n"), "\u{feff}b\u{feff}e\n");
    assert_eq!(
        format("a=1;\n  b =+ *  2;\nc=3;\n#if 0\n not  { code\n#endif\nd=4;"),
        "a = 1;\n  b =+ *  2;\nc = 3;\n#if 0\n not  { code\n#endif\nd = 4;\n"
    );
    assert_eq!(format("a=1;\nif (a) {\nb=2;"), "a=1;\nif (a) {\nb=2;");
}

fn statement() -> impl Strategy<Value = String> {
    let simple = prop::sample::select(
        &[
            "a = - - b + + c ;",
            "float x [ 2 ] , y = f ( 1 , ( 2 ) ) . x ;",
            "a ++ ;",
            "return a ? b : c ;",
            ";",
            "struct S { int a ; } s ;",
            "\n#define A(x)x\n",
            "\n#ifdef GL_X\n a ; \n#endif\n",
            "\n#if 0\n } \n#endif\n",
            "a = = 1 ;",
            "a = ( 1 ;",
            "\n@param float k\n",
            "a b c \n",
        ][..],
    );
    simple.prop_map(String::from).prop_recursive(4, 24, 3, |inner| {
        let shapes = &[
            "{ % % }",
            "if ( a ) % else %",
            "if ( a ) { % } else { % }",
            "for ( ; a ; ) % %",
            "do { % } while ( a ) ; %",
            "switch ( a ) { case 1 : % default : % }",
        ][..];
        (prop::sample::select(shapes), inner.clone(), inner)
            .prop_map(|(shape, a, b)| shape.replacen('%', &a, 1).replacen('%', &b, 1))
    })
}

fn script() -> impl Strategy<Value = String> {
    let gaps = prop::collection::vec(
        prop::sample::select(
            &[" ", " ", " ", " ", " ", "\t ", "\n", "\n\n\n", " /* c */ ", " // é\n", "\n/* a\n b */"][..],
        ),
        1..40,
    );
    (prop::collection::vec(statement(), 0..4), gaps).prop_map(|(statements, gaps)| {
        let mut gaps = gaps.into_iter().cycle();
        let respace = |line: &str| {
            if line.starts_with(['#', '@']) {
                line.to_owned()
            } else {
                line.split(' ').flat_map(|word| [word, gaps.next().unwrap()]).collect()
            }
        };
        statements.join(" ").split('\n').map(respace).collect::<Vec<String>>().join("\n")
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Default::default() })]

    #[test]
    fn formatting_keeps_tokens_comments_and_directives_and_settles(text in script()) {
        let formatted = format(&text);
        let words = |text| tokenize(text).iter().map(|token| (token.text, token.starts_line && token.text.starts_with(['#', '@']))).collect::<Vec<_>>();
        prop_assert_eq!(words(&text), words(&formatted));
        prop_assert_eq!(parse(&text).errors.is_empty(), parse(&formatted).errors.is_empty());
        prop_assert_eq!(&format(&formatted), &formatted);
    }
}
