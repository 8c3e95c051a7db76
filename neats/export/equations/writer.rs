//! One equation, with its formulas in the grammar's own notation.

use super::Page;
use super::legend::LegendEntry;
use crate::export::formula::{Formula, FormulaKind, SlotId, TreeFunction};
use crate::export::functions::Equation;
use crate::export::layout::{
    Doc, filled, hanging, joined, listed, new_line, on_one_line, parenthesised_if, space, stacked,
    text,
};
use crate::export::literals::{is_hidden, real};
use crate::export::names::VariableNames;
use crate::export::operators::infix;
use crate::export::rule_group::ChildSlots;
use crate::model::builtin::{self, Level};
use crate::model::{Builtin, Constant, OutputTerminalId, ProductionId, Symbol};

/// Writes the formulas of one equation, and adds what they use to the page's legend.
pub struct EquationWriter<'p, 'a> {
    page: &'p mut Page<'a>,
    variables: VariableNames<'p>,
    /// How each symbol of the production is shown.
    children: Vec<String>,
}

impl<'p, 'a> EquationWriter<'p, 'a> {
    pub(super) fn new(page: &'p mut Page<'a>, variables: VariableNames<'p>) -> Self {
        Self { page, variables, children: Vec::new() }
    }

    /// The equation of a function for the trees with this production on top.
    pub fn production_equation(&mut self, function: TreeFunction, production: ProductionId) -> Doc {
        let Page { grammar, system, .. } = *self.page;
        let group = &grammar.productions[production];
        for (slot, name) in [(group.line, "line()"), (group.unique, "unique()")] {
            if let Some(slot) = slot {
                self.variables.assign(slot, name);
                self.page.legend.insert(LegendEntry::PhraseProperty);
            }
        }

        let right = &grammar.spec.productions[production].right;
        for (index, child) in group.children.iter().enumerate() {
            let name = self.child_name(child, right, index);
            self.children.push(name);
        }

        let parameters = system
            .parameters(function)
            .iter()
            .map(|&index| group.inherited[index]);
        let parameters = self.variables.slot_docs(parameters);
        let left = self.application(function, &self.children.join(" "), parameters);
        self.equation(left, &system.equation(production, function.attribute))
    }

    /// How the symbol `right[index]` is shown. A nonterminal that stands several times is numbered.
    fn child_name(&mut self, child: &ChildSlots, right: &[Symbol], index: usize) -> String {
        let count_in = |symbols: &[Symbol]| {
            symbols
                .iter()
                .filter(|&&symbol| symbol == right[index])
                .count()
        };
        match *child {
            ChildSlots::Token { value: Some(slot), .. } => self.variables.slot(slot),
            ChildSlots::Token { terminal, value: None } => self
                .page
                .grammar
                .spec
                .symbol_name(Symbol::Terminal(terminal)),
            ChildSlots::Phrase { nonterminal, .. } => {
                let mut name = self.page.nonterminals[nonterminal].clone();
                if count_in(right) > 1 {
                    name += &subscript(count_in(&right[..=index]));
                }
                name
            }
        }
    }

    /// A function applied to a tree and to inherited attributes, as in `bit.value⟦bit⟧(SCALE)`.
    fn application(&self, function: TreeFunction, tree: &str, arguments: Vec<Doc>) -> Doc {
        let start = format!("{}⟦{tree}⟧", self.page.function_name(function));
        if arguments.is_empty() {
            text(start)
        } else {
            listed(start + "(", arguments, ")")
        }
    }

    /// The left side, `=`, the value, and the bindings after a `where`.
    pub fn equation(&mut self, left: Doc, equation: &Equation) -> Doc {
        let first_line = hanging(left + text(" ="), self.formula(&equation.value));
        if equation.bindings.is_empty() {
            return first_line;
        }
        self.page.legend.insert(LegendEntry::Where);

        let mut bindings = Vec::new();
        for (slot, value) in merge_patterns(&equation.bindings) {
            bindings.push(match (&value.kind, &value.parts[..]) {
                (FormulaKind::Extract, [subject, pattern]) => {
                    hanging(self.formula(pattern) + text(" ="), self.formula(subject))
                }
                _ => hanging(text(self.variables.slot(slot) + " ="), self.formula(&value)),
            });
        }
        let bindings = joined(bindings, &new_line()).align();
        first_line + (new_line() + text("where ") + bindings).nest(2)
    }

    pub fn formula(&mut self, formula: &Formula) -> Doc {
        let Formula { kind, parts } = formula;
        let spec = self.page.grammar.spec;
        match kind {
            FormulaKind::Constant(value) => text(constant(value)),
            FormulaKind::Slot(slot) | FormulaKind::Define(slot) => text(self.variables.slot(*slot)),
            FormulaKind::Local(name) => text(self.variables.local(name)),
            FormulaKind::Wildcard => text("_"),
            FormulaKind::Same | FormulaKind::EmitText | FormulaKind::Extract => {
                self.formula(&parts[0])
            }
            FormulaKind::Interpolate if parts.len() == 1 => self.call("text", parts),
            FormulaKind::Interpolate => self.interpolation(parts),
            FormulaKind::Construct(id) => {
                let name = &spec.domains.constructors[*id].name;
                if parts.is_empty() {
                    text(name)
                } else {
                    self.call(name, parts)
                }
            }
            FormulaKind::Tuple => listed("(", self.formulas(parts), ")"),
            FormulaKind::Field { index, name } => {
                let field = name.clone().unwrap_or_else(|| (index + 1).to_string());
                self.closed(&parts[0]) + text(format!(".{field}"))
            }
            FormulaKind::Sequence => listed("[", self.formulas(parts), "]"),
            FormulaKind::Map => listed("[", self.pairs(parts, " ->"), "]"),
            FormulaKind::Builtin(operation) => self.builtin(*operation, formula),
            FormulaKind::Call(id) => self.call(&spec.functions[*id].name, parts),
            FormulaKind::And => self.infix(formula, "&&"),
            FormulaKind::Or => self.infix(formula, "||"),
            FormulaKind::If => self.conditional(formula),
            FormulaKind::Match if formula.is_let() => self.let_in(&parts[0], &parts[1], &parts[2]),
            FormulaKind::Match => {
                let start = text("match ") + self.formula(&parts[0]);
                self.arms(start, &parts[1..])
            }
            FormulaKind::Lambda => {
                let (parameters, body) = parts.split_at(parts.len() - 1);
                hanging(
                    listed("fn(", self.formulas(parameters), ") =>"),
                    self.formula(&body[0]),
                )
            }
            FormulaKind::Apply => {
                self.closed(&parts[0]) + listed("(", self.formulas(&parts[1..]), ")")
            }
            FormulaKind::Defined => {
                self.page.legend.insert(LegendEntry::Defined);
                self.call("defined", parts)
            }
            FormulaKind::Fits => {
                self.page.legend.insert(LegendEntry::Fits);
                self.infix(formula, "fits")
            }
            FormulaKind::EmitTerminal(terminal) => self.terminal(*terminal, parts),
            FormulaKind::Output => self.output(parts),
            FormulaKind::OfChild { child, function } => {
                let arguments = self.formulas(parts);
                self.application(*function, &self.children[*child], arguments)
            }
            FormulaKind::Answer(id) => self.call(&self.page.nonterminals[*id].clone(), parts),
            FormulaKind::FirstThatHolds => {
                self.page.legend.insert(LegendEntry::First);
                self.arms(text("first"), parts)
            }
        }
    }

    fn formulas(&mut self, formulas: &[Formula]) -> Vec<Doc> {
        formulas
            .iter()
            .map(|formula| self.formula(formula))
            .collect()
    }

    /// The formulas two by two, with `sign` after the first of each pair.
    fn pairs(&mut self, formulas: &[Formula], sign: &str) -> Vec<Doc> {
        formulas
            .chunks(2)
            .map(|pair| hanging(self.formula(&pair[0]) + text(sign), self.formula(&pair[1])))
            .collect()
    }

    /// A formula that a `.`, `[` or `(` can follow, or a `-` precede.
    fn closed(&mut self, formula: &Formula) -> Doc {
        parenthesised_if(formula.level() < Level::Closed, self.formula(formula))
    }

    fn call(&mut self, name: &str, arguments: &[Formula]) -> Doc {
        listed(format!("{name}("), self.formulas(arguments), ")")
    }

    fn infix(&mut self, formula: &Formula, sign: &str) -> Doc {
        infix(formula, sign, |part| self.formula(part))
    }

    fn builtin(&mut self, operation: Builtin, formula: &Formula) -> Doc {
        let parts = &formula.parts;
        let spelling = builtin::info(operation).spelling;
        match operation {
            Builtin::Index => self.closed(&parts[0]) + listed("[", self.formulas(&parts[1..]), "]"),
            Builtin::Negate => text("-") + self.closed(&parts[0]),
            _ if formula.level() == Level::Closed => self.call(spelling, parts),
            _ => self.infix(formula, spelling),
        }
    }

    /// A chain `if … then … else if … then … else …`, with its branches aligned.
    fn conditional(&mut self, mut formula: &Formula) -> Doc {
        let mut branches = Vec::new();
        while let (FormulaKind::If, [condition, yes, no]) = (&formula.kind, &formula.parts[..]) {
            let start = text("if ") + self.formula(condition) + text(" then");
            branches.push(hanging(start, self.formula(yes)));
            formula = no;
        }
        branches.push(self.formula(formula));
        stacked(branches, &(space() + text("else ")))
    }

    fn let_in(&mut self, subject: &Formula, pattern: &Formula, body: &Formula) -> Doc {
        let pattern = text("let ") + self.formula(pattern) + text(" =");
        let start = hanging(pattern, self.formula(subject)) + text(" in");
        (start + space() + self.formula(body)).align().group()
    }

    /// `start { A => X, B => Y }`, for the formulas `A`, `X`, `B` and `Y`.
    fn arms(&mut self, start: Doc, formulas: &[Formula]) -> Doc {
        let arms = joined(self.pairs(formulas, " =>"), &(text(",") + space()));
        (start + text(" {") + (space() + arms).nest(4) + space() + text("}")).group()
    }

    /// A text with values put in. It is never broken across lines.
    fn interpolation(&mut self, parts: &[Formula]) -> Doc {
        let mut inside = String::new();
        for part in parts {
            inside += &match &part.kind {
                FormulaKind::Constant(Constant::Text(characters)) => escaped(characters, '"'),
                _ => format!("{{{}}}", on_one_line(&self.formula(part))),
            };
        }
        text(format!("\"{inside}\""))
    }

    /// An output terminal, such as `<push !N>`.
    fn terminal(&mut self, terminal: OutputTerminalId, values: &[Formula]) -> Doc {
        let mut items = vec![text(self.page.grammar.context.terminal_name(terminal))];
        for value in values {
            let is_loose = value.level() <= Level::Comparison;
            items.push(text("!") + parenthesised_if(is_loose, self.formula(value)));
        }
        text("<") + filled(items) + text(">")
    }

    /// Runs of output symbols in brackets, joined by `++` with the outputs between them.
    fn output(&mut self, parts: &[Formula]) -> Doc {
        if parts.is_empty() {
            return text("[]");
        }
        let is_symbol = |part: &Formula| {
            matches!(
                part.kind,
                FormulaKind::EmitTerminal(_) | FormulaKind::EmitText
            )
        };
        let mut runs = Vec::new();
        for run in parts.chunk_by(|part, next| is_symbol(part) && is_symbol(next)) {
            runs.push(match run {
                [output] if !is_symbol(output) => self.closed(output),
                symbols => listed("[", self.formulas(symbols), "]"),
            });
        }
        stacked(runs, &(space() + text("++ ")))
    }
}

/// A constant as the notation writes it.
fn constant(constant: &Constant) -> String {
    match constant {
        Constant::Integer(value) => value.to_string(),
        Constant::Real(bits) => real(*bits),
        Constant::Boolean(value) => value.to_string(),
        Constant::Name(name) => format!("'{}'", escaped(name, '\'')),
        Constant::Text(characters) => format!("\"{}\"", escaped(characters, '"')),
    }
}

/// The characters of a text or a name, as they stand between these quotes.
fn escaped(characters: &str, quote: char) -> String {
    let escape = |character: char| match character {
        '{' | '}' if quote == '"' => format!("{character}{character}"),
        '\n' => "\\n".into(),
        '\t' => "\\t".into(),
        _ if character == quote || character == '\\' => format!("\\{character}"),
        _ if is_hidden(character) => format!("{{character({})}}", u32::from(character)),
        _ => character.into(),
    };
    characters.chars().map(escape).collect()
}

/// A number in subscript digits.
fn subscript(number: usize) -> String {
    let lowered = |digit: u8| char::from_u32(u32::from('₀') + u32::from(digit - b'0'));
    number.to_string().bytes().filter_map(lowered).collect()
}

/// Lets the variables that are parts of one value share a pattern again, where they can. So
/// `(A, _) = T` and `(_, B) = T` become `(A, B) = T`.
fn merge_patterns(bindings: &[(SlotId, Formula)]) -> Vec<(SlotId, Formula)> {
    let mut merged: Vec<(SlotId, Formula)> = Vec::new();
    'bindings: for (slot, value) in bindings {
        if let (FormulaKind::Extract, [subject, pattern]) = (&value.kind, &value.parts[..]) {
            for (_, earlier) in &mut merged {
                if earlier.kind == FormulaKind::Extract
                    && earlier.parts[0] == *subject
                    && let Some(both) = overlay(&earlier.parts[1], pattern)
                {
                    earlier.parts[1] = both;
                    continue 'bindings;
                }
            }
        }
        merged.push((*slot, value.clone()));
    }
    merged
}

/// The pattern that has the parts of both, if they differ only where one of them has `_`.
fn overlay(one: &Formula, other: &Formula) -> Option<Formula> {
    if one.kind == FormulaKind::Wildcard {
        return Some(other.clone());
    }
    if other.kind == FormulaKind::Wildcard {
        return Some(one.clone());
    }
    if one.kind != other.kind {
        return None;
    }
    let pairs = one.parts.iter().zip(&other.parts);
    let parts: Option<Vec<_>> = pairs.map(|(one, other)| overlay(one, other)).collect();
    Some(one.kind.clone().of(parts?))
}
