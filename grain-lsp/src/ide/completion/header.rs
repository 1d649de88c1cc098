//! Completion on `@` lines and `#` directives.

use std::path::Path;

use grain_compiler::Stage;
use grain_compiler::workspace::Search;
use grain_syntax::{Span, Token, TokenKind};

use super::{Completions, Item, Kind};
use crate::ide::Project;
use crate::ide::effect_file::word_at;
use crate::ide::hover::KEYWORDS;
use crate::ide::script::Script;

const DIRECTIVES: [&str; 11] =
    ["define", "undef", "if", "ifdef", "ifndef", "elif", "else", "endif", "error", "pragma", "extension"];

/// `line` is the tokens of the cursor's line that start before it. None where ordinary code stands.
pub fn complete(project: &Project, script: &Script, line: &[Token], offset: u32) -> Option<Completions> {
    let (source, stage) = (script.source(), script.unit().stage);
    let mut span = word_at(source, offset, "_@");
    let before = &line[..line.partition_point(|token| token.span.start < span.start)];
    let items = match before {
        _ if source.slice(span).starts_with('@') => keywords(before.is_empty(), stage),
        [Token { text: "@require", span: keyword, .. }, ..] => {
            span = Span::new(line.get(1).map_or(offset, |first| first.span.start), word_at(source, offset, "_-").end)
                .to(Span::at(offset));
            let is_new = |item: &Item| {
                item.label != source.name()
                    && !script.unit().requires.iter().any(|(at, _)| *at != span && source.slice(*at) == item.label)
            };
            let scripts = scripts(project, stage, Some(source.directory()), &script.search(project));
            scripts.into_iter().filter(|item| is_new(item) && !stage.is_renderer() && offset > keyword.end).collect()
        }
        [Token { text: "@attribute" | "@param", .. }] => {
            ["float", "vec2", "vec3", "vec4"].map(|name| Item::new(name, Kind::Type)).into()
        }
        [Token { text: "@attribute", .. }, ty] => {
            let known = project.workspace().attributes_around(source.directory()).into_iter();
            let others = known.filter(|(known, at)| known.to_string() == ty.text && at.source.path != source.path);
            others
                .map(|(_, at)| {
                    Item::new(at.text(), Kind::Attribute)
                        .described(at.source.file_name(), at.source.docs_above(at.span.start))
                })
                .collect()
        }
        [Token { text: "@param", .. }, _] => Vec::new(),
        [Token { kind: TokenKind::Hash, .. }]
        | [Token { text: "@declare", .. }, Token { kind: TokenKind::Hash, .. }] => {
            DIRECTIVES.map(|word| Item::new(word, Kind::Keyword)).into()
        }
        _ => return None,
    };
    Some(Completions { span, items, is_incomplete: false })
}

fn keywords(starts_line: bool, stage: Stage) -> Vec<Item> {
    let (declarations, annotations) = KEYWORDS.split_at(4);
    let item = |&(word, rest, doc): &(&str, &str, &str)| {
        let snippet = match word {
            "@attribute" | "@param" => Some(format!("{word} ${{1:float}} ${{2:name}}")),
            "@range" => Some("@range(${1:0}, ${2:1})".to_owned()),
            _ => None,
        };
        Item { snippet, ..Item::new(word, Kind::Keyword).described(format!("{word}{rest}"), doc) }
    };
    if starts_line { declarations } else { annotations }
        .iter()
        .filter(|(word, ..)| *word != "@require" || !stage.is_renderer())
        .map(item)
        .collect()
}

/// The scripts of one kind that can be named, the user's first.
pub fn scripts(project: &Project, stage: Stage, beside: Option<&Path>, search: &Search) -> Vec<Item> {
    const MOST_WITH_DOCS: usize = 200;
    let found = project.workspace().scripts_in_reach(stage, beside, search);
    let has_docs = found.len() <= MOST_WITH_DOCS;
    let item = |(name, path): (String, std::path::PathBuf)| {
        let source = project.workspace().source(&path).ok()?;
        let (detail, docs) =
            (if source.is_library() { "standard library" } else { "" }, has_docs.then(|| source.docs()));
        Some(Item {
            rank: source.is_library().into(),
            ..Item::new(name, Kind::Script).described(detail, docs.unwrap_or_default())
        })
    };
    found.into_iter().filter_map(item).collect()
}
