//! The values that are made before any input is read.

use neats_runtime::values::heap::Heap;
use neats_runtime::values::word::{Head, Word};

use crate::flow::{Maker, Term};
use crate::model::{Constant, OutputId, Specification};

/// The heap that a program starts with. It has no values yet, but knows the name of each [`Head`],
/// and how the name constants are spelled.
pub(super) fn empty_heap(spec: &Specification, target: Option<OutputId>) -> Heap {
    let mut head_names = Vec::new();
    for constructor in &spec.domains.constructors {
        head_names.push(constructor.name.clone());
    }
    if let Some(target) = target {
        for terminal in &spec.outputs[target].terminals {
            head_names.push(terminal.name.clone());
        }
    }
    let mut heap = Heap::new(head_names, spec.lexicon.ignore_case);
    heap.names = spec.names.clone();
    heap
}

impl Maker {
    /// The head of the values that it makes. Output terminals are numbered after the constructors.
    pub(crate) fn head(self, spec: &Specification) -> Head {
        match self {
            Self::Tuple => Head::TUPLE,
            Self::Constructor(constructor) => Head::of(constructor),
            Self::Terminal(terminal) => {
                Head::of(spec.domains.constructors.len_idx() + terminal.index())
            }
        }
    }
}

/// Makes the value of a term for which [`Term::is_literal`] holds.
pub(crate) fn literal(spec: &Specification, heap: &mut Heap, term: &Term) -> Word {
    let mut parts = Vec::new();
    for part in term.operands() {
        parts.push(literal(spec, heap, part));
    }

    match term {
        Term::Constant(Constant::Integer(integer)) => heap.integer(*integer),
        Term::Constant(Constant::Real(bits)) => heap.real(f64::from_bits(*bits)),
        Term::Constant(Constant::Boolean(truth)) => Word::boolean(*truth),
        Term::Constant(Constant::Name(name)) => heap.name(name),
        Term::Constant(Constant::Text(text)) => heap.text(text.as_bytes()),
        Term::Construct(maker, _) => heap.node(maker.head(spec), &parts),
        Term::Sequence(_) => heap.sequence(&parts),
        Term::Map(_) => Word::EMPTY_MAP,
        _ => unreachable!("no other term is a literal"),
    }
}
