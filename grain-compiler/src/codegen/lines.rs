//! Indented text that keeps a driver's line count in step with the scripts'.

#[derive(Default)]
pub(super) struct Lines {
    pub text: String,
    depth: usize,
    /// The number that a driver gives the next line, once a `#line` has set it.
    next_number: Option<u32>,
}

impl Lines {
    /// Adds a line, or several.
    pub fn line(&mut self, text: impl AsRef<str>) {
        for line in text.as_ref().split('\n') {
            if !line.is_empty() && !line.starts_with('#') {
                self.text.extend(std::iter::repeat_n("    ", self.depth.min(16)));
            }
            self.text.push_str(line);
            self.text.push('\n');
            // After a conditional, the count depends on which branch's `#line`s the driver has obeyed.
            self.next_number = self.next_number.filter(|_| !line.starts_with('#')).map(|number| number + 1);
        }
    }

    /// Makes the next line have this number.
    pub fn number(&mut self, number: u32) {
        match self.next_number.and_then(|next| number.checked_sub(next)) {
            Some(0) => {}
            Some(1) => self.line(""),
            _ => self.line(format!("#line {number}")),
        }
        self.next_number = Some(number);
    }

    pub fn open(&mut self, head: impl AsRef<str>) {
        self.line(format!("{} {{", head.as_ref()).trim_start());
        self.depth += 1;
    }

    pub fn close(&mut self, tail: &str) {
        self.depth -= 1;
        self.line(format!("}}{tail}"));
    }

    /// Closes a block and opens the next on the same line.
    pub fn reopen(&mut self, head: &str, number: Option<u32>) {
        self.depth -= 1;
        if let Some(number) = number {
            self.number(number);
        }
        self.open(format!("}} {head}"));
    }
}
