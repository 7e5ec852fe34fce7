//! Lines on standard error.

use std::fmt::Display;
use std::io;
use std::sync::OnceLock;

use crate::system;

static COMMAND: OnceLock<String> = OnceLock::new();

pub(crate) fn set_command_name(name: &str) {
    COMMAND.get_or_init(|| printable(name));
}

pub(crate) fn command_name() -> &'static str {
    COMMAND.get().map_or("bwc", String::as_str)
}

/// Prints one line on standard error. A failure is ignored, since there is nowhere to report it.
pub fn say(line: impl Display) {
    system::write_to_standard_error((printable(&line.to_string()) + "\n").as_bytes());
}

/// Like [`say`], with the command's name in front.
pub fn warn(line: impl Display) {
    say(format_args!("{}: {line}", command_name()));
}

/// `text` with its control characters escaped, so that a file name can neither break the line nor
/// drive the terminal.
pub fn printable(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// Adds to `error` what was being done, and to which file.
pub(crate) fn blame(action: &str, name: impl Display, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot {action} {name}: {error}"))
}
