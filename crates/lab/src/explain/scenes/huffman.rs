//! The Huffman trie, growing a join at a time, and each byte's path through it.

use std::collections::BTreeMap;

use huffman_algs4::trace::{self, Counts, Node};

use crate::direction::Direction;
use crate::explain::drawings::fitted_trie;
use crate::explain::film::Figure;
use crate::explain::trie::Leaf;
use crate::explain::working::Working;
use crate::show::{self, count, symbol};

/// A trie with more leaves, or one too wide for the page, has its light branches folded.
const TIPS: usize = 40;

pub fn growing(working: &mut Working, trie: &trace::Trie, counts: &Counts) {
    let width = working.view.width;
    working.scene("Count", 1, |_| {
        let caption =
            "Count the bytes. Each starts as a trie of one leaf, and its count is its weight.";
        (caption.to_owned(), vec![forest(trie, counts, 0, width).0])
    });
    working.scene("Join", trie.forks().len(), |step| {
        let (forest, [left, right]) = forest(trie, counts, step + 1, width);
        let caption = format!(
            "Join the two lightest tries, of weights {left} and {right}, into one of weight {}.",
            left + right
        );
        (caption, vec![forest])
    });
}

/// The tries after so many joins, the lightest first, and the weights of the last two joined.
fn forest(trie: &trace::Trie, counts: &Counts, joins: usize, width: f64) -> (Figure, [u64; 2]) {
    let leaf = |(byte, &weight)| vec![Leaf { label: symbol(byte), weight, code: Vec::new() }];
    // First a place for each byte, and then one for each fork. A join empties two.
    let mut places = Vec::from_iter((0..=u8::MAX).zip(counts).map(leaf));
    let mut weights = [0; 2];
    for children in &trie.forks()[..joins] {
        let mut joined = Vec::new();
        for (side, child) in children.iter().enumerate() {
            let mut leaves = std::mem::take(match *child {
                Node::Leaf(byte) => &mut places[usize::from(byte)],
                Node::Inner(fork) => &mut places[counts.len() + usize::from(fork)],
            });
            leaves.iter_mut().for_each(|leaf| leaf.code.insert(0, side == 1));
            weights[side] = leaves.iter().map(|leaf| leaf.weight).sum();
            joined.extend(leaves);
        }
        places.push(joined);
    }
    let newest = (joins > 0).then_some(places.len() - 1);
    let drawn = |(at, leaves): (usize, Vec<Leaf>)| {
        Some((fitted_trie(&leaves, TIPS, width, &[])?, (Some(at) == newest).then(Vec::new)))
    };
    let mut tries = Vec::from_iter(places.into_iter().enumerate().filter_map(drawn));
    tries.retain(|(trie, _)| trie.weight > 0);
    tries.sort_by_key(|(trie, _)| trie.weight);
    (Figure::Forest(tries), weights)
}

pub fn coding(working: &mut Working, leaves: &[Leaf], codes: &BTreeMap<u8, Vec<bool>>) {
    let (text, direction, width) = (working.plain, working.direction, working.view.width);
    let trie = |path: Option<Vec<bool>>| {
        let trie = fitted_trie(leaves, TIPS, width, path.as_deref().unwrap_or_default());
        Figure::Forest(Vec::from_iter(trie.map(|trie| (trie, path))))
    };
    working.scene("Header", 1, |_| {
        let caption = format!(
            "The stream opens with the trie, in preorder: 0 for a fork, 1 and eight bits for a leaf. \
             Then come 32 bits for the length, {}.",
            count(text.len(), "byte")
        );
        (caption, vec![trie(None)])
    });
    working.scene("Codes", text.len(), |i| {
        let code = |byte: u8| match &codes[&byte][..] {
            [] => "no bits".to_owned(),
            bits => show::code(bits, bits.len()),
        };
        let (byte, bits) = (symbol(text[i]), code(text[i]));
        let (caption, read, written) = match direction {
            Direction::Encode => (
                format!("Read {byte}, and write the path from the root to its leaf: {bits}."),
                Figure::tape("Input", text, i, symbol),
                Figure::tape("Output", &text[..=i], i, code),
            ),
            Direction::Decode => (
                format!("Follow {bits} from the root down to a leaf, and write its byte, {byte}."),
                Figure::tape("Input", text, i, code),
                Figure::tape("Output", &text[..=i], i, symbol),
            ),
        };
        (caption, vec![read, trie(Some(codes[&text[i]].clone())), written])
    });
}
