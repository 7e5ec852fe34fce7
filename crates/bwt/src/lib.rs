//! The cyclic Burrows-Wheeler transform: sort all rotations of a block and keep the last column.
//!
//! [`encode`] and [`decode`] speak the format of the Princeton assignment: the row of the original
//! among the sorted rotations, as 32 big-endian bits, then the column.
//!
//! ```
//! let encoded = bwt::encode(b"ABRACADABRA!")?;
//! assert_eq!(encoded, b"\0\0\0\x03ARD!RCAAAABB");
//! assert_eq!(bwt::decode(&encoded, bwt::Limit::bytes(12))?, b"ABRACADABRA!");
//! # Ok::<(), bwt::Error>(())
//! ```
//!
//! [`Forward`] and [`Inverse`] work in place and keep their scratch memory between blocks.
//!
//! ```
//! let mut block = *b"mississippi";
//! let row = bwt::Forward::new().transform(&mut block)?;
//! assert_eq!((row, &block), (bwt::Row(4), b"pssmipissii"));
//!
//! bwt::Inverse::new().invert(&mut block, row)?;
//! assert_eq!(&block, b"mississippi");
//! # Ok::<(), bwt::Error>(())
//! ```
#![deny(unsafe_code)]

mod direct;
mod forward;
mod inverse;
mod links;
mod marked_walks;
mod periodic;
mod rotations;
mod sais;
mod scratch;
mod stage;
mod starts;

pub use codec::{Error, Limit, Result, Stage};
pub use forward::Forward;
pub use inverse::Inverse;
pub use stage::{BurrowsWheeler, decode, encode};
pub use starts::Starts;

/// The longest block: 2^31 - 1 bytes.
pub const MAX_LEN: usize = i32::MAX as usize;

const STAGE: &str = "bwt";

/// A place among the sorted rotations, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Row(pub u32);

fn check_length(length: usize) -> Result<()> {
    if length <= MAX_LEN {
        return Ok(());
    }
    let message = format!("a block of {length} bytes is over the format's limit of {MAX_LEN}");
    let kind = codec::ErrorKind::LimitExceeded(codec::Bound::Format);
    Err(Error::new(kind, message).with_value(length as u64).in_stage(STAGE))
}
