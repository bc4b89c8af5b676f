//! What can go wrong with a command about an OCaml program, apart from its text.

use super::words::{Fault, words};

pub(crate) enum OcamlFault {
    NoStart,
    NoSet,
    /// A set that was named in OCaml, where terms are read.
    SetAmongTerms,
    LoadedByName,
    OneFunction,
    /// A function that the reference lacks, and the one that was likely meant.
    NotInReference(String, Option<String>),
}

impl Fault for OcamlFault {
    fn words(self) -> (String, String) {
        match self {
            Self::NoStart => words(
                "there are no calls to ask about yet",
                "give some with `start` or `eval`, as in `start List.rev _`",
            ),
            Self::NoSet => words(
                "`let` names a set here, as in `let small = (1..9)`",
                "for a definition of the program, write `ocaml let …`",
            ),
            Self::SetAmongTerms => words(
                "this is a set of OCaml values, and this command reads terms",
                "`show`, `member`, `start`, `eval` and the questions about outcomes take it",
            ),
            Self::OneFunction => words(
                "two functions are compared, with a comma between them",
                "write the reference first, as in `equivalent List.rev, reverse`",
            ),
            Self::NotInReference(name, near) => words(
                format!("the reference defines no function `{name}`"),
                near.map_or("without `--function`, all its functions are compared".into(), |it| {
                    format!("did you mean `{it}`?")
                }),
            ),
            Self::LoadedByName => {
                words("an OCaml program is loaded whole, and takes no name", "leave out `as`")
            }
        }
    }
}
