//! A progress bar on standard error, which appears only once the work has proved long.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const DELAY: Duration = Duration::from_millis(500);
const REFRESH: Duration = Duration::from_millis(200);

const BAR: &str =
    "{prefix:.20!} [{wide_bar}] {percent:>3}% {bytes:>10} {bytes_per_sec:>12} {eta:>3} left";
const COUNTER: &str = "{prefix} {spinner} {bytes} {bytes_per_sec} {elapsed}";

/// Dropping it clears the line.
pub(crate) struct Progress {
    bar: ProgressBar,
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// Counts and shows nothing.
    pub(crate) fn hidden() -> Self {
        Self { bar: ProgressBar::hidden(), painter: None }
    }

    /// A bar that is shown if standard error is a terminal. An input of a tiny `size` gets none,
    /// since drawing takes a thread.
    pub(crate) fn new(name: &str, size: Option<u64>) -> Self {
        let mut progress = Self::hidden();
        if size.is_none_or(|size| size > 16 << 10) && io::stderr().is_terminal() {
            let bar = progress.bar.clone().with_prefix(frontend::printable(name));
            let (stop, stopped) = mpsc::channel();
            let paint = move || {
                let lasts = |time| stopped.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
                if lasts(DELAY) {
                    reveal(&bar);
                    while lasts(REFRESH) {
                        bar.tick();
                    }
                    bar.finish_and_clear();
                }
            };
            progress.painter =
                thread::Builder::new().spawn(paint).ok().map(|thread| (stop, thread));
        }
        progress
    }

    /// Whether anybody may see it.
    pub(crate) fn is_shown(&self) -> bool {
        self.painter.is_some()
    }

    /// The bar, for counting up to `total` bytes. Without a total it cannot tell the time left.
    pub(crate) fn towards(&self, total: Option<u64>) -> ProgressBar {
        if let Some(total) = total {
            self.bar.set_length(total);
        }
        self.bar.clone()
    }
}

fn reveal(bar: &ProgressBar) {
    let template = if bar.length().is_some() { BAR } else { COUNTER };
    let style = ProgressStyle::with_template(template).expect("the templates are valid");
    bar.set_style(style.progress_chars("=> ").tick_chars("|/-\\ "));
    bar.set_draw_target(ProgressDrawTarget::stderr());
    bar.tick();
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, painter)) = self.painter.take() {
            drop(stop);
            let _ = painter.join();
        }
    }
}
