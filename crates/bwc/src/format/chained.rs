//! The payload of a chain block: the recipe as text, followed by the output of its stages.

use std::borrow::Cow;

use codec::varint;

use super::fields::{Field, Fields};
use crate::timings::{StageTiming, Stopwatch};
use crate::{Error, Limit, Recipe, Result, made_by_newer};

/// The longest that the data may be between two stages. Some stages grow it eightfold, so without
/// a bound a forged recipe could take any amount of memory.
fn layer_limit(length: usize) -> Limit {
    Limit::bytes(8 * length as u64 + (64 << 10))
}

/// The payload of `block`, unless it would be no shorter.
pub(crate) fn pack(
    recipe: &Recipe,
    block: &[u8],
    watch: &mut Stopwatch,
) -> Result<Option<Vec<u8>>> {
    let mut layer = Cow::Borrowed(block);
    for step in recipe.steps() {
        layer = step.stage().encode(&layer)?.into();
        let (name, output_bytes, time) = (step.to_string(), layer.len() as u64, watch.lap());
        watch.timings.chain.push(StageTiming { name, output_bytes, time });
        if output_bytes > layer_limit(block.len()).get() {
            return Ok(None);
        }
    }
    let mut payload = Vec::new();
    varint::push_string(&mut payload, recipe.to_string().as_bytes());
    if payload.len() + layer.len() >= block.len() {
        return Ok(None);
    }
    payload.extend_from_slice(&layer);
    Ok(Some(payload))
}

/// Decodes `payload` into at most `length` bytes.
pub(crate) fn unpack(payload: &[u8], length: usize) -> Result<Vec<u8>> {
    let (recipe, coded) = read(&mut Fields::new(payload, 0))?;
    let mut layer = Cow::Borrowed(coded);
    for (place, step) in recipe.steps().iter().enumerate().rev() {
        let limit = if place == 0 { Limit::bytes(length as u64) } else { layer_limit(length) };
        layer = step.stage().decode(&layer, limit)?.into();
    }
    Ok(layer.into_owned())
}

pub(crate) fn describe(payload: &[u8]) -> Result<Vec<Field>> {
    Fields::logged(payload, read)
}

fn read<'a>(fields: &mut Fields<'a>) -> Result<(Recipe, &'a [u8])> {
    let (size, start) = (fields.number("recipe size")?, fields.offset);
    let text = str::from_utf8(fields.bytes(size, "recipe")?);
    let text = text.map_err(|_| Error::corrupt("the recipe is not UTF-8"))?;
    fields.note(start, "recipe", text.escape_debug());
    let unknown = |_| made_by_newer(format_args!("unknown recipe {text:.80?}"));
    Ok((text.parse().map_err(unknown)?, fields.opaque(fields.rest.len() as u64, "coded bytes")?))
}
