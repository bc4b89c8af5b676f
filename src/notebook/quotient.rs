//! The model for conversions in a proof, to its saved form and back.

use super::format::SavedQuotient;
use super::values::{Decoded, id, number, symbol};
use crate::automaton::{Element, Quotient};
use crate::term::Signature;

/// The saved form of a model, or `None` if it has one element and so tells nothing apart.
pub(super) fn encode(quotient: &Quotient, signature: &Signature) -> Option<SavedQuotient> {
    let symbols = quotient.defaults.iter().map(|(&symbol, &default)| {
        let entries = quotient.entries.iter().filter(|((other, _), _)| *other == symbol);
        let entries = entries
            .map(|((_, args), &value)| (args.iter().copied().map(number).collect(), number(value)));
        let name = (signature.name(symbol).into(), signature.arity(symbol));
        (name, number(default), entries.collect())
    });
    let elements = quotient.size as u32;
    (elements > 1).then(|| SavedQuotient { elements, symbols: symbols.collect() })
}

pub(super) fn decode(
    saved: Option<&SavedQuotient>,
    signature: &mut Signature,
) -> Decoded<Quotient> {
    let mut quotient = Quotient::default();
    let Some(SavedQuotient { elements, symbols }) = saved else { return Ok(quotient) };
    let element = |&value: &u32| -> Decoded<Element> {
        (value < *elements).then(|| id(value)).ok_or("the model lacks an element".into())
    };
    for ((name, arity), default, entries) in symbols {
        let symbol = symbol(name, *arity, signature)?;
        quotient.defaults.insert(symbol, element(default)?);
        for (args, value) in entries {
            let args = args.iter().map(element).collect::<Decoded<_>>()?;
            quotient.entries.insert((symbol, args), element(value)?);
        }
    }
    quotient.size = *elements as usize;
    // Each element but the first is the value of something.
    match (1..=1 + quotient.defaults.len() + quotient.entries.len()).contains(&quotient.size) {
        true => Ok(quotient),
        false => Err("the model has elements that nothing gives".into()),
    }
}
