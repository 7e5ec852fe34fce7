//! The two ways in which a stage reads: a chunk at a time, or everything.

use std::collections::TryReserveError;
use std::io::{self, BufRead, Read};

use crate::{Bound, Error, ErrorKind, Result};

/// Small enough for a chunk and its output to stay in the processor's cache.
const CHUNK: usize = 64 << 10;

/// Calls `visit` on all of `input`, in pieces of 1 byte to 64 KiB.
///
/// # Errors
/// If reading or `visit` fails.
pub fn for_each_chunk(
    input: &mut dyn BufRead,
    mut visit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    loop {
        let available = match input.fill_buf() {
            Ok([]) => return Ok(()),
            Ok(available) => available,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Err(error.into()),
        };
        let length = available.len().min(CHUNK);
        visit(&available[..length])?;
        input.consume(length);
    }
}

/// Checks an input of `length` bytes, for a format that holds at most `most`.
///
/// # Errors
/// If it is longer.
pub fn check_len(length: u64, most: usize) -> Result<()> {
    if length <= most as u64 {
        return Ok(());
    }
    let message = format!("the input is longer than the format's limit of {most} bytes");
    Err(Error::new(ErrorKind::LimitExceeded(Bound::Format), message))
}

/// Reads all of `input`, for a format that holds at most `most` bytes.
///
/// # Errors
/// If there is more, memory runs out, or reading fails.
pub fn read_all(input: &mut dyn BufRead, most: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    loop {
        // One byte past the bound is enough to tell that it was passed.
        let room = (most - bytes.len()).saturating_add(1);
        let room = grow(&mut bytes, room).map_err(io::Error::from)?;
        let read = (&mut *input).take(room as u64).read_to_end(&mut bytes)?;
        check_len(bytes.len() as u64, most)?;
        if read < room {
            return Ok(bytes);
        }
    }
}

/// Makes room for up to `most` more bytes, and says for how many.
///
/// A small buffer is copied into one of four times the size, on huge pages. A large one grows by an
/// eighth, which the allocator does by moving pages, so it is never held twice.
fn grow(bytes: &mut Vec<u8>, most: usize) -> Result<usize, TryReserveError> {
    const LARGEST_COPIED: usize = 4 << 20;
    if bytes.len() > LARGEST_COPIED {
        let room = most.min(bytes.len() / 8);
        return bytes.try_reserve_exact(room).map(|()| room);
    }
    let room = most.min(CHUNK.max(3 * bytes.len()));
    let mut larger = Vec::new();
    larger.try_reserve_exact(bytes.len() + room)?;
    simd::machine::prefer_huge_pages(larger.spare_capacity_mut());
    larger.extend_from_slice(bytes);
    *bytes = larger;
    Ok(room)
}
