//! What a command sets up before it starts: its name, its arguments, and its handling of signals
//! and failed allocations.

mod allocator;
pub(crate) mod cleanup;
mod memory;
mod termination;
#[cfg(windows)]
mod wildcards;

use std::ffi::OsString;

pub use allocator::set_exit_code_for_no_memory;
pub use memory::{memory_budget, memory_cap, memory_target, threads_that_fit};
pub use termination::PostponedTermination;

use crate::{messages, system};

/// Readies the process for the command `name`. Call it first.
pub fn start(name: &str) {
    messages::set_command_name(name);
    allocator::report_failed_allocations();
    system::survive_size_limit();
    if is_portable() {
        simd::restrict(simd::Width::Portable);
    } else {
        match std::env::var("BWC_VECTORS").as_deref() {
            Ok("128") => simd::restrict(simd::Width::Bits128),
            Ok("256") => simd::restrict(simd::Width::Bits256),
            _ => {}
        }
    }
    if memory::prepare_for_cap().is_err() {
        allocator::out_of_memory();
    }
}

/// The command's name and arguments. On Windows, whose shells leave that to each program,
/// wildcards are expanded.
pub fn arguments() -> impl Iterator<Item = OsString> {
    let words = std::env::args_os();
    #[cfg(windows)]
    let words = words.flat_map(wildcards::expand);
    words
}

/// Whether `BWC_PORTABLE` asks for the code that runs everywhere, so that it can be tested.
pub(crate) fn is_portable() -> bool {
    std::env::var_os("BWC_PORTABLE").is_some_and(|value| value != "0")
}
