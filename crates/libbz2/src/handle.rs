//! What a `BZFILE` points to: a session, and the loops between it and a file.
#![forbid(unsafe_code)]

use std::mem::MaybeUninit;
use std::ops::Range;

use bz2::Flush;

use crate::code::{Code, Outcome, require};
use crate::session::{Action, Buffers, Session};
use crate::stdio::File;
use crate::streams::Total;

/// The most bytes that are read ahead. Callers use this as the size of their buffer for unused
/// input.
pub(crate) const MAX_UNUSED: usize = 5000;

/// This is larger than stdio's own buffer, so writes bypass that.
const WRITE_SIZE: usize = 16 << 10;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Reading,
    Writing,
}

pub(crate) struct Handle {
    pub(crate) file: File,
    pub(crate) direction: Direction,
    /// The code of the latest call.
    pub(crate) last: Code,
    session: Session,
    read_ahead: [u8; MAX_UNUSED],
    unused: Range<usize>,
    taken: Total,
    written: Total,
}

impl Handle {
    /// A handle whose input begins with `unused`, of at most [`MAX_UNUSED`] bytes.
    pub(crate) fn new(file: File, direction: Direction, session: Session, unused: &[u8]) -> Self {
        let mut read_ahead = [0; _];
        read_ahead[..unused.len()].copy_from_slice(unused);
        let (unused, (taken, written)) = (0..unused.len(), Default::default());
        Self { file, direction, last: Code::Ok, session, read_ahead, unused, taken, written }
    }

    pub(crate) fn expect(&self, direction: Direction) -> Outcome<()> {
        require(self.direction == direction, Code::SequenceError)
    }

    pub(crate) fn unused(&self) -> &[u8] {
        &self.read_ahead[self.unused.clone()]
    }

    /// Fills `room`, unless the stream ends.
    pub(crate) fn read(&mut self, mut room: &mut [MaybeUninit<u8>]) -> Outcome<(Code, usize)> {
        self.expect(Direction::Reading)?;
        let (wanted, mut code) = (room.len(), Code::Ok);
        while code == Code::Ok && !room.is_empty() {
            self.file.check()?;
            if self.unused.is_empty() {
                self.unused = 0..self.file.read(&mut self.read_ahead)?;
            }
            let has_ended = self.unused.is_empty();
            let flush = if has_ended { Flush::InFlight } else { Flush::None };
            let mut buffers = Buffers { input: &self.read_ahead[self.unused.clone()], room };
            code = self.session.decompress(&mut buffers, flush)?;
            self.unused.start = self.unused.end - buffers.input.len();
            room = buffers.room;
            require(!has_ended || code != Code::Ok || room.is_empty(), Code::UnexpectedEof)?;
        }
        Ok((code, wanted - room.len()))
    }

    pub(crate) fn write(&mut self, mut input: &[u8]) -> Outcome<()> {
        self.expect(Direction::Writing).and(self.file.check())?;
        while !input.is_empty() {
            self.compress(Action::Run, &mut input)?;
        }
        Ok(())
    }

    /// Ends the stream, unless it is abandoned or a call has failed. Returns the bytes in and out.
    pub(crate) fn finish(&mut self, is_abandoned: bool) -> Outcome<[Total; 2]> {
        self.expect(Direction::Writing)?;
        if is_abandoned {
            // If this call fails, the handle is not freed and nobody closes it again, so release
            // its memory now.
            self.session = Session::Idle;
        }
        self.file.check()?;
        if !is_abandoned {
            while self.last == Code::Ok
                && self.compress(Action::Finish, &mut &[][..])? != Code::StreamEnd
            {}
            self.file.flush()?;
        }
        Ok([self.taken, self.written])
    }

    fn compress(&mut self, action: Action, input: &mut &[u8]) -> Outcome {
        let mut output = [MaybeUninit::uninit(); WRITE_SIZE];
        let mut buffers = Buffers { input, room: &mut output };
        let code = self.session.compress(action, &mut buffers)?;
        let (consumed, produced) =
            (input.len() - buffers.input.len(), WRITE_SIZE - buffers.room.len());
        *input = &input[consumed..];
        self.taken.add(consumed);
        self.written.add(produced);
        self.file.write(&output[..produced]).map(|()| code)
    }
}
