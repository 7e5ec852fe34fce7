//! Tests one program on one task against the real stage.
//!
//! First come the cases, then growth if they all pass. The smallest failure is shrunk, and
//! everything seen of the program by then goes into naming the mistake.

pub mod cases;
mod environment;
mod examination;
pub mod growth;
pub mod program;
pub mod report;
pub mod setup;
mod shrink;
mod subject;

pub use examination::{Examination, examine, place_of};
pub use subject::{Rules, Subject};
