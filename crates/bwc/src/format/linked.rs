//! The payload of a linked block: literals, and matches that copy earlier content of the frame.
//!
//! This is LZ77 (Ziv and Lempel, 1977) with long matches only. The literals and the list of matches
//! are cut into pieces, each stored or packed, which decode without any other block.

use codec::varint;
use tree::Tree;

use super::check::Check;
use super::fields::{Field, Fields};
use crate::{Error, MAX_WINDOW, Result, memory};

/// The most by which a payload may be longer than its block.
pub(crate) const MAX_OVERHEAD: u64 = 4 << 10;

/// A packed piece that starts with this byte is a tree. No payload of a sorted block starts with it.
const TREE_FOLLOWS: u8 = 0x1f;

/// The most that one match takes in the list: three numbers below 2^32.
pub(crate) const MAX_MATCH_SIZE: usize = 15;

/// Some literals, and then a copy of the bytes that start `distance` before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Match {
    pub(crate) literals: u32,
    pub(crate) length: u32,
    pub(crate) distance: u32,
}

/// The matches that turn a block's literals into its content. Any literals that are left after the
/// last match end the block.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Links {
    pub(crate) window: usize,
    pub(crate) matches: Vec<Match>,
}

impl Links {
    /// How far before the block the earliest source starts.
    pub(crate) fn reach(&self) -> u64 {
        let (mut at, mut reach) = (0, 0);
        for link in &self.matches {
            at += u64::from(link.literals);
            reach = u64::from(link.distance).saturating_sub(at).max(reach);
            at += u64::from(link.length);
        }
        reach
    }

    /// Serialises the matches column by column, so that similar numbers stand together. Distances
    /// are stored as differences, because an edit changes the distance only slightly.
    pub(crate) fn list(&self) -> Vec<u8> {
        let (mut list, mut previous) = (Vec::new(), 0);
        self.matches.iter().for_each(|link| varint::push(&mut list, link.literals.into()));
        self.matches.iter().for_each(|link| varint::push(&mut list, link.length.into()));
        for distance in self.matches.iter().map(|link| i64::from(link.distance)) {
            let change = distance - std::mem::replace(&mut previous, distance);
            varint::push(&mut list, varint::zigzag(change));
        }
        list
    }

    /// The inverse of [`list`](Self::list). Returns `None` unless the matches agree with `prefix`
    /// and produce `length` bytes.
    fn read(list: &[u8], prefix: &Prefix, length: usize) -> Option<Self> {
        let count = list.iter().filter(|&&byte| byte < 0x80).count() / 3;
        let (mut fields, mut matches) = (Fields::new(list, 0), vec![Match::default(); count]);
        let mut number = || u32::try_from(fields.number("list").ok()?).ok();
        let (mut literals, mut copied, mut distance) = (0, 0, 0);
        for link in &mut matches {
            link.literals = number()?;
            literals += u64::from(link.literals);
        }
        for link in &mut matches {
            link.length = number().filter(|&length| length > 0)?;
            copied += u64::from(link.length);
        }
        for link in &mut matches {
            distance += varint::unzigzag(number()?.into());
            link.distance =
                (1..=prefix.window as i64).contains(&distance).then_some(distance as u32)?;
        }
        let links = Self { window: prefix.window as usize, matches };
        let adds_up = literals <= prefix.literals && prefix.literals + copied == length as u64;
        (fields.rest.is_empty() && adds_up && links.reach() == prefix.reach).then_some(links)
    }
}

/// The numbers that start the payload, which say what decoding will need.
#[derive(Clone, Copy)]
pub(crate) struct Prefix {
    pub(crate) window: u64,
    pub(crate) reach: u64,
    literals: u64,
    list_size: u64,
}

impl Prefix {
    /// Four numbers of five bytes.
    pub(crate) const MAX_SIZE: usize = 20;

    /// Reads the prefix of a block of `length` bytes.
    pub(crate) fn read(fields: &mut Fields, length: u64) -> Result<Self> {
        let prefix = Self {
            window: fields.number("window")?,
            reach: fields.number("reach")?,
            literals: fields.number("literals")?,
            list_size: fields.number("size of the matches")?,
        };
        let fits = (length.max(prefix.reach)..=MAX_WINDOW as u64).contains(&prefix.window);
        if fits && prefix.unpacked_size() <= length {
            return Ok(prefix);
        }
        Err(Error::corrupt("the sizes of a linked block do not fit together"))
    }

    /// The length of all the pieces.
    pub(crate) fn unpacked_size(&self) -> u64 {
        self.literals + self.list_size
    }

    fn to_bytes(self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for number in [self.window, self.reach, self.literals, self.list_size] {
            varint::push(&mut bytes, number);
        }
        bytes
    }
}

/// All of the payload that comes before its pieces.
pub(crate) fn start(links: &Links, literals: &[u8], list: &[u8]) -> Vec<u8> {
    let [window, count, list_size] = [links.window, literals.len(), list.len()].map(|n| n as u64);
    let mut bytes = Prefix { window, reach: links.reach(), literals: count, list_size }.to_bytes();
    bytes.extend(Check::of(&[&bytes, literals, list]).0.to_be_bytes());
    bytes
}

/// Appends a piece of `length` bytes. `packed` is its tree if it is shorter than that, and
/// otherwise the piece itself.
pub(crate) fn push_piece(payload: &mut Vec<u8>, length: usize, packed: &[u8]) {
    let mark = &[TREE_FOLLOWS][..usize::from(packed.len() < length)];
    varint::push(payload, length as u64);
    varint::push(payload, (mark.len() + packed.len()) as u64);
    payload.extend_from_slice(mark);
    payload.extend_from_slice(packed);
}

/// The tree of a packed piece of `length` bytes, and where in the piece it starts.
fn read_tree(packed: &[u8], length: usize) -> Result<(Tree<'_>, usize)> {
    match packed {
        [TREE_FOLLOWS, tree @ ..] => Ok((Tree::read(tree, length)?, 1)),
        _ => Ok((Tree::read_sorted(packed, length)?, 0)),
    }
}

/// Reads the length and the packed size of the next piece, whose length must not exceed `room`.
fn read_piece(fields: &mut Fields, room: u64) -> Result<(usize, u64)> {
    let (length, size) = (fields.number("piece length")?, fields.number("piece size")?);
    if !(1..=room).contains(&length) || size > length {
        return Err(Error::corrupt("the pieces of a linked block do not add up"));
    }
    Ok((length as usize, size))
}

/// The greatest [unwrapped length](Tree::unwrapped_length) among the pieces that can be read.
pub(crate) fn longest_unwrapped(payload: &[u8], length: u64) -> u64 {
    let mut fields = Fields::new(payload, 0);
    let start =
        Prefix::read(&mut fields, length).and_then(|_| fields.check(4, "check of the pieces"));
    let next = || {
        let (length, size) = read_piece(&mut fields, length).ok()?;
        let packed = Some(fields.bytes(size, "piece").ok()?).filter(|packed| packed.len() < length);
        Some(
            packed
                .and_then(|it| read_tree(it, length).ok())
                .map_or(0, |(tree, _)| tree.unwrapped_length()),
        )
    };
    start.map_or(0, |_| std::iter::from_fn(next).max().unwrap_or(0) as u64)
}

/// Puts the literals of `payload` into `literals`, with `unpack` for its packed pieces.
pub(crate) fn unpack(
    payload: &[u8],
    length: usize,
    literals: &mut Vec<u8>,
    mut unpack: impl FnMut(&Tree, &mut Vec<u8>) -> Result<()>,
) -> Result<Links> {
    let mut fields = Fields::new(payload, 0);
    let prefix = Prefix::read(&mut fields, length as u64)?;
    let (check, total) = (fields.check(4, "check of the pieces")?, prefix.unpacked_size());
    literals.clear();
    memory::renew(literals, total as usize)?;
    while !fields.rest.is_empty() {
        let (length, size) = read_piece(&mut fields, total.saturating_sub(literals.len() as u64))?;
        match fields.bytes(size, "piece")? {
            stored if stored.len() == length => literals.extend_from_slice(stored),
            packed if literals.is_empty() => unpack(&read_tree(packed, length)?.0, literals)?,
            packed => {
                let mut piece = Vec::new();
                unpack(&read_tree(packed, length)?.0, &mut piece)?;
                literals.reserve_exact(piece.len());
                literals.append(&mut piece);
            }
        }
    }
    if literals.len() as u64 != total || !check.matches(Check::of(&[&prefix.to_bytes(), literals]))
    {
        return Err(Error::corrupt("the pieces of a linked block fail their check"));
    }
    let links = Links::read(&literals[prefix.literals as usize..], &prefix, length);
    literals.truncate(prefix.literals as usize);
    links.ok_or_else(|| Error::corrupt("the matches of a linked block do not add up"))
}

/// The memory that [`unpack`] needs. The first piece is decoded in place, and each of the others in
/// a buffer of its own.
pub(crate) fn memory(payload: &[u8], length: usize) -> Result<u64> {
    let mut fields = Fields::new(payload, 0);
    let total = Prefix::read(&mut fields, length as u64)?.unpacked_size();
    fields.check(4, "check of the pieces")?;
    let (mut most, mut held) = (total, 0);
    while !fields.rest.is_empty() {
        let (length, size) = read_piece(&mut fields, total)?;
        let piece = fields.bytes(size, "piece")?;
        if piece.len() < length {
            most = most.max(held + read_tree(piece, length)?.0.decode_memory());
        }
        held = total;
    }
    Ok(most)
}

pub(crate) fn describe(payload: &[u8], length: usize) -> Result<Vec<Field>> {
    Fields::logged(payload, |fields| {
        let prefix = Prefix::read(fields, length as u64)?;
        fields.check(4, "check of the pieces")?;
        while !fields.rest.is_empty() {
            let (length, size) = read_piece(fields, prefix.unpacked_size())?;
            if size == length as u64 {
                fields.opaque(size, "stored bytes")?;
                continue;
            }
            let start = fields.offset as usize;
            let (tree, skipped) = read_tree(fields.bytes(size, "piece")?, length)?;
            let mut inner = Vec::from_iter(
                Field::of_tree(&tree)?.into_iter().map(|f| f.moved(start + skipped)),
            );
            inner[0].range.start = start;
            fields.log.get_or_insert_default().extend(inner);
        }
        Ok(())
    })
}
