//! What every target is asked to encode and decode.

use std::path::Path;

use anyhow::{Result, bail, ensure};
use chain::Recipe;
use probe::Job;
use walkdir::WalkDir;

use crate::workspace;

/// The most bytes of a sample's content that are encoded, because emulators are slow.
const LONGEST_INPUT: usize = 12_000;

/// Large enough for threads to share the block, and for the inverse transform to use its layout for
/// large blocks.
const LARGE_BLOCK: usize = 1_400_000;

pub struct Case {
    pub name: String,
    pub job: Job,
    pub input: Vec<u8>,
    /// Whether the input is a file of `testdata`.
    pub is_frozen: bool,
}

impl Case {
    fn encoding(name: &str, method: String, input: &[u8]) -> Self {
        let job = Job { encodes: true, method };
        Self { name: name.to_owned(), job, input: input.to_vec(), is_frozen: false }
    }
}

pub fn all() -> Result<Vec<Case>> {
    let mut cases = frozen_samples()?;
    ensure!(cases.iter().any(|case| case.job.method == "bwc"), "testdata holds no .bwc file");
    let mut inputs = Vec::<(String, Vec<u8>)>::new();
    // Together, the contents of the samples exercise every method.
    for case in cases.iter().filter(|case| case.job.method == "bwc") {
        let mut content = case.job.run(&case.input).unwrap_or_default();
        content.truncate(LONGEST_INPUT);
        if inputs.iter().all(|(_, known)| *known != content) {
            inputs.push((format!("the content of {}", case.name), content));
        }
    }
    for (name, input) in &inputs {
        cases.extend([1, 5, 7].map(|level| Case::encoding(name, format!("bwc:{level}"), input)));
    }
    let (text, noise) = (testkit::text(110_000, 1), testkit::random(1500, 2));
    let mixed = [&text[..9000], &noise, &testkit::fibonacci(1500), &text[..2000]].concat();
    let levels = (1..=9).flat_map(|level| [format!("bwc:{level}"), format!("bz2:{level}")]);
    let mut encodings = Vec::new();
    for method in levels.chain(["bwc:5:4000".into()]) {
        encodings.push(Case::encoding("text, noise and repeats", method, &mixed));
    }
    encodings.push(Case::encoding("two blocks of text", "bz2:1".into(), &text));
    let large = testkit::text(LARGE_BLOCK, 3);
    encodings.push(Case::encoding("a large block", format!("bwc:1:{LARGE_BLOCK}"), &large));
    for stage in chain::STAGES {
        encodings.push(Case::encoding("text", stage.name.into(), &text[..4000]));
    }
    for encoding in encodings {
        let input = encoding.job.run(&encoding.input)?;
        let name = format!("{}, as {} encodes it", encoding.name, encoding.job.method);
        let job = Job { encodes: false, ..encoding.job.clone() };
        cases.extend([encoding, Case { name, job, input, is_frozen: false }]);
    }
    Ok(cases)
}

fn frozen_samples() -> Result<Vec<Case>> {
    let (top, mut cases) = (workspace::root().join("testdata"), Vec::new());
    for entry in WalkDir::new(&top).sort_by_file_name() {
        let path = entry?.into_path();
        let name = path.strip_prefix(&top)?;
        if path.is_file()
            && let Some(method) = method_of(name)?
        {
            let (name, job) = (name.display().to_string(), Job { encodes: false, method });
            cases.push(Case { name, job, input: workspace::read(&path)?, is_frozen: true });
        }
    }
    Ok(cases)
}

/// The method that decodes the file `name` of `testdata`, or `None` if it is a plain input.
fn method_of(name: &Path) -> Result<Option<String>> {
    if let Some(format @ ("bwc" | "bz2")) = name.extension().and_then(|ending| ending.to_str()) {
        return Ok(Some(format.into()));
    }
    let recipe = match name.to_str().and_then(|name| name.strip_prefix("lzw/prose-")) {
        Some("ascii") => "lzw:ascii",
        Some("ascii-width-9") => "lzw:ascii,width=9",
        Some("width-9") => "lzw:width=9",
        Some("width-16") => "lzw:width=16",
        Some(_) => bail!("the options of {} are unknown", name.display()),
        None if name.starts_with("huffman-words") => "words",
        None => return Ok(Recipe::from_file_name(name)?.map(|recipe| recipe.to_string())),
    };
    Ok(Some(recipe.into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_frozen_sample_is_given_its_own_decoder() {
        let samples = frozen_samples().unwrap();
        for folder in ["acb", "bwc", "bz2", "frozen", "huffman-words", "lzw", "reference"] {
            assert!(samples.iter().any(|case| case.name.starts_with(folder)), "{folder}");
        }
        for case in samples.iter().filter(|case| !["bwc", "bz2"].contains(&&*case.job.method)) {
            assert!(case.job.run(&case.input).is_ok(), "{}", case.name);
        }
    }
}
