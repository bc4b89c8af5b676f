//! inmost as a Jupyter kernel, and its registration.

mod kernel;
mod sockets;
mod wire;

use std::env::{self, var_os};
use std::error::Error;
use std::fs;
use std::path::PathBuf;

use clap::Subcommand;
use inmost::session::Text;
use serde_json::json;

use super::output::{Output, print};

type Outcome = Result<(), Box<dyn Error>>;

#[derive(Subcommand)]
pub enum Action {
    /// Register the kernel `inmost` for this user, or under $JUPYTER_DATA_DIR
    Install,
    /// Run the kernel. Jupyter does this
    Kernel {
        #[arg(value_name = "CONNECTION_FILE")]
        connection: PathBuf,
    },
}

impl Action {
    /// Says whether all went well.
    pub fn run(self, output: &Output) -> bool {
        let outcome = match self {
            Self::Install => install(output.is_json()),
            Self::Kernel { connection } => sockets::serve(&connection).map_err(|error| {
                format!("the kernel cannot serve {}: {error}\nhelp: let Jupyter start it, after `inmost jupyter install`", connection.display()).into()
            }),
        };
        let complain = |line: &str| output.notice(&Text::prose(line));
        outcome.map_err(|error| format!("error: {error}").lines().for_each(complain)).is_ok()
    }
}

/// Where Jupyter keeps this user's kernels.
fn data_folder() -> Option<PathBuf> {
    let named = |variable| var_os(variable).filter(|it| !it.is_empty()).map(PathBuf::from);
    named("JUPYTER_DATA_DIR").or_else(|| match env::consts::OS {
        "macos" => Some(env::home_dir()?.join("Library/Jupyter")),
        "windows" => Some(named("APPDATA")?.join("jupyter")),
        _ => Some(
            named("XDG_DATA_HOME")
                .or_else(|| Some(env::home_dir()?.join(".local/share")))?
                .join("jupyter"),
        ),
    })
}

fn install(is_json: bool) -> Outcome {
    const ELSEWHERE: &str = "help: name a folder that you may write to in JUPYTER_DATA_DIR";
    let folder = data_folder()
        .ok_or(format!("there is no home folder\n{ELSEWHERE}"))?
        .join("kernels/inmost");
    let specification = json!({
        "argv": [env::current_exe()?.to_string_lossy(), "jupyter", "kernel", "{connection_file}"],
        "display_name": "inmost",
        "language": "inmost",
        "interrupt_mode": "message",
    });
    let shown = folder.display().to_string();
    fs::create_dir_all(&folder)
        .and_then(|()| fs::write(folder.join("kernel.json"), format!("{specification:#}\n")))
        .map_err(|error| format!("cannot write to {shown}: {error}\n{ELSEWHERE}"))?;
    let text = format!("Registered the kernel `inmost` in {shown}. `jupyter lab` now offers it.\n");
    let object = json!({"command": "jupyter install", "ok": true, "path": shown, "text": text});
    print(Ok(if is_json { format!("{object}\n") } else { text }.into_bytes()));
    Ok(())
}
