//! `--measure`: sizes, ratio and time, for people or as JSON.

use std::time::{Duration, Instant};

use bwc::Timings;
use frontend::printable;
use serde::Serialize;

use super::arguments::{Action, Arguments};
use crate::shared::reports::json_line;
use crate::shared::sizes::Sizes;

#[derive(Serialize)]
pub(super) struct Measurement {
    file: String,
    operation: &'static str,
    #[serde(flatten)]
    sizes: Sizes,
    seconds: f64,
    /// The speed, in millions of original bytes per second.
    megabytes_per_second: f64,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    stages: Vec<Stage>,
}

#[derive(Serialize)]
struct Stage {
    name: String,
    output_bytes: u64,
    /// Summed over the threads.
    seconds: f64,
}

impl Measurement {
    pub(super) fn new(
        arguments: &Arguments,
        file: String,
        sizes: Sizes,
        started: Instant,
        timings: &Timings,
    ) -> Self {
        let seconds = started.elapsed().max(Duration::from_nanos(1)).as_secs_f64();
        let operation = match arguments.action() {
            Action::Compress => "compress",
            Action::Decompress => "decompress",
            Action::Test | Action::List => "test",
        };
        let stages = if arguments.verbose { stages(timings, sizes) } else { Vec::new() };
        let megabytes_per_second = sizes.original as f64 / 1e6 / seconds;
        Self { file, operation, sizes, seconds, megabytes_per_second, stages }
    }

    /// The report as text or JSON, ending in a line feed.
    pub(super) fn render(&self, arguments: &Arguments) -> String {
        if arguments.json {
            return json_line(self);
        }
        let Self { sizes, seconds, megabytes_per_second: rate, .. } = self;
        let first = format!("{}: {sizes}, {seconds:.3} s, {rate:.1} MB/s\n", printable(&self.file));
        let width = self.stages.iter().map(|stage| stage.name.len()).max().unwrap_or(0);
        let stages = self.stages.iter().map(|Stage { name, output_bytes, seconds }| {
            format!("  {name:width$} {output_bytes:>12} bytes {seconds:>8.3} s\n")
        });
        first + &String::from_iter(stages)
    }
}

/// The stages that were timed, which are those of compressing to `.bwc`.
fn stages(timings: &Timings, sizes: Sizes) -> Vec<Stage> {
    let stage = |name: &str, output_bytes, time: Duration| Stage {
        name: name.to_owned(),
        output_bytes,
        seconds: time.as_secs_f64(),
    };
    if (timings.filter + timings.sort + timings.code).is_zero() {
        return timings.chain.iter().map(|s| stage(&s.name, s.output_bytes, s.time)).collect();
    }
    vec![
        stage("filter", timings.filtered_bytes, timings.filter),
        stage("sort", timings.filtered_bytes, timings.sort),
        stage("code", sizes.compressed, timings.code),
    ]
}
