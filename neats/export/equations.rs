//! The grammar as equations in Markdown, in the form of the introduction to Mayoh's "Attribute grammars and
//! mathematical semantics": a tree in double brackets, then the inherited attributes that the function needs.

use std::collections::BTreeSet;

use index_vec::IndexVec;

use super::formula::{Attribute, Formula, Head, Meaning, SlotId};
use super::functions::{Equation, Style, System};
use super::grammar::{Grammar, is_hidden};
use super::layout::*;
use super::names::{Namer, Scope};
use super::shape::{Child, Shape, Slots};
use crate::model::builtin;
use crate::model::*;

/// What the equations use beyond the notation. A page explains only those that it has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Form {
    Holds,
    Output,
    Where,
    First,
    Fits,
    Defined,
    Ask,
    OfPhrase,
}

struct Page<'a> {
    grammar: &'a Grammar<'a>,
    system: &'a System<'a>,
    nonterminals: IndexVec<NonterminalId, String>,
    forms: BTreeSet<Form>,
}

/// Writes the formulas of one equation.
struct Writer<'p, 'a> {
    page: &'p mut Page<'a>,
    scope: Scope<'p>,
    /// How each symbol of the production is shown.
    children: Vec<String>,
}

pub fn write(grammar: &Grammar<'_>) -> String {
    let system = System::new(grammar, Style::Equations);
    let mut namer = Namer::new(
        "_",
        grammar
            .spec
            .functions
            .iter()
            .map(|function| &*function.name),
    );
    let nonterminals = grammar
        .spec
        .nonterminals
        .iter()
        .map(|nonterminal| namer.fresh(&nonterminal.name))
        .collect();
    let mut page = Page {
        grammar,
        system: &system,
        nonterminals,
        forms: BTreeSet::new(),
    };
    let mut body = page.definitions();
    for (nonterminal, productions) in &grammar.phrases {
        body += &page.phrase(*nonterminal, productions);
    }
    for shape in &grammar.called {
        body += &page.called(shape);
    }
    let escaped = |character: char| {
        let is_markup = character.is_ascii_punctuation() && !"-.".contains(character);
        is_markup.then_some('\\').into_iter().chain([character])
    };
    let title: String = grammar.title().chars().flat_map(escaped).collect();
    let legend: String = page
        .forms
        .iter()
        .map(|form| format!("- {}\n", form.explanation()))
        .collect();
    format!(
        "# Equations of {title}\n\n\
         Each synthesized position of a nonterminal is a function. It takes a derivation tree, in `⟦ ⟧`, and then\n\
         the inherited attributes that it can depend on. It has one equation for each production.\n{}{legend}{body}",
        if legend.is_empty() { "" } else { "\n" },
    )
}

impl Form {
    fn explanation(self) -> &'static str {
        match self {
            Self::Holds => {
                "`holds` says whether all the constraints in a phrase hold. If it is undefined, they do not."
            }
            Self::Output => {
                "`output` is the sequence of a phrase's output symbols. It is undefined if no output rule holds."
            }
            Self::Where => {
                "The names after `where` are computed only if they are needed, and may depend on one another."
            }
            Self::First => {
                "`first { A => X, B => Y }` is the value after the first condition that is defined and true."
            }
            Self::Fits => {
                "`X fits PATTERN` is true if the value has that form and equals any variables in it."
            }
            Self::Defined => "`defined(X)` is true if `X` has a value, and is undefined otherwise.",
            Self::Ask => {
                "A predicate or output-only nonterminal has no tree. Its one function gives all its results."
            }
            Self::OfPhrase => {
                "`line()` and `unique()` belong to the tree on the left side of the equation."
            }
        }
    }
}

/// A block of code, in a fence that nothing in it can close.
fn fenced(language: &str, code: &str) -> String {
    let longest = code
        .split(|character| character != '`')
        .map(str::len)
        .max()
        .unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("\n{fence}{language}\n{code}{fence}\n")
}

fn quoted(lines: Vec<String>) -> String {
    fenced("eag", &(lines.join("\n") + "\n"))
}

/// Characters of a text or a name, as they stand between these quotes.
fn escaped(characters: &str, quote: char) -> String {
    let character = |character: char| match character {
        '{' | '}' if quote == '"' => format!("{character}{character}"),
        '\n' => "\\n".into(),
        '\t' => "\\t".into(),
        _ if character == quote || character == '\\' => format!("\\{character}"),
        _ if is_hidden(character) => format!("{{character({})}}", u32::from(character)),
        _ => character.into(),
    };
    characters.chars().map(character).collect()
}

/// The variables that are parts of one value share a pattern again, where they can.
fn with_whole_patterns(bindings: &[(SlotId, Formula)]) -> Vec<(SlotId, Formula)> {
    fn overlay(one: &Formula, other: &Formula) -> Option<Formula> {
        match (&one.head, &other.head) {
            (Head::Any, _) => Some(other.clone()),
            (_, Head::Any) => Some(one.clone()),
            (head, its) if head == its => {
                let parts = one
                    .parts
                    .iter()
                    .zip(&other.parts)
                    .map(|(one, other)| overlay(one, other));
                Some(head.clone().of(parts.collect::<Option<Vec<_>>>()?))
            }
            _ => None,
        }
    }
    let mut merged: Vec<(SlotId, Formula)> = Vec::new();
    for (slot, value) in bindings {
        let both = merged
            .iter_mut()
            .filter(|_| value.head == Head::Subtree)
            .find_map(|(_, earlier)| {
                let is_akin = earlier.head == Head::Subtree && earlier.parts[0] == value.parts[0];
                Some((
                    is_akin.then(|| overlay(&earlier.parts[1], &value.parts[1]))??,
                    earlier,
                ))
            });
        match both {
            Some((pattern, earlier)) => earlier.parts[1] = pattern,
            None => merged.push((*slot, value.clone())),
        }
    }
    merged
}

fn subscript(number: usize) -> String {
    number
        .to_string()
        .bytes()
        .filter_map(|digit| char::from_u32('₀' as u32 + u32::from(digit - b'0')))
        .collect()
}

impl<'a> Page<'a> {
    fn writer<'p>(&'p mut self, slots: &'p Slots, shape: Option<&Shape>) -> Writer<'p, 'a> {
        let rules = shape
            .iter()
            .flat_map(|shape| &shape.decision.cases)
            .map(|case| case.rule)
            .collect();
        Writer {
            page: self,
            scope: Scope::new(slots, rules),
            children: Vec::new(),
        }
    }

    fn heading(&self, nonterminal: NonterminalId) -> String {
        format!(
            "\n## `<{}>`\n",
            self.grammar.spec.nonterminals[nonterminal].name
        )
    }

    fn name(&self, function: Meaning) -> String {
        format!(
            "{}.{}",
            self.nonterminals[function.nonterminal],
            self.system.attribute_name(function)
        )
    }

    fn definitions(&mut self) -> String {
        let (grammar, mut out) = (self.grammar, String::new());
        let domains = &grammar.spec.domains;
        let constructor = |&id: &ConstructorId| {
            let Constructor { name, parameters, .. } = &domains.constructors[id];
            let all = parameters
                .iter()
                .map(|&parameter| text(domains.show(parameter)));
            if parameters.is_empty() {
                text(name)
            } else {
                listed(format!("{name}("), all, ")")
            }
        };
        let mut shown = BTreeSet::new();
        let domain = |domain: &Domain| {
            let Domain::Named { name, definition } = domain else {
                return None;
            };
            shown.insert(name.clone()).then_some(())?;
            let definition = match &domains.all[*definition] {
                Domain::Union(all) => stacked(all.iter().map(constructor), &(space() + text("| "))),
                _ => text(domains.show(*definition)),
            };
            Some(render(&hanging(text(format!("{name} =")), definition)))
        };
        let declared: String = domains.all.iter().filter_map(domain).collect();
        out.extend(
            (!declared.is_empty()).then(|| format!("\n## Domains\n{}", fenced("text", &declared))),
        );
        let mut functions = Vec::new();
        for (id, function) in &grammar.functions {
            let mut writer = self.writer(&function.slots, None);
            function
                .slots
                .indices()
                .for_each(|slot| drop(writer.scope.slot(slot)));
            functions.push(render(&hanging(
                text(grammar.heading(*id) + " ="),
                writer.formula(&function.value),
            )));
        }
        out.extend(
            (!functions.is_empty())
                .then(|| format!("\n## Functions\n{}", fenced("text", &functions.join("\n")))),
        );
        out
    }

    fn phrase(&mut self, nonterminal: NonterminalId, productions: &[ProductionId]) -> String {
        let (grammar, system) = (self.grammar, self.system);
        let functions = system.functions(nonterminal);
        if functions.is_empty() {
            return self.heading(nonterminal)
                + "\nIt has no synthesized positions, no constraints and no output.\n";
        }
        let types: String = functions
            .iter()
            .map(|&function| self.functionality(function))
            .collect();
        let mut out = self.heading(nonterminal) + &fenced("text", &types);
        for &id in productions {
            let (shape, mut equations) = (&grammar.productions[id], String::new());
            for &function in &functions {
                equations += &render(
                    &self
                        .writer(system.slots(id), Some(shape))
                        .of_production(function, id),
                );
            }
            out += &(quoted(grammar.quote_all(shape, true)) + &fenced("text", &equations));
        }
        out
    }

    /// `bits.value : <bits> → Integer → Real`.
    fn functionality(&mut self, function: Meaning) -> String {
        let (spec, signature) = (
            self.grammar.spec,
            &self.grammar.context.flows.signatures[function.nonterminal],
        );
        let show = |position: &Position| match spec.domains.all[position.domain] {
            Domain::Map { .. } | Domain::Function { .. } => {
                format!("({})", spec.domains.show(position.domain))
            }
            _ => spec.domains.show(position.domain),
        };
        let (result, form) = match function.attribute {
            Attribute::Position(index) => (show(&signature.synthesized[index]), None),
            Attribute::Holds => ("Boolean".into(), Some(Form::Holds)),
            Attribute::Output => ("Symbol*".into(), Some(Form::Output)),
        };
        self.forms.extend(form);
        let inherited: Vec<_> = self
            .system
            .parameters(function)
            .iter()
            .map(|&index| show(&signature.inherited[index]))
            .collect();
        let arguments = if inherited.is_empty() {
            String::new()
        } else {
            inherited.join(" × ") + " → "
        };
        format!(
            "{} : <{}> → {arguments}{result}\n",
            self.name(function),
            spec.nonterminals[function.nonterminal].name
        )
    }

    fn called(&mut self, shape: &Shape) -> String {
        let ((slots, answer), name) = (
            self.system.answer(shape),
            self.nonterminals[shape.left].clone(),
        );
        self.forms.insert(Form::Ask);
        let mut writer = self.writer(&slots, Some(shape));
        let parameters = Vec::from_iter(
            shape
                .inherited
                .iter()
                .map(|&slot| text(writer.scope.slot(slot))),
        );
        let equation = writer.equation(listed(name + "(", parameters, ")"), &answer);
        self.heading(shape.left)
            + &quoted(self.grammar.quote_all(shape, false))
            + &fenced("text", &render(&equation))
    }
}

impl Writer<'_, '_> {
    fn of_production(&mut self, function: Meaning, production: ProductionId) -> Doc {
        let (grammar, system) = (self.page.grammar, self.page.system);
        let (shape, right) = (
            &grammar.productions[production],
            &grammar.spec.productions[production].right,
        );
        for (slot, name) in [(shape.line, "line()"), (shape.unique, "unique()")] {
            slot.inspect(|&slot| self.scope.fix(slot, name));
            self.page.forms.extend(slot.map(|_| Form::OfPhrase));
        }
        for (index, child) in shape.children.iter().enumerate() {
            let count = |symbols: &[Symbol]| {
                symbols
                    .iter()
                    .filter(|&&symbol| symbol == right[index])
                    .count()
            };
            let shown = match *child {
                Child::Token { value: Some(slot), .. } => self.scope.slot(slot),
                Child::Token { terminal, .. } => {
                    grammar.spec.symbol_name(Symbol::Terminal(terminal))
                }
                Child::Phrase { nonterminal, .. } if count(right) == 1 => {
                    self.page.nonterminals[nonterminal].clone()
                }
                Child::Phrase { nonterminal, .. } => {
                    self.page.nonterminals[nonterminal].clone()
                        + &subscript(count(&right[..=index]))
                }
            };
            self.children.push(shown);
        }
        let parameters = system.parameters(function).iter();
        let parameters =
            Vec::from_iter(parameters.map(|&index| text(self.scope.slot(shape.inherited[index]))));
        let left = self.application(function, &self.children.join(" "), parameters);
        self.equation(left, &system.equation(production, function.attribute))
    }

    fn application(&self, function: Meaning, tree: &str, arguments: Vec<Doc>) -> Doc {
        let start = format!("{}⟦{tree}⟧", self.page.name(function));
        if arguments.is_empty() {
            text(start)
        } else {
            listed(start + "(", arguments, ")")
        }
    }

    fn equation(&mut self, left: Doc, equation: &Equation) -> Doc {
        let whole = hanging(left + text(" ="), self.formula(&equation.value));
        if equation.bindings.is_empty() {
            return whole;
        }
        self.page.forms.insert(Form::Where);
        let binding = |(slot, value): &(_, Formula)| match &value.parts[..] {
            [subject, pattern] if value.head == Head::Subtree => {
                hanging(self.formula(pattern) + text(" ="), self.formula(subject))
            }
            _ => hanging(text(self.scope.slot(*slot) + " ="), self.formula(value)),
        };
        let bindings = joined(
            Vec::from_iter(with_whole_patterns(&equation.bindings).iter().map(binding)),
            &new_line(),
        );
        whole + (new_line() + text("where ") + bindings.align()).nest(2)
    }

    fn all(&mut self, formulas: &[Formula]) -> Vec<Doc> {
        formulas
            .iter()
            .map(|formula| self.formula(formula))
            .collect()
    }

    fn pairs(&mut self, formulas: &[Formula], sign: &str) -> Vec<Doc> {
        formulas
            .chunks(2)
            .map(|pair| hanging(self.formula(&pair[0]) + text(sign), self.formula(&pair[1])))
            .collect()
    }

    fn arms(&mut self, start: Doc, formulas: &[Formula]) -> Doc {
        let arms = joined(self.pairs(formulas, " =>"), &(text(",") + space()));
        (start + text(" {") + (space() + arms).nest(4) + space() + text("}")).group()
    }

    /// What a `.`, `[` or `(` follows.
    fn closed(&mut self, formula: &Formula) -> Doc {
        parenthesised(self.formula(formula), Level::of(formula) < Level::Closed)
    }

    fn formula(&mut self, formula: &Formula) -> Doc {
        let (Formula { head, parts }, spec) = (formula, self.page.grammar.spec);
        self.page.forms.extend(match head {
            Head::Cases => Some(Form::First),
            Head::Fits => Some(Form::Fits),
            Head::Defined => Some(Form::Defined),
            _ => None,
        });
        let mut call = |name: &str| listed(format!("{name}("), self.all(parts), ")");
        match head {
            Head::Construct(id) if parts.is_empty() => text(&spec.domains.constructors[*id].name),
            Head::Construct(id) => call(&spec.domains.constructors[*id].name),
            Head::Call(id) => call(&spec.functions[*id].name),
            Head::Tuple => call(""),
            Head::Defined => call("defined"),
            Head::Text if parts.len() == 1 => call("text"),
            Head::Builtin(operation)
                if Level::of(formula) == Level::Closed && *operation != Builtin::Index =>
            {
                call(builtin::info(*operation).spelling)
            }
            Head::Ask(id) => listed(
                format!("{}(", self.page.nonterminals[*id]),
                self.all(parts),
                ")",
            ),
            Head::Constant(Constant::Integer(value)) => text(value.to_string()),
            Head::Constant(Constant::Real(bits)) => text(real(f64::from_bits(*bits))),
            Head::Constant(Constant::Boolean(value)) => text(value.to_string()),
            Head::Constant(Constant::Name(name)) => text(format!("'{}'", escaped(name, '\''))),
            Head::Constant(Constant::Text(_)) => self.interpolation(std::slice::from_ref(formula)),
            Head::Text => self.interpolation(parts),
            Head::Slot(slot) | Head::Define(slot) => text(self.scope.slot(*slot)),
            Head::Local(name) => text(self.scope.local(name)),
            Head::Any => text("_"),
            Head::Same | Head::Symbol(None) | Head::Subtree => self.formula(&parts[0]),
            Head::Field(index, name) => {
                self.closed(&parts[0])
                    + text(format!(
                        ".{}",
                        name.clone().unwrap_or_else(|| (index + 1).to_string())
                    ))
            }
            Head::Sequence => listed("[", self.all(parts), "]"),
            Head::Map => listed("[", self.pairs(parts, " ->"), "]"),
            Head::Builtin(Builtin::Index) => {
                self.closed(&parts[0]) + listed("[", self.all(&parts[1..]), "]")
            }
            Head::Builtin(Builtin::Negate) => text("-") + self.closed(&parts[0]),
            Head::Builtin(operation) => {
                infix(formula, builtin::info(*operation).spelling, |part| {
                    self.formula(part)
                })
                .align()
            }
            Head::And => infix(formula, "&&", |part| self.formula(part)).align(),
            Head::Or => infix(formula, "||", |part| self.formula(part)).align(),
            Head::Fits => infix(formula, "fits", |part| self.formula(part)).align(),
            Head::Apply => self.closed(&parts[0]) + listed("(", self.all(&parts[1..]), ")"),
            Head::If => self.conditional(formula),
            Head::Match if parts.len() == 3 => {
                let pattern = text("let ") + self.formula(&parts[1]) + text(" =");
                let start = hanging(pattern, self.formula(&parts[0])) + text(" in");
                (start + space() + self.formula(&parts[2])).align().group()
            }
            Head::Match => {
                let start = text("match ") + self.formula(&parts[0]);
                self.arms(start, &parts[1..])
            }
            Head::Cases => self.arms(text("first"), parts),
            Head::Lambda => {
                let (parameters, body) = parts.split_at(parts.len() - 1);
                hanging(
                    listed("fn(", self.all(parameters), ") =>"),
                    self.formula(&body[0]),
                )
            }
            Head::Attribute { child, function } => {
                let arguments = self.all(parts);
                self.application(*function, &self.children[*child], arguments)
            }
            Head::Symbol(Some(terminal)) => {
                let name = text(self.page.grammar.context.terminal_name(*terminal));
                let value = |part| {
                    text("!")
                        + parenthesised(self.formula(part), Level::of(part) <= Level::Comparison)
                };
                text("<")
                    + filled(Vec::from_iter(
                        [name].into_iter().chain(parts.iter().map(value)),
                    ))
                    + text(">")
            }
            Head::Output => self.output(parts),
        }
    }

    fn conditional(&mut self, mut formula: &Formula) -> Doc {
        let mut branches = Vec::new();
        while let (Head::If, [condition, yes, no]) = (&formula.head, &formula.parts[..]) {
            branches.push(hanging(
                text("if ") + self.formula(condition) + text(" then"),
                self.formula(yes),
            ));
            formula = no;
        }
        branches.push(self.formula(formula));
        stacked(branches, &(space() + text("else ")))
    }

    fn interpolation(&mut self, parts: &[Formula]) -> Doc {
        let part = |part: &Formula| match &part.head {
            Head::Constant(Constant::Text(characters)) => escaped(characters, '"'),
            _ => format!("{{{}}}", on_one_line(&self.formula(part))),
        };
        text(format!(
            "\"{}\"",
            parts.iter().map(part).collect::<String>()
        ))
    }

    /// Runs of symbols in brackets, joined with the outputs between them.
    fn output(&mut self, parts: &[Formula]) -> Doc {
        let is_symbol = |part: &Formula| matches!(part.head, Head::Symbol(_));
        let run = |run: &[Formula]| match run {
            [output] if !is_symbol(output) => self.closed(output),
            symbols => listed("[", self.all(symbols), "]"),
        };
        let runs = Vec::from_iter(
            parts
                .chunk_by(|one, next| is_symbol(one) && is_symbol(next))
                .map(run),
        );
        if runs.is_empty() {
            text("[]")
        } else {
            stacked(runs, &(space() + text("++ ")))
        }
    }
}
