//! `--repair`: writes a damaged file again as it was, from one or more copies, and says what it mended.

use std::io::{Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use bwc::{Mend, Method};
use codec::ErrorKind;
use frontend::{Content, Failure, Stamp, Status, Target, printable};
use serde::Serialize;

use super::advice;
use super::arguments::Arguments;
use super::decode::with_advice;
use crate::shared::coders::Settings;
use crate::shared::destination::{Destination, Schedule};
use crate::shared::format;
use crate::shared::outcome::{Disposal, FileFailure, Outcome, Summary};
use crate::shared::progress::Progress;
use crate::shared::reports::json_line;
use crate::shared::source::{Source, display_name};

/// More mends than this are only counted, unless `-v` is given.
const MOST_LISTED: usize = 10;

pub(super) fn run(command: &str, arguments: &Arguments, settings: &Settings) -> Status {
    let repair = Repair { name: command, arguments, settings };
    let first = repair.paths().next().flatten();
    let mut outcome = Outcome::new(first, arguments.quiet);
    outcome.failure = repair.mend(first, &mut outcome).err();
    outcome.finish_alone(command, arguments.storage.durability())
}

struct Repair<'a> {
    name: &'a str,
    arguments: &'a Arguments,
    settings: &'a Settings,
}

trait Seekable: Read + Seek {}

impl<R: Read + Seek> Seekable for R {}

impl Repair<'_> {
    /// The copies of the file; `None` is standard input.
    fn paths(&self) -> impl Iterator<Item = Option<&Path>> {
        let named = self.arguments.files.iter().map(PathBuf::as_path);
        let implied = self.arguments.files.is_empty().then_some(None);
        named.map(|path| (path.as_os_str() != "-").then_some(path)).chain(implied)
    }

    fn mend(&self, first: Option<&Path>, outcome: &mut Outcome) -> Result<(), FileFailure> {
        let mut sources = vec![Source::open(first)?];
        for path in self.paths().skip(1) {
            let named = |error| Failure::from(error).in_file(display_name(path));
            sources.push(Source::open(path).map_err(named)?);
        }
        let mut destination = self.open_destination(&sources)?;
        let head = sources[0].head()?.to_vec();
        let progress = match self.arguments.quiet {
            true => Progress::hidden(),
            false => Progress::new(&sources[0].name(), sources[0].size()),
        };
        let bar = progress.towards(sources.iter().filter_map(Source::size).max());
        let mut copies = sources.iter_mut().map(seekable).collect::<Result<Vec<_>, _>>()?;
        let options = self.settings.bwc_decoding();
        let repaired = bwc::repair(&mut copies, bar.wrap_write(&mut destination), &options);
        drop((copies, progress));
        let report = repaired.map_err(|error| self.explain(error, &sources[0], &head))?;

        outcome.summary = self.summary(&sources[0].name(), &report, &destination);
        outcome.conclude(&sources[0], destination, Disposal::Keep)
    }

    fn open_destination(&self, sources: &[Source]) -> Result<Destination, Failure> {
        let Arguments { output, force, .. } = self.arguments;
        let existing = output.as_deref().and_then(|path| Stamp::at(path).ok());
        for source in sources {
            if existing.as_ref().is_some_and(|stamp| source.handle().is(stamp)) {
                return Err(Failure::usage(
                    "the output is one of the damaged files, which are never touched",
                ));
            } else if source.is_terminal() && !force {
                return Err(Failure::usage("compressed data is not read from a terminal"));
            }
        }
        let (target, existing) = (Target::given(output.as_deref()), self.arguments.existing());
        let destination =
            Destination::open(&sources[0], &target, existing, Content::Encoded, Schedule::Alone)?;
        sources[1..].iter().try_for_each(|copy| destination.refuse_feedback(copy))?;
        if destination.is_terminal() && !force {
            return Err(Failure::usage("compressed data is not written to a terminal"));
        }
        Ok(destination)
    }

    fn explain(&self, error: codec::Error, source: &Source, head: &[u8]) -> Failure {
        let recovery = advice::recovery(source);
        match error.kind() {
            ErrorKind::Corrupt | ErrorKind::Truncated if bz2::is_bzip2(head) => {
                Failure::bad_data("only .bwc files can be mended").with_hint(recovery)
            }
            ErrorKind::Corrupt if format::identify(head).is_some_and(|(name, _)| name != "bwc") => {
                format::refusal(head, ".bwc")
            }
            ErrorKind::Corrupt | ErrorKind::Truncated => {
                Failure::bad_data(format!("cannot be mended: {error}")).with_hint(recovery)
            }
            ErrorKind::Unsupported => {
                Failure::from(error).with_hint(format!("if it is damaged, {recovery}"))
            }
            _ => with_advice(self.arguments, error),
        }
    }

    fn summary(
        &self,
        file: &str,
        report: &bwc::Repair,
        destination: &Destination,
    ) -> Option<Summary> {
        let mended = Vec::from_iter(report.mended.iter().map(Row::of));
        if self.arguments.json {
            let text = json_line(&Figures { file, compressed_bytes: report.size, mended });
            return Some(Summary::figures(text, destination));
        }
        let listed = if self.arguments.verbose { mended.len() } else { MOST_LISTED };
        let mut lines = Vec::from_iter(mended.iter().take(listed).map(Row::sentence));
        lines.push(match mended.len() {
            0 => "nothing was damaged; the output is a tested copy".to_owned(),
            count if count > listed => format!(
                "mended {count} places in all (-v lists them); the output is whole and tested"
            ),
            _ => "the output is whole and tested".to_owned(),
        });
        let lines = lines.iter().map(|line| format!("{}: {}: {line}", self.name, printable(file)));
        (!self.arguments.quiet).then(|| Summary::ToStandardError(Vec::from_iter(lines).join("\n")))
    }
}

/// The file itself, or all of a stream in memory.
fn seekable(source: &mut Source) -> std::io::Result<Box<dyn Seekable>> {
    if let Some(file) = source.seekable()? {
        return Ok(Box::new(file.try_clone()?));
    }
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes)?;
    Ok(Box::new(Cursor::new(bytes)))
}

#[derive(Serialize)]
struct Figures<'a> {
    file: &'a str,
    compressed_bytes: u64,
    mended: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    start: u64,
    end: u64,
    part: &'static str,
    method: &'static str,
    #[serde(skip)]
    how: &'static str,
}

impl Row {
    fn of(mend: &Mend) -> Self {
        let (method, how) = match mend.method {
            Method::Checksum => ("checksum", "by its checksums"),
            Method::Copies => ("copies", "from the other copies"),
            Method::Parity => ("parity", "from the parity"),
            _ => ("structure", "from the rest of the file"),
        };
        Self { start: mend.range.start, end: mend.range.end, part: mend.part, method, how }
    }

    fn sentence(&self) -> String {
        let Self { start, end, part, how, .. } = self;
        match end - start {
            0 => format!("removed the {part} after byte {start}"),
            1 => format!("mended byte {start} ({part}) {how}"),
            _ => format!("mended bytes {start}..{end} ({part}) {how}"),
        }
    }
}
