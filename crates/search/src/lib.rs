//! Finds the lines that match a pattern in `.bwc`, `.bz2` and plain files, as grep does.
//!
//! A file that was written with [`bwc::Options::searchable`] is not decoded. Each of its blocks is
//! asked whether it holds a string that the pattern needs, and only the text around those strings is
//! recovered. Any other file is decoded on the way, in bounded memory.
//!
//! ```
//! use bwc_search::{Options, Query, Search};
//!
//! let log = b"GET /index.html 200\nGET /missing 404\nPUT /notes 201\n";
//! let archive = bwc::compress(log, &bwc::Options::new().searchable(true))?;
//!
//! let pattern = Query::new(" 4[0-9]{2}$").compile()?;
//! let mut search = Search::seekable(std::io::Cursor::new(archive), &pattern, &Options::new())?;
//! let line = search.next_line()?.expect("one line matches");
//! assert_eq!(line.text, b"GET /missing 404");
//! assert_eq!(line.position.map(|position| position.number), Some(2));
//! assert!(search.next_line()?.is_none());
//! # Ok::<(), bwc_search::Error>(())
//! ```
//!
//! The text passes through three stages. A `source` gives the content, less the parts that cannot
//! matter. `batches` cuts that between lines and matches the pieces on several threads. `lines`
//! hands out the selected lines and their context in order.
#![forbid(unsafe_code)]

mod batches;
mod line;
mod lines;
mod options;
mod pattern;
mod search;
mod source;

pub use blocks::Threads;
pub use codec::{Bound, Error, ErrorKind, Result};
pub use line::{Line, Position, Role};
pub use options::Options;
pub use pattern::{Encoding, Extent, Pattern, Query, Syntax};
pub use search::Search;
