//! Compresses tables, logs and dumps column by column, with no schema.
//!
//! The block sort groups bytes by the text next to them, but a field depends on other fields, which
//! may lie anywhere in its record. Vo and Vo (2004) applied the same idea to columns: if a column
//! is sorted stably by the columns that predict it best, equal values come together. This crate
//! does not sort. It uses a hash table to find the value that such a sort would put just above each
//! value. It also recognises types, so that numbers are coded as differences.
//!
//! | Step | Modules |
//! | --- | --- |
//! | Find the fields, and the templates around them | `layout`, `table` |
//! | Turn each column into series of integers, and strings | `typing`, `types`, `sources` |
//! | Choose what predicts each series | `search` |
//! | Code the series | `model` |
//!
//! ```
//! use records::{Demand, Effort, Layout, Pool, Settings};
//!
//! let row = |number| format!("{number},{}.50,item {}\n", number * 3, number % 7);
//! let table = String::from_iter((0..1000).map(row));
//! assert_eq!(records::detect(table.as_bytes())[0].layout, Layout::Delimited(b','));
//!
//! let (layout, pool) = (Layout::Delimited(b','), Pool::serial());
//! let settings = Settings { layout, effort: Effort::Usual, demand: Demand::None };
//! let split = records::split(table.as_bytes(), settings, &pool).unwrap();
//! let streams = Vec::from_iter(split.streams.into_iter().map(|stream| stream.bytes));
//! assert!(streams.concat().len() < 150);
//! assert_eq!(records::join(&split.parameters, &streams, table.len(), &pool)?, table.as_bytes());
//! # Ok::<(), codec::Error>(())
//! ```
#![forbid(unsafe_code)]

mod budget;
mod column;
mod decode;
mod describe;
mod dictionary;
mod encode;
mod header;
mod layout;
mod math;
mod model;
mod passages;
mod plan;
mod print;
mod reorder;
mod schema;
mod search;
mod series;
mod settings;
mod sources;
mod table;
mod templates;
mod text;
mod types;
mod typing;

pub use blocks::Pool;
pub use budget::working_memory;
pub use decode::join;
pub use describe::{ColumnDescription, Description, describe};
pub use encode::split;
pub use layout::{Candidate, Layout, detect};
pub use reorder::{EXAMPLE_TABLE, Reordering, reorder};
pub use search::Effort;
pub use settings::{Demand, Settings};
