//! The `inmost` command: flags and exit status.

mod shell;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::error::ErrorKind;
use clap::{ColorChoice, CommandFactory, FromArgMatches, Parser, Subcommand, ValueHint};

use self::shell::{competition, manual, project};

/// Reachability analysis of term rewriting by tree automata completion.
///
/// Files are taken in order, and then the -e commands. With neither a script nor -e, commands
/// then come from standard input. Type `help` there for the commands.
#[derive(Parser)]
#[command(
    version,
    disable_help_subcommand = true,
    subcommand_value_name = "SUBCOMMAND",
    subcommand_help_heading = "Subcommands",
    after_help = format!("Exit status: {}", manual::EXIT_STATUS)
)]
struct Arguments {
    /// A script (.inm), a Jupyter notebook (.ipynb), a saved session (.ron), an OCaml program (.ml), or a specification (Timbuk, ARI or TPDB)
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Run a command after the files
    #[arg(short = 'e', long = "execute", value_name = "COMMAND", value_hint = ValueHint::Other)]
    commands: Vec<String>,

    /// Read commands from standard input afterwards
    #[arg(short, long)]
    interactive: bool,

    /// Print one JSON object on one line for each command
    #[arg(long, global = true)]
    json: bool,

    /// Go on after a failed command
    #[arg(long)]
    keep_going: bool,

    /// When to use colour; `auto` honours NO_COLOR
    #[arg(long, value_name = "WHEN", default_value = "auto", global = true)]
    color: ColorChoice,

    /// Print only ASCII, apart from your own names
    #[arg(long, global = true)]
    ascii: bool,

    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(Subcommand)]
enum Action {
    /// Run the cells of a saved session again, and fail at the first output that differs
    Replay {
        #[arg(value_name = "FILE.ron")]
        file: PathBuf,
    },
    /// Answer the query of a file: YES (infeasible), NO or MAYBE, and then the justification
    Infeasible {
        /// An ARI or COPS file with a query
        #[arg(value_name = "FILE")]
        file: PathBuf,
        /// End within this time
        #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = competition::seconds, value_hint = ValueHint::Other)]
        time: Duration,
    },
    /// Say whether every term terminates: YES, NO or MAYBE, and then the justification
    Terminates {
        /// An ARI, TPDB, XTC or Timbuk file
        #[arg(value_name = "FILE")]
        file: PathBuf,
        /// Without this, the strategy is the file's, or else standard
        #[arg(long, value_name = "S", value_parser = ["innermost", "leftmost", "rightmost", "standard", "outermost"])]
        strategy: Option<String>,
        /// End within this time
        #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = competition::seconds, value_hint = ValueHint::Other)]
        time: Duration,
    },
    /// Find the exceptions that can escape the functions of an OCaml project, and the calls that loop
    Audit(project::Audit),
    /// Compare the functions of OCaml files with those of a reference
    Equivalent(project::Equivalent),
    /// Use inmost in Jupyter
    #[cfg(feature = "jupyter")]
    #[command(subcommand)]
    Jupyter(shell::jupyter::Action),
    /// Print the script that makes a shell complete this command line
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
}

/// The subcommands that the first release lacked, each with a name that no argument can hold.
const LATER: [(&str, &str); 5] = [
    ("audit", "\0a"),
    ("equivalent", "\0e"),
    ("infeasible", "\0i"),
    ("jupyter", "\0j"),
    ("terminates", "\0t"),
];

impl Arguments {
    /// A file may be called like one of the `LATER` subcommands. The word then names it, unless what
    /// follows is for the subcommand.
    fn read() -> Self {
        let parsed = Self::try_parse();
        let taken = Vec::from_iter(LATER.into_iter().filter(|(word, _)| Path::new(word).exists()));
        let is_file = !taken.is_empty()
            && match &parsed {
                Ok(Self { action: Some(Action::Infeasible { file, .. }), .. }) => {
                    !competition::loads(file, &["set time 0.001", "infeasible"])
                }
                Ok(Self { action: Some(Action::Terminates { file, .. }), .. }) => {
                    !competition::loads(file, &[])
                }
                Ok(Self { action: Some(Action::Audit(_)), .. }) => {
                    competition::loads(Path::new("audit"), &[]) && Path::new("audit").is_file()
                }
                Ok(Self { action: Some(Action::Equivalent(_)), .. }) => {
                    competition::loads(Path::new("equivalent"), &[])
                        && Path::new("equivalent").is_file()
                }
                Ok(_) => false,
                Err(error) => error.use_stderr(),
            };
        let hidden = |it: clap::Command| match taken.iter().find(|(word, _)| *word == it.get_name())
        {
            Some(&(_, unspeakable)) => it.name(unspeakable),
            None => it,
        };
        let without = || Self::command().mut_subcommands(hidden);
        let as_file = is_file.then(|| Self::from_arg_matches(&without().try_get_matches()?));
        as_file.and_then(Result::ok).map_or(parsed, Ok).unwrap_or_else(|error| error.exit())
    }
}

fn main() -> ExitCode {
    let Arguments { files, mut commands, interactive, json, keep_going, color, ascii, action } =
        Arguments::read();
    let output = shell::Output::new(json, color, ascii);
    let status = |succeeded| if succeeded { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    let is_alone = !interactive && files.is_empty() && commands.is_empty();
    let compete = |question: competition::Question, file: PathBuf, time| {
        if !is_alone {
            let name = question.command();
            let message =
                format!("`{name}` takes one file and no commands; try `inmost FILE -e {name}`");
            Arguments::command().error(ErrorKind::ArgumentConflict, message).exit();
        }
        status(competition::answer(question, &file, time, &output))
    };
    match action {
        Some(Action::Infeasible { file, time }) => {
            return compete(competition::Question::Infeasible, file, time);
        }
        Some(Action::Terminates { file, strategy, time }) => {
            return compete(competition::Question::Terminates(strategy), file, time);
        }
        Some(Action::Audit(_) | Action::Equivalent(_)) if !is_alone => {
            let message = "`audit` and `equivalent` take no other files or commands; at the prompt, they are commands too";
            Arguments::command().error(ErrorKind::ArgumentConflict, message).exit();
        }
        Some(Action::Audit(audit)) => return status(audit.run(&output)),
        Some(Action::Equivalent(equivalent)) => return status(equivalent.run(&output)),
        Some(Action::Replay { file }) => commands.push(shell::command_on("replay", &file)),
        Some(Action::Completions { shell }) => {
            shell::print(Ok(manual::completions(Arguments::command(), shell)));
            return ExitCode::SUCCESS;
        }
        #[cfg(feature = "jupyter")]
        Some(Action::Jupyter(action)) => return status(action.run(&output)),
        Some(Action::Man) => {
            shell::print(manual::man_page(Arguments::command()));
            return ExitCode::SUCCESS;
        }
        None => {}
    }
    status(shell::run(&files, &commands, interactive, keep_going, output))
}
