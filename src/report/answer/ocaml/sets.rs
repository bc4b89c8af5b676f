//! A set of OCaml values, by itself.

use super::words::{lets, whole};
use crate::ocaml::Described;
use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Tag, say};

pub(crate) struct OcamlSet {
    pub type_text: String,
    pub set: Described,
}

impl Render for OcamlSet {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        lets(&self.set.definitions).for_each(|line| say!(out, whole(&line)));
        let quality = Tag::Faint.of(if self.set.is_widened { "   (at most)" } else { "" });
        say!(out, format!("- : {} = ", self.type_text), whole(&self.set.values), quality);
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.set("type", &self.type_text);
        json.set("language", &self.set.values);
        json.set("definitions", Vec::from_iter(lets(&self.set.definitions)));
        json.set("exact", !self.set.is_widened);
        Ok(())
    }
}
