//! `inmost infeasible FILE` and `inmost terminates FILE`, which answer as the competitions ask: `YES`,
//! `NO` or `MAYBE` on the first line, then the justification, and all within the time.

use std::panic::resume_unwind;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use inmost::session::{Reply, Session, Text};
use serde_json::{Value, json};

use super::{Output, command_on, print};

/// The searches leave a twentieth of the time for their answer, within these bounds.
const LEAST_MARGIN: Duration = Duration::from_millis(100);
const MOST_MARGIN: Duration = Duration::from_secs(2);
/// How many steps of a derivation, or lines of a table, the justification shows.
const SHOWN: usize = 1_000;
const OUT_OF_TIME: &str = "the time ran out.";

pub enum Question {
    Infeasible,
    /// Whether all terms terminate, under this strategy or else the file's.
    Terminates(Option<String>),
}

impl Question {
    pub fn command(&self) -> &'static str {
        match self {
            Self::Infeasible => "infeasible",
            Self::Terminates(_) => "terminates",
        }
    }

    /// The commands that make a loaded file the problem of the competition.
    fn setting(&self, session: &mut Session) -> Vec<String> {
        let Self::Terminates(strategy) = self else { return vec!["strategy standard".into()] };
        // Terms over two new symbols play the variables of the competition's terms.
        let names = String::from_iter(
            ["ops", "vars"].iter().filter_map(|it| session.execute(it)).map(|it| it.to_json()),
        );
        let mut other = String::from("other");
        while names.contains(&other) {
            other.push('_');
        }
        let strategy = strategy.iter().map(|strategy| format!("strategy {strategy}"));
        strategy.chain([format!("ops {other}:0 {other}s:2"), "start _".into()]).collect()
    }
}

/// Reads the value of `--time`.
pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.trim_end_matches('s').parse().ok().filter(|&seconds| seconds > 0.0);
    seconds
        .and_then(|it| Duration::try_from_secs_f64(it).ok())
        .ok_or("give a positive number of seconds")
}

/// Prints the answer, and says whether there was a question to answer.
pub fn answer(question: Question, file: &Path, time: Duration, output: &Output) -> bool {
    let margin = (time / 20).clamp(LEAST_MARGIN, MOST_MARGIN).min(time / 2);
    let (file, brief, (sender, receiver)) = (file.to_owned(), !output.is_json(), mpsc::channel());
    let ((warn, warnings), command) = (mpsc::channel(), question.command());
    // Whatever the work is busy with, this thread is free to answer in time.
    let worker = thread::spawn(move || {
        let mut session = Session::new();
        session.set_brief(brief);
        _ = sender.send(ask(&question, &mut session, &file, time - margin, &warn));
    });
    let reply = match receiver.recv_timeout(time - margin / 2) {
        Ok(reply) => reply,
        Err(RecvTimeoutError::Timeout) => None,
        Err(RecvTimeoutError::Disconnected) => {
            worker.join().map_or_else(|it| resume_unwind(it), |()| None)
        }
    };
    warnings.try_iter().for_each(|text| output.notice(&text));
    let Some(reply) = reply else {
        let text = format!("unknown: {OUT_OF_TIME}\n");
        let object = json!({
            "command": command, "ok": true, "text": text,
            "verdict": "unknown", "reason": OUT_OF_TIME, "stop": "time",
        });
        print(Ok(if brief { format!("MAYBE\n{text}") } else { format!("{object}\n") }.into()));
        return true;
    };
    if brief && reply.is_ok() {
        let fields: Value = serde_json::from_str(&reply.to_json()).unwrap_or_default();
        // The shell's own answer would advise a command.
        if let (Some(reason), "time", true) = (
            fields["reason"].as_str(),
            fields["stop"].as_str().unwrap_or(""),
            fields["fault"].is_null(),
        ) {
            print(Ok(format!(
                "MAYBE\nunknown: {reason}\nThe time ran out (`--time` allows more).\n"
            )
            .into()));
            return true;
        }
        print(Ok(match fields["verdict"].as_str() {
            Some("infeasible" | "terminates") => "YES\n",
            Some("feasible" | "loops") => "NO\n",
            _ => "MAYBE\n",
        }
        .into()));
    }
    output.reply(&reply, false);
    reply.is_ok()
}

/// Whether a file loads, and these commands then succeed.
pub fn loads(file: &Path, commands: &[&str]) -> bool {
    let (mut session, load) = (Session::new(), command_on("load", file));
    [&*load]
        .iter()
        .chain(commands)
        .all(|command| session.execute(command).is_some_and(|reply| reply.is_ok()))
}

/// The reply to the question, or the first failure. There is none if the time ran out before either.
/// What the reader has to say of the file goes to `warn`.
fn ask(
    question: &Question,
    session: &mut Session,
    file: &Path,
    time: Duration,
    warn: &Sender<Text>,
) -> Option<Reply> {
    let began = Instant::now();
    let mut commands = vec![
        "set time off".into(),
        "strategy standard".into(),
        command_on("load", file),
        "set show off".into(),
    ];
    for is_loaded in [false, true] {
        if is_loaded {
            commands = [question.setting(session), vec![format!("set show {SHOWN}")]].concat();
        }
        for command in &commands {
            let reply = session.execute(command)?;
            if !reply.is_ok() {
                return Some(reply);
            }
            _ = warn.send(reply.warnings().clone());
        }
    }
    let left = time.checked_sub(began.elapsed())?.as_millis().max(1);
    session.execute(&format!("set time {}", left as f64 / 1000.0))?;
    session.execute(question.command())
}
