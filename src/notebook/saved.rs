//! A whole session in a file: one that `save` wrote, or a journal.

use super::format::SavedSession;
use super::seal::{damaged, seal, unseal};
use super::{disk, journal};
use crate::Budget;
use crate::report::failure::Outcome;

const KIND: &str = "session";
/// The largest session file, in bytes: some 35 million transitions, 7 times the default size limit.
const LARGEST_SESSION: u64 = 2 << 30;

pub(crate) struct SessionFile {
    pub session: SavedSession,
    /// Whether the checksum holds.
    pub intact: Outcome,
    pub is_journal: bool,
}

impl SessionFile {
    pub(crate) fn read(path: &str, budget: &Budget) -> Outcome<Self> {
        let text = budget.offload({
            let path = path.to_owned();
            move || disk::read(&path, LARGEST_SESSION)
        })??;
        if let Some(cells) = journal::cells(&text) {
            let cells = cells.map_err(|cause| damaged(path, cause))?;
            let session = SavedSession { cells, automaton: None };
            return Ok(Self { session, intact: Ok(()), is_journal: true });
        }
        let (session, intact) = unseal(KIND, path, text, budget)?;
        Ok(Self { session, intact, is_journal: false })
    }

    pub(crate) fn text(session: SavedSession, budget: &Budget) -> Outcome<String> {
        seal(KIND, session, budget)
    }
}
