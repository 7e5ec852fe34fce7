//! LZW's codes and its growing table.

use crate::direction::Direction;
use crate::table::Column::{Left, Right};
use codec::{Limit, Result};
use lzw::Lzw;
use lzw::trace::{Entry, Step};

use crate::explain::working::Working;
use crate::show::{count, symbols};

const STRING_SHOWN: usize = 24;

pub fn watch(stage: &Lzw, working: &mut Working) -> Result<()> {
    let rule = working.either(
        "Write the code of the longest string in the table that the input goes on with. Then add \
         that string, with the byte after it, to the table.",
        "Write each code's string. Then add the previous string, with this one's first byte, to \
         the table. That is one step behind the encoder, so a code may name the very entry that is \
         being added, which must then end as it begins.",
    );
    working.say(format!(
        "The table starts with the single bytes, and a code has {} bits. {rule}",
        stage.width.bits()
    ));
    let (string, code) = (Left("String"), Right("Code"));
    let sides = working.either([string.clone(), code.clone()], [code, string]);
    let mut rows =
        working.steps([Right("i")].into_iter().chain(sides).chain([Left("New entry"), Left("")]));
    let watch = |Step { used, added, .. }| {
        rows.offer(|i| {
            let (string, code) = (spelling(&used), used.code.to_string());
            let [read, written] = working.either([string.clone(), code.clone()], [code, string]);
            let is_fresh = added.as_ref().is_some_and(|added| added.code == used.code);
            let entry = added.map(|added| format!("{} = {}", added.code, spelling(&added)));
            let note = if is_fresh { "← used at once" } else { "" };
            [i.to_string(), read, written, entry.unwrap_or_default(), note.to_owned()]
        });
    };
    match working.direction {
        Direction::Encode => lzw::trace::encode(stage, working.plain, watch)?,
        Direction::Decode => lzw::trace::decode(stage, working.encoded, Limit::NONE, watch)?,
    };
    working.account = Some(format!(
        "writes {} of {} bits each, and gains only where a code stands for several bytes that it \
         has seen before",
        count(rows.len(), "code"),
        stage.width.bits()
    ));
    working.play(rows);
    Ok(())
}

fn spelling(entry: &Entry) -> String {
    if entry.string.is_empty() { "(end)".to_owned() } else { symbols(&entry.string, STRING_SHOWN) }
}
