//! Triplets to bytes and back.
//!
//! Each layout is written once for both directions. A coder is given a value and returns one: an
//! encoder writes the value and returns it, and a decoder ignores it and returns what it reads.

mod arith;
mod bits;
mod fields;
mod model;
mod predictor;
mod range;

use self::arith::Tabled;
use self::model::Model;
use crate::trace::Step;
use crate::window::Window;
use crate::{Acb, Coder, Error, Result, Triplet, block};

trait TripletCoder {
    /// What is left at the end: an encoder's bytes, and nothing for a decoder.
    type Output;

    fn code(&mut self, window: &Window, triplet: Triplet) -> Result<Triplet>;

    /// An encoder writes its last bytes. A decoder checks that it has read them all.
    fn finish(self) -> Result<Self::Output>;
}

/// The payload for `block`.
pub(crate) fn encode(options: &Acb, block: &[u8]) -> Result<Vec<u8>> {
    match options.coder {
        Coder::Arith => write(Tabled::new(arith_nayuki::Encoder::new(), options)?, options, block),
        Coder::Range => write(Model::new(range::Encoder::new(), block.len()), options, block),
        Coder::Bits => write(codec::BitWriter::new(), options, block),
    }
}

/// The block of `length` bytes that `payload` holds.
pub(crate) fn decode(
    options: &Acb,
    payload: &[u8],
    length: usize,
    watch: impl FnMut(&Step),
) -> Result<Vec<u8>> {
    match options.coder {
        Coder::Arith => read(
            Tabled::new(arith_nayuki::Decoder::new(payload)?, options)?,
            options,
            length,
            watch,
        ),
        Coder::Range => {
            read(Model::new(range::Decoder::new(payload), length), options, length, watch)
        }
        Coder::Bits => read(codec::BitReader::new(payload), options, length, watch),
    }
}

fn write<C: TripletCoder>(mut coder: C, options: &Acb, block: &[u8]) -> Result<C::Output> {
    block::parse(options, block, |step| coder.code(&step.window, step.triplet).map(drop))?;
    coder.finish()
}

fn read(
    mut coder: impl TripletCoder<Output = ()>,
    options: &Acb,
    length: usize,
    watch: impl FnMut(&Step),
) -> Result<Vec<u8>> {
    let next = |window: &Window| coder.code(window, Triplet::default());
    let block = block::rebuild(options, length, next, watch)?;
    coder.finish()?;
    Ok(block)
}

/// The implied length at `distance`, which an encoder has measured already.
fn implied(window: &Window, distance: i32, given: Triplet) -> usize {
    if given.length > 0 { given.implied } else { window.implied(distance) }
}

/// What errors call a payload.
const TRIPLETS: &str = "a block's list of triplets";

fn leftover() -> Error {
    Error::corrupt("a block has bytes left after its last triplet")
}
