//! Gives names to the numbers that the generated code needs.
//!
//! ```text
//! array(…)     const ARRAY: Head = Head(5);
//! <push !…>    const PUSH_SYMBOL: Head = Head(6);
//! 10           const INTEGER_10: Word = Word::small_integer(10);
//! "done"       const TEXT_DONE: Word = Word(0x…); // "done"
//! ```

use std::collections::BTreeMap;

use neats_runtime::values::heap::Heap;
use neats_runtime::values::word::Word;
use rustc_hash::FxHashMap;

use crate::flow::{Maker, Term};
use crate::generate::code::{RustText, remark};
use crate::generate::names::{PrivateNames, text_noun};
use crate::lower;
use crate::model::{Constant, OutputId, Specification};

/// The constants and statics that every module has.
const RESERVED: &[&str] = &["AMBIGUOUS", "TABLES", "TRANSLATOR"];

/// The constants that the code so far uses.
pub(super) struct Constants<'a> {
    spec: &'a Specification,
    names: PrivateNames,
    /// The name of every constructor's and output terminal's constant.
    head_names: FxHashMap<Maker, String>,
    /// Those of the names that are used, by the numbers of their heads.
    heads: BTreeMap<u32, String>,
    literals: FxHashMap<&'a Term, String>,
    literal_declarations: Vec<String>,
    /// The constant for each function of the host, by its number.
    hosts: BTreeMap<u32, String>,
    /// The constant for the body of each closure.
    closures: Vec<String>,
}

impl<'a> Constants<'a> {
    /// Gives the constructors and the target's terminals the first claim to their names.
    pub fn new(spec: &'a Specification, target: Option<OutputId>) -> Self {
        let mut names = PrivateNames::avoiding(RESERVED);
        let mut head_names = FxHashMap::default();
        for (id, constructor) in spec.domains.constructors.iter_enumerated() {
            head_names.insert(Maker::Constructor(id), names.constant(&constructor.name));
        }
        if let Some(target) = target {
            for (id, terminal) in spec.outputs[target].terminals.iter_enumerated() {
                let noun = format!("{} symbol", terminal.name);
                head_names.insert(Maker::Terminal(id), names.constant(&noun));
            }
        }
        Self {
            spec,
            names,
            head_names,
            heads: BTreeMap::new(),
            literals: FxHashMap::default(),
            literal_declarations: Vec::new(),
            hosts: BTreeMap::new(),
            closures: Vec::new(),
        }
    }

    /// The constant for the `Head` of a tuple, a constructor or an output terminal.
    pub fn head(&mut self, maker: Maker) -> String {
        if maker == Maker::Tuple {
            return "Head::TUPLE".into();
        }
        let name = &self.head_names[&maker];
        self.heads.insert(maker.head(self.spec).0, name.clone());
        name.clone()
    }

    /// A constant expression for a term that [`Term::is_literal`]. The value is made on the heap
    /// with which every translation starts.
    pub fn literal(&mut self, heap: &mut Heap, term: &'a Term) -> String {
        match term {
            Term::Constant(Constant::Boolean(true)) => "Word::TRUE".into(),
            Term::Constant(Constant::Boolean(false)) => "Word::FALSE".into(),
            Term::Sequence(elements) if elements.is_empty() => "Word::EMPTY_SEQUENCE".into(),
            Term::Map(_) => "Word::EMPTY_MAP".into(),
            Term::Construct(maker, arguments) if arguments.is_empty() => {
                format!("Word::atom({})", self.head(*maker))
            }
            _ => match self.literals.get(term) {
                Some(name) => name.clone(),
                None => self.add_literal(heap, term),
            },
        }
    }

    /// The constant for the number of a function of the host.
    pub fn host(&mut self, function: &str, number: u32) -> String {
        let name = || self.names.constant(&format!("host {function}"));
        self.hosts.entry(number).or_insert_with(name).clone()
    }

    /// The constant for the number of the next closure, whose body is in this Rust function.
    pub fn next_closure(&mut self, function: &str) -> String {
        let name = self.names.constant(function);
        self.closures.push(name.clone());
        name
    }

    pub fn declare(&self, code: &mut RustText) {
        let head = |(number, name)| format!("const {name}: Head = Head({number});");
        let heads: Vec<_> = self.heads.iter().map(head).collect();
        declare_group(code, "The constructors and output terminals.", &heads);

        let comment = "The literals. The larger ones point into the heap that `TABLES` holds.";
        declare_group(code, comment, &self.literal_declarations);

        let number = |(number, name): (u32, _)| format!("const {name}: u32 = {number};");
        let hosts = self.hosts.iter().map(|(&id, name)| number((id, name)));
        declare_group(code, "The functions of the host.", &Vec::from_iter(hosts));

        let closures: Vec<_> = (0..).zip(&self.closures).map(number).collect();
        declare_group(code, "The bodies of closures.", &closures);
    }

    fn add_literal(&mut self, heap: &mut Heap, term: &'a Term) -> String {
        let word = lower::literal(self.spec, heap, term);
        let printed = heap.brief(word);
        let name = self.names.constant(&literal_noun(term, &printed));
        let commented = |comment: &str| format!("Word({:#x}); // {}", word.0, remark(comment));
        let value = match term {
            Term::Constant(Constant::Integer(integer)) if is_small(*integer) => {
                format!("Word::small_integer({integer});")
            }
            Term::Constant(Constant::Text(text)) => commented(&format!("{text:?}")),
            Term::Constant(Constant::Name(name)) => commented(&format!("'{name}'")),
            _ => commented(&printed),
        };
        self.literal_declarations
            .push(format!("const {name}: Word = {value}"));
        self.literals.insert(term, name.clone());
        name
    }
}

/// Whether an integer fits in a word, and so needs no heap.
pub(super) fn is_small(integer: i64) -> bool {
    Word::small_integer(integer).signed() == integer
}

/// What to call a literal, given how it prints.
fn literal_noun(term: &Term, printed: &str) -> String {
    let number = printed.replace('-', " minus ");
    match term {
        Term::Constant(Constant::Integer(_)) => format!("integer {number}"),
        Term::Constant(Constant::Real(_)) => format!("real {number}"),
        Term::Constant(Constant::Name(name)) => format!("name {}", text_noun(name)),
        Term::Constant(Constant::Text(text)) if text.is_empty() => "empty text".into(),
        Term::Constant(Constant::Text(text)) => format!("text {}", text_noun(text)),
        Term::Construct(Maker::Tuple, _) => format!("tuple {printed}"),
        Term::Sequence(_) => format!("sequence {printed}"),
        _ => printed.into(),
    }
}

fn declare_group(code: &mut RustText, comment: &str, declarations: &[String]) {
    if declarations.is_empty() {
        return;
    }
    code.gap();
    code.line(format!("// {comment}"));
    for declaration in declarations {
        code.line(declaration);
    }
}
