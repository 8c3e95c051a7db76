//! What the nonterminals derive, apart from attributes: nothing, themselves, or nothing that is used.

use index_vec::{IndexVec, index_vec};
use neats_runtime::Code;

use crate::model::*;
use crate::problems::{Problem, Report};

/// The least set of nonterminals that holds the first of each pair once it holds all of the second.
pub fn closure(
    count: usize,
    ways: Vec<(NonterminalId, Vec<NonterminalId>)>,
) -> IndexVec<NonterminalId, bool> {
    let mut waiting: IndexVec<NonterminalId, Vec<usize>> = index_vec![Vec::new(); count];
    let mut missing: Vec<usize> = ways.iter().map(|(_, needed)| needed.len()).collect();
    for (way, (_, needed)) in ways.iter().enumerate() {
        needed.iter().for_each(|&id| waiting[id].push(way));
    }
    let mut work: Vec<NonterminalId> = ways
        .iter()
        .filter(|(_, needed)| needed.is_empty())
        .map(|(id, _)| *id)
        .collect();
    let mut members = index_vec![false; count];
    while let Some(id) = work.pop() {
        if !std::mem::replace(&mut members[id], true) {
            for &way in &waiting[id] {
                missing[way] -= 1;
                work.extend((missing[way] == 0).then_some(ways[way].0));
            }
        }
    }
    members
}

/// Warnings are given only if the grammar `is_whole`: a misspelt symbol leaves the right one unused.
pub fn check(specification: &Specification, is_whole: bool, report: &mut Report) {
    let productive = productive(specification);
    let start = &specification.nonterminals[specification.start];
    if !productive[specification.start] {
        let message = format!(
            "the start symbol `<{}>` derives no input at all",
            start.name
        );
        report.add(explain_unproductive(
            specification,
            specification.start,
            &productive,
            Problem::new(Code::StartDerivesNothing, start.span, message),
        ));
    }
    self_derivations(specification, report);
    if is_whole && productive[specification.start] {
        unused(specification, &productive, report);
    }
}

fn mentioned(rule: &Rule) -> impl Iterator<Item = &Form> {
    rule.right.iter().filter_map(|item| match item {
        RuleSymbol::Phrase { form, .. } | RuleSymbol::Call(form) => Some(form),
        _ => None,
    })
}

/// What a rule's nonterminal needs in order to be productive. The parser never sees a phrase's predicates.
fn needed<'a>(specification: &'a Specification, rule: &'a Rule) -> impl Iterator<Item = &'a Form> {
    mentioned(rule).filter(|form| {
        rule.kind == RuleKind::Called
            || specification.nonterminals[form.nonterminal].role == Role::Phrase
    })
}

fn productive(specification: &Specification) -> IndexVec<NonterminalId, bool> {
    let ways = specification
        .nonterminals
        .iter_enumerated()
        .flat_map(|(id, nonterminal)| {
            let way = move |&rule: &RuleId| {
                (
                    id,
                    needed(specification, &specification.rules[rule])
                        .map(|form| form.nonterminal)
                        .collect(),
                )
            };
            nonterminal.rules.iter().map(way)
        });
    closure(specification.nonterminals.len(), ways.collect())
}

fn explain_unproductive(
    specification: &Specification,
    id: NonterminalId,
    productive: &IndexVec<NonterminalId, bool>,
    mut problem: Problem,
) -> Problem {
    for &rule in specification.nonterminals[id].rules.iter().take(5) {
        if let Some(form) = needed(specification, &specification.rules[rule])
            .find(|form| !productive[form.nonterminal])
        {
            problem = problem.also(form.span, "this never comes to an end");
        }
    }
    problem.help("add an alternative that ends the recursion")
}

/// Reports each group of phrases that can derive themselves and nothing else, by one of its loops.
fn self_derivations(specification: &Specification, report: &mut Report) {
    let count = specification.nonterminals.len();
    let only_nonterminals = |production: &Production| -> Option<Vec<NonterminalId>> {
        production
            .right
            .iter()
            .map(|symbol| {
                if let Symbol::Nonterminal(id) = symbol {
                    Some(*id)
                } else {
                    None
                }
            })
            .collect()
    };
    let candidates: Vec<_> = specification
        .productions
        .iter()
        .filter_map(|production| Some((production, only_nonterminals(production)?)))
        .collect();
    let nullable = closure(
        count,
        candidates
            .iter()
            .map(|(production, right)| (production.left, right.clone()))
            .collect(),
    );
    let mut steps: IndexVec<NonterminalId, Vec<(NonterminalId, RuleId)>> =
        index_vec![Vec::new(); count];
    for (production, right) in &candidates {
        let solid = right.iter().filter(|&&id| !nullable[id]).count();
        let alone = right
            .iter()
            .filter(|&&id| solid == usize::from(!nullable[id]));
        steps[production.left].extend(alone.map(|&id| (id, production.rules[0])));
    }

    #[derive(Clone, Copy)]
    enum Visit {
        Never,
        /// At this depth of the path.
        Open(usize),
        Done,
    }
    let mut visits: IndexVec<NonterminalId, Visit> = index_vec![Visit::Never; count];
    for root in visits.indices() {
        // Each nonterminal on the path, and how many of its steps have been taken.
        let mut path = vec![(root, 0)];
        while let Some(&(id, taken)) = path.last() {
            let depth = path.len() - 1;
            if let Visit::Never = visits[id] {
                visits[id] = Visit::Open(depth);
            }
            let Some(&(next, _)) = steps[id]
                .get(taken)
                .filter(|_| !matches!(visits[id], Visit::Done) || taken > 0)
            else {
                visits[id] = Visit::Done;
                path.pop();
                continue;
            };
            path[depth].1 += 1;
            match visits[next] {
                Visit::Never => path.push((next, 0)),
                Visit::Open(start) => {
                    let rules: Vec<RuleId> = path[start..]
                        .iter()
                        .take(6)
                        .map(|&(id, taken)| steps[id][taken - 1].1)
                        .collect();
                    report.add(derives_itself(specification, next, &rules));
                    visits[next] = Visit::Done;
                }
                Visit::Done => {}
            }
        }
    }
}

fn derives_itself(specification: &Specification, id: NonterminalId, rules: &[RuleId]) -> Problem {
    let (name, span) = (&specification.nonterminals[id].name, |rule: RuleId| {
        specification.rules[rule].span
    });
    let problem = Problem::new(
        Code::DerivesItself,
        span(rules[0]),
        format!("`<{name}>` derives itself"),
    )
    .label(format!("this can come to `<{name}>` and nothing else"))
    .note("a phrase would have endlessly many readings")
    .help("make one of these rules read some input");
    rules[1..].iter().fold(problem, |problem, &rule| {
        problem.also(span(rule), "by way of this rule")
    })
}

fn unused(
    specification: &Specification,
    productive: &IndexVec<NonterminalId, bool>,
    report: &mut Report,
) {
    let count = specification.nonterminals.len();
    let mut ways = vec![(specification.start, Vec::new())];
    let mut is_used: IndexVec<TerminalId, bool> =
        index_vec![false; specification.lexicon.terminals.len()];
    for rule in &specification.rules {
        ways.extend(mentioned(rule).map(|form| (form.nonterminal, vec![rule.left.nonterminal])));
        for item in &rule.right {
            if let RuleSymbol::Token { terminal, .. } = item {
                is_used[*terminal] = true;
            }
        }
    }
    let reachable = closure(count, ways);
    let start = &specification.nonterminals[specification.start].name;
    for (id, Nonterminal { name, span, .. }) in specification.nonterminals.iter_enumerated() {
        if !reachable[id] {
            let problem = Problem::new(
                Code::Unreachable,
                *span,
                format!("`<{name}>` cannot be reached from `<{start}>`"),
            );
            report.add(problem.help("use it in a rule, or delete its rules"));
        } else if !productive[id] {
            let problem = Problem::new(
                Code::Unproductive,
                *span,
                format!("no derivation of `<{name}>` ever ends"),
            );
            report.add(explain_unproductive(specification, id, productive, problem));
        }
    }
    for (terminal, _) in specification
        .lexicon
        .terminals
        .iter()
        .zip(is_used)
        .filter(|(_, is_used)| !is_used)
    {
        let problem = Problem::new(
            Code::UnusedToken,
            terminal.span,
            format!("the token `<{}>` is never used", terminal.name),
        );
        report.add(
            problem
                .note("an input that holds one is rejected")
                .help("use it in a rule, or pass over such text with `skip`"),
        );
    }
}
