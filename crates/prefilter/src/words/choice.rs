//! Counts the tokens in a sample of the text, and chooses those that get codes.

use std::cmp::Reverse;

use super::layout::{self, Layout};
use super::tokens::{Key, Tokens};
use crate::survey::{Aim, pieces};

/// One byte of a long text in this many is counted.
const SAMPLED_PART: usize = 8;
/// A word with fewer uses is cheaper to spell out. Halving or doubling this changes sizes by under
/// 0.2 %.
const FEWEST_USES: usize = 24;
/// A word that is frequent in only one or two places costs more in the dictionary than it saves.
const FEWEST_PIECES: u16 = 3;
/// The most lead bytes for two-byte codes. With twice as many trail bytes, this gives 2,048 codes.
/// More do not help on prose or source code.
const MOST_LEADS: usize = 32;
/// A byte value that occurs outside coded words less than once in this many bytes is escaped, which
/// frees its code for other uses.
const RARE_BYTE: usize = 20_000;

pub(super) struct Dictionary {
    pub(super) layout: Layout,
    /// The short words and then the long ones, in the order of their codes.
    pub(super) words: Vec<Key>,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    key: Key,
    count: u32,
    /// In how many pieces of the sample it was seen, and the last of them, counting from 1.
    pieces: u16,
    last_piece: u16,
}

/// A hash table with linear probing, which takes no new tokens once it is half full.
struct Frequencies {
    slots: Vec<Tally>,
    bits: u32,
    room: usize,
}

impl Frequencies {
    #[inline(always)]
    fn count(&mut self, key: Key, piece: u16) {
        let mut at = key.hash(self.bits);
        while self.slots[at].key != key {
            if self.slots[at].count > 0 {
                at = (at + 1) & (self.slots.len() - 1);
            } else if self.room > 0 {
                (self.slots[at].key, self.room) = (key, self.room - 1);
            } else {
                return;
            }
        }
        let tally = &mut self.slots[at];
        tally.count += 1;
        tally.pieces += u16::from(std::mem::replace(&mut tally.last_piece, piece) != piece);
    }
}

/// `None` if codes would hardly shorten `text`.
pub(super) fn choose(text: &[u8], aim: Aim) -> Option<Dictionary> {
    let piece_len = (text.len() / SAMPLED_PART / 128).clamp(2 << 10, 16 << 10);
    let sample: Vec<_> =
        pieces(text, 128, piece_len).flat_map(|piece| piece.chunks(piece_len)).collect();
    let sampled: usize = sample.iter().map(|piece| piece.len()).sum();
    let bits = (sampled / 8).clamp(1 << 10, 1 << 15).ilog2();
    let slots = vec![Default::default(); 1 << bits];
    let mut frequencies = Frequencies { slots, bits, room: 1 << (bits - 1) };
    // How often each byte is spelt out.
    let mut spelt = [0; 256];
    for (number, piece) in (1..).zip(sample) {
        simd::dispatch!(|simd| {
            let tokens = Tokens::find(simd, piece);
            tokens.for_each(
                #[inline(always)]
                |token| frequencies.count(token.key, number),
            );
            tokens.folded[..piece.len()].iter().for_each(|&byte| spelt[usize::from(byte)] += 1);
        });
    }

    let fewest = FEWEST_USES / (text.len() / sampled.max(1)).max(1);
    let spread = frequencies.slots.into_iter().filter(|tally| tally.pieces >= FEWEST_PIECES);
    let counted = spread.map(|tally| (tally.key, tally.count as usize));
    let mut frequent: Counted =
        counted.filter(|&(key, count)| key.len() > 0 && count >= fewest).collect();
    for (key, count) in &frequent {
        key.bytes().for_each(|byte| spelt[usize::from(byte)] -= count - 1);
    }
    frequent.sort_unstable_by_key(|&(key, count)| (Reverse(count), key));

    // Lowercase letters always keep their codes, because the words that get no code are spelt with
    // them.
    let is_literal =
        |byte: u8| byte.is_ascii_lowercase() || spelt[usize::from(byte)] > sampled / RARE_BYTE;
    let literals = layout::literals(is_literal);
    let free = 254usize.checked_sub(literals.len())?;
    let (mut shorts, mut longs, leads) = share_out(&frequent, free);
    let saved = |words: &[(Key, usize)], code_len| {
        words.iter().map(|(key, count)| (key.len() - code_len) * count).sum::<usize>()
    };
    // With a smaller saving, the flags for capital letters can cost more than the word codes gain.
    let least_saving = if aim == Aim::Speed { 4 } else { 16 };
    if saved(&shorts, 1) + saved(&longs, 2) <= sampled / least_saving {
        return None;
    }
    // The block sort predicts a trail byte from the text that follows it, which depends most on how
    // the word ends. So words with two-byte codes are ordered by their endings.
    shorts.sort_by_cached_key(|(key, _)| Vec::from_iter(key.bytes()));
    longs.sort_by_cached_key(|(key, _)| Vec::from_iter(key.bytes().rev()));
    let layout = Layout { literals, shorts: shorts.len(), leads, longs: longs.len() };
    Some(Dictionary { layout, words: shorts.iter().chain(&longs).map(|word| word.0).collect() })
}

type Counted = Vec<(Key, usize)>;

/// Divides `free` byte values among the `frequent` tokens. Returns the words with one-byte codes,
/// those with two-byte codes, and the number of lead bytes that the latter use.
fn share_out(frequent: &[(Key, usize)], free: usize) -> (Counted, Counted, usize) {
    let mut leads = 0;
    loop {
        let (shorts, rest) = frequent.split_at(frequent.len().min(free - 3 * leads));
        let longs = rest.iter().filter(|(key, _)| key.len() > 2).copied();
        let capacity = 2 * leads * leads;
        if leads == MOST_LEADS.min(free * 3 / 25) || longs.clone().count() <= capacity {
            return (shorts.to_vec(), longs.take(capacity).collect(), leads);
        }
        leads += 1;
    }
}
