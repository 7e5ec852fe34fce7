//! Reading. [`framing`] follows the streams, and [`block`] undoes a block's four stages;
//! [`decoder`] and [`recover`](mod@recover) drive them, the first with help from [`scouts`].

mod block;
mod decoder;
mod framing;
mod header;
mod huffman;
mod input;
mod magic;
mod randomised;
mod ranks;
mod recover;
mod runs;
mod scouts;

pub use decoder::Decoder;
pub use recover::{Loss, Recovery, recover};

use self::block::{Block, BlockReader};
use self::framing::{Framing, Next};
use self::input::{Input, Window};
use crate::trace::{Field, Label, Stop};
use crate::{Error, Result, STAGE};

/// The work of [`trace::fields`](crate::trace::fields).
pub(crate) fn watch(mut file: &[u8], visit: &mut dyn FnMut(Field)) -> Result<u64, Stop> {
    let size = file.len() as u64;
    let mut window = Window::default();
    let mut input = Input::new(&mut window, &mut file).watched_by(visit);
    let (mut framing, mut reader, mut block) =
        (Framing::default(), BlockReader::default(), Block::default());
    let mut length = 0;
    let mut decode = || loop {
        match framing.next(&mut input)? {
            Next::Block { capacity } => reader.read(&mut input, capacity, &mut block)?,
            Next::End => return Ok(length),
            Next::Garbage { offset } => {
                input.window.seek(size * 8);
                input.report(Label::TrailingGarbage, offset * 8, size - offset);
                return Ok(length);
            }
        }
        framing.count(block.crc());
        length += block.len();
    };
    decode().map_err(|error: Error| Stop {
        bit_offset: window.position(),
        error: error.in_stage(STAGE),
    })
}

/// Compares checksums, except under a fuzzer, which could never guess one.
fn check_crc(label: Label, stored: u32, computed: u32) -> Result<()> {
    if stored == computed || cfg!(fuzzing) {
        return Ok(());
    }
    let message = format!("{label} mismatch: stored {stored:08x}, computed {computed:08x}");
    Err(Error::corrupt(message).with_value(stored.into()))
}
