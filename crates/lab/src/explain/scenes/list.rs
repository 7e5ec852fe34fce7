//! The move-to-front list, before and after each byte.

use crate::explain::film::Tone::{Done, Focus, Plain};
use crate::explain::film::{Figure, Tile, around, with_gaps};
use crate::explain::working::Working;
use crate::show::symbol;

/// This many entries at the front of the list are always shown.
const FRONT: usize = 10;

pub fn film(working: &mut Working, stage: &mtf::MoveToFront) {
    let (text, positions, direction) = (working.plain, working.encoded, working.direction);
    working.scene("Move to front", text.len(), |i| {
        let (byte, position) = (symbol(text[i]), usize::from(positions[i]));
        let list = |label, coded: usize, focus: usize| {
            let mut list = stage.start.clone();
            list.decode(&mut positions[..coded].to_vec()).expect("the stage has taken these");
            let shown = with_gaps(list.symbols().len(), &[0..FRONT, around(position, 1)]);
            Figure::strip(label, shown, |at| {
                let has_shifted = coded > i && at <= position;
                let tone = if has_shifted { Done } else { Plain };
                let tile = if at == focus { Focus } else { tone }.tile(symbol(list.symbols()[at]));
                Tile { note: at.to_string(), ..tile }
            })
        };
        let caption = direction.order(
            format!("Read {byte}. It is in position {position}, so write {position}"),
            format!("Read {position}. That position holds {byte}, so write {byte}"),
        );
        let number: fn(u8) -> String = |position| position.to_string();
        let (read, written) =
            direction.order((text, symbol as fn(u8) -> String), (positions, number));
        let figures = vec![
            Figure::tape("Input", read.0, i, read.1),
            list("List before", i, position),
            list("List after", i + 1, 0),
            Figure::tape("Output", &written.0[..=i], i, written.1),
        ];
        (format!("{}, and move {byte} to the front.", caption.0), figures)
    });
}
