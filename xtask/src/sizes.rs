//! Checks the compressed sizes of real files at every level, against a recorded table and against
//! what users expect.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use walkdir::WalkDir;

use crate::workspace::{executable, read, release_binaries, root};

const TABLE: &str = "xtask/snapshots/sizes.tsv";
const LEVELS: [u8; 9] = [1, 2, 3, 4, 5, 6, 7, 8, 9];
const DEFAULT: u8 = 5;

/// The lengths to which each file is also cut, to compare short inputs with gzip.
const CUTS: [usize; 4] = [1000, 3071, 3072, 10_000];
/// The frame around a short block has about this many bytes more than gzip's header and trailer.
const EXTRA_HEADER: usize = 19;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder that holds calgary/ and canterbury/
    #[arg(long, value_name = "DIR")]
    corpus: PathBuf,
    /// Write the table again, in place of comparing with it
    #[arg(long)]
    record: bool,
}

pub fn run(Arguments { corpus, record }: Arguments) -> Result<()> {
    let scratch = tempfile::NamedTempFile::new()?;
    let bwc = executable(&release_binaries()?, "bwc");
    let mut gate = Gate { bwc, scratch: scratch.path(), faults: Vec::new() };
    let mut table = String::from("file\t-1\t-2\t-3\t-4\t-5\t-6\t-7\t-8\t-9\n");
    for set in ["calgary", "canterbury"] {
        for entry in WalkDir::new(corpus.join(set)).min_depth(1).sort_by_file_name() {
            let entry = entry?;
            let name = format!("{set}/{}", entry.file_name().display());
            let sizes = gate.check(&name, &read(entry.path())?)?;
            writeln!(table, "{name}\t{}", sizes.map(|size| size.to_string()).join("\t"))?;
        }
    }

    let path = root().join(TABLE);
    if record {
        fs::write(&path, &table)?;
    }
    let recorded = String::from_utf8(read(&path)?)?;
    ensure!(recorded.lines().count() == table.lines().count(), "{TABLE} lists other files");
    for (was, is) in recorded.lines().zip(table.lines()).filter(|(was, is)| was != is) {
        gate.faults.push(format!("sizes have changed (--record accepts them)\n  {was}\n  {is}"));
    }
    gate.faults.iter().for_each(|fault| println!("FAIL {fault}"));
    if !gate.faults.is_empty() {
        bail!("{} checks of size failed", gate.faults.len());
    }
    println!("the sizes of {} files are as they should be", table.lines().count() - 1);
    Ok(())
}

struct Gate<'a> {
    bwc: PathBuf,
    scratch: &'a Path,
    faults: Vec<String>,
}

impl Gate<'_> {
    /// Notes what is wrong with the sizes of one file, and returns its size at each level.
    fn check(&mut self, name: &str, content: &[u8]) -> Result<[usize; 9]> {
        let mut sizes = [0; 9];
        for (index, level) in LEVELS.into_iter().enumerate() {
            sizes[index] = self.ours(content, level)?;
            let least = sizes[..index].iter().copied().min().unwrap_or(sizes[0]);
            self.expect(name, &format!("-{level} against a lower level"), sizes[index], least, 5);
        }
        let cuts = CUTS.into_iter().filter_map(|length| content.get(..length));
        for cut in cuts.chain([content]) {
            let gzip = self.size(Command::new("gzip").args(["-9", "-n", "-c"]), cut)?;
            let what = format!("{} bytes against gzip -9", cut.len());
            self.expect(name, &what, self.ours(cut, DEFAULT)?, gzip + EXTRA_HEADER, 0);
        }
        if let Ok(text) = str::from_utf8(content)
            && !text.contains(['\0', '\r'])
        {
            let plain = sizes[usize::from(DEFAULT) - 1];
            let wide = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
            self.expect(name, "UTF-16 against UTF-8", self.ours(&wide, DEFAULT)?, plain, 10);
            let windows = text.replace('\n', "\r\n").into_bytes();
            self.expect(name, "CRLF against LF", self.ours(&windows, DEFAULT)?, plain, 5);
        }
        Ok(sizes)
    }

    /// Notes a fault if `size` is over `bound` by more than so many `thousandths`.
    fn expect(&mut self, name: &str, what: &str, size: usize, bound: usize, thousandths: usize) {
        if size * 1000 > bound * (1000 + thousandths) {
            self.faults.push(format!("{name}, {what}: {size} bytes and {bound}"));
        }
    }

    fn ours(&self, content: &[u8], level: u8) -> Result<usize> {
        self.size(Command::new(&self.bwc).arg(format!("-{level}")).arg("-c"), content)
    }

    fn size(&self, command: &mut Command, content: &[u8]) -> Result<usize> {
        fs::write(self.scratch, content)?;
        let output = command.arg(self.scratch).output();
        let output = output.with_context(|| format!("cannot run {command:?}"))?;
        ensure!(output.status.success(), "{command:?} failed");
        Ok(output.stdout.len())
    }
}
