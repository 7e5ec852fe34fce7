//! A command's manual page, made from its help.

use std::io;

use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

/// The page in roff. In the text that follows the help's options, a paragraph whose first line
/// ends in a colon, such as `Examples:`, becomes a section that keeps its line breaks.
pub(crate) fn page(command: Command) -> io::Result<Vec<u8>> {
    let epilogue = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let mut page = Vec::new();
    Man::new(command.after_help(None)).render(&mut page)?;
    let mut sections = Roff::new();
    for paragraph in epilogue.split("\n\n").filter(|paragraph| !paragraph.is_empty()) {
        let titled = paragraph.split_once(":\n").filter(|(title, _)| !title.contains('\n'));
        let (title, body) = titled.unwrap_or(("Notes", paragraph));
        sections.control("SH", [&*title.to_uppercase()]).control("nf", []);
        for line in body.lines() {
            sections.text([roman(line.strip_prefix("  ").unwrap_or(line))]);
        }
        sections.control("fi", []);
    }
    page.extend(sections.to_roff().bytes());
    Ok(page)
}
