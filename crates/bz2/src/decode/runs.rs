//! Undoes bzip2's first run-length coding, in which four equal bytes are followed by a count of
//! further copies.

use codec::{Error, Result};
use simd::Simd;

use crate::format::RUN_PREFIX;
use crate::scan::{WIDTH, first_run};

/// The most that one step writes: a chunk, and a run that begins at its last byte.
pub(super) const STEP_ROOM: usize = WIDTH + RUN_PREFIX + 256;

pub(super) struct Progress {
    pub(super) read: usize,
    pub(super) written: usize,
}

/// Expands `packed` until it ends or `output` has less than [`STEP_ROOM`] left. What remains can
/// be expanded on its own.
pub(super) fn expand(packed: &[u8], output: &mut [u8]) -> Result<Progress> {
    let Progress { mut read, mut written } =
        simd::dispatch!(|simd| expand_chunks(simd, packed, output));
    while read < packed.len() && output.len() - written >= STEP_ROOM {
        let byte = packed[read];
        let (taken, copies) = match packed[read..].strip_prefix(&[byte; RUN_PREFIX]) {
            Some([count, ..]) => (RUN_PREFIX + 1, RUN_PREFIX + usize::from(*count)),
            Some([]) => return Err(Error::corrupt("the block ends before the count of a run")),
            None => (1, 1),
        };
        output[written..][..copies].fill(byte);
        read += taken;
        written += copies;
    }
    Ok(Progress { read, written })
}

#[inline(always)]
fn expand_chunks(simd: impl Simd, packed: &[u8], output: &mut [u8]) -> Progress {
    let (mut read, mut written) = (0, 0);
    while let Some(bytes) = packed[read..].first_chunk()
        && let Some(room) = output[written..].first_chunk_mut::<STEP_ROOM>()
    {
        room[..WIDTH].copy_from_slice(&bytes[..WIDTH]);
        let Some(start) = first_run(simd, bytes) else {
            read += WIDTH;
            written += WIDTH;
            continue;
        };
        let copies = RUN_PREFIX + usize::from(bytes[start + RUN_PREFIX]);
        room[start..][..WIDTH].fill(bytes[start]);
        if copies > WIDTH {
            room[start..][..RUN_PREFIX + 256].fill(bytes[start]);
        }
        read += start + RUN_PREFIX + 1;
        written += start + copies;
    }
    Progress { read, written }
}
