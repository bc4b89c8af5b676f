//! The world before any file: the primitive types, and the prelude.

use std::sync::{Arc, LazyLock};

use super::checker::{Checker, World};
use super::library::standard_names;
use super::scope::{Entry, Structure};
use super::types::{Declaration, Level, Printing, Sort};
use crate::Budget;
use crate::ocaml::core::Shape;
use crate::ocaml::stack::with_room;
use crate::ocaml::syntax::read_file;
use crate::ocaml::syntax::tree::Space;
use crate::syntax::SyntaxError;

const TEXT: &str = concat!(
    include_str!("../prelude/stdlib.ml"),
    include_str!("../prelude/seq.ml"),
    include_str!("../prelude/list.ml"),
    include_str!("../prelude/small.ml"),
    include_str!("../prelude/string.ml"),
    include_str!("../prelude/trees.ml"),
    include_str!("../prelude/numbers.ml"),
    include_str!("../prelude/state.ml"),
    include_str!("../prelude/system.ml"),
    include_str!("../binary.ml"),
);

pub(super) static PRELUDE: LazyLock<Arc<World>> = LazyLock::new(|| match with_room(load) {
    Ok(world) => Arc::new(world),
    Err(error) => panic!("the prelude is wrong at {:?}: {error}", error.position(TEXT)),
});

fn load() -> Result<World, SyntaxError> {
    let (mut world, mut budget, mut names) =
        (World::default(), Budget::default(), Structure::default());
    let open = || Shape::Variant(Vec::new());
    let primitives = [("int", 0), ("char", 0), ("string", 0), ("lazy_t", 1)]
        .map(|(name, arity)| (name, arity, Shape::Primitive));
    for (name, arity, shape) in
        primitives.into_iter().chain([("exn", 0, open()), ("abst", 0, open())])
    {
        let parameters = (0..arity).map(|_| world.types.variable(Level::GENERIC, None)).collect();
        let data = Some(world.draft.data(world.types.declarations.next_id(), name.into(), shape));
        let declaration = Declaration {
            name: name.into(),
            parameters,
            is_weak: vec![false; arity],
            data,
            ..Declaration::default()
        };
        names.add(Space::Type, name.into(), Entry::Type(world.types.declare(declaration)));
    }
    names.is_standard = true;
    world.scope.open(Arc::new(names));
    let outer = world.scope.clone();
    let items =
        read_file(TEXT, world.draft.program.sources.push("prelude.ml".into()), &mut budget)?;
    let mut checker = Checker::new(world, &mut budget);
    let prelude = checker.top_items(&items)?;
    assert_eq!(
        (&checker.skipped[..], checker.is_lenient),
        (&[][..], false),
        "the prelude is within the subset"
    );
    let mut world = checker.into_world();
    world.draft.finish([], &world.types, &mut budget)?;
    // Inside `List`, `[]` is a `List.t`. The library's own interfaces say `list`.
    for id in world.types.declarations.ids() {
        let Declaration { manifest, sort, parameters, modules, .. } = &world.types[id];
        let is_model = modules.first().is_some_and(|it| {
            ["Array", "Bytes", "Float", "Int32", "Int64", "Nativeint"].contains(&&**it)
        });
        if manifest.is_some() && (is_model || *sort == Sort::Variant && !parameters.is_empty()) {
            world.types[id].printing = Printing::Expanded;
        }
    }
    world.scope = outer;
    world.scope.open(Arc::new(standard_names(&prelude)));
    Ok(world)
}
