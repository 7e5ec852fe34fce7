//! The parts of a searchable file that hold a needle, completed to whole lines with their context.
//!
//! Each block is scanned alone. A line or its context may reach into the neighbouring blocks, and a
//! needle may lie across the seam between two. The text that is then missing is fetched here.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use blocks::{Pipeline, Pool};
use bwc::search::BlockFile;
use codec::Result;
use fm_index::{Around, Needle, count_lines};

use super::scan::{self, End, File, Found, Scan, Scanner};
use super::step::{BINARY_PROBE, PORTION, Source, Step};
use crate::line::Position;
use crate::options::Options;
use crate::pattern::Pattern;

/// Text that is waiting to be returned. Pieces are in order, but may overlap.
enum Piece {
    Text(Position, Vec<u8>),
    /// A line somewhere in the block that starts here.
    Unplaced(Position, Vec<u8>),
    /// The same, once the gap before it has been announced.
    Loose(Vec<u8>),
    /// Some lines at an end of a block, which have yet to be fetched.
    Lines {
        end: End,
        block: usize,
        count: usize,
    },
}

pub(super) struct Skim {
    file: Arc<BlockFile<File>>,
    needles: Arc<[Needle]>,
    options: Options,
    pipeline: Pipeline<usize, Result<Scan>>,
    scanner: Scanner,
    unsubmitted: Range<usize>,
    /// Where each scanned block starts, and the next.
    starts: Vec<Position>,
    /// The last bytes of the last scanned block.
    tail: Vec<u8>,
    /// The line feeds that the next blocks must give to complete the last piece.
    owed: usize,
    due: VecDeque<Piece>,
    /// The offset up to which text has been given.
    given: u64,
    /// Whether the reader knows the position of the text at `given`.
    is_in_step: bool,
    first_zero: Option<u64>,
    failure: Option<codec::Error>,
}

impl Skim {
    pub(super) fn new(file: BlockFile<File>, pattern: &Pattern, options: &Options) -> Self {
        let (needles, options) = (rarest(&file, pattern.needs()), *options);
        let (file, pool) = (Arc::new(file), Pool::new(options.threads));
        let new_scanner = {
            let (file, needles, pool) = (file.clone(), needles.clone(), pool.clone());
            move || Scanner::new(&file, &needles, &options, &pool)
        };
        let scanner = new_scanner();
        let pipeline = file.pipeline(&pool, move || {
            let mut scanner = new_scanner();
            move |block| scanner.scan(block)
        });
        Self {
            unsubmitted: 0..file.block_count(),
            file,
            needles,
            options,
            pipeline,
            scanner,
            starts: vec![Position::START],
            tail: Vec::new(),
            owed: 0,
            due: VecDeque::new(),
            given: 0,
            is_in_step: true,
            first_zero: None,
            failure: None,
        }
    }

    /// Scans until some text is due, and until it is known whether all of the content is binary.
    fn scan(&mut self) {
        while self.failure.is_none() && (self.due.is_empty() || self.end().offset < BINARY_PROBE) {
            while !self.pipeline.is_full()
                && let Some(block) = self.unsubmitted.next()
            {
                self.pipeline.push(block);
            }
            match self.pipeline.pop() {
                Some(Ok(scan)) => self.plan(scan),
                Some(Err(error)) => self.failure = Some(error),
                None => return,
            }
        }
    }

    /// The end of the scanned blocks.
    fn end(&self) -> Position {
        self.starts[self.starts.len() - 1]
    }

    /// Notes the pieces that the next block calls for.
    fn plan(&mut self, Scan { outline, line_feeds, found }: Scan) {
        let (block, start) = (self.starts.len() - 1, self.end());
        let wanted = scan::wanted(&self.options);
        if self.options.detect_binary {
            let first_zero = outline.first_zero.map(|position| start.offset + position as u64);
            self.first_zero = self.first_zero.or(first_zero);
        }
        let missing = match &found {
            Found::Whole(_) => wanted,
            Found::OnlyLine(_) => Around::default(),
            Found::Excerpts(excerpts) => excerpts.iter().fold(Around::default(), |most, next| {
                let before = most.before.max(next.missing.before);
                Around { before, after: most.after.max(next.missing.after) }
            }),
        };
        let straddles = |needle: &Needle| needle.may_straddle(&self.tail, &outline.head);
        if block > 0 && self.needles.iter().any(straddles) {
            self.owed = wanted.after;
            self.reach_back(block, wanted.before);
        } else {
            self.reach_back(block, missing.before);
        }
        if self.owed > 0 && !matches!(found, Found::Whole(_)) {
            self.due.push_back(Piece::Lines { end: End::Head, block, count: self.owed });
        }
        let within = |lines: usize, bytes: u64| Position {
            number: start.number + lines as u64,
            offset: start.offset + bytes,
        };
        match found {
            Found::Whole(text) => self.due.push_back(Piece::Text(start, text)),
            Found::OnlyLine(line) => self.due.push_back(Piece::Unplaced(start, line)),
            Found::Excerpts(excerpts) => self.due.extend(excerpts.into_iter().map(|excerpt| {
                Piece::Text(within(excerpt.lines_before, excerpt.position as u64), excerpt.text)
            })),
        }
        self.owed = self.owed.saturating_sub(line_feeds).max(missing.after);
        self.starts.push(within(line_feeds, self.file.block_length(block)));
        self.tail = outline.tail;
    }

    /// Queues the text before `block`, back to its `count`th line feed.
    fn reach_back(&mut self, mut block: usize, mut count: usize) {
        let place = self.due.len();
        while count > 0 && self.starts[block].offset > self.given {
            block -= 1;
            self.due.insert(place, Piece::Lines { end: End::Tail, block, count });
            let line_feeds = self.starts[block + 1].number - self.starts[block].number;
            count = count.saturating_sub(line_feeds as usize);
        }
    }

    fn fetch(&mut self, end: End, block: usize, count: usize) -> Result<Piece> {
        let text = self.scanner.lines_at(end, block, count)?;
        let position = match (end, self.starts[block + 1]) {
            (End::Head, _) => self.starts[block],
            (End::Tail, Position { number, offset }) => Position {
                number: number - count_lines(&text) as u64,
                offset: offset - text.len() as u64,
            },
        };
        Ok(Piece::Text(position, text))
    }
}

impl Source for Skim {
    fn read(&mut self, output: &mut Vec<u8>) -> Result<Step> {
        self.scan();
        let Some(piece) = self.due.pop_front() else {
            return self.failure.take().map_or_else(|| self.file.fault(), Err).map(|()| Step::End);
        };
        let (unfinished, step) = match piece {
            Piece::Lines { end, block, count } => {
                (Some(self.fetch(end, block, count)?), Step::More)
            }
            Piece::Unplaced(position, line) => (Some(Piece::Loose(line)), Step::Gap(position)),
            Piece::Loose(line) => {
                output.extend(line);
                self.is_in_step = false;
                (None, Step::More)
            }
            Piece::Text(position, _) if position.offset > self.given || !self.is_in_step => {
                (self.given, self.is_in_step) = (position.offset, true);
                (Some(piece), Step::Gap(position))
            }
            Piece::Text(position, ref text) => {
                let rest = &text[(self.given - position.offset).min(text.len() as u64) as usize..];
                let (portion, later) = rest.split_at(rest.len().min(PORTION));
                output.extend_from_slice(portion);
                self.given += portion.len() as u64;
                ((!later.is_empty()).then_some(piece), Step::More)
            }
        };
        unfinished.into_iter().for_each(|piece| self.due.push_front(piece));
        Ok(if self.due.is_empty() { Step::Rest } else { step })
    }

    fn first_zero(&self) -> Option<u64> {
        self.first_zero
    }
}

/// Of the sets of needles that a pattern needs, the one that the first block has least of. All blocks
/// must use the same set, or a line that lies in two of them could be missed by both.
fn rarest(file: &BlockFile<File>, needs: &[Arc<[Needle]>]) -> Arc<[Needle]> {
    let choose = |block| {
        let chosen = file.ask(block, |index| {
            let counts = needs.iter().map(|needles| Ok(index.find(needles)?.count()));
            Ok(counts.collect::<Result<Vec<_>>>()?.into_iter().zip(0..).min())
        });
        // The scan of a damaged block reports it in its turn.
        chosen.ok().flatten()
    };
    let blocks = if needs.len() > 1 { file.block_count() } else { 0 };
    needs[(0..blocks).find_map(choose).map_or(0, |(_, choice)| choice)].clone()
}
