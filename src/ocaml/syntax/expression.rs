//! Reads expressions.

use super::node::Node;
use super::reader::{EXTENSION, Read, Reader};
use super::sugar::Sugar;
use super::tree::*;

/// How much deeper the body of a loop stands once the loop is written out.
const LOOP_LEVELS: usize = 6;

/// `head :: tail`
fn cons(at: Location, head: Expression, tail: Expression) -> Term {
    Term::Construct(Path::plain("::", at), Some(Located::new(at, Term::Tuple(vec![head, tail]))))
}

fn variable(path: Path) -> Expression {
    Located::new(path.at, Term::Variable(path))
}

fn call<const N: usize>(function: Path, arguments: [Expression; N]) -> Term {
    Term::Apply(variable(function), arguments.map(|argument| (Label::None, argument)).into())
}

impl Reader<'_> {
    pub(super) fn expression(&mut self, node: Node) -> Read<Expression> {
        let at = self.at(node);
        self.nested(at, 1, |this| match node.kind() {
            "hole_expression" => this.hole(at),
            // As in OCaml, the brackets are part of the place that `Match_failure` gives.
            "parenthesized_expression" if !node.has("attribute_id") => {
                Ok(Located { at, ..this.child(node, "expression")? })
            }
            "typed_expression" => {
                let inner = this.child(node, "expression")?;
                Ok(Located { at, ..this.annotated(node, inner)? })
            }
            "sequence_expression" if node.parts().len() == 1 && !node.has("attribute_id") => {
                this.expression(this.part(node, 0)?)
            }
            "while_expression" | "for_expression" if !node.has("attribute_id") => {
                this.repetition(node)
            }
            "array_expression" if !node.parts().is_empty() => {
                let (items, sugar) = (node.parts(), Sugar(at));
                this.check_length(at, items.len(), "items")?;
                let list = Located::new(at, Term::List(this.expressions(&items)?));
                Ok(sugar.apply(sugar.standard("Array._of_items"), [sugar.int(items.len()), list]))
            }
            _ => Ok(Located::new(at, this.term(node, at)?)),
        })
    }

    fn child(&mut self, node: Node, field: &str) -> Read<Expression> {
        self.expression(self.field(node, field)?)
    }

    fn expressions(&mut self, nodes: &[Node]) -> Read<Vec<Expression>> {
        nodes.iter().map(|&node| self.expression(node)).collect()
    }

    fn term(&mut self, node: Node, at: Location) -> Read<Term> {
        Ok(match node.kind() {
            _ if node.has_any(&["attribute_id", "match_operator", "#("]) => {
                Term::Outside(EXTENSION)
            }
            "value_path" => Term::Variable(self.path(node)),
            "number" | "character" | "string" | "quoted_string" => self.constant(node, false)?,
            "constructor_path" | "unit" | "boolean" | "empty_list" => {
                Term::Construct(self.path(node), None)
            }
            "tuple_expression" => Term::Tuple(self.expressions(&node.parts())?),
            "list_expression" => {
                let items = node.parts();
                self.check_length(at, items.len(), "items")?;
                Term::List(self.expressions(&items)?)
            }
            "cons_expression" => cons(at, self.child(node, "left")?, self.child(node, "right")?),
            "record_expression" => self.record(node)?,
            "field_get_expression" => {
                Term::Field(self.child(node, "record")?, self.path(self.field(node, "field")?))
            }
            "application_expression" => self.application(node)?,
            "infix_expression" | "hash_expression" => {
                let operator = self.path(self.field(node, "operator")?);
                call(operator, [self.child(node, "left")?, self.child(node, "right")?])
            }
            "prefix_expression" => {
                call(self.path(self.field(node, "operator")?), [self.child(node, "expression")?])
            }
            "sign_expression" => self.signed(node)?,
            "array_get_expression" | "string_get_expression" | "bigarray_get_expression" => {
                self.indexing(node, None)?
            }
            "if_expression" => {
                let mut branch = |clause| self.child(clause, "expression");
                let branches = node.parts().into_iter().skip(1).map(&mut branch);
                let mut branches = branches.collect::<Read<Vec<_>>>()?.into_iter();
                let then = branches.next().ok_or_else(|| self.incomplete(node))?;
                Term::If(self.child(node, "condition")?, then, branches.next())
            }
            "sequence_expression" => {
                let steps = node.parts();
                Term::Sequence(self.nested(at, steps.len(), |this| this.expressions(&steps))?)
            }
            "match_expression" => Term::Match(self.child(node, "expression")?, self.cases(node)?),
            "try_expression" => Term::Try(self.child(node, "expression")?, self.cases(node)?),
            "function_expression" => Term::Cases(self.cases(node)?),
            "fun_expression" => self.function(node)?,
            "let_expression" => self.let_in(node, at)?,
            "local_open_expression" => {
                // The brackets of `M.(e)` are no part of the place of `e`.
                let mut inner = self.field(node, "expression")?;
                if inner.kind() == "parenthesized_expression" {
                    inner = self.field(inner, "expression")?;
                }
                Term::Within(Item::open(self.path(self.part(node, 0)?)), self.expression(inner)?)
            }
            "refutation_case" => Term::Unreachable,
            "assert_expression" => Term::Assert(self.child(node, "expression")?),
            "lazy_expression" => Term::Lazy(self.child(node, "expression")?),
            "set_expression" => {
                let (target, value) = (self.part(node, 0)?, self.child(node, "body")?);
                match target.kind() {
                    "field_get_expression" => Term::Assign(
                        self.child(target, "record")?,
                        self.path(self.field(target, "field")?),
                        value,
                    ),
                    "instance_variable_name" => Term::Outside("objects"),
                    _ => self.indexing(target, Some(value))?,
                }
            }
            "array_expression" => Term::Construct(Path::standard("No_items_", at), None),
            "tag" => Term::Tag(self.tag(node), None),
            "package_expression" => Term::Outside("first-class modules"),
            "new_expression" | "method_invocation" | "object_expression" => {
                Term::Outside("objects")
            }
            _ => Term::Outside(EXTENSION),
        })
    }

    /// `a.(i) <- v` is `Array.set a i v`, and `a.M.%[i]` is `M.( .%[] ) a i`.
    fn indexing(&mut self, node: Node, value: Option<Expression>) -> Read<Term> {
        let (brackets, module) = match node.kind() {
            "array_get_expression" => ("()", "Array"),
            "string_get_expression" => ("[]", if value.is_some() { "Bytes" } else { "String" }),
            _ => ("{}", "Bigarray"),
        };
        let name = if value.is_some() { "set" } else { "get" };
        let mut function =
            Path { modules: vec![module.into()], name: name.into(), at: self.at(node) };
        if node.has("indexing_operator_path") {
            if self.field(node, "index")?.kind() == "sequence_expression" {
                return Ok(Term::Outside("an operator with several indices"));
            }
            function = self.path(self.part(node, 1)?);
            function.name =
                format!("{}{brackets}{}", function.name, if value.is_some() { "<-" } else { "" })
                    .into();
        }
        let arguments =
            [self.child(node, "sequence")?, self.child(node, "index")?].into_iter().chain(value);
        Ok(Term::Apply(variable(function), arguments.map(|it| (Label::None, it)).collect()))
    }

    fn repetition(&mut self, node: Node) -> Read<Expression> {
        let sugar = Sugar(self.at(node));
        self.nested(sugar.0, LOOP_LEVELS, |this| {
            let body =
                node.parts_of_kind("do_clause").pop().and_then(|clause| clause.parts().pop());
            let body = body.map(|body| this.expression(body)).transpose()?;
            if node.kind() == "while_expression" {
                return Ok(sugar.while_loop(this.child(node, "condition")?, body));
            }
            let (index, bounds) = (
                this.pattern(this.field(node, "name")?)?,
                [this.child(node, "from")?, this.child(node, "to")?],
            );
            Ok(sugar.for_loop(index, bounds, node.has("to"), body))
        })
    }

    pub(super) fn tag(&self, node: Node) -> Name {
        self.source_of(node).replace(char::is_whitespace, "").into()
    }

    fn signed(&mut self, node: Node) -> Read<Term> {
        let (sign, operand) = (self.field(node, "operator")?, self.field(node, "expression")?);
        Ok(match (self.source_of(sign), operand.kind()) {
            (sign @ ("-" | "+"), "number") => self.constant(operand, sign == "-")?,
            (text, _) => {
                call(Path::plain(&format!("~{text}"), self.at(sign)), [self.expression(operand)?])
            }
        })
    }

    /// The value of a field or a labelled argument. Without one, it is the variable of that name.
    fn value_or_pun(&mut self, node: Node, field: &str, name: &str) -> Read<Expression> {
        let value = match node.field(field) {
            Some(value) => self.expression(value)?,
            None => variable(Path::plain(name, self.at(node))),
        };
        self.annotated(node, value)
    }

    /// An expression under the annotation and the coercion that `node` has, if any.
    fn annotated(&mut self, node: Node, value: Expression) -> Read<Expression> {
        let value = self.typed(value, node.field("type"))?;
        self.coerced(value, node)
    }

    fn coerced(&mut self, value: Expression, node: Node) -> Read<Expression> {
        let Some(ty) = node.field("coercion") else { return Ok(value) };
        Ok(Located::new(value.at, Term::Coerced(value, self.ty(ty)?)))
    }

    fn typed(&mut self, value: Expression, ty: Option<Node>) -> Read<Expression> {
        let Some(ty) = ty else { return Ok(value) };
        Ok(Located::new(value.at, Term::Typed(value, self.ty(ty)?)))
    }

    fn record(&mut self, node: Node) -> Read<Term> {
        let others = match node.field("record") {
            Some(base) => OtherFields::Of(self.expression(base)?),
            None => OtherFields::None,
        };
        let mut fields = Vec::new();
        for field in node.parts_of_kind("field_expression") {
            let path = self.path(self.part(field, 0)?);
            let value = self.value_or_pun(field, "body", &path.name)?;
            fields.push((path, value));
        }
        Ok(Term::Record(fields, others))
    }

    fn application(&mut self, node: Node) -> Read<Term> {
        let (head, nodes) = (self.field(node, "function")?, node.parts());
        let mut arguments = Vec::new();
        for &argument in &nodes[1..] {
            arguments
                .push(self.nested(self.at(node), nodes.len() - 2, |this| this.argument(argument))?);
        }
        if let ("tag", [(Label::None, argument)]) = (head.kind(), &arguments[..]) {
            return Ok(Term::Tag(self.tag(head), Some(argument.clone())));
        } else if head.kind() != "constructor_path" {
            return Ok(Term::Apply(self.expression(head)?, arguments));
        }
        match &arguments[..] {
            [(Label::None, argument)] => {
                Ok(Term::Construct(self.path(head), Some(argument.clone())))
            }
            _ => Err(self
                .at(node)
                .error("syntax error: a constructor is not a function")
                .with_help(format!("write its arguments as `{} (a, b)`", self.path(head)))),
        }
    }

    fn argument(&mut self, node: Node) -> Read<(Label, Expression)> {
        if node.kind() != "labeled_argument" {
            return Ok((Label::None, self.expression(node)?));
        }
        let name = self.name(self.part(node, 0)?);
        let value = self.value_or_pun(node, "expression", &name)?;
        Ok((if node.has("?") { Label::Optional(name) } else { Label::Required(name) }, value))
    }

    fn cases(&mut self, node: Node) -> Read<Vec<Case>> {
        let mut cases = Vec::new();
        for case in node.parts_of_kind("match_case") {
            let pattern = self.pattern(self.field(case, "pattern")?)?;
            let guard = case.parts_of_kind("guard").pop();
            let guard = guard.map(|guard| self.child(guard, "expression")).transpose()?;
            cases.push(Case { pattern, guard, body: self.child(case, "body")? });
        }
        Ok(cases)
    }

    /// The parameters, annotation and body of `fun` or of a binding.
    fn function(&mut self, node: Node) -> Read<Term> {
        let (nodes, at) = (node.parts_of_kind("parameter"), self.at(node));
        let (parameters, body) = self.nested(at, nodes.len().saturating_sub(1), |this| {
            let parameters = nodes.iter().map(|&parameter| this.parameter(parameter));
            let parameters = parameters.collect::<Read<Vec<_>>>()?;
            let body = this.child(node, "body")?;
            Ok((parameters, this.annotated(node, body)?))
        })?;
        let types = node.parts_of_kind("abstract_type").into_iter().flat_map(Node::parts);
        let types: Vec<Name> = types.map(|name| self.name(name)).collect();
        Ok(match (parameters.is_empty(), types.is_empty()) {
            (true, _) => Term::NewTypes(types, body),
            (false, true) => Term::Function(parameters, body),
            (false, false) => {
                let at = if node.kind() == "fun_expression" { at } else { parameters[0].at };
                Term::NewTypes(types, Located::new(at, Term::Function(parameters, body)))
            }
        })
    }

    fn parameter(&mut self, node: Node) -> Read<Parameter> {
        let inner = self.field(node, "pattern")?;
        let name = || self.name(node.parts_of_kind("label_name").pop().unwrap_or(inner));
        let label = match (node.has("~"), node.has("?")) {
            (true, _) => Label::Required(name()),
            (_, true) => Label::Optional(name()),
            _ => Label::None,
        };
        let pattern = self.pattern(inner)?;
        let pattern = self.annotated_pattern(node, pattern)?;
        let default = node.field("default");
        Ok(Parameter {
            at: self.at(node),
            label,
            pattern,
            default: default.map(|value| self.expression(value)).transpose()?,
        })
    }

    pub(super) fn bindings(&mut self, node: Node) -> Read<Bindings> {
        let (nodes, may_pun) = (node.parts_of_kind("let_binding"), node.has("let_operator"));
        let has_attributes =
            node.has("attribute") || nodes.iter().any(|it| it.has("item_attribute"));
        let bindings = nodes.into_iter().map(|binding| self.binding(binding, may_pun));
        let mut bindings = bindings.collect::<Read<Vec<_>>>()?;
        if node.has("attribute_id") || node.has("mutable") {
            for binding in &mut bindings {
                binding.value = Located::new(binding.value.at, Term::Outside(EXTENSION));
            }
        }
        Ok(Bindings { is_recursive: node.has("rec"), has_attributes, bindings })
    }

    /// `let* x in …` is a pun for `let* x = x in …`.
    fn binding(&mut self, node: Node, may_pun: bool) -> Read<Binding> {
        let pattern = self.pattern(self.field(node, "pattern")?)?;
        let is_parameter = |part: &Node| matches!(part.kind(), "parameter" | "abstract_type");
        if node.field("body").is_none() {
            if let (Form::Variable(name), true) = (&*pattern.kind, may_pun) {
                let value = variable(Path::plain(name, pattern.at));
                return Ok(Binding { pattern, annotation: None, value });
            }
            return Err(self.at(node).error("syntax error: `=` and a value must follow this"));
        }
        if let Some(first) = node.parts().into_iter().find(is_parameter) {
            if !matches!(*pattern.kind, Form::Variable(_)) {
                return Err(pattern
                    .at
                    .error("syntax error: a function's name must stand here")
                    .with_help("it starts with a small letter"));
            }
            let at = self.locate(self.at(first).start..self.at(node).end);
            return Ok(Binding {
                pattern,
                annotation: None,
                value: Located::new(at, self.function(node)?),
            });
        }
        let annotation = node.field("type").map(|ty| self.ty(ty)).transpose()?;
        let value = self.child(node, "body")?;
        Ok(Binding { pattern, annotation, value: self.coerced(value, node)? })
    }

    fn let_in(&mut self, node: Node, at: Location) -> Read<Term> {
        let definition = self.part(node, 0)?;
        if definition.kind() != "value_definition" {
            return Ok(Term::Within(self.item(definition)?, self.child(node, "body")?));
        }
        let more = definition.parts_of_kind("let_binding").len().saturating_sub(1);
        let (bindings, body) = self
            .nested(at, more, |this| Ok((this.bindings(definition)?, this.child(node, "body")?)))?;
        let operators =
            definition.parts().into_iter().filter(|part| part.kind().ends_with("_operator"));
        let operators: Vec<Path> = operators.map(|operator| self.path(operator)).collect();
        match operators.len() {
            0 => Ok(Term::Let(bindings, body)),
            count if count == bindings.bindings.len() => {
                Ok(bind_with(operators, bindings.bindings, body, at))
            }
            _ => Err(self
                .at(definition)
                .error("syntax error: `let` and `and` take operators together")),
        }
    }
}

/// `let* p = a and* q = b in e` is `( let* ) (( and* ) a b) (fun (p, q) -> e)`, with `a` run first.
fn bind_with(operators: Vec<Path>, bindings: Vec<Binding>, body: Expression, at: Location) -> Term {
    let typed = |Binding { pattern, annotation, value }| match annotation {
        Some(ty) => (Located::new(at, Form::Typed(pattern, ty)), value),
        None => (pattern, value),
    };
    let mut operands = operators.into_iter().zip(bindings.into_iter().map(typed));
    let (bind, (mut pattern, mut value)) = operands.next().expect("there is an operator");
    for (pair, (right_pattern, right)) in operands {
        // No source can spell this name, so it hides none.
        let left = "left operand";
        let first = Binding {
            pattern: Located::new(at, Form::Variable(left.into())),
            annotation: None,
            value,
        };
        let both = Located::new(at, call(pair, [variable(Path::plain(left, at)), right]));
        value = Located::new(at, Term::Let(Bindings::of(first), both));
        pattern = Located::new(at, Form::Tuple(vec![pattern, right_pattern]));
    }
    let parameter = Parameter { at, label: Label::None, pattern, default: None };
    call(bind, [value, Located::new(at, Term::Function(vec![parameter], body))])
}
