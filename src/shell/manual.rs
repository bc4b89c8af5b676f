//! The man page and the completion scripts, both made from the definition of the command line.

use std::io;

use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};
use inmost::session::Session;

pub const EXIT_STATUS: &str =
    "0; 1 after a failed command, assertion, replay, audit or comparison; 2 for a wrong call.";

const ENVIRONMENT: [(&str, &str); 2] = [
    ("NO_COLOR", "Turns colour off, unless --color says otherwise."),
    (
        "XDG_STATE_HOME",
        "Its folder inmost/ holds the history of the prompt and the journals of unsaved work. \
         The default is ~/.local/state.",
    ),
];

const EXAMPLES: [(&str, &str); 7] = [
    ("inmost rules.timbuk", "Load a specification, and open the prompt."),
    ("inmost delete.ml -e 'eval delete A _'", "Evaluate an OCaml function on every input."),
    ("inmost rules.timbuk -e 'decide error'", "Ask whether a term is reachable, and leave."),
    ("inmost audit lib --allow Not_found", "Find what can fail in an OCaml project."),
    ("inmost equivalent old.ml new.ml", "Compare the functions that two files define."),
    ("inmost --json checks.inm", "Run a script, with one JSON object for each command."),
    ("inmost infeasible problem.ari --time 20", "Answer the query of a file within 20 seconds."),
];

/// The script that makes a shell complete the command line.
pub fn completions(mut command: Command, shell: clap_complete::Shell) -> Vec<u8> {
    let (name, mut script) = (command.get_name().to_owned(), Vec::new());
    clap_complete::generate(shell, &mut command, name, &mut script);
    script
}

/// The man page, in roff. One page holds it all, so it refers to none for the subcommands.
pub fn man_page(mut command: Command) -> io::Result<Vec<u8>> {
    command.build();
    let (man, mut page) = (Man::new(command.clone()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;

    let mut roff = Roff::new();
    list(&mut roff, "SUBCOMMANDS", command.get_subcommands().map(described));
    roff.control("SH", ["COMMANDS"]).control("nf", []);
    let help = Session::new().execute("help").map(|reply| reply.text().to_string());
    for line in help.unwrap_or_default().lines() {
        roff.text([roman(line)]);
    }
    roff.control("fi", []).control("SH", ["EXIT STATUS"]).text([roman(EXIT_STATUS)]);
    list(&mut roff, "ENVIRONMENT", ENVIRONMENT);
    list(&mut roff, "EXAMPLES", EXAMPLES);
    roff.to_writer(&mut page)?;
    Ok(page)
}

/// How a subcommand is called, and what it does.
fn described(subcommand: &Command) -> (String, String) {
    let mut form = subcommand.get_bin_name().unwrap_or(subcommand.get_name()).to_owned();
    let mut about = subcommand.get_about().map(|about| format!("{about}.")).unwrap_or_default();
    for argument in subcommand.get_positionals() {
        form.push_str(&format!(" {argument}"));
        let values = argument.get_possible_values();
        if !values.is_empty() {
            let names = Vec::from_iter(values.iter().map(|value| value.get_name()));
            about.push_str(&format!(" {argument} is one of {}.", names.join(", ")));
        }
    }
    for option in subcommand.get_opts().filter(|option| !option.is_global_set()) {
        form.push_str(&format!(" [{option}]"));
        if let (Some(help), [default]) = (option.get_help(), option.get_default_values()) {
            about.push_str(&format!(" {option}: {help}. The default is {}.", default.display()));
        }
    }
    (form, about)
}

fn list<T: Into<String>>(roff: &mut Roff, title: &str, items: impl IntoIterator<Item = (T, T)>) {
    roff.control("SH", [title]);
    for (term, meaning) in items {
        roff.control("TP", []).text([bold(term)]).text([roman(meaning)]);
    }
}
