//! bzip2's command line: its flags, its variables, and what the command's own name implies.

use std::ffi::OsString;
use std::num::NonZeroU32;
use std::path::PathBuf;

use bz2::{Level, Limit, Threads};
use clap::ArgAction;
use frontend::Failure;

use super::words;
use crate::shared::coders::{Settings, WORKER_MEMORY};
use crate::shared::flags::{LevelFlag, Storage, long_level, parse_threads};

const PEERS: &str = "As in pbzip2 and lbzip2";

const EPILOGUE: &str = "\
Examples:
  bwzip2 notes.txt                     Replace it by notes.txt.bz2
  bwzip2 -dk notes.txt.bz2             Restore it, and keep notes.txt.bz2
  tar -I bwzip2 -cf src.tar.bz2 src    Archive a folder, on all cores

Names and environment:
  Under the name bunzip2 it decompresses, and as bzcat it does so to standard output.
  Flags in the variables BZIP2 and BZIP are read before the command line.

Exit status:
  0  Every file was processed and written.
  1  The usage was wrong, or a file could not be read or written.
  2  The data is damaged, or is not bzip2 data.";

const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), " (", env!("CARGO_PKG_LICENSE"), ")");

/// A parallel replacement for bzip2. FILE is replaced by FILE.bz2
#[derive(Debug, clap::Parser)]
#[command(name = "bwzip2", version = VERSION, disable_version_flag = true)]
#[command(args_override_self = true, after_help = EPILOGUE)]
struct Flags {
    /// The files to process. With none, standard input is read
    #[arg(value_name = "FILE")]
    files: Vec<OsString>,

    /// Compress, whatever the command is named
    #[arg(short = 'z', long, overrides_with_all = ["decompress", "test"])]
    compress: bool,

    /// Decompress
    #[arg(short, long, overrides_with = "test")]
    decompress: bool,

    /// Check that compressed files are intact
    #[arg(short, long)]
    test: bool,

    /// Write to standard output, and keep the input
    #[arg(short = 'c', long)]
    stdout: bool,

    /// Keep the input
    #[arg(short, long)]
    keep: bool,

    /// Overwrite files, and accept links. With -d, copy data that is not bzip2 unchanged
    #[arg(short, long)]
    force: bool,

    /// Save memory by using one thread, and level 2 at most
    #[arg(short, long)]
    small: bool,

    /// Show no warnings
    #[arg(short, long)]
    quiet: bool,

    /// Show progress, and print a line for each file
    #[arg(short, long)]
    verbose: bool,

    /// Print the version and the licence
    #[arg(short = 'V', long, visible_short_alias = 'L', visible_alias = "license")]
    #[arg(action = ArgAction::Version)]
    version: (),

    /// Accepted, as in bzip2, and without effect
    #[arg(long, aliases = ["repetitive-best", "exponential"], hide = true)]
    repetitive_fast: bool,

    /// Use up to N threads [default: 0, which means one per core]
    #[arg(short = 'n', visible_short_alias = 'p', value_name = "N", value_parser = parse_threads)]
    #[arg(help_heading = PEERS)]
    threads: Option<Threads>,

    /// Use no more threads than there are idle cores
    #[arg(short, long, help_heading = PEERS)]
    loadavg: bool,

    /// Use no more threads than fit in this many megabytes
    #[arg(short = 'm', value_name = "MB", help_heading = PEERS)]
    megabytes: Option<NonZeroU32>,

    /// With 0, extra bytes after the last stream are an error [default: 1]
    #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u8).range(..=1))]
    #[arg(help_heading = PEERS)]
    ignore_trailing_garbage: Option<u8>,

    /// Has no effect. Nor have -r (--read), -u (--sequential) and -S
    #[arg(short = 'b', value_name = "N", help_heading = PEERS)]
    piece_size: Option<NonZeroU32>,

    #[arg(short, long, alias = "sequential", short_aliases = ['u', 'S'], hide = true)]
    read: bool,

    #[command(flatten)]
    storage: Storage,

    #[command(
        flatten,
        next_help_heading = "Levels (blocks of 100 kB to 900 kB; the default is -9)"
    )]
    level: LevelFlag,
}

/// What is done to each file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Compress,
    Decompress,
    Test,
}

/// The command line, after defaults and overriding flags have been applied.
pub(super) struct Arguments {
    pub(super) files: Vec<PathBuf>,
    pub(super) action: Action,
    pub(super) stdout: bool,
    pub(super) keep: bool,
    pub(super) force: bool,
    pub(super) quiet: bool,
    pub(super) verbose: bool,
    pub(super) forbids_garbage: bool,
    pub(super) storage: Storage,
    pub(super) settings: Settings,
}

impl Arguments {
    /// Parses the `words` after the command's `name`. `None` if they only asked for help.
    pub(super) fn parse(name: &str, words: Vec<OsString>) -> Result<Option<Self>, Failure> {
        let words = words::prepared(name, words);
        let mistaken_level = long_level(&words, &['b', 'm', 'n', 'p']).map(str::to_owned);
        let Some(flags) = frontend::parse::<Flags>([name.into()].into_iter().chain(words))? else {
            return Ok(None);
        };
        if let Some(level) = mistaken_level.filter(|_| !flags.quiet) {
            frontend::warn(format_args!(
                "there is no level {level}: as in bzip2, the last digit counts"
            ));
        }
        let is_named = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
        let is_cat = is_named(&["zcat", "ZCAT", "z2cat", "Z2CAT"]);
        let decodes = flags.decompress || is_cat || is_named(&["unzip", "UNZIP"]);
        let action = match (flags.test, decodes && !flags.compress) {
            (true, _) => Action::Test,
            (false, true) => Action::Decompress,
            (false, false) => Action::Compress,
        };
        let stdout = flags.stdout || (is_cat && !flags.files.is_empty());
        if action == Action::Test && stdout {
            return Err(Failure::usage("-t writes nothing, so it cannot go with -c"));
        }
        let removes_input = !(stdout || flags.test || flags.keep || flags.files.is_empty());
        Ok(Some(Self {
            settings: flags.settings(removes_input)?,
            forbids_garbage: flags.ignore_trailing_garbage == Some(0),
            storage: flags.storage,
            files: flags.files.into_iter().map(PathBuf::from).collect(),
            action,
            stdout,
            keep: flags.keep,
            force: flags.force,
            quiet: flags.quiet,
            verbose: flags.verbose,
        }))
    }
}

impl Flags {
    fn settings(&self, removes_input: bool) -> codec::Result<Settings> {
        let highest = if self.small { 2 } else { 9 };
        let level = Level::new(self.level.0.unwrap_or(9).min(highest))?;
        Ok(Settings {
            threads: self.threads(),
            // pbzip2 runs in less than one of our threads needs, and scripts count on that.
            memory: self.megabytes.map(|most| WORKER_MEMORY.max(u64::from(most.get()) * 1_000_000)),
            limit: Limit::NONE,
            bwc: bwc::Options::new(),
            bz2: bz2::Options::new().level(level).verify(self.storage.verifies(removes_input)),
            searches_garbage: removes_input,
            ignores_garbage: true,
        })
    }

    fn threads(&self) -> Threads {
        let usual = || if self.small { Threads::ONE } else { Threads::all_cores() };
        let wanted = self.threads.unwrap_or_else(usual);
        let Some(load) = self.loadavg.then(frontend::load_average).flatten() else { return wanted };
        let idle = Threads::all_cores().get().saturating_sub(load.round() as usize);
        wanted.min(Threads::new(idle.max(1)))
    }
}
