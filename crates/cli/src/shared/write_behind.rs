//! Writes on a thread of its own, so that the coder's main thread is free to keep its workers busy.

use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Mutex, PoisonError};
use std::{mem, panic, thread};

/// Small enough to be in the cache when it is written.
const CHUNK: usize = 256 << 10;

/// How many chunks may wait: a few blocks of the bzip2 format.
const DEPTH: usize = 16;

enum Request {
    Write(Vec<u8>),
    Flush,
}

/// Calls `produce` with a writer that leads to `output`. When this returns, all that was written
/// has reached `output`, or its error is the result. Without a thread, `produce` gets `output`.
pub(super) fn write_behind<T>(
    output: impl Write + Send,
    produce: impl FnOnce(&mut dyn Write) -> codec::Result<T>,
) -> codec::Result<T> {
    let output = Mutex::new(output);
    let lock = || output.lock().unwrap_or_else(PoisonError::into_inner);
    let (requests, requested) = mpsc::sync_channel(DEPTH);
    let (spent, returned) = mpsc::channel();
    let serve = move || {
        requested.into_iter().try_for_each(|request| match request {
            Request::Write(chunk) => lock().write_all(&chunk).map(|()| drop(spent.send(chunk))),
            Request::Flush => lock().flush(),
        })
    };
    thread::scope(|scope| {
        let Ok(thread) = thread::Builder::new().name("writer".into()).spawn_scoped(scope, serve)
        else {
            return produce(&mut *lock());
        };
        let mut queue = Queue { chunk: Vec::new(), requests, returned };
        let produced = produce(&mut queue);
        // This fails only if the writing thread has failed, and joining that gives the cause.
        let _ = queue.send_chunk();
        drop(queue);
        thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload))?;
        produced
    })
}

struct Queue {
    chunk: Vec<u8>,
    requests: SyncSender<Request>,
    returned: Receiver<Vec<u8>>,
}

impl Queue {
    fn send(&self, request: Request) -> io::Result<()> {
        self.requests.send(request).map_err(|_| io::Error::other("an earlier write failed"))
    }

    fn send_chunk(&mut self) -> io::Result<()> {
        let mut next = self.returned.try_recv().unwrap_or_default();
        next.clear();
        let full = mem::replace(&mut self.chunk, next);
        self.send(Request::Write(full))
    }
}

impl Write for Queue {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = bytes.len().min(CHUNK - self.chunk.len());
        self.chunk.extend_from_slice(&bytes[..count]);
        if self.chunk.len() == CHUNK {
            self.send_chunk()?;
        }
        Ok(count)
    }

    /// Passes the flush on, and does not wait for it.
    fn flush(&mut self) -> io::Result<()> {
        self.send_chunk()?;
        self.send(Request::Flush)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_bytes_arrive_even_before_a_fault() {
        let (bytes, mut output) = (testkit::random(5 * CHUNK + 7, 1), Vec::new());
        let outcome: codec::Result<()> = write_behind(&mut output, |queue| {
            for (index, piece) in bytes.chunks(100_003).enumerate() {
                queue.write_all(piece)?;
                if index % 5 == 0 {
                    queue.flush()?;
                }
            }
            Err(codec::Error::corrupt("the fault"))
        });
        assert!(outcome.unwrap_err().to_string().contains("the fault") && output == bytes);
    }

    #[test]
    fn a_failed_write_is_the_result_however_late() {
        for length in [11, 4 * DEPTH * CHUNK] {
            let write = |queue: &mut dyn Write| Ok(queue.write_all(&vec![1; length])?);
            let error = write_behind(&mut [0; 10][..], write).unwrap_err();
            assert_eq!(error.io_error().unwrap().kind(), io::ErrorKind::WriteZero);
        }
    }
}
