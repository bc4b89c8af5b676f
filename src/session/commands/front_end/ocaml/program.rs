//! Loading a program, naming its sets, and choosing its calls.

use super::steps::{current, set_start, store, take, work_out};
use crate::ocaml::{Interpreter, Step, Stepped};
use crate::report::answer::Answer;
use crate::report::answer::define::Defined;
use crate::report::answer::ocaml::{OcamlDefined, OcamlStarted};
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::{InputFault, OcamlFault, StateFault};
use crate::session::call::Call;
use crate::session::change::Change;
use crate::session::commands::caveats::change_problem;
use crate::session::commands::front_end::code::Code;
use crate::session::history::Source;
use crate::session::language::BUILT_IN;

/// Makes a file the program.
pub(in crate::session::commands) fn load(call: &mut Call, source: Source) -> Outcome<OcamlDefined> {
    let Source { path, text } = source;
    let step = Step::Load(path.clone(), text.clone());
    let mut stepped = work_out(call, &step).map_err(|it| Failure::in_program(it, &path, &text))?;
    let whole = stepped.interpreter.translate(store(call))?.clone();
    let rules = stepped.interpreter.trs().rules().len();
    let defined =
        OcamlDefined { path: Some(path), rules, whole, ..list(call, &mut stepped, false) };
    change_problem(call, Change::Ocaml(step, stepped.interpreter.into()));
    Ok(defined)
}

/// Lists what a step has defined. Unless `is_patient`, its constants get little time to evaluate.
pub(super) fn list(call: &mut Call, stepped: &mut Stepped, is_patient: bool) -> OcamlDefined {
    let Stepped { interpreter, loaded } = stepped;
    let (items, failures) = interpreter.list(loaded, is_patient, &mut call.budget);
    OcamlDefined {
        items,
        defined: loaded.defined.clone(),
        skipped: loaded.skipped.clone(),
        modules: loaded.modules.clone(),
        libraries: loaded.libraries.clone(),
        failures,
        ..OcamlDefined::default()
    }
}

/// Takes some steps again, and then the old start. Gives those that now fail, with the reasons.
pub(super) fn take_again(
    call: &mut Call,
    steps: impl IntoIterator<Item = Step>,
    old: &Interpreter,
) -> Vec<(String, String)> {
    let start = old.calls().map(|calls| Step::Start(calls.into()));
    let failures = steps.into_iter().chain(start).filter_map(|step| {
        let text = match &step {
            Step::Name(name, _) => format!("@{name}"),
            Step::Start(text) => format!("start {text}"),
            Step::Load(text, _) | Step::Define(text) | Step::Lemma(text) => text.clone(),
        };
        Some((text, take(call, step).err()?.message))
    });
    failures.collect()
}

pub(super) fn reload(call: &mut Call) -> Outcome<Answer> {
    let old = current(call);
    let source = call.read_program(&old.roots().ok_or(StateFault::NothingLoaded)?)?;
    let defined = load(call, source)?;
    Ok(OcamlDefined { lost: take_again(call, old.definitions(), &old), ..defined }.into())
}

pub(super) fn name(call: &mut Call, code: Code) -> Outcome<Answer> {
    let code = code.strip("@").unwrap_or(code);
    let (name, rest) = code.word();
    if BUILT_IN.contains(&name) {
        return Err(Failure::at(code.from..code.from + name.len(), InputFault::BuiltIn(name)));
    }
    let set = rest.strip("=").filter(|_| !name.is_empty());
    let set = set.ok_or_else(|| Failure::at(rest.from..rest.from, OcamlFault::NoSet))?;
    take(call, Step::Name(name.into(), set.text.into())).map_err(|error| set.failure(error))?;
    Ok(Defined { name: name.into(), so_far: false }.into())
}

pub(super) fn start(call: &mut Call, code: Code) -> Outcome<Answer> {
    let interpreter = set_start(call, code)?;
    let start = interpreter.start().ok_or(OcamlFault::NoStart)?;
    let (text, type_text) =
        (interpreter.calls().unwrap_or_default().into(), start.type_text().into());
    Ok(OcamlStarted { text, type_text, atoms: start.atoms().to_vec() }.into())
}
