//! Running one saved cell, and weighing how its outcome differs.

use std::mem::discriminant;
use std::sync::Arc;

use super::script::{Recorded, Script, SearchDependence};
use crate::automaton::Automaton;
use crate::notebook::format::{Revision, SavedChange};
use crate::report::answer::replay::{Difference, Gap};
use crate::report::answer::verdict::Verdict;
use crate::report::diagnostic::Origin;
use crate::report::failure::Outcome;
use crate::report::finding::{Finding, Language};
use crate::report::text::Text;
use crate::session::call::{Call, Catalogue};
use crate::session::change::{Change, Definition, Operation};
use crate::session::file::{encode, translation};
use crate::session::history::{Cell, Effect};
use crate::session::language::{Written, last_language, read_language};
use crate::session::live::Session;
use crate::session::perform::{Performed, perform};
use crate::session::sources::Sources;
use crate::syntax::{Dialect, Tokens};
use crate::{Budget, Limit};

/// The commands whose automaton is the search's choice, and not the user's.
const SEARCHES: [&str; 3] = ["solve", "eval", "decide"];

/// A cell that has run again.
pub(in crate::session) struct Rerun {
    pub input: String,
    pub output: Text,
    /// The gravest difference from the saved cell, if there is any.
    pub difference: Option<Difference>,
}

/// Runs the next cell of a script. Ctrl-C leaves it waiting, unless it came to an end by that.
pub(in crate::session) fn rerun(
    script: &mut Script,
    session: &mut Session,
    commands: Catalogue,
) -> Result<Option<Rerun>, Limit> {
    let cell = run_next(script, session, commands)?;
    // The end of an edit has nothing to show.
    while script.waiting.front().is_some_and(|it| matches!(it.cell.effect, Effect::Close)) {
        run_next(script, session, commands)?;
    }
    Ok(cell)
}

fn run_next(
    script: &mut Script,
    session: &mut Session,
    commands: Catalogue,
) -> Result<Option<Rerun>, Limit> {
    let Some(saved) = script.waiting.front() else { return Ok(None) };
    script.is_exact &= saved.cell.revision == Revision::CURRENT;
    let call = Call::new(session, commands, Sources::Recorded(&saved.cell));
    let origin = Origin { file: None, line: 1 };
    let is_command = matches!(saved.cell.effect, Effect::Changes(_) | Effect::Undo | Effect::Redo);
    let now = if !is_command || never_began(saved) {
        None
    } else {
        perform(call, &saved.cell.input, &origin)
    };
    let Some(now) = now else {
        let (input, output) = (saved.cell.input.clone(), saved.cell.output.clone());
        keep_place(saved, &output, session);
        script.advance(script.dependence());
        return Ok(Some(Rerun { input, output, difference: None }));
    };
    if !now.reply.is_ok() {
        session.monitor.budget().tick()?;
        keep_place(saved, now.reply.text(), session);
    }
    script.is_exact &= !now.reply.is_ok() || has_saved_rules(saved, session);
    let is_free = is_search(saved)
        || match script.dependence() {
            SearchDependence::None => false,
            SearchDependence::Automaton => {
                now.basis.used_automaton || saved.changes.iter().any(is_operation)
            }
            SearchDependence::Languages => true,
        };
    let standard = match (is_free, script.is_exact) {
        (true, _) => Standard::Verdicts,
        (false, true) => Standard::Exact,
        (false, false) => across_revisions(script, saved, &now, session),
    };
    let difference = compare(saved, &now, standard, session, commands);
    let rerun =
        Rerun { input: saved.cell.input.clone(), output: now.reply.text().clone(), difference };
    script.advance(dependence_after(script, saved, &now, session));
    Ok(Some(rerun))
}

/// What a cell must find again.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Standard {
    Exact,
    /// Verdicts, answers of yes or no, and languages, but nothing about how the automaton is built.
    Languages,
    /// Only a verdict that is the opposite of the saved one is a conflict.
    Verdicts,
}

impl Standard {
    /// How grave it is if a finding of this kind is another now.
    fn gap(self, finding: &Finding) -> Gap {
        match (self, finding) {
            (Self::Exact, _)
            | (Self::Languages, Finding::Holds(_) | Finding::Language(_) | Finding::Terms(_)) => {
                Gap::Conflict
            }
            _ => Gap::Outcome,
        }
    }
}

/// The standard for a cell that another revision ran.
fn across_revisions(
    script: &Script,
    saved: &Recorded,
    now: &Performed,
    session: &Session,
) -> Standard {
    let (state, input) = (&session.state, &saved.cell.input);
    let is_at_fixpoint = script.was_at_fixpoint()
        && state.current_engine().is_some_and(|engine| engine.completion.is_fixpoint());
    // The symbols of another translation are others, and an earlier one may have been wrong.
    let is_ocaml = state.workspace.has_rules_from_ocaml() || input.starts_with("ocaml");
    let is_check =
        input.split_whitespace().eq(["check"]) || input.split_whitespace().eq(["assert", "check"]);
    let is_stable = !now.basis.used_automaton || is_at_fixpoint && !now.basis.named_state;
    if is_stable && (is_check || !is_ocaml) { Standard::Languages } else { Standard::Verdicts }
}

/// Whether the cell that has just run translated its OCaml to the rules that were saved.
fn has_saved_rules(saved: &Recorded, session: &Session) -> bool {
    let state = &session.state;
    let changes = state.history.log.as_slice().last().into_iter().flat_map(|cell| cell.changes());
    let ours = changes.filter_map(|change| match change {
        Change::Ocaml(_, interpreter) => interpreter.own_rules(),
        _ => None,
    });
    let theirs = saved.changes.iter().filter_map(|change| match change {
        SavedChange::OcamlRules(rules) => Some(rules),
        _ => None,
    });
    theirs.zip(ours).all(|(theirs, ours)| {
        translation::encode(ours, state.printer(), &mut Budget::default()).as_ref() == Ok(theirs)
    })
}

fn is_search(saved: &Recorded) -> bool {
    SEARCHES.contains(&saved.cell.command())
}

/// Whether a limit stopped a run within step 0, or a search before it had anything to show. That
/// left no automaton, and no tick to stop at again: this time it might go on for ever.
fn never_began(saved: &Recorded) -> bool {
    let name = saved.cell.command();
    match saved.changes[..] {
        [SavedChange::Mark] => saved.cell.findings.is_empty() && ["run", "step"].contains(&name),
        [] => {
            saved.cell.findings.contains(&Finding::Verdict(Verdict::Unknown))
                && (is_search(saved) || name == "ocaml")
        }
        _ => false,
    }
}

fn is_operation(change: &SavedChange) -> bool {
    matches!(
        change,
        SavedChange::Steps(..)
            | SavedChange::Resolve(_)
            | SavedChange::Apply(_)
            | SavedChange::Unite(..)
    )
}

/// A cell that does nothing now keeps its place, so that a later `undo` or edit finds the right one.
fn keep_place(saved: &Recorded, output: &Text, session: &mut Session) {
    let effect = match &saved.cell.effect {
        Effect::Changes(_) if !saved.changes.is_empty() => Effect::Changes(vec![Change::Mark]),
        Effect::Undo | Effect::Redo => Effect::Failed,
        effect => effect.clone(),
    };
    let travels = effect.travels();
    session.push(Cell {
        output: output.clone(),
        findings: Vec::new(),
        effect,
        ..saved.cell.clone()
    });
    if travels {
        session.state.refold();
    }
}

fn compare(
    saved: &Recorded,
    now: &Performed,
    standard: Standard,
    session: &mut Session,
    commands: Catalogue,
) -> Option<Difference> {
    let is_exact = standard == Standard::Exact;
    let (mut differences, lines) =
        (Vec::new(), first_different_lines(&saved.cell.output, now.reply.text()));
    for then in &saved.cell.findings {
        let Some(ours) =
            now.basis.findings.iter().find(|ours| discriminant(*ours) == discriminant(then))
        else {
            continue;
        };
        let gap = match (then, ours) {
            _ if then == ours => continue,
            (Finding::Language(then), Finding::Language(ours))
                if is_same_language(then, ours, session, commands) =>
            {
                continue;
            }
            // Even under the user's own automaton, a derivation is the find of a search.
            (Finding::Verdict(Verdict::Unknown), _) => Gap::Outcome,
            (Finding::Verdict(_), Finding::Verdict(ours)) if *ours != Verdict::Unknown => {
                Gap::Conflict
            }
            _ => standard.gap(then),
        };
        // The lines say more than a digest of their terms does.
        let lines = lines.clone().filter(|_| matches!(then, Finding::Terms(_)));
        let (then, ours) = lines.unwrap_or_else(|| (then.words(), ours.words()));
        differences.push((gap, then, ours));
    }
    // An assertion that fails has its finding to say why.
    let (then, ours) = lines.clone().unwrap_or_default();
    if let Some(error) = now.error.clone().filter(|_| differences.is_empty()) {
        differences.push((if is_exact { Gap::Conflict } else { Gap::Outcome }, then, error));
    } else if now.reply.is_ok() && is_exact && saved_steps(saved) != steps_taken(session) {
        let steps = |counts: Vec<usize>| {
            Finding::Step(counts.into_iter().fold(0, usize::saturating_add)).words()
        };
        differences.push((Gap::Conflict, steps(saved_steps(saved)), steps(steps_taken(session))));
    } else if lines.is_some() {
        differences.push((Gap::Wording, then, ours));
    }
    let (gap, then, now) = differences.into_iter().rev().max_by_key(|&(gap, ..)| gap)?;
    Some(Difference {
        number: saved.number,
        input: saved.cell.input.clone(),
        gap,
        saved: then,
        now,
    })
}

fn saved_steps(saved: &Recorded) -> Vec<usize> {
    let steps = |change: &SavedChange| {
        if let SavedChange::Steps(count, _) = change { Some(*count) } else { None }
    };
    saved.changes.iter().filter_map(steps).collect()
}

/// The count of each series of steps in the cell that has just run.
fn steps_taken(session: &Session) -> Vec<usize> {
    let steps = |change: &Change| match change {
        Change::Operate(Operation::Steps(count, _)) => Some(*count),
        _ => None,
    };
    let last = session.state.history.log.as_slice().last();
    last.iter().flat_map(|cell| cell.changes()).filter_map(steps).collect()
}

/// The first two lines that differ. A text that has ended counts as an empty line.
fn first_different_lines(saved: &Text, now: &Text) -> Option<(String, String)> {
    let (saved, now) = (saved.to_string(), now.to_string());
    let mut pairs = saved.lines().chain([""]).zip(now.lines().chain([""]));
    pairs.find(|(saved, now)| saved != now).map(|(saved, now)| (saved.into(), now.into()))
}

/// Whether two descriptions read as one language. The session stays as it is.
fn is_same_language(
    one: &Language,
    other: &Language,
    session: &mut Session,
    commands: Catalogue,
) -> bool {
    let [one, other] = [one, other].map(|language| {
        let automaton =
            read(language, &mut Call::new(session, commands, Sources::Disk { folder: None }));
        session.state.refold();
        automaton
    });
    let (Ok(one), Ok(other)) = (one, other) else { return false };
    let mut budget = session.monitor.budget();
    matches!(one.separating_term(&other, &mut session.state.terms, &mut budget), Ok(None))
}

fn read(Language(lets, expression): &Language, call: &mut Call) -> Outcome<Arc<Automaton>> {
    // The user's limits were set for the command, and not for this.
    call.budget = call.untimed();
    for (name, set) in lets {
        let Written { expression, text } =
            read_language(call, &mut Tokens::new(set, 0, Dialect::Command, &call.budget)?)?;
        let definition = Definition { text, expression, captured: Vec::new(), is_partial: false };
        call.change(Change::Let(name.clone(), Arc::new(definition)));
    }
    Ok(last_language(call, &mut Tokens::new(expression, 0, Dialect::Command, &call.budget)?)?.1)
}

/// How much of the state depends on a search after a cell.
fn dependence_after(
    script: &Script,
    saved: &Recorded,
    now: &Performed,
    session: &Session,
) -> SearchDependence {
    let (workspace, before) = (&session.state.workspace, script.dependence());
    let reachable = Finding::Verdict(Verdict::Reachable);
    let restarts = |change: &SavedChange| {
        use SavedChange::{
            Load, Read, ReadThird, Restart, Rule, Splice, SplitValues, Start, StartBasic, Strategy,
            Use,
        };
        matches!(
            change,
            Load(None)
                | Read(None)
                | ReadThird(None)
                | Rule(..)
                | Splice(..)
                | Start(..)
                | StartBasic
                | Use(..)
                | Strategy(_)
                | SplitValues(_)
                | Restart
        )
    };
    match before {
        SearchDependence::Languages => before,
        SearchDependence::Automaton
            if now.basis.used_automaton && captures_otherwise(saved, session) =>
        {
            SearchDependence::Languages
        }
        // A counterexample leaves the automaton as it was.
        _ if saved.cell.findings.contains(&reachable)
            && now.basis.findings.contains(&reachable) =>
        {
            before
        }
        _ if is_search(saved) || workspace.choice.is_some() => SearchDependence::Automaton,
        // What `take` puts in force is the find of a search.
        _ if saved.cell.command() == "take" && !script.is_exact => SearchDependence::Languages,
        _ if saved.changes.iter().any(restarts)
            && workspace.choice.is_none()
            && !workspace.has_progress() =>
        {
            SearchDependence::None
        }
        _ => before,
    }
}

/// Whether the cell that has just run made a `let` or start terms that are not the saved ones.
fn captures_otherwise(saved: &Recorded, session: &Session) -> bool {
    let captures = |changes: &[SavedChange]| {
        let is_capture = |change: &&SavedChange| {
            matches!(change, SavedChange::Let { .. } | SavedChange::Start(..))
        };
        Vec::from_iter(changes.iter().filter(is_capture).map(|change| ron::to_string(change).ok()))
    };
    let (state, then) = (&session.state, captures(&saved.changes));
    let ours = |cell| encode(cell, state.printer(), &mut Budget::default()).ok();
    !then.is_empty()
        && state
            .history
            .log
            .as_slice()
            .last()
            .and_then(ours)
            .is_none_or(|ours| captures(&ours.changes) != then)
}
