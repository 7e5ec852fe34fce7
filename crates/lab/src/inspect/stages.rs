//! The fields of `.bwt` and `.huff` files.

use std::io::Read;

use crate::table::grouped;
use codec::BitReader;
use huffman_algs4::trace::{Header, Node, Trie};

use super::listing::{Detail, Field, Listing, Section, Value, decoded_length};
use crate::show::{self, count};

/// A brief listing has this many codes one by one.
const BRIEF_CODES: u32 = 24;

pub fn transform(file: &[u8]) -> Listing {
    let fields = file.first_chunk().map(|row| {
        let row = Value::Said(grouped(u32::from_be_bytes(*row).into()));
        let column = Field::of_bytes(4..file.len(), "t[], the last column", Value::Text);
        vec![Field::of_bytes(0..4, "first, the input's row", row), column]
    });
    let sections = vec![Section { title: String::new(), fields: fields.unwrap_or_default() }];
    Listing { sections, verdict: decoded_length(&bwt::BurrowsWheeler::default(), file) }
}

pub fn huffman(file: &[u8], detail: Detail) -> Listing {
    let section = |title: &str, fields| Section { title: title.to_owned(), fields };
    let mut bits = BitReader::new(file);
    let mut sections = match Header::read(&mut bits) {
        Ok(header) => {
            let length =
                Field::of_bits(header.length_bits(), "length", count(header.length, "byte"));
            let listed = if detail == Detail::All { header.length } else { BRIEF_CODES };
            vec![
                section("Trie, in preorder", trie_fields(&header.trie)),
                section("Length", vec![length]),
                section("Codes", code_fields(&header, &mut bits, listed)),
            ]
        }
        Err(_) => vec![section("Trie, in preorder", whole_nodes(file))],
    };
    sections.retain(|section| !section.fields.is_empty());
    Listing { sections, verdict: decoded_length(&huffman_algs4::Huffman, file) }
}

/// The complete trie nodes of a file whose header is broken. A 1 bit starts a leaf, so appending
/// enough of them completes any truncated trie.
fn whole_nodes(file: &[u8]) -> Vec<Field> {
    let trie = Trie::read(&mut BitReader::new(file.chain(&[0xff; 257 * 9 / 8 + 1][..])));
    let mut fields = trie.as_ref().map(trie_fields).unwrap_or_default();
    fields.retain(|field| field.bits.end <= file.len() as u64 * 8);
    fields
}

fn trie_fields(trie: &Trie) -> Vec<Field> {
    let (mut fields, mut start) = (Vec::new(), 0);
    trie.walk(|node, path| {
        let place = if path.is_empty() { "the root".to_owned() } else { show::code(path, 40) };
        let field = match node {
            Node::Inner(_) => Field::of_bits(start..start + 1, "fork", format!("at {place}")),
            Node::Leaf(byte) => Field::of_bits(
                start..start + 9,
                "leaf",
                format!("{} at {place}", show::symbol(byte)),
            ),
        };
        start = field.bits.end;
        fields.push(field);
    });
    fields
}

/// The first `listed` codes, the others as one field, and the padding if no code is missing.
fn code_fields(header: &Header, bits: &mut BitReader<&[u8]>, listed: u32) -> Vec<Field> {
    let start = bits.bit_position();
    let (mut fields, mut found, mut end) = (Vec::new(), 0, start);
    if let Node::Leaf(byte) = header.trie.root() {
        let value =
            format!("{} × {}, in no bits", grouped(header.length.into()), show::symbol(byte));
        fields.push(Field::of_bits(start..start, "codes", value));
        found = header.length;
    }
    let mut unlisted = start;
    while found < header.length
        && let Some(byte) = follow(&header.trie, bits)
    {
        if found < listed {
            fields.push(Field::of_bits(end..bits.bit_position(), "code", show::symbol(byte)));
            unlisted = bits.bit_position();
        }
        (found, end) = (found + 1, bits.bit_position());
    }
    if unlisted < end {
        fields.push(Field::of_bits(
            unlisted..end,
            "codes",
            format!("{} more", grouped((found - listed).into())),
        ));
    }
    if found == header.length && !end.is_multiple_of(8) {
        fields.push(Field::of_bits(end..end.next_multiple_of(8), "padding", ""));
    }
    fields
}

/// The leaf to which the next bits lead, unless they run out.
fn follow(trie: &Trie, bits: &mut BitReader<&[u8]>) -> Option<u8> {
    let mut node = trie.root();
    loop {
        match node {
            Node::Leaf(byte) => return Some(byte),
            Node::Inner(fork) => node = trie.child(fork, bits.read(1, "a code").ok()? == 1),
        }
    }
}
