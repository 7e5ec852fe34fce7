//! What the commands print, and what they call their input.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use anstream::AutoStream;
use frontend::{Failure, Input, Output, Stamp};

/// Writes to standard output, keeping styles only if the terminal and `NO_COLOR` allow them.
pub fn print(text: &str) -> io::Result<()> {
    if io::stdout().is_terminal() {
        let mut terminal = anstream::stdout().lock();
        return terminal.write_all(text.as_bytes()).and_then(|()| terminal.flush());
    }
    // We write through `Output`, since the standard library ignores a closed descriptor and fails
    // on a full non-blocking pipe.
    let mut styled = AutoStream::new(Vec::new(), AutoStream::choice(&io::stdout()));
    styled.write_all(text.as_bytes())?;
    let mut output = Output::create(None)?;
    output.write_all(&styled.into_inner())?;
    output.commit()
}

/// Fails if there is no standard output, so that no work is done for a report that is lost.
pub fn expect_output() -> io::Result<()> {
    Output::create(None).map(drop)
}

/// Fails if `output` is one of the files in `inputs`, under any name.
pub fn refuse_overwriting(output: &Path, inputs: &[impl AsRef<Path>]) -> Result<(), Failure> {
    let Ok(existing) = Stamp::at(output) else { return Ok(()) };
    let is_it = |path: &Path| {
        path.is_file() && Input::open(Some(path)).is_ok_and(|it| it.handle().is(&existing))
    };
    match inputs.iter().any(|path| is_it(path.as_ref())) {
        true => Err(Failure::usage("the output is the input file itself").in_file(output)),
        false => Ok(()),
    }
}

/// Writes a whole page or picture. Half of one is no use, so a reader that leaves is a failure.
pub fn store(mut output: Output, document: &str) -> Result<(), Failure> {
    output.write_all(document.as_bytes()).and_then(|()| output.commit()).map_err(Failure::usage)
}

/// The name of a file that is read, where `-` is standard input.
pub fn input_name(path: &Path) -> String {
    if path == "-" { "standard input".to_owned() } else { path.display().to_string() }
}
