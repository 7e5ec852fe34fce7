//! The calls that repair a damaged file, or recover what is left of it.

use std::ffi::{c_int, c_uint, c_void};
use std::io::{self, Cursor, Write};
use std::slice;

use crate::code::{Code, guarded};
use crate::options;

type WriteFunction = unsafe extern "C" fn(*mut c_void, *const u8, usize) -> c_int;
type LossFunction = unsafe extern "C" fn(*mut c_void, u64, u64);

#[repr(C)]
struct File {
    data: *const u8,
    size: usize,
}

impl File {
    unsafe fn open(&self) -> Result<Cursor<&[u8]>, Code> {
        match self.size {
            0 => Ok(Cursor::new(&[])),
            size if self.data.is_null() || size > isize::MAX as usize => Err(Code::BadArgument),
            // SAFETY: the crate's contract.
            size => Ok(Cursor::new(unsafe { slice::from_raw_parts(self.data, size) })),
        }
    }
}

/// The caller's function, as a writer.
struct Output {
    write: WriteFunction,
    context: *mut c_void,
    has_failed: bool,
}

impl Output {
    fn new(write: Option<WriteFunction>, context: *mut c_void) -> Result<Self, Code> {
        Ok(Self { write: write.ok_or(Code::BadArgument)?, context, has_failed: false })
    }

    fn code_of(&self, error: &bwc::Error) -> Code {
        if self.has_failed { Code::WriteFailed } else { error.kind().into() }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the caller has given the function with its context, and the size is the slice's.
        self.has_failed |= unsafe { (self.write)(self.context, bytes.as_ptr(), bytes.len()) } != 0;
        if self.has_failed { Err(io::ErrorKind::Other.into()) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bwc_repair(
    copies: *const File,
    count: usize,
    write: Option<WriteFunction>,
    context: *mut c_void,
    memory: u64,
    threads: c_uint,
) -> Code {
    let repair = || {
        if copies.is_null() {
            return Err(Code::BadArgument);
        }
        // SAFETY: the crate's contract.
        let copies = unsafe { slice::from_raw_parts(copies, count).iter().map(|file| file.open()) };
        let mut copies = copies.collect::<Result<Vec<_>, _>>()?;
        let mut output = Output::new(write, context)?;
        let options = options::for_decoding(u64::MAX, memory, threads);
        bwc::repair(&mut copies, &mut output, &options).map_err(|error| output.code_of(&error))?;
        Ok(Code::Ok)
    };
    guarded(repair).unwrap_or_else(|failure| failure)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bwc_recover(
    file: *const File,
    write: Option<WriteFunction>,
    lost: Option<LossFunction>,
    context: *mut c_void,
    limit: u64,
    memory: u64,
    threads: c_uint,
) -> Code {
    let recover = || {
        // SAFETY: the crate's contract.
        let input = unsafe { file.as_ref().ok_or(Code::BadArgument)?.open() }?;
        let mut output = Output::new(write, context)?;
        let options = options::for_decoding(limit, memory, threads);
        let report =
            bwc::recover(input, &mut output, &options).map_err(|error| output.code_of(&error))?;
        if let Some(lost) = lost {
            for loss in &report.lost {
                // SAFETY: the caller has given the function with its context.
                unsafe { lost(context, loss.start, loss.end.unwrap_or(u64::MAX)) };
            }
        }
        Ok(if report.lost.is_empty() { Code::Ok } else { Code::Incomplete })
    };
    guarded(recover).unwrap_or_else(|failure| failure)
}
