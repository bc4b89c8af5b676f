//! The names that `[@@deriving …]` defines, by the conventions of the usual preprocessors.
//!
//! No preprocessor runs, so whatever uses one of these is skipped. A name too many costs little.

use super::node::Node;
use super::reader::Reader;
use super::tree::{Definition, Name, Space, TypeBody, TypeDeclaration};

impl Reader<'_> {
    /// The names that the attributes of a group of types ask for, if it has any.
    pub(super) fn derived(&self, node: Node, types: &[TypeDeclaration]) -> Option<Definition> {
        let attributes = node.descendants(&["item_attribute"]).into_iter();
        let lists = attributes.filter_map(|attribute| {
            self.source_of(attribute).strip_prefix("[@@")?.trim_start().strip_prefix("deriving")
        });
        let mut names = Vec::new();
        for request in lists.flat_map(|list| list.trim_start_matches("_inline").split(',')) {
            let mut words = request.split(|c: char| !c.is_alphanumeric() && c != '_');
            let Some(deriver) = words.find(|word| !word.is_empty()) else { continue };
            for (space, name) in types.iter().flat_map(|ty| names_from(deriver, ty)) {
                names.push((space, name.into(), Name::from(deriver)));
            }
        }
        (!names.is_empty()).then_some(Definition::Derived(names))
    }
}

fn names_from(deriver: &str, ty: &TypeDeclaration) -> Vec<(Space, String)> {
    let stems = match deriver {
        "show" => "show pp".into(),
        "eq" => "equal".into(),
        "ord" => "compare".into(),
        "enum" => "min max to_enum of_enum".into(),
        "enumerate" => "all all_of".into(),
        "hash" => "hash hash_fold".into(),
        "qcheck" | "qcheck2" => "gen arb".into(),
        "bin_io" => "bin bin_size bin_read bin_write bin_reader bin_writer bin_shape".into(),
        other => format!("{other} {other}_of to_{other} of_{other} of_{other}_exn"),
    };
    let mut values = Vec::new();
    for stem in stems.split(' ') {
        values.extend([format!("{stem}_{}", ty.name), format!("{}_{stem}", ty.name)]);
        values.extend((&*ty.name == "t").then(|| stem.to_owned()));
    }
    match (deriver, &ty.body) {
        ("fields", TypeBody::Record(record)) => {
            values.extend(record.fields.iter().flatten().map(|field| field.to_string()))
        }
        ("variants", TypeBody::Variant(constructors)) => {
            for name in constructors.iter().map(|own| own.name.to_lowercase()) {
                values.extend([format!("is_{name}"), format!("{name}_val"), name]);
            }
        }
        _ => {}
    }
    values.into_iter().map(|name| (Space::Value, name)).collect()
}
