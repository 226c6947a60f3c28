//! Progress bars for long commands. They are drawn on standard error, and only if that is a terminal.

use std::io::{self, Write};
use std::sync::LazyLock;
use std::time::Duration;

use indicatif::{MultiProgress, ProgressBar, ProgressStyle};

/// Every bar is drawn through this, so that messages can be printed above them.
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

const SPINNER_INTERVAL: Duration = Duration::from_millis(120);

/// A bar that is on the screen until it is dropped.
pub struct Progress(ProgressBar);

impl Progress {
    /// A bar for work of a known number of steps.
    pub fn steps(activity: &'static str, total: u64) -> Self {
        Self::show(ProgressBar::new(total), activity, "{msg} {wide_bar} {percent}%, {eta} left")
    }

    /// Shows a spinner while `work` runs, for work whose length is not known.
    pub fn during<T>(activity: &'static str, work: impl FnOnce() -> T) -> T {
        let spinner = Self::show(ProgressBar::no_length(), activity, "{msg} {spinner} {elapsed}");
        if !BARS.is_hidden() {
            spinner.0.enable_steady_tick(SPINNER_INTERVAL);
        }
        work()
    }

    pub fn advance(&self) {
        self.0.inc(1);
    }

    fn show(bar: ProgressBar, activity: &'static str, template: &str) -> Self {
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        Self(BARS.add(bar.with_style(style).with_message(activity)))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
        BARS.remove(&self.0);
    }
}

/// Writes whole lines to standard error without garbling a bar.
pub struct MessageWriter;

impl Write for MessageWriter {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        BARS.suspend(|| io::stderr().write_all(line)).map(|()| line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
