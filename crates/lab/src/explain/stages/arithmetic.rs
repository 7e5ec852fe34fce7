//! The narrowing interval.

use std::ops::{Range, RangeInclusive};

use crate::table::Column::{Left, Right};
use arith_nayuki::{Arithmetic, ModelKind};
use codec::{Limit, Result};

use crate::explain::drawings::Interval;
use crate::explain::working::Working;
use crate::show::{code, symbol};

pub fn watch(stage: &Arithmetic, working: &mut Working) -> Result<()> {
    working.say(match stage.model {
        ModelKind::Static => {
            "The stream opens with the count of each of the 256 bytes, in 1,024 bytes. The end \
             symbol counts 1."
        }
        _ => "All 256 bytes and the end symbol start with a count of 1, which grows each time one is coded.",
    });
    working.say(working.either(
        "Each symbol narrows the interval to its own share, in proportion to its count. Leading \
         bits on which both ends then agree are written, and the interval is doubled for each. If \
         it closes in on one half, it is doubled too, and that bit is pending until a side is taken.",
        "The stream's bits are a number inside the interval. The symbol is the one in whose share \
         that number lies. The decoder then narrows and doubles the interval just as the encoder \
         did, and so uses up the same bits.",
    ));
    let mut rows = working.steps([
        Left("Symbol"),
        Left("Share"),
        Left("Interval"),
        Left("Narrowed"),
        Left("Bits"),
        Right("Pending"),
    ]);
    let mut intervals = Vec::new();
    // Both directions take the same steps.
    arith_nayuki::trace::decode(stage, working.encoded, Limit::NONE, |step| {
        rows.offer(|_| {
            let symbol = step.byte.map_or("end".to_owned(), symbol);
            let (before, narrowed, bits) =
                (fractions(step.before), fractions(step.narrowed), code(&step.bits, 24));
            let share = format!("{}..{} of {}", step.counts.start, step.counts.end, step.total);
            let cells = [
                symbol.clone(),
                share,
                shown(&before),
                shown(&narrowed),
                bits.clone(),
                step.pending.to_string(),
            ];
            intervals.push(Interval { symbol, before, narrowed, bits });
            cells
        });
    })?;
    working.account = Some(match stage.model {
        ModelKind::Static => "stores 1,024 bytes of counts before the coded bits".to_owned(),
        _ => {
            "stores no table: it starts at over 8 bits a byte, gains only as it learns which bytes \
             are common, and adds an end symbol"
                .to_owned()
        }
    });
    working.draw_intervals(intervals);
    working.play(rows);
    working.say("After the end symbol come a 1 bit and zeros up to a whole byte.");
    Ok(())
}

/// The coder's 32-bit bounds as fractions of 1.
fn fractions(bounds: RangeInclusive<u32>) -> Range<f64> {
    let whole = f64::from(u32::MAX) + 1.0;
    f64::from(*bounds.start()) / whole..(f64::from(*bounds.end()) + 1.0) / whole
}

fn shown(interval: &Range<f64>) -> String {
    format!("[{:.6}, {:.6})", interval.start, interval.end)
}
