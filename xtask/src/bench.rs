//! `cargo xtask bench`: our release binaries beside the installed peers, reported as Markdown.
//!
//! A suite is one function that names its methods, has [`Session`] measure them, and states its
//! targets. Each table is printed as soon as it is known.

mod acb;
mod bwc;
mod bz2;
mod corpus;
mod deflated;
mod hosted;
mod pipeline;
mod programs;
mod records;
mod references;
mod repair;
mod search;
mod serial;
mod session;
mod size;
mod small;
mod speed;
mod stages;
mod system_libraries;
mod targets;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use lab::measure::Plan;

use corpus::Corpus;
use programs::Programs;
use session::Session;

#[derive(clap::Args)]
#[command(subcommand_negates_reqs = true, disable_help_subcommand = true)]
pub struct Arguments {
    /// A folder that holds calgary/, canterbury/ and silesia/, whose files may be .bz2
    #[arg(long, value_name = "DIR", required = true)]
    corpus: Option<PathBuf>,

    /// The suites to run [default: all]
    #[arg(long = "suite", value_name = "NAME", value_delimiter = ',')]
    suites: Vec<Suite>,

    /// Take the best of N runs
    #[arg(long, value_name = "N", default_value_t = 3)]
    runs: u32,

    /// Stop repeating a command once it has used this long on a set of files
    #[arg(long, value_name = "SECONDS", default_value_t = 8)]
    patience: u32,

    /// Files from outside the corpora, for the suites general, size, speed and search
    #[arg(long, value_name = "FILE", num_args = 1..)]
    extra: Vec<PathBuf>,

    /// Jars, PDFs, PNGs and other deflated files, for the suite deflated
    #[arg(long, value_name = "FILE", num_args = 1..)]
    deflated: Vec<PathBuf>,

    /// Tables, logs and dumps, for the suite records
    #[arg(long, value_name = "FILE", num_args = 1..)]
    records: Vec<PathBuf>,

    /// 40 MB of text, for the pipeline and for large blocks [default: a made text]
    #[arg(long, value_name = "FILE")]
    text: Option<PathBuf>,

    /// The tars of TypeScript 5.4.5, 5.5.4, 5.6.3 and 5.7.3, joined, for distant repeats
    #[arg(long, value_name = "FILE")]
    releases: Option<PathBuf>,

    /// The length of the input on which memory and threads are measured
    #[arg(long, value_name = "SIZE", default_value = "100000000", value_parser = codec::parse_size)]
    large: u64,

    /// The length of the longer input on which bwc's memory must stay flat, such as 5G
    #[arg(long, value_name = "SIZE", default_value = "300000000", value_parser = codec::parse_size)]
    long: u64,

    /// Draw size against speed, as the suite general measures them
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,

    #[command(subcommand)]
    reference: Option<references::Reference>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Suite {
    /// BurrowsWheeler, MoveToFront and Huffman, beside bzip2, libsais and algs4
    Pipeline,
    /// The other stages, beside their references
    Stages,
    /// bwc's levels, beside bsc, bsc-m03, bzip3 and lbzip2
    Bwc,
    /// bwc's size on each extra file, on counters and on distant repeats
    Size,
    /// bwc -7 on deflated files, beside xz and beside itself on their content
    Deflated,
    /// bwc on tables, logs and dumps, beside bzip3, xz, zpaq and Parquet
    Records,
    /// bwc's default level, beside bsc and itself on two threads
    Speed,
    /// bwc's threads and memory, and its speed on large blocks, zeros and random bytes
    Scaling,
    /// The share of each command that no other thread can take
    Serial,
    /// Thousands of small files, and one library call on a kilobyte
    Small,
    /// bwcgrep on each extra file, beside zstd with ripgrep, ugrep, and ripgrep alone
    Search,
    /// Damage that --repair and --parity mend, beside par2 and lziprecover
    Repair,
    /// The 128-bit and the portable kernels
    Vectors,
    /// bwzip2, beside bzip2, lbzip2 and mibz2
    Bz2,
    /// bwc.bz2 in Python and our libbz2 under bzip2, beside the originals, indexed_bzip2 and mibz2
    Hosted,
    /// Our levels beside every peer, on the extra files or else on Silesia
    General,
    /// ACB beside xz, and the comparisons of Bican's thesis
    Acb,
}

impl Suite {
    fn run(self, session: &mut Session, arguments: &Arguments) -> Result<()> {
        let Arguments { extra, text, releases, large, long, .. } = arguments;
        match self {
            Self::Pipeline => pipeline::run(session, *large, text.as_deref()),
            Self::Stages => stages::run(session),
            Self::Bwc => bwc::levels(session),
            Self::Size => size::run(session, extra, releases.as_deref()),
            Self::Deflated => deflated::run(session, &arguments.deflated),
            Self::Records => records::run(session, &arguments.records),
            Self::Speed => speed::run(session, extra),
            Self::Scaling => {
                bwc::scaling(session, *large, *long)?;
                bwc::large_blocks(session, text.as_deref())
            }
            Self::Serial => serial::run(session, *large),
            Self::Search => search::run(session, extra),
            Self::Small => small::run(session),
            Self::Repair => repair::run(session),
            Self::Vectors => speed::vectors(session),
            Self::Bz2 => bz2::run(session, *large),
            Self::Hosted => hosted::run(session, *large),
            Self::General => bwc::beside_all_peers(session, extra, arguments.plot.as_deref()),
            Self::Acb => acb::run(session),
        }
    }
}

pub fn run(arguments: Arguments) -> Result<()> {
    if let Some(reference) = &arguments.reference {
        return reference.run();
    }
    // Whatever can be wrong with the arguments shows before the long wait.
    let named = [&arguments.text, &arguments.releases].into_iter().flatten();
    let sets = [&arguments.extra, &arguments.deflated, &arguments.records];
    for file in sets.into_iter().flatten().chain(named) {
        std::fs::File::open(file).with_context(|| format!("cannot open {}", file.display()))?;
    }
    if let Some(plot) = &arguments.plot {
        let is_drawn = arguments.suites.is_empty() || arguments.suites.contains(&Suite::General);
        ensure!(is_drawn, "only the suite general is plotted");
        let folder = std::path::absolute(plot)?.with_file_name("");
        ensure!(folder.is_dir(), "cannot write the plot: {} is no folder", folder.display());
    }
    let corpus = Corpus::open(arguments.corpus.as_deref().context("--corpus is needed")?)?;
    let programs = Programs::new(crate::workspace::release_binaries()?);
    lab::interrupt::catch()?;

    let patience = Duration::from_secs(arguments.patience.into());
    let mut session = Session::begin(Plan { runs: arguments.runs, patience }, corpus, programs);
    let chosen = &arguments.suites[..];
    for suite in if chosen.is_empty() { Suite::value_variants() } else { chosen } {
        suite.run(&mut session, &arguments)?;
        session.print_targets();
    }
    session.finish()
}
