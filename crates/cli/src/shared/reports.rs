//! Prints reports on standard output. If that fails, the work goes on, and its own exit status
//! still counts.

use std::io::{self, Write};

use frontend::{Failure, Output, Status};

/// `figures` as one line of JSON. Control characters that JSON allows are escaped too, since they
/// could drive a terminal.
pub(crate) fn json_line(figures: &impl serde::Serialize) -> String {
    let json = serde_json::to_string(figures).expect("figures are plain data with named fields");
    let escape = |letter: char| format!("\\u{:04x}", u32::from(letter));
    let spell = |letter: char| if letter.is_control() { escape(letter) } else { letter.into() };
    json.chars().map(spell).chain(["\n".to_owned()]).collect()
}

#[derive(Default)]
pub(crate) struct Reports {
    output: Option<Output>,
    failure: Option<Failure>,
}

impl Reports {
    /// Prints `text`, unless an earlier report could not be printed.
    pub(crate) fn print(&mut self, text: &str) {
        if self.failure.is_none() {
            self.failure = self.try_print(text).err().map(Failure::from);
        }
    }

    fn try_print(&mut self, text: &str) -> io::Result<()> {
        let output = match &mut self.output {
            Some(output) => output,
            unopened => unopened.insert(Output::create(None)?),
        };
        output.write_all(text.as_bytes())?;
        output.flush()
    }

    /// Says why reports are missing, unless the pipe was simply closed.
    pub(crate) fn finish(self, command: &str) -> Status {
        let closed = || self.output?.commit().err().map(Failure::from);
        self.failure.or_else(closed).map_or(Status::Success, |failure| failure.report(command))
    }
}
