//! Ctrl-C, and the line that shows long work is going on.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use inmost::session::Monitor;

use super::screen::Size;

/// The progress line appears once a command has run this long.
const PATIENCE: Duration = Duration::from_millis(600);
const REFRESH: Duration = Duration::from_millis(200);
const CLEAR_LINE: &str = "\r\x1b[K";
/// The status of a process that SIGINT ended.
const INTERRUPTED: i32 = 130;

#[derive(Default)]
struct Shared {
    /// When the running command began, and whether its line is on the screen.
    running: Mutex<Option<(Instant, bool)>>,
    interrupted: AtomicBool,
}

impl Shared {
    fn running(&self) -> MutexGuard<'_, Option<(Instant, bool)>> {
        self.running.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Clone)]
pub struct Progress(Arc<Shared>);

impl Progress {
    pub fn start(monitor: Monitor, at_terminal: bool, is_shown: bool) -> Self {
        let shared = Arc::new(Shared::default());
        let (handler, target) = (Arc::clone(&shared), monitor.clone());
        // Without a handler Ctrl-C ends the process, and the journal still holds the work.
        _ = ctrlc::set_handler(move || {
            let is_running = handler.running().is_some();
            let is_second = handler.interrupted.swap(true, Ordering::Relaxed);
            if !at_terminal && (!is_running || is_second) {
                std::process::exit(INTERRUPTED);
            }
            target.interrupt();
        });
        if is_shown {
            let shared = Arc::clone(&shared);
            thread::spawn(move || {
                loop {
                    thread::sleep(REFRESH);
                    let mut running = shared.running();
                    if let Some((since, is_drawn)) =
                        running.as_mut().filter(|(since, _)| since.elapsed() > PATIENCE)
                    {
                        let line = line(since.elapsed(), &monitor);
                        _ = write!(io::stderr(), "{CLEAR_LINE}{line}");
                        *is_drawn = true;
                    }
                }
            });
        }
        Self(shared)
    }

    /// Runs a command, and leaves no progress line behind.
    pub fn watch<T>(&self, command: impl FnOnce() -> T) -> T {
        self.0.interrupted.store(false, Ordering::Relaxed);
        self.begin();
        let result = command();
        self.end();
        result
    }

    /// Keeps the progress line away while the running command waits for the user.
    pub fn pause<T>(&self, wait: impl FnOnce() -> T) -> T {
        self.end();
        let result = wait();
        self.begin();
        result
    }

    fn begin(&self) {
        *self.0.running() = Some((Instant::now(), false));
    }

    fn end(&self) {
        if let Some((_, true)) = self.0.running().take() {
            _ = write!(io::stderr(), "{CLEAR_LINE}");
        }
    }

    /// Whether Ctrl-C came during the last command.
    pub fn was_interrupted(&self) -> bool {
        self.0.interrupted.load(Ordering::Relaxed)
    }
}

/// What is going on. A line that wrapped could not be drawn over, so the details give way.
fn line(elapsed: Duration, monitor: &Monitor) -> String {
    let completing =
        || monitor.progress().map(|(step, size)| format!("step {step}, {size} transitions"));
    let with = |work: &str| format!("working: {:.1} s{work} (Ctrl-C stops)", elapsed.as_secs_f64());
    let fits = |line: &String| Size::of_stderr().is_none_or(|size| line.len() < size.columns);
    let work = monitor.activity().or_else(completing);
    work.map(|work| with(&format!(", {work}"))).filter(fits).unwrap_or_else(|| with(""))
}
