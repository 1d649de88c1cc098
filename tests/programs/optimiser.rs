//! `-O` changes no result: generated scripts run on the GPU with and without it.

use fastrand::Rng;
use grain_preview::Headless;

use crate::support::{Sandbox, assert_contains};

const HEAD: &str = "@attribute float a\n@attribute vec2 b\n@param float gain = 0.7\n@declare float total = 0.25;
float twice(float x) { return x + x * gain; }
float draw(float x) { return x + rand(); }
float bump(inout float x) { x = sin(x + 1.0); total = cos(total + x); return x; }
float u = 0.5, v = a, w = 2.0 * 0.125;\n";

/// Every value is smooth and near 1, so rounding cannot grow into a difference. `known` brings parts back.
fn expression(random: &mut Rng, depth: u32, known: &mut Vec<String>) -> String {
    if depth == 0 {
        return (*random.choice(&["a", "b.x", "b.y", "u", "v", "w", "gain", "total", "0.5", "1.25", "time"]).unwrap())
            .into();
    }
    let [x, y] = [(); 2].map(|()| {
        let depth = random.u32(..depth);
        expression(random, depth, known)
    });
    let text = match random.u32(..9) {
        0 | 1 => format!("sin({x} + {y})"),
        2 => format!("cos({x} * {y})"),
        3 => format!("0.5 * twice({x})"),
        4 => format!("(w > 0.3 ? {x} : {y})"),
        5 => format!("mix({x}, {y}, 0.25)"),
        _ => random.choice(known.iter()).cloned().unwrap_or(x),
    };
    known.push_mut(text).clone()
}

fn statements(random: &mut Rng, depth: u32, known: &mut Vec<String>) -> String {
    let statement = |index: u32| {
        let (place, value) = (*random.choice(&["a", "b.x", "b.y", "u", "v"]).unwrap(), expression(random, 3, known));
        match random.u32(..if depth > 0 { 12 } else { 8 }) {
            0 => format!("float unused{index} = draw({value});\n"),
            1 => format!("{place} = sin(draw({value}));\n"),
            2 => format!("bump({place});\n"),
            3 => format!("{place} = rand();\n"),
            4..8 => format!("{place} = sin({value} - {});\n", expression(random, 2, known)),
            8 => format!("for (int i = 0; i < 2; i++) {{\n{}}}\n", statements(random, depth - 1, known)),
            9 => "if (particle_id == 3) return;\n".into(),
            _ => {
                let test = *random.choice(&["1 > 2", "w < 1.0", "particle_id % 2 == 0", "rand() < 0.5"]).unwrap();
                format!(
                    "if ({test}) {{\n{}}} else {{\n{}}}\n",
                    statements(random, depth - 1, known),
                    statements(random, 0, known)
                )
            }
        }
    };
    (0..2 + 2 * depth).map(statement).collect()
}

#[test]
fn generated_scripts_give_the_same_state() {
    let (sandbox, headless) = (Sandbox::new(&[]), Headless::new().unwrap());
    let cases = std::env::var("GRAIN_CASES").map_or(40, |cases| cases.parse().unwrap());
    let mut shared = 0;
    for seed in 0..cases {
        let script =
            HEAD.to_owned() + &statements(&mut Rng::with_seed(seed), 2, &mut Vec::new()) + "life = u + v + total;";
        sandbox.write("a.emitter", &script);
        let [plain, optimised] = ["grainc a.emitter", "grainc -O a.emitter"].map(|command| {
            sandbox.run(command).expect(0);
            let mut pool = headless.device.load_bundle(sandbox.root.join("a.out")).unwrap().pool(5, 2).unwrap();
            let emitter = pool.emitter("a").unwrap();
            emitter.set_chance(1.0).unwrap();
            pool.run(&emitter, 0.5, 0.1);
            pool.read()
        });
        shared += u64::from(sandbox.read("a.out").contains("shared_value"));
        assert!(plain.iter().zip(&optimised).all(|(a, b)| (a - b).abs() < 1e-3), "{script}\n{plain:?}\n{optimised:?}");
    }
    assert!(shared > cases / 4, "the scripts hardly repeat anything");
}

#[test]
fn it_inlines_folds_shares_and_drops() {
    let sandbox = Sandbox::new(&[
        (
            "a.affector",
            "@attribute vec4 z\nfloat half_of(float x) { return x / 2.0; }\nfloat k = half_of(13.0), no = tan(life);\nif (k < 1.0) life = acos(life);\nz.x = exp(life) * k;\nz.y = exp(life);",
        ),
        ("r.vsh", "gl_Position = vec4(life);"),
    ]);
    sandbox.run("grainc -O --depfile a.d -o out$ a.affector r.vsh").expect(0);
    let bundle = sandbox.read("out$");
    let counts =
        ["half_of", "tan(", "acos", "exp(", "6.5", "_gr_run", "texelFetch"].map(|word| bundle.matches(word).count());
    assert_eq!(counts, [0, 0, 0, 1, 1, 0, 3], "{bundle}");
    assert_eq!(sandbox.read("a.d"), format!("out$$: \\\n  {0}/a.affector \\\n  {0}/r.vsh\n", sandbox.root.display()));
    assert_contains(&sandbox.run("grainc completions bash").expect(0).stdout, "--depfile");
}
