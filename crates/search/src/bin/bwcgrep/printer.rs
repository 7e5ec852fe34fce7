//! The bytes that GNU grep prints for a line, a count or a name.

use std::io::{self, Write};

use bwc_search::{Encoding, Line, Position, Role};

use crate::arguments::BinaryFiles;
use crate::colors::Color;
use crate::files::File;
use crate::settings::{Mode, Settings};

/// Prints for one file.
pub(crate) struct Printer<'a, W> {
    pub(crate) output: &'a mut W,
    settings: &'a Settings,
    file: &'a File,
    /// Whether a group of lines has been printed, from this file or an earlier one.
    pub(crate) has_group: bool,
    /// The offset of the line that would continue the last group.
    pub(crate) group_end: Option<u64>,
    /// Whether a line was left out because it is not text.
    pub(crate) has_withheld: bool,
}

impl<'a, W: Write> Printer<'a, W> {
    pub(crate) fn new(output: &'a mut W, settings: &'a Settings, file: &'a File) -> Self {
        Self { output, settings, file, has_group: false, group_end: None, has_withheld: false }
    }

    #[inline]
    pub(crate) fn line(&mut self, line: &Line, role: Role) -> io::Result<()> {
        let Settings { arguments, colors, pattern, mode, .. } = self.settings;
        if let Some(Position { offset, .. }) = line.position.filter(|_| self.settings.has_context) {
            if self.has_group && self.group_end != Some(offset) {
                separate_groups(self.output, self.settings)?;
            }
            (self.has_group, self.group_end) = (true, Some(offset + line.text.len() as u64 + 1));
        }
        let (separator, color) = match role {
            Role::Selected => (b":", &colors.selected_match),
            Role::Context => (b"-", &colors.context_match),
        };
        let has_matches = (role == Role::Selected) != arguments.invert_match;
        if *mode == Mode::Matches && has_matches {
            for part in pattern.matches(line.text) {
                if self.admits(&line.text[part.clone()]) {
                    self.prefix(line.position, part.start, separator)?;
                    color.write(self.output, &line.text[part])?;
                    self.end_line()?;
                }
            }
        } else if *mode == Mode::Lines && self.admits(line.text) {
            self.prefix(line.position, 0, separator)?;
            let mut printed = 0;
            if has_matches && !color.is_plain() {
                for part in pattern.matches(line.text) {
                    self.output.write_all(&line.text[printed..part.start])?;
                    printed = part.end;
                    color.write(self.output, &line.text[part])?;
                }
            }
            self.output.write_all(&line.text[printed..])?;
            self.end_line()?;
        }
        Ok(())
    }

    pub(crate) fn count(&mut self, count: u64) -> io::Result<()> {
        self.prefix(None, 0, b":")?;
        write!(self.output, "{count}")?;
        self.end_line()
    }

    pub(crate) fn name(&mut self) -> io::Result<()> {
        self.settings.colors.file_name.write(self.output, &self.file.name)?;
        if self.settings.arguments.null { self.output.write_all(b"\0") } else { self.end_line() }
    }

    /// Whether `text` may be printed. Invalid UTF-8 counts as binary data.
    #[inline]
    fn admits(&mut self, text: &[u8]) -> bool {
        let Settings { encoding, binary_files, .. } = *self.settings;
        let is_free = encoding == Encoding::Bytes || binary_files == BinaryFiles::Text;
        let is_admitted = is_free || str::from_utf8(text).is_ok();
        self.has_withheld |= !is_admitted;
        is_admitted
    }

    /// What precedes the text that starts `column` bytes into a line.
    #[inline]
    fn prefix(
        &mut self,
        line: Option<Position>,
        column: usize,
        separator: &[u8],
    ) -> io::Result<()> {
        let Settings { arguments, colors, .. } = self.settings;
        if self.file.shows_name {
            colors.file_name.write(self.output, &self.file.name)?;
            match arguments.null {
                true => self.output.write_all(b"\0")?,
                false => colors.separator.write(self.output, separator)?,
            }
        }
        let Some(Position { number, offset }) = line else { return Ok(()) };
        if arguments.line_number {
            self.number(&colors.line_number, number, separator)?;
        }
        if arguments.byte_offset {
            self.number(&colors.byte_offset, offset + column as u64, separator)?;
        }
        Ok(())
    }

    fn number(&mut self, color: &Color, number: u64, separator: &[u8]) -> io::Result<()> {
        color.write(self.output, itoa::Buffer::new().format(number).as_bytes())?;
        self.settings.colors.separator.write(self.output, separator)
    }

    #[inline]
    fn end_line(&mut self) -> io::Result<()> {
        self.output.write_all(b"\n")?;
        if self.settings.flushes_lines { self.output.flush() } else { Ok(()) }
    }
}

pub(crate) fn separate_groups(output: &mut impl Write, settings: &Settings) -> io::Result<()> {
    let Settings { arguments, colors, .. } = settings;
    if arguments.no_group_separator {
        return Ok(());
    }
    colors.separator.write(output, arguments.group_separator.as_encoded_bytes())?;
    output.write_all(b"\n")
}
