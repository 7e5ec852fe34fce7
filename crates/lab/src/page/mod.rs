//! What the page asks for. Its script only passes requests on and puts the answers in place.

mod dump;
mod example;
mod judge;
mod overview;
mod pack;
mod readings;

use std::io::{BufRead, Seek, Write};

use serde::Deserialize;
use serde_json::json;

use crate::explain::{self, html};
use example::Example;

/// The style of the markup in the answers.
pub const STYLE: &str = html::STYLE;

/// `stage` counts the stages in the order in which they run. `width` is the room for drawings,
/// in CSS pixels.
#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
enum Request {
    Stages,
    RecipeOf { file: String },
    Explain { example: Example, width: f64 },
    Frame { example: Example, stage: usize, step: usize, width: f64 },
    Output { example: Example, stage: usize },
    DumpStage { example: Example, stage: usize, start: usize },
    DumpFile { start: usize },
    Judge { example: Example },
    Compress { format: pack::Format, level: Option<u8> },
    Decompress,
}

/// Answers `request`, which is JSON, about `input`; `yours` is a student's own output for it.
/// The answer goes to `output`, as JSON or as the bytes asked for. While a file is compressed or
/// decompressed, `progress` is told how many of its bytes are done. Returns a warning, if any.
///
/// # Errors
/// With a sentence for the user, if the request or the data is bad, or reading or writing fails.
pub fn serve(
    request: &[u8],
    input: &mut (impl BufRead + Seek),
    yours: &mut dyn BufRead,
    output: &mut dyn Write,
    progress: fn(u64),
) -> codec::Result<Option<String>> {
    let request = serde_json::from_slice(request).map_err(std::io::Error::from)?;
    let answer = match request {
        Request::Stages => chain::STAGES
            .iter()
            .map(|it| json!({ "name": it.name, "summary": it.summary }))
            .collect(),
        Request::RecipeOf { file } => {
            json!(chain::Recipe::from_file_name(file).ok().flatten().map(|it| it.to_string()))
        }
        Request::Explain { example, width } => overview::overview(&example, input, width)?,
        Request::Frame { example, stage, step, width } => {
            let layer = example.layer(stage, input)?;
            let view = example.view(layer.direction, width);
            let blocks = explain::frame(&layer.step, layer.direction, layer.sides(), view, step)?;
            json!({ "html": html::blocks(&blocks) })
        }
        Request::Output { example, stage } => {
            output.write_all(&example.layer(stage, input)?.output)?;
            return Ok(None);
        }
        Request::DumpStage { example, stage, start } => {
            dump::of_stage(&example.layer(stage, input)?, start)?
        }
        Request::DumpFile { start } => dump::of_file(input, start)?,
        Request::Judge { example } => json!({ "html": judge::verdict(&example, input, yours)? }),
        Request::Compress { format, level } => {
            return pack::compress(format, level, input, output, progress).map(|()| None);
        }
        Request::Decompress => return pack::decompress(input, output, progress),
    };
    write!(output, "{answer}")?;
    Ok(None)
}
