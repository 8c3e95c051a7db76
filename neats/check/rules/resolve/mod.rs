//! Finds what the symbols of a rule are, and whether they may stand there.
//!
//! After this step the rule has its kind, each symbol has its id and a signature that its positions
//! fit, and each phrase and token knows which child of the production it is. The patterns and
//! expressions are still as they were written.
//!
//! ```text
//! input rule      <if> ::= (a) <expr> "?" <expr> ":" <expr>;      children 0, 1, 2, 3, 4
//! output rule     <if> ::= (a) <expr#3> <expr> <halt>;       ─▶   child 4, child 0, Emit(halt)
//! ```

mod input_right_side;
mod left_side;
mod output_right_side;
mod positions;

use index_vec::IndexVec;
use indexmap::IndexMap;
use neats_runtime::Code;

use super::TypedRule;
use crate::check::lexicon::LexiconBuilder;
use crate::check::symbols::{EMPTY, SymbolTable, WrittenSignature};
use crate::expand::{Expanded, PlainRule};
use crate::model::{
    Direction, NonterminalId, OutputTerminalId, Position, Rule, RuleId, RuleKind, TerminalId,
};
use crate::problems::{Problem, Problems};
use crate::sources::Span;
use crate::syntax::tree::{self};

/// A rule whose symbols are known.
pub(super) struct ResolvedRule<'a> {
    pub kind: RuleKind,
    pub nonterminal: NonterminalId,
    pub left: SignedForm<'a>,
    /// `<empty>` is left out.
    pub right: Vec<ResolvedSymbol<'a>>,
}

/// A symbol as it is written, with its signature.
#[derive(Clone, Copy)]
pub(super) struct SignedForm<'a> {
    pub form: &'a tree::Form,
    /// `None` if the symbol is unknown, or if its positions do not fit its signature.
    pub signature: Option<&'a WrittenSignature>,
}

/// A symbol on a right side. `child` is its index in the right side of the production.
pub(super) enum ResolvedSymbol<'a> {
    /// A quoted terminal of the input.
    Quoted { terminal: TerminalId, child: usize, span: Span },
    /// A symbol in angle brackets.
    Named(Referent, SignedForm<'a>),
    /// A text in an output rule.
    Text(&'a tree::Expr),
}

/// What a symbol in angle brackets stands for on a right side.
#[derive(Clone, Copy)]
pub(super) enum Referent {
    Token {
        terminal: TerminalId,
        child: usize,
    },
    Phrase {
        nonterminal: NonterminalId,
        child: usize,
    },
    /// A predicate or an output-only nonterminal.
    Call(NonterminalId),
    Emit(OutputTerminalId),
    /// An error has been reported.
    Faulty,
}

impl<'a> SignedForm<'a> {
    /// A symbol whose positions cannot be checked, because of an error that has been reported.
    fn faulty(form: &'a tree::Form) -> Self {
        Self { form, signature: None }
    }

    /// What stands in the positions of one direction, each with its declaration.
    pub fn positions(
        self,
        direction: Direction,
    ) -> impl Iterator<Item = (&'a tree::Expr, &'a Position)> {
        let declared = self
            .signature
            .map_or(&[][..], |signature| &signature.positions);
        self.form
            .positions
            .iter()
            .zip(declared)
            .filter(move |(written, _)| written.direction == direction)
            .map(|(written, declared)| (&written.content, &declared.position))
    }
}

/// Resolves one rule. The result borrows for `'a`, and leaves what is borrowed for `'m` free.
pub(super) struct Resolver<'a, 'm> {
    pub expanded: &'a Expanded,
    /// The input rule for each label.
    pub labels: &'a IndexMap<&'a str, RuleId>,
    /// The rules that have been checked, which for an output rule include all input rules.
    pub typed: &'a IndexVec<RuleId, Option<TypedRule>>,
    pub symbols: &'a SymbolTable,
    pub lexicon: &'m mut LexiconBuilder,
    pub problems: &'m mut Problems,
}

impl<'a> Resolver<'a, '_> {
    /// Returns `None` if the left side or the label is at fault.
    pub fn rule(&mut self, rule: &'a PlainRule) -> Option<ResolvedRule<'a>> {
        let (nonterminal, signature) = self.left_nonterminal(rule)?;
        let kind = self.rule_kind(rule, nonterminal)?;
        self.refuse_pick(&rule.left);
        if kind != RuleKind::Input {
            self.refuse_prec(&rule.alternative);
        }

        let left = self.check_positions(&rule.left, signature, rule.section);
        let right = match rule.section {
            None => self.input_right_side(&rule.alternative),
            Some(grammar) => self.output_right_side(&rule.alternative, grammar, kind),
        };
        Some(ResolvedRule { kind, nonterminal, left, right })
    }

    /// The checked form of a rule, unless its left side or label is at fault.
    fn checked_rule(&self, id: RuleId) -> Option<&'a Rule> {
        Some(&self.typed[id].as_ref()?.rule)
    }

    /// Reports a `prec`, which has no meaning in this rule.
    fn refuse_prec(&mut self, alternative: &tree::Alternative) {
        if let Some(terminal) = &alternative.prec {
            let message = "`prec` stands only in an input rule for a phrase";
            let problem = Problem::new(Code::OutOfPlace, terminal.word().span, message);
            self.problems
                .add(problem.note("the parser never sees this rule"));
        }
    }

    /// Reports a `#`, which has no meaning in this symbol.
    fn refuse_pick(&mut self, form: &tree::Form) {
        if let Some(pick) = &form.pick {
            let message = "`#` picks among the nonterminals of an input rule, \
                           on the right side of its output rule";
            let problem = Problem::new(Code::OutOfPlace, pick.span, message);
            self.problems
                .add(problem.label("there is nothing to pick here"));
        }
    }

    /// Checks an `<empty>` on a right side.
    fn check_empty(&mut self, form: &tree::Form) {
        self.refuse_pick(form);
        if let Some(position) = form.positions.first() {
            let message = format!("`<{EMPTY}>` has no positions");
            self.problems.add(Problem::new(
                Code::PositionsMismatch,
                position.span,
                message,
            ));
        }
    }
}
