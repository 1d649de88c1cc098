//! Explanations, as hover and completion show them.

/// A piece of code, and paragraphs about it. In those, only `` `code` `` is markup; all else is plain text.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Info {
    pub code: String,
    pub paragraphs: Vec<String>,
}

impl Info {
    pub fn new(code: impl Into<String>) -> Self {
        Self { code: code.into(), paragraphs: Vec::new() }
    }

    /// Adds a paragraph, unless it is empty.
    pub fn with(mut self, paragraph: impl Into<String>) -> Self {
        self.paragraphs.extend(Some(paragraph.into()).filter(|paragraph| !paragraph.is_empty()));
        self
    }

    /// Adds "LABEL `a`, `b`.", unless there are no names.
    pub fn with_list(self, label: &str, names: impl IntoIterator<Item = String>) -> Self {
        const MOST: usize = 12;
        let mut names: Vec<_> = names.into_iter().map(|name| format!("`{name}`")).collect();
        if names.len() > MOST {
            let more = format!("and {} more", names.len() - MOST);
            names.splice(MOST.., [more]);
        }
        if names.is_empty() { self } else { self.with(format!("{label} {}.", names.join(", "))) }
    }

    pub fn plain(&self) -> String {
        let parts = [&self.code].into_iter().filter(|code| !code.is_empty()).chain(&self.paragraphs);
        parts.cloned().collect::<Vec<_>>().join("\n\n")
    }

    pub fn markdown(&self) -> String {
        let longest_run = self.code.split(|character| character != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(longest_run.max(2) + 1);
        let code = (!self.code.is_empty()).then(|| format!("{fence}grain-particles\n{}\n{fence}", self.code));
        let paragraphs =
            self.paragraphs.iter().map(|paragraph| paragraph.lines().map(escaped).collect::<Vec<_>>().join("\n"));
        code.into_iter().chain(paragraphs).collect::<Vec<_>>().join("\n\n")
    }
}

/// One line as Markdown that shows it as it is, apart from its code spans.
fn escaped(line: &str) -> String {
    let line = line.trim_start();
    let pieces: Vec<_> = line.split('`').collect();
    let has_code_spans = pieces.len() % 2 == 1 && !line.contains("``");
    let mut markdown = String::new();
    for (index, piece) in pieces.iter().enumerate() {
        if has_code_spans && index % 2 == 1 {
            markdown += &format!("`{piece}`");
            continue;
        }
        markdown += if index > 0 && !has_code_spans { "\\`" } else { "" };
        for character in piece.chars() {
            let starts_block = "#-+=".contains(character) && markdown.is_empty();
            markdown.extend((starts_block || "\\*_[]<>&|~$".contains(character)).then_some('\\'));
            markdown.push(character);
        }
    }
    markdown
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_users_text_stays_text() {
        let info = Info::new("#define A ```").with("# a*b* [x](command:y) <img> `a*b`").with("odd ` tick_");
        assert_eq!(
            info.markdown(),
            "````grain-particles\n#define A ```\n````\n\n\\# a\\*b\\* \\[x\\](command:y) \\<img\\> `a*b`\n\nodd \\` tick\\_"
        );
    }
}
