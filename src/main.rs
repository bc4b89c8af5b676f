//! The `inmost` command: flags and exit status.

mod shell;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{ColorChoice, CommandFactory, Parser, Subcommand, ValueHint};

use self::shell::manual;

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
    /// A script (.inm), a saved session (.ron), an OCaml program (.ml), or a specification (Timbuk, ARI or TPDB)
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
    /// Print the script that makes a shell complete this command line
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
}

fn main() -> ExitCode {
    let Arguments { files, mut commands, interactive, json, keep_going, color, ascii, action } =
        Arguments::parse();
    match action {
        Some(Action::Replay { file }) => commands.push(shell::command_on("replay", &file)),
        Some(Action::Completions { shell }) => {
            shell::print(Ok(manual::completions(Arguments::command(), shell)));
            return ExitCode::SUCCESS;
        }
        Some(Action::Man) => {
            shell::print(manual::man_page(Arguments::command()));
            return ExitCode::SUCCESS;
        }
        None => {}
    }
    let output = shell::Output::new(json, color, ascii);
    if shell::run(&files, &commands, interactive, keep_going, output) {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}
