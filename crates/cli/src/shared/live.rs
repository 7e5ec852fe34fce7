//! Compressing a live stream, such as a service's log, of which no other copy exists.

use std::io::{self, BufRead, Write};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use codec::{Core, Flush, Result};
use frontend::PostponedTermination;

use super::pump::{self, feed};
use super::source::{ENCODER_STALL_TIMEOUT, Source};

/// How often we check for a signal while no input arrives.
const SIGNAL_POLL: Duration = Duration::from_millis(100);

/// A service that got the same signal often has a few last lines to write. This is how long we
/// wait for them in all, and how much we take, which is more than can have been read ahead.
const GRACE: Duration = Duration::from_millis(200);
const GRACE_BYTES: usize = 4 << 20;

/// After a signal, an output that takes no byte for this long is given up.
const OUTPUT_PATIENCE: Duration = Duration::from_secs(2);

/// How to compress one stream into another.
#[derive(Clone, Copy)]
pub(crate) struct Live {
    /// Input that has waited this long is flushed.
    pub(crate) flush_timeout: Option<Duration>,
}

impl Live {
    /// Compresses `source` into `output`.
    ///
    /// On SIGTERM or SIGHUP it writes out all that it has read, and then dies of the signal. The stream
    /// gets no end record, so that nobody mistakes it for complete.
    pub(super) fn pump(
        self,
        encoder: &mut impl Core,
        source: &mut Source,
        output: impl Write,
    ) -> Result<()> {
        // This comes first, or a signal could lose what the reading thread has taken already.
        let termination = &PostponedTermination::begin();
        source.read_ahead(SIGNAL_POLL);
        if !source.is_reading_ahead() {
            // With no thread to read, a signal could not be noticed while the input is silent.
            termination.end();
            return match self.flush_timeout {
                None => pump::pump(encoder, source, output),
                Some(_) => {
                    Err(io::Error::other("cannot start a thread for --flush-timeout").into())
                }
            };
        }
        let steps = &AtomicU64::new(0);
        thread::scope(|scope| {
            let (_running, stopped) = mpsc::channel::<()>();
            let watch = move || {
                let mut before = 0;
                while stopped.recv_timeout(OUTPUT_PATIENCE) == Err(RecvTimeoutError::Timeout) {
                    let now = steps.load(Relaxed);
                    if now % 2 == 1 && now == before {
                        termination.end();
                    }
                    before = if termination.is_requested() { now } else { 0 };
                }
            };
            // Without this thread a stuck output delays the signal, which loses nothing.
            let _ = thread::Builder::new().stack_size(64 << 10).spawn_scoped(scope, watch);
            run(encoder, source, Watched { output, steps }, self.flush_timeout, termination)
        })
    }
}

fn run(
    encoder: &mut impl Core,
    source: &mut Source,
    mut output: impl Write,
    flush_timeout: Option<Duration>,
    termination: &PostponedTermination,
) -> Result<()> {
    let (mut flush_due, mut last_input) = (None::<Instant>, Instant::now());
    loop {
        let until_due = flush_due.map(|due| due.saturating_duration_since(Instant::now()));
        source.read_ahead(until_due.map_or(SIGNAL_POLL, |time| time.min(SIGNAL_POLL)));
        let chunk = source.fill_buf();
        if termination.is_requested() {
            return save(encoder, source, output);
        }
        match chunk {
            Ok([]) => return feed(encoder, &[], Flush::Finish, output).map(drop),
            Ok(chunk) => {
                last_input = Instant::now();
                flush_due = flush_due.or(flush_timeout.map(|timeout| last_input + timeout));
                let (taken, _) = feed(encoder, chunk, Flush::None, &mut output)?;
                source.consume(taken);
            }
            Err(error) if error.kind() != io::ErrorKind::WouldBlock => return Err(error.into()),
            // As in xz, a flush waits until no input is ready, so a fast stream keeps whole blocks.
            Err(_) if flush_due.take_if(|due| *due <= Instant::now()).is_some() => {
                feed(encoder, &[], Flush::Sync, &mut output)?;
            }
            Err(_) if last_input.elapsed() >= ENCODER_STALL_TIMEOUT => {
                feed(encoder, &[], Flush::InFlight, &mut output)?;
            }
            Err(_) => {}
        }
    }
}

/// Writes out all that has been read, and whatever arrives during the grace period.
fn save(encoder: &mut impl Core, source: &mut Source, mut output: impl Write) -> Result<()> {
    let (mut time_left, mut bytes_left) = (GRACE, GRACE_BYTES);
    while bytes_left > 0 {
        source.read_ahead(time_left);
        let started = Instant::now();
        let Ok(chunk @ [_, ..]) = source.fill_buf() else { break };
        time_left = time_left.saturating_sub(started.elapsed());
        let (taken, _) = feed(encoder, chunk, Flush::None, &mut output)?;
        source.consume(taken);
        bytes_left = bytes_left.saturating_sub(taken);
    }
    feed(encoder, &[], Flush::Sync, output).map(drop)
}

/// A writer whose progress another thread can follow.
struct Watched<'a, W> {
    output: W,
    /// Goes up before and after each call, and so is odd during one.
    steps: &'a AtomicU64,
}

impl<W> Watched<'_, W> {
    fn step<T>(&mut self, call: impl FnOnce(&mut W) -> T) -> T {
        self.steps.fetch_add(1, Relaxed);
        let result = call(&mut self.output);
        self.steps.fetch_add(1, Relaxed);
        result
    }
}

impl<W: Write> Write for Watched<'_, W> {
    /// Writes little at a time, so that a slow reader is not taken for a stuck one.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.step(|output| output.write(&bytes[..bytes.len().min(32 << 10)]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.step(W::flush)
    }
}
