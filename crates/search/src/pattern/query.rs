//! Patterns as the user gave them.

use codec::Result;
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Hir, Look};

use super::compiled::Pattern;
use super::syntax::{Encoding, Extent, Syntax, Unit, invalid};
use super::{posix, rewrite};

/// Some patterns, of which a line has to match one, and how they are to be read.
///
/// ```
/// use bwc_search::{Extent, Query, Syntax};
///
/// let query = Query::any_of(["c++", "rust"]).syntax(Syntax::Fixed).ignore_case(true);
/// let pattern = query.extent(Extent::Word).compile()?;
/// assert_eq!(Vec::from_iter(pattern.matches(b"trust C++ or Rust")), [6..9, 13..17]);
/// # Ok::<(), bwc_search::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Query {
    patterns: Vec<Vec<u8>>,
    syntax: Syntax,
    ignore_case: bool,
    extent: Extent,
    encoding: Encoding,
}

impl Query {
    /// An extended regular expression in UTF-8. As for grep, a line feed separates several.
    pub fn new(pattern: impl AsRef<[u8]>) -> Self {
        Self::any_of([pattern])
    }

    /// The same for any number of patterns. With none, no line matches.
    pub fn any_of(patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Self {
        let mut query = Self::default();
        for pattern in patterns {
            query.patterns.extend(pattern.as_ref().split(|&byte| byte == b'\n').map(Vec::from));
        }
        query
    }

    /// Sets the language of the patterns.
    pub fn syntax(self, syntax: Syntax) -> Self {
        Self { syntax, ..self }
    }

    /// Lets a letter match in either case.
    pub fn ignore_case(self, ignore_case: bool) -> Self {
        Self { ignore_case, ..self }
    }

    /// Sets what a match has to cover.
    pub fn extent(self, extent: Extent) -> Self {
        Self { extent, ..self }
    }

    /// Sets what counts as one character.
    pub fn encoding(self, encoding: Encoding) -> Self {
        Self { encoding, ..self }
    }

    /// Makes the pattern ready for any number of searches.
    ///
    /// # Errors
    /// If a pattern is malformed or too large, or has a back-reference or a look-around.
    pub fn compile(&self) -> Result<Pattern> {
        let branches = self.patterns.iter().map(|pattern| self.parse(pattern));
        let any = Hir::alternation(branches.collect::<Result<_>>()?);
        let [start, end] = match (self.extent, self.encoding) {
            (Extent::Anywhere, _) => return Pattern::new(any),
            (Extent::Line, _) => [Look::StartLF, Look::EndLF],
            (Extent::Word, Encoding::Utf8) => {
                [Look::WordStartHalfUnicode, Look::WordEndHalfUnicode]
            }
            (Extent::Word, Encoding::Bytes) => [Look::WordStartHalfAscii, Look::WordEndHalfAscii],
        };
        Pattern::new(Hir::concat(vec![Hir::look(start), any, Hir::look(end)]))
    }

    fn parse(&self, pattern: &[u8]) -> Result<Hir> {
        let (units, mut regex) = (Unit::split(pattern, self.encoding), String::new());
        match self.syntax {
            Syntax::Basic | Syntax::Extended => {
                regex = posix::translate(&units, self.syntax, self.encoding)?;
            }
            Syntax::Fixed => units.iter().for_each(|unit| unit.write(&mut regex)),
            Syntax::Rust => regex.push_str(str::from_utf8(pattern).map_err(invalid)?),
        }
        let mut parser = ParserBuilder::new();
        parser.utf8(false).unicode(self.encoding == Encoding::Utf8);
        match parser.case_insensitive(self.ignore_case).build().parse(&regex) {
            Ok(hir) => Ok(rewrite::within_line(&hir)),
            // The full message takes several lines, and quotes the translation.
            Err(regex_syntax::Error::Parse(error)) => Err(invalid(error.kind())),
            Err(regex_syntax::Error::Translate(error)) => Err(invalid(error.kind())),
            Err(error) => Err(invalid(error)),
        }
    }
}
