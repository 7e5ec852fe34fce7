//! The fields of a bzip2 file as the decoder meets them, for tools that explain a file.
//!
//! ```
//! use bz2::trace::{Label, fields};
//!
//! let file = bz2::compress(b"banana", &bz2::Options::new())?;
//! let mut rows = Vec::new();
//! fields(&file, |field| rows.extend((field.label == Label::Row).then_some(field.value))).unwrap();
//! assert_eq!(rows, [3]);
//! # Ok::<(), bz2::Error>(())
//! ```

use codec::{Core, Error, Flush, Status};

use crate::decode::Decompress;
pub use crate::field::{Field, Label};
use crate::options::DecodeOptions;

/// Where and why the decoder gave up.
#[derive(Debug)]
#[non_exhaustive]
pub struct Stop {
    /// The number of bits that it had read.
    pub bit_offset: u64,
    /// The error that any other way of decoding gives.
    pub error: Error,
}

/// Decodes and checks `file`, showing each field to `visit`. Returns the decoded length.
///
/// # Errors
/// If the file is damaged, cut or not bzip2. The fields before the fault have been shown.
pub fn fields(file: &[u8], mut visit: impl FnMut(Field)) -> Result<u64, Stop> {
    let (mut core, mut rest) =
        (Decompress::joined(&DecodeOptions::new().ignore_garbage(true)), file);
    core.input_mut().log = Some(Vec::new());
    loop {
        let outcome = core.feed(&mut rest, Flush::Finish);
        core.input_mut().log.iter_mut().flat_map(|log| log.drain(..)).for_each(&mut visit);
        match outcome {
            Ok(Status::HasOutput) => core.consume(core.output().len()),
            Ok(_) => break,
            Err(error) => return Err(Stop { bit_offset: core.input_mut().position(), error }),
        }
    }
    if let Some(offset) = core.trailing_garbage() {
        let (label, value) = (Label::TrailingGarbage, file.len() as u64 - offset);
        visit(Field { bit_offset: offset * 8, bit_length: value * 8, label, value });
    }
    Ok(core.decoded_len())
}
