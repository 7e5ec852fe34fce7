//! One stream in either direction, with libbz2's rules on the order of calls. Every call into a
//! core is made here, behind a guard that turns a failed allocation or a panic into a return code.
#![forbid(unsafe_code)]

use std::mem::MaybeUninit;

use bz2::{
    Compress, Core, DecodeOptions, Decompress, ErrorKind, Flush, Level, Options, Status, Threads,
};

use crate::code::{Code, Outcome, guarded, require};

/// Sets the number of threads for each stream, where 0 means one for each core. If it is not set,
/// no thread is started.
const THREADS_VARIABLE: &str = "BWC_LIBBZ2_THREADS";

/// An upper bound on one thread's working memory, per level.
const COMPRESS_MEMORY: usize = 2 << 20;
const DECOMPRESS_MEMORY: usize = 1 << 20;

/// What is left of the caller's input and of the room for output.
pub(crate) struct Buffers<'i, 'o> {
    pub(crate) input: &'i [u8],
    pub(crate) room: &'o mut [MaybeUninit<u8>],
}

impl Buffers<'_, '_> {
    /// Runs `core` until the input or the room is used up.
    fn pump(&mut self, core: &mut impl Core, flush: Flush) -> Outcome<Status> {
        core.run_uninit(&mut self.input, &mut self.room, flush).map_err(|error| {
            match error.kind() {
                ErrorKind::Unsupported => Code::DataErrorMagic,
                ErrorKind::Corrupt => Code::DataError,
                ErrorKind::Truncated => Code::UnexpectedEof,
                _ => Code::MemError,
            }
        })
    }

    fn left(&self) -> (usize, usize) {
        (self.input.len(), self.room.len())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Action {
    Run,
    Flush,
    Finish,
    Unknown,
}

/// A flush or a finish that has begun. The caller must repeat it, with exactly the input that was
/// left.
pub(crate) struct PendingAction {
    action: Action,
    input_len: usize,
}

/// Hides from the caller that a decoder on several threads takes input early.
#[derive(Default)]
pub(crate) struct ReadAhead {
    taken: usize,
    /// Whether the core has already consumed the first byte of the caller's input. libbz2 never
    /// empties its input while output is waiting, and libarchive and CPython would take that for
    /// truncation, so we leave the last byte with the caller.
    is_ahead: bool,
}

impl ReadAhead {
    /// A short stream gains nothing from holding blocks back until more input has come.
    const SHORT_STREAM: usize = 256 << 10;

    fn pump(
        &mut self,
        core: &mut Decompress,
        buffers: &mut Buffers,
        flush: Flush,
    ) -> Outcome<Status> {
        let offered = buffers.input;
        if self.is_ahead && buffers.input.split_off_first().is_some() {
            self.is_ahead = false;
        }
        let is_short = self.taken < Self::SHORT_STREAM && flush == Flush::None;
        let status = buffers.pump(core, if is_short { Flush::InFlight } else { flush })?;
        self.taken = self.taken.saturating_add(offered.len() - buffers.input.len());
        if status == Status::HasOutput && buffers.input.is_empty() && !offered.is_empty() {
            (buffers.input, self.is_ahead) = (&offered[offered.len() - 1..], true);
        }
        Ok(status)
    }
}

pub(crate) enum Session {
    Compressing(Box<Compress>, Option<PendingAction>),
    Decompressing(Box<Decompress>, Option<ReadAhead>),
    /// The stream has ended, and its memory is released.
    Idle,
    /// A call failed to allocate or panicked, and the memory is released. Every later call fails in
    /// the same way.
    Failed(Code),
}

impl Session {
    pub(crate) fn compressing(level: Level) -> Outcome<Self> {
        guarded(|| {
            let threads = threads_that_fit(COMPRESS_MEMORY * usize::from(level.get()))?;
            let options = Options::new().level(level).threads(threads);
            Ok(Self::Compressing(Box::new(Compress::new(&options)), None))
        })
    }

    pub(crate) fn decompressing() -> Outcome<Self> {
        guarded(|| {
            let threads = threads_that_fit(DECOMPRESS_MEMORY * usize::from(Level::BEST.get()))?;
            // CPython takes an error in a later stream's first call for trailing garbage, so
            // damage must not be reported sooner than libbz2 would.
            let options = DecodeOptions::new().threads(threads).give_damaged_block(true);
            let read_ahead = (threads > Threads::ONE).then(ReadAhead::default);
            Ok(Self::Decompressing(Box::new(Decompress::new(&options)), read_ahead))
        })
    }

    pub(crate) fn compress(&mut self, action: Action, buffers: &mut Buffers) -> Outcome {
        self.step(|session| {
            let Self::Compressing(core, pending) = session else { return Err(Code::SequenceError) };
            let before = buffers.left();
            let is_repeated =
                |pending: &PendingAction| (pending.action, pending.input_len) == (action, before.0);
            require(pending.as_ref().is_none_or(is_repeated), Code::SequenceError)?;
            let flush = match action {
                Action::Run => Flush::None,
                Action::Flush => Flush::Sync,
                Action::Finish => Flush::Finish,
                Action::Unknown => return Err(Code::ParamError),
            };
            let is_done = buffers.pump(&mut **core, flush)? != Status::HasOutput;
            let input_len = buffers.input.len();
            *pending =
                (action != Action::Run && !is_done).then_some(PendingAction { action, input_len });
            match (action, is_done) {
                (Action::Run, _) if buffers.left() == before => Err(Code::ParamError),
                (Action::Finish, _) if buffers.left() == before => Err(Code::SequenceError),
                (Action::Finish, true) => Ok(Code::StreamEnd),
                (Action::Finish, false) => Ok(Code::FinishOk),
                (Action::Flush, false) => Ok(Code::FlushOk),
                _ => Ok(Code::RunOk),
            }
        })
    }

    /// `flush` says what is known of the input that is still to come.
    pub(crate) fn decompress(&mut self, buffers: &mut Buffers, flush: Flush) -> Outcome {
        self.step(|session| {
            let Self::Decompressing(core, read_ahead) = session else {
                return Err(Code::SequenceError);
            };
            let status = match read_ahead {
                Some(read_ahead) => read_ahead.pump(core, buffers, flush)?,
                None => buffers.pump(&mut **core, flush)?,
            };
            Ok(if status == Status::StreamEnd { Code::StreamEnd } else { Code::Ok })
        })
    }

    fn step(&mut self, call: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        if let Self::Failed(code) = self {
            return Err(*code);
        }
        let outcome = guarded(|| call(self));
        match outcome {
            Ok(Code::StreamEnd) => *self = Self::Idle,
            Err(code @ (Code::MemError | Code::ConfigError)) => *self = Self::Failed(code),
            _ => {}
        }
        outcome
    }
}

/// The number of threads that was requested, or fewer if `per_thread` bytes for each cannot be
/// allocated. The cores allocate as they go, but libbz2's callers expect to learn of a lack of
/// memory at the start.
fn threads_that_fit(per_thread: usize) -> Outcome<Threads> {
    let asked = std::env::var(THREADS_VARIABLE).ok().and_then(|count| count.parse().ok());
    let fits = |&count: &usize| {
        let mut trial = Vec::<u8>::new();
        let fits = trial.try_reserve_exact(count.saturating_mul(per_thread)).is_ok();
        std::hint::black_box(trial);
        fits
    };
    let most = asked.map_or(Threads::ONE, Threads::new).get();
    (1..=most).rev().find(fits).map(Threads::new).ok_or(Code::MemError)
}
