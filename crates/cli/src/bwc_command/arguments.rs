//! The flags of `bwc`, and what they add up to.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use bwc::{Filters, Level, Limit, Recipe, Threads};
use frontend::{Existing, Failure};

use super::range::Span;
use super::values::{detached_window, parse_block_size, parse_percent, parse_window};
use crate::shared::coders::{DEFAULT_MEMORY, Settings};
use crate::shared::flags::{LevelFlag, Storage, long_level, parse_threads};
use crate::shared::format::Format;
use crate::shared::names::claimed_format;

const COMPRESSING: &str = "Compressing (the default level is -5)";
const DECOMPRESSING: &str = "Decompressing";

const DAMAGE: &str = "Guarding against damage";

const OTHER_ACTIONS: [&str; 7] =
    ["compress", "decompress", "test", "list", "range", "recover", "measure"];

const EPILOGUE: &str = "\
Examples:
  bwc notes.txt                      Write notes.txt.bwc, and keep notes.txt
  bwc -d notes.txt.bwc               Restore notes.txt
  bwc -7 manual.pdf                  Also shrink a PDF, zip, PNG or gzip file
  bwc -9 -r --rm logs                Replace the files in a folder, at the best level
  tar -I bwc -cf src.tar.bwc src     Archive a folder
  bwc --convert --rm app.log.gz      Replace a gzip file by app.log.bwc
  bwc -d --range=-2k: app.log.bwc    Print the last 2 KiB
  app | bwc --flush-timeout 1000 >> app.log.bwc
                                     Compress a live log, flushing every second

Sizes:
  A size is a number of bytes, or has a unit: 900k, 5M, 5MB, 5MiB, 2G.
  All units are powers of 1024.

Exit status:
  0  Every file was processed and written.
  1  The usage was wrong, or a file could not be read or written.
  2  The data is damaged, in another format, or over a limit.";

/// Compress or decompress files. FILE is compressed to FILE.bwc, and is kept
#[derive(Debug, clap::Parser)]
#[command(name = "bwc", version, args_override_self = true, after_help = EPILOGUE)]
#[command(group = clap::ArgGroup::new("figures").args(["list", "measure", "repair", "recover"]).multiple(true))]
pub(super) struct Arguments {
    /// The files to process. With none, or with -, standard input is read
    #[arg(value_name = "FILE")]
    pub(super) files: Vec<PathBuf>,

    /// Compress, which is the default
    #[arg(short = 'z', long, overrides_with = "decompress")]
    #[arg(conflicts_with_all = ["test", "list", "range", "recover"])]
    compress: bool,

    /// Decompress .bwc or .bz2 files
    #[arg(short, long, alias = "uncompress")]
    decompress: bool,

    /// Check that compressed files are intact
    #[arg(short, long, conflicts_with = "output")]
    test: bool,

    /// List the sizes of compressed files. With -v, list every block
    #[arg(short, long, conflicts_with_all = ["test", "output", "range", "recover"])]
    list: bool,

    /// Turn gzip, bzip2, xz or zstd files into .bwc files, or compress a .bwc file again in place
    #[arg(long, conflicts_with_all = ["decompress", "test", "list", "range", "recover"])]
    #[arg(conflicts_with_all = ["repair", "add_parity", "format", "flush_timeout"])]
    pub(super) convert: bool,

    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout", overrides_with = "output")]
    pub(super) stdout: bool,

    /// Write to this file
    #[arg(short, long, value_name = "FILE", conflicts_with = "recursive")]
    pub(super) output: Option<PathBuf>,

    /// Keep the input, which is the default
    #[arg(short, long, overrides_with = "rm")]
    keep: bool,

    /// Remove the input once the output is safely on disk
    #[arg(long, conflicts_with_all = ["range", "recover"])]
    pub(super) rm: bool,

    /// Overwrite files, and allow compressed data on a terminal. With -dc, copy uncompressed files
    /// unchanged
    #[arg(short, long)]
    pub(super) force: bool,

    /// Process the files in folders and their subfolders
    #[arg(short, long)]
    pub(super) recursive: bool,

    /// Show no warnings and no progress
    #[arg(short, long, overrides_with = "verbose")]
    pub(super) quiet: bool,

    /// Print a line for each file
    #[arg(short, long)]
    pub(super) verbose: bool,

    /// Print the sizes, the ratio and the time. With -v, also for each stage
    #[arg(short, long, conflicts_with_all = ["range", "recover", "list"])]
    pub(super) measure: bool,

    /// Print the figures of -m, -l, --repair or --recover as JSON, one line per file
    #[arg(long, requires = "figures")]
    pub(super) json: bool,

    /// Use up to N threads [default: 0, which means one per core]
    #[arg(short = 'T', long, value_name = "N", value_parser = parse_threads)]
    threads: Option<Threads>,

    /// Use at most this much memory. Each thread needs 7 times the block size [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = frontend::size)]
    memory: Option<u64>,

    #[command(flatten, next_help_heading = COMPRESSING)]
    level: LevelFlag,

    /// Use blocks of at most this size, up to 1G [default: set by the level]
    #[arg(short, long, value_name = "SIZE", value_parser = parse_block_size)]
    #[arg(help_heading = COMPRESSING)]
    block_size: Option<usize>,

    /// With off, data such as programs, tables and audio is not first transformed to compress better
    /// [default: auto]
    #[arg(long, value_name = "WHEN", value_parser = frontend::choice::<Filters>())]
    #[arg(help_heading = COMPRESSING)]
    filters: Option<Filters>,

    /// Compress with these classic stages, such as bwt.mtf.huff. Chain --list shows them all
    #[arg(long, value_name = "RECIPE", conflicts_with = "filters")]
    #[arg(help_heading = COMPRESSING)]
    chain: Option<Recipe>,

    /// Find repeats up to SIZE apart, even across blocks. Compressing and decompressing both need
    /// that much more memory. 10 to 31 mean a power of two, and 0 turns it off [default SIZE: 256M]
    #[arg(long, value_name = "SIZE", num_args = 0..=1, require_equals = true)]
    #[arg(value_parser = parse_window, help_heading = COMPRESSING)]
    #[arg(conflicts_with = "chain")]
    long: Option<Option<usize>>,

    /// Write a file that bwcgrep can search without decoding it. The file is larger, most of all for
    /// logs and tables
    #[arg(long, conflicts_with_all = ["long", "chain", "filters"], help_heading = COMPRESSING)]
    searchable: bool,

    /// Write out piped input once it has waited this many milliseconds, so that a crash cannot lose
    /// it
    #[arg(long, value_name = "MS", help_heading = COMPRESSING)]
    flush_timeout: Option<u32>,

    /// Add parity data, so that --repair can rebuild the file after up to this percentage of its
    /// disk sectors is lost. Given a .bwc file, add it to that file in place
    #[arg(long, value_name = "PERCENT", value_parser = parse_percent)]
    #[arg(help_heading = DAMAGE)]
    pub(super) parity: Option<u8>,

    /// Set the parity of data that is compressed already, whatever its name or in a pipe. A file is
    /// changed in place unless you give -o or -c, and 0 removes the parity
    #[arg(long, value_name = "PERCENT", value_parser = parse_percent, help_heading = DAMAGE)]
    #[arg(conflicts_with_all = OTHER_ACTIONS, conflicts_with = "parity")]
    pub(super) add_parity: Option<u8>,

    /// Rebuild a damaged .bwc file exactly, and write it to -o or -c. If you name several FILEs,
    /// they are taken as copies of the same file
    #[arg(long, conflicts_with_all = OTHER_ACTIONS, help_heading = DAMAGE)]
    #[arg(conflicts_with_all = ["parity", "add_parity", "rm", "recursive"])]
    pub(super) repair: bool,

    /// The format to write
    #[arg(long, value_enum, default_value_t)]
    #[arg(help_heading = COMPRESSING)]
    pub(super) format: Format,

    /// Print only LENGTH bytes of the content, from offset START. A negative START counts from the
    /// end, and an empty LENGTH means all the rest
    #[arg(long, value_name = "START:LENGTH", value_parser = Span::parse, allow_hyphen_values = true)]
    #[arg(help_heading = DECOMPRESSING, conflicts_with = "recover")]
    pub(super) range: Option<Span>,

    /// Decompress whatever is intact in a damaged file, and report what is lost
    #[arg(long, help_heading = DECOMPRESSING)]
    pub(super) recover: bool,

    /// Fail if a file decompresses to more than this [default: no limit]
    #[arg(long, value_name = "SIZE", value_parser = frontend::size, help_heading = DECOMPRESSING)]
    max_output: Option<u64>,

    #[command(flatten)]
    pub(super) storage: Storage,
}

/// What is done to each file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Compress,
    Decompress,
    Test,
    List,
}

impl Arguments {
    /// Parses `words`, the command's name first. `None` if they only asked for help.
    pub(super) fn parse(words: Vec<OsString>) -> Result<Option<Self>, Failure> {
        if let Some(level) = long_level(&words, &['T', 'b', 'o']) {
            return Err(Failure::usage(format!(
                "there is no level {level}: they go from -1 to -9"
            )));
        }
        if let Some(size) = detached_window(&words) {
            return Err(Failure::usage(format!("write --long={size}, with an equals sign")));
        }
        frontend::parse(words)?.map(Self::validated).transpose()
    }

    /// Refuses what clap's rules cannot express.
    fn validated(self) -> Result<Self, Failure> {
        if self.repair && self.output.is_none() && !self.stdout {
            return Err(Failure::usage(
                "--repair never touches its input; name the output with -o",
            ));
        } else if self.output.is_some() && self.files.len() > 1 && !self.repair {
            return Err(Failure::usage("-o takes one input; to join several, use -c"));
        }
        if self.format == Format::Bz2 && self.has_bwc_flags() {
            let flags = "-b, --filters, --chain, --long, --searchable and --parity";
            return Err(Failure::usage(format!("{flags} do not apply to --format bz2")));
        }
        Ok(self)
    }

    pub(super) fn action(&self) -> Action {
        if self.list {
            Action::List
        } else if self.test {
            Action::Test
        } else if self.decompress || self.recover || self.range.is_some() {
            Action::Decompress
        } else {
            Action::Compress
        }
    }

    /// The parity to add to `path`, if it is an archive already. Piped input counts as an archive
    /// only with `--add-parity`. Otherwise it is compressed whatever it holds, so that `bwc -d`
    /// returns it.
    pub(super) fn added_parity(&self, path: Option<&Path>) -> Option<u8> {
        let is_archive = path.and_then(claimed_format) == Some(Format::Bwc);
        let is_implied =
            is_archive && !self.compress && !self.convert && self.action() == Action::Compress;
        self.add_parity.or(self.parity.filter(|_| is_implied))
    }

    /// As in xz, 0 means no timeout.
    pub(super) fn flush_timeout(&self) -> Option<Duration> {
        self.flush_timeout.filter(|&ms| ms > 0).map(|ms| Duration::from_millis(ms.into()))
    }

    /// Whether any flag says what the compressed file is to be like.
    pub(super) fn shapes_output(&self) -> bool {
        self.level.0.is_some() || self.has_bwc_flags()
    }

    /// Whether any flag asks for something that only the `.bwc` format has.
    fn has_bwc_flags(&self) -> bool {
        let shapes_blocks = self.block_size.is_some() || self.filters.is_some() || self.searchable;
        let adds_records = self.long.is_some() || self.parity.or(self.add_parity).is_some();
        shapes_blocks || adds_records || self.chain.is_some()
    }

    pub(super) fn existing(&self) -> Existing {
        if self.force { Existing::Replace } else { Existing::Keep }
    }

    /// Whether the system leaves less memory than the default, and the user has not overridden that.
    pub(super) fn is_capped(&self) -> bool {
        self.memory.is_none()
            && frontend::memory_budget().is_some_and(|budget| budget < DEFAULT_MEMORY)
    }

    pub(super) fn settings(&self) -> codec::Result<Settings> {
        let level = self.level.0.map_or(Ok(bz2::Level::DEFAULT), bz2::Level::new)?;
        Ok(Settings {
            threads: self.threads.unwrap_or_else(Threads::all_cores),
            memory: self.memory,
            limit: self.max_output.map_or(Limit::NONE, Limit::bytes),
            bwc: self.bwc_options()?,
            bz2: bz2::Options::new().level(level).verify(self.storage.verifies(self.rm)),
            searches_garbage: false,
            ignores_garbage: false,
        })
    }

    fn bwc_options(&self) -> codec::Result<bwc::Options> {
        let mut options = bwc::Options::new()
            .level(self.level.0.map_or(Ok(Level::DEFAULT), Level::new)?)
            .filters(self.filters.unwrap_or_default())
            .verify(self.storage.verifies(self.rm))
            .searchable(self.searchable)
            .parity(self.parity.unwrap_or(0));
        if self.measure {
            options = options.clock(clock);
        }
        options = self.window().into_iter().fold(options, bwc::Options::long);
        options = self.block_size.into_iter().fold(options, bwc::Options::block_size);
        options = self.encoder_memory().into_iter().fold(options, bwc::Options::memory);
        Ok(self.chain.iter().cloned().fold(options, bwc::Options::chain))
    }

    fn window(&self) -> Option<usize> {
        self.long.map(|window| window.unwrap_or(bwc::DEFAULT_WINDOW))
    }

    /// The user's limit, or the system's if that is lower than what the library would take.
    fn encoder_memory(&self) -> Option<u64> {
        if self.memory.is_some() && self.block_size.is_some() {
            // The user chose the block size, so the system's limit could only refuse it. `--memory`
            // overrides that.
            return self.memory;
        }
        // Without a limit, the library uses its default, or what one block needs if that is more.
        let needed = 7 * self.block_size.unwrap_or(0) as u64 + self.window().unwrap_or(0) as u64;
        let allowed = self.memory.unwrap_or(DEFAULT_MEMORY.max(needed));
        frontend::memory_budget().filter(|&cap| cap < allowed).or(self.memory)
    }
}

fn clock() -> Duration {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed()
}
