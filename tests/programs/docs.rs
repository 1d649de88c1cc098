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

#[test]
fn every_block_of_the_manual_is_clean_and_every_link_leads_somewhere() {
    let pages = std::fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut checked = 0;
    for page in
        pages.filter(|page| page.is_file()).chain(["README.md", "CONTRIBUTING.md"].map(|name| repository().join(name)))
    {
        let (text, sandbox) = (std::fs::read_to_string(&page).unwrap(), Sandbox::new(&[]));
        // Helix's configuration is the only TOML that is not an effect.
        let is_ours =
            |block: &&str| block.starts_with("glsl") || block.starts_with("toml") && !block.contains("language-server");
        for block in text.split("```").skip(1).step_by(2).filter(is_ours) {
            assert!(
                grain_compiler::is_grain_file(block.lines().nth(1).unwrap().as_ref()),
                "{page:?} has a block with no file name"
            );
            write_blocks(&sandbox, &format!("```{block}```"));
            checked += 1;
        }
        if sandbox.root.read_dir().unwrap().next().is_some() {
            assert_eq!(sandbox.check(&["."]), [""; 0], "{page:?}");
        }
        for target in text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
            .filter(|target| !target.contains("://"))
        {
            assert!(page.parent().unwrap().join(target).exists(), "{page:?} links to {target}");
        }
    }
    assert!(checked > 5);
}

#[test]
fn the_library_page_is_made_from_the_scripts() {
    let mut paths: Vec<_> = std::fs::read_dir(repository().join("grain-compiler/std"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort_by_key(|path| {
        (
            path.extension().map(|ending| ending.len() == 3),
            path.file_stem().map(ToOwned::to_owned),
            std::cmp::Reverse(path.clone()),
        )
    });
    let mut page = "# The standard library\n\nThese scripts are always there. An emitter of your own can `@require` several. A script of yours with the same name wins.\n".to_owned();
    for path in paths {
        let source = grain_compiler::Source::new(&path, std::fs::read_to_string(&path).unwrap());
        page += &format!("\n## {}\n\n{}\n\n", source.file_name(), source.docs());
        for (start, _) in source.text.match_indices("\n@") {
            let (line, docs) = (source.text[start + 1..].lines().next().unwrap(), source.docs_above(start as u32 + 1));
            assert!(
                !line.starts_with("@param") || !docs.is_empty() && line.contains(" = ") && line.contains(" @"),
                "{line}"
            );
            if !line.starts_with("@declare") || !docs.is_empty() {
                page += format!("- `{line}` {docs}").trim_end();
                page.push('\n');
            }
        }
    }
    assert_generated("docs/library.md", &page.replace("\n\n\n", "\n\n"));
}
