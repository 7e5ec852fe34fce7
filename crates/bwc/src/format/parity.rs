//! The payload of a parity record: Reed-Solomon shards for one group of the frame's bytes, and
//! copies of a table of checksums that shows which shards are intact. Each sector of a table is
//! called a *page*.
//!
//! Invariant: shards and pages are whole sectors, counted from the frame's first byte. So a lost
//! sector costs one of them, and any one page tells where all the others are.

use std::ops::Range;

use codec::varint;

use super::check::Check;
use super::fields::{Field, Fields, MAX_HEADER_SIZE};
use crate::{Error, Result};

pub(crate) const SECTOR: usize = 4 << 10;

/// The most bytes in a group. The code allows 2^15 data shards and as many parity shards.
pub(crate) const MAX_GROUP: usize = SECTOR << 15;

/// The first bytes of every page.
pub(crate) const PAGE_MAGIC: [u8; 8] = *b"\x89BWCpage";

/// Where in a page its part of the table lies. The page's own check follows.
const TABLE: Range<usize> = 60..SECTOR - 4;

/// The low three bytes of a shard's checksum. With all four bytes, four copies of the table would
/// take over 1 % of some groups.
pub(crate) type ShardCheck = [u8; 3];

pub(crate) const CHECKS_PER_PAGE: usize = (TABLE.end - TABLE.start) / size_of::<ShardCheck>();

const MAX_TABLES: usize = 32;
const MAX_PADDING: usize = 4 * SECTOR;

pub(crate) fn shard_check(shard: &[u8]) -> ShardCheck {
    let [_, low @ ..] = Check::of(&[shard]).0.to_be_bytes();
    low
}

/// What a sector of the payload holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slot {
    Page(usize),
    Shard(usize),
}

/// Everything that is needed to rebuild a parity record from its group. Offsets are counted from
/// the start of the frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    /// The checksum of the group's bytes.
    pub(crate) check: Check,
    /// The checksum of the frame's content before the record. `position` is that content's length.
    pub(crate) content: Check,
    pub(crate) position: u64,
    pub(crate) start: u64,
    pub(crate) size: usize,
    /// The offset of the record.
    pub(crate) record: u64,
    pub(crate) parity_shards: usize,
    pub(crate) tables: usize,
    /// Zeros after the last sector.
    pub(crate) padding: usize,
    /// Whether the end record is next.
    pub(crate) is_last: bool,
}

impl Layout {
    pub(crate) fn group(&self) -> Range<u64> {
        self.start..self.start + self.size as u64
    }

    pub(crate) fn data_shards(&self) -> usize {
        self.size.div_ceil(SECTOR)
    }

    /// The number of pages in one table.
    pub(crate) fn pages(&self) -> usize {
        (self.data_shards() + self.parity_shards).div_ceil(CHECKS_PER_PAGE)
    }

    /// Each sector with its offset. There is a table at each end, so that no single burst of damage
    /// can destroy them all.
    pub(crate) fn slots(&self) -> impl Iterator<Item = (u64, Slot)> + use<> {
        let (Self { parity_shards, tables, .. }, pages) = (*self, self.pages());
        let shards_before =
            move |table: usize| (table * parity_shards / (tables - 1)).min(parity_shards);
        let slots = (0..tables).flat_map(move |table| {
            let shards = shards_before(table)..shards_before(table + 1);
            (0..pages).map(Slot::Page).chain(shards.map(Slot::Shard))
        });
        (self.first_sector()..).step_by(SECTOR).zip(slots)
    }

    /// The offset after the record.
    pub(crate) fn end(&self) -> u64 {
        let sectors = self.tables * self.pages() + self.parity_shards;
        self.first_sector() + (sectors * SECTOR + self.padding) as u64
    }

    /// Reads the layout from an intact `payload`.
    pub(crate) fn of(payload: &[u8]) -> Result<Self> {
        let page = Page::at(&payload[leading_zeros(payload)..]);
        page.map(|page| page.layout).ok_or_else(|| Error::corrupt("a parity record has no table"))
    }

    pub(crate) fn first_sector(&self) -> u64 {
        (self.record + MAX_HEADER_SIZE as u64).next_multiple_of(SECTOR as u64)
    }

    /// The page that is the record's sector number `sector`, and holds `checks`.
    pub(crate) fn page(&self, sector: usize, checks: &[ShardCheck]) -> Vec<u8> {
        let mut page = PAGE_MAGIC.to_vec();
        page.extend([self.check, self.content].iter().flat_map(|check| check.0.to_be_bytes()));
        let Self { size, parity_shards, tables, padding, is_last, .. } = *self;
        let counts = [size, parity_shards, tables, padding, is_last.into(), sector];
        for number in
            [self.position, self.start, self.record].into_iter().chain(counts.map(|n| n as u64))
        {
            varint::push(&mut page, number);
        }
        page.resize(TABLE.start, 0);
        page.extend(checks.as_flattened());
        page.resize(TABLE.end, 0);
        page.extend(Check::of(&[&page]).0.to_be_bytes());
        page
    }

    fn is_possible(&self) -> bool {
        (1..=MAX_GROUP).contains(&self.size)
            && self.start.is_multiple_of(SECTOR as u64)
            && self.group().end <= self.record
            && (1..=self.data_shards()).contains(&self.parity_shards)
            && (2..=MAX_TABLES).contains(&self.tables)
            && self.padding < MAX_PADDING
    }
}

/// One sector of a table.
pub(crate) struct Page<'a> {
    pub(crate) layout: Layout,
    /// The offset of this page in the frame.
    pub(crate) offset: u64,
    /// The checksums of the data shards and then of the parity shards, padded with zeros.
    pub(crate) checks: &'a [ShardCheck],
}

impl<'a> Page<'a> {
    /// The intact page that `bytes` start with, if there is one.
    pub(crate) fn at(bytes: &'a [u8]) -> Option<Self> {
        let (guarded, check) = bytes.get(..SECTOR)?.split_last_chunk()?;
        let mut fields = Fields::new(guarded[..TABLE.start].strip_prefix(&PAGE_MAGIC)?, 0);
        let (layout, sector) = Self::read(&mut fields).ok()?;
        let is_intact = Check(u32::from_be_bytes(*check)).matches(Check::of(&[guarded]));
        (is_intact && layout.is_possible()).then(|| Self {
            layout,
            offset: layout.first_sector() + sector as u64 * SECTOR as u64,
            checks: guarded[TABLE].as_chunks().0,
        })
    }

    fn read(fields: &mut Fields) -> Result<(Layout, usize)> {
        let count = |fields: &mut Fields, label| {
            fields.number(label).map(|count| count.min(u32::MAX.into()) as usize)
        };
        let layout = Layout {
            check: fields.check(4, "check of the group")?,
            content: fields.check(4, "content check")?,
            position: fields.number("position")?,
            start: fields.number("start of the group")?,
            record: fields.number("offset of the record")?,
            size: count(fields, "size of the group")?,
            parity_shards: count(fields, "parity shards")?,
            tables: count(fields, "tables")?,
            padding: count(fields, "size of the padding")?,
            is_last: count(fields, "last")? != 0,
        };
        Ok((layout, count(fields, "sector")?))
    }
}

fn leading_zeros(payload: &[u8]) -> usize {
    payload.iter().take_while(|&&byte| byte == 0).count()
}

pub(crate) fn describe(payload: &[u8]) -> Result<Vec<Field>> {
    Layout::of(payload)?;
    Fields::logged(payload, |fields| {
        fields.opaque(leading_zeros(payload) as u64, "padding")?;
        fields.opaque(PAGE_MAGIC.len() as u64, "magic number of a page")?;
        Page::read(fields)?;
        fields.opaque(fields.rest.len() as u64, "tables and shards")
    })
}
