//! Entropy coders for the last column of a Burrows-Wheeler transform.
//!
//! They are the coders of the `.bwc` format, so what they write stays readable, and is the same on
//! every processor and with any number of threads.
//!
//! ```
//! use entropy::Coder;
//!
//! let column = b"ARD!RCAAAABB".repeat(100);
//! let mut coded = Vec::new();
//! Coder::Adaptive.encode(&entropy::Pool::serial(), &column, &mut coded)?;
//! assert!(coded.len() < column.len() / 2);
//!
//! let mut decoded = vec![0; column.len()];
//! Coder::Adaptive.decode(&entropy::Pool::serial(), &coded, &mut decoded)?;
//! assert_eq!(decoded, column);
//! # Ok::<(), entropy::Error>(())
//! ```

mod adaptive;
pub mod chunked;
mod coder;
mod context;
mod estimator;
mod fast;
mod logistic;
pub mod lz77;
mod method;
mod mixing;
mod ranks;
mod runs;
mod table;
mod tree;
mod wavelet;

pub use blocks::Pool;
use codec::range;
pub use codec::{Error, Result};
pub use coder::Coder;
pub use logistic::LOGISTIC;

const PART: &str = "a coded column";

/// Builds an array directly on the heap. If `value` is zero, its pages cost nothing until they are
/// touched.
fn boxed<T: Clone, const N: usize>(value: T) -> Box<[T; N]> {
    vec![value; N].try_into().unwrap_or_else(|_| unreachable!("the vector has N items"))
}
