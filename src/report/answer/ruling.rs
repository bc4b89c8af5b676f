//! The answer to whether a question is reached, whichever command asked it.

use super::explain::Why;
use super::prove::Decided;
use super::verdict::{Judgement, Reach, Verdict};
use crate::kernel::Proof;
use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};

pub(crate) enum Ruling {
    Reach(Reach),
    Why(Why),
    Decided(Decided),
}

impl Ruling {
    /// The verdict with its ground, unless `decide` has searched for a proof.
    pub(crate) fn judgement(&self) -> Option<&Judgement> {
        match self {
            Self::Reach(Reach { judgement, .. })
            | Self::Why(Why { judgement, .. })
            | Self::Decided(Decided::Judged(judgement)) => Some(judgement),
            Self::Decided(_) => None,
        }
    }

    pub(crate) fn judgement_mut(&mut self) -> Option<&mut Judgement> {
        match self {
            Self::Reach(Reach { judgement, .. })
            | Self::Why(Why { judgement, .. })
            | Self::Decided(Decided::Judged(judgement)) => Some(judgement),
            Self::Decided(_) => None,
        }
    }

    /// The proof that `decide` has found, now or earlier.
    pub(crate) fn proof(&self) -> Option<&Proof> {
        match (self, self.judgement()) {
            (Self::Decided(Decided::Proved { proof, .. }), _)
            | (_, Some(Judgement::Recalled(_, proof))) => Some(proof),
            _ => None,
        }
    }

    pub(crate) fn verdict(&self) -> Verdict {
        match self {
            Self::Decided(decided) => decided.verdict(),
            other => other.judgement().map_or(Verdict::Unknown, Judgement::verdict),
        }
    }

    fn inner(&self) -> &dyn Render {
        match self {
            Self::Reach(reach) => reach,
            Self::Why(why) => why,
            Self::Decided(decided) => decided,
        }
    }
}

impl Render for Ruling {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        self.inner().text(cx, out)
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        self.inner().json(cx, json)
    }
}
