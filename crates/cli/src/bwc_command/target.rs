//! Where the output of each input goes.

use std::path::{Path, PathBuf};

use frontend::{Content, Failure, Target};

use super::arguments::{Action, Arguments};
use crate::shared::destination::{Destination, Schedule};
use crate::shared::names::{claimed_format, compressed_name, converted_name, original_name};
use crate::shared::source::Source;

impl Arguments {
    /// Whether the output is named after the input. A range is not, since it is only a part of the
    /// original file.
    pub(super) fn derives_name(&self) -> bool {
        let Arguments { stdout, output, range, .. } = self;
        !(*stdout || output.is_some() || range.is_some() || self.action() == Action::Test)
    }

    /// The file that would be made of `input`, if any.
    pub(super) fn output_name(&self, input: &Path) -> Option<PathBuf> {
        self.derives_name().then(|| self.derived_name(input).ok())?
    }

    /// Whether the output of the input `path` replaces it under the same name.
    pub(super) fn is_in_place(&self, path: Option<&Path>) -> bool {
        path.is_some_and(|path| self.output_name(path).is_some_and(|output| output == path))
    }

    fn derived_name(&self, path: &Path) -> Result<PathBuf, &'static str> {
        let Arguments { format, force, .. } = *self;
        if self.action() != Action::Compress {
            original_name(path)
                .ok_or("has no suffix such as .bwc; name the output with -o, or use -c")
        } else if self.convert {
            converted_name(path)
                .ok_or("has no suffix such as .gz; name the output with -o, or use -c")
        } else if self.added_parity(Some(path)).is_some() {
            Ok(path.to_owned())
        } else if claimed_format(path) == Some(format) && !force {
            Err("already has the suffix of a compressed file; -d decompresses it, --convert \
                 packs its content again, and -f compresses it as it is")
        } else {
            Ok(compressed_name(path, format))
        }
    }

    pub(super) fn open_destination(
        &self,
        source: &Source,
        schedule: Schedule,
    ) -> Result<Destination, Failure> {
        let content = match self.action() {
            Action::Compress => Content::Encoded,
            Action::Decompress => self.storage.decoded_content(),
            _ => return Ok(Destination::default()),
        };
        let target = match source.path() {
            Some(path) if self.is_in_place(Some(path)) => {
                return Ok(Destination::in_place(source, path)?);
            }
            Some(path) if self.derives_name() => {
                Target::Derived(self.derived_name(path).map_err(Failure::usage)?)
            }
            _ => Target::given(self.output.as_deref()),
        };
        let destination = Destination::open(source, &target, self.existing(), content, schedule)?;
        if content == Content::Encoded && destination.is_terminal() && !self.force {
            let cause = "compressed data is not written to a terminal";
            return Err(Failure::usage(cause).with_hint("redirect it, use -f, or see bwc --help"));
        }
        let flushes = content == Content::Encoded && self.flush_timeout().is_some();
        if flushes && source.size().is_none() && destination.makes_file() {
            let cause = "--flush-timeout cannot protect a file that is named only when complete";
            return Err(Failure::usage(cause).with_hint("use >> FILE in place of -o FILE"));
        }
        Ok(destination)
    }
}
