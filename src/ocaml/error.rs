//! Why a well-typed program or set could not be translated.

use super::core::Place;
use crate::Limit;

#[derive(Clone, Debug)]
pub(crate) enum Error {
    Limit(Limit),
    Refused { place: Option<Place>, message: String, help: String },
}

impl Error {
    pub(super) fn refused(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self::Refused { place: None, message: message.into(), help: help.into() }
    }

    /// The same error at `here`, unless it has a place already.
    pub(super) fn at(mut self, here: Place) -> Self {
        if let Self::Refused { place, .. } = &mut self {
            place.get_or_insert(here);
        }
        self
    }
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}
