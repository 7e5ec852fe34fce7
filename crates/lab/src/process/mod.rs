//! A child process and its descendants, as one unit whose time and memory can be measured and that
//! can be stopped.
//!
//! That is a process group on Unix and a job object on Windows.
#![allow(unsafe_code)]

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

pub use system::Group;
