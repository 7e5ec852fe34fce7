//! A command's manual page, made from its help.

use std::io;

use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

/// The page in roff. Each subcommand's help becomes a section. So does each paragraph that follows
/// the options, under its first line if that ends in a colon, as `Examples:` does.
pub(crate) fn page(mut command: Command) -> io::Result<Vec<u8>> {
    command.build();
    let mut sections = Roff::new();
    let mut add = |title: &str, body: &str| {
        sections.control("SH", [&*title.to_uppercase()]).control("nf", []);
        body.lines().for_each(|line| _ = sections.text([roman(line)]));
        sections.control("fi", []);
    };
    for part in command.get_subcommands_mut().filter(|part| part.get_name() != "help") {
        add(&format!("The {part} command"), &part.render_help().to_string());
    }
    let epilogue = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    for paragraph in epilogue.split("\n\n").filter(|paragraph| !paragraph.is_empty()) {
        let titled = paragraph.split_once(":\n").filter(|(title, _)| !title.contains('\n'));
        let (title, body) = titled.unwrap_or(("Notes", paragraph));
        add(title, &body.strip_prefix("  ").unwrap_or(body).replace("\n  ", "\n"));
    }
    // Its own list of subcommands would refer to pages that do not exist.
    let (command, mut page) = (command.mut_subcommands(|part| part.hide(true)), Vec::new());
    Man::new(command.after_help(None)).render(&mut page)?;
    page.extend(sections.to_roff().bytes());
    Ok(page)
}
