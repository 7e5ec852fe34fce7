//! Reads on a thread of its own. The coder's thread is spared the system calls, and can tell when
//! the input has stalled, in the same way on every system.

use std::io::{self, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use frontend::Handle;

pub(super) const CHUNK: usize = 256 << 10;

/// How many chunks may wait.
const DEPTH: usize = 4;

/// A buffer, and how much of it is filled. Nothing filled means the end.
#[derive(Default)]
pub(super) struct Chunk {
    pub(super) buffer: Vec<u8>,
    pub(super) filled: usize,
}

/// Dropping it does not wait: the thread leaves once its read returns.
pub(super) struct ReadAhead {
    chunks: Receiver<io::Result<Chunk>>,
    spent: Sender<Vec<u8>>,
    pub(super) timeout: Duration,
    thread: JoinHandle<()>,
}

impl ReadAhead {
    pub(super) fn start(mut handle: Handle, timeout: Duration) -> io::Result<Self> {
        let (filled, chunks) = mpsc::sync_channel(DEPTH);
        let (spent, returned) = mpsc::channel::<Vec<u8>>();
        let read = move || {
            loop {
                let reusable = returned.try_recv().ok().filter(|buffer| buffer.len() == CHUNK);
                let mut buffer = reusable.unwrap_or_else(|| vec![0; CHUNK]);
                let count = handle.read(&mut buffer);
                let is_last = !matches!(count, Ok(1..));
                if filled.send(count.map(|filled| Chunk { buffer, filled })).is_err() || is_last {
                    break;
                }
            }
        };
        let thread =
            thread::Builder::new().name("reader".into()).stack_size(128 << 10).spawn(read)?;
        Ok(Self { chunks, spent, timeout, thread })
    }

    pub(super) fn join(self) {
        drop(self.chunks);
        let _ = self.thread.join();
    }

    /// The next chunk. Fails with `WouldBlock` each time the timeout passes.
    pub(super) fn next(&mut self, spent: Vec<u8>) -> io::Result<Chunk> {
        let _ = self.spent.send(spent);
        self.chunks.recv_timeout(self.timeout).map_err(|error| match error {
            RecvTimeoutError::Timeout => io::ErrorKind::WouldBlock.into(),
            RecvTimeoutError::Disconnected => io::Error::other("an earlier read failed"),
        })?
    }
}
