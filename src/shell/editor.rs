//! The prompt: line editing, completion, hints, highlighting and history.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::ControlFlow;
use std::path::Path;

use inmost::session::{Candidates, Splitter, Tag, Vocabulary};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter, HistoryHinter};
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Behavior, ColorMode, CompletionType, Config, Context, Editor, Helper};

use super::brackets::Brackets;
use super::output::style;
use super::{Shell, Stop, state_folder};

const HISTORY: usize = 5_000;
/// A longer line is not highlighted, so that a large paste stays quick.
const LONGEST_HIGHLIGHTED: usize = 4_000;

struct Assistant {
    vocabulary: Vocabulary,
    /// The splitter as it is before this line. A copy of it tells whether the line is complete.
    splitter: Splitter,
    files: FilenameCompleter,
    colours: bool,
    /// Whether the line has been entered, so that no bracket stays picked out in it.
    is_entered: Cell<bool>,
}

/// Reads and runs commands until the user leaves. Gives false if the line editor failed.
pub fn converse(shell: &mut Shell) -> bool {
    let colours = shell.output.colours_stdout;
    let config = Config::builder().completion_type(CompletionType::List).color_mode(if colours {
        ColorMode::Forced
    } else {
        ColorMode::Disabled
    });
    let Ok(mut editor) = config
        .max_history_size(HISTORY)
        .and_then(|config| Editor::<Assistant, FileHistory>::with_config(config.build()))
    else {
        return false;
    };
    let history = state_folder().map(|folder| folder.join("history"));
    _ = history.as_ref().map(|path| editor.load_history(path));
    shell.output.begin_conversation();
    loop {
        editor.set_helper(Some(Assistant {
            vocabulary: shell.session.vocabulary(),
            splitter: shell.session.splitter(),
            files: FilenameCompleter::new(),
            colours,
            is_entered: Cell::new(false),
        }));
        let prompt = match shell.session.is_toplevel() {
            true => "# ".into(),
            false => format!("{}> ", shell.session.prompt()),
        };
        let input = match editor.readline(&prompt) {
            Ok(input) => input,
            Err(ReadlineError::Interrupted) => continue,
            Err(error) => return matches!(error, ReadlineError::Eof),
        };
        // Appending under a lock keeps the lines of other shells.
        if editor.add_history_entry(input.trim()).is_ok_and(|is_new| is_new) {
            _ = history.as_ref().map(|path| editor.append_history(path));
        }
        // The session would have to copy the names that the vocabulary shares with it.
        editor.set_helper(None);
        if run_lines(shell, &input) == ControlFlow::Break(Stop::Quit) {
            return true;
        }
    }
}

/// Asks whether to replace a file: at the terminal, wherever the output goes. Only a yes is a yes.
/// Enter, Ctrl-C and Ctrl-D keep the file, and so does a command that was typed ahead.
pub fn may_replace(path: &Path) -> bool {
    let name = path.to_string_lossy().replace(char::is_control, "?");
    let config = Config::builder().behavior(Behavior::PreferTerm).build();
    Editor::<Assistant, FileHistory>::with_config(config)
        .and_then(|mut editor| editor.readline(&format!("{name} exists. Replace it? [y/N] ")))
        .is_ok_and(|answer| ["y", "yes"].contains(&answer.trim().to_lowercase().as_str()))
}

/// Runs the commands of a line or a paste. A failure or Ctrl-C drops the rest.
fn run_lines(shell: &mut Shell, input: &str) -> ControlFlow<Stop> {
    let mut splitter = shell.session.splitter();
    let mut lines = input.split(['\n', '\r']);
    while let Some((command, _)) =
        lines.find_map(|it| splitter.push(it)).or_else(|| splitter.finish())
    {
        shell.execute(&command, None, 1)?;
        splitter.follow(&shell.session);
        if shell.progress.was_interrupted() {
            break;
        }
    }
    ControlFlow::Continue(())
}

impl Helper for Assistant {}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let start = line[..cursor].rfind('\n').map_or(0, |newline| newline + 1);
        let command = if is_open(self.splitter.clone(), &line[..start]) { 0 } else { start };
        match self.vocabulary.complete(&line[command..cursor]) {
            Candidates::Words(from, words) => {
                let is_command = line[command..command + from].trim().is_empty();
                let blank =
                    if is_command && words.len() == 1 && cursor == line.len() { " " } else { "" };
                let pair = |word: String| Pair { replacement: word.clone() + blank, display: word };
                Ok((command + from, words.into_iter().map(pair).collect()))
            }
            _ => self.files.complete_path(line, cursor),
        }
    }
}

/// A hint, and whether the right arrow takes it. The form of a command is only to be read.
struct Suggestion(String, bool);

impl Hint for Suggestion {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        self.1.then_some(&self.0)
    }
}

impl Hinter for Assistant {
    type Hint = Suggestion;

    fn hint(&self, line: &str, cursor: usize, context: &Context) -> Option<Suggestion> {
        // Without colour, a hint would look like what was typed.
        if cursor < line.len() || !self.colours {
            return None;
        }
        let earlier = || {
            HistoryHinter::new()
                .hint(line, cursor, context)
                .filter(|rest| !rest.contains('\n') && rest.len() < 200)
        };
        self.vocabulary
            .hint(line)
            .map(|form| Suggestion(form.into(), false))
            .or_else(|| Some(Suggestion(earlier()?, true)))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        if line.len() > LONGEST_HIGHLIGHTED {
            return line.into();
        }
        let pieces = self.vocabulary.highlight(line);
        let Brackets { pair, stray } = Brackets::of(&pieces, cursor);
        let pair = pair.filter(|_| !self.is_entered.get());
        let (mut painted, mut at) = (String::new(), 0);
        for (tag, piece) in pieces {
            let style = match pair {
                Some(pair) if pair.contains(&at) => style(Tag::Redex).underline(),
                _ if stray.contains(&at) => style(Tag::Error),
                _ => style(tag),
            };
            painted += &style.paint(piece).to_string();
            at += piece.len();
        }
        painted.into()
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        nu_ansi_term::Color::Blue.bold().paint(prompt).to_string().into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        style(Tag::Faint).paint(hint).to_string().into()
    }

    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        self.is_entered.set(kind == CmdKind::ForcedRefresh);
        line.len() <= LONGEST_HIGHLIGHTED
    }
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        // An empty line ends a command whose bracket the user has lost track of.
        let waits =
            is_open(self.splitter.clone(), context.input()) && !context.input().ends_with('\n');
        Ok(if waits { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

/// Whether a text ends inside a bracket, or inside a phrase of OCaml.
fn is_open(mut splitter: Splitter, text: &str) -> bool {
    text.lines().for_each(|line| drop(splitter.push(line)));
    splitter.finish().is_some()
}
