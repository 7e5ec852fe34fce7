//! Searches one file, and prints what the mode asks for.

use std::io::{self, ErrorKind, Seek, Write};

use bwc_search::{Error, Options, Role, Search};
use frontend::Handle;

use crate::arguments::BinaryFiles;
use crate::printer::Printer;
use crate::settings::{Mode, Settings};
use crate::stalls::Impatient;

/// What is left to say about a file once its output has been printed.
#[derive(Default)]
pub(crate) struct Report {
    pub(crate) has_selected: bool,
    /// Whether a later group of lines needs a separator, and whether this file has a group.
    pub(crate) has_group: bool,
    pub(crate) has_lines: bool,
    /// Whether a line of binary data was left out.
    pub(crate) has_withheld: bool,
    pub(crate) failure: Option<Error>,
}

impl Report {
    pub(crate) fn failed(error: impl Into<Error>) -> Self {
        Self { failure: Some(error.into()), ..Self::default() }
    }
}

/// Fails only if the output does. A fault in the input is part of the report.
pub(crate) fn search(
    input: &Handle,
    settings: &Settings,
    options: &Options,
    mut printer: Printer<impl Write>,
) -> io::Result<Report> {
    let mut search = match start(input, settings, options) {
        Ok(search) => search,
        Err(error) => return Ok(Report::failed(error)),
    };
    let prints_lines = matches!(settings.mode, Mode::Lines | Mode::Matches);
    let skips_binary = settings.binary_files == BinaryFiles::WithoutMatch;
    let (mut selected, mut context_left, mut failure) = (0, 0, None);
    while selected < settings.most || context_left > 0 {
        let line = match search.next_line() {
            Ok(Some(line)) => line,
            Ok(None) => break,
            Err(error) if error.io_error().is_some_and(|it| it.kind() == ErrorKind::WouldBlock) => {
                printer.output.flush()?;
                continue;
            }
            Err(error) => {
                failure = Some(error);
                break;
            }
        };
        // After the last line that may be selected, even one that matches is only context.
        let role = if selected < settings.most { line.role } else { Role::Context };
        if role == Role::Selected {
            (selected, context_left) = (selected + 1, settings.after);
        } else {
            context_left = context_left.saturating_sub(1);
        }
        if prints_lines && !line.is_binary {
            printer.line(&line, role)?;
        } else if line.is_binary && role == Role::Selected && (prints_lines || skips_binary) {
            (printer.has_withheld, printer.has_group) = (true, settings.has_context);
            break;
        }
    }
    let selected = if skips_binary && search.is_binary() { 0 } else { selected };
    // A count or an absence would be a claim about text that was not searched.
    match settings.mode {
        Mode::Count if failure.is_none() => printer.count(selected)?,
        Mode::NameIfNotFound if failure.is_none() && selected == 0 => printer.name()?,
        Mode::NameIfFound if selected > 0 => printer.name()?,
        _ => {}
    }
    let has_withheld = printer.has_withheld && !skips_binary;
    let (has_group, has_lines) = (printer.has_group, printer.group_end.is_some());
    Ok(Report { has_selected: selected > 0, has_group, has_lines, has_withheld, failure })
}

fn start(input: &Handle, settings: &Settings, options: &Options) -> Result<Search, Error> {
    let (pattern, mut file) = (&settings.pattern, input.file());
    match input.metadata() {
        None => Ok(Search::stream(Impatient::new(input.try_clone()?)?, pattern, options)),
        // The files of /proc claim to be empty, and some of them cannot seek.
        Some(found) if found.len() > 0 && file.stream_position()? == 0 => {
            Search::seekable(file.try_clone()?, pattern, options)
        }
        Some(_) => Ok(Search::stream(input.try_clone()?, pattern, options)),
    }
}
