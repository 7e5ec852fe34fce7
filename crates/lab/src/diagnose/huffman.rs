//! What can be said of a Huffman stream whose trie need not be algs4's.

use std::collections::BTreeSet;

use codec::{BitReader, Limit};
use huffman_algs4::trace::{Header, count_bytes};

use super::mistakes::Mistake::{self, *};
use super::task::{Kind, Task, Trial};

/// The mistakes that account for the `wrong` streams, if each of them is accounted for.
pub fn other_codes(task: &Task, wrong: &[&Trial]) -> Option<BTreeSet<Mistake>> {
    (task.kind() == Kind::Huffman).then(|| wrong.iter().copied().map(other_code).collect())?
}

fn other_code(Trial { case, output, .. }: &Trial) -> Option<Mistake> {
    let limit = Limit::bytes(case.plain.len() as u64);
    let decodes =
        |stream: &[u8]| huffman_algs4::decode(stream, limit).is_ok_and(|it| it == case.plain);
    if !decodes(output) {
        // The stream may be whole except for its last, half-filled byte.
        let mut completed = (0..=u8::MAX).map(|last| [output, &[last][..]].concat());
        let is_one_short = output.len() + 1 == case.encoded.len();
        return (is_one_short && completed.any(|it| decodes(&it))).then_some(MissingFlush);
    }
    let codes = |stream: &[u8]| Some(Header::read(&mut BitReader::new(stream)).ok()?.trie.codes());
    let (theirs, ours, counts) = (codes(output)?, codes(&case.encoded)?, count_bytes(&case.plain));
    let bits = |codes: &[(u8, Vec<bool>)]| -> u64 {
        codes.iter().map(|(byte, code)| counts[usize::from(*byte)] * code.len() as u64).sum()
    };
    if theirs.len() > ours.len() {
        Some(HuffmanDummyLeaf)
    } else if bits(&theirs) > bits(&ours) {
        Some(HuffmanNotOptimal)
    } else {
        (theirs != ours).then_some(HuffmanTies)
    }
}
