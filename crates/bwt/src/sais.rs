//! The calls to libsais, which takes linear time on any text. A text at its least rotation has
//! suffixes that sort as its rotations do.

use std::io;

use libsais::bwt::AuxIndicesSamplingRate;
use libsais::{BwtConstruction, LibsaisError, SuffixArrayConstruction};

use crate::{Result, Row};

/// Spare words let libsais keep its buckets inside the suffix array, which is faster.
pub(crate) const SPARE_WORDS: usize = 8 << 10;

/// Replaces `block` with its column, and returns the row of every `spacing`th position.
pub(crate) fn transform(block: &mut [u8], spacing: usize, scratch: &mut [u32]) -> Result<Vec<Row>> {
    let sorted = BwtConstruction::replace_text(block)
        .with_borrowed_temporary_array_buffer(bytemuck::cast_slice_mut::<u32, i32>(scratch))
        .single_threaded()
        .with_aux_indices(AuxIndicesSamplingRate::from(spacing as i32))
        .run()
        .map_err(out_of_memory)?;
    Ok(sorted.aux_indices().iter().map(|&rank| Row(rank as u32 - 1)).collect())
}

/// Puts the starts of the suffixes of `text` at the front of `space`, in order.
pub(crate) fn sort_suffixes(text: &[u8], space: &mut [u32]) -> Result<()> {
    SuffixArrayConstruction::for_text(text)
        .in_borrowed_buffer(bytemuck::cast_slice_mut::<u32, i32>(space))
        .single_threaded()
        .run()
        .map_err(out_of_memory)?;
    Ok(())
}

/// The arguments are valid, so only libsais's own allocations can fail.
fn out_of_memory(_: LibsaisError) -> io::Error {
    io::ErrorKind::OutOfMemory.into()
}
