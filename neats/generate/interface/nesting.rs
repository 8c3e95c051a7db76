//! Keeps long chains of domains within the recursion limit of the Rust compiler.
//!
//! That limit is 128, and only the root of a crate can raise it. The compiler counts against it
//! when it follows a type into the types that it holds:
//!
//! | It follows | To | What ends the chain |
//! |---|---|---|
//! | Fields | Lay out a type | A `Shared` around the field: [`Cuts::is_boxed`] |
//! | `List<List<…>>` | Find the traits | A struct around the type: [`Cuts::is_wrapped`] |
//! | Everything | Check drops | The `List` of the run time |
//! | Everything | Instantiate generic functions | One list of all the types: [`write_roots`] |

use neats_runtime::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::{TypeBody, TypeDeclaration};
use super::holding::{held_domains, is_rust_tuple, reached};
use crate::generate::code::RustText;
use crate::model::{Domain, DomainId, Domains};

/// A chain is cut at this length. The rest of the limit is for the code around the types.
const LONGEST_CHAIN: usize = 100;

/// With so few tuples, unions, sequences and maps, no generic function is instantiated too deeply.
const FEW_COMPOUND_DOMAINS: usize = 30;

/// The domains at which chains are cut.
pub(super) struct Cuts {
    boxed: FxHashSet<DomainId>,
    wrapped: FxHashSet<DomainId>,
}

/// A depth-first search that measures the chains below each domain.
struct ChainSearch<'a> {
    domains: &'a Domains,
    /// Whether a chain goes on through a domain.
    is_link: fn(&Domain) -> bool,
    lengths: FxHashMap<DomainId, usize>,
    cuts: FxHashSet<DomainId>,
}

impl Cuts {
    pub fn new(domains: &Domains) -> Self {
        let is_record = |domain: &Domain| matches!(domain, Domain::Tuple(_) | Domain::Union(_));
        let is_generic = |domain: &Domain| match domain {
            Domain::Tuple(fields) => is_rust_tuple(fields),
            _ => matches!(domain, Domain::Sequence(_) | Domain::Map { .. }),
        };
        Self {
            boxed: ChainSearch::cuts(domains, is_record),
            wrapped: ChainSearch::cuts(domains, is_generic),
        }
    }

    /// Whether a field of this domain is boxed.
    pub fn is_boxed(&self, domains: &Domains, mut id: DomainId) -> bool {
        while let Domain::Named { definition, .. } = domains.all[id] {
            id = definition;
        }
        self.boxed.contains(&id)
    }

    /// Whether this sequence, map or tuple must be a struct of its own.
    pub fn is_wrapped(&self, id: DomainId) -> bool {
        self.wrapped.contains(&id)
    }
}

impl<'a> ChainSearch<'a> {
    fn cuts(domains: &'a Domains, is_link: fn(&Domain) -> bool) -> FxHashSet<DomainId> {
        let mut search = Self {
            domains,
            is_link,
            lengths: FxHashMap::default(),
            cuts: FxHashSet::default(),
        };
        for id in domains.all.indices() {
            search.length(id);
        }
        search.cuts
    }

    /// The length of the longest chain that starts at a domain, up to a cut.
    fn length(&mut self, id: DomainId) -> usize {
        let domain = &self.domains.all[id];
        let is_link = (self.is_link)(domain);
        if !is_link && !matches!(domain, Domain::Named { .. }) {
            return 0;
        }
        if let Some(&length) = self.lengths.get(&id) {
            return length;
        }

        // A cycle is boxed or wrapped anyway, so the chain ends where it closes.
        self.lengths.insert(id, 0);
        let mut length = 0;
        for held in held_domains(self.domains, id) {
            length = length.max(deeper(|| self.length(held)));
        }
        length += usize::from(is_link);
        if length == LONGEST_CHAIN {
            self.cuts.insert(id);
            length = 0;
        }
        self.lengths.insert(id, length);
        length
    }
}

/// Whether the types of these domains are intricate enough to need [`write_roots`].
pub(super) fn needs_roots(domains: &Domains, items: impl Iterator<Item = DomainId>) -> bool {
    let is_compound = |id: &DomainId| {
        !matches!(domains.all[*id], Domain::Named { .. }) && !held_domains(domains, *id).is_empty()
    };
    let held = reached(domains, items, |_| true);
    held.into_iter().filter(is_compound).count() > FEW_COMPOUND_DOMAINS
}

/// Writes a static that names the recursive functions of all these types. The compiler queues them
/// all when it meets the static, and does not follow a call into a function that is queued.
pub(super) fn write_roots<'a>(
    code: &mut RustText,
    types: impl Iterator<Item = &'a TypeDeclaration>,
) {
    code.gap();
    code.comment("This keeps the compiler from following the types into one another too deeply.");
    code.line("#[used]");
    code.open("static ROOTS: fn() = ||");
    code.open("macro_rules! mention");
    code.open("($type:ty) =>");
    code.line("std::hint::black_box([");
    for function in [
        "<$type as Typed>::from_value",
        "<$type as Typed>::to_value",
        "<$type as Clone>::clone",
        "<$type as PartialEq>::eq",
        "<$type as fmt::Debug>::fmt",
        "std::ptr::drop_in_place::<$type>",
    ] {
        code.line(format!("    {function} as *const (),"));
    }
    code.line("])");
    code.close_with(";");
    code.close();
    for TypeDeclaration { name, body, .. } in types {
        if !matches!(body, TypeBody::Alias(_)) {
            code.line(format!("mention!(domains::{name});"));
        }
    }
    code.close_with(";");
}
