//! Outputs too large to keep as goldens are checked by size and SHA-256, from a table.

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use chain::Recipe;
use sha2::{Digest, Sha256};

use super::commands::Commands;
use super::mismatch;
use super::report::{Report, Row};
use crate::workspace::read;

#[derive(serde::Deserialize)]
struct Entry {
    file: String,
    recipe: String,
    bytes: u64,
    sha256: String,
}

pub fn check(commands: &Commands, table: &Path, corpus: &Path, report: &mut Report) -> Result<()> {
    let entries = parse(&read(table)?).with_context(|| table.display().to_string())?;
    for Entry { file, recipe, bytes, sha256 } in entries {
        let recipe: Recipe = recipe.parse().with_context(|| table.display().to_string())?;
        let input = read(&corpus.join(&file))?;
        let (encoding, decoding) = match commands.encode(recipe.steps(), &input)? {
            Err(failure) => (Some(failure), Some("there is nothing to decode".to_owned())),
            Ok(encoded) => {
                let (length, digest) =
                    (encoded.len() as u64, hex::encode(Sha256::digest(&encoded)));
                let encoding = (length != bytes || !digest.eq_ignore_ascii_case(&sha256)).then(|| {
                    format!("\n  expected {bytes} bytes, {sha256}\n  actual   {length} bytes, {digest}")
                });
                let decoding = match commands.decode(recipe.steps(), &encoded)? {
                    Ok(back) => (back != input).then(|| mismatch::describe(&recipe, &input, &back)),
                    Err(failure) => Some(failure),
                };
                (encoding, decoding)
            }
        };
        let (input_len, recipe) = (input.len() as u64, &recipe);
        report.add_row(Row {
            input: &file,
            recipe,
            input_len,
            encoded_len: bytes,
            encoding,
            decoding,
        });
    }
    Ok(())
}

fn parse(table: &[u8]) -> Result<Vec<Entry>> {
    ensure!(!table.contains(&0), "the table looks like UTF-16: save it as UTF-8");
    let mut reader =
        csv::ReaderBuilder::new().delimiter(b'\t').trim(csv::Trim::All).from_reader(table);
    let entries =
        reader.deserialize().collect::<Result<Vec<_>, _>>().map_err(|error| anyhow!("{error}"))?;
    ensure!(!entries.is_empty(), "the table has no rows");
    Ok(entries)
}
