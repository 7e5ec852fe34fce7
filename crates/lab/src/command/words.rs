//! A whole command that was typed in one pair of quotes, taken apart as a shell would.

use std::ffi::{OsStr, OsString};
use std::path::Path;

fn split(word: &OsStr) -> Option<Vec<OsString>> {
    let text = word.to_str().filter(|_| !Path::new(word).exists())?;
    let words =
        shlex::split(&if cfg!(windows) { text.replace('\\', "\\\\") } else { text.to_owned() })?;
    (words.len() > 1).then(|| words.into_iter().map(OsString::from).collect())
}

/// Splits bwlab's own arguments, if the quoted text starts at the subcommand or at the recipe.
pub fn own(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let is_recipe =
        |word: &OsString| word.to_str().is_some_and(|it| crate::typed::recipe(it).is_ok());
    if let Some(words) = arguments.get(1).and_then(|word| split(word)) {
        let named = usize::from(words[0] == "bwlab");
        arguments.splice(1..2, words.into_iter().skip(named));
    } else if let [_, command, recipe, ..] = &arguments[..]
        && (command == "explain" || command == "check")
        && let Some(words) = split(recipe).filter(|_| !is_recipe(recipe))
    {
        arguments.splice(2..3, words);
    }
    arguments
}

/// Splits the command under test. A final `-` or `+` is dropped, since each run adds its own. After
/// `-c` it is kept, since the shell takes it as the script's name.
pub fn program(command: Vec<OsString>) -> Vec<OsString> {
    let mut command = match &command[..] {
        [only] => split(only).unwrap_or(command),
        _ => command,
    };
    if matches!(&command[..], [_, .., last] if last == "-" || last == "+")
        && !command.contains(&"-c".into())
    {
        command.pop();
    }
    command
}
