//! Streams that trickle and stall, and a driver that splits a core's input and output.

use std::io::{self, ErrorKind, Read, Write};

use codec::{Core, Flush, Result, Status};

use crate::Rng;

/// A reader or writer that passes seeded pieces, often of one byte, and fails half of its calls
/// with `WouldBlock`, `TimedOut` or `Interrupted`.
pub struct Flaky<S> {
    /// The stream that it wraps.
    pub inner: S,
    rng: Rng,
}

impl<S> Flaky<S> {
    /// Wraps `inner`.
    pub fn new(inner: S, seed: u64) -> Self {
        Self { inner, rng: Rng(seed) }
    }

    fn allow(&mut self, wanted: usize) -> io::Result<usize> {
        let faults = [ErrorKind::WouldBlock, ErrorKind::TimedOut, ErrorKind::Interrupted];
        match faults.get(self.rng.below(2 * faults.len())) {
            Some(&kind) => Err(kind.into()),
            None => Ok(piece(&mut self.rng).min(wanted)),
        }
    }
}

/// A size from 1 to 4,096. About half of the sizes are under 8.
fn piece(rng: &mut Rng) -> usize {
    let bound = [1, 8, 100, 4096][rng.below(4)];
    1 + rng.below(bound)
}

impl<R: Read> Read for Flaky<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.allow(buffer.len())?;
        self.inner.read(&mut buffer[..count])
    }
}

impl<W: Write> Write for Flaky<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.allow(bytes.len())?;
        self.inner.write(&bytes[..count])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.allow(0).and_then(|_| self.inner.flush())
    }
}

/// Repeats `call` for as long as it fails with `WouldBlock` or `TimedOut`.
///
/// # Errors
/// Any other error of `call`.
pub fn resumed<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {}
            outcome => return outcome,
        }
    }
}

/// Runs `core` to the end of its stream, cutting the input and the output into pieces whose sizes
/// follow from the seed. Now and then it waits for the blocks in flight. The seed 0 gives pieces of
/// one byte. Returns the output and the number of input bytes taken.
///
/// # Errors
/// The first error of `core`.
pub fn run_in_pieces(core: &mut impl Core, input: &[u8], seed: u64) -> Result<(Vec<u8>, usize)> {
    let mut rng = Rng(seed);
    let mut size = || if seed == 0 { 1 } else { piece(&mut rng) };
    let (mut rest, mut output, mut room) = (input, Vec::new(), [0; 4096]);
    loop {
        let (offered, room) = (&rest[..size().min(rest.len())], &mut room[..size()]);
        let flush = match size() % 5 {
            _ if rest.is_empty() => Flush::Finish,
            0 => Flush::InFlight,
            _ => Flush::None,
        };
        let progress = core.run(offered, room, flush)?;
        rest = &rest[progress.consumed..];
        output.extend_from_slice(&room[..progress.produced]);
        match progress.status {
            Status::StreamEnd => return Ok((output, input.len() - rest.len())),
            Status::HasOutput => assert!(progress.produced > 0, "no output came"),
            Status::NeedsInput => {
                assert!(
                    progress.consumed == offered.len() && flush != Flush::Finish,
                    "{progress:?}"
                );
            }
        }
    }
}
