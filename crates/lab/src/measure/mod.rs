//! Measures methods as their users meet them: whole processes, from a file to a file.
//!
//! On each file the methods take turns, round after round, so that a slow spell of the machine
//! hits them all. A command's time is its best and its memory its worst. Every decoding is compared
//! with the original.

mod pipeline;
mod results;

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

pub use pipeline::{Pipeline, Step};
pub use results::{Cost, Measurement, Outcome, Results};

use crate::{interrupt, markup};

const BAR_STEPS: u64 = 1000;

/// Where a method comes from. The plot colours by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// `bwc` and `bwzip2`.
    Compressor,
    /// A stage, or several.
    Recipe,
    /// Somebody else's program.
    Peer,
}

/// A way to encode files and, as a rule, to decode them again.
///
/// Methods with equal encoders share its runs, so several decoders can be tried on one program's
/// files at no extra cost.
#[derive(Clone, Debug)]
pub struct Method {
    /// What the tables call it.
    pub name: String,
    /// Where it comes from.
    pub family: Family,
    /// What encodes a file.
    pub encode: Pipeline,
    /// What decodes it again, unless only encoding is measured.
    pub decode: Option<Pipeline>,
}

impl Method {
    /// A method whose round trip is checked.
    pub fn new(
        name: impl Into<String>,
        family: Family,
        encode: impl Into<Pipeline>,
        decode: impl Into<Pipeline>,
    ) -> Self {
        Self { name: name.into(), family, encode: encode.into(), decode: Some(decode.into()) }
    }

    /// A program that takes gzip's `-c` and `-d`. `both` are the flags for both directions.
    pub fn like_gzip(name: &str, family: Family, both: &Step, encoding: &[&str]) -> Self {
        Self::new(name, family, both.with(encoding).with(["-c"]), both.with(["-d", "-c"]))
    }

    /// A program that takes `-` and `+`.
    pub fn signed(name: impl Into<String>, family: Family, step: &Step) -> Self {
        Self::new(name, family, step.with(["-"]), step.with(["+"]))
    }
}

/// How often to run each command.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    /// The most runs on each file. There is always one.
    pub runs: u32,
    /// A command is not repeated once it has used this much time over all the files.
    pub patience: Duration,
}

impl Plan {
    /// Measures each method on each file. A method that fails is recorded and stops nothing.
    /// A terminal shows a progress bar meanwhile.
    ///
    /// # Errors
    /// If a file is missing, there is no room for scratch files, or the user interrupts.
    pub fn measure(self, methods: &[Method], files: &[PathBuf]) -> io::Result<Results> {
        let sizes = files.iter().map(|file| Ok(fs::metadata(file)?.len()));
        let sizes = sizes.collect::<io::Result<Vec<_>>>()?;
        // Each file counts one byte more, so that empty files move the progress bar too.
        let total = sizes.iter().sum::<u64>() + sizes.len() as u64;
        let turns = methods.len() * self.runs.max(1) as usize;
        let (mut outcomes, mut done) = (Vec::new(), 0.0);
        let bar = progress_bar();
        for (file, size) in files.iter().zip(sizes) {
            let share = (size + 1) as f64 / total as f64;
            let mut trial = Trial::new(methods, file, self.patience.mul_f64(share))?;
            for index in (0..methods.len()).cycle().take(turns) {
                bar.set_position((done * BAR_STEPS as f64) as u64);
                bar.set_message(markup::plain(&format!(
                    "{}, {}",
                    methods[index].name,
                    file.display()
                )));
                trial.take_turn(index);
                interrupt::check()?;
                done += share / turns as f64;
            }
            outcomes.push(trial.finish(size));
        }
        Ok(Results { methods: methods.to_vec(), files: files.to_vec(), outcomes })
    }
}

/// It is drawn between runs only, so it takes no time from them.
fn progress_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {elapsed:>3}  {wide_msg}");
    let style = style.expect("the template is sound");
    ProgressBar::new(BAR_STEPS).with_style(style).with_finish(ProgressFinish::AndClear)
}

/// The runs of one command on one file.
#[derive(Default)]
struct Tally {
    best: Option<Cost>,
    spent: Duration,
    failure: Option<String>,
}

impl Tally {
    fn add(&mut self, patience: Duration, run: impl FnOnce() -> io::Result<Cost>) {
        if self.failure.is_some() || (self.best.is_some() && self.spent >= patience) {
            return;
        }
        match run() {
            Ok(cost) => {
                self.spent += cost.time;
                self.best = Some(self.best.map_or(cost, |best| best.best_of(cost)));
            }
            Err(error) => self.failure = Some(error.to_string()),
        }
    }

    fn result(&self, action: &str) -> Result<Option<Cost>, String> {
        match &self.failure {
            Some(cause) => Err(format!("{action} failed: {cause}")),
            None => Ok(self.best),
        }
    }
}

/// All the methods on one file.
struct Trial<'a> {
    methods: &'a [Method],
    file: &'a Path,
    patience: Duration,
    scratch: tempfile::TempDir,
    encodings: Vec<Tally>,
    decodings: Vec<Tally>,
}

impl<'a> Trial<'a> {
    fn new(methods: &'a [Method], file: &'a Path, patience: Duration) -> io::Result<Self> {
        let tallies = || methods.iter().map(|_| Tally::default()).collect();
        let scratch = tempfile::tempdir()?;
        Ok(Self { methods, file, patience, scratch, encodings: tallies(), decodings: tallies() })
    }

    /// The first method that encodes as method `index` does, and the file that it writes.
    fn encoder(&self, index: usize) -> (usize, PathBuf) {
        let same = |method: &Method| method.encode == self.methods[index].encode;
        let first = self.methods.iter().position(same).unwrap_or(index);
        (first, self.scratch.path().join(first.to_string()))
    }

    fn take_turn(&mut self, index: usize) {
        let method = &self.methods[index];
        let (encoder, encoded) = self.encoder(index);
        if encoder == index {
            self.encodings[index].add(self.patience, || method.encode.run(self.file, &encoded));
        }
        let (Some(decode), None) = (&method.decode, &self.encodings[encoder].failure) else {
            return;
        };
        let decoded = self.scratch.path().join("decoded");
        self.decodings[index].add(self.patience, || {
            let cost = decode.run(&encoded, &decoded)?;
            expect_equal(self.file, &decoded).map(|()| cost)
        });
    }

    fn finish(self, original: u64) -> Vec<Outcome> {
        let outcome = |index| {
            let (encoder, encoded) = self.encoder(index);
            let encode = self.encodings[encoder].result("encoding")?.unwrap_or_default();
            let decode = self.decodings[index].result("decoding")?;
            let encoded = fs::metadata(encoded).map_err(|error| format!("no output: {error}"))?;
            Ok(Measurement { original, encoded: encoded.len(), encode, decode })
        };
        (0..self.methods.len()).map(outcome).collect()
    }
}

/// Compares piece by piece, because memory that this process holds would count towards the peaks of
/// its children.
fn expect_equal(original: &Path, decoded: &Path) -> io::Result<()> {
    let open = |path| File::open(path).map(|file| BufReader::with_capacity(64 << 10, file));
    let (mut original, mut decoded, mut offset) = (open(original)?, open(decoded)?, 0);
    loop {
        let (expected, actual) = (original.fill_buf()?, decoded.fill_buf()?);
        if expected.is_empty() && actual.is_empty() {
            return Ok(());
        }
        let length = expected.len().min(actual.len());
        if length == 0 || expected[..length] != actual[..length] {
            offset += expected.iter().zip(actual).take_while(|(a, b)| a == b).count() as u64;
            return Err(io::Error::other(format!("the round trip differs at byte {offset}")));
        }
        original.consume(length);
        decoded.consume(length);
        offset += length as u64;
    }
}
