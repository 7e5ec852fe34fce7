//! The kinds of record: one trait for their payloads, and one table.
//!
//! To add a kind, give it a number, implement [`Payload`] and add a row to [`TABLE`]. The parser,
//! the decoders, listing, inspection, recovery and repair all go by that row.

use std::mem;
use std::ops::RangeInclusive;

use blocks::Pool;
use tree::Tree;

use super::check::Crc;
use super::fields::{Field, Fields};
use super::linked::{self, Links};
use crate::{Result, memory};

/// A record's first byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Kind(pub(crate) u8);

struct Row {
    kind: Kind,
    name: &'static str,
    record_crc: Crc,
    payload: &'static dyn Payload,
}

const fn row(kind: Kind, name: &'static str, crc: Crc, payload: &'static dyn Payload) -> Row {
    Row { kind, name, record_crc: crc, payload }
}

static TABLE: &[Row] = &[
    row(Kind::STORED, "stored", Crc::Castagnoli, &Stored),
    row(Kind::SORTED, "sorted", Crc::Castagnoli, &Packed(|it, n| Tree::read_sorted(it, n))),
    row(Kind::CHAIN, "chain", Crc::Castagnoli, &Chain),
    row(Kind::TREE, "tree", Crc::Ieee, &Packed(|it, n| Tree::read(it, n))),
    row(Kind::STORED_IEEE, "stored", Crc::Ieee, &Stored),
    row(Kind::LINKED, "linked", Crc::Ieee, &Linked),
    row(Kind::FLUSHED, "flushed", Crc::Ieee, &Opaque),
    row(Kind::CONTINUATION, "continuation", Crc::Ieee, &Opaque),
    row(Kind::END, "end", Crc::Castagnoli, &Index),
    row(Kind::PARITY, "parity", Crc::Castagnoli, &Parity),
];

static UNKNOWN: Row = row(Kind(0), "unknown", Crc::Castagnoli, &Opaque);

impl Kind {
    pub(crate) const STORED: Self = Self(0xb0);
    pub(crate) const SORTED: Self = Self(0xb1);
    pub(crate) const CHAIN: Self = Self(0xb2);
    pub(crate) const TREE: Self = Self(0xb3);
    pub(crate) const STORED_IEEE: Self = Self(0xb9);
    pub(crate) const LINKED: Self = Self(0xba);
    pub(crate) const FLUSHED: Self = Self(0xbc);
    pub(crate) const CONTINUATION: Self = Self(0xbd);
    pub(crate) const END: Self = Self(0xbf);
    pub(crate) const PARITY: Self = Self(0xca);

    /// The kinds that this or a later release may write.
    pub(crate) const RESERVED: RangeInclusive<u8> = 0xb0..=0xcf;
    const SKIPPABLE: RangeInclusive<u8> = 0xc0..=0xcf;

    fn row(self) -> &'static Row {
        TABLE.iter().find(|row| row.kind == self).unwrap_or(&UNKNOWN)
    }

    pub(crate) fn is_known(self) -> bool {
        TABLE.iter().any(|row| row.kind == self)
    }

    /// Whether the record holds no content, so that a reader need not know its kind.
    pub(crate) fn is_skippable(self) -> bool {
        Self::SKIPPABLE.contains(&self.0)
    }

    /// Whether this release can use the record or pass over it.
    pub(crate) fn is_readable(self) -> bool {
        self.is_known() || self.is_skippable()
    }

    pub(crate) fn is_block(self) -> bool {
        self != Self::END && !self.is_skippable()
    }

    /// Whether the record is part of a flushed block, and so is decoded after those before it.
    pub(crate) fn is_flushed(self) -> bool {
        self == Self::FLUSHED || self == Self::CONTINUATION
    }

    /// Whether the payload is the block itself.
    pub(crate) fn is_stored(self) -> bool {
        self == Self::STORED || self == Self::STORED_IEEE
    }

    pub(crate) fn name(self) -> &'static str {
        self.row().name
    }

    pub(crate) fn record_crc(self) -> Crc {
        self.row().record_crc
    }

    pub(crate) fn payload(self) -> &'static dyn Payload {
        self.row().payload
    }
}

/// A payload and the buffer for its decoded bytes. They are reused together.
#[derive(Default)]
pub(crate) struct Buffers {
    pub(crate) payload: Vec<u8>,
    /// The block, or only its literals if it has `links`.
    pub(crate) block: Vec<u8>,
    pub(crate) links: Option<Links>,
}

/// The scratch memory of one decoding thread.
pub(crate) struct Workspace(tree::Workspace);

impl Workspace {
    pub(crate) fn new(pool: &Pool) -> Self {
        Self(tree::Workspace::new(pool))
    }

    fn unpack(&self, tree: &Tree, block: &mut Vec<u8>) -> Result<()> {
        memory::renew(block, tree.length())?;
        tree.decode(block, &self.0)
    }
}

/// How the payload of one kind of record is read. `length` is the header's field.
pub(crate) trait Payload: Sync {
    /// Whether a block can have a payload of `size` bytes.
    fn fits(&self, length: u64, size: u64) -> bool {
        size <= length
    }

    /// Lists the payload's fields, with ranges counted from its first byte.
    fn describe(&self, payload: &[u8], length: usize) -> Result<Vec<Field>>;

    /// The memory that decoding needs on one thread, apart from the payload, if that can be known.
    fn memory(&self, _payload: &[u8], _length: usize) -> Result<Option<u64>> {
        Ok(None)
    }

    /// Turns the payload in `buffers` into a block. Other records have nothing to decode.
    fn decode(&self, _length: usize, _: &mut Buffers, _: &mut Workspace) -> Result<()> {
        Ok(())
    }
}

struct Stored;

impl Payload for Stored {
    fn fits(&self, length: u64, size: u64) -> bool {
        size == length
    }

    fn memory(&self, _: &[u8], _: usize) -> Result<Option<u64>> {
        Ok(Some(0))
    }

    fn describe(&self, payload: &[u8], _: usize) -> Result<Vec<Field>> {
        Ok(vec![Field::opaque(0..payload.len(), "stored bytes")])
    }

    fn decode(&self, _: usize, buffers: &mut Buffers, _: &mut Workspace) -> Result<()> {
        mem::swap(&mut buffers.payload, &mut buffers.block);
        Ok(())
    }
}

/// A payload that this function parses into a tree.
struct Packed(fn(&[u8], usize) -> Result<Tree>);

impl Payload for Packed {
    fn memory(&self, payload: &[u8], length: usize) -> Result<Option<u64>> {
        Ok(Some(self.0(payload, length)?.decode_memory()))
    }

    fn describe(&self, payload: &[u8], length: usize) -> Result<Vec<Field>> {
        Field::of_tree(&self.0(payload, length)?)
    }

    fn decode(&self, length: usize, buffers: &mut Buffers, space: &mut Workspace) -> Result<()> {
        space.unpack(&self.0(&buffers.payload, length)?, &mut buffers.block)
    }
}

struct Chain;

#[cfg(feature = "chain")]
impl Payload for Chain {
    fn describe(&self, payload: &[u8], _: usize) -> Result<Vec<Field>> {
        super::chained::describe(payload)
    }

    fn decode(&self, length: usize, buffers: &mut Buffers, _: &mut Workspace) -> Result<()> {
        super::chained::unpack(&buffers.payload, length).map(|block| buffers.block = block)
    }
}

#[cfg(not(feature = "chain"))]
impl Payload for Chain {
    fn describe(&self, payload: &[u8], length: usize) -> Result<Vec<Field>> {
        Opaque.describe(payload, length)
    }

    fn decode(&self, _: usize, _: &mut Buffers, _: &mut Workspace) -> Result<()> {
        let cause = "a block was made with a recipe, and this build lacks the feature `chain`";
        Err(crate::Error::new(crate::ErrorKind::Unsupported, cause))
    }
}

struct Linked;

impl Payload for Linked {
    fn memory(&self, payload: &[u8], length: usize) -> Result<Option<u64>> {
        linked::memory(payload, length).map(Some)
    }

    fn fits(&self, length: u64, size: u64) -> bool {
        size <= length + linked::MAX_OVERHEAD
    }

    fn describe(&self, payload: &[u8], length: usize) -> Result<Vec<Field>> {
        linked::describe(payload, length)
    }

    fn decode(&self, length: usize, buffers: &mut Buffers, space: &mut Workspace) -> Result<()> {
        let unpack = |tree: &Tree, piece: &mut _| space.unpack(tree, piece);
        buffers.links = Some(linked::unpack(&buffers.payload, length, &mut buffers.block, unpack)?);
        Ok(())
    }
}

struct Index;

impl Payload for Index {
    fn describe(&self, payload: &[u8], _: usize) -> Result<Vec<Field>> {
        Fields::logged(payload, |index| {
            while !index.rest.is_empty() {
                index.number("indexed record size")?;
                index.number("indexed length")?;
            }
            Ok(())
        })
    }
}

struct Parity;

impl Payload for Parity {
    fn describe(&self, payload: &[u8], _: usize) -> Result<Vec<Field>> {
        super::parity::describe(payload)
    }
}

struct Opaque;

impl Payload for Opaque {
    fn describe(&self, payload: &[u8], _: usize) -> Result<Vec<Field>> {
        Ok(vec![Field::opaque(0..payload.len(), "payload")])
    }
}
