//! Why conditions hold: the steps of each, and under a step those of its own conditions.

use rustc_hash::FxHashSet;
use serde::Serialize;
use serde_json::{Map, Value};

use crate::Limit;
use crate::id::Id;
use crate::report::context::{Context, MOST_FIELDS};
use crate::report::render::{Prose, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::report::words::{WIDTH, raise};
use crate::syntax::{Printer, counted};
use crate::term::{Condition, Cursor, Direction, Evidence, InstanceId, Path, Substitution};

/// Conditions that nest deeper than this are indented no further.
const MOST_INDENT: usize = 40;
/// For each item that `set show` allows a list, so many lines are shown.
const LINES_PER_ITEM: usize = 4;
/// How many bytes of terms the JSON of all the paths may hold.
const MOST_BYTES: usize = 32 << 20;
/// What stands before a condition of a step.
const SINCE: &str = "since ";

/// Conditions, with a substitution and the paths that show them to hold under it.
#[derive(Clone, Copy)]
pub(super) struct Shown<'s> {
    pub conditions: &'s [Condition],
    pub substitution: &'s Substitution,
    pub paths: &'s [Path],
}

/// What is yet to be said.
enum Item {
    Condition(Line),
    Step(Line),
    /// The conditions of a step.
    Grounds(InstanceId),
    /// Steps for which there is no room.
    Rest,
}

/// The conditions of an instance, for the time of a call.
fn with_instance<T>(
    id: InstanceId,
    evidence: &Evidence,
    cx: &mut Context,
    work: impl FnOnce(Shown, &mut Context) -> T,
) -> T {
    let instance = &evidence.instances[id];
    let conditions = &cx.trs.rule(instance.rule).conditions(cx.terms).to_vec();
    work(Shown { conditions, substitution: &instance.substitution, paths: &instance.paths }, cx)
}

/// Says under a step why its conditions hold, in fewer lines than a list has.
pub(super) fn say_grounds(
    id: InstanceId,
    indent: usize,
    evidence: &Evidence,
    cx: &mut Context,
    out: &mut Prose,
) -> Rendered {
    let room = cx.show().div_ceil(2);
    let items = with_instance(id, evidence, cx, |shown, cx| shown.items(SINCE, room, evidence, cx));
    say_items(items?, (indent, room), evidence, cx, out)
}

/// Says the items with all that nests in them, in about `room` lines. No outermost condition is
/// left out.
fn say_items(
    items: Vec<Item>,
    (outermost, mut room): (usize, usize),
    evidence: &Evidence,
    cx: &mut Context,
    out: &mut Prose,
) -> Rendered {
    let (mut said, mut is_folded) = (FxHashSet::default(), false);
    let mut pending = Vec::from_iter(items.into_iter().rev().map(|item| (outermost, item)));
    while let Some((indent, item)) = pending.pop() {
        let margin = " ".repeat(MOST_INDENT.min(indent));
        match item {
            Item::Condition(line) | Item::Step(line) if room > 0 => {
                room -= 1;
                say!(out, margin, line);
            }
            Item::Condition(line) if indent == outermost => {
                is_folded = false;
                say!(out, margin, line);
            }
            Item::Grounds(id) if room > 0 && said.insert(id) => {
                let items = with_instance(id, evidence, cx, |shown, cx| {
                    shown.items(SINCE, room, evidence, cx)
                })?;
                pending.extend(items.into_iter().rev().map(|item| (indent + 5, item)));
            }
            Item::Grounds(_) if room > 0 => say!(out, margin, Tag::Faint.of("     as above")),
            _ if std::mem::replace(&mut is_folded, true) => {}
            _ => {
                let more = format!("  … and more steps ({} lists more)", raise("show", cx.show()));
                say!(out, " ".repeat(outermost), Tag::Faint.of(more));
            }
        }
    }
    Ok(())
}

impl Shown<'_> {
    pub(super) fn say(self, evidence: &Evidence, cx: &mut Context, out: &mut Prose) -> Rendered {
        let room = cx.show().saturating_mul(LINES_PER_ITEM);
        say_items(self.items("", room, evidence, cx)?, (2, room), evidence, cx, out)
    }

    /// A line for each condition and for each of its steps, but little more than `room` in all.
    fn items(
        self,
        lead: &str,
        room: usize,
        evidence: &Evidence,
        cx: &mut Context,
    ) -> Result<Vec<Item>, Limit> {
        let (signature, notation, mut items) = (cx.signature, cx.notation, Vec::new());
        for (condition, path) in self.conditions.iter().zip(self.paths) {
            let condition = condition.map(|side| cx.terms.instantiate(side, self.substitution));
            let steps = counted(path.len(), "step");
            let written = Tag::Term.of(cx.printer().condition(condition, WIDTH));
            items.push(Item::Condition(line_of![lead, written, format!(", in {steps}")]));
            let (path, rest) = path.split_at(path.len().min(room.saturating_sub(items.len() / 2)));
            let (mut links, budget) = (path.iter(), &mut cx.patience.limits());
            evidence.follow(condition.left, path, &cx.trs, cx.terms, budget, |cursor, terms| {
                let Some(link) = links.next() else { return };
                let (whole, instance) = (cursor.whole(terms), &evidence.instances[link.instance]);
                let printer = Printer { signature, terms }.in_notation(notation);
                let rule = instance.rule.index() + 1;
                items.push(Item::Step(line_of![
                    if link.direction == Direction::Forwards { "  -> " } else { "  <- " },
                    Tag::Term.of(printer.term(whole, WIDTH)),
                    Tag::Faint.of(format!("  (rule {rule}, at {})", position(cursor)))
                ]));
                items.extend((!instance.paths.is_empty()).then_some(Item::Grounds(link.instance)));
            })?;
            items.extend(rest.first().map(|_| Item::Rest));
        }
        Ok(items)
    }
}

/// The path of one condition. If it is too long, its last steps are omitted.
#[derive(Serialize)]
pub(super) struct JsonPath {
    derivation: Vec<String>,
    steps: Vec<JsonStep>,
    #[serde(skip_serializing_if = "Option::is_none")]
    omitted: Option<usize>,
}

#[derive(Serialize)]
struct JsonStep {
    rule: usize,
    position: Vec<usize>,
    backwards: bool,
    /// Its place in the list of instances, from one.
    instance: usize,
}

#[derive(Serialize)]
pub(super) struct JsonInstance {
    rule: usize,
    #[serde(flatten)]
    grounds: JsonGrounds,
}

/// The values of a rule's variables, and the paths of its conditions under them.
#[derive(Serialize)]
pub(super) struct JsonGrounds {
    substitution: Map<String, Value>,
    conditions: Vec<JsonPath>,
}

/// Writes evidence as JSON. Instances refer to each other by number, so nothing nests deeply.
pub(super) struct JsonWriter<'e> {
    evidence: &'e Evidence,
    /// The bytes that are left for terms.
    room: usize,
}

impl<'e> JsonWriter<'e> {
    pub(super) fn new(evidence: &'e Evidence) -> Self {
        Self { evidence, room: MOST_BYTES }
    }

    /// The same, with no more than `bytes` of terms.
    pub(super) fn within(self, bytes: usize) -> Self {
        Self { room: self.room.min(bytes), ..self }
    }

    /// Each `_` is a variable of its own, and has no name to be listed under.
    pub(super) fn substitution(
        &mut self,
        values: &Substitution,
        cx: &Context,
    ) -> Map<String, Value> {
        let named = values.iter().filter(|&&(variable, _)| !cx.signature.is_wildcard(variable));
        Map::from_iter(named.map(|&(variable, value)| {
            let value = cx.printer().term(value, self.room.max(WIDTH));
            self.room = self.room.saturating_sub(value.len());
            (cx.signature.variable_name(variable).into(), value.into())
        }))
    }

    pub(super) fn paths(&mut self, shown: Shown, cx: &mut Context) -> Result<Vec<JsonPath>, Limit> {
        let (signature, evidence, room) = (cx.signature, self.evidence, &mut self.room);
        let paths = shown.conditions.iter().zip(shown.paths).map(|(condition, path)| {
            let from = cx.terms.instantiate(condition.left, shown.substitution);
            let mut derivation = vec![cx.printer().term(from, WIDTH.max(*room))];
            *room = room.saturating_sub(derivation[0].len());
            let (mut links, mut steps, budget) =
                (path.iter(), Vec::new(), &mut cx.patience.limits());
            evidence.follow(from, path, &cx.trs, cx.terms, budget, |cursor, terms| {
                let Some(link) = links.next().filter(|_| *room > 0) else { return };
                let whole = cursor.whole(terms);
                let term = Printer { signature, terms }.term(whole, *room);
                *room = room.saturating_sub(term.len() + 8 * cursor.depth());
                derivation.push(term);
                steps.push(JsonStep {
                    rule: evidence.instances[link.instance].rule.index() + 1,
                    position: cursor.ancestors().iter().map(|&(_, arg)| arg + 1).collect(),
                    backwards: link.direction == Direction::Backwards,
                    instance: link.instance.index() + 1,
                });
            })?;
            let omitted = Some(path.len() - steps.len()).filter(|&count| count > 0);
            Ok(JsonPath { derivation, steps, omitted })
        });
        paths.collect()
    }

    pub(super) fn grounds(
        &mut self,
        id: InstanceId,
        cx: &mut Context,
    ) -> Result<JsonGrounds, Limit> {
        let evidence = self.evidence;
        Ok(JsonGrounds {
            substitution: self.substitution(&evidence.instances[id].substitution, cx),
            conditions: with_instance(id, evidence, cx, |shown, cx| self.paths(shown, cx))?,
        })
    }

    /// The instances, as far as there is room for them.
    pub(super) fn instances(&mut self, cx: &mut Context) -> Result<Vec<JsonInstance>, Limit> {
        let mut listed = Vec::new();
        for (id, instance) in self.evidence.instances.iter().take(MOST_FIELDS) {
            if self.room == 0 {
                break;
            }
            let rule = instance.rule.index() + 1;
            listed.push(JsonInstance { rule, grounds: self.grounds(id, cx)? });
        }
        Ok(listed)
    }
}

pub(super) fn position(cursor: &Cursor) -> String {
    let dotted = |path: &[(_, usize)]| {
        Vec::from_iter(path.iter().map(|(_, argument)| (argument + 1).to_string())).join(".")
    };
    match cursor.ancestors() {
        [] => "the root".into(),
        path if path.len() <= 12 => dotted(path),
        path => format!(
            "{}…{} (depth {})",
            dotted(&path[..3]),
            dotted(&path[path.len() - 3..]),
            path.len()
        ),
    }
}
