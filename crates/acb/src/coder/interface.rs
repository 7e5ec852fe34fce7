//! What every coder of triplets does, and what they share.

use crate::neighbourhood::Neighbourhood;
use crate::{Error, Result, Triplet};

pub(super) trait TripletCoder {
    /// The result of finishing: the bytes for an encoder, and nothing for a decoder.
    type Output;

    fn code(&mut self, neighbourhood: &Neighbourhood, triplet: Triplet) -> Result<Triplet>;

    /// An encoder writes its last bytes. A decoder checks that it has read them all.
    fn finish(self) -> Result<Self::Output>;
}

/// The implied length at `distance`, which an encoder has measured already.
pub(super) fn implied(neighbourhood: &Neighbourhood, distance: i32, given: Triplet) -> usize {
    if given.length > 0 { given.implied } else { neighbourhood.implied(distance) }
}

/// The name by which error messages refer to a block's payload.
pub(super) const TRIPLETS: &str = "a block's list of triplets";

pub(super) fn leftover() -> Error {
    Error::corrupt("a block has bytes left after its last triplet")
}
