//! What a `dune` file says of the modules in its folder.

use std::collections::BTreeMap;

/// A library, or some executables.
pub(super) struct Stanza {
    /// The name of the module that wraps a library's others.
    pub wrapper: Option<String>,
    /// The words of `(modules …)`, if it has that field.
    modules: Option<Vec<String>>,
    /// The modules that `-open` opens in each file.
    pub opens: Vec<String>,
}

#[derive(Default)]
pub(super) struct Dune {
    pub stanzas: Vec<Stanza>,
    /// Whether the files of the folders below belong to it too.
    pub has_subfolders: bool,
}

impl Stanza {
    /// Whether `(modules …)` has a module. It is some names, or `:standard`, without those after `\`.
    pub(super) fn has(&self, module: &str) -> bool {
        let Some(words) = &self.modules else { return true };
        let mut sides = words.split(|word| word == "\\");
        let mut has = || {
            sides.next().is_some_and(|side| {
                side.iter().any(|it| it == ":standard" || it.eq_ignore_ascii_case(module))
            })
        };
        has() && !has()
    }
}

impl Dune {
    /// What is not understood is passed over, for nothing is built.
    pub(super) fn read(text: &str) -> Self {
        let code = text.lines().map(|line| line.split(';').next().unwrap_or_default());
        let spaced = Vec::from_iter(code).join(" ").replace('(', " ( ").replace(')', " ) ");
        let (mut dune, mut depth) = (Self::default(), 0usize);
        let (mut head, mut fields, mut field) =
            (Vec::new(), BTreeMap::<&str, Vec<String>>::new(), None);
        for word in spaced.split_whitespace() {
            match (word, depth) {
                ("(", _) => depth += 1,
                (")", 1) => {
                    dune.add(&std::mem::take(&mut head), std::mem::take(&mut fields));
                    depth = 0;
                }
                (")", _) => (depth, field) = (depth.saturating_sub(1), field.filter(|_| depth > 2)),
                (_, 0) => {}
                (_, 1) => head.push(word),
                _ => {
                    let words = fields.entry(field.unwrap_or(word)).or_default();
                    words.extend(field.map(|_| word.trim_matches('"').into()));
                    field.get_or_insert(word);
                }
            }
        }
        dune
    }

    fn add(&mut self, head: &[&str], mut fields: BTreeMap<&str, Vec<String>>) {
        self.has_subfolders |= matches!(head, ["include_subdirs", "unqualified"]);
        if let [kind @ ("library" | "executable" | "executables" | "test" | "tests")] = head {
            let first = |name| fields.get(name).and_then(|it| it.first()).cloned();
            let is_wrapped = *kind == "library" && first("wrapped").is_none_or(|it| it != "false");
            let wrapper = first("name").or(first("public_name")).filter(|_| is_wrapped);
            let flags = fields.remove("flags").unwrap_or_default();
            let opens =
                flags.windows(2).filter(|it| it[0] == "-open").map(|it| it[1].clone()).collect();
            self.stanzas.push(Stanza { wrapper, modules: fields.remove("modules"), opens });
        }
    }
}
