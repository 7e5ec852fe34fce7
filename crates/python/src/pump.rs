//! Drives an encoder or decoder of either format, and keeps the input that it has not consumed yet.

use std::io;

use codec::{Core, Flush, Result, Status};

use crate::buffer::Buffer;

/// The bytes in and out after which a step ends, so that signals are seen.
const STEP: usize = 2 << 20;

/// The part of [`Core`] that a trait object can have.
pub trait AnyCore: Send {
    fn feed(&mut self, input: &mut &[u8], flush: Flush) -> Result<Status>;
    fn output(&self) -> &[u8];
    fn consume(&mut self, count: usize);
}

impl<C: Core + Send> AnyCore for C {
    fn feed(&mut self, input: &mut &[u8], flush: Flush) -> Result<Status> {
        Core::feed(self, input, flush)
    }

    fn output(&self) -> &[u8] {
        Core::output(self)
    }

    fn consume(&mut self, count: usize) {
        Core::consume(self, count);
    }
}

pub struct Pump {
    core: Box<dyn AnyCore>,
    pub status: Status,
    /// The core has returned an error, which it will repeat.
    pub has_failed: bool,
    /// What the steps have collected, and how much of it the caller has been given.
    output: (Vec<u8>, usize),
    /// Input from earlier calls, and how much of it the core has taken.
    held: (Vec<u8>, usize),
    /// The same for this call's input, which comes after it.
    lent: (Option<Buffer>, usize),
}

impl Pump {
    pub fn new(core: Box<dyn AnyCore>) -> Self {
        let (output, held, lent) = Default::default();
        Self { core, status: Status::NeedsInput, has_failed: false, output, held, lent }
    }

    pub fn collected(&self) -> &[u8] {
        &self.output.0[self.output.1..]
    }

    /// The next output: what has been collected, or else what the core has.
    pub fn waiting(&self) -> &[u8] {
        if self.collected().is_empty() { self.core.output() } else { self.collected() }
    }

    /// Drops the first `count` bytes of the [waiting](Self::waiting) output.
    pub fn give(&mut self, count: usize) {
        match self.collected().len() {
            0 => self.core.consume(count),
            length if length == count => self.output = Default::default(),
            _ => self.output.1 += count,
        }
    }

    pub fn held(&self) -> &[u8] {
        &self.held.0[self.held.1..]
    }

    pub fn lent(&self) -> &[u8] {
        self.lent.0.as_ref().map_or(&[], |buffer| &buffer.bytes()[self.lent.1..])
    }

    /// Borrows the caller's buffer, and lets go of the one before.
    pub fn lend(&mut self, input: Option<Buffer>) {
        self.lent = (input, 0);
    }

    /// Lets go of the caller's buffer, and copies the part that the core has not taken.
    pub fn hold_lent(&mut self) -> Result<()> {
        let (Some(buffer), taken) = &self.lent else { return Ok(()) };
        let (rest, (held, start)) = (&buffer.bytes()[*taken..], &mut self.held);
        if *start >= held.len() / 2 {
            held.drain(..std::mem::take(start));
        }
        held.try_reserve(rest.len()).map_err(io::Error::from)?;
        held.extend_from_slice(rest);
        self.lend(None);
        Ok(())
    }

    /// Whether the core wants input or has ended, or has more output than `most` leaves room for.
    pub fn is_done(&self, most: usize) -> bool {
        let is_full = self.collected().len() >= most && !self.core.output().is_empty();
        self.status != Status::HasOutput || is_full
    }

    /// Works towards [`is_done`](Self::is_done).
    pub fn step(&mut self, flush: Flush, most: usize) -> Result<()> {
        let mut traffic = 0;
        while traffic < STEP && !self.is_done(most) {
            traffic += match self.core.output() {
                [] => self.feed(flush).inspect_err(|_| self.has_failed = true)?,
                waiting => {
                    let count = waiting.len().min(most - self.collected().len());
                    self.output.0.try_reserve(count).map_err(io::Error::from)?;
                    self.output.0.extend_from_slice(&waiting[..count]);
                    self.core.consume(count);
                    count
                }
            };
        }
        Ok(())
    }

    /// Returns the number of bytes taken.
    fn feed(&mut self, flush: Flush) -> Result<usize> {
        let lent = self.lent.0.as_ref().map_or(&[][..], |buffer| &buffer.bytes()[self.lent.1..]);
        let (mut input, taken, has_more) = match &self.held.0[self.held.1..] {
            [] => (lent, &mut self.lent.1, false),
            held => (held, &mut self.held.1, !lent.is_empty()),
        };
        let offered = input.len();
        self.status =
            match self.core.feed(&mut input, if has_more { Flush::None } else { flush })? {
                Status::NeedsInput if has_more => Status::HasOutput,
                status => status,
            };
        *taken += offered - input.len();
        Ok(offered - input.len())
    }
}
