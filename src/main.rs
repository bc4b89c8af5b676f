//! The `inmost` command: flags and exit status.

mod shell;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{ColorChoice, Parser, Subcommand};

/// Reachability analysis of term rewriting by tree automata completion.
///
/// Files are taken in order, and then the -e commands. With neither a script nor -e, commands
/// then come from standard input. Type `help` there for the commands.
#[derive(Parser)]
#[command(
    version,
    disable_help_subcommand = true,
    after_help = "Exit status: 0; 1 after a failed command, assertion or replay; 2 for a wrong call."
)]
struct Arguments {
    /// A script (.inm), a saved session (.ron), or a specification (Timbuk, ARI or TPDB)
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Run a command after the files
    #[arg(short = 'e', long = "execute", value_name = "COMMAND")]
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
}

fn main() -> ExitCode {
    let Arguments { files, mut commands, interactive, json, keep_going, color, ascii, action } =
        Arguments::parse();
    if let Some(Action::Replay { file }) = action {
        commands.push(shell::command_on("replay", &file));
    }
    let output = shell::Output::new(json, color, ascii);
    if shell::run(&files, &commands, interactive, keep_going, output) {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}
