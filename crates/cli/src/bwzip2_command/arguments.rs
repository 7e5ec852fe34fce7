//! bzip2's command line: its flags, its variables, and what the command's own name implies.

use std::env;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use bz2::{Level, Threads};
use clap::ArgAction;
use filter::Failure;

use crate::shared::flags::{LevelFlag, parse_threads};

const EPILOGUE: &str = "\
Named bunzip2 it decompresses, and named bzcat it decompresses to standard output.
The words of the variables BZIP2 and BZIP are read before the command line.
Exit status: 0 on success, 1 for wrong usage or failed I/O, 2 for damaged or foreign data.";

const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), " (", env!("CARGO_PKG_LICENSE"), ")");

/// A parallel replacement for bzip2. FILE is replaced by FILE.bz2
#[derive(Debug, clap::Parser)]
#[command(name = "bwzip2", version = VERSION, disable_version_flag = true)]
#[command(args_override_self = true, after_help = EPILOGUE)]
struct Flags {
    /// Files to work on; none means standard input
    #[arg(value_name = "FILE")]
    files: Vec<OsString>,

    /// Compress, whatever the command is named
    #[arg(short = 'z', long, overrides_with_all = ["decompress", "test"])]
    compress: bool,

    /// Decompress
    #[arg(short, long, overrides_with = "test")]
    decompress: bool,

    /// Decompress and check, writing nothing
    #[arg(short, long)]
    test: bool,

    /// Write to standard output, and keep the input
    #[arg(short = 'c', long)]
    stdout: bool,

    /// Keep the input
    #[arg(short, long)]
    keep: bool,

    /// Overwrite files, accept links, and when decompressing copy other data as it is
    #[arg(short, long)]
    force: bool,

    /// Use little memory: one thread, and level 2 at most
    #[arg(short, long)]
    small: bool,

    /// Show no warnings
    #[arg(short, long)]
    quiet: bool,

    /// Show progress, and say what became of each file
    #[arg(short, long)]
    verbose: bool,

    /// Use up to N threads [default: one per core, also for 0]
    #[arg(short = 'n', visible_short_alias = 'p', value_name = "N", value_parser = parse_threads)]
    threads: Option<Threads>,

    /// Print the version and the licence
    #[arg(short = 'V', long, visible_short_alias = 'L', visible_alias = "license")]
    #[arg(action = ArgAction::Version)]
    version: (),

    /// Accepted, as in bzip2, and without effect
    #[arg(long, aliases = ["repetitive-best", "exponential"], hide = true)]
    repetitive_fast: bool,

    #[command(flatten, next_help_heading = "Levels: blocks of 100 kB to 900 kB (the default)")]
    level: LevelFlag,
}

/// What is done to each file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Compress,
    Decompress,
    Test,
}

/// The flags, settled.
pub(super) struct Arguments {
    pub(super) files: Vec<PathBuf>,
    pub(super) action: Action,
    pub(super) stdout: bool,
    pub(super) keep: bool,
    pub(super) force: bool,
    pub(super) quiet: bool,
    pub(super) verbose: bool,
    pub(super) level: Level,
    pub(super) threads: Threads,
}

impl Arguments {
    /// Parses the `words` after the command's `name`. `None` if they only asked for help.
    pub(super) fn parse(name: &str, words: Vec<OsString>) -> Result<Option<Self>, Failure> {
        let is_ours = words.first().is_some_and(|word| starts_with(word, "--generate"));
        let words = if is_ours { words } else { in_bzip2_order(from_variables().chain(words)) };
        let Some(flags) = filter::parse::<Flags>([name.into()].into_iter().chain(words))? else {
            return Ok(None);
        };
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
        let highest = if flags.small { 2 } else { 9 };
        let usual_threads = || if flags.small { Threads::ONE } else { Threads::all_cores() };
        Ok(Some(Self {
            level: Level::new(flags.level.0.unwrap_or(9).min(highest))?,
            threads: flags.threads.unwrap_or_else(usual_threads),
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

/// The name that the command was started under.
pub(super) fn command_name(program: Option<OsString>) -> String {
    let name = program.as_deref().map(Path::new).and_then(Path::file_name);
    name.map_or("bwzip2".into(), OsStr::to_string_lossy).into_owned()
}

fn from_variables() -> impl Iterator<Item = OsString> {
    let values = ["BZIP2", "BZIP"].into_iter().filter_map(env::var_os);
    values.flat_map(|value| {
        Vec::from_iter(value.to_string_lossy().split_ascii_whitespace().map(OsString::from))
    })
}

/// bzip2 applies all long flags after all short ones, and passes over a lone `-`.
fn in_bzip2_order(mut words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let flagged = words.by_ref().take_while(|word| word != "--").filter(|word| word != "-");
    let (long, other): (Vec<_>, Vec<_>) = flagged.partition(|word| starts_with(word, "--"));
    other.into_iter().chain(long).chain(["--".into()]).chain(words).collect()
}

fn starts_with(word: &OsStr, prefix: &str) -> bool {
    word.as_encoded_bytes().starts_with(prefix.as_bytes())
}
