//! The source keeps to the map in `manual/internals.md`: no pass imports a later one, and no
//! modules of one folder import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use syn::visit::{self, Visit};
use syn::{Item, UseTree};

use crate::support::{folder, project};

/// The names that lead from the root of a crate to a module or an item.
type ModulePath = Vec<String>;

/// What the modules of one crate mention, apart from its tests.
#[derive(Default)]
struct Imports {
    /// The modules of the root, in the order in which `lib.rs` declares them.
    layers: Vec<String>,
    mentions: BTreeMap<ModulePath, Vec<ModulePath>>,
    /// Where each name that a `use` brings into a module comes from.
    origins: BTreeMap<ModulePath, ModulePath>,
}

/// Collects the paths in one file.
struct Collector<'a> {
    module: ModulePath,
    children: Vec<String>,
    imports: &'a mut Imports,
}

impl Imports {
    fn of(root: &Path) -> Self {
        let mut imports = Self::default();
        imports.read(root, Vec::new());
        imports
    }

    fn read(&mut self, root: &Path, module: ModulePath) {
        let base: PathBuf = root.join(module.join("/"));
        let candidates = [
            base.join("lib.rs"),
            base.join("mod.rs"),
            base.with_extension("rs"),
        ];
        let file = candidates.iter().find(|file| file.is_file()).unwrap();
        let mut syntax = syn::parse_file(&fs::read_to_string(file).unwrap()).unwrap();
        syntax
            .items
            .retain(|item| !matches!(item, Item::Mod(inner) if inner.ident == "tests"));

        let mut children = Vec::new();
        for item in &syntax.items {
            if let Item::Mod(child) = item
                && child.content.is_none()
            {
                children.push(child.ident.to_string());
            }
        }
        for child in &children {
            self.read(root, [&module[..], std::slice::from_ref(child)].concat());
        }
        if module.is_empty() {
            self.layers = children.clone();
        }
        Collector { module, children, imports: self }.visit_file(&syntax);
    }

    /// Follows re-exports to the module that defines an item.
    fn origin(&self, mut path: ModulePath) -> ModulePath {
        for length in 1..=path.len() {
            if let Some(origin) = self.origins.get(&path[..length]) {
                path.splice(..length, origin.clone());
                return self.origin(path);
            }
        }
        path
    }

    /// For each module, the others of its folder that it or any module inside it imports.
    fn siblings(&self) -> BTreeMap<ModulePath, BTreeSet<ModulePath>> {
        let mut siblings: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for (module, mentions) in &self.mentions {
            for mention in mentions {
                let target = self.origin(mention.clone());
                let shared = module
                    .iter()
                    .zip(&target)
                    .take_while(|(a, b)| a == b)
                    .count();
                if let (Some(from), Some(to)) = (module.get(..=shared), target.get(..=shared))
                    && self.mentions.contains_key(to)
                {
                    siblings
                        .entry(from.to_vec())
                        .or_default()
                        .insert(to.to_vec());
                }
            }
        }
        siblings
    }

    fn backward_imports(&self) -> Vec<String> {
        let siblings = self.siblings();
        let mut found = Vec::new();
        for (index, layer) in self.layers.iter().enumerate() {
            for imported in siblings
                .get(std::slice::from_ref(layer))
                .into_iter()
                .flatten()
            {
                if self.layers[index..].contains(&imported[0]) {
                    found.push(format!("{layer} imports {}", imported[0]));
                }
            }
        }
        found
    }

    fn modules_in_circles(&self) -> Vec<String> {
        let siblings = self.siblings();
        let mut found = Vec::new();
        for (module, imported) in &siblings {
            let mut reached = BTreeSet::new();
            let mut pending = Vec::from_iter(imported);
            while let Some(next) = pending.pop() {
                if reached.insert(next) {
                    pending.extend(siblings.get(next).into_iter().flatten());
                }
            }
            if reached.contains(module) {
                found.push(module.join("::"));
            }
        }
        found
    }
}

impl Collector<'_> {
    /// The path from the root of the crate, unless it leads out of the crate.
    fn absolute(&self, written: &[String]) -> Option<ModulePath> {
        let first = &written[0];
        if !["crate", "super", "self"].contains(&&**first) && !self.children.contains(first) {
            return None;
        }
        let mut path = self.module.clone();
        for name in written {
            match &**name {
                "crate" => path.clear(),
                "super" => drop(path.pop()),
                "self" => {}
                _ => path.push(name.clone()),
            }
        }
        Some(path)
    }

    fn mention(&mut self, written: &[String]) {
        let path = self.absolute(written);
        self.imports
            .mentions
            .entry(self.module.clone())
            .or_default()
            .extend(path);
    }

    fn import(&mut self, mut written: Vec<String>, tree: &UseTree) {
        let (name, alias) = match tree {
            UseTree::Name(leaf) => (&leaf.ident, &leaf.ident),
            UseTree::Rename(leaf) => (&leaf.ident, &leaf.rename),
            UseTree::Glob(_) => return self.mention(&written),
            UseTree::Path(step) => {
                written.push(step.ident.to_string());
                return self.import(written, &step.tree);
            }
            UseTree::Group(group) => {
                for item in &group.items {
                    self.import(written.clone(), item);
                }
                return;
            }
        };
        written.push(name.to_string());
        self.mention(&written);
        if let Some(origin) = self.absolute(&written)
            && !self.children.contains(&alias.to_string())
        {
            let here = [&self.module[..], &[alias.to_string()]].concat();
            self.imports.origins.insert(here, origin);
        }
    }
}

impl Visit<'_> for Collector<'_> {
    fn visit_file(&mut self, file: &syn::File) {
        self.imports
            .mentions
            .entry(self.module.clone())
            .or_default();
        visit::visit_file(self, file);
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.import(Vec::new(), &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let written: Vec<_> = path
            .segments
            .iter()
            .map(|name| name.ident.to_string())
            .collect();
        if written.len() > 1 {
            self.mention(&written);
        }
        visit::visit_path(self, path);
    }
}

#[test]
fn no_pass_imports_a_later_one() {
    for root in ["neats", "runtime"] {
        assert_eq!(
            Imports::of(&project(root)).backward_imports(),
            [""; 0],
            "in {root}"
        );
    }
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let in_circles =
        ["neats", "runtime"].map(|root| Imports::of(&project(root)).modules_in_circles());
    assert_eq!(in_circles.concat(), [""; 0]);
}

#[test]
fn the_manual_lists_the_layers_in_their_order() {
    let manual = fs::read_to_string(project("manual/internals.md")).unwrap();
    for root in ["neats", "runtime"] {
        let row = format!("| `{root}/");
        let rows = manual.lines().filter_map(|line| line.strip_prefix(&row));
        let listed: Vec<_> = rows
            .filter_map(|rest| rest.split(['/', '.', '`']).next())
            .collect();
        assert_eq!(listed, Imports::of(&project(root)).layers);
    }
}

#[test]
fn imports_are_seen_in_groups_in_expressions_and_through_re_exports() {
    let scratch = folder(&[
        ("lib.rs", "mod a; mod b; mod c; mod d; pub use d::Thing;"),
        ("a.rs", "use crate::{b::{self, Other}};"),
        ("b.rs", "fn f() { super::c::one::g() }"),
        ("c/mod.rs", "mod one; mod two; pub use self::two::Two;"),
        ("c/one.rs", "use super::Two; use crate::Thing;"),
        ("c/two.rs", "use super::one::*;"),
        ("d.rs", "#[cfg(test)] mod tests { use crate::a; }"),
    ]);
    let imports = Imports::of(scratch.path());
    assert_eq!(
        imports.backward_imports(),
        ["a imports b", "b imports c", "c imports d"]
    );
    assert_eq!(imports.modules_in_circles(), ["c::one", "c::two"]);
}
