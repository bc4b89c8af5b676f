//! The syntax tree. It keeps what typing needs, and marks what is outside the subset.

use std::sync::Arc;

use crate::ocaml::core::{Constant, Place};
use crate::syntax::{Span, SyntaxError};

pub(crate) type Name = Arc<str>;

/// A feature outside the subset, to follow "it uses": `objects`, `effects`.
pub(crate) type Feature = &'static str;

/// `type t = private int`. In a signature it is an abstract type, which a coercion reveals.
pub(crate) const PRIVATE_ABBREVIATION: Feature = "a private abbreviation";

/// A stretch of a source.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Location {
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) place: Place,
}

impl Location {
    pub(crate) fn span(self) -> Span {
        self.start..self.end
    }

    pub(crate) fn error(self, message: impl Into<String>) -> SyntaxError {
        SyntaxError::new(self.span(), message)
    }
}

/// A piece of syntax with its location. It is cheap to copy.
#[derive(Debug)]
pub(crate) struct Located<T> {
    pub(crate) at: Location,
    pub(crate) kind: Arc<T>,
}

impl<T> Located<T> {
    pub(crate) fn new(at: Location, kind: T) -> Self {
        Self { at, kind: Arc::new(kind) }
    }
}

impl<T> Clone for Located<T> {
    fn clone(&self) -> Self {
        Self { at: self.at, kind: self.kind.clone() }
    }
}

/// A name of the prelude with its helpers, which no source can spell, and so none can hide.
pub(crate) const PRELUDE: &str = "the prelude";

/// `A.B.name`
#[derive(Clone, Debug)]
pub(crate) struct Path {
    pub(crate) modules: Vec<Name>,
    pub(crate) name: Name,
    pub(crate) at: Location,
}

impl Path {
    pub(crate) fn plain(name: &str, at: Location) -> Self {
        Self { modules: Vec::new(), name: name.into(), at }
    }
}

impl Path {
    /// A name of the prelude, such as `Array._of_items`, whatever the program has defined.
    pub(crate) fn standard(name: &str, at: Location) -> Self {
        let (mut modules, mut name) = (vec![Name::from(PRELUDE)], name);
        // The dot of an operator such as `+.` ends no module.
        while let Some((module, rest)) =
            name.split_once('.').filter(|_| name.starts_with(char::is_uppercase))
        {
            modules.push(module.into());
            name = rest;
        }
        Self { name: name.into(), modules, at }
    }
}

impl std::fmt::Display for Path {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.modules.iter().try_for_each(|module| write!(f, "{module}."))?;
        f.write_str(&self.name)
    }
}

/// The kinds of name. One spelling may mean one thing of each kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Space {
    Value,
    Constructor,
    Field,
    Type,
    Module,
    Signature,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Label {
    None,
    /// `~name`
    Required(Name),
    /// `?name`
    Optional(Name),
}

impl Label {
    pub(crate) fn name(&self) -> Option<&Name> {
        match self {
            Self::None => None,
            Self::Required(name) | Self::Optional(name) => Some(name),
        }
    }

    pub(crate) fn is_optional(&self) -> bool {
        matches!(self, Self::Optional(_))
    }
}

pub(crate) type Expression = Located<Term>;

#[derive(Debug)]
pub(crate) enum Term {
    Variable(Path),
    Constant(Constant),
    /// `C (a, b)` has one argument here, a tuple. So has `a :: b`.
    Construct(Path, Option<Expression>),
    Tuple(Vec<Expression>),
    List(Vec<Expression>),
    Record(Vec<(Path, Expression)>, OtherFields),
    Field(Expression, Path),
    /// `record.field <- value`
    Assign(Expression, Path, Expression),
    /// A polymorphic variant, whose name has its backquote.
    Tag(Name, Option<Expression>),
    /// `calls when condition`, which is a whole query.
    Restricted(Expression, Expression),
    Apply(Expression, Vec<(Label, Expression)>),
    Function(Vec<Parameter>, Expression),
    /// `function`
    Cases(Vec<Case>),
    Let(Bindings, Expression),
    /// `let open`, `let module` and `M.(e)`.
    Within(Item, Expression),
    /// `fun (type a b) -> e`
    NewTypes(Vec<Name>, Expression),
    Match(Expression, Vec<Case>),
    Try(Expression, Vec<Case>),
    If(Expression, Expression, Option<Expression>),
    Sequence(Vec<Expression>),
    Typed(Expression, Type),
    /// `(e :> t)`
    Coerced(Expression, Type),
    Assert(Expression),
    Lazy(Expression),
    Set(Set),
    /// The `.` of a case that no value can take.
    Unreachable,
    Outside(Feature),
}

impl Expression {
    /// The term that OCaml's compiler sees. Annotations leave it no trace, but a local open does.
    pub(crate) fn bare(&self) -> &Term {
        let mut term = &*self.kind;
        while let Term::Typed(inner, _) | Term::Coerced(inner, _) | Term::NewTypes(_, inner) = term
        {
            term = &inner.kind;
        }
        term
    }
}

/// Where the fields come from that a record does not list.
#[derive(Debug)]
pub(crate) enum OtherFields {
    None,
    /// `{ base with … }`
    Of(Expression),
    /// In a pattern about an outcome, they may be anything.
    Any,
}

#[derive(Debug)]
pub(crate) enum Set {
    Any,
    Union(Vec<Expression>),
    Named(Name),
    /// A range has two ends, and the paths that were read as the standard `min_int` and `max_int`.
    Range(Option<i64>, Option<i64>, Vec<Path>),
    Repeat {
        constructor: Path,
        at_least_once: bool,
        base: Expression,
    },
    List(Elements),
}

#[derive(Debug)]
pub(crate) enum Elements {
    One(Expression),
    Sequence(Vec<Elements>),
    Choice(Vec<Elements>),
    Quantified { elements: Box<Elements>, optional: bool, repeated: bool },
}

#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub(crate) at: Location,
    pub(crate) label: Label,
    pub(crate) pattern: Pattern,
    pub(crate) default: Option<Expression>,
}

#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) pattern: Pattern,
    pub(crate) guard: Option<Expression>,
    pub(crate) body: Expression,
}

#[derive(Clone, Debug)]
pub(crate) struct Bindings {
    pub(crate) is_recursive: bool,
    pub(crate) has_attributes: bool,
    pub(crate) bindings: Vec<Binding>,
}

impl Bindings {
    pub(crate) fn of(binding: Binding) -> Self {
        Self { is_recursive: false, has_attributes: false, bindings: vec![binding] }
    }
}

/// The parameters of `let f x = e` have gone into the value.
#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub(crate) pattern: Pattern,
    pub(crate) annotation: Option<Type>,
    pub(crate) value: Expression,
}

pub(crate) type Pattern = Located<Form>;

#[derive(Debug)]
pub(crate) enum Form {
    Any,
    Variable(Name),
    Alias(Pattern, Name),
    Constant(Constant),
    Range(u8, u8),
    Construct(Path, Option<Pattern>),
    Tuple(Vec<Pattern>),
    Record(Vec<(Path, Pattern)>),
    Tag(Name, Option<Pattern>),
    /// `#t`
    Tags(Type),
    Array(Vec<Pattern>),
    /// A constant that is not modelled, such as a float.
    Opaque(Expression),
    Or(Vec<Pattern>),
    Typed(Pattern, Type),
    Lazy(Pattern),
    Exception(Pattern),
    /// `M.(p)`
    Within(Path, Pattern),
    /// Only in a pattern about an outcome.
    Set(Expression),
    /// A pattern outside the subset keeps the names of the variables that it binds.
    Outside(Feature, Vec<Name>),
}

impl Pattern {
    /// The pattern without annotations and local opens. `Match_failure` gives the place of this.
    pub(crate) fn bare(&self) -> &Self {
        match &*self.kind {
            Form::Typed(inner, _) | Form::Within(_, inner) => inner.bare(),
            _ => self,
        }
    }

    /// The variables that it binds, from left to right.
    pub(crate) fn variables(&self) -> Vec<Name> {
        match &*self.kind {
            Form::Any | Form::Constant(_) | Form::Range(..) | Form::Set(_) => Vec::new(),
            Form::Tags(_) | Form::Opaque(_) => Vec::new(),
            Form::Variable(name) => vec![name.clone()],
            Form::Alias(inner, name) => [inner.variables(), vec![name.clone()]].concat(),
            Form::Construct(_, argument) | Form::Tag(_, argument) => {
                argument.iter().flat_map(Self::variables).collect()
            }
            Form::Tuple(parts) | Form::Array(parts) => {
                parts.iter().flat_map(Self::variables).collect()
            }
            Form::Record(fields) => fields.iter().flat_map(|(_, part)| part.variables()).collect(),
            Form::Or(alternatives) => alternatives[0].variables(),
            Form::Typed(inner, _) | Form::Lazy(inner) => inner.variables(),
            Form::Exception(inner) | Form::Within(_, inner) => inner.variables(),
            Form::Outside(_, names) => names.clone(),
        }
    }
}

pub(crate) type Type = Located<TypeForm>;

#[derive(Debug)]
pub(crate) enum TypeForm {
    Any,
    /// Without its quote.
    Variable(Name),
    Arrow(Label, Type, Type),
    Tuple(Vec<Type>),
    Named(Path, Vec<Type>),
    /// `F(X).t`: the module, and the type as it is named inside.
    Within(Module, Path, Vec<Type>),
    /// A polymorphic variant: its own tags, and the types whose tags it has too.
    Tags {
        tags: Vec<(Name, Option<Type>)>,
        inherited: Vec<Type>,
        is_open: bool,
    },
    /// `t as 'a`
    Alias(Type, Name),
    /// `'a 'b. t`, or `type a b. t` if the names are those of types.
    Polymorphic {
        names: Vec<Name>,
        are_types: bool,
        body: Type,
    },
    Outside(Feature),
}

#[derive(Clone, Debug)]
pub(crate) struct TypeDeclaration {
    pub(crate) name: Name,
    pub(crate) at: Location,
    pub(crate) parameters: Vec<TypeParameter>,
    /// What it is equal to.
    pub(crate) manifest: Option<Type>,
    pub(crate) body: TypeBody,
    pub(crate) is_private: bool,
    pub(crate) outside: Option<Feature>,
}

#[derive(Clone, Debug)]
pub(crate) struct TypeParameter {
    pub(crate) name: Name,
    /// `+'a`
    pub(crate) is_covariant: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum TypeBody {
    Abstract,
    Variant(Vec<ConstructorDeclaration>),
    Record(ConstructorDeclaration),
}

#[derive(Clone, Debug)]
pub(crate) struct ConstructorDeclaration {
    pub(crate) name: Name,
    pub(crate) at: Location,
    pub(crate) arguments: Vec<Type>,
    /// The names of the arguments, if they are a record.
    pub(crate) fields: Option<Vec<Name>>,
    /// For each field, whether it is mutable.
    pub(crate) is_mutable: Vec<bool>,
}

/// An item of a structure or of a signature.
pub(crate) type Item = Located<Definition>;

#[derive(Debug)]
pub(crate) enum Definition {
    Let(Bindings),
    Expression(Expression),
    /// `val x : t`
    Value(Name, Type),
    External(Name, Type, Stub),
    /// `#use "file"`, or `#mod_use` if the file is to be a module.
    Use {
        file: String,
        is_module: bool,
    },
    Types {
        is_recursive: bool,
        declarations: Vec<TypeDeclaration>,
    },
    Exception(ConstructorDeclaration),
    /// `exception A = B`
    ExceptionAlias(Name, Path),
    Module(Name, Module),
    /// `module M : S`
    ModuleOfType(Name, Signature),
    Signature(Name, Signature),
    Open(Module),
    Include(Module),
    IncludeSignature(Signature),
    /// `type t := …` and its kin, whose names last only to the end of the signature.
    Substitution(Item),
    /// `module rec`, with the signature of each.
    RecursiveModules(Vec<(Name, Signature)>),
    /// The names that `[@@deriving]` defines, each with its deriver.
    Derived(Vec<(Space, Name, Name)>),
    /// A definition outside the subset keeps the names that it binds.
    Outside(Feature, Vec<(Space, Name)>),
}

/// What follows the type of an `external`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stub {
    pub(crate) symbols: Vec<Name>,
    /// `[@@noalloc]` promises that it does not raise.
    pub(crate) never_raises: bool,
}

impl Item {
    /// `open M`
    pub(crate) fn open(module: Path) -> Self {
        Self::new(module.at, Definition::Open(Located::new(module.at, ModuleForm::Path(module))))
    }
}

pub(crate) type Module = Located<ModuleForm>;

impl Module {
    /// `F(A.B)`, if the module is a path or an application of paths.
    pub(crate) fn path_text(&self) -> Option<String> {
        match &*self.kind {
            ModuleForm::Path(path) => Some(path.to_string()),
            ModuleForm::Apply(functor, argument) => {
                let (functor, argument) = (functor.path_text()?, argument.path_text()?);
                Some(format!("{functor}({argument})"))
            }
            ModuleForm::Within(outer, name) => Some(format!("{}.{name}", outer.path_text()?)),
            _ => None,
        }
    }
}

#[derive(Debug)]
pub(crate) enum ModuleForm {
    Path(Path),
    Structure(Vec<Item>),
    Functor(ModuleParameter, Module),
    Apply(Module, Module),
    /// `F(X).M`: the module, and the name inside it.
    Within(Module, Path),
    Sealed(Module, Signature),
    /// `[%%extension]` includes what we cannot see.
    Unseen(Feature),
    Outside(Feature),
}

/// `(X : S)`. That of `()` has no name.
#[derive(Clone, Debug)]
pub(crate) struct ModuleParameter {
    pub(crate) name: Option<Name>,
    pub(crate) signature: Signature,
}

pub(crate) type Signature = Located<SignatureForm>;

#[derive(Debug)]
pub(crate) enum SignatureForm {
    Path(Path),
    /// `F(X).S`: the module, and the name inside it.
    Within(Module, Path),
    Items(Vec<Item>),
    Functor(ModuleParameter, Signature),
    With(Signature, Vec<Constraint>),
    /// `module type of M`
    Of(Module),
    Outside(Feature),
}

/// What follows `with`.
#[derive(Debug)]
pub(crate) struct Constraint {
    pub(crate) path: Path,
    pub(crate) equal: Equal,
    /// Whether the constraint is written with `:=`, which takes the name out of the signature.
    pub(crate) removes: bool,
}

#[derive(Debug)]
pub(crate) enum Equal {
    Type(Vec<TypeParameter>, Type),
    Module(Module),
}
