//! Goldens are found by name: `INPUT.RECIPE` lies beside `INPUT`, or in a folder below it.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use chain::{Recipe, Step};
use walkdir::WalkDir;

use super::commands::Commands;
use super::mismatch;
use super::report::{Fault, Report, Row};
use crate::workspace::read;

struct Golden {
    path: PathBuf,
    /// `None` if the file that the name promises is missing.
    source: Option<(PathBuf, Recipe)>,
}

pub fn check(commands: &Commands, folder: &Path, report: &mut Report) -> Result<()> {
    let goldens = find(folder)?;
    let inputs =
        Vec::from_iter(goldens.iter().filter_map(|golden| Some(&golden.source.as_ref()?.0)));
    ensure!(
        !inputs.is_empty(),
        "{} holds no vectors: a golden is named INPUT.RECIPE and lies beside INPUT",
        folder.display()
    );
    for Golden { path, source } in &goldens {
        let Some((input_path, recipe)) = source else {
            // An input's own name may end in a stage's, as `common.words` does.
            let among_goldens = inputs.iter().any(|input| input.parent() == path.parent());
            if !inputs.contains(&path) && (among_goldens || !proves_itself(commands, path)?) {
                report.add_failure(format!("{}: the golden's input is missing", path.display()));
            }
            continue;
        };
        let (input, golden) = (read(input_path)?, read(path)?);
        let case = Case { commands, steps: recipe.steps(), input: &input, golden: &golden };
        report.add_row(Row {
            input: &input_path.strip_prefix(folder).unwrap_or(input_path).to_string_lossy(),
            recipe,
            input_len: input.len() as u64,
            encoded_len: golden.len() as u64,
            encoding: case.check_encoding()?,
            decoding: case.check_decoding()?,
        });
    }
    Ok(())
}

/// Whether `path` is an `acb` sample that decodes. Only that stage has checksums, so only its
/// samples can be checked without their input.
fn proves_itself(commands: &Commands, path: &Path) -> Result<bool> {
    let is_acb = path.extension().is_some_and(|extension| extension == "acb");
    Ok(is_acb && commands.decode(&["acb".parse()?], &read(path)?)?.is_ok())
}

fn find(folder: &Path) -> Result<Vec<Golden>> {
    let mut goldens = Vec::new();
    for entry in WalkDir::new(folder).follow_links(true).sort_by_file_name() {
        let entry = entry.map_err(|error| anyhow::anyhow!("{error}"))?;
        if !entry.file_type().is_file() {
            continue;
        }
        let path = entry.into_path();
        let recipe = Recipe::from_file_name(&path).with_context(|| path.display().to_string())?;
        if let Some(recipe) = recipe {
            let name = path.file_name().unwrap_or_default();
            let homes = path.ancestors().skip(1).take_while(|home| home.starts_with(folder));
            let mut sources = homes.map(|home| source_of(&home.join(name), recipe.steps()));
            let source = sources.find_map(Result::transpose).transpose()?;
            goldens.push(Golden { source, path });
        }
    }
    Ok(goldens)
}

/// Finds the input of `golden` by removing extensions for `steps`, and returns it with the recipe
/// that leads from it. If several such files exist, the one with the longest recipe wins.
fn source_of(golden: &Path, steps: &[Step]) -> Result<Option<(PathBuf, Recipe)>> {
    let (mut path, mut source) = (golden.to_owned(), None);
    for first in (0..steps.len()).rev() {
        path.set_extension("");
        if path.is_file() {
            let names = Vec::from_iter(steps[first..].iter().map(Step::to_string));
            source = Some((path.clone(), names.join(".").parse()?));
        }
    }
    Ok(source)
}

struct Case<'a> {
    commands: &'a Commands,
    steps: &'a [Step],
    input: &'a [u8],
    golden: &'a [u8],
}

impl Case<'_> {
    fn check_encoding(&self) -> Result<Fault> {
        Ok(match self.commands.encode(self.steps, self.input)? {
            Ok(actual) if actual == self.golden => None,
            Ok(actual) => Some(mismatch::describe(self.culprit()?, self.golden, &actual)),
            Err(failure) => Some(failure),
        })
    }

    fn check_decoding(&self) -> Result<Fault> {
        Ok(match self.commands.decode(self.steps, self.golden)? {
            Ok(actual) if actual == self.input => None,
            Ok(actual) => Some(mismatch::describe(self.culprit()?, self.input, &actual)),
            Err(failure) => Some(failure),
        })
    }

    /// Decodes the golden one step at a time from the outside, and blames the first step that
    /// cannot decode its layer and encode it back. If all the others can, the innermost step is to
    /// blame.
    fn culprit(&self) -> Result<&Step> {
        let mut layer = self.golden.to_vec();
        for step in self.steps[1..].iter().rev() {
            let alone = std::slice::from_ref(step);
            match self.commands.decode(alone, &layer)? {
                Ok(inner) if self.commands.encode(alone, &inner)?.as_ref() == Ok(&layer) => {
                    layer = inner;
                }
                _ => return Ok(step),
            }
        }
        Ok(&self.steps[0])
    }
}
