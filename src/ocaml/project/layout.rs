//! Which module each file of a project is, what a module's name means in another, and their order.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::Project;
use super::dune::Dune;
use crate::id::{IdVec, id};
use crate::ocaml::syntax::tree::Name;

id! {
    /// A module that has files of its own.
    pub(in crate::ocaml) UnitId
}
id! {
    /// A library, some executables, or a folder that has no `dune` file.
    pub(in crate::ocaml) GroupId
}

pub(in crate::ocaml) struct Unit {
    pub name: Name,
    pub group: GroupId,
    /// The positions of its files in the project. A parser or a lexer that a tool makes has neither, or
    /// only an interface.
    pub implementation: Option<usize>,
    pub interface: Option<usize>,
}

#[derive(Default)]
pub(in crate::ocaml) struct Group {
    pub wrapper: Option<Name>,
    pub opens: Vec<Name>,
    pub members: BTreeMap<Name, UnitId>,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::ocaml) enum Target {
    Unit(UnitId),
    /// A wrapped library that has no module of its own name, and so holds all its others.
    Group(GroupId),
}

#[derive(Default)]
pub(in crate::ocaml) struct Layout {
    pub units: IdVec<UnitId, Unit>,
    pub groups: IdVec<GroupId, Group>,
    /// The modules that can be named from anywhere, in the order of the files.
    pub top: indexmap::IndexMap<Name, Target>,
}

/// `my-file.cppo.ml` is `My_file`.
pub(in crate::ocaml) fn module_name(path: &str) -> Name {
    let file = Path::new(path).file_name().unwrap_or_default().to_string_lossy();
    let stem = file
        .split('.')
        .next()
        .unwrap_or_default()
        .replace(|c: char| !c.is_ascii_alphanumeric() && c != '\'', "_");
    match stem.split_at_checked(1).filter(|it| it.0.starts_with(char::is_alphabetic)) {
        Some((first, rest)) => format!("{}{rest}", first.to_uppercase()).into(),
        None => format!("M{stem}").into(),
    }
}

impl Layout {
    pub(in crate::ocaml) fn of(project: &Project) -> Self {
        let folder_of = |path| Path::new(path).parent().unwrap_or(Path::new(""));
        let is_dune = |path: &str| Path::new(path).ends_with("dune");
        let dunes = project.files.iter().filter(|it| is_dune(&it.path));
        let dunes = BTreeMap::from_iter(dunes.map(|it| (folder_of(&it.path), Dune::read(it.text))));
        let (mut layout, mut groups, mut folders) = (Self::default(), BTreeMap::new(), Vec::new());
        for (position, file) in project.files.iter().enumerate().filter(|it| !is_dune(&it.1.path)) {
            let (name, own) = (module_name(&file.path), folder_of(&file.path));
            let rules = |folder: &&Path| {
                dunes
                    .get(folder)
                    .is_some_and(|it| it.has_subfolders || *folder == own && !it.stanzas.is_empty())
            };
            let folder = own.ancestors().find(rules).unwrap_or(own);
            let stanza = dunes
                .get(folder)
                .and_then(|dune| dune.stanzas.iter().enumerate().find(|it| it.1.has(&name)));
            let group = *groups.entry((folder, stanza.map(|it| it.0))).or_insert_with(|| {
                folders.push(folder);
                let wrapper = stanza.and_then(|it| it.1.wrapper.as_deref()).map(module_name);
                let opens =
                    stanza.iter().flat_map(|it| &it.1.opens).map(|it| it.as_str().into()).collect();
                layout.groups.push(Group { wrapper, opens, members: BTreeMap::new() })
            });
            let new = || {
                layout.units.push(Unit {
                    name: name.clone(),
                    group,
                    implementation: None,
                    interface: None,
                })
            };
            let unit = *layout.groups[group].members.entry(name.clone()).or_insert_with(new);
            match Path::new(&file.path)
                .extension()
                .unwrap_or_default()
                .to_ascii_lowercase()
                .to_str()
            {
                Some("mli") => layout.units[unit].interface = Some(position),
                Some("mll" | "mly") => {}
                _ => layout.units[unit].implementation = Some(position),
            }
        }
        // Libraries take their names first. A folder that has a name twice over is wrapped in its own.
        let mut order = Vec::from_iter(layout.groups.ids().zip(folders));
        order.sort_by_key(|it| layout.groups[it.0].wrapper.is_none());
        for (id, folder) in order {
            let (group, top) = (&mut layout.groups[id], &mut layout.top);
            if group.wrapper.is_none() && !group.members.keys().any(|name| top.contains_key(name)) {
                let mut members = Vec::from_iter(group.members.clone());
                members.sort_by_key(|it| it.1);
                top.extend(members.into_iter().map(|(name, unit)| (name, Target::Unit(unit))));
                continue;
            }
            let is_library = group.wrapper.is_some();
            let mut name =
                group.wrapper.take().unwrap_or_else(|| module_name(&folder.to_string_lossy()));
            while top.contains_key(&name) || !is_library && group.members.contains_key(&name) {
                name = format!("{name}_").into();
            }
            top.insert(
                name.clone(),
                group.members.get(&name).map_or(Target::Group(id), |&it| Target::Unit(it)),
            );
            group.wrapper = Some(name);
        }
        layout
    }

    /// A module with those around it: `Lib.Stack`.
    pub(in crate::ocaml) fn path(&self, id: UnitId) -> Vec<Name> {
        let Unit { name, group, .. } = &self.units[id];
        self.groups[*group].wrapper.iter().filter(|it| *it != name).chain([name]).cloned().collect()
    }

    /// What a name means in a module, if it is of the project. `Stdlib` is always the prelude.
    pub(in crate::ocaml) fn resolve(&self, from: UnitId, name: &str) -> Option<Target> {
        let own = self.units[from].group;
        let inner = || {
            let (library, module) = name.split_once("__")?;
            let group =
                self.groups.as_slice().iter().find(|it| it.wrapper.as_deref() == Some(library))?;
            group.members.get(module).copied()
        };
        let found = self.groups[own]
            .members
            .get(name)
            .copied()
            .or_else(inner)
            .map(Target::Unit)
            .or(self.top.get(name).copied());
        found.filter(|&it| it != Target::Unit(from) && it != Target::Group(own) && name != "Stdlib")
    }

    /// The modules in an order in which each comes after those that it mentions. A name that a file also
    /// defines itself counts only where that makes no circle.
    pub(in crate::ocaml) fn order(
        &self,
        mentions: &IdVec<UnitId, BTreeMap<Name, bool>>,
    ) -> Vec<UnitId> {
        let needs = |unit: UnitId, is_own: bool| {
            let targets = mentions[unit]
                .iter()
                .filter(|it| *it.1 == is_own)
                .filter_map(|it| self.resolve(unit, it.0));
            Vec::from_iter(targets.flat_map(|target| match target {
                Target::Unit(other) => vec![other],
                Target::Group(group) => self.groups[group].members.values().copied().collect(),
            }))
        };
        let mut edges: IdVec<UnitId, Vec<UnitId>> =
            self.units.ids().map(|unit| needs(unit, false)).collect();
        for unit in self.units.ids() {
            for other in needs(unit, true) {
                if !after_needs([other], &edges).contains(&unit) {
                    edges[unit].push(other);
                }
            }
        }
        after_needs(self.units.ids(), &edges)
    }
}

/// Some modules and all that they need, each after those unless they form a circle.
fn after_needs(
    roots: impl IntoIterator<Item = UnitId>,
    edges: &IdVec<UnitId, Vec<UnitId>>,
) -> Vec<UnitId> {
    let (mut order, mut seen, mut pending) =
        (Vec::new(), BTreeSet::new(), Vec::from_iter(roots.into_iter().map(|it| (it, false))));
    pending.reverse();
    while let Some((unit, is_ready)) = pending.pop() {
        if is_ready {
            order.push(unit);
        } else if seen.insert(unit) {
            pending.push((unit, true));
            pending.extend(edges[unit].iter().rev().map(|&it| (it, false)));
        }
    }
    order
}
