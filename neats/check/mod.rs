//! From the files of a specification to the checked model.

mod context;
mod defaults;
mod derivations;
mod domains;
mod files;
mod lexicon;
mod lints;
mod removal;
mod rules;
mod shapes;
mod symbols;
mod types;
mod typing;

use std::path::Path;

use neats_runtime::{Diagnostic, Source};

use self::context::Context;
use self::files::Files;
pub use self::files::MAX_FILE;
use self::lexicon::LexiconBuilder;
use self::symbols::Symbols;
use self::typing::Scope;
use crate::model::{DomainId, Expr, Specification};
use crate::problems::Report;

/// What has become of a specification.
pub enum Outcome {
    Correct(Specification),
    /// It has errors, but its terminals and productions are as they were meant.
    FaultyAttributes(Specification),
    /// Only its regular expressions can be relied on.
    FaultyRules(Specification),
    Nothing,
}

/// Reads `root` and the files that it uses, and checks them.
///
/// `directory` is where `root` lies; without one, `use` looks in the current directory.
pub fn specification(root: Source, directory: Option<&Path>) -> (Outcome, Vec<Diagnostic>) {
    let mut context = Context::new(Report::default(), Default::default());
    let checked = files::read(root, directory, &mut context.report)
        .and_then(|files| passes(&files, &mut context));
    let outcome = match checked {
        Some((specification, _)) if context.report.errors() == 0 => Outcome::Correct(specification),
        _ if context.report.is_full() => Outcome::Nothing,
        Some((specification, true)) => Outcome::FaultyAttributes(specification),
        Some((specification, false)) => Outcome::FaultyRules(specification),
        None => Outcome::Nothing,
    };
    (outcome, context.report.finish())
}

/// Each pass goes on after an error, with a stand-in for what is at fault. The flag says whether the passes
/// that make the context-free grammar had none.
fn passes(files: &Files, context: &mut Context) -> Option<(Specification, bool)> {
    domains::declare(files, context);
    let before_symbols = context.report.errors();
    let written = removal::surviving_rules(files, &mut context.report);
    let mut lexicon = LexiconBuilder::declare(files, context);
    let symbols = Symbols::declare(files, &written, &mut lexicon, context);
    let mut is_sound = !files.damaged && context.report.errors() == before_symbols;
    let functions = context.functions(files);
    let mut symbols = symbols?;
    let rules = rules::check(&written, &mut symbols, &mut lexicon, context);
    let before_shapes = context.report.errors();
    let productions = shapes::productions(&written, &rules.all, &lexicon, &mut context.report);
    lints::misspelt_variables(&rules, &context.types, &mut context.report);
    let mut specification = Specification {
        sources: context.report.sources.clone(),
        domains: context.types.domains.clone(),
        functions,
        lexicon: lexicon.finish(),
        nonterminals: symbols.nonterminals,
        start: symbols.start?,
        rules: rules.all,
        productions,
        outputs: symbols.outputs,
        default_output: files.default_output,
        allow_conflicts: symbols.allow_conflicts,
        allow_circular: symbols.allow_circular,
    };
    if !files.damaged {
        derivations::check(
            &specification,
            rules.troubled.is_empty(),
            &mut context.report,
        );
        is_sound &= rules.troubled.is_empty() && context.report.errors() == before_shapes;
        defaults::complete(&mut specification, &rules.troubled, context);
        lints::hidden_rules(&specification, &rules.faulty, &mut context.report);
    }
    Some((specification, is_sound))
}

/// Checks a value for an inherited position of the start symbol: an expression without variables, which may
/// use the specification's constructors and functions. The domains in the result mean nothing.
pub fn argument(
    specification: &Specification,
    source: &Source,
    domain: DomainId,
) -> Result<Expr, Vec<Diagnostic>> {
    let mut context = Context::of(specification);
    let file = context.report.sources.files.push(source.clone());
    let checked = crate::syntax::expression(file, &mut context.report).map(|written| {
        typing::check(&mut context, written.span, &Scope::default(), |typer| {
            typer.expr(&written, domain)
        })
        .0
    });
    checked
        .filter(|_| context.report.errors() == 0)
        .ok_or_else(|| context.report.finish())
}
