//! The erasure code. A group of `k` data shards can be restored from any `k` of its data and parity
//! shards.
//!
//! It is the Reed-Solomon code of Lin, Chung and Han ("Novel Polynomial Basis and Its Application
//! to Reed-Solomon Erasure Codes", 2014), always in the library's high-rate form, since the other
//! gives different bytes.

use reed_solomon_simd::engine::DefaultEngine;
use reed_solomon_simd::rate::{HighRateDecoder, HighRateEncoder, RateDecoder, RateEncoder};

use crate::format::header::Record;
use crate::format::parity::{Layout, SECTOR, shard_check};
use crate::{Error, Result, memory};

/// Columns of 64 bytes are coded independently. Coding one stripe at a time therefore gives the
/// same bytes as coding whole sectors, in an eighth of the memory.
const STRIPE: usize = 512;

/// The parity record for `group`.
pub(crate) fn record(layout: &Layout, group: &[u8]) -> Result<Record> {
    let (whole, rest) = group.as_chunks::<SECTOR>();
    let mut last = [0; SECTOR];
    last[..rest.len()].copy_from_slice(rest);
    let data = || whole.iter().chain((!rest.is_empty()).then_some(&last));

    let (count, mut parity) = (layout.parity_shards, Vec::new());
    memory::grow(&mut parity, count * SECTOR)?;
    parity.resize(count * SECTOR, 0);
    let encoder =
        HighRateEncoder::new(layout.data_shards(), count, STRIPE, DefaultEngine::new(), None);
    let mut encoder = encoder.map_err(misuse)?;
    for column in (0..SECTOR).step_by(STRIPE) {
        for shard in data() {
            encoder.add_original_shard(&shard[column..][..STRIPE]).map_err(misuse)?;
        }
        let stripes = encoder.encode().map_err(misuse)?;
        for (shard, stripe) in parity.chunks_mut(SECTOR).zip(stripes.recovery_iter()) {
            shard[column..][..STRIPE].copy_from_slice(&inverted(stripe));
        }
    }
    let checks = data().chain(parity.as_chunks().0).map(|shard| shard_check(shard));
    super::record::assemble(layout, &Vec::from_iter(checks), &parity)
}

/// Fills in the data shards that are not intact, if enough parity shards are. `shards` holds the
/// data and then the parity.
pub(crate) fn restore(
    layout: &Layout,
    shards: &mut [[u8; SECTOR]],
    is_intact: &[bool],
) -> Result<()> {
    let count = layout.data_shards();
    let intact = Vec::from_iter((0..shards.len()).filter(|&at| is_intact[at]).take(count));
    if intact.len() < count || intact[count - 1] < count {
        return Ok(());
    }
    let decoder =
        HighRateDecoder::new(count, layout.parity_shards, STRIPE, DefaultEngine::new(), None);
    let mut decoder = decoder.map_err(misuse)?;
    for column in (0..SECTOR).step_by(STRIPE) {
        for &index in &intact {
            let stripe = &shards[index][column..][..STRIPE];
            let added = match index.checked_sub(count) {
                None => decoder.add_original_shard(index, stripe),
                Some(index) => decoder.add_recovery_shard(index, inverted(stripe)),
            };
            added.map_err(misuse)?;
        }
        for (index, stripe) in decoder.decode().map_err(misuse)?.restored_original_iter() {
            shards[index][column..][..STRIPE].copy_from_slice(stripe);
        }
    }
    Ok(())
}

/// Parity shards are stored inverted. The parity of a single shard is a copy of that shard, and
/// recovery must not find the records in it a second time.
fn inverted(stripe: &[u8]) -> [u8; STRIPE] {
    std::array::from_fn(|index| !stripe[index])
}

fn misuse(error: reed_solomon_simd::Error) -> Error {
    Error::corrupt(format!("a parity record is impossible: {error}"))
}
