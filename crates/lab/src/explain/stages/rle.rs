//! The runs, each beside its code.

use crate::table::Column::{Left, Right};
use crate::table::grouped;
use codec::{Limit, Result};
use rle::trace::Run;
use rle::{RunLength, Scheme};

use crate::explain::working::Working;
use crate::show::{self, count, symbol};

pub fn watch(stage: &RunLength, working: &mut Working) -> Result<()> {
    working.say(match stage.scheme {
        Scheme::Algs4 => {
            "The data is a row of bits. Runs of zeros and of ones take turns, zeros first, and each \
             is one byte: its length. A run over 255 is split by an empty run of the other bit."
        }
        Scheme::Gamma => {
            "The data is a row of bits. The stream has the first bit, then each run's length in \
             binary, after one zero for each of its digits but the first."
        }
        Scheme::Pairs => "Each run is two bytes: its byte, and its length up to 255.",
        Scheme::Doubled => "Bytes stand for themselves, but two equal ones are followed by the number of further repeats.",
        Scheme::Zeros => "Bytes stand for themselves, but a zero is followed by the length of its run.",
        Scheme::Bzip2 => "Bytes stand for themselves, but four equal ones are followed by the number of further repeats.",
        _ => "Each run has a code.",
    });
    let mut rows = working.steps([Right("i"), Right("Length"), Left("Of"), Left("Code")]);
    let (encoded, mut runs) = (working.encoded, 0u64);
    // Both directions take the same steps.
    rle::trace::decode(stage, encoded, Limit::NONE, |step| {
        runs += u64::from(!matches!(step.run, Run::Literal(_)));
        rows.offer(|i| {
            let (length, of) = match step.run {
                Run::Bits { bit, length } => (length, format!("bit {}", u8::from(bit))),
                Run::Bytes { byte, length } => (length, symbol(byte)),
                Run::Literal(byte) => (1, symbol(byte)),
            };
            let code = match stage.scheme {
                Scheme::Gamma => show::bits(encoded, step.code, 48),
                _ => show::hex(
                    &encoded[step.code.start as usize / 8..step.code.end as usize / 8],
                    16,
                ),
            };
            [i.to_string(), grouped(length), of, code]
        });
    })?;
    let runs = count(runs, "run");
    working.account = Some(match stage.scheme {
        Scheme::Algs4 => format!(
            "spends a whole byte on each of {runs} of equal bits, so it gains only where runs \
             average more than 8 bits"
        ),
        Scheme::Gamma => format!(
            "codes the lengths of {runs} of equal bits, and a run of 2 or 4 bits takes one bit more \
             than it had"
        ),
        Scheme::Pairs => format!(
            "spends two bytes on each of {runs}, so it gains only where runs average more than 2 bytes"
        ),
        _ => format!(
            "keeps most bytes as they are, and adds a count to {runs} in place of the repeats"
        ),
    });
    working.play(rows);
    Ok(())
}
