//! The hidden `bwlab work METHOD -|+`. Through it our own methods are measured as the peers are,
//! as whole processes, with no need for any other command to be installed.

use std::io::{BufRead, Write};

use codec::{Limit, Result, Stage, for_each_chunk};
use filter::{Failure, Job};

use super::choice::Ours;

#[derive(clap::Args)]
pub struct Arguments {
    method: Ours,
    #[command(flatten)]
    job: Job,
}

pub fn run(Arguments { method, job }: Arguments) -> Result<(), Failure> {
    match method {
        Ours::Recipe(recipe) => job.run(&recipe),
        Ours::Bwc(level) => job.run(&Container(level)),
    }
}

/// The `.bwc` format, on one thread.
pub struct Container(pub bwc::Level);

impl Stage for Container {
    fn encode_stream(&self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<()> {
        let mut encoder = bwc::Encoder::new(output, &bwc::Options::new().level(self.0));
        for_each_chunk(input, |chunk| Ok(encoder.write_all(chunk)?))?;
        encoder.finish().map(drop)
    }

    fn decode_stream(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
        limit: Limit,
    ) -> Result<()> {
        let mut decoder =
            bwc::Decoder::with_options(input, &bwc::DecodeOptions::new().limit(limit));
        for_each_chunk(&mut decoder, |chunk| Ok(output.write_all(chunk)?))
    }
}
