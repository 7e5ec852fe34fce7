//! What bwc's commands share: parsing, exit codes, the `+`/`-` [`Job`], and the one way in which
//! a file is opened, written, synced, named and removed ([`Output`], [`Transaction`]).
//!
//! This crate serves the workspace's own binaries and is not a stable interface. A stage's whole
//! `main.rs` is a parser that flattens [`Job`], and a call to [`main`]. Linking it sets the global
//! allocator.

mod arguments;
mod failure;
mod handle;
mod input;
mod job;
mod manual;
mod messages;
mod output;
mod process;
mod stamp;
#[cfg_attr(unix, path = "system/unix.rs")]
#[cfg_attr(windows, path = "system/windows.rs")]
mod system;

use std::process::ExitCode;

pub use arguments::{choice, parse};
pub use codec::parse_size as size;
pub use failure::{Failure, Status};
pub use handle::{Handle, is_system_name};
pub use input::Input;
pub use job::{Direction, Job};
pub use messages::{printable, say, warn};
pub use output::{Content, Durability, Existing, Output, Target, Transaction, commit_all};
pub use process::{
    PostponedTermination, arguments, memory_budget, memory_cap, memory_target,
    set_exit_code_for_no_memory, start, threads_that_fit,
};
pub use stamp::Stamp;
pub use system::{load_average, reserve_descriptors};

/// Parses the arguments, calls `run`, and turns its failure into one line and an exit code.
pub fn main<P: clap::Parser>(run: impl FnOnce(P) -> Result<(), Failure>) -> ExitCode {
    let name = P::command().get_name().to_owned();
    start(&name);
    let outcome = parse(arguments()).and_then(|parsed| parsed.map_or(Ok(()), run));
    outcome.map_or_else(|failure| failure.report(&name), |()| Status::Success).into()
}
