//! Ordered parallel work with bounded memory: the block scheduler behind every bwc format.
//!
//! A [`Pipeline`] runs jobs on worker threads and hands back their results in the order of
//! submission. The caller keeps the loop, so one scheduler serves both `Write` and `Read`
//! adapters.
//!
//! ```
//! use blocks::{Pipeline, Pool, Threads};
//!
//! let mut pipeline = Pipeline::new(&Pool::new(Threads::new(2)), || |job: u32| job * job);
//! let mut squares = Vec::new();
//! for job in 1..=5 {
//!     if pipeline.is_full() {
//!         squares.extend(pipeline.pop());
//!     }
//!     pipeline.push(job);
//! }
//! squares.extend(std::iter::from_fn(|| pipeline.pop()));
//! assert_eq!(squares, [1, 4, 9, 16, 25]);
//! ```
//!
//! A [`Pool`] shares the work inside one job among the same threads. There is no global pool.
//!
//! Without the feature `threads`, which is on by default, all of it runs on the caller's thread.
#![deny(unsafe_code)]

mod pipeline;
mod pool;
mod receipt;
mod scheduler;
mod spawn;
mod threads;

pub use pipeline::Pipeline;
pub use pool::Pool;
pub use spawn::spawn;
pub use threads::Threads;
