//! Cuts the input into blocks and applies bzip2's first run-length coding, in which a run of 4 to
//! 255 equal bytes becomes four bytes and a count of the rest.
//!
//! Where a block ends depends only on the input, never on how it was cut into writes.

use simd::Simd;

use crate::format::{BlockCrc, RUN_PREFIX};
use crate::scan::{WIDTH, first_run};

const LONGEST_RUN: usize = 255;

/// bzip2 leaves this much of a block empty, so no reader has had to cope with more.
const MARGIN: usize = 19;

/// The input that one fast step may look at: a chunk, and a run that begins at its last byte.
const STEP: usize = WIDTH + RUN_PREFIX + 256;

/// A block, ready for the transform.
pub(super) struct Packed {
    pub(super) bytes: Vec<u8>,
    pub(super) crc: u32,
}

pub(super) struct Packer {
    bytes: Vec<u8>,
    /// The block is full once it is this long.
    full_len: usize,
    crc: BlockCrc,
    /// The run that the input ends with. The next byte may extend it, unless its length is 0.
    last: u8,
    run: usize,
}

impl Packer {
    pub(super) fn new(capacity: usize) -> Self {
        let full_len = capacity - MARGIN;
        Self { bytes: Vec::new(), full_len, crc: BlockCrc::new(), last: 0, run: 0 }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// Takes as much of `input` as the block holds, and says how much that was.
    pub(super) fn pack(&mut self, input: &[u8]) -> usize {
        let mut taken = 0;
        while let Some(&byte) = input.get(taken) {
            if byte != self.last || self.run == LONGEST_RUN {
                self.run = 0;
            }
            if self.run == 0 && input.len() - taken >= STEP && self.has_room_for_step() {
                taken += simd::dispatch!(|simd| self.pack_chunks(simd, &input[taken..]));
            } else if self.push(byte) {
                taken += 1;
            } else {
                break;
            }
        }
        self.crc.update(&input[..taken]);
        taken
    }

    /// Ends the block, and begins another in `buffer`.
    pub(super) fn take(&mut self, mut buffer: Vec<u8>) -> Packed {
        buffer.clear();
        self.run = 0;
        Packed { bytes: std::mem::replace(&mut self.bytes, buffer), crc: self.crc.take() }
    }

    /// Adds one byte; false if the block is full.
    fn push(&mut self, byte: u8) -> bool {
        match &mut self.bytes[..] {
            [.., count] if self.run >= RUN_PREFIX => *count += 1,
            bytes if bytes.len() >= self.full_len => return false,
            _ if self.run == RUN_PREFIX - 1 => self.bytes.extend([byte, 0]),
            _ => self.bytes.push(byte),
        }
        (self.last, self.run) = (byte, self.run + 1);
        true
    }

    #[inline(always)]
    fn has_room_for_step(&self) -> bool {
        self.bytes.len() + 2 * WIDTH <= self.full_len
    }

    /// Packs while far from the ends of input and block, starting and stopping between runs.
    #[inline(always)]
    fn pack_chunks(&mut self, simd: impl Simd, input: &[u8]) -> usize {
        let mut taken = 0;
        while let Some(ahead) = input[taken..].first_chunk::<STEP>()
            && self.has_room_for_step()
        {
            let chunk = ahead.first_chunk().expect("a step begins with a chunk");
            let length = self.bytes.len();
            self.bytes.extend_from_slice(chunk);
            let Some(start) = first_run(simd, chunk) else {
                self.bytes.truncate(length + WIDTH);
                taken += WIDTH;
                continue;
            };
            let run = run_length(simd, &ahead[start..][..256]);
            self.bytes.truncate(length + start + RUN_PREFIX + 1);
            self.bytes[length + start + RUN_PREFIX] = (run - RUN_PREFIX) as u8;
            taken += start + run;
        }
        taken
    }
}

/// How many of `bytes` equal the first, up to [`LONGEST_RUN`].
#[inline(always)]
fn run_length(simd: impl Simd, bytes: &[u8]) -> usize {
    let copies = simd.splat(bytes[0]);
    for (index, &chunk) in bytes.as_chunks::<WIDTH>().0.iter().enumerate() {
        if let different @ 1.. = !simd.load(chunk).equal(copies).bitmask() {
            return index * WIDTH + different.trailing_zeros() as usize;
        }
    }
    LONGEST_RUN
}
