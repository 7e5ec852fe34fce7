//! `cargo xtask interop`: checks that the real `bwzip2` and libbz2 work with other implementations
//! of the format.

mod libbz2;
mod peers;
mod spark;
mod vectors;

use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use anyhow::{Context, Result, ensure};

use crate::workspace;

/// One thread decodes sequentially, while more threads guess where blocks begin.
const THREAD_COUNTS: [u32; 3] = [1, 2, 7];

#[derive(clap::Args)]
pub struct Arguments {
    /// Files to exchange with the peers, besides the generated ones
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Also decode the files that DIR/expected.tsv lists, with the columns file, exit, bytes and
    /// sha256
    #[arg(long, value_name = "DIR")]
    vectors: Option<PathBuf>,

    /// Also have a local PySpark read one of our files in splits (needs `pip install pyspark`)
    #[arg(long)]
    spark: bool,

    /// Also run bzip2, bsdtar, zip, unzip, gpg, dpkg-deb and CPython's test_bz2 on our libbz2 (Linux
    /// only)
    #[arg(long)]
    libbz2: bool,

    /// Also run the tests of our libbz2 under valgrind
    #[arg(long)]
    valgrind: bool,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let bwzip2 = Bwzip2(workspace::executable(&workspace::release_binaries()?, "bwzip2"));
    let scratch = tempfile::tempdir()?;
    let mut tally = Tally::default();
    peers::check(&bwzip2, &arguments.files, scratch.path(), &mut tally)?;
    if let Some(folder) = &arguments.vectors {
        vectors::check(&bwzip2, folder, &mut tally)?;
    }
    if arguments.spark {
        tally.record("Spark reads our file in splits", spark::check(&bwzip2, scratch.path()));
    }
    if arguments.libbz2 {
        libbz2::check(scratch.path(), &mut tally)?;
    }
    if arguments.valgrind {
        tally.record("our libbz2 under valgrind", libbz2::valgrind());
    }
    println!("checks: {}; failures: {}", tally.checks, tally.failures);
    ensure!(tally.failures == 0, "interoperation failed");
    Ok(())
}

#[derive(Default)]
struct Tally {
    checks: usize,
    failures: usize,
}

impl Tally {
    /// Prints a check, with a note if it passed and the reason if not.
    fn record(&mut self, name: &str, outcome: Result<String>) {
        self.checks += 1;
        self.failures += usize::from(outcome.is_err());
        match outcome {
            Ok(note) => println!("ok    {name}: {note}"),
            Err(error) => println!("FAIL  {name}: {error:#}"),
        }
    }
}

/// The command under test.
struct Bwzip2(PathBuf);

impl Bwzip2 {
    fn on_threads(&self, threads: u32) -> Command {
        let mut command = Command::new(&self.0);
        command.env_remove("BZIP2").env_remove("BZIP").arg(format!("-n{threads}"));
        command
    }

    /// Compresses at every thread count, which must make no difference.
    fn compress(&self, level: u8, file: &Path) -> Result<Vec<u8>> {
        let compress =
            |threads| stdout(self.on_threads(threads).arg(format!("-c{level}")).arg(file));
        let [first, others @ ..] = THREAD_COUNTS;
        let compressed = compress(first)?;
        for threads in others {
            ensure!(compress(threads)? == compressed, "{threads} threads write other bytes");
        }
        Ok(compressed)
    }

    fn decompress(&self, threads: u32, file: &Path) -> Command {
        let mut command = self.on_threads(threads);
        command.arg("-dc").arg(file);
        command
    }
}

fn output(command: &mut Command) -> Result<Output> {
    let output = command.stdin(Stdio::null()).output();
    output.with_context(|| format!("cannot run {}", command.get_program().display()))
}

/// The standard output of a command that must succeed.
fn stdout(command: &mut Command) -> Result<Vec<u8>> {
    let Output { status, stdout, stderr } = output(command)?;
    let complaint = String::from_utf8_lossy(&stderr);
    let last_line = complaint.trim_end().lines().next_back().unwrap_or_default();
    ensure!(
        status.success(),
        "{} ended with {status}: {last_line}",
        command.get_program().display()
    );
    Ok(stdout)
}
