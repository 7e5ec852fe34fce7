//! The calls that differ between systems, for Unix. `windows.rs` offers the same ones.

#[path = "unix/descriptors.rs"]
mod descriptors;
#[path = "unix/files.rs"]
mod files;
#[path = "unix/signals.rs"]
mod signals;

pub use descriptors::reserve_descriptors;
pub(crate) use descriptors::{
    close, exit_now, is_system_name, named_descriptor, open_input, read, standard_input,
    standard_output, start_writeback, write, write_to_standard_error,
};
pub(crate) use files::{
    Node, RawPath, allow_holes, is_disk, is_stream_name, metadata, node_at, node_of, raw_path,
    remove, remove_raw, rename_new, rename_over, sync,
};
pub use signals::load_average;
pub(crate) use signals::{BROKEN_PIPE, catch_fatal_signals, die_of, survive_size_limit};
