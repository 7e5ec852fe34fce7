//! Runs steps as a shell runs a pipe: a thread each, joined by short queues.
//!
//! The caller's reader and writer may not leave its thread, so that thread serves both ends. It
//! listens on one queue, where the last step sends its output and the first asks for input.
//!
//! A queue that closes without [`Message::End`] means that its sender failed, so no step mistakes a
//! truncated stream for a complete one.

use std::io::{self, BufRead, BufWriter, Read, Write};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::{fmt, panic, thread};

use crate::{Error, Result};

const CHUNK: usize = 64 << 10;

/// The chunks that a queue holds.
const QUEUE: usize = 8;

enum Message {
    Bytes(Vec<u8>),
    End,
    /// From the first step to the caller's thread: send one more message.
    Request,
}

/// Calls `code` on every step at once, each reading what the one before it writes.
pub fn run<S: Sync>(
    steps: &[S],
    input: &mut dyn BufRead,
    output: &mut dyn Write,
    code: impl Fn(&S, &mut dyn BufRead, &mut dyn Write) -> Result<()> + Sync,
) -> Result<()> {
    if let [only] = steps {
        return code(only, input, output);
    }
    thread::scope(|scope| {
        let (feed, first_queue) = sync_channel(QUEUE);
        let (to_caller, messages) = sync_channel(QUEUE);
        let mut readers = vec![QueueReader::new(first_queue, Some(to_caller.clone()))];
        let mut writers = Vec::new();
        for _ in 1..steps.len() {
            let (sender, receiver) = sync_channel(QUEUE);
            writers.push(QueueWriter(sender));
            readers.push(QueueReader::new(receiver, None));
        }
        writers.push(QueueWriter(to_caller));

        let mut workers = Vec::new();
        for ((step, reader), writer) in steps.iter().zip(readers).zip(writers) {
            let work = || connect(reader, writer, |input, output| code(step, input, output));
            workers.push(thread::Builder::new().spawn_scoped(scope, work).map_err(no_thread)?);
        }
        let served = serve(input, feed, messages, output);
        let outcomes = workers
            .into_iter()
            .map(|worker| worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload)));
        // Report the last step that failed by itself, since its input does not depend on timing.
        let mut errors: Vec<_> = outcomes.chain([served]).filter_map(Result::err).collect();
        errors.retain(|error| !NeighbourFailed::caused(error));
        errors.pop().map_or(Ok(()), Err)
    })
}

fn no_thread(cause: io::Error) -> io::Error {
    io::Error::other(format!("cannot start a thread for each stage: {cause}"))
}

fn connect(
    mut reader: QueueReader,
    writer: QueueWriter,
    code: impl FnOnce(&mut dyn BufRead, &mut dyn Write) -> Result<()>,
) -> Result<()> {
    let mut writer = BufWriter::with_capacity(CHUNK, writer);
    code(&mut reader, &mut writer)?;
    // Were any input left unread, the step before could not finish.
    io::copy(&mut reader, &mut io::sink())?;
    writer.flush()?;
    Ok(send(&writer.get_ref().0, Message::End)?)
}

/// Feeds the first step and writes the output of the last. Returns when both have ended.
fn serve(
    input: &mut dyn BufRead,
    feed: SyncSender<Message>,
    messages: Receiver<Message>,
    output: &mut dyn Write,
) -> Result<()> {
    for message in messages {
        match message {
            Message::Request => send(&feed, next_message(input)?)?,
            Message::Bytes(bytes) => output.write_all(&bytes)?,
            Message::End => {}
        }
    }
    Ok(())
}

fn next_message(input: &mut dyn BufRead) -> io::Result<Message> {
    let bytes = loop {
        match input.fill_buf() {
            Ok([]) => return Ok(Message::End),
            Ok(bytes) => break bytes[..bytes.len().min(4 * CHUNK)].to_vec(),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    };
    input.consume(bytes.len());
    Ok(Message::Bytes(bytes))
}

fn send(queue: &SyncSender<Message>, message: Message) -> io::Result<()> {
    queue.send(message).map_err(|_| io::Error::other(NeighbourFailed))
}

struct QueueWriter(SyncSender<Message>);

impl Write for QueueWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let chunk = &bytes[..bytes.len().min(CHUNK)];
        send(&self.0, Message::Bytes(chunk.to_vec()))?;
        Ok(chunk.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct QueueReader {
    /// `None` after the end.
    queue: Option<Receiver<Message>>,
    /// Where the first step asks for input.
    requests: Option<SyncSender<Message>>,
    chunk: io::Cursor<Vec<u8>>,
}

impl QueueReader {
    fn new(queue: Receiver<Message>, requests: Option<SyncSender<Message>>) -> Self {
        Self { queue: Some(queue), requests, chunk: io::Cursor::default() }
    }
}

impl BufRead for QueueReader {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.chunk.fill_buf()?.is_empty()
            && let Some(queue) = &self.queue
        {
            if let Some(requests) = &self.requests {
                send(requests, Message::Request)?;
            }
            match queue.recv().map_err(|_| io::Error::other(NeighbourFailed))? {
                Message::Bytes(bytes) => self.chunk = io::Cursor::new(bytes),
                Message::End | Message::Request => self.queue = None,
            }
        }
        self.chunk.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.chunk.consume(count);
    }
}

impl Read for QueueReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?;
        self.chunk.read(buffer)
    }
}

/// Why a step stops when the cause lies with another.
#[derive(Debug)]
struct NeighbourFailed;

impl NeighbourFailed {
    fn caused(error: &Error) -> bool {
        error.io_error().and_then(io::Error::get_ref).is_some_and(|cause| cause.is::<Self>())
    }
}

impl fmt::Display for NeighbourFailed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("another stage failed")
    }
}

impl std::error::Error for NeighbourFailed {}
