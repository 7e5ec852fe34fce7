//! What `HexDump` and `BinaryDump` share: units in lines of a fixed width, then a count.
//!
//! The layout is that of algs4, down to the blank line for empty input.

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};

use frontend::{Failure, Input, Output};

const DEFAULT_WIDTH: u64 = 16;

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Dump {
    /// How many to print on each line. 0 prints only the count [default: 16]
    #[arg(value_name = "N")]
    width: Option<OsString>,

    /// File to read [default: standard input]
    input: Option<PathBuf>,
}

impl Dump {
    /// Prints the `UNITS` pieces that `spell` makes of each byte, with `separator` between those
    /// on a line, and then what `count` says of the number of bytes.
    pub fn run<const UNITS: usize, const LETTERS: usize>(
        &self,
        spell: impl Fn(u8) -> [[u8; LETTERS]; UNITS],
        separator: Option<u8>,
        count: impl FnOnce(u64) -> String,
    ) -> Result<(), Failure> {
        let (width, path) = self.width_and_path()?;
        let (mut input, mut output) = (Input::open(path)?, Output::create(None)?);
        output.refuse_feedback(input.handle())?;
        let (mut text, mut column, mut length) = (Vec::new(), 0, 0);
        codec::for_each_chunk(&mut input, |chunk| {
            length += chunk.len() as u64;
            if width == 0 {
                return Ok(());
            }
            text.clear();
            for unit in chunk.iter().flat_map(|&byte| spell(byte)) {
                if column == width {
                    text.push(b'\n');
                    column = 0;
                } else if column > 0 {
                    text.extend(separator);
                }
                text.extend_from_slice(&unit);
                column += 1;
            }
            // The next chunk may be long in coming.
            Ok(output.write_all(&text).and_then(|()| output.flush())?)
        })?;
        input.change()?.into_iter().for_each(frontend::warn);
        writeln!(output, "{}{}", if width == 0 { "" } else { "\n" }, count(length))?;
        Ok(output.commit()?)
    }

    /// A lone argument is the width if it is all digits, and otherwise the file.
    fn width_and_path(&self) -> Result<(u64, Option<&Path>), Failure> {
        let Some(first) = &self.width else { return Ok((DEFAULT_WIDTH, None)) };
        let text = first.to_string_lossy();
        if self.input.is_none() && !text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok((DEFAULT_WIDTH, Some(first.as_ref())));
        }
        let width = text.parse().map_err(|_| {
            Failure::usage(format!("{text:?} is not a line width: N is a number such as 16"))
        })?;
        Ok((width, self.input.as_deref()))
    }
}

/// The last line of a dump that counts bits.
pub fn count_bits(bytes: u64) -> String {
    format!("{} bits", u128::from(bytes) * 8)
}
