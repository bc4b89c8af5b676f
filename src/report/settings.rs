//! The settings that bound a command, and shape what it shows.

use std::time::Duration;

use crate::syntax::language::ListSymbols;

/// `None` lifts a limit.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub time: Option<Duration>,
    pub size: Option<usize>,
    pub steps: Option<usize>,
    pub show: Option<usize>,
    pub list: Option<ListSymbols>,
    pub ascii: bool,
    /// Whether text has `s^3(o)` and `[a;b]`.
    pub sugar: bool,
    /// Whether transitions are shown as they are stored, and not as the paper has them.
    pub factored: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            time: Some(Duration::from_secs(10)),
            size: Some(5_000_000),
            steps: None,
            show: Some(20),
            list: None,
            ascii: false,
            sugar: true,
            factored: true,
        }
    }
}
