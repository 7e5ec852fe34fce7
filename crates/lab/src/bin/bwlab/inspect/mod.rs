//! `bwlab inspect`: a hex dump with the fields labelled. The format's own parser finds the fields,
//! and its own decoder gives the verdict.

mod containers;
mod listing;
mod stages;

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use chain::Recipe;
use clap::ValueEnum;
use codec::{Limit, Stage};
use filter::{Failure, Input};

use crate::show::{self, BOLD, count};
use listing::Detail;

#[derive(clap::Args)]
pub struct Arguments {
    /// The file, or - for standard input
    file: PathBuf,

    /// The file's format [default: told from its name or its first bytes]
    #[arg(long)]
    format: Option<Format>,

    /// List every block, code and byte
    #[arg(long)]
    all: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Bwt,
    #[value(alias = "huf")]
    Huff,
    Bwc,
    Bz2,
}

impl Format {
    /// The stages have no magic number, so for them the name must do.
    fn of(path: &Path, file: &[u8]) -> Option<Self> {
        let by_name = || Self::from_str(path.extension()?.to_str()?, true).ok();
        match by_name() {
            stage @ Some(Self::Bwt | Self::Huff) => stage,
            _ if file.starts_with(&bwc::MAGIC) => Some(Self::Bwc),
            _ if file.starts_with(b"BZh") => Some(Self::Bz2),
            other => other,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Bwt => "Burrows-Wheeler transform",
            Self::Huff => "algs4 Huffman",
            Self::Bwc => "bwc",
            Self::Bz2 => "bzip2",
        }
    }
}

pub fn run(Arguments { file: path, format, all }: Arguments) -> Result<(), Failure> {
    let mut file = Vec::new();
    Input::open(Some(&path))?.read_to_end(&mut file)?;
    let format =
        format.or_else(|| Format::of(&path, &file)).ok_or_else(|| unknown_format(&path))?;
    let detail = if all { Detail::All } else { Detail::Brief };
    let listing = match format {
        Format::Bwt => stages::transform(&file),
        Format::Huff => stages::huffman(&file, detail),
        Format::Bwc => containers::bwc(&file),
        Format::Bz2 => containers::bz2(&file),
    };
    let name = lab::markup::plain(&show::input_name(&path));
    let title = format!("{BOLD}{name}: {}, {}{BOLD:#}", format.name(), count(file.len(), "byte"));
    let printed = show::print(&format!("{title}\n\n{}", listing.render(&file, detail)));
    listing.verdict.map_err(|error| Failure::bad_data(error).in_file(&name))?;
    Ok(printed?)
}

fn unknown_format(path: &Path) -> Failure {
    let failure = Failure::usage("not named or marked as bwt, huff, bwc or bz2").in_file(path);
    match Recipe::from_file_name(path) {
        Ok(Some(recipe)) => failure.with_hint(format!("try bwlab explain {recipe} --decode FILE")),
        _ => failure.with_hint("say which it is with --format"),
    }
}

/// Decodes `file`, keeping only the length.
fn decoded_length(stage: &dyn Stage, mut file: &[u8]) -> codec::Result<u64> {
    struct Counter(u64);

    impl Write for Counter {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0 += bytes.len() as u64;
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let mut counter = Counter(0);
    stage.decode_stream(&mut file, &mut counter, Limit::NONE).map(|()| counter.0)
}
