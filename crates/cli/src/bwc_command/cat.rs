//! The command line of `bwccat`, which stands for `bwc -dc`.

use std::ffi::OsString;

use clap::{ArgMatches, Command, CommandFactory, FromArgMatches};
use frontend::Failure;

use super::arguments::Arguments;

pub(super) const NAME: &str = "bwccat";

/// The arguments of `bwc` that the help shows.
const SHOWN: [&str; 9] =
    ["files", "force", "recursive", "quiet", "threads", "memory", "range", "recover", "max_output"];

const EPILOGUE: &str = "\
Examples:
  bwccat app.log.bwc | less          Read a compressed log
  bwccat --range=-2k: app.log.bwc    Print its last 2 KiB
  bwccat -f app.log.1.bwc app.log    Join compressed and plain files";

/// Parses `words`, the command's name first. `None` if they only asked for help.
pub(super) fn parse(
    words: impl IntoIterator<Item = OsString>,
) -> Result<Option<Arguments>, Failure> {
    let mut words = Vec::from_iter(words);
    if frontend::parse::<Cat>(words.clone())?.is_none() {
        return Ok(None);
    }
    words.insert(words.len().min(1), "-dc".into());
    Arguments::parse(words)
}

/// Gives the help and the usage errors under this command's name. It keeps no values.
struct Cat;

impl clap::Parser for Cat {}

impl CommandFactory for Cat {
    fn command() -> Command {
        Arguments::command()
            .name(NAME)
            .about("Decompress .bwc and .bz2 files to standard output, as bwc -dc does")
            .after_help(EPILOGUE)
            .mut_args(|flag| {
                let is_shown = SHOWN.contains(&flag.get_id().as_str());
                flag.hide(!is_shown).help_heading(None)
            })
            .mut_arg("force", |flag| flag.help("Copy files that are not compressed as they are"))
    }

    fn command_for_update() -> Command {
        Self::command()
    }
}

impl FromArgMatches for Cat {
    fn from_arg_matches(_: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self)
    }

    fn update_from_arg_matches(&mut self, _: &ArgMatches) -> Result<(), clap::Error> {
        Ok(())
    }
}
