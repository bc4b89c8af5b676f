//! The OCaml interpreter against OCaml itself.

mod exercises;
mod generate;
mod random;
mod structures;
mod tip;

use serde_json::Value;

/// What the toplevel would print for the reply to `ocaml EXPRESSION`.
pub fn as_toplevel(reply: &Value) -> String {
    match ["type", "value", "exception"].map(|field| reply[field].as_str()) {
        [Some(ty), Some(value), None] => format!("- : {ty} = {value}"),
        [_, None, Some(exception)] => format!("Exception: {exception}."),
        _ => format!("no outcome: {}", reply["text"].as_str().unwrap()),
    }
}

/// Whether the toplevel printed `false` or an exception.
fn is_failure(answer: &str) -> bool {
    answer == "- : bool = false" || answer.starts_with("Exception: ")
}
