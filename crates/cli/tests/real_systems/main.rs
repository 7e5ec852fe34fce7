//! Exit 0 means that the work is done, on real pipes and file systems and under real limits.
#![cfg(unix)]

#[cfg(target_os = "linux")]
mod access;
mod convert;
#[cfg(target_os = "linux")]
mod faults;
#[path = "../folder/mod.rs"]
mod folder;
#[cfg(target_os = "linux")]
mod limits;
mod live;
mod nothing_lost;
mod outputs;
mod shell;
mod signals;
mod streams;
