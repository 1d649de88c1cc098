//! The manual says what the programs do. `GRAIN_BLESS=1` rewrites the pages that are generated.

use crate::support::{Sandbox, assert_contains, assert_generated, repository};

#[test]
fn the_list_of_codes_is_that_of_grainc_explain() {
    let list = Sandbox::new(&[]).run("grainc explain").expect(0).stdout;
    let row = |line: &str| {
        line.split_once(' ')
            .map(|(code, summary)| {
                format!("| [`{code}`](../grain-compiler/src/codes.md#{code}) | {} |\n", summary.trim())
            })
            .unwrap()
    };
    let source = std::fs::read_to_string(repository().join("grain-compiler/src/codes.md")).unwrap();
    let silencing = &source[source.find("To silence").unwrap()..source.find("\n## ").unwrap()];
    let head = "# Diagnostics\n\nEvery error and warning has a code, which does not change between releases. `grainc explain CODE` and the links below\ngive a wrong and a right example of each.\n";
    assert_generated(
        "docs/diagnostics.md",
        &format!("{head}\n{silencing}\n| Code | Meaning |\n|---|---|\n{}", list.lines().map(row).collect::<String>()),
    );
}

/// Writes each fenced block whose first line is a comment with a file's name.
fn write_blocks(sandbox: &Sandbox, markdown: &str) {
    for block in markdown.split("```").skip(1).step_by(2) {
        let (name, text) = block.split_once('\n').unwrap().1.split_once('\n').unwrap();
        sandbox.write(name.trim_start_matches(['/', '#', ' ']), text);
    }
}

#[test]
fn the_example_of_a_drivers_error_is_one() {
    let sandbox = Sandbox::new(&[]);
    let page = sandbox.run("grainc explain driver").expect(0).stdout;
    let (wrong, right) = page.split_once("Right:").unwrap();
    write_blocks(&sandbox, wrong);
    let report = sandbox.run("grain-preview a.effect.toml --steps 1").expect(1).stderr;
    assert_contains(
        &report,
        "error[driver]: the graphics driver rejects this: extension `GL_VENDOR_imaginary' unsupported",
    );
    assert_contains(&report, " 1 │ @declare #extension GL_VENDOR_imaginary : require");
    write_blocks(&sandbox, right);
    sandbox.run("grain-preview a.effect.toml --steps 1").expect(0);
    assert_contains(&sandbox.run("grainc explain drivr").expect(2).stderr, "did you mean `driver`?");
}
