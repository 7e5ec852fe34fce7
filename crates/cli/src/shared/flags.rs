//! Flags that both commands have.

use std::ffi::OsString;
use std::num::{IntErrorKind, ParseIntError};

use bwc::Threads;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use frontend::{Content, Durability};

const NAMES: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];

/// A thread count. A huge one is clamped, however many digits it has.
pub(crate) fn parse_threads(text: &str) -> Result<Threads, ParseIntError> {
    match text.parse() {
        Ok(count) => Ok(Threads::new(count)),
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => Ok(Threads::new(usize::MAX)),
        Err(error) => Err(error),
    }
}

/// The first number of several digits in a cluster of short flags, as in `-11` or `-k19`. clap
/// would read each digit as a level. The flags in `valued` take a value, so digits after them do
/// not count.
pub(crate) fn long_level<'a>(words: &'a [OsString], valued: &[char]) -> Option<&'a str> {
    words.iter().take_while(|word| *word != "--").find_map(|word| {
        let cluster = word.to_str()?.strip_prefix('-').filter(|rest| !rest.starts_with('-'))?;
        // A range such as `-20k:` is no cluster.
        let flags = cluster.split(valued).next().filter(|flags| !flags.contains(':'))?;
        flags.split(|letter: char| !letter.is_ascii_digit()).find(|digits| digits.len() > 1)
    })
}

/// How carefully files are stored.
#[derive(Clone, Copy, Debug, clap::Args)]
#[command(about = None, long_about = None, next_help_heading = "Storing")]
pub(crate) struct Storage {
    /// Decode each block again and compare it before writing it [default: on if the input will be
    /// removed]
    #[arg(long, overrides_with = "no_verify")]
    verify: bool,

    /// Skip that check, even if the input will be removed
    #[arg(long)]
    no_verify: bool,

    /// Replace and remove files without waiting for the output to reach the disk
    #[arg(long)]
    no_sync: bool,

    /// Do not make sparse files when decompressing
    #[arg(long)]
    no_sparse: bool,
}

impl Storage {
    pub(crate) fn verifies(self, removes_input: bool) -> bool {
        self.verify || (removes_input && !self.no_verify)
    }

    pub(crate) fn durability(self) -> Durability {
        if self.no_sync { Durability::Unsynced } else { Durability::Synced }
    }

    pub(crate) fn decoded_content(self) -> Content {
        Content::decoded(!self.no_sparse)
    }
}

/// `-1` to `-9`, `--fast` and `--best`, of which the last one given counts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LevelFlag(pub(crate) Option<u8>);

impl Args for LevelFlag {
    fn augment_args(command: Command) -> Command {
        let flags = NAMES.into_iter().zip('1'..='9').map(|(name, digit)| {
            let flag = Arg::new(name).short(digit).action(ArgAction::SetTrue);
            let flag = flag.overrides_with_all(NAMES);
            match digit {
                '1' => flag
                    .long("fast")
                    .help("Compress fastest. The levels -2 to -8 lie between this and -9"),
                '9' => flag.long("best").help("Compress to the smallest size"),
                _ => flag.hide(true),
            }
        });
        // The heading that the levels were given must not spread to later flags.
        command.args(flags).next_help_heading(None)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for LevelFlag {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = (1..).zip(NAMES).find(|(_, name)| matches.get_flag(name));
        Ok(Self(given.map(|(level, _)| level)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0 = Self::from_arg_matches(matches)?.0.or(self.0);
        Ok(())
    }
}
