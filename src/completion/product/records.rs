//! What is kept of each state and each transition, with the reason why it exists.
//!
//! The origins are the paper's sorts of transition: those of A_0, of normalisation (Definition
//! 3.7), of colour R and supplementary (3.9), and of colour E (3.13). A run makes millions of these
//! records, so each is packed into a few words.

use super::irr::IrrState;
use crate::completion::ids::{Delta, Epsilon, EquationId, PairId, State};
use crate::completion::list::List;
use crate::id::Id;
use crate::term::SymbolId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StateKind {
    /// ⟨q,p_red⟩, and with it every value that q has or will have.
    Running = 0,
    /// ⟨q,p⟩ with p ≠ p_red. Under standard rewriting, every state that rules match on.
    Value = 1,
    /// A set of values, which stands for each of them.
    Pool = 2,
}

/// The kind of a state, its flags, and a count for the index, which are asked for most often.
#[derive(Clone, Copy)]
pub(super) struct Traits(u8);

#[derive(Clone, Copy)]
pub(super) enum Flag {
    /// A reducible term is accepted. A running state may hold values only.
    Reducible = 1 << 2,
    /// The strategy has come to this computation.
    Awake = 1 << 3,
    /// A match has looked inside, and so must be repeated when the state grows.
    Inspected = 1 << 4,
}

impl Traits {
    const COUNT_SHIFT: u8 = 5;

    #[inline(always)]
    pub(super) fn new(kind: StateKind, awake: bool) -> Self {
        Self(kind as u8 | if awake { Flag::Awake as u8 } else { 0 })
    }

    #[inline(always)]
    pub(super) fn kind(self) -> StateKind {
        match (self.0 & StateKind::Value as u8, self.0 & StateKind::Pool as u8) {
            (0, 0) => StateKind::Running,
            (0, _) => StateKind::Pool,
            _ => StateKind::Value,
        }
    }

    #[inline(always)]
    pub(super) fn has(self, flag: Flag) -> bool {
        self.0 & flag as u8 != 0
    }

    #[inline(always)]
    pub(super) fn raise(&mut self, flag: Flag) {
        self.0 |= flag as u8;
    }

    #[inline(always)]
    pub(super) fn use_count(self) -> u8 {
        self.0 >> Self::COUNT_SHIFT
    }

    /// Sets how many transitions read the state. The count must fit in three bits.
    #[inline(always)]
    pub(super) fn set_use_count(&mut self, count: u8) {
        self.0 = self.0 & ((1 << Self::COUNT_SHIFT) - 1) | count << Self::COUNT_SHIFT;
    }
}

/// What leads into a state (`incoming`, `sources`) and out of it (`uses`, `targets`).
#[derive(Clone, Copy, Default)]
pub(super) struct StateLists {
    pub incoming: List<Delta>,
    pub uses: List<Delta>,
    pub sources: List<Epsilon>,
    pub targets: List<Epsilon>,
    /// The values that were delivered, which merging can repeat. A value has its p here instead.
    pub values: List<State>,
}

impl StateLists {
    #[inline(always)]
    pub(super) fn of_value(p: IrrState) -> Self {
        Self { values: List::of(p).cast(), ..Self::default() }
    }

    #[inline(always)]
    pub(super) fn p_of_value(&self) -> IrrState {
        self.values.cast().only().unwrap_or(IrrState::other())
    }
}

/// An origin in one word: three bits for its variant, and the rest for its id.
#[derive(Clone, Copy)]
struct Tagged(u32);

impl Tagged {
    #[inline(always)]
    fn new(tag: u32, index: usize) -> Self {
        assert!(index < 1 << 29, "memory runs out before 29-bit ids do");
        Self((index as u32) << 3 | tag)
    }

    #[inline(always)]
    fn tag(self) -> u32 {
        self.0 & 7
    }

    #[inline(always)]
    fn index(self) -> usize {
        self.0 as usize >> 3
    }

    #[inline(always)]
    fn id<I: Id>(self) -> I {
        I::new(self.index())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DeltaOrigin {
    Initial,
    Normalisation(PairId),
    /// An instance of the given transition, with values in place of its running arguments.
    Supplementary(Delta),
    /// The smaller side of an equation, built to be merged.
    Equation(EquationId),
    /// One of those that make a state accept every term, for the free variable of this pair.
    AnyTerm(PairId),
}

/// Why a transition no longer counts. It stays, for the runs that were made with it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Redundancy {
    /// Merging has made it equal to another.
    Repeated,
    /// Factoring has made it a part of another.
    Superseded,
}

#[derive(Clone, Copy)]
pub(crate) struct DeltaData {
    /// The symbol in the high bits, and the arity and the flags in the low ones.
    head: u32,
    pub target: State,
    origin: Tagged,
    /// Up to two arguments lie here. For more, where they begin in the store, and their number.
    args: [State; 2],
}

impl DeltaData {
    /// The number of arguments, or 3 for any more.
    const ARITY: u32 = 3;
    const CALL: u32 = 1 << 2;
    const MAYBE_REDEX: u32 = 1 << 3;
    const REPEATED: u32 = 1 << 4;
    const SUPERSEDED: u32 = 1 << 5;
    const SYMBOL_SHIFT: u32 = 6;

    /// More than two arguments are pushed on `spill`.
    #[inline(always)]
    pub(super) fn new(
        (symbol, args): (SymbolId, &[State]),
        target: State,
        origin: DeltaOrigin,
        spill: &mut Vec<State>,
    ) -> Self {
        assert!(symbol.index() < 1 << (32 - Self::SYMBOL_SHIFT), "no source has so many symbols");
        let head = (symbol.index() as u32) << Self::SYMBOL_SHIFT | args.len().min(3) as u32;
        let args = match *args {
            [] => [target; 2],
            [only] => [only; 2],
            [first, second] => [first, second],
            _ => {
                spill.extend_from_slice(args);
                [spill.len() - args.len(), args.len()].map(State::new)
            }
        };
        let origin = match origin {
            DeltaOrigin::Initial => Tagged::new(0, 0),
            DeltaOrigin::Normalisation(pair) => Tagged::new(1, pair.index()),
            DeltaOrigin::Supplementary(lifted) => Tagged::new(2, lifted.index()),
            DeltaOrigin::Equation(equation) => Tagged::new(3, equation.index()),
            DeltaOrigin::AnyTerm(pair) => Tagged::new(4, pair.index()),
        };
        Self { head, target, origin, args }
    }

    #[inline(always)]
    pub(crate) fn symbol(&self) -> SymbolId {
        SymbolId::new((self.head >> Self::SYMBOL_SHIFT) as usize)
    }

    #[inline(always)]
    pub(super) fn args<'a>(&'a self, spill: &'a [State]) -> &'a [State] {
        let inline = self.args.get(..(self.head & Self::ARITY) as usize);
        inline.unwrap_or_else(|| &spill[self.args[0].index()..][..self.args[1].index()])
    }

    #[inline(always)]
    pub(crate) fn origin(&self) -> DeltaOrigin {
        match self.origin.tag() {
            0 => DeltaOrigin::Initial,
            1 => DeltaOrigin::Normalisation(self.origin.id()),
            2 => DeltaOrigin::Supplementary(self.origin.id()),
            3 => DeltaOrigin::Equation(self.origin.id()),
            _ => DeltaOrigin::AnyTerm(self.origin.id()),
        }
    }

    /// Whether its arguments are finished and a rule may apply: critical pairs start here.
    #[inline(always)]
    pub(crate) fn is_call(&self) -> bool {
        self.head & Self::CALL != 0
    }

    /// Whether it builds a value that a rule may still rewrite: one with conditions, or a repeated
    /// variable.
    #[inline(always)]
    pub(crate) fn maybe_redex(&self) -> bool {
        self.head & Self::MAYBE_REDEX != 0
    }

    #[inline(always)]
    pub(crate) fn is_redundant(&self) -> bool {
        self.head & (Self::REPEATED | Self::SUPERSEDED) != 0
    }

    #[inline(always)]
    pub(crate) fn is_superseded(&self) -> bool {
        self.head & Self::SUPERSEDED != 0
    }

    #[inline(always)]
    pub(super) fn set_call(&mut self) {
        self.head |= Self::CALL;
    }

    pub(super) fn set_maybe_redex(&mut self, is_one: bool) {
        self.head = self.head & !Self::MAYBE_REDEX | if is_one { Self::MAYBE_REDEX } else { 0 };
    }

    pub(super) fn retire(&mut self, reason: Redundancy) {
        self.head &= !(Self::REPEATED | Self::SUPERSEDED);
        self.head |= match reason {
            Redundancy::Repeated => Self::REPEATED,
            Redundancy::Superseded => Self::SUPERSEDED,
        };
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EpsilonOrigin {
    /// Colour R: it closes this critical pair.
    Rule(PairId),
    /// A copy of the given ε-transition, for one value of its source.
    Supplementary(Epsilon),
    /// Colour R, with split values: the source is `lifted` on the values that `instance` reads.
    Built { lifted: Delta, instance: Delta },
    /// From ⟨q,p⟩ to q, or from a value to its pool.
    Member,
    /// Colour E, in both directions.
    Equation(EquationId),
}

#[derive(Clone, Copy)]
pub(crate) struct EpsilonData {
    pub source: State,
    pub target: State,
    pub origin: EpsilonOrigin,
}

/// An ε-transition as it is stored. The source of one that was built is nearly always the target
/// of its instance, which then stands in its place.
#[derive(Clone, Copy)]
pub(super) struct PackedEpsilon {
    source: State,
    pub target: State,
    origin: Tagged,
}

impl PackedEpsilon {
    const BUILT: u32 = 4;

    /// Packs an ε-transition. A `Built` origin that does not fit the short form goes on `spill`.
    #[inline(always)]
    pub(super) fn new(
        EpsilonData { mut source, target, origin }: EpsilonData,
        deltas: &[DeltaData],
        spill: &mut Vec<EpsilonOrigin>,
    ) -> Self {
        let origin = match origin {
            EpsilonOrigin::Rule(pair) => Tagged::new(0, pair.index()),
            EpsilonOrigin::Supplementary(lifted) => Tagged::new(1, lifted.index()),
            EpsilonOrigin::Member => Tagged::new(2, 0),
            EpsilonOrigin::Equation(equation) => Tagged::new(3, equation.index()),
            EpsilonOrigin::Built { lifted, instance }
                if deltas[instance.index()].target == source =>
            {
                source = State::new(instance.index());
                Tagged::new(Self::BUILT, lifted.index())
            }
            EpsilonOrigin::Built { .. } => {
                spill.push(origin);
                Tagged::new(5, spill.len() - 1)
            }
        };
        Self { source, target, origin }
    }

    #[inline(always)]
    pub(super) fn source(&self, deltas: &[DeltaData]) -> State {
        if self.origin.tag() == Self::BUILT {
            deltas[self.source.index()].target
        } else {
            self.source
        }
    }

    #[inline(always)]
    pub(super) fn origin(&self, spill: &[EpsilonOrigin]) -> EpsilonOrigin {
        match self.origin.tag() {
            0 => EpsilonOrigin::Rule(self.origin.id()),
            1 => EpsilonOrigin::Supplementary(self.origin.id()),
            2 => EpsilonOrigin::Member,
            3 => EpsilonOrigin::Equation(self.origin.id()),
            Self::BUILT => {
                let instance = Delta::new(self.source.index());
                EpsilonOrigin::Built { lifted: self.origin.id(), instance }
            }
            _ => spill[self.origin.index()],
        }
    }
}
