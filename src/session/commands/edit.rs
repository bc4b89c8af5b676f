//! The active TRS in the user's editor.
//!
//! The library starts no process: it hands a text to the session's editor, and gets one back. The
//! cell keeps that text as its source, so a replay needs no editor.

use rustc_hash::FxHashMap;

use super::cells;
use super::load::lines_in_place;
use super::rules::{active_rules, read_in_place_of, splice};
use crate::report::answer::Answer;
use crate::report::answer::rules::{EDITED, Edited, earlier_text, editing_header, editing_remark};
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::{EditFault, hint};
use crate::session::call::Call;
use crate::session::history::Source;
use crate::session::input::finish;
use crate::session::live::Rejected;
use crate::syntax::{Dialect, Reader, SyntaxError, Token, Tokens, has_conditions_next};
use crate::term::Rule;

pub(super) fn edit(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    if tokens.accept(&Token::Word("cells"))? {
        return cells::edit(call, tokens);
    }
    let given =
        if tokens.accept(&Token::Word("from"))? { Some(lines_in_place(tokens)?) } else { None };
    finish(tokens)?;
    let (old, state) = (active_rules(call), &call.session.state);
    let printer = state.printer().in_notation(state.workspace.notation(&state.signature));
    let lines = Vec::from_iter(old.iter().map(|&rule| printer.rule(rule, usize::MAX)));
    let is_typed = given.is_none() && call.sources.cell().is_none();
    let text = match given {
        Some(text) => text,
        None if is_typed => ask_editor(call, &lines)?,
        None => call.read(EDITED)?.text.to_string(),
    };
    call.draft.source = Some(Source { path: EDITED.into(), text: text.as_str().into() });
    // Emptying the file is the way to give up.
    if text.trim().is_empty() {
        return Ok(Edited {
            rules: old.len(),
            added: Vec::new(),
            removed: Vec::new(),
            is_same: true,
        }
        .into());
    }
    let known = FxHashMap::from_iter(lines.iter().map(String::as_str).zip(old.iter().copied()));
    let new = Tokens::new(&text, 0, Dialect::Command, &call.budget).and_then(|tokens| {
        read_in_place_of(call, 0..old.len(), &tokens, |reader, tokens| {
            read_all(reader, tokens, &known)
        })
    });
    let new = new.map_err(|error| {
        let failure = Failure::in_file(error.clone(), EDITED, &text);
        if !is_typed {
            return failure;
        }
        let remark = editing_remark(error.position(&text).0, &error.message);
        call.session.rejected = Some(Rejected { rules: lines.clone(), text: text.clone(), remark });
        failure.then(hint::EDIT_AGAIN)
    })?;
    let answer = Edited::between(&old, &new);
    if !answer.is_same {
        splice(call, 0..old.len(), new);
    }
    Ok(answer.into())
}

/// Opens the text that was last rejected, if the rules are still those that it was to replace.
fn ask_editor(call: &mut Call, lines: &[String]) -> Outcome<String> {
    let fresh = || lines.iter().fold(editing_header(), |text, line| text + line + "\n");
    let (text, remark) = match &call.session.rejected {
        Some(Rejected { rules, text, remark }) if rules == lines => {
            (text.trim_end().to_owned() + "\n", remark.as_str())
        }
        Some(Rejected { text, .. }) => (fresh() + &earlier_text(text), ""),
        None => (fresh(), ""),
    };
    let editor = call.session.editor.as_ref().ok_or(EditFault::NoEditor)?;
    let edited = editor(&(text + remark)).map_err(EditFault::EditorFailed)?;
    let edited = if remark.is_empty() { edited } else { edited.replace(remark, "") };
    call.session.rejected = None;
    // The time in the editor, and a Ctrl-C there, are none of this command's.
    call.session.monitor.reset();
    call.apply_limits();
    Ok(edited)
}

/// A line that is as it was written stands for the rule that it was written from. Read again, it
/// could differ: a later file may have given its names other meanings.
fn read_all(
    reader: &mut Reader,
    tokens: &mut Tokens,
    known: &FxHashMap<&str, Rule>,
) -> Result<Vec<Rule>, SyntaxError> {
    let mut rules = Vec::new();
    while tokens.next != Token::End {
        let start = tokens.span.start;
        let line = tokens.text()[start..].lines().next().unwrap_or("");
        if let Some(&rule) = known.get(line.trim_end()) {
            let mut after = tokens.clone();
            after.skip_to(start + line.len())?;
            // The next line may add conditions.
            if !has_conditions_next(&after) && after.next != Token::Mark(',') {
                rules.push(rule);
                *tokens = after;
                continue;
            }
        }
        // A line may be written as at the prompt, or with Maude's full stop.
        if tokens.next == Token::Word("rule")
            && matches!(tokens.beyond(1), Token::Word(_) | Token::Quoted(_))
        {
            tokens.take()?;
        }
        rules.push(reader.rule(tokens)?);
        tokens.accept_mark('.')?;
    }
    Ok(rules)
}
