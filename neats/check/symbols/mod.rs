//! What the name of a symbol means, in the input grammar and in each output grammar.
//!
//! After this step every nonterminal has its id, role and signatures, but no rules yet. The output
//! terminals and the start symbol are known too.
//!
//! ```text
//! token <name> = r"[a-z]+";                 name       a token
//! <list> ::= (one) <name> <allowed>;        list       a phrase, and the start symbol
//! <allowed> ::= <empty>;               ─▶   allowed    a predicate
//! output code;                              in `code` also:
//! terminal <halt>;                          halt       an output terminal
//! <finish> ::= <halt>;                      finish     an output-only nonterminal
//! ```

mod directives;
mod input;
mod lookup;
mod namespace;
mod output;
mod signature;

use index_vec::IndexVec;
use neats_runtime::Code;
use rustc_hash::FxHashSet;

pub use self::lookup::{FoundSymbol, INPUT_RULES_FIRST};
use self::namespace::Namespace;
pub use self::namespace::{EMPTY, SymbolKind};
pub use self::signature::{DirectedPosition, WrittenSignature};
use super::environment::Environment;
use super::lexicon::LexiconBuilder;
use crate::expand::Expanded;
use crate::model::{Nonterminal, NonterminalId, OutputGrammar, OutputId, Signature};
use crate::problems::{Problem, Problems};
use crate::sources::{FileId, Span};
use crate::syntax::tree::Item;

/// The symbols of all grammars. The public fields become those of the model.
#[derive(Default)]
pub struct SymbolTable {
    pub nonterminals: IndexVec<NonterminalId, Nonterminal>,
    pub outputs: IndexVec<OutputId, OutputGrammar>,
    /// `None` if what `start` names is at fault.
    pub start: Option<NonterminalId>,
    pub allow_conflicts: Vec<(NonterminalId, Span)>,
    pub go_on: Vec<(NonterminalId, Span)>,
    pub allow_circular: Option<Span>,
    input_names: Namespace,
    /// The names that each output grammar declares. There they hide those of the input grammar.
    output_names: IndexVec<OutputId, Namespace>,
    /// The signature of a phrase in an output grammar that declares none for it.
    empty_signature: WrittenSignature,
}

impl SymbolTable {
    /// Enters all the symbols of a specification. Returns `None` if it has no input rule.
    pub fn declare(
        expanded: &Expanded,
        lexicon: &LexiconBuilder,
        env: &mut Environment,
    ) -> Option<Self> {
        let declarations = &expanded.declarations;
        let mut symbols = Self::default();

        symbols.declare_input(expanded, lexicon, env);
        if symbols.nonterminals.is_empty() {
            if !declarations.damaged {
                env.problems.add(no_input_rule());
            }
            return None;
        }
        symbols.start = symbols.find_start(expanded, &mut env.problems);
        symbols.find_predicates(expanded);

        for (name, &span) in &declarations.outputs {
            symbols.declare_output(name, span, expanded, env);
        }
        // Each output grammar may have added nonterminals, and needs a signature for all of them.
        for output in &mut symbols.outputs {
            output
                .signatures
                .resize(symbols.nonterminals.len(), Signature::default());
        }

        symbols.check_directives(declarations, &mut env.problems);
        if env.problems.error_count() == 0 {
            symbols.warn_of_unused_signatures(expanded, &mut env.problems);
        }
        Some(symbols)
    }

    /// Warns of a signature whose symbol has no rules and is never used. If it is used, there is an
    /// error at the use instead.
    fn warn_of_unused_signatures(&self, expanded: &Expanded, problems: &mut Problems) {
        let mentioned = mentioned_names(expanded);
        let namespaces = self.output_names.iter().chain([&self.input_names]);
        for (name, entry) in namespaces.flat_map(Namespace::iter) {
            if entry.kind == SymbolKind::WithoutRules && !mentioned.contains(name) {
                let message = format!("`<{name}>` has no rules, and is never used");
                let known = self.nonterminals.iter().map(|known| known.name.as_str());
                let help = problems.suggestion(name, "<>", known);
                problems.add(Problem::new(Code::Unreachable, entry.span, message).maybe_help(help));
            }
        }
    }
}

fn no_input_rule() -> Problem {
    let span = Span { file: FileId::new(0), start: 0, end: 0 };
    Problem::new(
        Code::NoInputRule,
        span,
        "the specification has no input rule",
    )
    .help("write one before any `output`, such as `<program> ::= \"hello\";`")
}

/// The names of the symbols in the rules, and on the left sides of removed input rules.
fn mentioned_names(expanded: &Expanded) -> FxHashSet<&str> {
    let mut names = FxHashSet::default();
    for left in &expanded.input_left_sides {
        names.insert(left.name.text.as_str());
    }
    for rule in &expanded.rules {
        names.insert(&rule.left.name.text);
        for item in &rule.alternative.items {
            if let Item::Form(form) = item {
                names.insert(&form.name.text);
            }
        }
    }
    names
}
