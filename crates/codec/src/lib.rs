//! What every bwc crate shares: the [`Stage`] trait of the methods, the [`Core`] trait of the file
//! formats, one [`Error`] type, output [`Limit`]s and bit I/O.
//!
//! ```
//! use codec::{BitReader, BitWriter};
//!
//! let mut writer = BitWriter::new();
//! writer.write(0b101, 3);
//! writer.write(0xff, 8);
//! let bytes = writer.finish();
//! assert_eq!(bytes, [0b1011_1111, 0b1110_0000]);
//!
//! let mut reader = BitReader::new(&bytes[..]);
//! assert_eq!(reader.read(3, "the tag")?, 0b101);
//! # Ok::<(), codec::Error>(())
//! ```

mod bit_reader;
mod bit_writer;
mod choice;
pub mod copies;
mod error;
pub mod huffman;
pub mod information;
mod input;
mod limit;
mod push;
pub mod range;
mod sink;
mod size;
mod split;
mod stage;
mod sticky;
pub mod varint;

pub use bit_reader::BitReader;
pub use bit_writer::BitWriter;
pub use choice::Choice;
pub use error::{Bound, Error, ErrorKind, Result};
pub use input::{check_len, for_each_chunk, read_all};
pub use limit::Limit;
pub use push::{Core, Flush, Progress, Status, Streams};
pub use sink::Sink;
pub use size::parse_size;
pub use split::{Content, Split, Stream};
pub use stage::Stage;
pub use sticky::Sticky;
