//! `suggest` finds equations, and `take` types them.

use super::caveats::note_empty_question;
use super::front_end::{Code, FrontEnd, through};
use crate::analysis::{Advice, Given, KeptDerivation};
use crate::report::answer::Answer;
use crate::report::answer::prove::Decided;
use crate::report::answer::ruling::Ruling;
use crate::report::answer::suggest::{Edit, Suggested, Taken};
use crate::report::answer::verdict::Judgement;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::InputFault;
use crate::report::note::Note;
use crate::session::call::Call;
use crate::session::change::Change;
use crate::session::input::finish;
use crate::session::language::Purpose;
use crate::session::state::State;
use crate::session::workspace::Workspace;
use crate::syntax::{Dialect, Meaning, Notation, Tokens};
use crate::term::VariableId;

/// How many variables one equation may have.
const VARIABLES: usize = 6;
const USUAL: &str = "XYZUVW";

pub(super) fn suggest(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    through(call, tokens, search)
}

fn search(front_end: &dyn FrontEnd, call: &mut Call, code: Code) -> Outcome<Answer> {
    let asked = match code.length_without_note(call) {
        0 => front_end.resume(call).map(|()| None)?,
        _ => Some(front_end.read_question(call, code, Purpose::Decision)?),
    };
    let (question, variables) =
        (asked.as_ref().map(|it| it.question()), variables(&mut call.session.state));
    question.map_or(Ok(()), |question| note_empty_question(call, question))?;
    call.limit_size();
    let State { signature, terms, workspace, .. } = &mut call.session.state;
    let (problem, steps) =
        (workspace.problem(signature, terms)?, workspace.settings.steps.unwrap_or(usize::MAX));
    let Advice { suggestions, derivation } = problem.suggest(
        question,
        (workspace.given(), steps),
        (signature, &variables),
        terms,
        &mut call.budget,
    );
    call.make_room(0);
    call.change(Change::Suggested(suggestions.iter().map(|it| it.given.clone()).collect()));
    let mut reached = None;
    if let Some((asked, derivation)) = asked.as_ref().zip(derivation) {
        call.change(Change::Derivation(KeptDerivation::new(asked.text().into(), &derivation)));
        let verdict =
            Ruling::Decided(Decided::Judged(Judgement::Reachable(derivation, problem.strategy)));
        let answer = asked.write(call, verdict)?;
        reached = answer.verdict().map(|it| (it, answer.into_part()));
    }
    let suggestions = suggestions.into_iter().map(|it| (edits(call.workspace(), &it.given), it));
    Ok(Suggested {
        question: asked.map(|it| it.text().into()),
        suggestions: suggestions.map(|(edits, it)| (it, edits)).collect(),
        reached,
        stopped: call.budget.stopped(),
    }
    .into())
}

/// The user's short variables, and then new ones.
fn variables(State { signature, workspace, .. }: &mut State) -> Vec<VariableId> {
    let known = workspace.scope.meanings().filter(|it| matches!(it, Meaning::Variable(_)));
    let known = known.map(|it| it.name(signature).to_owned()).filter(|name| name.len() <= 2);
    let mut known = Vec::from_iter(known);
    known.sort_by_key(|name| USUAL.find(name.as_str()).unwrap_or(USUAL.len()));
    let fresh = USUAL.chars().map(String::from).chain((1..).map(|nth| format!("X{nth}")));
    let names = known.into_iter().chain(fresh.filter(|name| workspace.scope.get(name).is_none()));
    Vec::from_iter(names.take(VARIABLES)).iter().map(|name| signature.variable(name)).collect()
}

/// The commands that leave the session at step 0 with these equations, in this order.
fn edits(workspace: &Workspace, wanted: &Given) -> Vec<Edit> {
    let own = workspace.given();
    let more = wanted.equations.strip_prefix(&own.equations[..]);
    let first = [
        (workspace.has_progress() || workspace.choice.is_some()).then_some(Edit::Restart),
        more.is_none().then_some(Edit::RetractAll),
        (own.values != wanted.values).then_some(Edit::Values(wanted.values)),
    ];
    let equations = more.unwrap_or(&wanted.equations).iter().copied().map(Edit::Equation);
    first.into_iter().flatten().chain(equations).collect()
}

pub(super) fn take(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (span, number) = (tokens.span.clone(), tokens.number("the number of a suggestion")?);
    finish(tokens)?;
    let all = &call.workspace().suggestions;
    let unknown = InputFault::UnknownNumber {
        what: "suggestion",
        number,
        count: all.len(),
        command: "suggest",
    };
    let wanted = number
        .checked_sub(1)
        .and_then(|index| all.get(index))
        .ok_or_else(|| Failure::at(span, unknown))?;
    let edits = edits(call.workspace(), wanted);
    call.change(Change::Mark);
    for edit in &edits {
        let text = edit.command(call.printer().in_notation(Notation::Plain));
        let mut tokens = Tokens::new(&text, 0, Dialect::Command, &call.budget)?;
        let (name, span) = tokens.name("a command")?;
        (call.commands.find(&name, span)?.run)(call, &mut tokens).map_err(Failure::unplaced)?;
    }
    call.notes.retain(|note| matches!(note, Note::Declared(_) | Note::MergesGone));
    Ok(Taken(edits).into())
}
