//! The checksums and sizes beside a stream. They follow from its content, so they are stored as zeros.

use std::ops::Range;

use super::crc;

/// Which fields a stream has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Checks {
    Gzip = 1,
    /// Those of a zip file, in the data descriptor after the stream.
    ZipDescriptor,
    /// Those of a zip file, in the local header before the stream.
    ZipHeader,
    Zlib,
}

/// A stream in a block.
pub(crate) struct Site<'a> {
    /// Where the stream before it ends.
    pub(crate) gap_start: usize,
    pub(crate) bytes: Range<usize>,
    pub(crate) content: &'a [u8],
}

impl Checks {
    pub(crate) const ALL: [Self; 4] =
        [Self::Gzip, Self::ZipDescriptor, Self::ZipHeader, Self::Zlib];

    /// The fields that `block` has for the stream at `site` with the right values, and their place.
    pub(crate) fn find(block: &[u8], site: &Site) -> Option<(Self, Range<usize>)> {
        Self::ALL.into_iter().find_map(|checks| {
            let (place, values) = checks.fields(block, site)?;
            (block[place.clone()] == values).then_some((checks, place))
        })
    }

    /// Writes the fields. `None` if they have no place in `block`.
    pub(crate) fn restore(self, block: &mut [u8], site: &Site) -> Option<()> {
        let (place, values) = self.fields(block, site)?;
        block[place].copy_from_slice(&values);
        Some(())
    }

    fn fields(self, block: &[u8], site: &Site) -> Option<(Range<usize>, Vec<u8>)> {
        let Site { gap_start, bytes, content } = site;
        let start = match self {
            Self::Gzip | Self::Zlib => bytes.end,
            Self::ZipDescriptor => {
                block[bytes.end..].starts_with(b"PK\x07\x08").then_some(bytes.end + 4)?
            }
            Self::ZipHeader => {
                gap_start
                    + memchr::memmem::rfind(&block[*gap_start..bytes.start], b"PK\x03\x04")?
                    + 14
            }
        };
        let (size, length) = (bytes.len() as u32, content.len() as u32);
        let values = match self {
            Self::Zlib => adler2::adler32_slice(content).to_be_bytes().to_vec(),
            Self::Gzip => [crc(&[content]), length].map(u32::to_le_bytes).concat(),
            _ => [crc(&[content]), size, length].map(u32::to_le_bytes).concat(),
        };
        (start + values.len() <= block.len()).then(|| (start..start + values.len(), values))
    }
}
