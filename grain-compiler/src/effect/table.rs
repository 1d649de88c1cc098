//! Typed access to a TOML table. A wrong key or value becomes a diagnostic at its place, and reading goes on.

use std::cell::RefCell;
use std::ops::RangeInclusive;
use std::sync::Arc;

use grain_syntax::Span;
use toml::de::{DeTable, DeValue};

use super::schema;
use crate::diagnostic::Sink;
use crate::{Code, Diagnostic, Source};

/// Something, and where the effect file says it.
#[derive(Clone, Debug, PartialEq)]
pub struct Written<T> {
    pub value: T,
    pub span: Span,
}

/// A value whose type only the scripts can tell.
#[derive(Clone, Debug, PartialEq)]
pub enum Raw {
    Number(f64),
    List(Vec<f64>),
    Text(String),
    /// Something else, which has been reported.
    Invalid,
}

type Item<'t> = toml::Spanned<DeValue<'t>>;

#[derive(Clone)]
pub(super) struct Table<'r, 't> {
    pub span: Span,
    header: String,
    entries: &'r DeTable<'t>,
    source: &'r Arc<Source>,
    sink: &'r RefCell<Sink>,
}

fn number(value: &DeValue) -> Option<f64> {
    match value {
        DeValue::Integer(whole) => i128::from_str_radix(whole.as_str(), whole.radix()).ok().map(|whole| whole as f64),
        DeValue::Float(float) => float.as_str().parse().ok(),
        _ => None,
    }
    .filter(|&number| (number as f32).is_finite())
}

impl<'r, 't> Table<'r, 't> {
    pub fn new(
        header: String,
        entries: &'r DeTable<'t>,
        span: Span,
        source: &'r Arc<Source>,
        sink: &'r RefCell<Sink>,
    ) -> Self {
        let table = Table { span, header, entries, source, sink };
        let known = schema::keys(&table.header);
        for key in
            entries.keys().filter(|key| !known.is_empty() && !known.iter().any(|known| known.name == key.get_ref()))
        {
            let names = || known.iter().map(|known| known.name);
            table.error(
                Code::UnknownKey,
                key.span().into(),
                format!("there is no key `{}` here", key.get_ref()),
                |diagnostic| {
                    let list = names().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
                    diagnostic.hint(format!("this table takes {list}")).suggest(key.get_ref(), names());
                },
            );
        }
        table
    }

    pub fn error(&self, code: Code, span: Span, message: String, complete: impl FnOnce(&mut Diagnostic)) {
        complete(self.sink.borrow_mut().error(code, self.source.at(span), message));
    }

    /// Reports that the table lacks `what`, unless one of its unknown keys may be a slip for it.
    pub fn missing(&self, keys: &[&str], what: &str) {
        if !self.entries.keys().any(|key| {
            keys.contains(&key.get_ref().as_ref()) || crate::diagnostic::nearest(key.get_ref(), keys).is_some()
        }) {
            self.error(Code::MissingKey, self.span, format!("this needs {what}"), |_| {});
        }
    }

    pub fn key_span(&self, key: &str) -> Option<Span> {
        self.entries.get_key_value(key).map(|(key, _)| key.span().into())
    }

    pub fn value_span(&self, key: &str) -> Option<Span> {
        self.entries.get(key).map(|item| item.span().into())
    }

    fn read<T>(&self, key: &str, what: &str, convert: impl FnOnce(&'r DeValue<'t>) -> Option<T>) -> Option<Written<T>> {
        self.convert(key, self.entries.get(key)?, what, convert)
    }

    fn convert<T>(
        &self,
        key: &str,
        item: &'r Item<'t>,
        what: &str,
        convert: impl FnOnce(&'r DeValue<'t>) -> Option<T>,
    ) -> Option<Written<T>> {
        let (value, span) = (convert(item.get_ref()), item.span().into());
        if value.is_none() {
            self.error(Code::InvalidValue, span, format!("`{key}` must be {what}"), |_| {});
        }
        Some(Written { value: value?, span })
    }

    pub fn number(&self, key: &str, what: &str, range: RangeInclusive<f64>) -> Option<f64> {
        Some(self.read(key, what, |value| number(value).filter(|number| range.contains(number)))?.value)
    }

    pub fn positive(&self, key: &str) -> Option<f64> {
        self.number(key, "a number above 0", f64::from(f32::MIN_POSITIVE)..=f64::MAX)
    }

    pub fn whole(&self, key: &str, range: RangeInclusive<u64>) -> Option<Written<u64>> {
        let whole = |value: &DeValue| match value {
            DeValue::Integer(whole) => u64::from_str_radix(whole.as_str(), whole.radix()).ok(),
            other => number(other).filter(|number| number.fract() == 0.0 && *number >= 0.0).map(|number| number as u64),
        };
        let what = format!("a whole number from {} to {}", range.start(), range.end());
        self.read(key, &what, |value| whole(value).filter(|whole| range.contains(whole)))
    }

    pub fn numbers<const N: usize>(&self, key: &str, what: &str, range: RangeInclusive<f64>) -> Option<[f64; N]> {
        let within = |item: &Item| number(item.get_ref()).filter(|number| range.contains(number));
        let all = |value: &DeValue| value.as_array()?.iter().map(within).collect::<Option<Vec<_>>>()?.try_into().ok();
        Some(self.read(key, what, all)?.value)
    }

    pub fn text(&self, key: &str) -> Option<Written<String>> {
        self.text_of(key, self.entries.get(key)?)
    }

    /// The span is that of the text between the quotes.
    fn text_of(&self, key: &str, item: &'r Item<'t>) -> Option<Written<String>> {
        let text = self.convert(key, item, "a string in quotes", |value| value.as_str().map(String::from))?;
        Some(Written { span: inside_quotes(self.source, text.span), ..text })
    }

    pub fn texts(&self, key: &str) -> Vec<Written<String>> {
        let items = self.read(key, "an array of strings", DeValue::as_array);
        items.into_iter().flat_map(|items| items.value.iter()).filter_map(|item| self.text_of(key, item)).collect()
    }

    /// The one of `meanings` that stands at the place of the chosen string in the schema.
    pub fn choice<T: Copy>(&self, key: &str, meanings: &[T]) -> Option<T> {
        let choices = schema::keys(&self.header).iter().find(|known| known.name == key)?.choices;
        let text = self.text(key)?;
        let position = choices.iter().position(|choice| *choice == text.value);
        if position.is_none() {
            let list = choices.iter().map(|choice| format!("\"{choice}\"")).collect::<Vec<_>>().join(", ");
            self.error(Code::InvalidValue, text.span, format!("`{key}` must be one of {list}"), |diagnostic| {
                diagnostic.suggest(&text.value, choices);
            });
        }
        meanings.get(position?).copied()
    }

    pub fn raw(&self, key: &str) -> Option<Written<Raw>> {
        let item = self.entries.get(key)?;
        let raw = |value: &DeValue| match value {
            DeValue::String(text) => Some(Raw::Text(text.to_string())),
            DeValue::Array(items) => {
                items.iter().map(|item| number(item.get_ref())).collect::<Option<_>>().map(Raw::List)
            }
            other => number(other).map(Raw::Number),
        };
        let read = self.convert(key, item, "a finite number, an array of those, or an expression in quotes", raw);
        Some(read.unwrap_or(Written { value: Raw::Invalid, span: item.span().into() }))
    }

    /// The keys of a table whose keys the user chooses, in the order written.
    pub fn keys(&self) -> Vec<Written<String>> {
        let key = |key: &toml::Spanned<toml::de::DeString>| Written {
            value: key.get_ref().to_string(),
            span: inside_quotes(self.source, key.span().into()),
        };
        let mut keys: Vec<_> = self.entries.keys().map(key).collect();
        keys.sort_by_key(|key| key.span);
        keys
    }

    fn inner(&self, key: &str, table: Written<&'r DeTable<'t>>) -> Self {
        Table::new(
            format!("{}.{key}", self.header).trim_start_matches('.').into(),
            table.value,
            table.span,
            self.source,
            self.sink,
        )
    }

    pub fn table(&self, key: &str) -> Option<Self> {
        Some(self.inner(key, self.read(key, "a table", DeValue::as_table)?))
    }

    pub fn tables(&self, key: &str) -> Vec<Self> {
        let header = format!("{}.{key}", self.header);
        let what = format!("written with double brackets: `[[{}]]`", header.trim_start_matches('.'));
        let items = self.read(key, &what, DeValue::as_array).into_iter().flat_map(|items| items.value.iter());
        items
            .filter_map(|item| self.convert(key, item, &what, DeValue::as_table))
            .map(|table| self.inner(key, table))
            .collect()
    }
}

pub(super) fn inside_quotes(source: &Source, span: Span) -> Span {
    let text = source.slice(span);
    let quotes = ["\"\"\"", "'''", "\"", "'"]
        .into_iter()
        .find(|quotes| text.starts_with(quotes) && text.ends_with(quotes) && text.len() >= 2 * quotes.len());
    let width = quotes.map_or(0, str::len) as u32;
    Span::new(span.start + width, span.end - width)
}
