//! From plain rules to the checked model.
//!
//! After this pass every name is resolved to an id, every expression has a domain, the input rules
//! are gathered into productions, and every input rule that can reach the output has an output
//! rule.
//!
//! ```text
//! token <number ^Integer> = r"[0-9]+";        terminal 0      <number>
//! nonterminal <twice ^Integer>;               nonterminal 0   <twice>, a phrase, the start symbol
//! <twice ^2 * N> ::= <number ^N>;        ─▶   production 0    nonterminal 0 ::= terminal 0
//!                                             rule 0          variable 0 is N: Integer
//!                                                             left:  Multiply(2, variable 0)
//!                                                             right: Define(variable 0)
//! ```
//!
//! The function `passes` calls the steps in order. Each goes on after an error, with a stand-in for
//! what is at fault, so that one run finds all the errors that do not follow from others.

mod argument;
mod declared_functions;
mod defaults;
mod derivations;
mod domains;
mod environment;
mod implications;
mod lexicon;
mod lints;
mod productions;
mod rules;
mod subsumption;
mod symbols;
mod typing;
mod unifier;

use neats_runtime::Diagnostic;

pub use self::argument::argument;
use self::environment::Environment;
use self::lexicon::LexiconBuilder;
use self::symbols::SymbolTable;
use crate::expand::Expanded;
use crate::model::{Domains, Specification};
use crate::problems::Problems;

/// How much of a model could be made. Later passes can look for more errors in a faulty one.
pub enum Outcome {
    /// The specification has no errors.
    Correct(Specification),
    /// It has errors, but its terminals and productions are as they were meant.
    FaultyAttributes(Specification),
    /// It has errors, and only its regular expressions can be relied on.
    FaultyRules(Specification),
    /// There is no model, or there are so many errors that no more would be shown.
    Nothing,
}

/// A model that may hold stand-ins for what is at fault.
struct Draft {
    spec: Specification,
    /// Whether the steps that make the context-free grammar have found no error.
    is_grammar_sound: bool,
}

/// Makes the model, and returns it with all the messages, those already in `problems` included.
pub fn specification(expanded: &Expanded, problems: Problems) -> (Outcome, Vec<Diagnostic>) {
    let mut env = Environment::new(problems, Domains::default());
    let outcome = match passes(expanded, &mut env) {
        None => Outcome::Nothing,
        Some(draft) if env.problems.error_count() == 0 => Outcome::Correct(draft.spec),
        Some(_) if env.problems.is_full() => Outcome::Nothing,
        Some(draft) if draft.is_grammar_sound => Outcome::FaultyAttributes(draft.spec),
        Some(draft) => Outcome::FaultyRules(draft.spec),
    };
    (outcome, env.problems.finish())
}

/// Runs the steps of the check. Returns `None` if there is no input rule or no start symbol.
fn passes(expanded: &Expanded, env: &mut Environment) -> Option<Draft> {
    let declarations = &expanded.declarations;
    domains::declare(declarations, env);

    let errors_before_symbols = env.problems.error_count();
    expanded.removals.report_unmatched(&mut env.problems);
    let mut lexicon = LexiconBuilder::declare(declarations, env);
    let symbols = SymbolTable::declare(expanded, &lexicon, env);
    let are_symbols_sound = env.problems.error_count() == errors_before_symbols;

    // The functions are checked even if there is no rule.
    let functions = declared_functions::check(declarations, env);
    let mut symbols = symbols?;
    let rules = rules::check(expanded, &mut symbols, &mut lexicon, env);

    let errors_before_productions = env.problems.error_count();
    let productions = productions::gather(expanded, &rules.all, &lexicon, &mut env.problems);
    lints::misspelt_variables(&rules, &env.unifier, &mut env.problems);

    let mut spec = Specification {
        sources: env.problems.sources.clone(),
        domains: env.unifier.domains.clone(),
        functions,
        lexicon: lexicon.finish(),
        names: env.constant_names(),
        nonterminals: symbols.nonterminals,
        start: symbols.start?,
        rules: rules.all,
        productions,
        outputs: symbols.outputs,
        default_output: declarations.default_output,
        allow_conflicts: symbols.allow_conflicts,
        go_on: symbols.go_on,
        allow_circular: symbols.allow_circular,
    };
    // The remaining steps judge the grammar as a whole, and would mislead if a part were missing.
    if declarations.damaged {
        return Some(Draft { spec, is_grammar_sound: false });
    }

    derivations::check(&spec, &rules.unresolved, &mut env.problems);
    let is_grammar_sound = are_symbols_sound
        && rules.unresolved.is_empty()
        && env.problems.error_count() == errors_before_productions;

    defaults::complete(&mut spec, &rules.unresolved, env);
    lints::hidden_rules(&spec, &rules.faulty, &mut env.problems);
    Some(Draft { spec, is_grammar_sound })
}
