//! Writes the values of the controls back into the effect file.

use grain_compiler::Source;
use grain_compiler::workspace::{Disk, Files, write_whole};
use grain_runtime::Knob;
use grain_syntax::Encoding;
use toml_edit::{ArrayOfTables, DocumentMut, InlineTable, Item, Table, TableLike, Value};

use crate::Error;

/// `running` is the text that the knobs are of. If the file has anything else by now, it is left alone.
pub fn save(running: &Source, knobs: &[Knob]) -> Result<(), Error> {
    let path = &running.path;
    let (text, encoding) = Encoding::decode(&Disk.read(path).map_err(Error::file("read", path))?);
    if text != running.text {
        return Err(Error::file("save", path)("it has other changes: save or mend those in the editor first"));
    }
    let edited = with_values(&text, knobs)
        .ok_or("its layout is not one that the preview can edit")
        .map_err(Error::file("save", path))?;
    write_whole(path, &encoding.encode(&edited)).map_err(Error::file("write", path))
}

fn with_values(text: &str, knobs: &[Knob]) -> Option<String> {
    let line_end = ["\r\n", "\r"].into_iter().find(|end| text.contains(end)).unwrap_or("\n");
    let mut document: DocumentMut = text.replace(line_end, "\n").parse().ok()?;
    for (knob, formula) in knobs.iter().filter_map(|knob| Some((knob, knob.set.as_ref()?))) {
        let system = document.get_mut("system")?.get_mut(knob.table[0])?.as_table_like_mut()?;
        if !system.contains_key(&knob.key.role) {
            // The default renderer has no table yet.
            let table = Table::from_iter([("script", knob.key.script.as_str())]);
            system.insert(&knob.key.role, ArrayOfTables::from_iter([table]).into());
        }
        let mut table: &mut dyn TableLike =
            system.get_mut(&knob.key.role)?.get_mut(knob.table[1])?.as_table_like_mut()?;
        if !knob.key.is_amount {
            table = table.entry("params").or_insert(InlineTable::new().into()).as_table_like_mut()?;
        }
        let mut value = formula.text.parse().unwrap_or_else(|_| Value::from(formula.text.as_str()));
        match table.get_mut(&knob.key.name).and_then(Item::as_value_mut) {
            Some(old) => {
                *value.decor_mut() = old.decor().clone();
                *old = value;
            }
            None => {
                // The space before an inline table's `}` belongs to its last value.
                if let Some(last) = table.iter_mut().last().and_then(|(_, last)| last.as_value_mut())
                    && last.decor().suffix().and_then(|suffix| suffix.as_str()) == Some(" ")
                {
                    last.decor_mut().set_suffix("");
                }
                table.insert(&knob.key.name, value.into());
            }
        }
    }
    let edited = document.to_string();
    Some(if text.ends_with(['\n', '\r']) { &edited } else { edited.trim_end_matches('\n') }.replace('\n', line_end))
}
