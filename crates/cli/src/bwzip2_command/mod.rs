//! The `bwzip2` command. It has bzip2's command line, and handles files as `bwc` does.

mod arguments;
mod job;
mod words;

use std::ffi::OsString;
use std::sync::Arc;

use arguments::Arguments;
use frontend::Status;
use job::Bwzip2;

use crate::shared::batch::Batch;

/// Runs the command line `words`, the command's name first.
pub fn run(words: impl IntoIterator<Item = OsString>) -> Status {
    let mut words = words.into_iter();
    let name = words::command_name(words.next());
    frontend::start(&name);
    let arguments = match Arguments::parse(&name, words.collect()) {
        Ok(Some(arguments)) => arguments,
        Ok(None) => return Status::Success,
        Err(failure) => return failure.report(&name),
    };
    let command = Arc::new(Bwzip2 { name, arguments });
    let files = &command.arguments.files;
    let mut batch = Batch::new(Arc::clone(&command), Some(files.len().max(1)));
    let flow = match files.as_slice() {
        [] => batch.add(None),
        files => files.iter().try_for_each(|path| batch.add(Some(path))),
    };
    batch.finish(flow)
}
