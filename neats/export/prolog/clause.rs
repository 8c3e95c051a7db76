//! One clause for each rule, after Arbab's section 5.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::Program;
use super::terms::{compound, list};
use crate::export::formula::{Formula, Head, SlotId};
use crate::export::layout::*;
use crate::export::names::Scope;
use crate::export::shape::*;
use crate::model::{Constant, RuleId};

/// For each place, a variable or a value.
type Values = IndexMap<Place, Doc>;

pub struct Clause<'p, 'a> {
    program: &'p Program<'a>,
    shape: &'a Shape,
    scope: Scope<'a>,
    quoted: Vec<String>,
    /// The definitions of the children's inherited attributes, which are read before the children's goals.
    arguments: Vec<Doc>,
    goals: Vec<Doc>,
    /// The clauses of the rules that this one chooses among.
    candidates: String,
}

impl<'p, 'a> Clause<'p, 'a> {
    /// The names are taken from these rules, and from their output rules.
    fn new(program: &'p Program<'a>, shape: &'a Shape, cases: &[Case]) -> Self {
        let outputs = cases
            .iter()
            .flat_map(|case| &case.output)
            .flat_map(|output| &output.cases);
        let scope = Scope::new(
            &shape.slots,
            cases.iter().chain(outputs).map(|case| case.rule).collect(),
        );
        let (quoted, arguments, goals, candidates) = Default::default();
        Self { program, shape, scope, quoted, arguments, goals, candidates }
    }

    /// The clause of a production whose trees have this functor.
    pub fn of_production(program: &'p Program<'a>, shape: &'a Shape, functor: &str) -> String {
        let mut clause = Self::new(program, shape, &shape.decision.cases);
        let inherited = clause.variables(shape.inherited.iter().copied());
        let context = program.grammar.context;
        let tree = |child: &Child| match child {
            Child::Token { value, .. } => value.map(|slot| text(clause.scope.slot(slot))),
            Child::Phrase { nonterminal, .. } => Some(text(
                clause
                    .scope
                    .invent(&context.spec.nonterminals[*nonterminal].name),
            )),
        };
        let trees: Vec<_> = shape.children.iter().map(tree).collect();
        let mut values = clause.decision(&shape.decision, false);
        let mut value = |place| {
            values
                .swap_remove(&place)
                .unwrap_or_else(|| text("undefined"))
        };
        for (index, child) in shape.children.iter().enumerate() {
            let Child::Phrase { nonterminal, synthesized, output } = child else {
                continue;
            };
            let inherited = 0..context.positions[*nonterminal].inherited.len();
            let arguments = inherited.map(|position| value(Place::Argument(index, position)));
            let results = clause.variables(synthesized.iter().copied().chain(*output));
            let all = trees[index].iter().cloned().chain(arguments).chain(results);
            clause
                .arguments
                .push(compound(&program.predicates[*nonterminal], all));
        }
        let parts = trees
            .into_iter()
            .flatten()
            .chain(clause.variables(shape.of_phrase()));
        let head = [compound(functor, parts)]
            .into_iter()
            .chain(inherited)
            .chain(clause.results().map(value));
        clause.finish(compound(&program.predicates[shape.left], head))
    }

    /// The clause of a called rule. Its arguments are values, so most patterns can stand in its head.
    pub fn of_called(program: &'p Program<'a>, shape: &'a Shape, case: &Case) -> String {
        let mut clause = Self::new(program, shape, std::slice::from_ref(case));
        let mut steps: Vec<_> = case.steps.iter().collect();
        let mut head = Vec::new();
        for &slot in &shape.inherited {
            let in_head = steps[..case.left.min(steps.len())].iter().position(|step| {
                matches!(step, Step::Match { subject, pattern, .. }
                    if subject.slot() == Some(slot) && can_unify(pattern))
            });
            head.push(match in_head.map(|index| steps.remove(index)) {
                Some(Step::Match { pattern, .. }) => clause.term(pattern),
                _ => clause.term(&slot.into()),
            });
        }
        clause.quote(case.rule);
        steps.into_iter().for_each(|step| clause.step(step));
        head.extend(
            case.values
                .iter()
                .map(|(&place, value)| clause.value(place, value)),
        );
        clause.finish(compound(&program.predicates[shape.left], head))
    }

    /// The places of the left side, in the order of its predicate's arguments.
    fn results(&self) -> impl Iterator<Item = Place> + use<> {
        let context = self.program.grammar.context;
        let positions =
            (0..context.positions[self.shape.left].synthesized.len()).map(Place::Result);
        positions.chain(context.gives_output[self.shape.left].then_some(Place::Output))
    }

    fn quote(&mut self, rule: RuleId) {
        self.quoted.extend(self.program.grammar.quote(rule));
    }

    fn term(&mut self, formula: &Formula) -> Doc {
        self.program.terms.term(formula, &mut self.scope)
    }

    fn variables(&mut self, slots: impl IntoIterator<Item = SlotId>) -> Vec<Doc> {
        slots
            .into_iter()
            .map(|slot| text(self.scope.slot(slot)))
            .collect()
    }

    fn variable_for(&mut self, place: Place) -> Doc {
        let positions = &self.program.grammar.context.positions;
        text(self.scope.invent(match place {
            Place::Argument(child, position) => match self.shape.children[child] {
                Child::Phrase { nonterminal, .. } => &positions[nonterminal].inherited[position],
                Child::Token { .. } => "value",
            },
            Place::Result(position) => &positions[self.shape.left].synthesized[position],
            Place::Output => "output",
        }))
    }

    fn definition(&mut self, variable: &Doc, value: &Formula) -> Doc {
        hanging(variable.clone() + text(" :="), self.term(value))
    }

    /// A variable or a value for a place.
    fn value(&mut self, place: Place, value: &Formula) -> Doc {
        if value.is_plain() {
            return self.term(value);
        }
        let variable = self.variable_for(place);
        let goal = self.definition(&variable, value);
        if matches!(place, Place::Argument(..)) {
            &mut self.arguments
        } else {
            &mut self.goals
        }
        .push(goal);
        variable
    }

    fn step(&mut self, step: &Step) {
        let goal = match step {
            Step::Define(slot, value) => {
                let variable = self.term(&(*slot).into());
                self.definition(&variable, value)
            }
            Step::Match { subject, pattern, is_test } => compound(
                if *is_test { "matches" } else { "parts" },
                [self.term(subject), self.term(pattern)],
            ),
            Step::Require(condition) => compound("where", [self.term(condition)]),
            Step::Ask { nonterminal, arguments, results, .. } => {
                let mut given = Vec::new();
                for (argument, name) in arguments
                    .iter()
                    .zip(&self.program.grammar.context.positions[*nonterminal].inherited)
                {
                    if argument.is_plain() {
                        given.push(self.term(argument));
                    } else {
                        let variable = text(self.scope.invent(name));
                        let goal = self.definition(&variable, argument);
                        self.goals.push(goal);
                        given.push(variable);
                    }
                }
                let name = compound(&self.program.predicates[*nonterminal], []);
                compound(
                    "ask",
                    [
                        name,
                        list(given),
                        list(self.variables(results.iter().copied())),
                    ],
                )
            }
        };
        self.goals.push(goal);
    }

    /// The goals for a decision. Those of output rules go with the output, as they count only if that is needed.
    fn decision(&mut self, decision: &'a Decision, is_output_grammar: bool) -> Values {
        let first = self.goals.len();
        let is_tested = is_output_grammar && decision.cases[0].values.contains_key(&Place::Output);
        let (mut values, output) = match &decision.cases[..] {
            [only] if is_tested && decision.has_constraints() => (
                self.case(only, None, false),
                self.term(&only.values[&Place::Output]),
            ),
            [only] => return self.case(only, None, true),
            _ => match self.choice(decision, is_output_grammar) {
                values if is_tested => (values.clone(), values[&Place::Output].clone()),
                values => return values,
            },
        };
        let variable = self.variable_for(Place::Output);
        let goals = self.goals.split_off(first);
        let are_several = goals.len() > 1;
        let goals = parenthesised(joined(goals, &(text(",") + new_line())), are_several);
        self.goals.push(compound(
            "provided",
            [goals, hanging(variable.clone() + text(" :="), output)],
        ));
        values.insert(Place::Output, variable);
        values
    }

    /// The goals of a rule and its output rules, with `decided` after this many steps.
    fn case(&mut self, case: &'a Case, decided: Option<usize>, with_output: bool) -> Values {
        self.quote(case.rule);
        let (before, after) = case.steps.split_at(decided.unwrap_or(0));
        before.iter().for_each(|step| self.step(step));
        self.goals.extend(decided.map(|_| text("decided")));
        after.iter().for_each(|step| self.step(step));
        let own = case
            .values
            .iter()
            .filter(|(place, _)| with_output || **place != Place::Output);
        let mut values: Values = own
            .map(|(&place, value)| (place, self.value(place, value)))
            .collect();
        values.extend(
            case.output
                .iter()
                .flat_map(|output| self.decision(output, true)),
        );
        values
    }

    /// Each rule gets a clause of its own, and gives the places that are not plainly the same in all.
    fn choice(&mut self, decision: &'a Decision, is_output_grammar: bool) -> Values {
        let (mut values, mut chosen, mut results) = (Values::new(), Vec::new(), Vec::new());
        for place in places(decision) {
            let is_common = decision.common.contains(&place);
            let may_agree = is_common || place == Place::Output && !is_output_grammar;
            let mut plain = decision.cases.iter().map(|case| plain_value(case, place));
            let agreed = plain
                .next()
                .flatten()
                .filter(|&first| may_agree && plain.all(|other| other == Some(first)));
            let value = match agreed {
                Some(value) => self.term(value),
                None => {
                    let variable = self.variable_for(place);
                    results.push(if is_common {
                        compound("common", [variable.clone()])
                    } else {
                        variable.clone()
                    });
                    chosen.push(place);
                    variable
                }
            };
            values.insert(place, value);
        }
        let mut given = IndexSet::new();
        decision.walk(&|place| chosen.contains(place), &mut |formula| {
            given.extend(formula.slot().filter(|slot| *slot < decision.first_slot))
        });
        given.sort();
        for case in &decision.cases {
            let mut clause = Self::new(self.program, self.shape, std::slice::from_ref(case));
            let given = list(clause.variables(given.iter().copied()));
            let decided = Some(case.left).filter(|_| decision.by_left);
            let own = clause.case(case, decided, true);
            let results = chosen
                .iter()
                .map(|place| own.get(place).cloned().unwrap_or_else(|| text("undefined")));
            self.candidates += &clause.finish(compound(
                &self.program.rules[&case.rule],
                [given, list(results)],
            ));
        }
        let rules = decision
            .cases
            .iter()
            .map(|case| compound(&self.program.rules[&case.rule], []));
        let given = list(self.variables(given));
        self.goals
            .push(compound("first_of", [list(rules), given, list(results)]));
        let (count, kind) = (
            decision.cases.len(),
            if is_output_grammar {
                "output rules"
            } else {
                "rules"
            },
        );
        self.quoted.push(format!(
            "The first that holds of the next {count} {kind} is taken."
        ));
        values
    }

    fn finish(self, head: Doc) -> String {
        let goals = self.arguments.into_iter().chain(self.goals).collect();
        format!(
            "\n{}{}{}",
            render(&comment("%", self.quoted)),
            clause(head, goals),
            self.candidates
        )
    }
}

/// Whether unification matches as the pattern does. It would tell the spellings of a name apart.
fn can_unify(pattern: &Formula) -> bool {
    !matches!(
        pattern.head,
        Head::Same | Head::Map | Head::Constant(Constant::Name(_))
    ) && pattern.parts.iter().all(can_unify)
}

/// The places that some rule gives a value to.
fn places(decision: &Decision) -> IndexSet<Place> {
    let of_case = |case: &Case| {
        Vec::from_iter(
            case.values
                .keys()
                .copied()
                .chain(case.output.iter().flat_map(places)),
        )
    };
    decision.cases.iter().flat_map(of_case).collect()
}

/// The value that a rule gives, if that takes no goal and no constraint of an output rule.
fn plain_value(case: &Case, place: Place) -> Option<&Formula> {
    let of_output = || match case.output.as_ref()? {
        output if output.cases.len() == 1 && !output.has_constraints() => {
            output.cases[0].values.get(&place)
        }
        _ => None,
    };
    case.values
        .get(&place)
        .or_else(of_output)
        .filter(|value| value.is_plain())
}

pub fn clause(head: Doc, goals: Vec<Doc>) -> String {
    let neck = if goals.is_empty() {
        text("")
    } else {
        text(" :-") + new_line()
    };
    let body =
        (neck + joined(goals.into_iter().map(Doc::align), &(text(",") + new_line()))).nest(4);
    without_singletons(&render(&(head + body + text("."))))
}

/// Puts `_` before each variable that stands only once in a clause.
fn without_singletons(clause: &str) -> String {
    let (mut variables, mut rest) = (
        FxHashMap::<&str, Vec<usize>>::default(),
        clause.char_indices().peekable(),
    );
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    while let Some((start, first)) = rest.next() {
        if first == '"' || first == '\'' {
            while let Some((_, character)) =
                rest.next().filter(|(_, character)| *character != first)
            {
                rest.next_if(|_| character == '\\');
            }
        } else if is_word(first) {
            while rest.next_if(|(_, character)| is_word(*character)).is_some() {}
            let word = &clause[start..rest.peek().map_or(clause.len(), |(end, _)| *end)];
            if first.is_uppercase() {
                variables.entry(word).or_default().push(start);
            }
        }
    }
    let mut singletons: Vec<_> = variables
        .into_values()
        .filter(|places| places.len() == 1)
        .flatten()
        .collect();
    singletons.sort_unstable();
    let ends = singletons.iter().copied().chain([clause.len()]);
    let pieces = [0]
        .into_iter()
        .chain(singletons.iter().copied())
        .zip(ends)
        .map(|(start, end)| &clause[start..end]);
    pieces.collect::<Vec<_>>().join("_")
}
