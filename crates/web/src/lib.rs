//! The WebAssembly inside the page: `lab::page::serve` behind numbered streams, like a process.
//!
//! `page/worker.js` makes an instance for each request, so no state outlives one.
#![cfg(target_family = "wasm")]
#![allow(unsafe_code)]

use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};

/// Each read is a call into the browser, which may have to ask another process.
const READ_AHEAD: usize = 256 << 10;

#[link(wasm_import_module = "streams")]
unsafe extern "C" {
    /// Fills the start of the buffer, and says how much of it.
    #[link_name = "read"]
    fn read_stream(stream: Incoming, buffer: *mut u8, length: usize) -> usize;
    /// Moves to `offset` from the start (0), from the position (1) or from the end (2), and gives
    /// the new position. A `u64` would reach JavaScript as a `BigInt`.
    safe fn seek(stream: Incoming, whence: u32, offset: f64) -> f64;
    #[link_name = "write"]
    fn write_stream(stream: Outgoing, bytes: *const u8, length: usize);
    /// Says how many bytes of the input are done.
    safe fn progress(done: f64);
}

#[derive(Clone, Copy)]
#[repr(u32)]
enum Incoming {
    Request,
    Input,
    Yours,
}

#[derive(Clone, Copy)]
#[repr(u32)]
enum Outgoing {
    Answer,
    Message,
}

impl Read for Incoming {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // SAFETY: the worker writes only within the buffer, and keeps no reference to it.
        Ok(unsafe { read_stream(*self, buffer.as_mut_ptr(), buffer.len()) })
    }
}

impl Seek for Incoming {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (whence, offset) = match to {
            SeekFrom::Start(offset) => (0, offset as f64),
            SeekFrom::Current(offset) => (1, offset as f64),
            SeekFrom::End(offset) => (2, offset as f64),
        };
        Ok(seek(*self, whence, offset) as u64)
    }
}

impl Write for Outgoing {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the worker copies the bytes before it returns.
        unsafe { write_stream(*self, bytes.as_ptr(), bytes.len()) };
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn answer() -> io::Result<Option<String>> {
    let [mut input, mut yours] = [Incoming::Input, Incoming::Yours]
        .map(|source| BufReader::with_capacity(READ_AHEAD, source));
    let (mut request, mut answer) = (Vec::new(), io::BufWriter::new(Outgoing::Answer));
    Incoming::Request.read_to_end(&mut request)?;
    let warning = lab::page::serve(&request, &mut input, &mut yours, &mut answer, |done| {
        progress(done as f64)
    })?;
    answer.flush().map(|()| warning)
}

/// Answers one request, and says whether that went well. The message is an error or a warning.
#[unsafe(no_mangle)]
pub extern "C" fn serve() -> bool {
    let outcome = answer();
    let has_succeeded = outcome.is_ok();
    let message = outcome.map_or_else(|error| error.to_string(), Option::unwrap_or_default);
    Outgoing::Message.write_all(message.as_bytes()).is_ok() && has_succeeded
}
