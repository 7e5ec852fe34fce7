//! The library against a plain scan, and the command against GNU grep.

mod command;
mod content;
#[cfg(target_os = "linux")]
mod gnu;
mod library;
