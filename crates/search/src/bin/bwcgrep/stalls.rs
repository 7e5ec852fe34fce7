//! Notices when a pipe keeps us waiting, so that the lines found so far can be printed.

use std::io::{self, Cursor, ErrorKind, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{mem, thread};

const PATIENCE: Duration = Duration::from_millis(50);
const CHUNK: usize = 64 << 10;
const CHUNKS_AHEAD: usize = 8;

/// Fails with `WouldBlock` each time that its waits add up to 50 ms.
pub(crate) struct Impatient {
    chunks: Receiver<io::Result<Vec<u8>>>,
    chunk: Cursor<Vec<u8>>,
    /// How much longer it may wait.
    patience: Duration,
}

impl Impatient {
    pub(crate) fn new(mut input: impl Read + Send + 'static) -> io::Result<Self> {
        let (sender, chunks) = mpsc::sync_channel(CHUNKS_AHEAD);
        thread::Builder::new().spawn(move || {
            let mut buffer = vec![0; CHUNK];
            while let outcome @ (Ok(1..) | Err(_)) = input.read(&mut buffer) {
                let is_last = outcome.is_err();
                if sender.send(outcome.map(|size| buffer[..size].to_vec())).is_err() || is_last {
                    return;
                }
            }
        })?;
        Ok(Self { chunks, chunk: Cursor::default(), patience: PATIENCE })
    }
}

impl Read for Impatient {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.chunk.position() == self.chunk.get_ref().len() as u64 {
            let (start, patience) = (Instant::now(), mem::replace(&mut self.patience, PATIENCE));
            match self.chunks.recv_timeout(patience) {
                Ok(chunk) => self.chunk = Cursor::new(chunk?),
                Err(RecvTimeoutError::Timeout) => return Err(ErrorKind::WouldBlock.into()),
                Err(RecvTimeoutError::Disconnected) => return Ok(0),
            }
            self.patience = patience.saturating_sub(start.elapsed());
        }
        self.chunk.read(buffer)
    }
}
