//! Progress of a sweep on standard error.

use std::{
    io::{IsTerminal, Write},
    sync::Mutex,
    time::{Duration, Instant},
};

/// Rewrites one line on a terminal, and adds an occasional line to a log. Short work prints nothing.
pub struct Progress {
    started: Instant,
    terminal: bool,
    /// When the next report is due.
    due: Mutex<Duration>,
}

const FIRST: Duration = Duration::from_secs(1);

impl Progress {
    pub fn start() -> Self {
        Self { started: Instant::now(), terminal: std::io::stderr().is_terminal(), due: FIRST.into() }
    }

    pub fn report(&self, share: f64) {
        let elapsed = self.started.elapsed();
        let Some(mut due) = self.due.try_lock().ok().filter(|due| elapsed >= **due && share > 0.0) else { return };
        *due = elapsed + Duration::from_millis(if self.terminal { 250 } else { 10_000 });
        let left = elapsed.as_secs_f64() * (1.0 - share) / share;
        let (before, after) = if self.terminal { ("\r\x1b[K", "") } else { ("", "\n") };
        let _ = write!(std::io::stderr(), "{before}Sweeping: {:.1}%, about {left:.0} s left{after}", 100.0 * share);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.terminal && self.started.elapsed() >= FIRST {
            let _ = write!(std::io::stderr(), "\r\x1b[K");
        }
    }
}
