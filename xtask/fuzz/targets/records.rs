//! Tables, logs and dumps. A split block is its length, and then its parameters and streams as strings.
#![no_main]

#[expect(dead_code, reason = "the tests use more of the samples")]
#[path = "../../../crates/records/tests/records/samples.rs"]
mod samples;

use codec::varint;
use harness::seeds::Seed;
use harness::stages::ENCODE;
use harness::{accepted, inflate};
use records::{Demand, Effort, Layout, Pool, Settings};

/// The layouts of the samples, in their order.
const LAYOUTS: [Layout; 5] =
    [Layout::Delimited(b','), Layout::Delimited(b'\t'), Layout::Json, Layout::Sql, Layout::Log];

harness::target!(seeds(), |mode, data| {
    if mode & ENCODE == 0 {
        join(data);
    } else {
        round_trip(mode & !ENCODE, &inflate(data));
    }
});

fn seeds() -> Vec<Seed> {
    let mut seeds = Vec::new();
    for (setting, (_, text)) in (0..).zip(samples::all(40)) {
        seeds.extend(split(setting, text.as_bytes()).map(|split| (0, split)));
        seeds.push((ENCODE | setting, text.into_bytes()));
    }
    seeds
}

fn split(setting: u8, block: &[u8]) -> Option<Vec<u8>> {
    let effort = if setting < 100 { Effort::Usual } else { Effort::Best };
    let layout = LAYOUTS[usize::from(setting) % LAYOUTS.len()];
    let split =
        records::split(block, Settings { layout, effort, demand: Demand::None }, &Pool::serial())?;
    let mut bytes = (block.len() as u16).to_le_bytes().to_vec();
    varint::push_string(&mut bytes, &split.parameters);
    split.streams.iter().for_each(|stream| varint::push_string(&mut bytes, &stream.bytes));
    Some(bytes)
}

fn join(data: &[u8]) -> Option<Vec<u8>> {
    let (&length, mut rest) = data.split_first_chunk()?;
    let length = u16::from_le_bytes(length).into();
    let mut take = || varint::take_string(&mut rest, "a stream").ok();
    let (parameters, streams) = (take()?, [take()?, take()?, take()?]);
    accepted(records::describe(parameters, streams[0], length))?;
    let block = accepted(records::join(parameters, &streams, length, &Pool::serial()))?;
    assert_eq!(block.len(), length);
    Some(block)
}

fn round_trip(setting: u8, block: &[u8]) {
    assert!(records::detect(block).len() <= 2);
    if let Some(split) = split(setting, block) {
        assert!(join(&split).as_deref() == Some(block), "the block did not come back");
    }
}
