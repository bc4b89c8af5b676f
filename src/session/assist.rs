//! What a line editor asks of a session: the prompt, completions, hints and highlighting.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::call::Argument;
use super::commands::{COMMANDS, QUESTIONS, SETTINGS};
use super::export::{PICTURE_WORDS, TOOLS};
use super::input::{first_word, inner_command};
use super::language::BUILT_IN;
use super::live::Session;
use super::toplevel::directive;
use crate::Budget;
use crate::report::product::{Names, Sort};
use crate::report::text::Tag;
use crate::report::words::{STRATEGIES, strategy_name};
use crate::syntax::{Dialect, Scope, Span, Tokens, is_plain, keyword_if, quoted};

/// Tab offers a side of a rule cut short beyond this length. Such a rule needs `edit`.
const LONGEST_SIDE: usize = 1_000;
/// The effort to count the blocked pairs before each prompt, which is too little to be felt.
const BLOCKED_TICKS: u64 = 20_000;
/// The most states, or rules, that are offered.
const MOST_OFFERED: usize = 500;

/// The names of a session at one moment, for an editor to use while a line is typed.
#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    /// The scope is shared with the session, so that many names do not slow the prompt.
    scope: Arc<Scope>,
    languages: Vec<String>,
    objects: Vec<String>,
    equations: Vec<String>,
    attempts: Vec<String>,
    suggestions: usize,
    states: Vec<String>,
    rules: Vec<String>,
    /// The names of the OCaml program, and of its sets.
    program: Vec<String>,
    has_program: bool,
    is_toplevel: bool,
    /// How many pairs are open, and how many are blocked.
    pairs: (usize, usize),
    /// How many steps are complete.
    steps: usize,
    cells: usize,
}

/// What can stand at the end of a line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Candidates {
    /// The path of a file.
    Path,
    /// One of these words, in place of all from this byte on.
    Words(usize, Vec<String>),
}

impl Session {
    /// The strategy and the step, such as `innermost 3`. A star marks a fixpoint, and a plus that
    /// the next step is under way.
    pub fn prompt(&self) -> String {
        let workspace = &self.state.workspace;
        let strategy = strategy_name(workspace.strategy);
        match self.state.current_engine().map(|engine| &engine.completion) {
            Some(completion) => format!(
                "{strategy} {}{}",
                completion.step_count(),
                if completion.is_fixpoint() {
                    "*"
                } else if completion.is_within_step() {
                    "+"
                } else {
                    ""
                }
            ),
            None if !workspace.has_progress() => format!("{strategy} 0"),
            None => format!("{strategy} ?"),
        }
    }

    /// Whether the prompt is an OCaml toplevel.
    pub fn is_toplevel(&self) -> bool {
        self.is_toplevel
    }

    /// The names that can be typed now.
    pub fn vocabulary(&self) -> Vocabulary {
        let (state, workspace) = (&self.state, &self.state.workspace);
        let (mut states, mut pairs, mut steps) = (Vec::new(), (0, 0), 0);
        if let Some(engine) = state.current_engine() {
            let completion = &engine.completion;
            let blocked = Budget::default()
                .attempt(BLOCKED_TICKS, |budget| completion.blocked(MOST_OFFERED, budget));
            pairs = (
                completion.open_pair_count(),
                blocked.ok().flatten().map_or(0, |found| found.len()),
            );
            steps = completion.step_count();
            let names = Names::new(engine, state.printer(), &workspace.scope);
            let entries = || names.entries().take(MOST_OFFERED);
            states.extend(entries().map(|entry| names.q(entry.q)));
            states.extend(
                entries()
                    .filter(|_| !names.is_standard())
                    .map(|entry| format!("<{},{}>", names.q(entry.q), names.p(entry.p))),
            );
        } else if let Some(start) = workspace.named_states(&state.signature) {
            states.extend(
                start
                    .states()
                    .take(MOST_OFFERED)
                    .filter_map(|q| start.name(q))
                    .map(|name| quoted(name).into_owned()),
            );
        }
        let (trs, printer) =
            (workspace.trs(), state.printer().in_notation(workspace.notation(&state.signature)));
        let rules = trs.rules().take(MOST_OFFERED);
        let interpreter =
            workspace.interpreter.clone().or_else(|| self.is_toplevel.then(Default::default));
        let program = interpreter.map(|interpreter| {
            let sets = interpreter.named_sets().into_iter().map(|(name, _)| format!("@{name}"));
            sets.chain(interpreter.words()).collect()
        });
        Vocabulary {
            program: program.unwrap_or_default(),
            has_program: workspace.is_ocaml(),
            is_toplevel: self.is_toplevel,
            scope: Arc::clone(&workspace.scope),
            languages: workspace
                .language_names()
                .chain(BUILT_IN)
                .map(|name| format!("@{}", quoted(name)))
                .collect(),
            objects: workspace.object_names().map(|name| quoted(name).into_owned()).collect(),
            equations: workspace.equations().iter().map(|(name, _)| name.to_string()).collect(),
            attempts: workspace.attempts.keys().map(|name| quoted(name).into_owned()).collect(),
            suggestions: workspace.suggestions.len(),
            states,
            pairs,
            steps,
            cells: state.history.cells().len(),
            rules: rules.map(|(_, rule)| printer.rule(rule, LONGEST_SIDE)).collect(),
        }
    }
}

impl Vocabulary {
    /// The ways to go on from the end of `line`.
    pub fn complete(&self, line: &str) -> Candidates {
        if let Some(at) = inner_command(line).filter(|&at| at < line.len()) {
            return match self.complete_one(&line[at..]) {
                Candidates::Words(from, words) => Candidates::Words(at + from, words),
                other => other,
            };
        }
        self.complete_one(line)
    }

    fn complete_one(&self, line: &str) -> Candidates {
        let directive =
            directive(line).filter(|_| self.is_toplevel).map(|_| line.replacen('#', " ", 1));
        let is_phrase = self.is_toplevel && directive.is_none();
        let line = directive.as_deref().unwrap_or(line);
        let reads_code = |(name, span): (&str, Span)| match COMMANDS.find(name, 0..0) {
            Ok(command) if span.end < line.len() && command.argument == Argument::Source => {
                // The first two take terms as well.
                self.has_program
                    && !["show", "member"].contains(&name)
                    && line.trim_end() != "assert"
            }
            command => {
                span.end < line.len() && command.is_ok_and(|it| it.argument == Argument::Phrase)
            }
        };
        if !is_phrase && !first_word(line).is_some_and(reads_code) {
            return self.complete_command(line);
        }
        let from = line.trim_end_matches(|c| is_plain(c) || c == '@' || c == '.').len();
        // A module's members are offered once its name is there.
        let fits = |word: &&String| {
            word.strip_prefix(&line[from..]).is_some_and(|rest| !rest.contains('.'))
        };
        let mut words = Vec::from_iter(self.program.iter().filter(fits).cloned());
        if let Candidates::Words(_, more) = self.complete_command(line)
            && line.split_whitespace().next() == Some("assert")
            && line[..from]
                .split_whitespace()
                .all(|word| ["assert", "not", "decide"].contains(&word))
        {
            words = more;
        }
        words.sort();
        words.dedup();
        Candidates::Words(from, words)
    }

    /// The symbols, as they are written.
    fn symbols(&self) -> Vec<String> {
        let symbols = self.scope.names().filter(|name| self.scope.symbol(name).is_some());
        symbols.map(|name| quoted(name).into_owned()).collect()
    }

    /// The symbols and the variables, as they are written.
    fn names(&self) -> Vec<String> {
        self.scope.names().map(|name| quoted(name).into_owned()).collect()
    }

    /// Whether a piece of a line is the name of a symbol, with or without quotes.
    fn is_symbol(&self, piece: &str) -> bool {
        let tokens = Tokens::new(piece, 0, Dialect::Command, &Budget::default());
        let name = tokens.and_then(|mut tokens| tokens.name("a symbol"));
        name.is_ok_and(|(name, _)| self.scope.symbol(&name).is_some() && quoted(&name) == piece)
    }

    fn complete_command(&self, line: &str) -> Candidates {
        let open_pair = line.rfind('<').filter(|&at| !line[at..].contains(['>', ' ']));
        let open_quote = line.rfind('"').filter(|_| line.matches('"').count() % 2 == 1);
        let from = open_quote
            .or(open_pair)
            .unwrap_or_else(|| line.trim_end_matches(|c| is_plain(c) || c == '@').len());
        let before: Vec<_> = line[..from].split_whitespace().collect();
        let owned = |words: &[&str]| Vec::from_iter(words.iter().map(|&word| word.to_owned()));
        let command_names = || COMMANDS.all().map(|command| command.name.to_owned());
        let terms = || [&self.names()[..], &self.languages, &self.states].concat();
        let in_first_argument = before.len() == 1
            || before.len() == 2 && (!line[..from].ends_with(' ') || open_quote.is_some());
        let mut words = match before[..] {
            [] => command_names().collect(),
            ["load" | "source" | "open" | "save" | "replay" | "export" | "check", ..]
                if in_first_argument =>
            {
                return Candidates::Path;
            }
            ["export", _, .., "for"] => owned(&TOOLS),
            ["export", _, ..] => {
                [owned(&["for"]), owned(&PICTURE_WORDS), owned(&Sort::ALL.map(Sort::name)), terms()]
                    .concat()
            }
            ["picture", "pair"] => numbers(1..=self.pairs.0 + self.pairs.1),
            ["picture", ..] => {
                [owned(&PICTURE_WORDS), owned(&Sort::ALL.map(Sort::name)), terms()].concat()
            }
            ["replace" | "insert" | "drop", "cell"] | ["history"] => numbers(1..=self.cells),
            ["insert"] => owned(&["cell"]),
            ["edit"] => owned(&["cells"]),
            ["load", _] => owned(&["as"]),
            ["replay", _] => owned(&["step"]),
            ["help"] => command_names().chain(["languages".into()]).collect(),
            ["strategy"] => owned(&STRATEGIES.map(|(name, _)| name)),
            ["set"] => owned(&SETTINGS.map(|(name, _)| name)),
            ["freeze" | "order"] => self.symbols(),
            ["freeze" | "order", ..] => Vec::new(),
            ["set", "list", ..] => self.symbols(),
            ["set", name] => SETTINGS
                .iter()
                .filter(|(other, _)| *other == name)
                .flat_map(|(_, (words, _))| owned(words))
                .collect(),
            ["run"] => owned(&["until"]),
            ["resolve"] => numbers(1..=self.pairs.0),
            ["pair"] => numbers(1..=self.pairs.0 + self.pairs.1),
            ["back"] => numbers(0..=self.steps),
            ["diff"] | ["diff", _] => [numbers(0..=self.steps), self.attempts.clone()].concat(),
            ["keep"] => self.attempts.clone(),
            ["take"] => numbers(1..=self.suggestions),
            ["merge", ..] => self.states.clone(),
            ["use"] => self.objects.clone(),
            ["drop"] => {
                let names = [&self.objects[..], &self.equations, &self.names()];
                [owned(&["rule", "cell"]), names.concat()].concat()
            }
            ["drop" | "pairs", "rule"] => numbers(1..=self.rules.len()),
            ["replace"] => [numbers(1..=self.rules.len()), owned(&["cell"])].concat(),
            // The rule as it is, to be changed in place.
            ["replace", number] if from == line.len() => {
                let index = number.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
                index.and_then(|index| self.rules.get(index)).cloned().into_iter().collect()
            }
            ["rule" | "replace", ..]
                if keyword_if(&format!("{}if", &line[..from]))
                    .is_some_and(|at| at.start == from) =>
            {
                owned(&["if"])
            }
            ["apply" | "retract" | "situations", ..] => self.equations.clone(),
            ["show"] => [self.objects.clone(), terms()].concat(),
            ["states"] => [owned(&["red", "values", "final", "new"]), self.states.clone()].concat(),
            [command @ ("transitions" | "pairs")] => [
                owned(if command == "pairs" { &["rule"] } else { &[] }),
                owned(&Sort::ALL.map(Sort::name)),
                owned(&["new"]),
                self.symbols(),
                self.states.clone(),
            ]
            .concat(),
            ["assert"] | ["assert", "not"] => {
                [owned(&QUESTIONS.map(|(name, _)| name)), owned(&["not", "decide"])].concat()
            }
            ["assert", "decide"] | ["assert", "not", "decide"] => {
                owned(&["reachable", "unreachable", "unknown"])
            }
            ["note" | "ops" | "vars", ..] => Vec::new(),
            _ => terms(),
        };
        words.retain(|word| word.starts_with(&line[from..]));
        words.sort();
        words.dedup();
        Candidates::Words(from, words)
    }

    /// The rest of the command's form, if `line` is just a command's name or the start of one.
    pub fn hint(&self, line: &str) -> Option<&'static str> {
        let line = if self.is_toplevel { line.strip_prefix('#')? } else { line };
        let mut fitting = COMMANDS.all().filter(|command| {
            !line.is_empty()
                && (command.name.starts_with(line) || line.strip_suffix(' ') == Some(command.name))
        });
        let exact = COMMANDS.all().find(|command| command.name == line);
        let command = exact.or_else(|| fitting.next().filter(|_| fitting.next().is_none()))?;
        command.syntax.get(line.len()..).filter(|rest| !rest.is_empty())
    }

    /// The pieces of a line, tagged by what they name.
    pub fn highlight<'a>(&self, line: &'a str) -> Vec<(Tag, &'a str)> {
        if self.is_toplevel {
            return vec![(Tag::Plain, line)];
        }
        let Some((name, span)) = first_word(line) else { return vec![(Tag::Faint, line)] };
        let is_known = COMMANDS.find(name, 0..0).is_ok()
            || span.end == line.len()
                && COMMANDS.all().any(|command| command.name.starts_with(name));
        let mut pieces = vec![
            (Tag::Faint, &line[..span.start]),
            (if is_known { Tag::Heading } else { Tag::Error }, name),
        ];
        let keyword = ["rule", "replace"].contains(&name).then(|| keyword_if(line)).flatten();
        let mut rest = &line[span.end..];
        while let Some(first) = rest.chars().next() {
            let length = match first {
                _ if name == "note" => rest.len(),
                '%' => rest.find('\n').unwrap_or(rest.len()),
                '"' => quoted_length(rest),
                _ if first == '@' || is_plain(first) => rest
                    .char_indices()
                    .skip(1)
                    .find(|&(_, c)| !is_plain(c))
                    .map_or(rest.len(), |(at, _)| at),
                _ => first.len_utf8(),
            };
            let (piece, has) = (&rest[..length], |words: &[String]| {
                words.iter().any(|word| word == &rest[..length])
            });
            pieces.push((
                match first {
                    '%' => Tag::Faint,
                    _ if keyword.as_ref().is_some_and(|at| at.start == line.len() - rest.len()) => {
                        Tag::Heading
                    }
                    _ if self.is_symbol(piece) => Tag::Term,
                    _ if has(&self.languages) || has(&self.states) => Tag::State,
                    _ => Tag::Plain,
                },
                piece,
            ));
            rest = &rest[length..];
        }
        pieces
    }
}

fn numbers(range: RangeInclusive<usize>) -> Vec<String> {
    range.take(MOST_OFFERED).map(|number| number.to_string()).collect()
}

/// The length of the name in quotes that a text begins with, or all of it if that is not closed.
fn quoted_length(text: &str) -> usize {
    let mut is_escaped = false;
    let closes = |&(_, c): &(usize, char)| {
        let was_escaped = std::mem::replace(&mut is_escaped, false);
        is_escaped = c == '\\' && !was_escaped;
        c == '"' && !was_escaped
    };
    text.char_indices().skip(1).find(closes).map_or(text.len(), |(at, _)| at + 1)
}
