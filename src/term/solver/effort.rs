//! How hard the solver tries. Whether a condition holds is undecidable, so each try has its caps.

/// The caps of one try.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Level {
    /// The most terms of one closure, instances at one redex, and guesses for one variable.
    pub width: usize,
    /// By how many positions a term may outgrow the one that was asked about.
    pub growth: usize,
    /// The moves of all goals together.
    pub fuel: usize,
}

const LADDER: [Level; 4] = [
    Level { width: 8, growth: 16, fuel: 1 << 10 },
    Level { width: 64, growth: 256, fuel: 1 << 14 },
    Level { width: 1 << 10, growth: 1 << 12, fuel: 1 << 18 },
    Level { width: 1 << 16, growth: usize::MAX, fuel: 1 << 22 },
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// For a search, which has many other terms to try.
    Quick,
    /// For an answer that rests on this one term.
    Thorough,
    /// One deep and narrow try, in which a variable gets a value rather than a term half evaluated.
    /// It is made no more once it has run out of fuel.
    Patient,
}

impl Effort {
    /// The tries, of which each is made only if those before it did not settle the matter.
    pub(super) fn levels(self) -> &'static [Level] {
        match self {
            Self::Quick => &LADDER[..2],
            Self::Thorough => &LADDER,
            Self::Patient => &[Level { width: LADDER[1].width, ..LADDER[3] }],
        }
    }
}
