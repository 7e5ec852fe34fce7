//! Codes random identifiers, such as hashes and UUIDs, at their entropy.
//!
//! The block sort finds nothing in them, and costs both time and bytes. Here each position in the
//! string has its own alphabet, whose frequencies start out equal and adapt slowly.

use codec::range::{Counter, Decoder, Encoder, RangeCoder};
use codec::{Error, Result};

use crate::text::Strings;

/// Positions from this one on share the alphabet of the last position before it.
const PLACES: usize = 128;
const PRECISION: u32 = 15;
/// Each member of an alphabet starts as if it had been seen this often.
const PRIOR: u32 = 32;

/// Whether the bytes of the strings in `sample` seem not to depend on their neighbours.
///
/// If so, two pairs of adjacent bytes are equal just as often as the frequencies of single bytes
/// predict. In names and words they are equal about twice as often. Positions that nearly always
/// hold the same byte are left out.
pub(crate) fn are_random(sample: &[&[u8]]) -> bool {
    let Some(first) = sample.first() else { return false };
    let is_fixed = |place: usize| {
        sample.iter().take(16).filter(|other| other.get(place) == first.get(place)).count() > 12
    };
    let varies: Vec<bool> = (0..PLACES).map(|place| !is_fixed(place)).collect();
    let (mut singles, mut pairs) = ([[0u32; 128]; 2], vec![0u16; 128 * 128]);
    let (mut count, mut equal_singles, mut equal_pairs) = (0u64, [0.0; 2], 0u64);
    for string in sample {
        if string.len() > PLACES || !string.iter().all(u8::is_ascii_graphic) {
            continue;
        }
        for (pair, _) in
            string.windows(2).zip(varies.windows(2)).filter(|(_, varies)| *varies == [true; 2])
        {
            let [first, second] = [pair[0], pair[1]].map(usize::from);
            for (side, byte) in [first, second].into_iter().enumerate() {
                equal_singles[side] += f64::from(singles[side][byte]);
                singles[side][byte] += 1;
            }
            equal_pairs += u64::from(pairs[first * 128 + second]);
            pairs[first * 128 + second] += 1;
            count += 1;
        }
    }
    let chances = (count * count.saturating_sub(1) / 2) as f64;
    let bytes: usize = sample.iter().map(|string| string.len()).sum();
    count >= 256
        && count as usize * 4 >= bytes
        && equal_pairs as f64 * chances < 1.15 * equal_singles[0] * equal_singles[1]
}

struct Place {
    alphabet: Vec<u8>,
    /// The index of each byte in the alphabet.
    indices: [u8; 256],
    counts: Vec<u32>,
    /// The start of each member's interval in the coder's range, followed by the end of the range.
    starts: Vec<u16>,
    /// For each 128th of the range, the member whose interval contains its start. The decoder's
    /// search begins there.
    hints: [u8; 128],
    seen: u32,
    is_end: Counter,
}

impl Place {
    fn new(members: &[bool; 256]) -> Self {
        let alphabet: Vec<u8> = (0..=255).filter(|&byte| members[usize::from(byte)]).collect();
        let mut indices = [0; 256];
        alphabet.iter().zip(0..=255).for_each(|(&byte, index)| indices[usize::from(byte)] = index);
        let counts = vec![PRIOR; alphabet.len()];
        let mut place = Self {
            alphabet,
            indices,
            counts,
            starts: Vec::new(),
            hints: [0; _],
            seen: 0,
            is_end: Counter::EVEN,
        };
        place.share_range();
        place
    }

    #[cold]
    fn share_range(&mut self) {
        let total: u64 = self.counts.iter().map(|&count| u64::from(count)).sum();
        let (spare, mut sum) = ((1 << PRECISION) - self.counts.len() as u64, 0);
        self.starts = vec![0];
        for (index, &count) in self.counts.iter().enumerate() {
            sum += u64::from(count);
            let [start, end] =
                [self.starts[index].into(), (sum * spare / total) as usize + index + 1];
            self.hints[start.div_ceil(256)..end.div_ceil(256)].fill(index as u8);
            self.starts.push(end as u16);
        }
    }

    #[inline(always)]
    fn code(&mut self, coder: &mut impl RangeCoder, byte: u8) -> u8 {
        let index = coder.slot(PRECISION).map_or(self.indices[usize::from(byte)].into(), |slot| {
            let mut index = usize::from(self.hints[slot as usize / 256]);
            index += usize::from(u32::from(self.starts[index + 1]) <= slot);
            while u32::from(self.starts[index + 1]) <= slot {
                index += 1;
            }
            index
        });
        coder.narrow(
            self.starts[index].into(),
            (self.starts[index + 1] - self.starts[index]).into(),
            PRECISION,
        );
        self.counts[index] += 1;
        self.seen += 1;
        if self.seen >= 64 && self.seen.is_power_of_two() {
            self.share_range();
        }
        self.alphabet[index]
    }
}

/// Codes each place's alphabet, given the one before. The list ends with an empty one or at `PLACES`.
fn code_alphabets(coder: &mut impl RangeCoder, alphabets: &[[bool; 256]]) -> Vec<Place> {
    let (mut is_same, mut is_member) = (Counter::EVEN, [Counter::EVEN; 4]);
    let (mut places, mut members) = (Vec::new(), [false; 256]);
    while places.len() < PLACES {
        let wanted = alphabets.get(places.len()).unwrap_or(&[false; 256]);
        if !is_same.code(coder, *wanted == members) {
            let mut before = false;
            for (member, &wanted) in members.iter_mut().zip(wanted) {
                before =
                    is_member[2 * usize::from(*member) + usize::from(before)].code(coder, wanted);
                *member = before;
            }
        }
        if !members.contains(&true) {
            break;
        }
        places.push(Place::new(&members));
    }
    places
}

/// The set of bytes that occur at each position. A set with over two thirds of the bytes that the
/// larger sets use is given all of them, since the others are probably missing by chance.
fn alphabets<'a>(strings: impl Iterator<Item = (usize, &'a [u8])>) -> Vec<[bool; 256]> {
    let mut alphabets = Vec::new();
    for (start, string) in strings {
        alphabets.resize(alphabets.len().max(string.len().min(PLACES)), [false; 256]);
        for (place, &byte) in string.iter().enumerate().skip(start) {
            alphabets[place.min(PLACES - 1)][usize::from(byte)] = true;
        }
    }
    let size = |members: &[bool; 256]| members.iter().filter(|&&member| member).count();
    let mut union = [false; 256];
    for members in alphabets.iter().filter(|members| size(members) > 4) {
        union = std::array::from_fn(|byte| union[byte] || members[byte]);
    }
    for members in &mut alphabets {
        if size(members) > 4 && size(members) * 3 > size(&union) * 2 {
            *members = union;
        }
    }
    alphabets
}

/// Codes `strings`. Each comes with the length of the prefix that it shares with the one before,
/// and only the rest is coded.
pub(crate) fn encode<'a>(strings: impl Iterator<Item = (usize, &'a [u8])> + Clone) -> Vec<u8> {
    let mut output = Vec::new();
    let mut coder = Encoder::new(&mut output);
    let mut places = code_alphabets(&mut coder, &alphabets(strings.clone()));
    for (start, string) in strings {
        for at in start..=string.len() {
            let Some(place) = places.get_mut(at.min(PLACES - 1)) else { break };
            if !place.is_end.code(&mut coder, at == string.len()) {
                place.code(&mut coder, string[at]);
            }
        }
    }
    coder.finish();
    output
}

/// Undoes [`encode`]. `begin` is called with the index of each string. It appends the shared
/// prefix, and checks the size so far.
pub(crate) fn decode(
    input: &[u8],
    count: usize,
    longest: usize,
    mut begin: impl FnMut(&mut Strings, usize) -> Result<()>,
) -> Result<Strings> {
    let (mut coder, mut strings) = (Decoder::new(input), Strings::default());
    let mut places = code_alphabets(&mut coder, &[]);
    for index in 0..count {
        let start = strings.bytes.len();
        begin(&mut strings, index)?;
        while let Some(place) = places.get_mut((strings.bytes.len() - start).min(PLACES - 1))
            && !place.is_end.code(&mut coder, false)
        {
            if strings.bytes.len() - start == longest {
                return Err(Error::corrupt("an identifier is too long"));
            }
            strings.bytes.push(place.code(&mut coder, 0));
        }
        strings.end();
    }
    coder.finish().map(|()| strings)
}
