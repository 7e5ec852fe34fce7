//! `bwlab inspect`: a hex dump with the fields labelled.

use std::io::Read;
use std::path::{Path, PathBuf};

use chain::Recipe;
use frontend::{Failure, Input};

use super::terminal;
use crate::inspect::{Detail, Format};
use crate::show::{BOLD, count};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  bwlab inspect abra.txt.huff")]
pub struct Arguments {
    /// The file, or - for standard input
    file: PathBuf,

    /// The file's format [default: recognised from its name or its first bytes]
    #[arg(long)]
    format: Option<Format>,

    /// List every block, code and byte
    #[arg(long)]
    all: bool,
}

pub fn run(Arguments { file: path, format, all }: Arguments) -> Result<(), Failure> {
    let mut file = Vec::new();
    Input::open(Some(&path))?.read_to_end(&mut file)?;
    let format =
        format.or_else(|| Format::of(&path, &file)).ok_or_else(|| unknown_format(&path))?;
    let detail = if all { Detail::All } else { Detail::Brief };
    let listing = format.list(&file, detail);
    let name = crate::markup::plain(&terminal::input_name(&path));
    let title = format!("{BOLD}{name}: {}, {}{BOLD:#}", format.name(), count(file.len(), "byte"));
    let printed = terminal::print(&format!("{title}\n\n{}", listing.render(&file, detail)));
    listing.verdict.map_err(|error| Failure::bad_data(error).in_file(&name))?;
    Ok(printed?)
}

fn unknown_format(path: &Path) -> Failure {
    let failure = Failure::usage("not named or marked as bwt, huff, bwc or bz2").in_file(path);
    match Recipe::from_file_name(path) {
        Ok(Some(recipe)) => failure.with_hint(format!("try bwlab explain {recipe} --decode FILE")),
        _ => failure.with_hint("say which it is with --format"),
    }
}
