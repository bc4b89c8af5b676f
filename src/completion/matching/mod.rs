//! Matching terms against the product: the runs lσ →* q of Definitions 3.3 and 3.12.
//!
//! Critical pairs and equations both begin here.

mod matcher;
mod overlap;
mod pooled;
mod viable;

pub(crate) use matcher::Matcher;
pub(crate) use overlap::Overlaps;
pub(crate) use pooled::match_left_side;
