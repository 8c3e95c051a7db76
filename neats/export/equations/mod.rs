//! The grammar as equations in Markdown.
//!
//! They have the form of the introduction to Mayoh's "Attribute grammars and mathematical
//! semantics": a tree in double brackets, then the inherited attributes that the function needs.
//! The page has a legend, the domains and functions, and then a section for each nonterminal.
//!
//! ```text
//! <bit !SCALE ^pow(2.0, SCALE)> ::= "1";
//!
//! bit.value : <bit> → Integer → Real
//! bit.value⟦"1"⟧(SCALE) = pow(2.0, SCALE)
//! ```

mod legend;
mod markdown;
mod writer;

use std::collections::BTreeSet;

use index_vec::IndexVec;

use self::legend::LegendEntry;
use self::writer::EquationWriter;
use super::formula::{Attribute, TreeFunction};
use super::functions::{FunctionSystem, Style};
use super::grammar::ExportedGrammar;
use super::layout::{Doc, hanging, listed, render, space, stacked, text};
use super::names::{NameSpace, VariableNames};
use super::rule_group::RuleGroup;
use crate::model::{
    Constructor, ConstructorId, Domain, Domains, NonterminalId, Position, ProductionId,
};

const INTRODUCTION: &str = "\
    Each synthesized position of a nonterminal is a function. \
    It takes a derivation tree, in `⟦ ⟧`, and then\n\
    the inherited attributes that it can depend on. It has one equation for each production.\n";

/// The state of writing the page.
struct Page<'a> {
    grammar: &'a ExportedGrammar<'a>,
    system: &'a FunctionSystem<'a>,
    /// The identifier of each nonterminal.
    nonterminals: IndexVec<NonterminalId, String>,
    /// What the page has used so far that needs explaining.
    legend: BTreeSet<LegendEntry>,
}

/// The whole page for a grammar.
pub fn write(grammar: &ExportedGrammar<'_>) -> String {
    let system = FunctionSystem::new(grammar, Style::Equations);
    let mut page = Page::new(grammar, &system);

    // The body is written first, for it decides what the legend explains.
    let mut body = domains_section(&grammar.spec.domains);
    body += &page.functions_section();
    for (&nonterminal, productions) in &grammar.phrases {
        body += &page.phrase_section(nonterminal, productions);
    }
    for group in &grammar.called {
        body += &page.called_section(group);
    }

    let title = markdown::escaped(&grammar.title());
    let mut out = format!("# Equations of {title}\n\n{INTRODUCTION}");
    if !page.legend.is_empty() {
        out += "\n";
    }
    for entry in &page.legend {
        out += &format!("- {}\n", entry.explanation());
    }
    out + &body
}

impl<'a> Page<'a> {
    fn new(grammar: &'a ExportedGrammar<'a>, system: &'a FunctionSystem<'a>) -> Self {
        let spec = grammar.spec;
        let functions = spec.functions.iter().map(|function| function.name.as_str());
        let mut names = NameSpace::new("_", functions);
        let nonterminals = spec
            .nonterminals
            .iter()
            .map(|nonterminal| names.fresh(&nonterminal.name))
            .collect();
        Self { grammar, system, nonterminals, legend: BTreeSet::new() }
    }

    /// The name of a function on trees, such as `bits.value`.
    fn function_name(&self, function: TreeFunction) -> String {
        let nonterminal = &self.nonterminals[function.nonterminal];
        format!("{nonterminal}.{}", self.system.attribute_name(function))
    }

    fn heading(&self, nonterminal: NonterminalId) -> String {
        format!(
            "\n## `<{}>`\n",
            self.grammar.context.nonterminal_name(nonterminal)
        )
    }

    /// The declared functions that the rules use. Without any, there is no section.
    fn functions_section(&mut self) -> String {
        let grammar = self.grammar;
        if grammar.functions.is_empty() {
            return String::new();
        }
        let mut definitions = Vec::new();
        for (id, function) in &grammar.functions {
            // The heading shows the parameters, so they must have their names before any local.
            let mut variables = VariableNames::new(&function.parameters);
            for parameter in function.parameters.indices() {
                variables.slot(parameter);
            }
            let body = EquationWriter::new(self, variables).formula(&function.value);
            definitions.push(render(&hanging(
                text(grammar.function_heading(*id) + " ="),
                body,
            )));
        }
        format!(
            "\n## Functions\n{}",
            markdown::fenced("text", &definitions.join("\n"))
        )
    }

    /// The types of a phrase's functions, and then the rules and equations of each production.
    fn phrase_section(
        &mut self,
        nonterminal: NonterminalId,
        productions: &[ProductionId],
    ) -> String {
        let Self { grammar, system, .. } = *self;
        let mut out = self.heading(nonterminal);
        let functions = system.functions(nonterminal);
        if functions.is_empty() {
            return out + "\nIt has no synthesized positions, no constraints and no output.\n";
        }

        let types: String = functions
            .iter()
            .map(|&function| self.type_line(function))
            .collect();
        out += &markdown::fenced("text", &types);

        for &production in productions {
            let group = &grammar.productions[production];
            let mut equations = String::new();
            for &function in &functions {
                let variables = VariableNames::for_group(system.slots(production), group);
                let mut writer = EquationWriter::new(self, variables);
                equations += &render(&writer.production_equation(function, production));
            }
            out += &markdown::quoted_rules(&grammar.quote_with_output_rules(group));
            out += &markdown::fenced("text", &equations);
        }
        out
    }

    /// The line with the type of a function, such as `bits.value : <bits> → Integer → Real`.
    fn type_line(&mut self, function: TreeFunction) -> String {
        let context = self.grammar.context;
        let signature = &context.flows.signatures[function.nonterminal];
        let show = |position| position_type(&context.spec.domains, position);

        let mut types = vec![format!(
            "<{}>",
            context.nonterminal_name(function.nonterminal)
        )];
        let parameters = self.system.parameters(function);
        if !parameters.is_empty() {
            let inherited: Vec<_> = parameters
                .iter()
                .map(|&position| show(&signature.inherited[position]))
                .collect();
            types.push(inherited.join(" × "));
        }
        types.push(match function.attribute {
            Attribute::Position(position) => show(&signature.synthesized[position]),
            Attribute::Holds => {
                self.legend.insert(LegendEntry::Holds);
                "Boolean".into()
            }
            Attribute::Output => {
                self.legend.insert(LegendEntry::Output);
                "Symbol*".into()
            }
        });
        format!("{} : {}\n", self.function_name(function), types.join(" → "))
    }

    /// The rules and the one equation of a predicate or output-only nonterminal.
    fn called_section(&mut self, group: &RuleGroup) -> String {
        self.legend.insert(LegendEntry::Called);
        let mut variables = VariableNames::for_group(&group.slots, group);
        let parameters = variables.slot_docs(group.inherited.iter().copied());
        let left = listed(
            format!("{}(", self.nonterminals[group.left]),
            parameters,
            ")",
        );
        let answer = self.system.answer(group);
        let equation = EquationWriter::new(self, variables).equation(left, &answer);

        self.heading(group.left)
            + &markdown::quoted_rules(&self.grammar.quote_rules(group))
            + &markdown::fenced("text", &render(&equation))
    }
}

/// The named domains. Without any, there is no section.
fn domains_section(domains: &Domains) -> String {
    let mut shown = BTreeSet::new();
    let mut declarations = String::new();
    for domain in &domains.all {
        if let Domain::Named { name, definition } = domain
            && shown.insert(name)
        {
            let definition = match &domains.all[*definition] {
                Domain::Union(constructors) => {
                    let constructors = constructors.iter().map(|&id| constructor(domains, id));
                    stacked(constructors, &(space() + text("| ")))
                }
                _ => text(domains.show(*definition)),
            };
            declarations += &render(&hanging(text(format!("{name} =")), definition));
        }
    }
    if declarations.is_empty() {
        return String::new();
    }
    format!("\n## Domains\n{}", markdown::fenced("text", &declarations))
}

/// A constructor as the declaration of its union shows it.
fn constructor(domains: &Domains, id: ConstructorId) -> Doc {
    let Constructor { name, parameters, .. } = &domains.constructors[id];
    if parameters.is_empty() {
        return text(name);
    }
    let parameters = parameters
        .iter()
        .map(|&parameter| text(domains.show(parameter)));
    listed(format!("{name}("), parameters, ")")
}

/// The domain of a position, in parentheses if it could be misread next to an arrow.
fn position_type(domains: &Domains, position: &Position) -> String {
    let shown = domains.show(position.domain);
    match domains.all[position.domain] {
        Domain::Map { .. } | Domain::Function { .. } => format!("({shown})"),
        _ => shown,
    }
}
