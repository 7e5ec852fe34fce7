//! Searches the index of one block. This is what runs on the worker threads.

use std::io::{Read, Seek};
use std::sync::Arc;

use blocks::Pool;
use bwc::search::{BlockDecoder, BlockFile};
use codec::Result;
use fm_index::{Around, Excerpt, Index, Needle, Outline, Source, count_lines};

use crate::options::Options;

pub(super) trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

pub(super) type File = Box<dyn Seekable>;

pub(super) struct Scan {
    pub(super) outline: Outline,
    pub(super) line_feeds: usize,
    pub(super) found: Found,
}

/// The text around every occurrence of a needle in the block.
pub(super) enum Found {
    Excerpts(Vec<Excerpt>),
    /// A line from within the block, at an unknown position.
    OnlyLine(Vec<u8>),
    Whole(Vec<u8>),
}

/// An end of a block.
#[derive(Clone, Copy)]
pub(super) enum End {
    Head,
    Tail,
}

pub(super) struct Scanner {
    file: Arc<BlockFile<File>>,
    decoder: BlockDecoder,
    needles: Arc<[Needle]>,
    options: Options,
    pool: Pool,
}

/// The line feeds that bound a line and its context.
pub(super) fn wanted(options: &Options) -> Around {
    Around { before: options.before.saturating_add(1), after: options.after.saturating_add(1) }
}

impl Scanner {
    pub(super) fn new(
        file: &Arc<BlockFile<File>>,
        needles: &Arc<[Needle]>,
        options: &Options,
        pool: &Pool,
    ) -> Self {
        let (file, needles, decoder) = (file.clone(), needles.clone(), BlockDecoder::new(pool));
        Self { file, decoder, needles, options: *options, pool: pool.clone() }
    }

    pub(super) fn scan(&mut self, block: usize) -> Result<Scan> {
        if let Some(scan) = self.file.ask(block, |index| self.ask(index))? {
            return Ok(scan);
        }
        let text = self.file.decode(block, &mut self.decoder)?;
        let (outline, line_feeds) = (Outline::of(&text), count_lines(&text));
        Ok(Scan { outline, line_feeds, found: Found::Whole(text) })
    }

    /// Returns `None` if decoding the block would be quicker than using its index.
    fn ask(&self, index: &Index<impl Source>) -> Result<Option<Scan>> {
        let (hits, outline) = (index.find(&self.needles)?, index.outline().clone());
        // Whether a line comes before binary data can only be told from its position.
        let needs_position = self.options.needs_positions()
            || self.options.detect_binary && outline.first_zero.is_some();
        let only_line = if needs_position { None } else { index.only_line(&hits, &self.pool)? };
        let found = match only_line {
            Some(line) => Some(Found::OnlyLine(line)),
            None => index.excerpts(&hits, wanted(&self.options), &self.pool)?.map(Found::Excerpts),
        };
        Ok(found.map(|found| Scan { outline, line_feeds: index.line_feeds(), found }))
    }

    /// The text from one `end` of a block to the line feed that is `count`th from there.
    pub(super) fn lines_at(&mut self, end: End, block: usize, count: usize) -> Result<Vec<u8>> {
        let spelt = self.file.ask(block, |index| match end {
            End::Head => index.first_lines(count),
            End::Tail => index.last_lines(count),
        })?;
        if let Some(text) = spelt {
            return Ok(text);
        }
        let text = self.file.decode(block, &mut self.decoder)?;
        let mut line_ends = memchr::memchr_iter(b'\n', &text).map(|line_feed| line_feed + 1);
        Ok(match end {
            End::Head => text[..line_ends.nth(count - 1).unwrap_or(text.len())].to_vec(),
            End::Tail => text[line_ends.nth_back(count - 1).unwrap_or(0)..].to_vec(),
        })
    }
}
