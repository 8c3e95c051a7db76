//! The grammar as a program for Guile (Takeda and Katayama, sections 3.2 and 4).
//!
//! Each synthesized position is a function with one clause for each production. In the paper,
//! arguments are passed by name, with the remark that remembering results would make up for the
//! cost. Here an argument is a promise, and each phrase remembers its attributes.
//!
//! ```text
//! <number ^WHOLE + FRACTION> ::=
//!     (point) <bits !0 ^WHOLE ^_> "." <bits !-LENGTH ^FRACTION ^LENGTH>;
//!
//! (define-attribute (number.value tree)
//!   ((point <bits> <bits2>)
//!    (letrec ((Scale (delay (negate (bits.length <bits2> Scale)))))
//!      (add (bits.value <bits> 0) (bits.value <bits2> Scale)))))
//! ```

mod entry_points;
mod forms;
mod sexp;

use index_vec::IndexVec;

use self::forms::FormWriter;
use self::sexp::{block, define, form, list, symbol};
use super::case_folding;
use super::formula::{Attribute, TreeFunction};
use super::functions::{FunctionSystem, Style};
use super::grammar::{ClosedFormula, ExportedGrammar};
use super::input_tree::InputTree;
use super::layout::{Doc, banner, comment, filled, paragraph, support_code, text};
use super::names::{NameSpace, VariableNames, words_in_code};
use super::rule_group::{ChildSlots, RuleGroup, Slots};
use crate::model::{FunctionId, Nonterminal, NonterminalId, ProductionId};

const LAUNCH: &str = include_str!("launch.scm");
const SYNTAX: &str = include_str!("syntax.scm");
const MACHINE: &str = include_str!("machine.scm");
const VALUES: &str = include_str!("values.scm");
const RESERVED: &str = include_str!("reserved.txt");

const CASE_TABLES: case_folding::Statements = case_folding::Statements {
    mark: ";;;",
    add_lower_cases: |words| format!("(add-cases! lower-cases {words})"),
    add_folds: |words| format!("(add-cases! case-folds {words})"),
    add_name: |name| format!("(folded-name {name})"),
};

/// No tree may have one of these as its tag. At the start of a quoted list they would not be data.
const QUOTING_WORDS: [&str; 3] = ["quasiquote", "unquote", "unquote-splicing"];

/// A grammar with its functions on trees, and the names that are the same throughout its export.
struct SchemeProgram<'a> {
    grammar: &'a ExportedGrammar<'a>,
    system: FunctionSystem<'a>,
    /// For each nonterminal, what the names of its functions start with.
    nonterminals: IndexVec<NonterminalId, String>,
    /// The name of each declared function.
    functions: IndexVec<FunctionId, String>,
    /// The tag of each production's trees.
    tags: IndexVec<ProductionId, String>,
}

/// The whole program for a grammar. With a tree, running the program translates that.
pub fn write(grammar: &ExportedGrammar<'_>, tree: Option<&InputTree>) -> String {
    let program = SchemeProgram::new(grammar);

    let mut out = String::from(";;; -*- coding: utf-8 -*-\n");
    out += &format!(";;; {}, exported by NEATS for Guile.\n", grammar.title());
    if tree.is_some() {
        out += ";;; `guile FILE` translates the input whose tree is at the end.\n\n";
        out += LAUNCH;
    } else {
        out += ";;; After `guile --no-auto-compile -l FILE`, ";
        out += "(translate TREE …) prints a translation.\n";
    }
    out += "\n";
    out += SYNTAX;

    out += &banner(";;;", "Constructors and functions");
    out += &paragraph(&program.constructor_order());
    for (id, function) in &grammar.functions {
        out += &paragraph(&program.declared_function(*id, function));
    }

    for (&nonterminal, productions) in &grammar.phrases {
        let functions = program.system.functions(nonterminal);
        if !functions.is_empty() {
            out += &program.heading(nonterminal);
        }
        for function in functions {
            out += &paragraph(&program.tree_function(function, productions));
        }
    }
    for group in &grammar.called {
        out += &program.heading(group.left);
        out += &paragraph(&program.called_function(group));
    }

    out += &program.translate_section();
    out += &support_code(";;;", MACHINE, VALUES);
    out += &case_folding::section(grammar.spec, tree, &CASE_TABLES);
    if let Some(tree) = tree {
        out += &program.input_section(tree);
    }
    out
}

impl<'a> SchemeProgram<'a> {
    fn new(grammar: &'a ExportedGrammar<'a>) -> Self {
        let spec = grammar.spec;
        let reserved = [LAUNCH, SYNTAX, MACHINE, VALUES, RESERVED]
            .into_iter()
            .flat_map(|code| words_in_code(code, ';', sexp::is_in_word));
        let mut names = NameSpace::new("-", reserved);
        let functions = spec
            .functions
            .iter()
            .map(|function| names.fresh(&function.name))
            .collect();

        // The functions of a nonterminal have a dot in their names, so they cannot clash with the
        // others. They need only not look like numbers.
        let mut names = NameSpace::new("-", []);
        let mut nonterminals = IndexVec::new();
        for Nonterminal { name, .. } in &spec.nonterminals {
            let prefix = if name.starts_with(char::is_alphabetic) {
                ""
            } else {
                "the "
            };
            nonterminals.push(names.fresh(&format!("{prefix}{name}")));
        }

        Self {
            grammar,
            system: FunctionSystem::new(grammar, Style::Program),
            nonterminals,
            functions,
            tags: grammar.tags(NameSpace::new("-", QUOTING_WORDS)),
        }
    }

    /// The name of a function on trees, such as `bits.value`.
    fn function_name(&self, function: TreeFunction) -> String {
        let nonterminal = &self.nonterminals[function.nonterminal];
        format!("{nonterminal}.{}", self.system.attribute_name(function))
    }

    /// The name of the one function of a predicate or output-only nonterminal.
    fn answer_name(&self, nonterminal: NonterminalId) -> String {
        format!("{}.answer", self.nonterminals[nonterminal])
    }

    fn heading(&self, nonterminal: NonterminalId) -> String {
        banner(
            ";;;",
            &format!("<{}>", self.grammar.context.nonterminal_name(nonterminal)),
        )
    }

    /// The list by which the support code orders constructors.
    fn constructor_order(&self) -> Doc {
        let constructors = self.grammar.spec.domains.constructors.iter();
        let symbols = constructors.map(|constructor| text(symbol(&constructor.name)));
        block(
            text("define constructor-order"),
            [text("'(") + filled(symbols) + text(")")],
        )
    }

    fn declared_function(&self, id: FunctionId, function: &ClosedFormula) -> Doc {
        let mut variables = VariableNames::new(&function.parameters);
        let heading = form(
            &self.functions[id],
            variables.slot_docs(function.parameters.indices()),
        );
        let body = FormWriter::new(self, variables, Vec::new()).value(&function.value);

        let declaration = format!("function {}", self.grammar.function_heading(id));
        comment(";;", [declaration]) + define("define", heading, [body])
    }

    /// The definition of a function on the trees of these productions.
    fn tree_function(&self, function: TreeFunction, productions: &[ProductionId]) -> Doc {
        let keyword = match function.attribute {
            Attribute::Position(_) => "define-attribute",
            Attribute::Holds | Attribute::Output => "define-required",
        };
        let parameters = self.parameter_names(function, productions);
        let mut heading = vec![text(self.function_name(function)), text("tree")];
        heading.extend(parameters.iter().map(text));

        let clauses = productions
            .iter()
            .map(|&id| self.clause(function, id, &parameters));
        define(keyword, text("(") + filled(heading) + text(")"), clauses)
    }

    /// Names for the inherited attributes, each taken from the first rule with a variable for it.
    fn parameter_names(&self, function: TreeFunction, productions: &[ProductionId]) -> Vec<String> {
        let position_names = &self.grammar.context.positions[function.nonterminal].inherited;
        let no_slots = Slots::new();
        let mut variables = VariableNames::new(&no_slots);

        let mut names = Vec::new();
        for &position in self.system.parameters(function) {
            let first_variable = productions.iter().find_map(|&production| {
                let group = &self.grammar.productions[production];
                group.slots[group.inherited[position]].variables.first()
            });
            names.push(match first_variable {
                Some(variable) => variables.adopt(&variable.name),
                None => variables.invent(&position_names[position]),
            });
        }
        names
    }

    /// The clause `((tag part …) value)` of a function for one production, below its rules.
    fn clause(
        &self,
        function: TreeFunction,
        production: ProductionId,
        parameters: &[String],
    ) -> Doc {
        let group = &self.grammar.productions[production];
        let mut variables = VariableNames::for_group(self.system.slots(production), group);
        for (&slot, name) in group.inherited.iter().zip(parameters) {
            variables.assign(slot, name);
        }

        let children = self.child_names(group, &mut variables);
        let mut parts: Vec<_> = children.iter().flatten().map(text).collect();
        parts.extend(variables.slot_docs(group.phrase_properties()));

        let equation = self.system.equation(production, function.attribute);
        let value = FormWriter::new(self, variables, children).equation(&equation);
        let rules = if self.system.is_of_output_grammar(function) {
            self.grammar.quote_with_output_rules(group)
        } else {
            self.grammar.quote_rules(group)
        };
        comment(";;", rules) + list([form(&self.tags[production], parts), value])
    }

    /// The variable for each child's part of the tree. A token without a value has no part.
    fn child_names(
        &self,
        group: &RuleGroup,
        variables: &mut VariableNames<'_>,
    ) -> Vec<Option<String>> {
        let mut subtrees = NameSpace::new("-", []);
        let name = |child: &ChildSlots| match *child {
            ChildSlots::Token { value, .. } => value.map(|slot| variables.slot(slot)),
            ChildSlots::Phrase { nonterminal, .. } => {
                let name = self.grammar.context.nonterminal_name(nonterminal);
                Some(format!("<{}>", subtrees.fresh(name)))
            }
        };
        group.children.iter().map(name).collect()
    }

    /// The one function of a predicate or output-only nonterminal, below its rules.
    fn called_function(&self, group: &RuleGroup) -> Doc {
        let mut variables = VariableNames::for_group(&group.slots, group);
        let parameters = variables.slot_docs(group.inherited.iter().copied());
        let heading = form(&self.answer_name(group.left), parameters);
        let answer = self.system.answer(group);
        let body = FormWriter::new(self, variables, Vec::new()).equation(&answer);
        comment(";;", self.grammar.quote_rules(group)) + define("define-called", heading, [body])
    }
}
