//! The crate's tests, in one program.

mod columns;
mod damage;
mod detection;
mod round_trips;
mod samples;

use blocks::Pool;
use codec::Split;
use records::{Demand, Description, Effort, Layout, Settings};

const COMMAS: Layout = Layout::Delimited(b',');
const TABS: Layout = Layout::Delimited(b'\t');

/// The layouts of [`samples::all`].
const LAYOUTS: [Layout; 5] = [COMMAS, TABS, Layout::Json, Layout::Sql, Layout::Log];

fn streams(split: &Split) -> Vec<Vec<u8>> {
    split.streams.iter().map(|stream| stream.bytes.clone()).collect()
}

/// Splits `block`, and checks that it comes back.
#[track_caller]
fn checked_split(block: &[u8], layout: Layout, effort: Effort) -> Option<Split> {
    let pool = Pool::serial();
    let split = records::split(block, Settings { layout, effort, demand: Demand::None }, &pool)?;
    let joined = records::join(&split.parameters, &streams(&split), block.len(), &pool).unwrap();
    assert!(
        joined == block,
        "{:?} came back as {:?}",
        block.escape_ascii().to_string(),
        joined.escape_ascii().to_string()
    );
    Some(split)
}

#[track_caller]
fn described(block: &str, layout: Layout) -> Description {
    let split = checked_split(block.as_bytes(), layout, Effort::Usual).unwrap();
    records::describe(&split.parameters, &split.streams[0].bytes, block.len()).unwrap()
}
