//! Reads the dictionary, and expands the codes.
//!
//! Most codes are literals, so all are first translated as if they were, and SIMD comparisons find
//! the others. Each of those then takes two fixed-size copies: one for the literals before it, and
//! one for its entry in a table. No branch depends on the kind of a code.

use simd::Simd;

use super::layout::Layout;
use super::tokens::LONGEST;
use crate::segments::put;

/// The bit that tells a capital from a small letter.
const CASE: u8 = 0x20;

/// This many codes are expanded at once, so that all working copies stay in the L1 cache.
const CHUNK: usize = 2048;
/// The literals that one copy moves.
const STRIDE: usize = 32;
/// More than a chunk can expand to.
const TEXT: usize = CHUNK * (LONGEST + 1);

/// The bytes that a code stands for. The last element holds their number.
type Entry = [u8; LONGEST + 1];

fn take_word(layout: &Layout, codes: &mut &[u8]) -> Option<Entry> {
    let mut word = [0; _];
    for length in 0..=LONGEST {
        word[length] = match usize::from(*codes.split_off_first()?) {
            code if code == layout.capital() => {
                word[LONGEST] = length as u8;
                return (length > 0).then_some(word);
            }
            code if code == layout.escape() => *codes.split_off_first()?,
            code => *layout.literals.get(code)?,
        };
    }
    None
}

/// How to find the entry of a code that is no literal.
#[derive(Clone, Copy, Default)]
struct Lookup {
    first: u16,
    /// All ones if the next byte belongs to the code, and is added to `first`.
    next_mask: u8,
    width: u8,
}

pub(super) struct Expander {
    literals: [u8; 256],
    lookups: [Lookup; 256],
    entries: Vec<Entry>,
    capital: u8,
    /// The number of codes after the capital flag that also begin an item other than a literal.
    starters: u8,
}

/// Working copies of one chunk.
struct Buffers {
    codes: [u8; CHUNK + 1],
    spelt: [u8; CHUNK + STRIDE],
    /// Where the codes lie that are no literals.
    places: [u32; CHUNK],
    /// Where the capitals lie in the text.
    capitals: [u16; CHUNK],
    text: [u8; TEXT + STRIDE],
}

impl Expander {
    /// `None` if the `dictionary` is malformed.
    pub(super) fn new(layout: &Layout, mut dictionary: &[u8]) -> Option<Self> {
        let (mut literals, mut lookups, mut entries) =
            ([0; 256], [Lookup::default(); 256], Vec::new());
        literals[..layout.literals.len()].copy_from_slice(&layout.literals);
        let trails = layout.first_trail();
        for (code, lookup) in lookups.iter_mut().enumerate().take(trails).skip(layout.capital()) {
            let is_pair = code == layout.escape() || code >= layout.first_lead();
            let (next_mask, width) = if is_pair { (u8::MAX, 2) } else { (0, 1) };
            *lookup = Lookup { first: entries.len() as u16, next_mask, width };
            entries.resize(entries.len() + usize::from(next_mask) + 1, [0; _]);
        }
        let first = |code: usize| usize::from(lookups[code].first);
        for (byte, entry) in (0..=u8::MAX).zip(&mut entries[first(layout.escape())..]) {
            (entry[0], entry[LONGEST]) = (byte, 1);
        }
        for code in layout.first_short()..layout.first_lead() {
            entries[first(code)] = take_word(layout, &mut dictionary)?;
        }
        for long in 0..layout.longs {
            let (trail, lead) = (long / layout.leads, long % layout.leads);
            entries[first(layout.first_lead() + lead) + trails + trail] =
                take_word(layout, &mut dictionary)?;
        }
        let (capital, starters) = (layout.capital() as u8, (trails - 1 - layout.capital()) as u8);
        dictionary.is_empty().then_some(Self { literals, lookups, entries, capital, starters })
    }

    /// `None` unless `codes` fill `output` exactly.
    pub(super) fn expand(&self, mut codes: &[u8], mut output: &mut [u8]) -> Option<()> {
        let mut buffers = Box::new(Buffers {
            codes: [0; _],
            spelt: [0; _],
            places: [0; _],
            capitals: [0; _],
            text: [0; _],
        });
        let path = simd::Path::current();
        while !codes.is_empty() {
            let (read, written) =
                simd::dispatch!(path, |simd| self.expand_chunk(simd, codes, &mut buffers))?;
            codes = codes.get(read..)?;
            put(&mut output, &buffers.text[..written])?;
        }
        output.is_empty().then_some(())
    }

    /// Expands the front of `all` into the buffers' text. Returns how many bytes it read and wrote.
    #[inline(always)]
    fn expand_chunk(
        &self,
        simd: impl Simd,
        all: &[u8],
        buffers: &mut Buffers,
    ) -> Option<(usize, usize)> {
        let Buffers { codes, spelt, places, capitals, text } = buffers;
        let (len, known) = (all.len().min(CHUNK), all.len().min(CHUNK + 1));
        codes[..known].copy_from_slice(&all[..known]);
        spelt[..len].copy_from_slice(&all[..len]);
        simd.translate(&self.literals, &mut spelt[..len]);
        let mut count = 0;
        for (start, &line) in (0..len).step_by(64).zip(codes.as_chunks::<64>().0) {
            let offsets = simd.load(line).wrapping_sub(simd.splat(self.capital));
            let starters = offsets.min(simd.splat(self.starters)).equal(offsets).long_bitmask();
            let wanted = u64::MAX >> 64_usize.saturating_sub(len - start);
            count +=
                simd.list_ones(starters & wanted, start as u32, places[count..].first_chunk_mut()?);
        }

        let (mut read, mut written, mut capital_count) = (0, 0, 0);
        for place in places[..count].iter().map(|&place| place as usize % CHUNK) {
            // Skip a position that has been consumed already. It is an escaped byte, which can look
            // like any code.
            let Some(gap) = place.checked_sub(read) else { continue };
            text[written % TEXT..][..STRIDE].copy_from_slice(&spelt[read..][..STRIDE]);
            if gap > STRIDE {
                text[written..][..gap].copy_from_slice(&spelt[read..place]);
            }
            written += gap;
            let (code, next) = (codes[place], codes[place + 1]);
            capitals[capital_count % CHUNK] = written as u16;
            capital_count += usize::from(code == self.capital);
            let Lookup { first, next_mask, width } = self.lookups[usize::from(code)];
            let entry = &self.entries[usize::from(first) + usize::from(next & next_mask)];
            text[written % TEXT..][..entry.len()].copy_from_slice(entry);
            (read, written) = (place + usize::from(width), written + usize::from(entry[LONGEST]));
        }
        let last = spelt.get(read..len).unwrap_or_default();
        text[written..][..last.len()].copy_from_slice(last);
        (read, written) = (read + last.len(), written + last.len());

        let capitals = &capitals[..capital_count];
        capitals.iter().for_each(|&place| text[usize::from(place) % TEXT] ^= CASE);
        // A capital flag at the very end applies to the first byte of the next chunk, so it is left
        // unread.
        let is_open = read < all.len() && capitals.last() == Some(&(written as u16));
        Some((read - usize::from(is_open), written))
    }
}

#[cfg(test)]
mod tests {
    use testkit::Rng;

    use super::*;

    /// Items of every kind meet the ends of chunks, and escaped bytes look like every code.
    #[test]
    fn every_path_expands_items_as_the_format_says() {
        let layout = Layout { literals: b"abc".to_vec(), shorts: 2, leads: 2, longs: 3 };
        let (capital, escape) = (layout.capital() as u8, layout.escape() as u8);
        let (short, lead, trail) =
            (escape + 1, layout.first_lead() as u8, layout.first_trail() as u8);
        let words: [(&[u8], &[u8]); 5] = [
            (&[short], b"ab"),
            (&[short + 1], b"ccccccccccccccc"),
            (&[lead, trail], b"bab"),
            (&[lead + 1, trail], b"c"),
            (&[lead, trail + 1], b"abcabc"),
        ];
        let spell =
            |word: &[u8]| Vec::from_iter(word.iter().map(|byte| byte - b'a').chain([capital]));
        let expander =
            Expander::new(&layout, &words.map(|(_, word)| spell(word)).concat()).unwrap();
        for seed in 0..40 {
            let (mut rng, mut codes, mut text) = (Rng(seed), Vec::new(), Vec::new());
            while codes.len() < 3 * CHUNK {
                let (start, is_capital, byte) =
                    (text.len(), rng.below(2) == 0, rng.below(12) as u8);
                codes.extend(is_capital.then_some(capital));
                let (item, meaning) = match rng.below(100) {
                    0 => (vec![1; 3 * STRIDE], vec![b'b'; 3 * STRIDE]),
                    1..20 => (vec![escape, byte], vec![byte]),
                    20..50 => (vec![byte % 3], vec![b'a' + byte % 3]),
                    other => (words[other % 5].0.to_vec(), words[other % 5].1.to_vec()),
                };
                codes.extend(item);
                text.extend(meaning);
                text[start] ^= if is_capital { CASE } else { 0 };
            }
            let expand = |codes: &[u8], len| {
                let mut output = vec![0; len];
                expander.expand(codes, &mut output).map(|()| output)
            };
            assert_eq!(expand(&codes, text.len() - 1), None);
            assert_eq!(expand(&codes, text.len() + 1), None);
            assert_eq!(expand(&[&codes[..], &[lead]].concat(), text.len() + 3), None);
            assert!(simd::compare_paths(|| expand(&codes, text.len())) == Some(text));
        }
    }
}
