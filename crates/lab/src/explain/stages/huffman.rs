//! The tries and codes of the three Huffman coders.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::direction::Direction;
use crate::table::Column::{Left, Right};
use crate::table::grouped;
use codec::{BitReader, Limit, Result};
use huffman_adaptive::AdaptiveHuffman;
use huffman_adaptive::trace::Symbol;
use huffman_algs4::trace::{Counts, Header, Node, Trie, count_bytes};
use huffman_words::WordHuffman;
use huffman_words::trace::Kind;

use crate::explain::scenes;
use crate::explain::trie::Leaf;
use crate::explain::working::Working;
use crate::show::{self, count, symbol, symbols};

const CODE_SHOWN: usize = 48;
const WORD_SHOWN: usize = 20;

fn code(bits: &[bool]) -> String {
    if bits.is_empty() { "(no bits)".to_owned() } else { show::code(bits, CODE_SHOWN) }
}

pub fn watch_static(working: &mut Working) -> Result<()> {
    let header = Header::read(&mut BitReader::new(working.encoded))?;
    let counts = count_bytes(working.plain);
    if working.direction == Direction::Encode {
        joins(working, &counts);
    }
    working.say(working.either(
        "A byte's code is the path to its leaf. Each node is shown with its weight.",
        "The stream opens with the trie, in preorder: 0 for a fork, 1 and eight bits for a leaf. \
         The weights are not stored; they are shown as the output has them.",
    ));
    let leaf = |(byte, code)| Leaf { label: symbol(byte), weight: counts[usize::from(byte)], code };
    let leaves = Vec::from_iter(header.trie.codes().into_iter().map(leaf));
    let codes = BTreeMap::from_iter(header.trie.codes());
    scenes::huffman::coding(working, &leaves, &codes);
    let bits = draw_code(working, leaves);

    working.say(working.either(
        "Write the trie, the input's length, and then each byte's code.",
        "The length comes next. For each byte, follow the bits from the root down to a leaf.",
    ));
    let mut rows = working.table([Right("i"), Left("Byte"), Left("Code")]);
    for byte in working.plain {
        rows.offer(|i| [i.to_string(), symbol(*byte), code(&codes[byte])]);
    }
    working.show(rows);
    let (trie, total) = (header.trie_bits().end, working.encoded.len() as u64 * 8);
    working.account = Some(format!(
        "needs {} for the codes, {} for the trie and 32 for the length, rounded up to whole bytes",
        count(bits, "bit"),
        grouped(trie)
    ));
    working.say(format!(
        "In bits: {} of trie + 32 of length + {} of codes + {} of padding = {}.",
        grouped(trie),
        grouped(bits),
        total - header.length_bits().end - bits,
        grouped(total)
    ));
    Ok(())
}

/// How the trie grew, a fork at a time.
fn joins(working: &mut Working, counts: &Counts) {
    let Some(trie) = Trie::optimal(counts) else { return };
    scenes::huffman::growing(working, &trie, counts);
    working.say(
        "Count the bytes. Then join the two lightest nodes, again and again, until one is left.",
    );
    let mut rows =
        working.table([Right("Join"), Left("Left, 0"), Left("Right, 1"), Right("Weight")]);
    let mut forks: Vec<(Vec<u8>, u64)> = Vec::new();
    for children in trie.forks() {
        let [left, right] = children.map(|node| match node {
            Node::Leaf(byte) => (vec![byte], counts[usize::from(byte)]),
            Node::Inner(fork) => forks[usize::from(fork)].clone(),
        });
        let shown = |(bytes, weight): &(Vec<u8>, u64)| {
            format!("{} ({})", symbols(bytes, 6), grouped(*weight))
        };
        rows.offer(|i| {
            [(i + 1).to_string(), shown(&left), shown(&right), grouped(left.1 + right.1)]
        });
        forks.push(([left.0, right.0].concat(), left.1 + right.1));
    }
    working.show(rows);
}

/// Draws the trie and lists the codes, the most used first. Returns the bits that they take.
fn draw_code(working: &mut Working, mut leaves: Vec<Leaf>) -> u64 {
    working.draw_trie(leaves.clone());
    leaves.sort_by_key(|leaf| Reverse(leaf.weight));
    let bits = |leaf: &Leaf| leaf.weight * leaf.code.len() as u64;
    let mut rows =
        working.table([Left("Symbol"), Right("Count"), Left("Code"), Right("Bits in all")]);
    for leaf in &leaves {
        rows.offer(|_| {
            [leaf.label.clone(), grouped(leaf.weight), code(&leaf.code), grouped(bits(leaf))]
        });
    }
    working.show(rows);
    leaves.iter().map(bits).sum()
}

pub fn watch_words(_: &WordHuffman, working: &mut Working) -> Result<()> {
    let mut rows = working.steps([Right("i"), Left("Kind"), Left("Symbol"), Left("Code")]);
    let mut leaves = BTreeMap::new();
    // Both directions take the same steps.
    huffman_words::trace::decode(working.encoded, Limit::NONE, |step| {
        let leaf = leaves.entry((step.code_length, step.code)).or_insert_with(|| {
            let code = (0..step.code_length).rev().map(|bit| step.code >> bit & 1 == 1).collect();
            Leaf { label: symbols(step.bytes, WORD_SHOWN), weight: 0, code }
        });
        leaf.weight += 1;
        let kind = match step.kind {
            Kind::Byte => "byte",
            Kind::Word { spaced: false } => "word",
            Kind::Word { spaced: true } => "word, after a space",
        };
        rows.offer(|i| [i.to_string(), kind.to_owned(), leaf.label.clone(), code(&leaf.code)]);
    })?;
    working.say(
        "The symbols are the words that are in the table, and single bytes for everything else. \
         They share one Huffman code.",
    );
    let bits = draw_code(working, leaves.into_values().collect());
    working.say("The stream holds the table, then the codes. A single space between two words costs nothing.");
    working.play(rows);
    let rest = working.encoded.len() as u64 - bits / 8;
    working.account = Some(format!(
        "needs {} for the codes, and about {} for its header and its table of words",
        count(bits, "bit"),
        count(rest, "byte")
    ));
    working.say(format!(
        "The codes take {}, and the table and header about {}.",
        count(bits, "bit"),
        count(rest, "byte")
    ));
    Ok(())
}

pub fn watch_adaptive(stage: &AdaptiveHuffman, working: &mut Working) -> Result<()> {
    let name = |leaf| match leaf {
        Symbol::Byte(byte) => symbol(byte),
        Symbol::End => "end".to_owned(),
        Symbol::Escape => "escape".to_owned(),
    };
    let mut rows = working.steps([Right("i"), Left("Symbol"), Left("Code"), Left("")]);
    let (mut leaves, mut escapes) = (Vec::new(), 0u64);
    // Both directions take the same steps.
    huffman_adaptive::trace::decode(stage, working.encoded, Limit::NONE, |step| {
        rows.offer(|i| {
            let (own, literal) = step.bits();
            let note =
                literal.map(|bits| format!("is the escape; then the new symbol, {}", code(&bits)));
            [i.to_string(), name(step.symbol()), code(&own), note.unwrap_or_default()]
        });
        escapes += u64::from(step.bits().1.is_some());
        if step.symbol() == Symbol::End {
            leaves = step.leaves();
        }
    })?;
    working.account = Some(match escapes {
        0 => "stores no trie: every byte starts with a code of 8 or 9 bits, which shortens only \
              once the byte has proved common, and an end symbol is added"
            .to_owned(),
        _ => format!(
            "stores no trie, but spells out {} after an escape code, and gains only on bytes that \
             prove common",
            count(escapes, "new symbol")
        ),
    });
    working.say(
        "No trie is stored. Encoder and decoder start from the same one and count the same symbols, \
         so they change it in step, and a symbol's code shortens as it proves frequent.",
    );
    working.play(rows);
    working.say("The trie that codes the end, each node with its weight:");
    let leaf = |it: huffman_adaptive::trace::Leaf| Leaf {
        label: name(it.symbol),
        weight: it.weight,
        code: it.code,
    };
    working.draw_trie(leaves.into_iter().map(leaf).collect());
    Ok(())
}
