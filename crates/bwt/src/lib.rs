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
//! let row = bwt::Forward::default().transform(&mut block)?;
//! assert_eq!((row, &block), (bwt::Row(4), b"pssmipissii"));
//!
//! bwt::Inverse::default().invert(&mut block, row)?;
//! assert_eq!(&block, b"mississippi");
//! # Ok::<(), bwt::Error>(())
//! ```
//!
//! [`Forward::new`] and [`Inverse::new`] share each block among the threads of a [`Pool`].
//!
//! # Features
//! All are on by default, and none changes a byte of output.
//!
//! - `bin`: the `BurrowsWheeler` command.
//! - `threads`: without it, every [`Pool`] is serial.
//! - `libsais`: the few blocks that the main sorter gives up on go to that C library, and not to
//!   this crate's own suffix sorter, which is slower but also takes linear time.
#![deny(unsafe_code)]

mod bits;
mod direct;
mod fallback;
mod forward;
mod inverse;
mod limits;
mod marks;
mod periodic;
mod rotations;
mod scratch;
mod sharing;
mod stage;
mod starts;
mod suffixes;

pub use blocks::{Pool, Threads};
pub use codec::{Error, Limit, Result, Stage};
pub use forward::Forward;
pub use inverse::Inverse;
pub use limits::MAX_LEN;
pub use stage::{BurrowsWheeler, decode, encode};
pub use starts::{Row, Samples, Starts};
