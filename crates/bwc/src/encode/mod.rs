//! Encoding. The input is cut into blocks, worker threads encode them, and their records form a
//! frame.

mod block;
mod compress;
mod flusher;
mod framer;
mod inflation;
mod reframe;

pub use compress::Compress;
pub use reframe::add_parity;

/// Compresses what is written to it.
///
/// Call `finish` at the end. An encoder that is merely dropped writes nothing more and leaves a
/// file that decoders report as cut short. `flush` writes out all input so far, so that it can be
/// decoded. A flush after every line of a log gives a file about as large as gzip's would be.
///
/// ```
/// use std::io::Write;
///
/// let mut encoder = bwc::Encoder::new(Vec::new(), &bwc::Options::new());
/// for verse in 1..=99 {
///     writeln!(encoder, "{verse} bottles of beer on the wall")?;
/// }
/// let packed = encoder.finish()?;
/// assert!(bwc::decompress(&packed, bwc::Limit::NONE)?.starts_with(b"1 bottles"));
/// # Ok::<(), bwc::Error>(())
/// ```
pub type Encoder<W> = adapters::Writer<Compress, W>;
