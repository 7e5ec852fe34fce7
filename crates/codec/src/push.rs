//! The push interface of a file format: a state machine that is handed bytes.
//!
//! A [`Core`] does no I/O, so an I/O error cannot leave it in a half-updated state. Every other way
//! to use a format, from `Read` to the C interface, is a loop around it. It is modelled on zlib's
//! `deflate` and `inflate`.

use std::mem::MaybeUninit;

use crate::Result;

/// How much of the input so far a [`Core`] must turn into output before it asks for more. A flush
/// takes effect once all of the call's input is taken. Repeating it with no new input does nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flush {
    /// Nothing. The core may keep a partial block, and whole blocks that other threads are still
    /// working on.
    None,
    /// Every whole block, waiting for other threads if need be. This does not change the compressed
    /// bytes, so a caller may use it whenever its input stalls.
    InFlight,
    /// All input so far. An encoder ends its current block early to achieve that.
    Sync,
    /// Everything, followed by the end of the stream, because there is no more input.
    Finish,
}

/// Why a [`Core`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// All input is taken, the flush is done, and no output is waiting.
    NeedsInput,
    /// Output is waiting. Take it, and call again with the input that is left.
    HasOutput,
    /// The stream has ended and all its output is taken. Input that is left is not a part of it.
    StreamEnd,
}

/// What one call to [`Core::run`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Bytes taken from the start of the input.
    pub consumed: usize,
    /// Bytes written to the start of the output.
    pub produced: usize,
    /// What the core needs next.
    pub status: Status,
}

/// Where a decoder ends. An encoder always writes one stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Streams {
    /// At the end of the first stream, taking no byte beyond it.
    One,
    /// At the end of the input, which may be several streams joined end to end.
    Joined,
}

/// The encoder or the decoder of one format. Its output does not depend on how the input is split.
pub trait Core {
    /// Its settings.
    type Options;

    /// A core at the start of its input.
    fn open(options: &Self::Options, streams: Streams) -> Self;

    /// Takes bytes off the front of `input` until there is [output](Self::output), the input is
    /// used up, or the stream ends. Call it only when no output is waiting.
    ///
    /// # Errors
    /// If the data is bad or passes a limit, or is cut short at [`Flush::Finish`]. All output from
    /// before the fault comes first, and every later call fails in the same way.
    fn feed(&mut self, input: &mut &[u8], flush: Flush) -> Result<Status>;

    /// The output that is waiting. It is borrowed, so that whole blocks can be written without a
    /// copy.
    fn output(&self) -> &[u8];

    /// Drops the first `count` bytes of the waiting output.
    fn consume(&mut self, count: usize);

    /// Turns `input` into `output` until one is used up or the stream ends.
    ///
    /// # Errors
    /// As [`feed`](Self::feed). A call that has produced output returns that, and leaves its error
    /// for the next.
    fn run(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
        let (mut rest, mut produced) = (input, 0);
        let status = loop {
            let waiting = self.output();
            let count = waiting.len().min(output.len() - produced);
            let is_full = count < waiting.len();
            output[produced..][..count].copy_from_slice(&waiting[..count]);
            self.consume(count);
            produced += count;
            if is_full {
                break Status::HasOutput;
            } else if count > 0 {
                continue;
            }
            match self.feed(&mut rest, flush) {
                Ok(Status::HasOutput) => {}
                Ok(status) => break status,
                Err(_) if produced > 0 => break Status::HasOutput,
                Err(error) => return Err(error),
            }
        };
        Ok(Progress { consumed: input.len() - rest.len(), produced, status })
    }

    /// Like [`run`](Self::run), for a C caller's uninitialised memory. It advances `input` and
    /// `room` by what it used.
    ///
    /// # Errors
    /// As [`feed`](Self::feed). An error is returned at once, even if the call has produced output,
    /// because a caller whose input has ended would take a deferred one for truncation.
    fn run_uninit(
        &mut self,
        input: &mut &[u8],
        room: &mut &mut [MaybeUninit<u8>],
        flush: Flush,
    ) -> Result<Status> {
        loop {
            let waiting = self.output();
            let filled = room.split_off_mut(..waiting.len().min(room.len())).unwrap_or_default();
            self.consume(filled.write_copy_of_slice(&waiting[..filled.len()]).len());
            if self.output().is_empty() {
                match self.feed(input, flush)? {
                    Status::HasOutput => {}
                    status => return Ok(status),
                }
            } else if room.is_empty() {
                return Ok(Status::HasOutput);
            }
        }
    }
}
