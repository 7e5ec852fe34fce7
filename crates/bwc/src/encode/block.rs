//! One buffer of input on its way into records. This is what runs on the worker threads.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use std::{iter, mem};

use blocks::Pool;
use tree::{Inflation, Plan};

use crate::format::check::Check;
use crate::format::header::{Header, Record};
use crate::format::kind::{Buffers, Kind, Workspace};
use crate::format::linked::{self, Links};
use crate::long::Draft;
use crate::options::Options;
use crate::timings::{Stopwatch, Timings};
use crate::{Error, ErrorKind, Result};

pub(super) enum Job {
    /// Input, and its position in the frame.
    Plain(u64, Vec<u8>),
    Linked(Draft),
}

/// A job, and the parts that its input or its literals must be cut into because they hold deflate
/// streams. If there are none, the cuts are free.
pub(super) struct Task {
    pub(super) job: Job,
    pub(super) parts: Vec<Part>,
}

pub(super) type Part = (Range<usize>, Inflation);

/// The records made of one job, in order. A payload lies in the buffer that brought its block,
/// which can then be used again.
pub(super) struct Encoded {
    pub(super) records: Vec<Record>,
    pub(super) timings: Timings,
}

/// A part of a buffer, packed.
struct Piece {
    start: usize,
    length: usize,
    content: Check,
    kind: Kind,
    payload: Vec<u8>,
}

pub(super) struct BlockEncoder {
    options: Options,
    pool: Pool,
    workspace: tree::Workspace,
    payload: Vec<u8>,
}

impl BlockEncoder {
    pub(super) fn new(options: Options, pool: Pool) -> Self {
        let workspace = tree::Workspace::new(&pool).with_clock(options.clock);
        Self { options, pool, workspace, payload: Vec::new() }
    }

    pub(super) fn encode(&mut self, Task { job, parts }: Task) -> Result<Encoded> {
        let mut watch = Stopwatch::start(self.options.clock);
        let (mut records, links) = match job {
            Job::Plain(position, input) => (self.plain(position, input, &parts, &mut watch)?, None),
            Job::Linked(mut draft) => {
                (vec![self.linked(&mut draft, &parts, &mut watch)?], Some(draft.links))
            }
        };
        if self.options.verify {
            for (header, payload) in &mut records {
                self.verify(header, payload, links.as_ref())?;
            }
        }
        Ok(Encoded { records, timings: watch.timings })
    }

    fn plain(
        &mut self,
        position: u64,
        input: Vec<u8>,
        parts: &[Part],
        watch: &mut Stopwatch,
    ) -> Result<Vec<Record>> {
        let is_alone = position == 0 && input.len() < self.options.chosen_block_size();
        let record = |Piece { start, length, content, kind, payload }| {
            (Header::new(kind, position + start as u64, length as u64, content, &payload), payload)
        };
        Ok(self.pieces(input, parts, is_alone, watch)?.into_iter().map(record).collect())
    }

    fn linked(
        &mut self,
        draft: &mut Draft,
        parts: &[Part],
        watch: &mut Stopwatch,
    ) -> Result<Record> {
        let list = draft.links.list();
        let mut payload = linked::start(&draft.links, &draft.literals, &list);
        // The list is short, and the small input's coder pays on it.
        for (input, parts, is_small) in
            [(mem::take(&mut draft.literals), parts, false), (list, &[], true)]
        {
            for piece in self.pieces(input, parts, is_small, watch)? {
                linked::push_piece(&mut payload, piece.length, &piece.payload);
            }
        }
        let Draft { position, length, content, .. } = *draft;
        Ok((Header::new(Kind::LINKED, position, length as u64, content, &payload), payload))
    }

    /// Cuts `input` where its content changes, and packs each part.
    fn pieces(
        &mut self,
        input: Vec<u8>,
        given: &[Part],
        is_alone: bool,
        watch: &mut Stopwatch,
    ) -> Result<Vec<Piece>> {
        let options = &self.options;
        let plan = options.plan();
        let plan = if is_alone { plan.for_whole_input(input.len()) } else { plan };
        if input.is_empty() {
            return Ok(Vec::new());
        } else if options.has_recipe() {
            return Ok(vec![self.piece(
                &(0..input.len(), Inflation::default()),
                input,
                plan,
                watch,
            )?]);
        }
        let mut parts = given.to_vec();
        if parts.is_empty() {
            let ranges = tree::parts(&input, &self.pool);
            parts.extend(ranges.into_iter().map(|range| (range, Inflation::default())));
        }
        parts.sort_by_key(|(range, _)| Reverse(range.len()));
        // Where there are more blocks, the other threads have their own.
        let workers = if is_alone { self.pool.available().get().min(parts.len()) } else { 1 };
        let mut pieces = match workers {
            1 => self.in_turn(input, &parts, plan, watch)?,
            _ => self.side_by_side(input, &parts, plan, workers, watch)?,
        };
        pieces.sort_by_key(|piece| piece.start);
        Ok(pieces)
    }

    /// A copy of the first and longest part might not fit the budget, so it goes last, and in place.
    fn in_turn(
        &mut self,
        input: Vec<u8>,
        parts: &[Part],
        plan: Plan,
        watch: &mut Stopwatch,
    ) -> Result<Vec<Piece>> {
        let mut pieces = Vec::new();
        for part in parts[1..].iter().rev() {
            let mut piece = self.piece(part, input[part.0.clone()].to_vec(), plan, watch)?;
            piece.payload.shrink_to_fit();
            pieces.push(piece);
        }
        pieces.push(self.piece(&parts[0], narrowed(input, &parts[0].0), plan, watch)?);
        Ok(pieces)
    }

    /// Each worker's scratch is for a different part, so together they need no more than one block.
    fn side_by_side(
        &mut self,
        input: Vec<u8>,
        parts: &[Part],
        plan: Plan,
        workers: usize,
        watch: &mut Stopwatch,
    ) -> Result<Vec<Piece>> {
        *self = Self::new(self.options.clone(), self.pool.clone());
        let copies =
            Vec::from_iter(parts[1..].iter().map(|(range, _)| input[range.clone()].to_vec()));
        let mut longest = narrowed(input, &parts[0].0);
        longest.shrink_to_fit();
        let supply = Mutex::new(parts.iter().zip(iter::once(longest).chain(copies)));
        let next = || supply.lock().unwrap_or_else(PoisonError::into_inner).next();
        let Self { options, pool, .. } = &*self;
        let shares = pool.map(0..workers, |_| {
            let mut encoder = Self::new(options.clone(), pool.clone());
            let mut watch = Stopwatch::start(options.clock);
            let pack = |(part, block)| encoder.piece(part, block, plan, &mut watch);
            (Vec::from_iter(iter::from_fn(next).map(pack)), watch.timings)
        });
        let mut pieces = Vec::new();
        for (share, timings) in shares {
            watch.timings.add(timings);
            pieces.extend(share);
        }
        pieces.into_iter().collect()
    }

    fn piece(
        &mut self,
        (range, inflation): &Part,
        mut block: Vec<u8>,
        plan: Plan,
        watch: &mut Stopwatch,
    ) -> Result<Piece> {
        let (length, content) = (block.len(), Check::of(&[&block]));
        let kind = match self.pack(&mut block, plan, inflation, watch)? {
            None => Kind::STORED_IEEE,
            Some((kind, payload)) => {
                block.clone_from(&payload);
                kind
            }
        };
        Ok(Piece { start: range.start, length, content, kind, payload: block })
    }

    /// A payload that is shorter than `block`, and its kind. `None` leaves the block as it was.
    fn pack(
        &mut self,
        block: &mut Vec<u8>,
        plan: Plan,
        inflation: &Inflation,
        watch: &mut Stopwatch,
    ) -> Result<Option<(Kind, Vec<u8>)>> {
        #[cfg(feature = "chain")]
        if let Some(recipe) = &self.options.chain {
            let payload = crate::format::chained::pack(recipe, block, watch)?;
            return Ok(payload.map(|payload| (Kind::CHAIN, payload)));
        }
        let payload = tree::pack_inflating(block, plan, inflation, &self.workspace)?;
        watch.charge(self.workspace.take_spent());
        Ok(payload.map(|payload| (Kind::TREE, payload)))
    }

    /// Reads a record back as a decoder would. The checks in it were taken from the original.
    fn verify(
        &mut self,
        header: &Header,
        payload: &mut Vec<u8>,
        links: Option<&Links>,
    ) -> Result<()> {
        // The payload moves to a buffer of its own size, and its large one takes the block.
        self.payload.clone_from(payload);
        let mut buffers = Buffers {
            payload: mem::take(&mut self.payload),
            block: mem::take(payload),
            links: None,
        };
        match header.decode(0, &mut buffers, &mut Workspace::new(&self.pool)) {
            Ok(()) if buffers.links.as_ref() == links => {}
            Err(error) if error.kind() == ErrorKind::Io => return Err(error),
            _ => {
                let cause = "verification failed: a block does not decode to what was compressed";
                return Err(Error::corrupt(cause).at(header.position));
            }
        }
        (*payload, self.payload) = (buffers.block, buffers.payload);
        if !header.kind.is_stored() {
            payload.clone_from(&self.payload);
        }
        Ok(())
    }
}

fn narrowed(mut bytes: Vec<u8>, range: &Range<usize>) -> Vec<u8> {
    bytes.truncate(range.end);
    bytes.drain(..range.start);
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn verification_catches_a_block_that_went_wrong_in_the_encoder() {
        let mut encoder = BlockEncoder::new(Options::new(), Pool::serial());
        let job = Job::Plain(0, testkit::text(3000, 1));
        let encoded = encoder.encode(Task { job, parts: Vec::new() }).unwrap();
        let (header, mut payload) = encoded.records.into_iter().next().unwrap();
        encoder.verify(&header, &mut payload, None).unwrap();

        payload[200] ^= 4;
        let header = Header::new(header.kind, 0, header.length, header.content, &payload);
        let error = encoder.verify(&header, &mut payload, None).unwrap_err();
        assert!(error.to_string().starts_with("verification failed"), "{error}");
    }
}
