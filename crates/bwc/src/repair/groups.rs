//! Restores the bytes of a frame from its parity.
//!
//! Every page stores its offset in its frame. That distinguishes the frame's own pages from those
//! of a file that is appended to it or stored inside it.

use std::collections::BTreeMap;
use std::io::Read;
use std::ops::RangeInclusive;

use memchr::memmem;

use super::copies::{CHUNK, Copies};
use crate::format::check::Check;
use crate::format::frame::Version;
use crate::format::header::Record;
use crate::format::lookahead::Lookahead;
use crate::format::parity::{CHECKS_PER_PAGE, Layout, PAGE_MAGIC, Page, SECTOR, Slot, shard_check};
use crate::parity::code;
use crate::{MAX_BLOCK_SIZE, Result, memory};

/// How far a group's pages can lie after it: the longest block, and the parity of all its groups.
const REACH: u64 = 5 * MAX_BLOCK_SIZE as u64 / 2;

/// Chunks overlap, so that each page is whole in one.
const WITH_OVERLAP: u64 = CHUNK + SECTOR as u64 - 1;

/// Whether a `.bwc` file, or any part of one, shows that it has [parity](crate::Options::parity).
/// The file may be damaged. It is read up to the first sign, or else to its end.
///
/// # Errors
/// The reader's.
pub fn has_parity(reader: impl Read) -> Result<bool> {
    let mut input = Lookahead::new(reader);
    if Version::at(input.peek(SECTOR)?) == Some(Version::WithSkippable) {
        return Ok(true);
    }
    loop {
        let chunk = input.peek(WITH_OVERLAP as usize)?;
        let has_page = pages(chunk).next().is_some();
        if has_page || chunk.len() < WITH_OVERLAP as usize {
            return Ok(has_page);
        }
        input.advance(CHUNK as usize);
    }
}

fn pages(bytes: &[u8]) -> impl Iterator<Item = (usize, Page<'_>)> {
    memmem::find_iter(bytes, &PAGE_MAGIC).filter_map(|at| Some((at, Page::at(&bytes[at..])?)))
}

/// Finds the pages that start in the chunk at `offset`. Returns the start of each one's frame, and
/// its layout. The start wraps around if it lies before the start of the file.
pub(crate) fn layouts(copies: &mut Copies, offset: u64) -> Result<Vec<(u64, Layout)>> {
    let chunks = copies.read_all(offset, WITH_OVERLAP)?;
    let placed =
        |(at, page): (usize, Page)| ((offset + at as u64).wrapping_sub(page.offset), page.layout);
    Ok(chunks.iter().flat_map(|chunk| pages(chunk).map(placed)).collect())
}

/// The start of a frame with parity that lies within `starts`.
pub(super) fn find_frame(copies: &mut Copies, starts: RangeInclusive<u64>) -> Result<Option<u64>> {
    for offset in (*starts.end()..copies.size.min(starts.end() + REACH)).step_by(CHUNK as usize) {
        let mut found = layouts(copies, offset)?.into_iter().map(|(start, _)| start);
        if let Some(start) = found.find(|start| starts.contains(start)) {
            return Ok(Some(start));
        }
    }
    Ok(None)
}

pub(super) struct Groups {
    /// The offset of the frame in the file.
    base: u64,
    /// The layouts found so far, keyed by the start of their groups.
    layouts: BTreeMap<u64, Layout>,
    /// The offset in the file up to which pages have been looked for.
    searched: u64,
    /// The group last asked for, restored as far as it could be.
    held: Option<(Layout, Vec<u8>)>,
}

impl Groups {
    pub(super) fn new(base: u64) -> Self {
        Self { base, layouts: BTreeMap::new(), searched: base, held: None }
    }

    /// Up to `size` bytes at `offset` in the file. They end where no group covers them.
    pub(super) fn read(&mut self, copies: &mut Copies, offset: u64, size: u64) -> Result<Vec<u8>> {
        let (mut bytes, first) = (Vec::new(), offset - self.base);
        while (bytes.len() as u64) < size {
            let next = first + bytes.len() as u64;
            self.search(copies, next, |layout| layout.group().end > next)?;
            let layout = self.layouts.range(..=next).next_back().map(|(_, layout)| *layout);
            let Some(layout) = layout.filter(|it| it.group().contains(&next)) else { break };
            let rest = &self.restored(copies, layout)?[(next - layout.start) as usize..];
            bytes.extend(&rest[..(size - bytes.len() as u64).min(rest.len() as u64) as usize]);
        }
        Ok(bytes)
    }

    /// Rebuilds the parity record at `offset` in the file from its group.
    pub(super) fn record(&mut self, copies: &mut Copies, offset: u64) -> Result<Option<Record>> {
        let record = offset - self.base;
        self.search(copies, record, |layout| layout.record >= record)?;
        let Some(&layout) = self.layouts.values().rfind(|layout| layout.record == record) else {
            return Ok(None);
        };
        let group = self.restored(copies, layout)?;
        layout.check.matches(Check::of(&[group])).then(|| code::record(&layout, group)).transpose()
    }

    /// Looks for pages from `offset` in the frame on, until the latest group `is_far_enough`.
    fn search(
        &mut self,
        copies: &mut Copies,
        offset: u64,
        is_far_enough: impl Fn(&Layout) -> bool,
    ) -> Result<()> {
        self.searched = self.searched.max(self.base + offset);
        while self.searched < copies.size.min(self.base + offset + REACH)
            && !self.layouts.values().next_back().is_some_and(|it| it.is_last || is_far_enough(it))
        {
            for (base, layout) in layouts(copies, self.searched)? {
                if base == self.base {
                    self.layouts.entry(layout.start).or_insert(layout);
                }
            }
            self.searched += CHUNK;
        }
        Ok(())
    }

    fn restored(&mut self, copies: &mut Copies, layout: Layout) -> Result<&[u8]> {
        let held = match self.held.take().filter(|(held, _)| *held == layout) {
            Some(held) => held,
            None => (layout, restore(copies, self.base, &layout)?),
        };
        Ok(&self.held.insert(held).1)
    }
}

/// Restores a group. Each shard comes from a copy that has it intact, or else from the erasure code
/// if enough shards are left.
pub(crate) fn restore(copies: &mut Copies, base: u64, layout: &Layout) -> Result<Vec<u8>> {
    let data = layout.group().step_by(SECTOR);
    let mut places = Vec::from_iter(data.map(|at| at..layout.group().end.min(at + SECTOR as u64)));
    let mut table = vec![None; layout.pages()];
    for (offset, slot) in layout.slots() {
        match slot {
            Slot::Shard(_) => places.push(offset..offset + SECTOR as u64),
            Slot::Page(page) if table[page].is_none() => {
                let sectors = copies.read_all(base.wrapping_add(offset), SECTOR as u64)?;
                let mut pages = sectors.iter().filter_map(|sector| Page::at(sector));
                let intact = pages.find(|page| (page.layout, page.offset) == (*layout, offset));
                table[page] = intact.map(|page| page.checks.to_vec());
            }
            Slot::Page(_) => {}
        }
    }
    let (mut bytes, mut is_intact) = (Vec::new(), vec![false; places.len()]);
    memory::grow(&mut bytes, places.len() * SECTOR)?;
    bytes.resize(places.len() * SECTOR, 0);
    let shards = bytes.as_chunks_mut::<SECTOR>().0;
    for (index, (place, shard)) in places.iter().zip(&mut *shards).enumerate() {
        let check = table[index / CHECKS_PER_PAGE].as_ref().map(|it| it[index % CHECKS_PER_PAGE]);
        for copy in 0..copies.count() {
            let mut found =
                copies.read(copy, base.wrapping_add(place.start), place.end - place.start)?;
            found.resize(SECTOR, 0);
            shard.copy_from_slice(&found);
            // If its checksum is lost, a shard is trusted unless it is all zeros. The records in it
            // are checked later.
            is_intact[index] =
                check.map_or_else(|| *shard != [0; SECTOR], |it| it == shard_check(shard));
            if is_intact[index] {
                break;
            }
        }
    }
    code::restore(layout, shards, &is_intact)?;
    bytes.truncate(layout.size);
    Ok(bytes)
}
