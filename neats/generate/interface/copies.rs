//! Names the declared domains, and keeps the numbered names of their copies valid.
//!
//! Where the checker infers a declared domain, it copies the [`Domain::Named`] to a later place
//! among the domains. The first release of NEATS wrote a type for each copy, and a program may use
//! their names. So every copy takes its name in turn, which also decides the numbers of the
//! `…Item` names after them, and is written as another name of the declared domain's type.
//!
//! ```text
//! Type              pub enum Type { … }
//! Scope             pub struct Scope { … }
//! Type, a copy      pub use self::Type as Type2;
//! Scope, a copy     #[deprecated] pub type Scope2 = Scope;
//! ```

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::declarations::{TypeBody, TypeDeclaration};
use crate::generate::code::RustText;
use crate::generate::names::PublicNames;
use crate::model::{Domain, DomainId, Domains};

/// The name of a copy, and the declared domain that it stands for.
pub(super) struct CopyName {
    name: String,
    pub original: DomainId,
}

/// Returns the type's name for each declared domain, and the names of the copies.
pub(super) fn name_domains(
    domains: &Domains,
    names: &mut PublicNames,
) -> (IndexMap<DomainId, String>, Vec<CopyName>) {
    let mut originals = FxHashMap::default();
    let mut declared = IndexMap::new();
    let mut copies = Vec::new();
    for (id, domain) in domains.all.iter_enumerated() {
        let Domain::Named { name, .. } = domain else {
            continue;
        };
        // No two declarations have the same name, and all of them come before any copy.
        let original = *originals.entry(name).or_insert(id);
        let name = names.camel(name);
        if original == id {
            declared.insert(id, name);
        } else {
            copies.push(CopyName { name, original });
        }
    }
    (declared, copies)
}

impl CopyName {
    /// Declares the name. Only a `type` alias can be deprecated, but through one a program can
    /// neither import variants nor call the constructor of a tuple struct. Those types are
    /// therefore renamed by `use`, which draws no warning.
    pub fn declare(&self, code: &mut RustText, original: &TypeDeclaration) {
        let aliased = match &original.body {
            TypeBody::Alias(_) => Some(&original.name),
            TypeBody::Struct(record) if record.has_named_fields() => Some(&original.name),
            // A copy does not hold itself, so it means the type inside the wrapper.
            TypeBody::Wrapper(inner) => Some(inner),
            TypeBody::Struct(_) | TypeBody::Enum(_) => None,
        };
        let name = &self.name;
        let item = match aliased {
            Some(aliased) => {
                format!("#[deprecated = \"use `{aliased}`\"] pub type {name} = {aliased};")
            }
            None => format!("pub use self::{} as {name};", original.name),
        };
        code.line(format!("#[doc(hidden)] {item}"));
    }
}
