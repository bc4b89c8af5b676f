//! The instructions of the machine.
//!
//! A call has *registers*: its arguments, and then each part of them that a test has come to and each
//! value that it has computed. Every instruction writes to the first register that is free, so the
//! registers of a callee begin where its value will be.

use std::ops::Range;

use crate::id::{Id, IdVec, id};
use crate::term::arithmetic::{Arithmetic, Operation, Width};
use crate::term::{SymbolId, TermId};

id! {
    pub(super) Register
}

id! {
    /// The place of an instruction. Until the code is linked, it is the number of a label.
    pub(super) Address
}

id! {
    pub(super) ConstantId
}

/// Some neighbours in a table of the code.
#[derive(Clone, Copy)]
pub(super) struct Span(pub u32, pub u32);

impl Span {
    #[inline(always)]
    pub(super) fn range(self) -> Range<usize> {
        self.0 as usize..self.1 as usize
    }
}

/// What kind of term a symbol builds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Value,
    /// It stands in a frozen argument, and may have steps once it leaves that.
    Suspended,
    /// A sign or a digit of an integer.
    Numeral,
}

#[derive(Clone, Copy)]
pub(super) struct Call {
    pub to: Register,
    /// The call that evaluates a suspended term has no symbol.
    pub symbol: Option<SymbolId>,
    pub args: Span,
    pub entry: Address,
    /// Whether the observer is asked.
    pub is_watched: bool,
    /// Whether its value is that of the caller, whose registers it then takes over.
    pub is_last: bool,
    /// For a last call: whether an argument is read from a register that an earlier one takes.
    pub is_tangled: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Instruction {
    Constant(Register, ConstantId),
    Build(Register, SymbolId, Span, Shape),
    Call(Call),
    /// Computes on two integers, and skips the call after it, which does the same by the rules.
    Compute(Register, Operation, [Register; 2]),
    /// Goes to the case for the symbol in the first register, with its arguments from the second on.
    Switch {
        on: Register,
        to: Register,
        cases: Span,
        otherwise: Address,
        is_of_digits: bool,
    },
    UnlessEqual([Register; 2], Address),
    Return(Register),
    /// Returns the first register, unless it is suspended.
    ReturnIfValue,
    /// The steps between these two belong to a condition, and are not counted.
    Enter,
    Leave,
    /// The present call is no step.
    Uncount,
    /// A watched call has its value.
    Report,
    /// Only the solver of conditions can say what the present call does.
    GiveUp,
    /// Ends the whole evaluation, with this value.
    Halt(Register),
    Stop,
}

#[derive(Clone, Copy)]
pub(super) struct Case {
    pub symbol: SymbolId,
    pub arity: u32,
    pub entry: Address,
}

/// Compiled rules, and a term to evaluate.
pub(crate) struct Code {
    pub(super) instructions: IdVec<Address, Instruction>,
    pub(super) operands: Vec<Register>,
    /// The cases of each switch are in the order of their symbols.
    pub(super) cases: Vec<Case>,
    /// Ground terms with no calls.
    pub(super) constants: IdVec<ConstantId, TermId>,
    /// After each call, a bit for each of the first 64 registers that is never read again.
    pub(super) dead: IdVec<Address, u64>,
    pub(super) arities: IdVec<SymbolId, u32>,
    /// The most registers of any rule, and those of the start.
    pub(super) widths: [usize; 2],
    pub(super) start: Address,
    pub(super) arithmetic: Option<(Arithmetic, Width)>,
    /// Whether some rule repeats a call, so that the machine takes fewer steps than rewriting does.
    pub(crate) shares: bool,
}

impl Code {
    /// Where the last frame, and the frame of a watched call, go on.
    pub(super) fn stop() -> Address {
        Address::new(0)
    }

    pub(super) fn report() -> Address {
        Address::new(1)
    }
}
