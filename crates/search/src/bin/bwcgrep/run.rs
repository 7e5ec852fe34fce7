//! Goes through the files in order.
//!
//! A large file is searched on all threads while it is printed. Small files cannot share out their
//! work, so several are searched at once, each into a buffer that is printed when its turn comes.

use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use blocks::{Pipeline, Pool};
use bwc_search::{Bound, ErrorKind, Threads};
use frontend::{Failure, Handle, Output, Stamp};

use crate::arguments::Arguments;
use crate::files::{self, File};
use crate::printer::{self, Printer};
use crate::report::{self, Report};
use crate::settings::{Mode, Settings};

/// The most bytes that a small file has, and the most that it may print ahead of its turn.
const SMALL: usize = 1 << 20;

const FILES_PER_THREAD: usize = 16;

pub(crate) enum Verdict {
    Found,
    NotFound,
    Failed,
}

/// A file, and its output and report if it could be searched ahead of its turn.
type Attempt = (File, Option<(Vec<u8>, Report)>);

struct Run<'a> {
    settings: &'a Settings,
    /// A line takes several writes, each of which has to be cheap.
    output: BufWriter<Output>,
    has_selected: bool,
    has_group: bool,
    has_failed: bool,
}

pub(crate) fn run(arguments: Arguments) -> Result<Verdict, Failure> {
    let settings = Arc::new(Settings::new(arguments)?);
    if settings.selects_nothing && settings.mode != Mode::NameIfNotFound {
        return Ok(Verdict::NotFound);
    }
    let output = BufWriter::with_capacity(64 << 10, Output::create(None)?);
    let mut pipeline = pipeline(&settings, output.get_ref().handle().stamp().cloned());
    let (has_selected, has_group, has_failed) = Default::default();
    let mut run = Run { settings: &settings, output, has_selected, has_group, has_failed };

    let mut files = files::list(&settings.arguments).peekable();
    while !(settings.mode == Mode::Nothing && run.has_selected) {
        while !pipeline.is_full()
            && let Some(file) = files.next()
        {
            let is_alone = pipeline.is_empty() && files.peek().is_none();
            if is_alone { run.finish((file, None))? } else { pipeline.push(file) }
        }
        let Some(attempt) = pipeline.pop() else { break };
        run.finish(attempt)?;
    }
    run.output.into_inner().map_err(io::IntoInnerError::into_error)?.commit()?;
    Ok(match (run.has_selected, run.has_failed) {
        (true, _) if settings.mode == Mode::Nothing => Verdict::Found,
        (_, true) => Verdict::Failed,
        (true, _) => Verdict::Found,
        (false, _) => Verdict::NotFound,
    })
}

impl Run<'_> {
    fn finish(&mut self, (mut file, early): Attempt) -> io::Result<()> {
        let report = match early {
            Some((text, report)) => {
                if self.has_group && report.has_lines {
                    printer::separate_groups(&mut self.output, self.settings)?;
                }
                self.output.write_all(&text).map(|()| report)?
            }
            None => self.search(&mut file)?,
        };
        self.has_selected |= report.has_selected;
        self.has_group |= report.has_group;
        self.has_failed |= report.failure.is_some();
        if self.settings.flushes_lines || report.has_withheld || report.failure.is_some() {
            self.output.flush()?;
        }
        let failure = report.failure.and_then(|error| match error.kind() {
            ErrorKind::Io if self.settings.arguments.no_messages => None,
            ErrorKind::LimitExceeded(Bound::Memory) => {
                Some(format!("{error}; raise it with --memory"))
            }
            _ => Some(error.to_string()),
        });
        let notice = report.has_withheld.then(|| "binary file matches".to_owned());
        for message in notice.into_iter().chain(failure) {
            frontend::warn(format_args!("{}: {message}", String::from_utf8_lossy(&file.name)));
        }
        Ok(())
    }

    fn search(&mut self, file: &mut File) -> io::Result<Report> {
        let settings = self.settings;
        let input = match open(file, settings, self.output.get_ref().handle().stamp()) {
            Ok(input) => input,
            Err(error) => return Ok(Report::failed(error)),
        };
        if input.metadata().is_none() {
            self.output.flush()?;
        }
        let options = settings.options.threads(settings.threads).memory(settings.memory);
        let mut printer = Printer::new(&mut self.output, settings, file);
        printer.has_group = self.has_group;
        report::search(&input, settings, &options, printer)
    }
}

/// Refuses the file that lines are printed to, which would grow without end.
fn open(file: &mut File, settings: &Settings, output: Option<&Stamp>) -> io::Result<Handle> {
    let input = file.open()?;
    let prints_lines = matches!(settings.mode, Mode::Lines | Mode::Matches);
    if prints_lines && settings.most > 1 && output.is_some_and(|output| input.is(output)) {
        return Err(io::Error::other("input file is also the output"));
    }
    Ok(input)
}

fn pipeline(settings: &Arc<Settings>, output: Option<Stamp>) -> Pipeline<File, Attempt> {
    let (settings, threads) = (settings.clone(), settings.threads);
    let pipeline = Pipeline::new(&Pool::new(threads), move || {
        let (settings, output) = (settings.clone(), output.clone());
        move |mut file| {
            let early = search_early(&mut file, &settings, output.as_ref());
            (file, early)
        }
    });
    pipeline.with_capacity(if threads == Threads::ONE {
        1
    } else {
        threads.get() * FILES_PER_THREAD
    })
}

/// `None` leaves the file for its turn: it is not small, it prints too much, or it fails. A pipe is
/// not even opened, since that has an effect on its writer.
fn search_early(
    file: &mut File,
    settings: &Settings,
    output: Option<&Stamp>,
) -> Option<(Vec<u8>, Report)> {
    let found = file.path.as_ref().filter(|_| file.failure.is_none())?.metadata().ok()?;
    if !found.is_file() || found.len() > SMALL as u64 {
        return None;
    }
    let (input, mut text) = (open(file, settings, output).ok()?, Bounded(Vec::new()));
    let options = settings.options.memory(settings.memory / settings.threads.get() as u64);
    let report =
        report::search(&input, settings, &options, Printer::new(&mut text, settings, file));
    Some((text.0, report.ok().filter(|report| report.failure.is_none())?))
}

struct Bounded(Vec<u8>);

impl Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > SMALL {
            return Err(io::ErrorKind::StorageFull.into());
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
