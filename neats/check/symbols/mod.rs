//! What the name of a symbol means, in the input grammar and in each output grammar.

mod output;

use index_vec::IndexVec;
use indexmap::IndexMap;
use neats_runtime::Code;
use rustc_hash::FxHashSet;

use super::context::Context;
use super::derivations::closure;
use super::files::Files;
use super::lexicon::LexiconBuilder;
use super::removal::Written;
use crate::model::*;
use crate::problems::{Problem, Report};
use crate::sources::{FileId, Span};
use crate::syntax::tree::{self, Declaration, Direction, Word};

/// Help for a rule that was meant for the input grammar, but was added at the end of the file.
pub const INPUT_RULES_FIRST: &str = "input rules stand before the first `output`";

/// The name of the symbol that stands for nothing.
pub const EMPTY: &str = "empty";

#[derive(Clone, Copy)]
pub enum Meaning {
    Token(TerminalId),
    Nonterminal(NonterminalId),
    OutputTerminal(OutputTerminalId),
    /// It has a signature or had rules, but has no rule now.
    Ruleless,
}

/// A signature with its positions in the order of writing.
#[derive(Clone, Default)]
pub struct Header {
    /// `None` if it is not declared.
    pub span: Option<Span>,
    pub positions: Vec<(Direction, Position)>,
}

struct Entry {
    meaning: Meaning,
    header: Header,
    span: Span,
}

type Names = IndexMap<String, Entry>;

#[derive(Default)]
pub struct Symbols {
    pub nonterminals: IndexVec<NonterminalId, Nonterminal>,
    pub outputs: IndexVec<OutputId, OutputGrammar>,
    pub start: Option<NonterminalId>,
    pub allow_conflicts: Vec<(NonterminalId, Span)>,
    pub allow_circular: Option<Span>,
    input: Names,
    own: IndexVec<OutputId, Names>,
    undeclared: Header,
}

impl Header {
    fn new(signature: &tree::Signature, context: &mut Context) -> Self {
        context.check_distinct(
            "position",
            signature
                .positions
                .iter()
                .filter_map(|position| position.content.name.as_ref()),
        );
        let position = |(written, position): (usize, &tree::Position<tree::Field>)| {
            let name = position.content.name.as_ref().map(|name| name.text.clone());
            let domain = context.domain(&position.content.domain);
            (
                position.direction,
                Position { name, domain, written, span: position.span },
            )
        };
        Self {
            span: Some(signature.name.span),
            positions: signature
                .positions
                .iter()
                .enumerate()
                .map(position)
                .collect(),
        }
    }

    fn signature(&self) -> Signature {
        let of = |wanted| {
            self.positions
                .iter()
                .filter(|(direction, _)| *direction == wanted)
                .map(|(_, position)| position.clone())
                .collect()
        };
        Signature {
            inherited: of(Direction::Inherited),
            synthesized: of(Direction::Synthesized),
        }
    }
}

/// Adds a name, unless it is taken.
fn enter(names: &mut Names, name: &Word, meaning: Meaning, header: Header, report: &mut Report) {
    if name.text == EMPTY {
        report.add(Problem::new(
            Code::WrongKindOfSymbol,
            name.span,
            "`<empty>` is built in, and cannot be declared",
        ));
    } else if let Some(first) = names.get(&name.text) {
        report.duplicate(format_args!("`<{}>`", name.text), name.span, first.span);
    } else {
        names.insert(
            name.text.clone(),
            Entry { meaning, header, span: name.span },
        );
    }
}

impl Symbols {
    /// `None` if there is no input rule.
    pub fn declare(
        files: &Files,
        written: &Written,
        lexicon: &mut LexiconBuilder,
        context: &mut Context,
    ) -> Option<Self> {
        let mut symbols = Self::default();
        symbols.declare_input(files, written, lexicon, context);
        if symbols.nonterminals.is_empty() {
            if !files.damaged {
                let problem = Problem::new(
                    Code::NoInputRule,
                    Span { file: FileId::new(0), start: 0, end: 0 },
                    "the specification has no input rule",
                );
                context.report.add(
                    problem
                        .help("write one before any `output`, such as `<program> ::= \"hello\";`"),
                );
            }
            return None;
        }
        symbols.find_start(files, written, &mut context.report);
        symbols.find_predicates(written);
        for (name, &span) in &files.outputs {
            symbols.declare_output(name, span, files, written, context);
        }
        for output in &mut symbols.outputs {
            output
                .signatures
                .resize(symbols.nonterminals.len(), Signature::default());
        }
        for (declaration, section) in &files.declarations {
            symbols.other_declaration(declaration, *section, &mut context.report);
        }
        symbols.warn_of_ruleless(written, &mut context.report);
        Some(symbols)
    }

    fn declare_input(
        &mut self,
        files: &Files,
        written: &Written,
        lexicon: &LexiconBuilder,
        context: &mut Context,
    ) {
        let mut classes = lexicon.classes.iter();
        for (declaration, section) in &files.declarations {
            match declaration {
                Declaration::Token(..) => {
                    let Some(&(id, signature)) = classes.next() else {
                        continue;
                    };
                    let position = lexicon.attribute(id).map(|domain| {
                        (
                            Direction::Synthesized,
                            Position {
                                name: None,
                                domain,
                                written: 0,
                                span: signature.positions[0].span,
                            },
                        )
                    });
                    let header = Header {
                        span: Some(signature.name.span),
                        positions: Vec::from_iter(position),
                    };
                    enter(
                        &mut self.input,
                        &signature.name,
                        Meaning::Token(id),
                        header,
                        &mut context.report,
                    );
                }
                Declaration::Nonterminals(signatures) if section.is_none() => {
                    for signature in signatures {
                        let header = Header::new(signature, context);
                        enter(
                            &mut self.input,
                            &signature.name,
                            Meaning::Ruleless,
                            header,
                            &mut context.report,
                        );
                    }
                }
                _ => {}
            }
        }
        for rule in written.rules.iter().filter(|rule| rule.section.is_none()) {
            define(
                &mut self.input,
                &rule.left.name,
                Role::Phrase,
                &mut self.nonterminals,
            );
        }
        for name in written.left_sides.iter().filter(|name| name.text != EMPTY) {
            let entry = || Entry {
                meaning: Meaning::Ruleless,
                header: Header::default(),
                span: name.span,
            };
            self.input.entry(name.text.clone()).or_insert_with(entry);
        }
    }

    fn find_start(&mut self, files: &Files, written: &Written, report: &mut Report) {
        let declared = files.iter().filter_map(|declaration| match declaration {
            Declaration::Start(name) => Some(name),
            _ => None,
        });
        self.start =
            match files.setting("the start symbol", declared, report) {
                Some(name) => {
                    self.input_nonterminal(name, "the start symbol must be a nonterminal", report)
                }
                None => written.left_sides.iter().find_map(|name| {
                    match self.find(&name.text, None)?.0 {
                        Meaning::Nonterminal(id) => Some(id),
                        _ => None,
                    }
                }),
            };
    }

    /// A phrase is the start symbol, or has a terminal or a phrase in one of its rules.
    fn find_predicates(&mut self, written: &Written) {
        let mut ways = Vec::from_iter(self.start.map(|start| (start, Vec::new())));
        for rule in written.rules.iter().filter(|rule| rule.section.is_none()) {
            let Some((Meaning::Nonterminal(left), _)) = self.find(&rule.left.name.text, None)
            else {
                continue;
            };
            for item in &rule.alternative.items {
                match item {
                    tree::Item::Form(form) if form.name.text == EMPTY => {}
                    tree::Item::Form(form) => match self.find(&form.name.text, None) {
                        Some((Meaning::Nonterminal(id), _)) => ways.push((left, vec![id])),
                        _ => ways.push((left, Vec::new())),
                    },
                    _ => ways.push((left, Vec::new())),
                }
            }
        }
        let is_phrase = closure(self.nonterminals.len(), ways);
        for (nonterminal, is_phrase) in self.nonterminals.iter_mut().zip(is_phrase) {
            nonterminal.role = if is_phrase {
                Role::Phrase
            } else {
                Role::Predicate
            };
        }
    }

    fn other_declaration(
        &mut self,
        declaration: &Declaration,
        section: Option<OutputId>,
        report: &mut Report,
    ) {
        let misplaced = |what, span| {
            let problem = Problem::new(
                Code::OutOfPlace,
                span,
                format!("`{what}` stands only in an output grammar"),
            );
            problem.help("start one before it, with `output NAME;`")
        };
        match declaration {
            Declaration::AllowCircular(span) => {
                self.allow_circular = self.allow_circular.or(Some(*span))
            }
            Declaration::AllowConflicts(names) => {
                for name in names {
                    let was_removed =
                        matches!(self.find(&name.text, None), Some((Meaning::Ruleless, _)));
                    if !was_removed
                        && let Some(id) = self.input_nonterminal(
                            name,
                            "`allow conflicts` lists nonterminals",
                            report,
                        )
                    {
                        self.allow_conflicts.push((id, name.span));
                    }
                }
            }
            Declaration::Precedence(_, terminals) => {
                for terminal in terminals {
                    let tree::Terminal::Class(name) = terminal else {
                        continue;
                    };
                    if self
                        .resolve(name, None, report)
                        .is_some_and(|(meaning, _)| !matches!(meaning, Meaning::Token(_)))
                    {
                        let message = format!(
                            "`<{}>` is a nonterminal, and only a terminal has a precedence",
                            name.text
                        );
                        report.add(Problem::new(Code::WrongKindOfSymbol, name.span, message));
                    }
                }
            }
            Declaration::Terminals(signatures) if section.is_none() => {
                report.add(
                    misplaced("terminal", signatures[0].name.span)
                        .note("a terminal of the input is quoted, or declared by `token`"),
                );
                report.damaged.extend(
                    signatures
                        .iter()
                        .map(|signature| signature.name.text.clone()),
                );
            }
            Declaration::Separator(text) if section.is_none() => {
                report.add(misplaced("separator", text.span))
            }
            _ => {}
        }
    }

    /// A signature without rules is an error only where the symbol is used, and then that is all that is said.
    fn warn_of_ruleless(&self, written: &Written, report: &mut Report) {
        let forms = written.rules.iter().flat_map(|rule| {
            rule.alternative
                .items
                .iter()
                .filter_map(|item| {
                    if let tree::Item::Form(form) = item {
                        Some(form)
                    } else {
                        None
                    }
                })
                .chain([rule.left])
        });
        let mentioned: FxHashSet<&str> = forms
            .map(|form| &form.name)
            .chain(written.left_sides.iter().copied())
            .map(|name| name.text.as_str())
            .collect();
        for (name, entry) in self.own.iter().flatten().chain(&self.input) {
            if matches!(entry.meaning, Meaning::Ruleless)
                && !mentioned.contains(name.as_str())
                && report.errors() == 0
            {
                let help = report.nearest(
                    name,
                    "<>",
                    self.nonterminals.iter().map(|known| known.name.as_str()),
                );
                let problem = Problem::new(
                    Code::Unreachable,
                    entry.span,
                    format!("`<{name}>` has no rules, and is never used"),
                );
                report.add(problem.maybe_help(help));
            }
        }
    }

    /// What a name means in the input grammar or in an output grammar, and its signature there.
    pub fn find(&self, name: &str, section: Option<OutputId>) -> Option<(Meaning, &Header)> {
        if let Some(entry) = section.and_then(|id| self.own[id].get(name)) {
            return Some((entry.meaning, &entry.header));
        }
        let entry = self.input.get(name)?;
        let is_phrase = matches!(entry.meaning, Meaning::Nonterminal(id) if self.nonterminals[id].role == Role::Phrase);
        Some((
            entry.meaning,
            if is_phrase && section.is_some() {
                &self.undeclared
            } else {
                &entry.header
            },
        ))
    }

    /// As [`Self::find`], but reports a name that is unknown or has no rules.
    pub fn resolve(
        &self,
        name: &Word,
        section: Option<OutputId>,
        report: &mut Report,
    ) -> Option<(Meaning, &Header)> {
        let text = &name.text;
        match self.find(text, section) {
            Some((Meaning::Ruleless, header)) => {
                let problem =
                    Problem::new(Code::NoRules, name.span, format!("`<{text}>` has no rules"));
                let problem = header
                    .span
                    .into_iter()
                    .fold(problem, |problem, span| problem.also(span, "declared here"));
                report.undeclared(text, problem.help(format!("write one: `<{text}> ::= …;`")));
            }
            Some(found) => return Some(found),
            None => {
                let problem = Problem::new(
                    Code::UnknownSymbol,
                    name.span,
                    format!("unknown symbol `<{text}>`"),
                );
                let known = section
                    .into_iter()
                    .flat_map(|id| self.own[id].keys())
                    .chain(self.input.keys());
                let elsewhere = self.own.iter().position(|names| names.contains_key(text));
                let help = match (
                    elsewhere,
                    report.nearest(text, "<>", known.map(String::as_str).chain([EMPTY])),
                ) {
                    (Some(index), _) => {
                        let grammar = &self.outputs[index].name;
                        let rest = if section.is_none() {
                            format!("; {INPUT_RULES_FIRST}")
                        } else {
                            String::new()
                        };
                        format!(
                            "it is declared after `output {grammar};`, and belongs to that grammar{rest}"
                        )
                    }
                    (_, Some(help)) => help,
                    _ if section.is_some() => {
                        format!(
                            "declare it with `terminal <{text}>;`, or write a rule for it; {INPUT_RULES_FIRST}"
                        )
                    }
                    _ => "write a rule for it, or declare it with `token`".into(),
                };
                report.unknown(text, problem.help(help));
            }
        }
        None
    }

    fn input_nonterminal(
        &self,
        name: &Word,
        why: &str,
        report: &mut Report,
    ) -> Option<NonterminalId> {
        if let (Meaning::Nonterminal(id), _) = self.resolve(name, None, report)? {
            return Some(id);
        }
        report.add(Problem::new(
            Code::WrongKindOfSymbol,
            name.span,
            format!("`<{}>` is a token, but {why}", name.text),
        ));
        None
    }
}

/// Makes the left side of a rule a nonterminal, unless it is something already.
fn define(
    names: &mut Names,
    name: &Word,
    role: Role,
    nonterminals: &mut IndexVec<NonterminalId, Nonterminal>,
) {
    if name.text == EMPTY {
        return;
    }
    let entry = names.entry(name.text.clone()).or_insert_with(|| Entry {
        meaning: Meaning::Ruleless,
        header: Header::default(),
        span: name.span,
    });
    if let Meaning::Ruleless = entry.meaning {
        let (signature, rules) = (entry.header.signature(), Vec::new());
        let nonterminal = Nonterminal {
            name: name.text.clone(),
            span: entry.span,
            role,
            signature,
            rules,
        };
        entry.meaning = Meaning::Nonterminal(nonterminals.push(nonterminal));
    }
}
