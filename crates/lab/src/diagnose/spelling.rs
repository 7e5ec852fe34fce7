//! Output that spells its bytes out: as wider integers, or as numbers in text.
//!
//! Reading it back shows whether the values are right, and reveals any further mistake.

use super::mistakes::{Cause, Mistake};
use super::task::{Task, Trial, Verdict};

#[derive(Clone, Copy)]
enum Spelling {
    /// After `header` bytes, each value takes `width`, of which the one at `place` counts.
    Wide {
        header: usize,
        width: usize,
        place: usize,
    },
    Digits {
        radix: u32,
    },
}

fn spellings() -> impl Iterator<Item = Spelling> {
    let wide = [0, 4].into_iter().flat_map(|header| {
        let shapes = [2, 4, 8].into_iter().flat_map(|width| [(width, 0), (width, width - 1)]);
        shapes.map(move |(width, place)| Spelling::Wide { header, width, place })
    });
    wide.chain([16, 10, 2].map(|radix| Spelling::Digits { radix }))
}

/// The bytes that `output` spells, for each spelling that it can be read in.
pub fn respellings(output: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    spellings().filter_map(|spelling| spelling.read(output))
}

/// The spelling that all the `wrong` outputs have, and those trials with their output read back.
pub fn undo(task: &Task, wrong: &[&Trial]) -> Option<(Cause, Vec<Trial>)> {
    let readings = spellings().filter_map(|spelling| {
        let reread = |trial: &&Trial| {
            let right = task.sides(&trial.case).1.len();
            let bytes = spelling.read(&trial.output).filter(|_| trial.output.len() > right)?;
            (bytes.len().abs_diff(right) <= 3).then(|| task.judge(trial.case.clone(), bytes))
        };
        Some((spelling, wrong.iter().map(reread).collect::<Option<Vec<_>>>()?))
    });
    let (spelling, reread) = readings.max_by_key(|(_, reread)| {
        reread.iter().filter(|trial| trial.verdict == Verdict::Passed).count()
    })?;
    let cause = match spelling {
        Spelling::Wide { width, .. } => {
            Mistake::IntForByte.seen(format!("Each value takes {width} bytes."))
        }
        Spelling::Digits { radix: 16 } => Mistake::HexText.into(),
        Spelling::Digits { .. } => Mistake::NumbersAsText.into(),
    };
    Some((cause, reread))
}

impl Spelling {
    fn read(self, output: &[u8]) -> Option<Vec<u8>> {
        match self {
            Self::Wide { header, width, place } => {
                let (header, values) = output.split_at_checked(header)?;
                let narrow = |value: &[u8]| {
                    let byte = *value.get(place).filter(|_| value.len() == width)?;
                    let is_filler = |it: u8| it == 0 || (it == 0xff && byte >= 0x80);
                    (0..width).all(|at| at == place || is_filler(value[at])).then_some(byte)
                };
                header.iter().copied().map(Some).chain(values.chunks(width).map(narrow)).collect()
            }
            Self::Digits { radix } => read_digits(str::from_utf8(output).ok()?, radix),
        }
    }
}

fn read_digits(text: &str, radix: u32) -> Option<Vec<u8>> {
    let is_gap = |it: char| it.is_ascii_whitespace() || ",;[]".contains(it);
    let mut words = Vec::from_iter(text.split(is_gap).filter(|word| !word.is_empty()));
    // HexDump ends with a count.
    if let [.., _, "bits" | "bytes"] = words[..] {
        words.truncate(words.len() - 2);
    }
    let digits_in_a_byte = match radix {
        2 => 8,
        16 => 2,
        _ => usize::MAX,
    };
    let numbers = words
        .iter()
        .flat_map(|word| word.trim_start_matches("0x").as_bytes().chunks(digits_in_a_byte));
    numbers.map(|digits| u8::from_str_radix(str::from_utf8(digits).ok()?, radix).ok()).collect()
}
