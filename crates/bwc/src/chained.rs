//! The payload of a chain block: the recipe as text, then what its stages made of the block.

use std::borrow::Cow;
use std::time::Instant;

use crate::sorted::Packed;
use crate::source::{Source, push_number};
use crate::{Error, Field, Limit, Recipe, Result, StageTiming, Timings, made_by_newer};

/// The longest that the data may be between two stages. Some stages grow it eightfold, so without
/// a bound a forged recipe could take any amount of memory.
fn layer_limit(length: usize) -> Limit {
    Limit::bytes(8 * length as u64 + (64 << 10))
}

/// Appends the payload of `block`, unless it would be no shorter.
pub(crate) fn pack(
    recipe: &Recipe,
    block: &[u8],
    payload: &mut Vec<u8>,
    timings: &mut Timings,
) -> Result<Packed> {
    let mut layer = Cow::Borrowed(block);
    for step in recipe.steps() {
        let started = Instant::now();
        layer = step.stage().encode(&layer)?.into();
        let (name, output_bytes) = (step.to_string(), layer.len() as u64);
        timings.chain.push(StageTiming { name, output_bytes, time: started.elapsed() });
        if output_bytes > layer_limit(block.len()).get() {
            return Ok(Packed::Declined);
        }
    }
    let text = recipe.to_string();
    push_number(payload, text.len() as u64);
    payload.extend_from_slice(text.as_bytes());
    if payload.len() + layer.len() >= block.len() {
        return Ok(Packed::Declined);
    }
    payload.extend_from_slice(&layer);
    Ok(Packed::Smaller)
}

/// The `length` bytes that `payload` stands for.
pub(crate) fn unpack(payload: &[u8], length: usize) -> Result<Vec<u8>> {
    let mut source = Source::new(payload, 0);
    let recipe = read_recipe(&mut source)?;
    let mut layer = Cow::Borrowed(source.reader);
    for (place, step) in recipe.steps().iter().enumerate().rev() {
        let limit = if place == 0 { Limit::bytes(length as u64) } else { layer_limit(length) };
        layer = step.stage().decode(&layer, limit)?.into();
    }
    Ok(layer.into_owned())
}

/// The fields of `payload`, with ranges counted from its first byte.
pub(crate) fn describe(payload: &[u8]) -> Result<Vec<Field>> {
    let mut source = Source { reader: payload, offset: 0, log: Some(Vec::new()) };
    read_recipe(&mut source)?;
    let mut fields = source.log.unwrap_or_default();
    fields.push(Field::opaque(source.offset as usize..payload.len(), "coded bytes"));
    Ok(fields)
}

fn read_recipe(source: &mut Source<&[u8]>) -> Result<Recipe> {
    let size = source.number("recipe size")?;
    let (start, mut bytes) = (source.offset, Vec::new());
    source.bytes(size, "recipe", &mut bytes)?;
    let text = String::from_utf8(bytes).map_err(|_| Error::corrupt("the recipe is not UTF-8"))?;
    source.note(start, "recipe", text.escape_debug());
    text.parse().map_err(|_| made_by_newer(format_args!("unknown recipe {text:.80?}")))
}
