//! What every fault can say of itself.

use crate::Limit;

pub(crate) trait Fault {
    /// What is wrong, and what to do about it.
    fn words(self) -> (String, String);

    /// The limit that was reached, if that is the fault.
    fn limit(&self) -> Option<Limit> {
        None
    }
}

pub(super) fn words(message: impl Into<String>, help: impl Into<String>) -> (String, String) {
    (message.into(), help.into())
}

/// Offers the name that was likely meant, or else other advice.
pub(super) fn meant(near: Option<&str>, otherwise: impl Into<String>) -> String {
    near.map_or_else(|| otherwise.into(), |near| format!("did you mean `{near}`?"))
}

impl Fault for Limit {
    fn words(self) -> (String, String) {
        let help = match self {
            Self::Time => "`set time off` lifts the limit",
            Self::Size => "`set size off` lifts the limit",
            Self::Interrupted => "nothing has changed",
            Self::Undecided => "`infeasible` may prove that it never holds",
            Self::Refused => "please report it, with the session that `save` writes",
        };
        words(self.to_string(), help)
    }

    fn limit(&self) -> Option<Limit> {
        Some(*self)
    }
}
