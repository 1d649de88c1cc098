//! Completion in an effect file.

use grain_compiler::effect::{Formula, schema};

use super::{Completions, Item, Kind, header, names};
use crate::ide::effect_file::{Cursor, Part, word_at};
use crate::ide::{Project, hover};

pub fn complete(project: &Project, cursor: &Cursor, offset: u32) -> Option<Completions> {
    let mut span = cursor.word;
    let items = match &cursor.part {
        Part::Header => headers(cursor),
        Part::Key if cursor.is_in_params() => params(project, cursor),
        Part::Key => keys(cursor),
        Part::Value { is_string: true, .. } if cursor.takes_formula() => {
            span = word_at(&cursor.source, offset, "_");
            names::built_ins(None, |_, _| true, |name, _| Some(format!("{name}($0)")))
        }
        Part::Value { key, is_string } => {
            let mut items = match cursor.stages().first() {
                Some(&stage) if cursor.is_script_name() => {
                    header::scripts(project, stage, None, &cursor.effect()?.search)
                }
                _ => schema::keys(&cursor.table)
                    .iter()
                    .find(|known| known.name == key)?
                    .choices
                    .iter()
                    .map(|&choice| Item::new(choice, Kind::Constant))
                    .collect(),
            };
            for item in items.iter_mut().filter(|_| !is_string) {
                item.insert = Some(serde_json::Value::from(item.label.as_str()).to_string());
            }
            items
        }
    };
    Some(Completions { span, items, is_incomplete: false })
}

fn headers(cursor: &Cursor) -> Vec<Item> {
    let is_array = cursor.source.text[..cursor.word.start as usize].trim_end().ends_with("[[");
    let item = |&(header, _): &(&str, _)| {
        let (table, name) = header.rsplit_once('.').unwrap_or(("", header));
        let key = schema::keys(table).iter().find(|key| key.name == name)?;
        (is_array == header.starts_with("system")).then(|| Item::new(header, Kind::Keyword).described("", key.doc))
    };
    schema::TABLES.iter().filter_map(item).collect()
}

/// Whether the line goes on with `=` after the word.
fn has_value(cursor: &Cursor) -> bool {
    cursor.source.text[cursor.word.end as usize..].trim_start_matches([' ', '\t']).starts_with('=')
}

fn keys(cursor: &Cursor) -> Vec<Item> {
    let item = |(rank, key): (u8, &schema::Key)| {
        let header = format!("{}.{}", cursor.table, key.name).trim_start_matches('.').to_owned();
        let insert = match header.as_str() {
            "view" => "[view]".to_owned(),
            _ if !schema::keys(&header).is_empty() => format!("[[{header}]]"),
            _ => format!("{} = ", key.name),
        };
        Item {
            rank,
            insert: Some(insert).filter(|_| !has_value(cursor)),
            ..Item::new(key.name, Kind::Field).described("", key.doc)
        }
    };
    (0..).zip(schema::keys(&cursor.table).iter().filter(|key| !cursor.has_key(key.name))).map(item).collect()
}

fn params(project: &Project, cursor: &Cursor) -> Vec<Item> {
    let mut items: Vec<Item> = Vec::new();
    for param in cursor.params(project).iter().filter(|param| !cursor.has_key(&param.name)) {
        let info = hover::of_param(param);
        let value = param.value.as_ref().map(|value| Formula::constant(value).text);
        items.retain(|item| item.label != param.name);
        items.push(Item {
            // Those that must be given come first.
            rank: value.is_some().into(),
            snippet: value.filter(|_| !has_value(cursor)).map(|value| format!("{} = ${{1:{value}}}", param.name)),
            insert: Some(format!("{} = ", param.name)).filter(|_| !has_value(cursor)),
            ..Item::new(param.name.as_str(), Kind::Param).described(info.code, info.paragraphs.concat())
        });
    }
    items
}
