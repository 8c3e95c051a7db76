//! The right side of a rule in an output grammar. Each of its phrases stands for a child of the
//! input rule, and no two for the same.

use neats_runtime::Code;
use neats_runtime::diagnostics::wording;
use rustc_hash::FxHashMap;

use super::{Referent, ResolvedSymbol, Resolver, SignedForm};
use crate::check::symbols::{EMPTY, FoundSymbol, SymbolKind};
use crate::model::{NonterminalId, OutputId, Rule, RuleKind, RuleSymbol};
use crate::problems::Problem;
use crate::sources::Span;
use crate::syntax::tree::{Alternative, Form, Item, Word};

/// A phrase of the output rule whose child is still to be found.
struct OutputPhrase<'a> {
    /// Its index in the resolved right side.
    index: usize,
    nonterminal: NonterminalId,
    signed: SignedForm<'a>,
}

impl<'a> Resolver<'a, '_> {
    /// Resolves the symbols in order. The phrases are faulty until they get their children.
    pub(super) fn output_right_side(
        &mut self,
        written: &'a Alternative,
        grammar: OutputId,
        kind: RuleKind,
    ) -> Vec<ResolvedSymbol<'a>> {
        let mut right = Vec::new();
        let mut phrases = Vec::new();
        for item in &written.items {
            let form = match item {
                Item::Form(form) => form,
                Item::Text(text) => {
                    right.push(ResolvedSymbol::Text(text));
                    continue;
                }
                // Quotes are parsed as terminals only in the input grammar.
                Item::Terminal(_) => continue,
            };
            if form.name.text == EMPTY {
                self.check_empty(form);
                continue;
            }
            let Some(found) = self
                .symbols
                .resolve(&form.name, Some(grammar), self.problems)
            else {
                right.push(faulty_symbol(form));
                continue;
            };

            if let SymbolKind::Nonterminal(nonterminal) = found.kind
                && self.symbols.is_phrase(nonterminal)
            {
                let signed = self.check_positions(form, found.signature, Some(grammar));
                phrases.push(OutputPhrase { index: right.len(), nonterminal, signed });
                right.push(ResolvedSymbol::Named(Referent::Faulty, signed));
            } else {
                right.push(self.call_or_terminal(form, found));
            }
        }

        let input = match kind {
            RuleKind::Output { input, .. } => self.checked_rule(input),
            RuleKind::Input | RuleKind::Called => None,
        };
        self.assign_children(phrases, input, &mut right);
        right
    }

    /// A symbol in angle brackets that is known, and is no phrase.
    fn call_or_terminal(&mut self, form: &'a Form, found: FoundSymbol<'a>) -> ResolvedSymbol<'a> {
        let referent = match found.kind {
            SymbolKind::Nonterminal(nonterminal) => Referent::Call(nonterminal),
            SymbolKind::OutputTerminal(terminal) => Referent::Emit(terminal),
            SymbolKind::Token(_) => {
                self.problems
                    .unknown(&form.name.text, token_in_output(&form.name));
                return faulty_symbol(form);
            }
            SymbolKind::WithoutRules => return faulty_symbol(form),
        };
        self.refuse_pick(form);
        ResolvedSymbol::Named(referent, self.check_positions(form, found.signature, None))
    }

    /// Gives each phrase in `right` its child of the input rule. One that gets none stays faulty.
    fn assign_children(
        &mut self,
        mut phrases: Vec<OutputPhrase<'a>>,
        input: Option<&Rule>,
        right: &mut [ResolvedSymbol<'a>],
    ) {
        let mut available = input.map(phrases_by_nonterminal).unwrap_or_default();
        // Those with a number pick first, and the others take what is left in order.
        phrases.sort_by_key(|phrase| phrase.signed.form.pick.is_none());

        for OutputPhrase { index, nonterminal, signed } in phrases {
            let name = &signed.form.name;
            let candidates = available.entry(nonterminal).or_default();
            match candidates.choose(signed.form.pick.as_ref()) {
                Some(InputPhrase { taken_at: Some(first), .. }) => {
                    self.problems
                        .unknown(&name.text, taken_already(name, *first));
                }
                Some(InputPhrase { child, taken_at }) => {
                    *taken_at = Some(name.span);
                    let referent = Referent::Phrase { nonterminal, child: *child };
                    right[index] = ResolvedSymbol::Named(referent, signed);
                }
                None => {
                    let problem = not_in_input_rule(name, input, candidates.phrases.len());
                    self.problems.unknown(&name.text, problem);
                }
            }
        }
    }
}

fn faulty_symbol(form: &Form) -> ResolvedSymbol<'_> {
    ResolvedSymbol::Named(Referent::Faulty, SignedForm::faulty(form))
}

/// The phrases of one nonterminal in an input rule.
#[derive(Default)]
struct InputPhrases {
    phrases: Vec<InputPhrase>,
    /// All the phrases before this index are taken.
    first_free: usize,
}

/// A phrase of an input rule.
struct InputPhrase {
    child: usize,
    /// The symbol of the output rule that stands for it.
    taken_at: Option<Span>,
}

impl InputPhrases {
    /// The phrase with the number `pick`, counted from 1. Without a number it is the first that is
    /// free or, if all are taken, the last.
    fn choose(&mut self, pick: Option<&Word>) -> Option<&mut InputPhrase> {
        if let Some(number) = pick {
            let number: usize = number.text.parse().ok()?;
            return self.phrases.get_mut(number.checked_sub(1)?);
        }
        while let Some(phrase) = self.phrases.get(self.first_free) {
            if phrase.taken_at.is_none() {
                return self.phrases.get_mut(self.first_free);
            }
            self.first_free += 1;
        }
        self.phrases.last_mut()
    }
}

fn phrases_by_nonterminal(input: &Rule) -> FxHashMap<NonterminalId, InputPhrases> {
    let mut by_nonterminal: FxHashMap<NonterminalId, InputPhrases> = FxHashMap::default();
    for symbol in &input.right {
        if let RuleSymbol::Phrase { child, form } = symbol {
            let phrase = InputPhrase { child: *child, taken_at: None };
            by_nonterminal
                .entry(form.nonterminal)
                .or_default()
                .phrases
                .push(phrase);
        }
    }
    by_nonterminal
}

fn token_in_output(token: &Word) -> Problem {
    let name = &token.text;
    let message = format!("`<{name}>` is a token of the input, and gives no output");
    Problem::new(Code::WrongKindOfSymbol, token.span, message).help(format!(
        "put its attribute in a text, as in `\"{{N}}\"`, or declare `terminal <{name} !…>;`"
    ))
}

fn taken_already(phrase: &Word, first: Span) -> Problem {
    let message = format!(
        "this phrase of `<{}>` is in the output already",
        phrase.text
    );
    Problem::new(Code::PhraseNotInInputRule, phrase.span, message)
        .also(first, "it stands here")
        .note("each nonterminal of the input rule stands at most once in an output rule")
}

/// The error for a phrase that is none of the `count` that the input rule has of its nonterminal.
fn not_in_input_rule(phrase: &Word, input: Option<&Rule>, count: usize) -> Problem {
    let name = &phrase.text;
    let Some(input) = input else {
        let message = format!(
            "`<{name}>` stands for a phrase, and this rule has no input rule to take it from"
        );
        return Problem::new(Code::PhraseNotInInputRule, phrase.span, message);
    };

    let message = if count == 0 {
        format!("the input rule has no `<{name}>`")
    } else {
        let phrases = wording::count(count, "phrase");
        format!("the input rule has {phrases} of `<{name}>`, counted from 1")
    };
    Problem::new(Code::PhraseNotInInputRule, phrase.span, message)
        .also(input.span, "the input rule")
}
