//! How a pattern is to be read, and the characters that it is made of.

use std::fmt::Write;

use codec::Error;

/// The language of a pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// POSIX basic regular expressions with GNU's extensions, as for `grep`.
    Basic,
    /// POSIX extended regular expressions with GNU's extensions, as for `grep -E`.
    #[default]
    Extended,
    /// A fixed string, as for `grep -F`.
    Fixed,
    /// The regular expressions of the `regex` crate and ripgrep, which resemble Perl's.
    Rust,
}

/// What a match has to cover.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Extent {
    /// Any part of a line.
    #[default]
    Anywhere,
    /// A part with no letter, digit or underscore on either side, as for `grep -w`.
    Word,
    /// The whole line, as for `grep -x`.
    Line,
}

/// What counts as one character, in the pattern and in the text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    /// A character of UTF-8. Case and classes are those of Unicode. A byte that is not part of a
    /// valid character matches only itself.
    #[default]
    Utf8,
    /// A byte. Case and classes are those of ASCII, as in the C locale.
    Bytes,
}

/// One character of a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Unit {
    Char(char),
    /// A byte above 127 that stands for itself.
    Byte(u8),
}

impl Unit {
    pub(super) fn split(pattern: &[u8], encoding: Encoding) -> Vec<Self> {
        let of_byte = |&byte: &u8| match byte.is_ascii() {
            true => Self::Char(byte.into()),
            false => Self::Byte(byte),
        };
        if encoding == Encoding::Bytes {
            return pattern.iter().map(of_byte).collect();
        }
        let chunks = pattern.utf8_chunks();
        let units = chunks.flat_map(|chunk| {
            chunk.valid().chars().map(Self::Char).chain(chunk.invalid().iter().map(of_byte))
        });
        units.collect()
    }

    /// Appends a regular expression in Rust's syntax that matches only this.
    pub(super) fn write(self, regex: &mut String) {
        match self {
            Self::Char(_) => self.write_in_class(regex),
            Self::Byte(byte) => write!(regex, r"(?-u:\x{byte:02x})").expect("a string has room"),
        }
    }

    pub(super) fn write_in_class(self, regex: &mut String) {
        match self {
            Self::Char(character) => {
                regex_syntax::escape_into(character.encode_utf8(&mut [0; 4]), regex);
            }
            Self::Byte(byte) => write!(regex, r"\x{byte:02x}").expect("a string has room"),
        }
    }
}

/// Takes `word` from the front of `units`, if it is there.
pub(super) fn take(units: &mut &[Unit], word: &str) -> bool {
    let rest = word.chars().try_fold(*units, |rest, next| rest.strip_prefix(&[Unit::Char(next)]));
    rest.map(|rest| *units = rest).is_some()
}

pub(super) fn invalid(cause: impl std::fmt::Display) -> Error {
    Error::invalid_option(format!("invalid pattern: {cause}"))
}
