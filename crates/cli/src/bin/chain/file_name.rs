//! Reads a recipe from a file's name, even if a browser or a file manager has altered the name.

use std::path::Path;

use chain::{Recipe, StageInfo};
use frontend::Failure;

/// `None` if the name ends in no stage. Fails if it may stand for more stages than can be read.
pub fn recipe(path: &Path) -> Result<Option<Recipe>, Failure> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let parts = Vec::from_iter(name.split('.').map(restored));
    let Some(recipe) = Recipe::from_file_name(parts.join("."))? else { return Ok(None) };
    // A downloader may have put a number between the extensions.
    let is_number = |part: &&String| part.bytes().all(|byte| byte.is_ascii_digit());
    let mut before =
        parts[1..parts.len() - recipe.steps().len()].iter().rev().skip_while(is_number);
    if let Some(part) = before.next().filter(|part| begins_with_stage(part)) {
        let cause = format!("its name does not say whether {part:?} is a stage of the recipe");
        return Err(Failure::usage(cause).with_hint("name the stages with --stages"));
    }
    // Some downloaders and mail gateways turn all dots but the last into underscores.
    let stem = &parts[parts.len() - recipe.steps().len() - 1];
    if let Some((_, last)) = stem.rsplit_once('_').filter(|(_, last)| StageInfo::find(last).is_ok())
    {
        let taken = format!("the recipe is taken to be {recipe}, without {last}");
        frontend::warn(format_args!("{}: {taken}; --stages names another", path.display()));
    }
    Ok(Some(recipe))
}

/// The stage name in `part`, in lower case and without a suffix such as ` (1)`. If there is no such
/// name, `part` is returned unchanged.
fn restored(part: &str) -> String {
    let lower = part.to_lowercase();
    let (name, mark) = lower.split_at(lower.find([' ', '(']).unwrap_or(lower.len()));
    // As in "x (1)", "x(1)", "x 2", "x copy 2" and "x - Copy (2)".
    let is_mark = |letter: char| letter.is_ascii_digit() || " -()".contains(letter);
    let is_copy = mark.replace("copy", "").chars().all(is_mark);
    if is_copy && StageInfo::find(name).is_ok() { name } else { part }.to_owned()
}

fn begins_with_stage(part: &str) -> bool {
    let word = part.split(|letter: char| !letter.is_alphabetic()).next().unwrap_or_default();
    StageInfo::find(&word.to_lowercase()).is_ok()
}
