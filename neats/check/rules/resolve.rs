//! What the symbols of a rule are, and whether they may stand there.

use index_vec::IndexVec;
use indexmap::IndexMap;
use neats_runtime::Code;
use neats_runtime::diagnostics::wording;
use rustc_hash::FxHashMap;

use crate::check::lexicon::LexiconBuilder;
use crate::check::removal::{Written, WrittenRule};
use crate::check::symbols::INPUT_RULES_FIRST;
use crate::check::symbols::{EMPTY, Header, Meaning, Symbols};
use crate::check::typing::Scope;
use crate::model::*;
use crate::problems::{Problem, Report};
use crate::sources::Span;
use crate::syntax::tree::{self, Word};

pub struct Resolved<'a> {
    pub kind: RuleKind,
    pub nonterminal: NonterminalId,
    pub left: Filled<'a>,
    pub right: Vec<ResolvedSymbol<'a>>,
}

/// A symbol as it is written, with its signature if the positions fit it.
#[derive(Clone, Copy)]
pub struct Filled<'a> {
    pub form: &'a tree::Form,
    pub header: Option<&'a Header>,
}

pub enum ResolvedSymbol<'a> {
    Quoted { terminal: TerminalId, child: usize, span: Span },
    Symbol(Referent, Filled<'a>),
    Text(&'a tree::Expr),
}

#[derive(Clone, Copy)]
pub enum Referent {
    Token {
        terminal: TerminalId,
        child: usize,
    },
    Phrase {
        nonterminal: NonterminalId,
        child: usize,
    },
    Call(NonterminalId),
    Emit(OutputTerminalId),
    /// An error has been reported.
    Faulty,
}

pub struct Resolver<'a, 'b, 'c> {
    pub written: &'b Written<'a>,
    pub labels: &'b IndexMap<&'a str, RuleId>,
    pub checked: &'b IndexVec<RuleId, Option<(Rule, Scope)>>,
    pub symbols: &'a Symbols,
    pub lexicon: &'b mut LexiconBuilder<'c>,
    pub report: &'b mut Report,
}

/// The phrases of one nonterminal in an input rule.
#[derive(Default)]
struct Phrases {
    /// Each as a child, and where the output rule has taken it.
    all: Vec<(usize, Option<Span>)>,
    /// Those before this one are taken.
    next: usize,
}

impl<'a> Resolver<'a, '_, '_> {
    /// `None` if the left side or the label is at fault.
    pub fn rule(&mut self, rule: &WrittenRule<'a>) -> Option<Resolved<'a>> {
        let name = &rule.left.name;
        if name.text == EMPTY {
            self.report.add(Problem::new(
                Code::WrongKindOfSymbol,
                name.span,
                "`<empty>` is built in, and cannot have rules",
            ));
            return None;
        }
        let (nonterminal, header) = self.left_side(rule)?;
        let kind = self.kind(rule, nonterminal)?;
        self.refuse_pick(rule.left);
        if let Some(terminal) = rule
            .alternative
            .prec
            .as_ref()
            .filter(|_| kind != RuleKind::Input)
        {
            let problem = Problem::new(
                Code::OutOfPlace,
                terminal.word().span,
                "`prec` stands only in an input rule for a phrase",
            );
            self.report
                .add(problem.note("the parser never sees this rule"));
        }
        let left = self.fill(rule.left, header, rule.section);
        let right = match rule.section {
            None => self.input_parts(rule),
            Some(_) => self.output_parts(rule, kind),
        };
        Some(Resolved { kind, nonterminal, left, right })
    }

    fn left_side(&mut self, rule: &WrittenRule<'a>) -> Option<(NonterminalId, &'a Header)> {
        let name = &rule.left.name;
        if let (Some((Meaning::Ruleless, _)), Some(label)) = (
            self.symbols.find(&name.text, rule.section),
            &rule.alternative.label,
        ) {
            let message = format!(
                "`<{}>` has no input rules, so its rules have no labels",
                name.text
            );
            self.report.unknown(
                &name.text,
                Problem::new(Code::OutputRuleMismatch, label.span, message)
                    .help("remove the label"),
            );
            self.report.damaged.insert(name.text.clone());
            return None;
        }
        let (what, header) = match self.symbols.resolve(name, rule.section, self.report)? {
            (Meaning::Nonterminal(id), header) => return Some((id, header)),
            (Meaning::Token(_), header) => ("a token", header),
            (_, header) => ("an output terminal", header),
        };
        let problem = Problem::new(
            Code::WrongKindOfSymbol,
            name.span,
            format!("`<{}>` is {what}, and cannot have rules", name.text),
        );
        self.report.add(
            header
                .span
                .into_iter()
                .fold(problem, |problem, span| problem.also(span, "declared here")),
        );
        None
    }

    fn kind(&mut self, rule: &WrittenRule<'a>, id: NonterminalId) -> Option<RuleKind> {
        let (nonterminal, alternative) = (&self.symbols.nonterminals[id], rule.alternative);
        let name = &nonterminal.name;
        let problem = match (rule.section, nonterminal.role, &alternative.label) {
            (None, Role::Phrase, _) => return Some(RuleKind::Input),
            (None, ..) | (_, Role::OutputOnly(_), None) => return Some(RuleKind::Called),
            (Some(grammar), Role::Phrase, Some(label)) => {
                return self.input_rule(label, id).map(|input| RuleKind::Output {
                    grammar,
                    input,
                    default: false,
                });
            }
            (_, Role::Phrase, None) => {
                let labels = self.labels_of(id);
                let help = match labels.is_empty() {
                    true => "give the input rule a label, such as `(first)`, and write it here too".into(),
                    false => format!("start it with {}", wording::list(&labels, "or")),
                };
                Problem::new(
                    Code::OutputRuleMismatch,
                    alternative.span,
                    format!("an output rule of `<{name}>` needs the label of its input rule"),
                )
                .help(help)
            }
            (_, Role::OutputOnly(_), Some(label)) => {
                let message = format!("`<{name}>` has no input rules, so its rules have no labels");
                Problem::new(Code::OutputRuleMismatch, label.span, message).help("remove the label")
            }
            (_, Role::Predicate, _) => Problem::new(
                Code::OutputRuleMismatch,
                rule.left.name.span,
                format!("`<{name}>` is a predicate, and has no output rules"),
            )
            .also(nonterminal.span, "it derives only the empty phrase")
            .help(
                "give the output in the rules that use it, or through a nonterminal with a name of its own",
            ),
        };
        self.report.unknown(name, problem);
        None
    }

    /// The first few labels of a nonterminal's input rules.
    fn labels_of(&self, id: NonterminalId) -> Vec<String> {
        let rules = self.symbols.nonterminals[id].rules.iter().take(8);
        rules
            .filter_map(|&rule| self.written.rules[rule].alternative.label.as_ref())
            .map(|label| format!("({})", label.text))
            .collect()
    }

    fn input_rule(&mut self, label: &Word, left: NonterminalId) -> Option<RuleId> {
        let (text, name) = (label.text.as_str(), &self.symbols.nonterminals[left].name);
        let problem = match self.labels.get(text) {
            Some(&input) => {
                let (rule, _) = self.checked[input].as_ref()?;
                if rule.left.nonterminal == left {
                    return Some(input).filter(|_| !self.report.damaged.contains(text));
                }
                let owner = &self.symbols.nonterminals[rule.left.nonterminal].name;
                Problem::new(
                    Code::OutputRuleMismatch,
                    label.span,
                    format!("the input rule ({text}) is for `<{owner}>`, not for `<{name}>`"),
                )
                .also(rule.span, "the input rule")
            }
            None => {
                let problem = Problem::new(
                    Code::UnknownLabel,
                    label.span,
                    format!("no input rule has the label ({text})"),
                );
                let own = self.labels_of(left);
                let own = (!own.is_empty()).then(|| {
                    format!(
                        "`<{name}>` has {}; {INPUT_RULES_FIRST}",
                        wording::list(&own, "and")
                    )
                });
                match self.written.removed.get(text) {
                    Some(&removal) => problem.also(removal, "it is removed here"),
                    None => problem.maybe_help(
                        self.report
                            .nearest(text, "()", self.labels.keys().copied())
                            .or(own),
                    ),
                }
            }
        };
        self.report.unknown(text, problem);
        None
    }

    fn refuse_pick(&mut self, form: &tree::Form) {
        if let Some(pick) = &form.pick {
            let message = "`#` picks among the nonterminals of an input rule, on the right side of its output rule";
            self.report.add(
                Problem::new(Code::OutOfPlace, pick.span, message)
                    .label("there is nothing to pick here"),
            );
        }
    }

    /// Whether the symbol is `<empty>`, which is then passed over.
    fn is_empty(&mut self, form: &tree::Form) -> bool {
        if form.name.text == EMPTY {
            self.refuse_pick(form);
            if let Some(position) = form.positions.first() {
                self.report.add(Problem::new(
                    Code::PositionsMismatch,
                    position.span,
                    "`<empty>` has no positions",
                ));
            }
        }
        form.name.text == EMPTY
    }

    fn input_parts(&mut self, rule: &WrittenRule<'a>) -> Vec<ResolvedSymbol<'a>> {
        let (mut parts, mut child) = (Vec::new(), 0);
        for item in &rule.alternative.items {
            let part = match item {
                tree::Item::Form(form) if self.is_empty(form) => continue,
                tree::Item::Form(form) => {
                    self.refuse_pick(form);
                    let found = self.symbols.resolve(&form.name, None, self.report);
                    let filled = found.map_or(Filled { form, header: None }, |(_, header)| {
                        self.fill(form, header, None)
                    });
                    let target = match found {
                        Some((Meaning::Nonterminal(id), _))
                            if self.symbols.nonterminals[id].role == Role::Predicate =>
                        {
                            parts.push(ResolvedSymbol::Symbol(Referent::Call(id), filled));
                            continue;
                        }
                        Some((Meaning::Nonterminal(nonterminal), _)) => {
                            Referent::Phrase { nonterminal, child }
                        }
                        Some((Meaning::Token(terminal), _)) => Referent::Token { terminal, child },
                        // As a terminal, an unknown symbol causes no error in the derivations.
                        _ => Referent::Token { terminal: self.lexicon.quoted(&form.name), child },
                    };
                    ResolvedSymbol::Symbol(target, filled)
                }
                tree::Item::Terminal(word) => {
                    if word.text.is_empty() {
                        let problem = Problem::new(
                            Code::EmptyTerminal,
                            word.span,
                            "a terminal cannot be empty",
                        );
                        self.report
                            .add(problem.help("an empty right side is written `<empty>`"));
                    }
                    ResolvedSymbol::Quoted {
                        terminal: self.lexicon.quoted(word),
                        child,
                        span: word.span,
                    }
                }
                tree::Item::Text(_) => continue,
            };
            parts.push(part);
            child += 1;
        }
        parts
    }

    fn output_parts(&mut self, rule: &WrittenRule<'a>, kind: RuleKind) -> Vec<ResolvedSymbol<'a>> {
        let input = match kind {
            RuleKind::Output { input, .. } => self.checked[input].as_ref().map(|(rule, _)| rule),
            _ => None,
        };
        let mut phrases: FxHashMap<NonterminalId, Phrases> = FxHashMap::default();
        for item in input.iter().flat_map(|rule| &rule.right) {
            if let RuleSymbol::Phrase { child, form } = item {
                phrases
                    .entry(form.nonterminal)
                    .or_default()
                    .all
                    .push((*child, None));
            }
        }
        let (mut parts, mut wanted) = (Vec::new(), Vec::new());
        for item in &rule.alternative.items {
            let form = match item {
                tree::Item::Form(form) if !self.is_empty(form) => form,
                tree::Item::Text(text) => {
                    parts.push(ResolvedSymbol::Text(text));
                    continue;
                }
                _ => continue,
            };
            let mut filled = Filled { form, header: None };
            let target = match self.symbols.resolve(&form.name, rule.section, self.report) {
                Some((Meaning::Nonterminal(id), header))
                    if self.symbols.nonterminals[id].role == Role::Phrase =>
                {
                    filled = self.fill(form, header, rule.section);
                    wanted.push((parts.len(), id, form));
                    Referent::Faulty
                }
                Some((Meaning::Nonterminal(id), header)) => {
                    self.refuse_pick(form);
                    filled = self.fill(form, header, None);
                    Referent::Call(id)
                }
                Some((Meaning::OutputTerminal(id), header)) => {
                    self.refuse_pick(form);
                    filled = self.fill(form, header, None);
                    Referent::Emit(id)
                }
                Some(_) => {
                    let name = &form.name.text;
                    let problem = Problem::new(
                        Code::WrongKindOfSymbol,
                        form.name.span,
                        format!("`<{name}>` is a token of the input, and gives no output"),
                    );
                    let help = format!(
                        "put its attribute in a text, as in `\"{{N}}\"`, or declare `terminal <{name} !…>;`"
                    );
                    self.report.unknown(name, problem.help(help));
                    Referent::Faulty
                }
                None => Referent::Faulty,
            };
            parts.push(ResolvedSymbol::Symbol(target, filled));
        }
        // Those with a number pick first, and the others take what is left in order.
        wanted.sort_by_key(|(_, _, form)| form.pick.is_none());
        for (index, nonterminal, form) in wanted {
            let child = self.take(phrases.entry(nonterminal).or_default(), form, input);
            if let (Some(child), ResolvedSymbol::Symbol(target, _)) = (child, &mut parts[index]) {
                *target = Referent::Phrase { nonterminal, child };
            }
        }
        parts
    }

    /// The child of the input rule that a nonterminal of its output rule stands for.
    fn take(
        &mut self,
        phrases: &mut Phrases,
        form: &tree::Form,
        input: Option<&Rule>,
    ) -> Option<usize> {
        let (name, count) = (&form.name.text, phrases.all.len());
        while phrases
            .all
            .get(phrases.next)
            .is_some_and(|(_, taken)| taken.is_some())
        {
            phrases.next += 1;
        }
        let index = match &form.pick {
            Some(number) => number
                .text
                .parse::<usize>()
                .ok()
                .and_then(|number| number.checked_sub(1)),
            None => Some(phrases.next.min(count.saturating_sub(1))),
        };
        let problem = |message| Problem::new(Code::PhraseNotInInputRule, form.name.span, message);
        let problem = match (index.and_then(|index| phrases.all.get_mut(index)), input) {
            (Some((child, taken @ None)), _) => {
                *taken = Some(form.name.span);
                return Some(*child);
            }
            (Some((_, Some(first))), _) => problem(format!(
                "this phrase of `<{name}>` is in the output already"
            ))
            .also(*first, "it stands here")
            .note("each nonterminal of the input rule stands at most once in an output rule"),
            (None, None) => problem(format!(
                "`<{name}>` stands for a phrase, and this rule has no input rule to take it from"
            )),
            (None, Some(input)) if count == 0 => {
                problem(format!("the input rule has no `<{name}>`"))
                    .also(input.span, "the input rule")
            }
            (None, Some(input)) => problem(format!(
                "the input rule has {} of `<{name}>`, counted from 1",
                wording::count(count, "phrase")
            ))
            .also(input.span, "the input rule"),
        };
        self.report.unknown(name, problem);
        None
    }
}
