//! The table of commands, in the order of the help.

use super::front_end::ocaml;
use super::{
    asking, assert, attempts, cells, check, complete, define, edit, equations, help, infeasible,
    inspect, load, manage, notebook, pair, picture, prove, questions, replay, restrict, rules,
    sets, settings, situations, source, suggest, termination, travel, verdict,
};
use crate::session::call::{Argument, Catalogue, Command, CommandKind};

const CELL: Command = Command {
    name: "",
    syntax: "",
    summary: "",
    details: "",
    example: "",
    kind: CommandKind::Cell,
    argument: Argument::Tokens,
    is_search: false,
    run: help::quit,
};

pub(in crate::session) const COMMANDS: Catalogue = Catalogue {
    groups: &[
        ("Define", DEFINE),
        ("Manage", MANAGE),
        ("Complete", COMPLETE),
        ("Approximate", APPROXIMATE),
        ("Ask", ASK),
        ("Prove", PROVE),
        ("Keep", KEEP),
    ],
    aliases: &[
        ("whynot", "why"),
        ("exit", "quit"),
        ("q", "quit"),
        ("?", "help"),
        ("red", "rewrite"),
        ("reduce", "rewrite"),
        ("rew", "rewrite"),
    ],
    prepare: ocaml::prepare,
};

const DEFINE: &[Command] = &[
    Command {
        name: "load",
        syntax: "load FILE [as NAME] | load PATH…",
        summary: "read a specification, or an OCaml program",
        details: "The format, Timbuk, ARI or TPDB, is told by the content, but a `.ml` file is OCaml: see `help ocaml`. Several of those, a folder or a dune project are read with a module for each file. The file's first TRS, automaton and equation set become active. With `as`, only its first automaton (or, without one, its TRS) is taken, under that name. `load FILE from (\"LINE\" ...)` takes the text in place, as exported scripts do.",
        example: "load examples/filter.timbuk",
        argument: Argument::Path,
        run: load::load,
        ..CELL
    },
    Command {
        name: "ocaml",
        syntax: "ocaml [PHRASE]",
        summary: "define or evaluate in OCaml, or turn the prompt into a toplevel",
        details: "A definition extends the program of `load FILE.ml`, and an expression is evaluated by the rules. While those are active, `start`, `eval` and `let` take OCaml with sets in it: `_`, `(A | B)`, `[(A|B)*; C]`, `S*(Z)`, `(1..9)`, `(0..)`, `@name`; `when P` after a call keeps the arguments of which P holds. Then `decide`, `reach` and `why` take a pattern about the outcome, such as `false | exception _`. Floats, mutable state and other libraries give unknown values, and what depends on one is only `possible`. At the toplevel, phrases end with `;;`, an expression with sets is an `eval`, and `#why false` runs a command.",
        example: "ocaml List.rev [1; 2; 3]",
        argument: Argument::Phrase,
        run: ocaml::phrase,
        ..CELL
    },
    Command {
        name: "shell",
        syntax: "shell",
        summary: "leave the OCaml toplevel, where it is written `#shell`",
        example: "shell",
        kind: CommandKind::Outside,
        run: ocaml::shell,
        ..CELL
    },
    Command {
        name: "ops",
        syntax: "ops [NAME:ARITY ...]",
        summary: "declare symbols, or list them",
        details: "A name that is no plain word goes in double quotes.",
        example: "ops f:2 a:0 \"+\":2",
        run: define::ops,
        ..CELL
    },
    Command {
        name: "vars",
        syntax: "vars [NAME ...]",
        summary: "declare variables, or list them",
        example: "vars X Y",
        run: define::vars,
        ..CELL
    },
    Command {
        name: "rule",
        syntax: "rule LEFT -> RIGHT [if CONDITIONS]",
        summary: "add a rule to the active TRS",
        details: "It declares what is new: a capitalised name with no arguments is a variable, and any other is a symbol with the arity of its use. Conditions have commas between them: `s -> t` holds if s rewrites to t, `s <-> t` if both rewrite to one term, and `s = t` if steps in either direction lead from one to the other. A variable that neither the left side nor a condition binds stands for every term.",
        example: "rule f(X,a) -> X",
        run: rules::add,
        ..CELL
    },
    Command {
        name: "replace",
        syntax: "replace N LEFT -> RIGHT [if CONDITIONS] | cell N COMMAND",
        summary: "put a new rule in place of rule N, or a command in place of cell N",
        details: "It declares what is new, as `rule` does. A symbol that only the old rule used may change its arity. After `replace cell` the later cells run again: see `help insert`.",
        example: "replace 1 f(X,a) -> a",
        run: rules::replace,
        ..CELL
    },
    Command {
        name: "edit",
        syntax: "edit [cells]",
        summary: "change the active TRS, or the whole session, in your editor",
        details: "The editor is `$EDITOR`. If the text has an error, nothing changes, and the next `edit` opens that text again. `edit from (\"LINE\" ...)` takes the text in place, as exported scripts do. `edit cells` opens the cells as a script, and runs it from the first that differs.",
        example: "edit",
        run: edit::edit,
        ..CELL
    },
    Command {
        name: "let",
        syntax: "let NAME = L",
        summary: "name a language",
        details: "It may be recursive, and may use names that come later. `@start`, `@reached`, `@results` and states are taken as they are now.",
        example: "let nat = o | s(@nat)",
        argument: Argument::Source,
        run: sets::name,
        ..CELL
    },
    Command {
        name: "start",
        syntax: "start L",
        summary: "set the start terms",
        details: "A new name is declared as a symbol, unless a state has it.",
        example: "start f(s*(o),[(a|b)*])",
        argument: Argument::Source,
        run: sets::start,
        ..CELL
    },
    Command {
        name: "source",
        syntax: "source FILE.inm",
        summary: "run a script in this session",
        details: "Each of its commands becomes a cell, as if you had typed it. It stops at `quit` or at the first failure, and what ran before stays. A script that is already running is refused.",
        example: "source examples/sum.inm",
        kind: CommandKind::Outside,
        argument: Argument::Path,
        run: source::source,
        ..CELL
    },
];

const MANAGE: &[Command] = &[
    Command {
        name: "list",
        syntax: "list",
        summary: "list the TRSs, languages, equation sets and attempts",
        example: "list",
        run: manage::list,
        ..CELL
    },
    Command {
        name: "rules",
        syntax: "rules",
        summary: "list the rules of the active TRS",
        example: "rules",
        run: manage::list_rules,
        ..CELL
    },
    Command {
        name: "show",
        syntax: "show NAME | STATE | L",
        summary: "show an object, a state or a language",
        details: "A language is shown in its simplest form: `empty`, a few terms, a regular expression, or `let` lines and a name. It can be typed back.",
        example: "show @results",
        argument: Argument::Source,
        run: sets::show,
        ..CELL
    },
    Command {
        name: "use",
        syntax: "use NAME",
        summary: "make a TRS, an automaton or an equation set active, or return to an attempt",
        example: "use R2",
        run: sets::activate,
        ..CELL
    },
    Command {
        name: "drop",
        syntax: "drop NAME | rule N | cell N",
        summary: "forget an object, a rule, an unused name, or a cell",
        details: "A symbol or a variable can go once nothing uses it. With the name of an equation, this is `retract`. After `drop cell` the later cells run again: see `help insert`.",
        example: "drop check1",
        run: manage::forget,
        ..CELL
    },
    Command {
        name: "reload",
        syntax: "reload",
        summary: "read the last loaded file again",
        details: "What you chose with `use` and `start` stays chosen.",
        example: "reload",
        argument: Argument::Source,
        run: sets::reload,
        ..CELL
    },
    Command {
        name: "status",
        syntax: "status",
        summary: "show the problem, the settings and the step",
        example: "status",
        run: settings::status,
        ..CELL
    },
    Command {
        name: "strategy",
        syntax: "strategy [innermost | leftmost | rightmost | standard | outermost]",
        summary: "choose which redexes may be rewritten",
        details: "`innermost` is call by value, and the default. `leftmost` and `rightmost` also fix the order of the arguments. `standard` is classical completion. `outermost` rewrites only the redexes that have none above them.",
        example: "strategy standard",
        run: settings::strategy,
        ..CELL
    },
    Command {
        name: "freeze",
        syntax: "freeze SYMBOL [N ...]",
        summary: "keep arguments of a symbol from being rewritten",
        details: "It holds under every strategy, and with no numbers it frees them. Under `standard` that is context-sensitive rewriting. Under `innermost`, `freeze ite 2 3` is a lazy conditional, and `freeze cons 2` gives streams. A result may then hold redexes.",
        example: "freeze cons 2",
        run: restrict::freeze,
        ..CELL
    },
    Command {
        name: "order",
        syntax: "order SYMBOL [N ...]",
        summary: "give a symbol its own order of arguments",
        details: "It holds under `leftmost` and `rightmost`. The arguments that are not named come last, in the strategy's order.",
        example: "order cons 2 1",
        run: restrict::order,
        ..CELL
    },
    Command {
        name: "set",
        syntax: "set [NAME VALUE]",
        summary: "change a setting",
        details: "`values shared|split`: pool the results of a call as the paper does, or keep them apart, which is exact. `time SECONDS`, `size N` (transitions) and `steps N` limit each command, and `show N` caps listings; `off` lifts each. No limit stops the saving, opening or exporting of a session, or the rebuilding of an earlier automaton: Ctrl-C does. `list CONS NIL` names the symbols of `[a;b]`. `sugar on|off` prints `s^3(o)` and `[a;b]`, or plain terms. `factored off` lists, draws and exports the transitions as the paper has them, so that they alone accept every reached term. `ascii on|off` keeps output to ASCII.",
        example: "set time 60",
        run: settings::set,
        ..CELL
    },
];

const COMPLETE: &[Command] = &[
    Command {
        name: "step",
        syntax: "step [N]",
        summary: "perform N iterations, and say what each changed",
        details: "An iteration resolves the open critical pairs, adds the supplementary transitions, and applies the equations.",
        example: "step 2",
        run: complete::step,
        ..CELL
    },
    Command {
        name: "run",
        syntax: "run [until L]",
        summary: "complete until a fixpoint or a limit",
        details: "A run that a limit or Ctrl-C stopped can go on; but if equations have come since it outgrew a limit, it begins again at step 0. `run until L` stops at the first step that accepts a term of L, and names the critical pair or the merge that did it.",
        example: "run",
        argument: Argument::Source,
        run: asking::run,
        ..CELL
    },
    Command {
        name: "pairs",
        syntax: "pairs [FILTER | rule N]",
        summary: "list the open critical pairs, and the blocked ones",
        details: "A filter is one of `transitions`, and is about the transition at the root of the redex. A state may also be one of σ. The pairs keep their numbers.",
        example: "pairs",
        run: pair::pairs,
        ..CELL
    },
    Command {
        name: "pair",
        syntax: "pair N",
        summary: "draw one critical pair as a square",
        details: "N is its number in `pairs`. Solid arrows are there already, and resolving the pair adds the dotted ones. An example term follows, with the transitions that would be added, or for a blocked pair what it waits for.",
        example: "pair 1",
        run: pair::pair,
        ..CELL
    },
    Command {
        name: "resolve",
        syntax: "resolve N",
        summary: "resolve one critical pair",
        details: "N is its number in `pairs`. No equation is applied. The step is then under way, which the prompt marks with `+`, and `step` finishes it.",
        example: "resolve 1",
        run: complete::resolve,
        ..CELL
    },
    Command {
        name: "diff",
        syntax: "diff [N [M] | NAME [NAME]]",
        summary: "show what changed between two steps, or compare two attempts",
        details: "It gives the new states, transitions and merges from step N to step M, and the smallest terms that became accepted. Without M it goes up to now, and without N it shows the last step. For attempts that `keep` has named, it gives the equations, and the smallest terms and results, that only one has.",
        example: "diff 0 2",
        run: attempts::diff,
        ..CELL
    },
    Command {
        name: "back",
        syntax: "back [N]",
        summary: "return to step N, or to the step before",
        details: "The equations stay, and so does what `solve` or `decide` chose. `undo` comes forward again.",
        example: "back 1",
        run: travel::back,
        ..CELL
    },
    Command {
        name: "restart",
        syntax: "restart",
        summary: "return to step 0",
        details: "The equations stay. What `solve` or `decide` chose does not.",
        example: "restart",
        run: complete::restart,
        ..CELL
    },
    Command {
        name: "states",
        syntax: "states [FILTER]",
        summary: "list the states of the product",
        details: "The filter is `red`, `values`, `final`, `new` or a state. Each comes with a smallest term, or from 50,000 transitions on, with one of its oldest.",
        example: "states red",
        run: inspect::states,
        ..CELL
    },
    Command {
        name: "transitions",
        syntax: "transitions [FILTER]",
        summary: "list the transitions of the product",
        details: "The filter is `initial`, `normalisation`, `R`, `supplementary`, `E`, `new`, a symbol or a state.",
        example: "transitions R",
        run: inspect::transitions,
        ..CELL
    },
    Command {
        name: "irr",
        syntax: "irr",
        summary: "show the normal-form automaton",
        example: "irr",
        run: inspect::irr,
        ..CELL
    },
];

const APPROXIMATE: &[Command] = &[
    Command {
        name: "suggest",
        syntax: "suggest [L]",
        summary: "find small sets of equations that end completion, and keep L out",
        details: "Each is tried on a copy of the session, and the best comes first. If L is truly reached, it gives the derivation instead. `take N` puts one in force.",
        example: "suggest @Bad",
        is_search: true,
        argument: Argument::Source,
        run: suggest::suggest,
        ..CELL
    },
    Command {
        name: "take",
        syntax: "take N",
        summary: "run the commands of a suggestion",
        details: "N is its number in the last `suggest`. `run` then gives what was promised, with no search.",
        example: "take 1",
        run: suggest::take,
        ..CELL
    },
    Command {
        name: "equation",
        syntax: "equation LEFT = RIGHT",
        summary: "add an equation",
        details: "Equations are named e1, e2, and so on. The next step applies it. New names are declared as in a `rule`. A contextual equation `[s] => [u = v ...]` merges the states of each u and v, wherever s is recognised.",
        example: "equation s(s(X)) = s(X)",
        run: equations::add,
        ..CELL
    },
    Command {
        name: "equations",
        syntax: "equations",
        summary: "list the equations, with where each applies",
        example: "equations",
        run: equations::list,
        ..CELL
    },
    Command {
        name: "situations",
        syntax: "situations [NAME]",
        summary: "list where the equations apply now",
        details: "Each has its substitution, its two states, and a term of each. A step applies them all, so look after `equation` or `resolve`.",
        example: "situations e1",
        run: situations::list,
        ..CELL
    },
    Command {
        name: "apply",
        syntax: "apply [NAME | N]",
        summary: "merge states now: by all equations, by one, or in one situation",
        details: "N is its number in `situations`.",
        example: "apply e1",
        run: situations::apply,
        ..CELL
    },
    Command {
        name: "merge",
        syntax: "merge STATE STATE",
        summary: "merge two states",
        details: "They must have the same right component. The merge is named like an equation, and `retract` and `why` treat it as one. It goes with its states, at `restart` or when `back` passes it.",
        example: "merge q2 q3",
        run: situations::merge,
        ..CELL
    },
    Command {
        name: "separate",
        syntax: "separate",
        summary: "split the states of the start by the classes of the equations",
        details: "The start terms stay the same. The paper's precision theorem supposes that the terms of each state are equal modulo E; otherwise a right equation can let in a wrong term.",
        example: "separate",
        run: situations::separate,
        ..CELL
    },
    Command {
        name: "keep",
        syntax: "keep NAME",
        summary: "name the present problem, equations and automaton",
        details: "`use NAME` returns to that attempt, `list` shows the attempts side by side, and `diff NAME NAME` compares two.",
        example: "keep coarse",
        run: attempts::keep,
        ..CELL
    },
    Command {
        name: "retract",
        syntax: "retract NAME ... | all",
        summary: "take equations back",
        details: "The automaton becomes the one that the same steps give without them.",
        example: "retract e1",
        run: equations::retract,
        ..CELL
    },
    Command {
        name: "infer",
        syntax: "infer",
        summary: "add the equations of section 7 of the paper",
        details: "They are the contracting equations over inferred sorts (or the automaton `TC`), the rules, and the reflexive ones.",
        example: "infer",
        run: equations::infer,
        ..CELL
    },
];

const ASK: &[Command] = &[
    Command {
        name: "reach",
        syntax: "reach L",
        summary: "say whether a term of L is reached",
        details: "The verdict is `reachable` with a checked derivation, `unreachable` by a checked fixpoint, or `unknown`. The automaton does not change.",
        example: "reach f(_,a)",
        is_search: true,
        argument: Argument::Source,
        run: asking::reach,
        ..CELL
    },
    Command {
        name: "why",
        syntax: "why L | STATE | TRANSITION | edge M N",
        summary: "explain a verdict, or where a state or transition came from",
        details: "`why edge` is about two pairs of `dependencies`. `whynot` is the same command.",
        example: "why c(a(s(0)),f(n))",
        is_search: true,
        argument: Argument::Source,
        run: asking::why,
        ..CELL
    },
    Command {
        name: "results",
        syntax: "results",
        summary: "show the normal forms that are reached",
        details: "At a fixpoint it says whether they are `exactly` the results, or `at most`.",
        example: "results",
        argument: Argument::Source,
        run: asking::results,
        ..CELL
    },
    Command {
        name: "terms",
        syntax: "terms L",
        summary: "list the smallest terms of a language",
        example: "terms @reached",
        run: questions::terms,
        ..CELL
    },
    Command {
        name: "member",
        syntax: "member T in L",
        summary: "say whether a term is in a language",
        example: "member s(o) in @results",
        argument: Argument::Source,
        run: sets::member,
        ..CELL
    },
    Command {
        name: "empty",
        syntax: "empty L",
        summary: "say whether a language has no term",
        example: "empty @reached & @Bad",
        run: questions::empty,
        ..CELL
    },
    Command {
        name: "finite",
        syntax: "finite L",
        summary: "say whether a language has finitely many terms",
        example: "finite @reached",
        run: questions::finite,
        ..CELL
    },
    Command {
        name: "subset",
        syntax: "subset L, M",
        summary: "say whether every term of L is in M",
        example: "subset @results, [b*]",
        run: questions::subset,
        ..CELL
    },
    Command {
        name: "equal",
        syntax: "equal L, M",
        summary: "say whether two languages have the same terms",
        example: "equal @results, [b*]",
        run: questions::equal,
        ..CELL
    },
    Command {
        name: "rewrite",
        syntax: "rewrite T",
        summary: "evaluate one term concretely, step by step",
        details: "It takes the first rule at the first redex; under `standard`, the leftmost outermost one. It stops at `set steps`, or else after a million steps. `red` and `rew` are the same command.",
        example: "rewrite f(c(a(s(0)),n))",
        run: verdict::rewrite,
        ..CELL
    },
    Command {
        name: "assert",
        syntax: "assert [not] [decide] QUESTION",
        summary: "fail unless the answer is yes",
        details: "The question is `member`, `empty`, `finite`, `subset`, `equal`, `check`, `fixpoint`, or `reachable L`, `unreachable L`, `unknown L`, or `feasible` or `infeasible` with the conditions of a query. A verdict is that of `reach`, and after `decide` that of a search, as in `assert decide unreachable L`. A verdict of `unknown` fails both `reachable` and `not reachable`. In a verdict, `@reached` and `@results` are what is truly reached. In the other questions they are the automaton's as it stands, so `assert fixpoint` first if you mean the final one.",
        example: "assert unreachable @Bad",
        argument: Argument::Source,
        run: assert::assert,
        ..CELL
    },
];

const PROVE: &[Command] = &[
    Command {
        name: "solve",
        syntax: "solve",
        summary: "find a fixpoint unaided",
        details: "It tries abstractions from exact to coarse, keeps the most precise that a bounded effort reaches, and has it checked.",
        example: "solve",
        is_search: true,
        run: prove::solve,
        ..CELL
    },
    Command {
        name: "eval",
        syntax: "eval L",
        summary: "show what the terms of L can return",
        details: "It sets the start terms, and leaves the session at the tightest checked fixpoint that it finds. The answer is `exactly` the results, or `at most`, with the members that derivations confirm. Ctrl-C gives the best answer so far. Like any question, it declares nothing.",
        example: "eval delete(a,[(a|b)*])",
        is_search: true,
        argument: Argument::Source,
        run: asking::eval,
        ..CELL
    },
    Command {
        name: "decide",
        syntax: "decide L",
        summary: "search for a proof and a counterexample together",
        details: "`unreachable` comes only after the independent check. The session is left at the proof, unless that is by induction. `unknown` says what was tried. `@results` and `@reached` are what is truly reached, and a repeated variable stands for equal terms.",
        example: "decide @Bad",
        is_search: true,
        argument: Argument::Source,
        run: asking::decide,
        ..CELL
    },
    Command {
        name: "infeasible",
        syntax: "infeasible [CONDITION, ...]",
        summary: "ask whether no substitution makes some conditions true together",
        details: "A condition is `s -> t` (rewrites to), `s <-> t` (both rewrite to one term) or `s = t` (steps in either direction). All sides share their variables. With no conditions, it answers the query of the file. It means standard rewriting, and needs no start terms. `infeasible` comes with a checked proof, `feasible` with a substitution and checked derivations, and `unknown` with what was tried. `export FILE.proof` then writes the proof.",
        example: "infeasible le(X,Y) -> true, le(s(Y),X) -> true",
        run: infeasible::infeasible,
        ..CELL
    },
    Command {
        name: "lemma",
        syntax: "lemma s = t [if u = v, …] | lemma EXPRESSION",
        summary: "prove a claim by induction, and keep it for later searches",
        details: "It is about all values of its variables for which its calls return. For terms, the start says what the values are, and `<>` may stand for `=`. For OCaml it is a boolean expression with free variables. A false claim gets a counterexample. When `decide` says `unknown`, the goal at which it stuck often shows the lemma that is missing.",
        example: "lemma delete(X,delete(X,Y)) = delete(X,Y)",
        is_search: true,
        argument: Argument::Source,
        run: asking::lemma,
        ..CELL
    },
    Command {
        name: "lemmas",
        syntax: "lemmas",
        summary: "list the lemmas that you have proved",
        details: "None is assumed: a search proves each again before it uses it. Loading other rules drops them.",
        example: "lemmas",
        argument: Argument::Source,
        run: asking::lemmas,
        ..CELL
    },
    Command {
        name: "terminates",
        syntax: "terminates",
        summary: "ask whether every derivation from the start terms ends",
        details: "`terminates` rests on the dependency graph and on arguments that get smaller, and needs rules with no conditions or extra variables. `loops` comes with a term that comes back, or that has no result. `export FILE.proof` writes either proof.",
        example: "terminates",
        is_search: true,
        argument: Argument::Source,
        run: termination::terminates,
        ..CELL
    },
    Command {
        name: "dependencies",
        syntax: "dependencies",
        summary: "list the dependency pairs, their edges and their cycles",
        details: "An edge leads from one pair to another if the call of the first can become the left side of the second. It goes only with a checked proof, which `why edge M N` gives. `export FILE.svg dependencies` draws the graph.",
        example: "dependencies",
        is_search: true,
        run: termination::dependencies,
        ..CELL
    },
    Command {
        name: "check",
        syntax: "check [FILE.proof]",
        summary: "verify the automaton, or an exported proof, independently",
        details: "It must hold the start terms and be closed under the strategy. The proof of a query is checked against the rules in its file.",
        example: "check",
        argument: Argument::Path,
        run: check::check,
        ..CELL
    },
    Command {
        name: "audit",
        syntax: "audit",
        summary: "find dead rules, calls that never return, and stuck calls",
        details: "It reads them off the current fixpoint, or else finds one. With an OCaml program and no start, it asks of every function whether an exception can escape, a call can loop, or a case is never taken. Each gets a fifth of the time limit.",
        example: "audit",
        argument: Argument::Source,
        run: asking::audit,
        ..CELL
    },
    Command {
        name: "equivalent",
        syntax: "equivalent F, G",
        summary: "compare two OCaml functions",
        details: "It asks whether G gives what F gives, on every input where F returns. The answer is `equivalent`, `partial` if G is not proved to end, `different` with a smallest call, or `unknown`.",
        example: "equivalent List.rev, List.fold_left (fun l x -> x :: l) []",
        argument: Argument::Phrase,
        run: ocaml::equivalent,
        ..CELL
    },
];

const KEEP: &[Command] = &[
    Command {
        name: "note",
        syntax: "note TEXT",
        summary: "add a note to the session",
        example: "note The merge at step 2 is too coarse.",
        argument: Argument::Text,
        run: notebook::note,
        ..CELL
    },
    Command {
        name: "history",
        syntax: "history [N]",
        summary: "list the cells, or show one with its output",
        example: "history",
        kind: CommandKind::Outside,
        run: notebook::history,
        ..CELL
    },
    Command {
        name: "undo",
        syntax: "undo [N]",
        summary: "take back the last change, or the last N",
        example: "undo",
        run: notebook::undo,
        ..CELL
    },
    Command {
        name: "redo",
        syntax: "redo [N]",
        summary: "make an undone change again",
        example: "redo",
        run: notebook::redo,
        ..CELL
    },
    Command {
        name: "insert",
        syntax: "insert cell N COMMAND",
        summary: "put a command before cell N, and run the later cells again",
        details: "`replace cell N COMMAND` and `drop cell N` change the past in the same way. The reply names the cells whose findings changed. One that now fails is kept and marked, and comes back when its cause is mended. No file is read again or written, and one `undo` takes the whole edit back.",
        example: "insert cell 2 strategy leftmost",
        run: cells::insert,
        ..CELL
    },
    Command {
        name: "rerun",
        syntax: "rerun",
        summary: "run all cells again, and read their files afresh",
        example: "rerun",
        kind: CommandKind::Outside,
        run: cells::rerun,
        ..CELL
    },
    Command {
        name: "save",
        syntax: "save FILE.ron",
        summary: "save the session in one self-contained file",
        example: "save work.ron",
        kind: CommandKind::Outside,
        argument: Argument::Path,
        run: notebook::save,
        ..CELL
    },
    Command {
        name: "open",
        syntax: "open FILE.ron",
        summary: "replace the session by a saved one",
        example: "open work.ron",
        kind: CommandKind::Outside,
        argument: Argument::Path,
        run: notebook::open,
        ..CELL
    },
    Command {
        name: "recover",
        syntax: "recover",
        summary: "open a session that ended unsaved",
        details: "It opens the one that was last named, or else the newest, and lists the others.",
        example: "recover",
        kind: CommandKind::Outside,
        run: notebook::recover,
        ..CELL
    },
    Command {
        name: "replay",
        syntax: "replay FILE.ron [step]",
        summary: "run a saved session again, and compare",
        details: "It fails at the first difference, and leaves this session as it is. With `step` it replaces this session, and `next` takes one cell at a time.",
        example: "replay work.ron step",
        kind: CommandKind::Outside,
        argument: Argument::Path,
        run: replay::replay,
        ..CELL
    },
    Command {
        name: "next",
        syntax: "next [N]",
        summary: "replay the next cell, or the next N",
        example: "next",
        kind: CommandKind::Outside,
        run: replay::next,
        ..CELL
    },
    Command {
        name: "picture",
        syntax: "picture [L | FILTER | irr | pair N] [apart] [run TERM | plain]",
        summary: "draw the automaton, a language, A_IRR or a critical pair",
        details: "A notebook shows the picture in place, and elsewhere it goes to a temporary file. A state gives its neighbourhood, and a filter what `transitions` lists (write `only FILTER` if it is a constant or a state). Merged states are drawn as one, unless `apart`. What the last step added is highlighted; `run TERM` highlights the run of a term instead, and `plain` nothing.",
        example: "picture pair 1",
        run: picture::picture,
        ..CELL
    },
    Command {
        name: "export",
        syntax: "export FILE [L | PICTURE] [for timbuk2]",
        summary: "write the session, a specification, a proof or a picture",
        details: "The extension gives the format. `.inm`, `.md`, `.html`, `.ipynb`: the session, less what was undone; the page shows each step. `.timbuk` (or `.tim`, `.txt`): the specification, or L. `.ari`: the TRS, with its query. `.proof`: a proof that L, or an OCaml pattern, is unreachable; without one, the last proof that `decide` or `infeasible` found, or else the fixpoint. `.svg`, `.dot`, `.tikz`: what `picture` would draw. `.tex`: a handout, with each cell and its pictures. `for timbuk2` writes a specification that Timbuk 2.2 reads, and renames what it must. Like `save`, it asks at the prompt before it replaces a file that this session did not write.",
        example: "export notebook.html",
        kind: CommandKind::Outside,
        argument: Argument::Path,
        run: notebook::export,
        ..CELL
    },
    Command {
        name: "help",
        syntax: "help [COMMAND | languages]",
        summary: "list the commands, or explain one",
        example: "help why",
        kind: CommandKind::Outside,
        run: help::help,
        ..CELL
    },
    Command {
        name: "quit",
        syntax: "quit",
        summary: "leave the shell",
        example: "quit",
        kind: CommandKind::Outside,
        run: help::quit,
        ..CELL
    },
];
