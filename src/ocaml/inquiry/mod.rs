//! Questions that are asked of many functions at once, apart from any session: whether they fail, and
//! whether they agree with others.
//!
//! Each gets a [`bench`] of its own. Small calls are tried first, and then the searches of `decide` run.

mod audit;
mod bench;
mod conduct;
mod equivalence;
mod findings;

pub(crate) use self::audit::{Audited, Health};
pub(crate) use self::bench::Allowance;
pub(crate) use self::equivalence::{Agreement, Compared, Pairing};
pub(crate) use self::findings::{Finding, Severity};
