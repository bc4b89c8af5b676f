//! Questions about languages, and assertions.

use serde_json::json;

use super::{check, choose, verdict};
use crate::automaton::Automaton;
use crate::session::call::{Call, finish};
use crate::session::language::Purpose;
use crate::session::reply::{Failure, Outcome};
use crate::session::show::echo;
use crate::session::text::{Line, Tag, line_of, say};
use crate::syntax::language::Expression;
use crate::syntax::{Dialect, Token, Tokens, counted};
use crate::term::TermId;

impl Call<'_> {
    /// Gives the answer to a question.
    pub(super) fn answer(
        &mut self,
        holds: bool,
        so_far: &str,
        reason: Line,
        witness: Option<TermId>,
    ) {
        self.field("holds", holds);
        if let Some(witness) = witness {
            self.field("witness", self.whole_term(witness));
        }
        say!(
            self,
            Tag::Answer.of(if holds { "yes" } else { "no" }),
            Tag::Warning.of(so_far),
            ": ",
            reason
        );
    }

    fn witness(&self, term: TermId) -> Line {
        Tag::Term.of(self.printer().term(term, 1 << 20))
    }
}

pub(super) fn member(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let term = call.ground_term(tokens)?;
    tokens.expect(&Token::Word("in"), "the form is `member T in L`")?;
    let (written, language) = call.last_question(tokens, Purpose::Membership)?;
    let holds = language.holds(term, &call.session.state.terms, &mut call.budget)?;
    let so_far = call.so_far(&[&written.expression]);
    call.answer(
        holds,
        so_far,
        line_of![
            call.term(term),
            if holds { " is in " } else { " is not in " },
            echo(&written.text)
        ],
        None,
    );
    Ok(())
}

pub(super) fn empty(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let (written, language) = call.last_language(tokens)?;
    let witness = language.smallest_term(&mut call.session.state.terms, &mut call.budget)?;
    let so_far = call.so_far(&[&written.expression]);
    let reason =
        witness.map_or(" has no term".into(), |term| line_of![" has ", call.witness(term)]);
    call.answer(witness.is_none(), so_far, echo(&written.text).add(reason), witness);
    Ok(())
}

pub(super) fn finite(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let (written, language) = call.last_language(tokens)?;
    let (holds, so_far) =
        (language.is_finite(&mut call.budget)?, call.so_far(&[&written.expression]));
    call.answer(
        holds,
        so_far,
        echo(&written.text).add(if holds {
            " has finitely many terms"
        } else {
            " has infinitely many terms"
        }),
        None,
    );
    Ok(())
}

pub(super) fn subset(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    compare(call, tokens, false)
}

pub(super) fn equal(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    compare(call, tokens, true)
}

fn compare(call: &mut Call, tokens: &mut Tokens, both_ways: bool) -> Outcome {
    let first = call.read_language(tokens)?;
    tokens.expect(&Token::Mark(','), "put a comma between the two languages")?;
    let (second, theirs) = call.last_language(tokens)?;
    let ours = call.evaluate(&first.expression)?;
    let (terms, budget) = (&mut call.session.state.terms, &mut call.budget);
    let witness = if both_ways {
        ours.separating_term(&theirs, terms, budget)?
    } else {
        ours.term_outside(&theirs, terms, budget)?
    };
    let (left, right) = (echo(&first.text), echo(&second.text));
    let reason = match witness {
        None if both_ways => line_of![left, " and ", right, " have the same terms"],
        None => line_of!["every term of ", left, " is in ", right],
        Some(term) if ours.accepts(term, terms, budget)? => {
            line_of![call.witness(term), " is in ", left, " but not in ", right]
        }
        Some(term) => line_of![call.witness(term), " is in ", right, " but not in ", left],
    };
    let so_far = call.so_far(&[&first.expression, &second.expression]);
    call.answer(witness.is_none(), so_far, reason, witness);
    Ok(())
}

pub(super) fn terms(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let (written, language) = call.last_language(tokens)?;
    let ((lines, all), so_far) =
        (call.smallest(&language, call.show())?, call.so_far(&[&written.expression]));
    let (count, has_room) = (counted(lines.len(), "term"), lines.len() < call.show());
    lines.into_iter().for_each(|line| say!(call, line));
    let end = if all {
        format!("{count} in all")
    } else if has_room {
        "… and more, with millions of symbols each (`show L` writes each part once)".into()
    } else {
        format!("… and more: these are the smallest {count} (`set show` lists more)")
    };
    say!(call, Tag::Faint.of(end), Tag::Warning.of(so_far));
    Ok(())
}

pub(super) fn results(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    finish(tokens)?;
    let (written, language) =
        call.last_language(&mut Tokens::new("@results", 0, Dialect::Command, &call.budget)?)?;
    describe(call, &written.expression, &language)?;
    if call.workspace().results.is_none() {
        call.warn_of_repeated_variables();
    }
    Ok(())
}

/// Shows a language, with its smallest terms as fields.
pub(super) fn describe(call: &mut Call, expression: &Expression, language: &Automaton) -> Outcome {
    call.say_language(language)?;
    if !call.session.brief {
        let most = if call.show() == usize::MAX && !language.is_finite(&mut call.budget)? {
            20
        } else {
            call.show()
        };
        call.smallest(language, most)?;
    }
    if !call.so_far(&[expression]).is_empty() {
        say!(call, Tag::Warning.of("so far"), ": this is no fixpoint yet, and `run` may add more.");
    }
    Ok(())
}

#[derive(Clone, Copy)]
enum Question {
    Holds(fn(&mut Call, &mut Tokens) -> Outcome),
    Verdict(&'static str),
}

fn fixpoint(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    finish(tokens)?;
    let engine = call.engine()?;
    call.field("holds", engine.completion.is_fixpoint());
    call.say_standing(&engine);
    Ok(())
}

pub(in crate::session) const QUESTIONS: [&str; 10] = [
    "member",
    "empty",
    "finite",
    "subset",
    "equal",
    "check",
    "fixpoint",
    "reachable",
    "unreachable",
    "unknown",
];

pub(super) fn assert(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    use Question::{Holds, Verdict};
    let from = tokens.span.start;
    let wanted = !tokens.accept(&Token::Word("not"))?;
    let questions = [
        Holds(member),
        Holds(empty),
        Holds(finite),
        Holds(subset),
        Holds(equal),
        Holds(check::check),
        Holds(fixpoint),
        Verdict("reachable"),
        Verdict("unreachable"),
        Verdict("unknown"),
    ];
    let passes =
        match choose(tokens, "question", &Vec::from_iter(QUESTIONS.into_iter().zip(questions)))? {
            Holds(ask) => {
                ask(call, tokens)?;
                call.fields.get("holds") == Some(&json!(wanted))
            }
            Verdict(claim) => {
                verdict::reach(call, tokens)?;
                let verdict = &call.fields["verdict"];
                if wanted { verdict == claim } else { verdict != claim && verdict != "unknown" }
            }
        };
    let span = from..tokens.taken.max(from);
    if !passes {
        return Err(Failure::at(span, "the assertion fails", "the answer is above"));
    }
    let so_far = if call.fields.contains_key("so_far") { " so far" } else { "" };
    call.text = Default::default();
    say!(call, Tag::Answer.of("holds"), Tag::Warning.of(so_far), ": ", echo(&tokens.text()[span]));
    call.notes.clone().into_iter().for_each(|note| say!(call, note));
    Ok(())
}
