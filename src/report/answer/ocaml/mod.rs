//! The answers of the OCaml interpreter, worded as its toplevel words them where it has the like.

mod audits;
mod comparisons;
mod outcomes;
mod phrases;
mod reasons;
mod sets;
mod verdicts;
mod words;

pub(crate) use self::audits::Audits;
pub(crate) use self::comparisons::Comparisons;
pub(crate) use self::outcomes::{OcamlAudit, OcamlResults};
pub(crate) use self::phrases::{OcamlDefined, OcamlStarted, OcamlValue, Switched};
pub(crate) use self::reasons::{Cause, Missing, Reasons};
pub(crate) use self::sets::OcamlSet;
pub(crate) use self::verdicts::OcamlVerdict;
