//! Says what is being done: on a terminal as one line that changes, and elsewhere now and then.

use std::io::{self, IsTerminal};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::markup::plain;

/// If standard error is not a terminal, a line is printed after this much silence.
const QUIET: Duration = Duration::from_secs(4);

pub struct Progress {
    bar: ProgressBar,
    last_line: Mutex<Instant>,
}

impl Progress {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{spinner} {elapsed:>3}  {prefix}{wide_msg}");
        let bar = ProgressBar::new_spinner().with_style(style.expect("the template is sound"));
        Self { bar: bar.with_finish(ProgressFinish::AndClear), last_line: Instant::now().into() }
    }

    pub fn say(&self, activity: &str) {
        self.bar.set_message(plain(activity));
        self.tick();
    }

    /// Puts a count such as `3 of 30` before each later message.
    pub fn count(&self, number: usize, all: usize) {
        self.bar.set_prefix(format!("{number} of {all}, "));
    }

    pub fn tick(&self) {
        self.bar.tick();
        let mut last_line = self.last_line.lock().unwrap_or_else(PoisonError::into_inner);
        if last_line.elapsed() >= QUIET && (self.bar.is_hidden() || !io::stderr().is_terminal()) {
            *last_line = Instant::now();
            let (seconds, activity) =
                (self.bar.elapsed().as_secs(), self.bar.prefix() + &self.bar.message());
            frontend::say(format_args!("[{seconds} s] {activity}"));
        }
    }

    /// Takes the line away while `print` runs.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }
}
