//! Test files with the verdict that bzip2 gives each.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use sha2::{Digest, Sha256};

use super::{Bwzip2, THREAD_COUNTS, Tally, output};
use crate::workspace;

/// A row of `expected.tsv`. The length and the digest are `-` for a file that must be refused.
#[derive(Deserialize)]
struct Verdict {
    file: String,
    exit: i32,
    bytes: String,
    sha256: String,
}

pub fn check(bwzip2: &Bwzip2, folder: &Path, tally: &mut Tally) -> Result<()> {
    let path = folder.join("expected.tsv");
    let verdicts = parse(&workspace::read(&path)?).with_context(|| path.display().to_string())?;
    for verdict in verdicts {
        tally.record(&verdict.file, verdict.check(bwzip2, folder));
    }
    Ok(())
}

fn parse(table: &[u8]) -> Result<Vec<Verdict>> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(b'\t').trim(csv::Trim::All).from_reader(table);
    let verdicts: Vec<_> = reader.deserialize().collect::<Result<_, _>>()?;
    ensure!(!verdicts.is_empty(), "the table lists no file");
    Ok(verdicts)
}

impl Verdict {
    fn check(&self, bwzip2: &Bwzip2, folder: &Path) -> Result<String> {
        let file = std::path::absolute(folder.join(&self.file))?;
        for threads in THREAD_COUNTS {
            let output = output(&mut bwzip2.decompress(threads, &file))?;
            let (status, exit) = (output.status, self.exit);
            ensure!(status.code() == Some(exit), "{status}, not {exit}, at -n{threads}");
            let length = output.stdout.len().to_string();
            let digest = hex::encode(Sha256::digest(&output.stdout));
            let is_right = length == self.bytes && digest.eq_ignore_ascii_case(&self.sha256);
            ensure!(exit != 0 || is_right, "{length} bytes with SHA-256 {digest} at -n{threads}");
        }
        Ok(if self.exit == 0 { format!("{} bytes", self.bytes) } else { "refused".to_owned() })
    }
}
