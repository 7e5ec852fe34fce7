//! The encoders and decoders that one thread uses, and their settings.

use std::io::Write;
use std::mem;
use std::time::Duration;

use blocks::Threads;
use codec::{Bound, Core, ErrorKind, Limit, Result};
use indicatif::ProgressBar;

use super::live::Live;
use super::pump::pump;
use super::source::{DECODER_STALL_TIMEOUT, ENCODER_STALL_TIMEOUT, Source};
use super::trailer::{BZIP2, Trailer, format_after_padding};
use super::write_behind::write_behind;

/// What the libraries allow themselves when they are given no limit.
pub(crate) const DEFAULT_MEMORY: u64 = 2 << 30;

/// Enough for a thread of the bzip2 format, and for a small file in either format.
pub(crate) const WORKER_MEMORY: u64 = 32 << 20;

/// The options of each coder, and what they share.
#[derive(Clone)]
pub(crate) struct Settings {
    pub(crate) threads: Threads,
    /// The limit that the user gave, if any.
    pub(crate) memory: Option<u64>,
    pub(crate) limit: Limit,
    /// Whether to look for lost streams in what follows the last one of a bzip2 file.
    pub(crate) searches_garbage: bool,
    /// Whether such bytes are passed over, as bzip2 does, or are damage.
    pub(crate) ignores_garbage: bool,
    pub(crate) bwc: bwc::Options,
    pub(crate) bz2: bz2::Options,
}

impl Settings {
    /// The memory that threads are fitted into: the lower of the user's limit and the system's.
    pub(crate) fn memory(&self) -> u64 {
        self.memory.unwrap_or(DEFAULT_MEMORY).min(frontend::memory_target().unwrap_or(u64::MAX))
    }

    /// The memory beyond which a block is refused. The user's limit overrides the system's.
    fn memory_limit(&self) -> u64 {
        self.memory.unwrap_or(frontend::memory_cap().unwrap_or(u64::MAX).min(DEFAULT_MEMORY))
    }

    /// How many small files fit side by side.
    pub(crate) fn workers(&self) -> usize {
        let fitting = (self.memory() / WORKER_MEMORY).clamp(1, u16::MAX.into()) as usize;
        self.threads_with(WORKER_MEMORY).get().min(fitting)
    }

    /// The memory for each of `workers` workers. Half of the memory stays with the main thread.
    pub(crate) fn memory_of_each(&self, workers: usize) -> u64 {
        (self.memory() / 2 / workers as u64).max(WORKER_MEMORY)
    }

    /// The settings of such a worker.
    pub(crate) fn shared_among(&self, workers: usize) -> Self {
        Self { threads: Threads::ONE, memory: Some(self.memory_of_each(workers)), ..self.clone() }
    }

    pub(crate) fn bwc_decoding(&self) -> bwc::DecodeOptions {
        let options = bwc::DecodeOptions::new().threads(self.threads_with(0));
        options.limit(self.limit).memory(self.memory_limit()).soft_memory(self.memory())
    }

    pub(crate) fn bz2_decoding(&self) -> bz2::DecodeOptions {
        let options = bz2::DecodeOptions::new().threads(self.threads_with(WORKER_MEMORY));
        let options = self.memory.into_iter().fold(options, bz2::DecodeOptions::memory);
        options
            .limit(self.limit)
            .ignore_garbage(self.ignores_garbage)
            .search_garbage(self.searches_garbage)
    }

    pub(crate) fn bwc_encoding(&self) -> bwc::Options {
        let options = self.bwc.clone().threads(self.threads_with(0));
        frontend::memory_target().into_iter().fold(options, bwc::Options::soft_memory)
    }

    fn bz2_encoding(&self) -> bz2::Options {
        let options = self.bz2.clone().threads(self.threads_with(WORKER_MEMORY));
        self.memory.into_iter().fold(options, bz2::Options::memory)
    }

    /// As many threads as were asked for and have room for `bytes` each; at least one.
    fn threads_with(&self, bytes: u64) -> Threads {
        let allowed = self.memory.map_or(u64::MAX, |memory| memory / bytes.max(1));
        let wanted = allowed.clamp(1, self.threads.get() as u64) as usize;
        Threads::new(frontend::threads_that_fit(wanted, bytes))
    }
}

/// Each coder starts at its first use, and keeps its threads and scratch from file to file.
pub(crate) struct Coders {
    settings: Settings,
    bwc_encoder: Option<bwc::Compress>,
    bwc_decoder: Option<bwc::Decompress>,
    bz2_encoder: Option<bz2::Compress>,
    bz2_decoder: Option<bz2::Decompress>,
    lacked_memory: bool,
}

impl Coders {
    pub(crate) fn new(settings: Settings) -> Self {
        Self {
            settings,
            bwc_encoder: None,
            bwc_decoder: None,
            bz2_encoder: None,
            bz2_decoder: None,
            lacked_memory: false,
        }
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    pub(crate) fn note_failure(&mut self, error: &codec::Error) {
        self.lacked_memory = error.kind() == ErrorKind::LimitExceeded(Bound::Memory);
    }

    pub(super) fn take_lack_of_memory(&mut self) -> bool {
        mem::take(&mut self.lacked_memory)
    }

    pub(crate) fn encode_bwc(
        &mut self,
        source: &mut Source,
        output: impl Write,
        bar: Option<ProgressBar>,
        live: Option<Live>,
    ) -> Result<bwc::Timings> {
        if live.is_none() {
            self.prepare(source, ENCODER_STALL_TIMEOUT);
        }
        self.bwc_encoder.iter_mut().for_each(bwc::Compress::reset);
        let new = || bwc::Compress::new(&self.settings.bwc_encoding());
        let encoder = self.bwc_encoder.get_or_insert_with(new);
        encoder.on_progress(move |done| bar.iter().for_each(|bar| bar.set_position(done)));
        encode(encoder, source, output, live).map(|()| encoder.timings().clone())
    }

    pub(crate) fn decode_bwc(&mut self, source: &mut Source, output: impl Write) -> Result<()> {
        self.prepare(source, DECODER_STALL_TIMEOUT);
        self.bwc_decoder.iter_mut().for_each(bwc::Decompress::reset);
        let new = || bwc::Decompress::joined(&self.settings.bwc_decoding());
        pump(self.bwc_decoder.get_or_insert_with(new), source, output)
    }

    pub(crate) fn encode_bz2(
        &mut self,
        source: &mut Source,
        output: impl Write,
        live: Option<Live>,
    ) -> Result<()> {
        if live.is_none() {
            self.prepare(source, ENCODER_STALL_TIMEOUT);
        }
        self.bz2_encoder.iter_mut().for_each(bz2::Compress::reset);
        let new = || bz2::Compress::new(&self.settings.bz2_encoding());
        encode(self.bz2_encoder.get_or_insert_with(new), source, output, live)
    }

    pub(crate) fn decode_bz2(
        &mut self,
        source: &mut Source,
        output: impl Write + Send,
    ) -> Result<Option<Trailer>> {
        let has_many_waiting = self.has_many_waiting(source);
        self.prepare(source, DECODER_STALL_TIMEOUT);
        self.bz2_decoder.iter_mut().for_each(bz2::Decompress::reset);
        let new = || bz2::Decompress::joined(&self.settings.bz2_decoding());
        let decoder = self.bz2_decoder.get_or_insert_with(new);
        if has_many_waiting {
            // This thread is busy finding the blocks, so another one does the writing.
            write_behind(output, |output| pump(decoder, source, output))?;
        } else {
            pump(decoder, source, output)?;
        }
        let Some(offset) = decoder.trailing_garbage() else { return Ok(None) };
        let unread = match decoder.unread_block() {
            Some(_) => Some(BZIP2),
            None if self.settings.searches_garbage => format_after_padding(source, offset)?,
            None => None,
        };
        Ok(Some(Trailer { offset, unread }))
    }

    /// Starts a reading thread for a stream, which may stall. A file gets one only if many threads
    /// would otherwise wait for its reads.
    fn prepare(&self, source: &mut Source, timeout: Duration) {
        if source.size().is_none() || self.has_many_waiting(source) {
            source.read_ahead(timeout);
        }
    }

    /// Whether reading and writing on this thread could keep the others waiting.
    fn has_many_waiting(&self, source: &Source) -> bool {
        let is_long = source.size().is_none_or(|size| size > 8 << 20);
        is_long && self.settings.threads_with(WORKER_MEMORY).get() > 3
    }
}

fn encode(
    encoder: &mut impl Core,
    source: &mut Source,
    output: impl Write,
    live: Option<Live>,
) -> Result<()> {
    match live {
        Some(live) => live.pump(encoder, source, output),
        None => pump(encoder, source, output),
    }
}
