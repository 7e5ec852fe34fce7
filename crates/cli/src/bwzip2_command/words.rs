//! Rewrites the arguments that bzip2, pbzip2 and lbzip2 accept into a form that clap can parse.

use std::env;
use std::ffi::{OsStr, OsString};
use std::path::Path;

/// The name that the command was started under. Windows ignores its case, and adds `.exe`.
pub(super) fn command_name(program: Option<OsString>) -> String {
    let path = program.as_deref().map(Path::new);
    let name = path.and_then(if cfg!(windows) { Path::file_stem } else { Path::file_name });
    let name = name.map_or("bwzip2".into(), OsStr::to_string_lossy);
    if cfg!(windows) { name.to_lowercase() } else { name.into_owned() }
}

/// The arguments from the environment variables, followed by `words`. As in bzip2, all long flags
/// apply after all short ones, and a lone `-` is ignored.
pub(super) fn prepared(name: &str, words: Vec<OsString>) -> Vec<OsString> {
    if words.first().is_some_and(|word| starts_with(word, "--generate")) {
        return words;
    }
    let mut words = from_variables(name).chain(words);
    let flagged = words.by_ref().take_while(|word| word != "--").filter(|word| word != "-");
    let (long, other): (Vec<_>, Vec<_>) = flagged.partition(|word| starts_with(word, "--"));
    other
        .into_iter()
        .flat_map(split_cluster)
        .chain(long)
        .chain(["--".into()])
        .chain(words)
        .collect()
}

fn from_variables(name: &str) -> impl Iterator<Item = OsString> + use<> {
    let own = name.starts_with("lb").then_some("LBZIP2");
    let values = own.into_iter().chain(["BZIP2", "BZIP"]).filter_map(env::var_os);
    values.flat_map(|value| {
        Vec::from_iter(value.to_string_lossy().split_ascii_whitespace().map(OsString::from))
    })
}

/// pbzip2 lets more flags follow a number, as in `-b15vk`. Its `-S` has a number and lbzip2's has
/// none; neither means anything here, so the number is dropped.
fn split_cluster(word: OsString) -> Vec<OsString> {
    let Some(mut rest) = word.to_str().and_then(|word| word.strip_prefix('-')) else {
        return vec![word];
    };
    let mut words = Vec::new();
    while let Some(flag) = rest.find(['b', 'm', 'n', 'p', 'S']) {
        let end =
            rest.len() - rest[flag + 1..].trim_start_matches(|c: char| c.is_ascii_digit()).len();
        let is_stack_size = rest[flag..].starts_with('S');
        if !is_stack_size && end == flag + 1 {
            break;
        }
        words.push(format!("-{}", &rest[..if is_stack_size { flag + 1 } else { end }]).into());
        rest = &rest[end..];
    }
    words.extend((!rest.is_empty()).then(|| format!("-{rest}").into()));
    words
}

fn starts_with(word: &OsStr, prefix: &str) -> bool {
    word.as_encoded_bytes().starts_with(prefix.as_bytes())
}
