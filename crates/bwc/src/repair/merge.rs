//! Merges copies of a payload that are damaged in different places.
//!
//! Where two copies differ, one of them is right. Each such choice changes the CRC by a fixed
//! amount, so the choices that give the right CRC are the solutions of 32 linear equations.

use std::ops::Range;

use crate::format::check::Crc;

/// This many equal bytes look like a sector that could not be read.
const BLANK_RUN: usize = 32;

/// The most choices that the equations may leave open. Each doubles the number of solutions that
/// must be decoded.
const MOST_FREE_CHOICES: usize = 4;

/// How differing bytes are grouped into ranges, each of which is taken from one copy.
#[derive(Clone, Copy)]
pub(super) struct Granularity {
    /// Bytes that are closer together than this share a range.
    gap: usize,
    /// A range never crosses a file offset that is a multiple of this.
    sector: u64,
}

impl Granularity {
    pub(super) const ALL: [Self; 5] = [
        Self { gap: 16, sector: u64::MAX },
        Self { gap: 16, sector: 4096 },
        Self { gap: 16, sector: 512 },
        Self { gap: 0, sector: u64::MAX },
        Self { gap: 4096, sector: u64::MAX },
    ];

    /// The ranges in which `pair`, which lies at `offset`, differs, or `None` if there are more
    /// than `most`.
    pub(super) fn differences(
        self,
        pair: [&[u8]; 2],
        offset: u64,
        most: usize,
    ) -> Option<Vec<Range<usize>>> {
        let sector = |index: usize| (offset + index as u64) / self.sector;
        let mut places = Vec::<Range<usize>>::new();
        for (at, _) in pair[0].iter().zip(pair[1]).enumerate().filter(|(_, (a, b))| a != b) {
            let has_room = places.len() < most;
            match places.last_mut() {
                Some(last) if at < last.end + self.gap && sector(at) == sector(last.start) => {
                    last.end = at + 1;
                }
                _ if has_room => places.push(at..at + 1),
                _ => return None,
            }
        }
        Some(places)
    }
}

/// Takes a majority vote at each byte of the equally long `versions`, in which blank runs do not
/// count. A tie goes to the earliest version in the first result, and to the latest in the second.
pub(super) fn vote(versions: &[Vec<u8>]) -> [Vec<u8>; 2] {
    let blanks = Vec::from_iter(versions.iter().map(|version| {
        let runs = version.chunk_by(|a, b| a == b).map(<[u8]>::len);
        Vec::from_iter(runs.flat_map(|run| std::iter::repeat_n(run >= BLANK_RUN, run)))
    }));
    let [mut earliest, mut latest] = [0; 2].map(|_| versions[0].clone());
    for at in 0..earliest.len() {
        let bytes = || versions.iter().map(|version| version[at]);
        if bytes().all(|byte| byte == earliest[at]) {
            continue;
        }
        let votes = |&byte: &u8| {
            bytes().zip(&blanks).filter(|&(other, blank)| other == byte && !blank[at]).count()
        };
        earliest[at] = bytes().rev().max_by_key(votes).unwrap_or_default();
        latest[at] = bytes().max_by_key(votes).unwrap_or_default();
    }
    [earliest, latest]
}

/// Every mixture of the two versions that cancels the first one's `syndrome`, or none if there are
/// too many.
pub(super) fn mixtures(
    pair: [&[u8]; 2],
    places: &[Range<usize>],
    crc: Crc,
    syndrome: u32,
) -> impl Iterator<Item = Vec<u8>> {
    let effect = |place: &Range<usize>| {
        let [old, new] = pair.map(|version| crc.of(&[&version[place.clone()]]).0);
        crc.shift(old ^ new, (pair[0].len() - place.end) as u64)
    };
    subsets(places.iter().map(effect), syndrome).into_iter().map(move |subset| {
        let mut mixture = pair[0].to_vec();
        for (_, place) in places.iter().enumerate().filter(|(bit, _)| subset >> bit & 1 == 1) {
            mixture[place.clone()].copy_from_slice(&pair[1][place.clone()]);
        }
        mixture
    })
}

/// The subsets of up to 64 `terms` whose sum over GF(2) is `target`, by Gaussian elimination.
fn subsets(terms: impl Iterator<Item = u32>, target: u32) -> Vec<u64> {
    /// A sum, and the terms in it.
    type Row = (u32, u64);
    let reduce = |basis: &[Row], row: Row| {
        basis.iter().fold(row, |(sum, subset), &(other, others)| {
            if sum ^ other < sum { (sum ^ other, subset ^ others) } else { (sum, subset) }
        })
    };
    let (mut basis, mut free) = (Vec::new(), Vec::new());
    for (bit, term) in terms.enumerate() {
        match reduce(&basis, (term, 1 << bit)) {
            (0, subset) => free.push(subset),
            row => basis.push(row),
        }
    }
    match reduce(&basis, (target, 0)) {
        (0, first) if free.len() <= MOST_FREE_CHOICES => {
            free.iter().fold(vec![first], |all, free| {
                all.iter().flat_map(|&subset| [subset, subset ^ free]).collect()
            })
        }
        _ => Vec::new(),
    }
}

/// The most places in which two copies can differ and still be merged.
pub(super) const MOST_PLACES: usize = u32::BITS as usize + MOST_FREE_CHOICES;
