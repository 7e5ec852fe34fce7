//! A stream in either direction. Every call into a core is made here, behind a guard that turns a
//! failed allocation or a panic into a code.
#![forbid(unsafe_code)]

use std::ffi::{CStr, CString, c_int, c_uint};
use std::mem::MaybeUninit;

use bwc::{Compress, Core, Decompress, Flush, Options, Status};

use crate::code::{Code, describe, guarded};
use crate::options;

enum Coder {
    /// An encoder that has not run yet, and so can still take options.
    Unstarted(Options),
    Encoder(Box<Compress>),
    Decoder(Box<Decompress>),
    /// A failure, and its cause if that says more than the code.
    Failed(Code, Option<CString>),
}

pub(crate) struct Stream {
    coder: Coder,
    /// The caller has said that the input is over, and all of it is taken.
    is_finishing: bool,
}

impl Stream {
    pub(crate) fn encoder(level: c_int, threads: c_uint) -> Result<Self, Code> {
        Self::new(|| options::for_encoding(level, threads).map(Coder::Unstarted))
    }

    pub(crate) fn decoder(limit: u64, memory: u64, threads: c_uint) -> Result<Self, Code> {
        Self::new(|| {
            let options = options::for_decoding(limit, memory, threads);
            Ok(Coder::Decoder(Decompress::joined(&options).into()))
        })
    }

    fn new(coder: impl FnOnce() -> Result<Coder, Code>) -> Result<Self, Code> {
        Ok(Self { coder: guarded(coder)?, is_finishing: false })
    }

    pub(crate) fn set_option(&mut self, option: c_int, value: u64) -> Code {
        let Coder::Unstarted(present) = &mut self.coder else { return Code::BadArgument };
        let set = guarded(|| options::with(present.clone(), option, value));
        set.map(|changed| *present = changed).err().unwrap_or(Code::Ok)
    }

    /// Consumes bytes from the front of `input`, writes to the front of `room`, and advances both.
    pub(crate) fn run(
        &mut self,
        input: &mut &[u8],
        room: &mut &mut [MaybeUninit<u8>],
        flush: Flush,
    ) -> Code {
        match self.coder {
            Coder::Failed(code, _) => return code,
            _ if self.is_finishing && !input.is_empty() => return Code::BadArgument,
            _ => {}
        }
        let flush = if self.is_finishing { Flush::Finish } else { flush };
        let outcome = guarded(|| Ok(self.coder.run(input, room, flush)));
        self.is_finishing = flush == Flush::Finish && input.is_empty();
        outcome.unwrap_or_else(|code| self.coder.fail(code, None))
    }

    pub(crate) fn message(&self) -> &CStr {
        match &self.coder {
            Coder::Failed(code, cause) => cause.as_deref().unwrap_or(describe(*code as c_int)),
            _ => c"",
        }
    }
}

impl Coder {
    fn run(&mut self, input: &mut &[u8], room: &mut &mut [MaybeUninit<u8>], flush: Flush) -> Code {
        let outcome = match self {
            Self::Unstarted(options) => {
                *self = Self::Encoder(Compress::new(options).into());
                return self.run(input, room, flush);
            }
            Self::Encoder(core) => core.run_uninit(input, room, flush),
            Self::Decoder(core) => core.run_uninit(input, room, flush),
            Self::Failed(code, _) => return *code,
        };
        match outcome {
            Ok(Status::NeedsInput) => Code::Ok,
            Ok(Status::HasOutput) => Code::HasOutput,
            Ok(Status::StreamEnd) => Code::End,
            Err(error) => self.fail(error.kind().into(), CString::new(error.to_string()).ok()),
        }
    }

    fn fail(&mut self, code: Code, cause: Option<CString>) -> Code {
        *self = Self::Failed(code, cause);
        code
    }
}
