//! A block as a tree of streams.
//!
//! Each node of the tree stands for one stream of bytes. A leaf stores its stream or codes it. Any
//! other node is a transform, such as the block sort (the Burrows-Wheeler transform), which turns
//! its stream into one or more others. The decoder only follows the tree. The encoder makes all the
//! choices, so they can improve without a change of format.
//!
//! ```
//! use tree::{Plan, Price, Tree, Workspace};
//!
//! let (original, workspace) = (b"abracadabra ".repeat(100), Workspace::default());
//! let payload = tree::pack(&mut original.clone(), Plan::new(Price::USUAL), &workspace)?;
//! let payload = payload.expect("the block is worth compressing");
//!
//! let mut block = Vec::new();
//! Tree::read(&payload, original.len())?.decode(&mut block, &workspace)?;
//! assert_eq!(block, original);
//! # Ok::<(), codec::Error>(())
//! ```
#![forbid(unsafe_code)]

mod chooser;
mod cuts;
mod method;
mod methods;
mod node;
mod payload;
mod price;
mod race;
mod sorted;
mod strings;
mod survey;
mod table;
mod workspace;

pub use chooser::{Inflation, Plan, Transforms, pack, pack_inflating};
pub use cuts::parts;
pub use node::Line;
pub use payload::Tree;
pub use price::Price;
pub use strings::distant_repeats;
pub use table::SEARCHABLE;
pub use workspace::{Spent, Workspace};
