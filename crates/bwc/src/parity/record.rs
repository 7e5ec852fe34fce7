//! Puts a parity record together.

use crate::format::header::{Header, Record};
use crate::format::kind::Kind;
use crate::format::parity::{CHECKS_PER_PAGE, Layout, SECTOR, ShardCheck, Slot};
use crate::{Error, Result, memory};

/// The record's header, without a valid record check. A header grows with its payload's size, so a
/// few total sizes are impossible, and give `None`.
pub(super) fn header(layout: &Layout) -> Option<Header> {
    let mut header = header_for(layout, &[]);
    let total = layout.end() - layout.record;
    (1..=Header::MAX_SIZE as u64).find_map(|size| {
        header.payload_size = total - size;
        (header.size() == size).then_some(header)
    })
}

/// The record, given the checks of all shards and the parity shards as they are stored.
pub(super) fn assemble(layout: &Layout, checks: &[ShardCheck], parity: &[u8]) -> Result<Record> {
    let header = header(layout).ok_or_else(|| Error::corrupt("a parity record has no size"))?;
    let mut payload = Vec::new();
    memory::grow(&mut payload, header.payload_size as usize)?;
    payload.resize((layout.first_sector() - layout.record - header.size()) as usize, 0);
    for (sector, (_, slot)) in layout.slots().enumerate() {
        match slot {
            Slot::Page(page) => {
                let checks = checks.chunks(CHECKS_PER_PAGE).nth(page).unwrap_or_default();
                payload.extend(layout.page(sector, checks));
            }
            Slot::Shard(shard) => payload.extend(&parity[shard * SECTOR..][..SECTOR]),
        }
    }
    payload.resize(header.payload_size as usize, 0);
    Ok((header_for(layout, &payload), payload))
}

fn header_for(layout: &Layout, payload: &[u8]) -> Header {
    Header::new(Kind::PARITY, layout.position, layout.size as u64, layout.content, payload)
}
