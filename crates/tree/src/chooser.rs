//! Builds a tree, from the root down.
//!
//! A stream goes through the [phases](Phase) in order. In each phase, the methods in the table
//! propose candidates. A candidate that needs no trial is applied at once. The others
//! [race](crate::race), which means that they are compared by compressing samples. The streams that
//! the chosen method produces are then treated in the same way. This module names no particular
//! method.

use std::cell::OnceCell;
use std::mem;

use codec::{Content, Result, Split, Stream};
use deflate::Resume;

use crate::method::{Candidate, Extent, MAX_DEPTH, MAX_NODES, Outline, Row};
use crate::payload::{Tree, append_children, longest_unwrapped, room_for, start_node, stored_node};
use crate::price::Price;
use crate::race::{Effort, Entrant, Packed, Race, Verdict};
use crate::survey::{Origin, Phase, Survey};
use crate::table::{TABLE, usual_cost};
use crate::workspace::Workspace;

/// The number of nodes at the end of most branches: one for the block sort and one for its coder.
const TAIL: usize = 2;

/// A node must save at least this many bytes, which leaves the container room to put one byte
/// before it.
const LEAST_SAVING: usize = 2;

/// Which transforms a block may get.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transforms {
    /// Whichever suit its content.
    All,
    /// Only the block sort.
    SortOnly,
    /// None, so that the block can be searched without decoding it.
    Searchable,
}

/// How a block is to be packed.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    price: Price,
    /// The price that picks the coder for samples.
    trial_price: Price,
    transforms: Transforms,
    /// If the block is a whole input, this is the price before the discount for short inputs.
    full_price: Option<Price>,
}

impl Plan {
    /// The plan that trades size for time at `price`.
    pub fn new(price: Price) -> Self {
        // Samples are too short for the fastest coder, whose tables would dominate their size.
        Self {
            price,
            trial_price: price.at_most(Price::USUAL),
            transforms: Transforms::All,
            full_price: None,
        }
    }

    /// The plan for a whole input of `length` bytes. A short one is given more time for each byte.
    #[must_use]
    pub fn for_whole_input(self, length: usize) -> Self {
        let full_price = self.full_price.unwrap_or(self.price);
        let price = full_price.for_whole_input(length);
        let trial_price = if price < Price::LOW { price } else { self.trial_price };
        Self { price, trial_price, full_price: Some(full_price), ..self }
    }

    /// Allows only these `transforms`.
    #[must_use]
    pub fn with(self, transforms: Transforms) -> Self {
        Self { transforms, ..self }
    }
}

/// How the deflate streams in a block are treated. The default leaves them as they are.
#[derive(Clone, Debug, Default)]
pub struct Inflation {
    /// The most bytes that the block may grow to when they are inflated.
    pub budget: usize,
    /// The deflate stream that an earlier block began and this one continues, if there is one.
    pub resume: Option<Resume>,
}

/// Compresses `block` into a shorter payload, and overwrites `block` as working space. If it
/// returns `None`, the block is unchanged and should be stored.
///
/// # Errors
/// If memory runs out, or the block has more than 2^31 - 1 bytes.
pub fn pack(block: &mut Vec<u8>, plan: Plan, workspace: &Workspace) -> Result<Option<Vec<u8>>> {
    pack_inflating(block, plan, &Inflation::default(), workspace)
}

/// Like [`pack`], but it may replace deflate streams with their content.
///
/// # Errors
/// As for [`pack`].
pub fn pack_inflating(
    block: &mut Vec<u8>,
    plan: Plan,
    inflation: &Inflation,
    workspace: &Workspace,
) -> Result<Option<Vec<u8>>> {
    let origin = Origin {
        content: Content::Unknown,
        phase: match plan.transforms {
            Transforms::All => Phase::Container,
            Transforms::SortOnly => Phase::Sort,
            Transforms::Searchable => Phase::Index,
        },
        parent: None,
        room: room_for(block.len()),
        budget: inflation.budget.min(longest_unwrapped(block.len())),
        nodes: MAX_NODES,
        depth: 0,
    };
    let chooser = Chooser { plan, is_trial: false, workspace, resume: inflation.resume.as_ref() };
    Ok(chooser.pack(block, origin)?.map(|packed| packed.node))
}

#[derive(Clone, Copy)]
struct Chooser<'a> {
    plan: Plan,
    /// Whether this chooser is packing a sample for a race. If so, it starts no races of its own.
    is_trial: bool,
    workspace: &'a Workspace,
    resume: Option<&'a Resume>,
}

type Field = Vec<(&'static Row, Candidate)>;

impl Chooser<'_> {
    /// Returns a node that is shorter than `bytes`, or returns `None` and leaves them unchanged.
    fn pack(mut self, bytes: &mut Vec<u8>, origin: Origin) -> Result<Option<Packed>> {
        let length = bytes.len();
        if length == 0 {
            return Ok(None);
        }
        // The discount for a short input goes by the length after conversion, so that a text gets
        // the same one in UTF-16 or with CRLF line ends.
        let is_respelt = matches!(origin.parent, Some(Phase::Characters | Phase::LineEnds));
        if is_respelt && !self.is_trial && self.plan.full_price.is_some() {
            self.plan = self.plan.for_whole_input(length);
        }
        // Skip to the sort if one more method would leave too few nodes or too little depth for a
        // sort and a coder.
        let is_cramped = origin.nodes <= TAIL || origin.depth + 1 + TAIL > MAX_DEPTH;
        let origin = Origin {
            phase: origin.phase.max(if is_cramped { Phase::Sort } else { origin.phase }),
            ..origin
        };
        let Some(packed) = self.choose(bytes, origin)? else { return Ok(None) };
        if packed.node.len() + LEAST_SAVING <= length {
            return Ok(Some(packed));
        }
        self.restore(&packed, length, bytes).map(|()| None)
    }

    /// Goes through the phases until a method takes the stream.
    fn choose(self, bytes: &mut Vec<u8>, origin: Origin) -> Result<Option<Packed>> {
        let is_noise = &OnceCell::new();
        for phase in Phase::ALL.into_iter().filter(|&phase| phase >= origin.phase) {
            let mut field = self.candidates(&self.survey(bytes, origin, phase, is_noise));
            let sure =
                Vec::from_iter(field.extract_if(.., |(_, candidate)| candidate.trial.is_none()));
            for choice in &sure {
                if let Some(packed) = self.apply_or_retry(choice, bytes, origin, phase)? {
                    return Ok(Some(packed));
                }
            }
            if self.is_trial || field.is_empty() {
                continue;
            }
            let pack =
                |entrant: Entrant, sample, effort| self.run(entrant, sample, origin, phase, effort);
            let survey = self.survey(bytes, origin, phase, is_noise);
            let mut race =
                Race { survey: &survey, trial_price: self.plan.trial_price, pack: &pack };
            race.admit(&mut field);
            let packed = match race.run(&field)? {
                Verdict::Finished(packed) => Some(packed),
                Verdict::Winner(Some(choice)) => {
                    self.apply_or_retry(choice, bytes, origin, phase)?
                }
                Verdict::Winner(None) => None,
            };
            if packed.is_some() {
                return Ok(packed);
            }
        }
        Ok(None)
    }

    fn survey<'a>(
        &'a self,
        bytes: &'a [u8],
        origin: Origin,
        phase: Phase,
        is_noise: &'a OnceCell<bool>,
    ) -> Survey<'a> {
        let (Self { plan: Plan { price, .. }, is_trial, .. }, pool) = (*self, &self.workspace.pool);
        let (resume, filters) = (self.resume.filter(|_| origin.depth == 0), OnceCell::new());
        Survey { bytes, origin, phase, price, is_trial, pool, resume, filters, is_noise }
    }

    /// The candidates that are worth their time, with the most promising first.
    fn candidates(self, survey: &Survey) -> Field {
        let rows = TABLE.iter().filter(|row| row.phases.contains(&survey.phase));
        let proposals = |row: &'static Row| {
            row.method.propose(survey).into_iter().map(move |candidate| (row, candidate))
        };
        let net_gain =
            |(_, candidate): &(_, Candidate)| candidate.gain - survey.price.of(candidate.cost);
        let mut field =
            Field::from_iter(rows.flat_map(proposals).filter(|choice| net_gain(choice) > 0.0));
        field.sort_by(|a, b| net_gain(b).total_cmp(&net_gain(a)));
        field
    }

    /// Packs `sample` for a race. If `entrant` is `None`, this phase is skipped and a node is
    /// always returned.
    fn run(
        self,
        entrant: Entrant,
        mut sample: Vec<u8>,
        origin: Origin,
        phase: Phase,
        effort: Effort,
    ) -> Result<Option<Packed>> {
        let chooser = match effort {
            Effort::Trial(price) => {
                Self { plan: Plan { price, ..self.plan }, is_trial: true, ..self }
            }
            Effort::Full => self,
        };
        if let Some(choice) = entrant {
            let applied = chooser.apply(choice, &mut sample, origin, phase)?;
            return Ok(applied.map(|(packed, _)| packed));
        }
        let plain = chooser.pack(&mut sample, Origin { phase: phase.next(), ..origin })?;
        // A sample that ends up stored is still charged for time, because the whole stream would be
        // sorted even if sorting does not shorten the sample.
        let time = usual_cost(chooser.plan.price) * sample.len() as f64;
        Ok(Some(plain.unwrap_or_else(|| Packed { node: stored_node(&sample), time })))
    }

    fn pack_or_store(self, bytes: &mut Vec<u8>, origin: Origin) -> Result<Packed> {
        let packed = self.pack(bytes, origin)?;
        Ok(packed.unwrap_or_else(|| Packed { node: stored_node(bytes), time: 0.0 }))
    }

    /// Applies a candidate. If the bytes that it may have wasted (its regret) are worth the time of
    /// a second attempt, this also packs the stream without it, and keeps the smaller result.
    fn apply_or_retry(
        self,
        choice: &(&'static Row, Candidate),
        bytes: &mut Vec<u8>,
        origin: Origin,
        phase: Phase,
    ) -> Result<Option<Packed>> {
        let length = bytes.len();
        let Some((packed, regret)) = self.apply(choice, bytes, origin, phase)? else {
            return Ok(None);
        };
        let price_of_retry = self.plan.price.of(usual_cost(self.plan.price));
        if self.is_trial || regret <= price_of_retry * packed.node.len() as f64 {
            return Ok(Some(packed));
        }
        self.restore(&packed, length, bytes)?;
        let plain = self.pack_or_store(bytes, Origin { phase: phase.next(), ..origin })?;
        Ok(Some(if plain.node.len() < packed.node.len() { plain } else { packed }))
    }

    /// Applies a candidate and packs its streams. Returns the node and the method's
    /// [regret](crate::method::Method::regret), or `None` if it declines, which leaves `bytes` alone.
    fn apply(
        self,
        (row, candidate): &(&'static Row, Candidate),
        bytes: &mut Vec<u8>,
        origin: Origin,
        phase: Phase,
    ) -> Result<Option<(Packed, f64)>> {
        let (length, start) = (bytes.len(), (self.workspace.clock)());
        let Some(mut split) = (candidate.apply)(bytes, self.workspace)? else { return Ok(None) };
        let Some(origins) = origins(&split, row, length, origin, phase) else { return Ok(None) };
        if !self.is_trial {
            self.workspace.charge(phase, length, start);
        }
        let mut node = start_node(row, &split);
        let lengths = Vec::from_iter(split.streams.iter().map(|stream| stream.bytes.len()));
        let children = self.pack_streams(mem::take(&mut split.streams), origins, bytes)?;
        let time =
            candidate.cost * length as f64 + children.iter().map(|child| child.time).sum::<f64>();
        let children = Vec::from_iter(children.into_iter().map(|child| child.node));
        append_children(&mut node, &children);

        let extent = |(length, child): (usize, Vec<u8>)| Extent { length, size: child.len() };
        let streams = &Vec::from_iter(lengths.into_iter().zip(children).map(extent));
        let regret = row.method.regret(Outline { parameters: &split.parameters, length, streams });
        Ok(Some((Packed { node, time }, regret)))
    }

    /// Packs streams in parallel. `buffer` held their parent stream. If there is only one stream,
    /// its allocation is left in `buffer` for reuse.
    fn pack_streams(
        self,
        mut streams: Vec<Stream>,
        origins: Vec<Origin>,
        buffer: &mut Vec<u8>,
    ) -> Result<Vec<Packed>> {
        match &mut streams[..] {
            [] => Ok(Vec::new()),
            [only] => {
                *buffer = mem::take(&mut only.bytes);
                Ok(vec![self.pack_or_store(buffer, origins[0])?])
            }
            _ => {
                *buffer = Vec::new();
                let pack = |(mut stream, origin): (Stream, _)| {
                    self.pack_or_store(&mut stream.bytes, origin)
                };
                self.workspace
                    .pool
                    .map(streams.into_iter().zip(origins), pack)
                    .into_iter()
                    .collect()
            }
        }
    }

    /// Recovers a stream that packing has overwritten, by decoding its node. This is rarely needed,
    /// so it is cheaper than keeping a copy of every stream.
    fn restore(self, packed: &Packed, length: usize, bytes: &mut Vec<u8>) -> Result<()> {
        Tree::read_unbounded(&packed.node, length)?.decode(bytes, self.workspace)?;
        self.workspace.inverse.take();
        Ok(())
    }
}

/// Divides the parent's remaining limits on bytes and nodes among the streams of `split`. Returns
/// `None` if the streams exceed those limits.
fn origins(
    split: &Split,
    row: &Row,
    length: usize,
    parent: Origin,
    phase: Phase,
) -> Option<Vec<Origin>> {
    let total: usize = split.streams.iter().map(|stream| stream.bytes.len()).sum();
    let (room, spare_budget) = match row.method.first_content() {
        Some(first) => {
            let content: usize =
                split.streams[first..].iter().map(|stream| stream.bytes.len()).sum();
            let room = parent.room.saturating_add(2 * content).saturating_sub(2 * length);
            (room, Some(parent.budget.checked_sub(content)?))
        }
        None => (parent.room, None),
    };
    let spare_room = room.checked_sub(total)?;
    let share = |stream: &Stream, spare: usize| {
        stream.bytes.len()
            + (spare as u128 * stream.bytes.len() as u128 / total.max(1) as u128) as usize
    };
    let nodes = (parent.nodes - 1) / split.streams.len().max(1);
    if split.streams.len() > 1 && nodes < TAIL {
        return None;
    }
    let origin = |stream: &Stream| Origin {
        content: stream.content,
        phase: Phase::first_for(stream.content).max(row.then),
        parent: Some(phase),
        room: share(stream, spare_room),
        budget: spare_budget.map_or(0, |spare| share(stream, spare)),
        nodes,
        depth: parent.depth + 1,
    };
    Some(split.streams.iter().map(origin).collect())
}
