//! The table that Bison builds for a grammar, read from its report.

use std::fmt::Write;
use std::fs;
use std::process::Command;

use neats_runtime::parse::{Action, Grammar, StateId, Symbol, Table};

use crate::model::{Associativity, NonterminalId, Precedence, Specification, TerminalId};

/// The IELR(1) table, unless two reductions compete in it. Where a shift and a reduction do, and
/// precedence does not choose, Bison shifts.
pub fn table(spec: &Specification, grammar: &Grammar) -> Option<Table> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("test.y"), yacc(spec, grammar)).unwrap();
    let output = Command::new("bison")
        .args([
            "-Dlr.type=ielr",
            "-Dlr.default-reduction=accepting",
            "-v",
            "test.y",
        ])
        .env("LC_ALL", "C")
        .current_dir(&folder)
        .output()
        .expect("Bison is installed");
    assert!(output.status.success(), "{output:?}");

    let report = fs::read_to_string(folder.path().join("test.output")).unwrap();
    if report.contains("reduce/reduce") {
        return None;
    }
    Some(read_report(&report, grammar))
}

/// The useful productions in Yacc's notation. Terminals are `t0`, `t1`, and so on, nonterminals are
/// `n0`, and each level of precedence has a terminal `p0` for `%prec`.
fn yacc(spec: &Specification, grammar: &Grammar) -> String {
    let terminals = &spec.lexicon.terminals;
    let mut lines = Vec::<Precedence>::new();
    lines.extend(terminals.iter().filter_map(|terminal| terminal.precedence));
    lines.extend(spec.productions.iter().filter_map(|it| it.precedence));
    lines.sort_by_key(|line| line.level);
    lines.dedup();

    let mut text = format!("%start n{}\n", grammar.start.index());
    for id in terminals.indices() {
        writeln!(text, "%token t{}", id.index()).unwrap();
    }
    for line in lines {
        let directive = match line.associativity {
            Associativity::Left => "left",
            Associativity::Right => "right",
            Associativity::Nonassoc => "nonassoc",
            Associativity::Unstated => "precedence",
        };
        write!(text, "%{directive} p{}", line.level).unwrap();
        for id in terminals
            .indices()
            .filter(|&id| terminals[id].precedence == Some(line))
        {
            write!(text, " t{}", id.index()).unwrap();
        }
        text.push('\n');
    }

    text += "%%\n";
    for (id, production) in grammar.useful() {
        write!(text, "n{}:", production.left.index()).unwrap();
        for symbol in &production.right {
            match symbol {
                Symbol::Terminal(id) => write!(text, " t{}", id.index()).unwrap(),
                Symbol::Nonterminal(id) => write!(text, " n{}", id.index()).unwrap(),
            }
        }
        if let Some(line) = spec.productions[id].precedence {
            write!(text, " %prec p{}", line.level).unwrap();
        }
        text += ";\n";
    }
    text
}

fn read_report(report: &str, grammar: &Grammar) -> Table {
    let is_state = |part: &&str| !part.lines().next().unwrap().contains("conflict");
    let states = Vec::from_iter(report.split("\nState ").skip(1).filter(is_state));
    let rules = Vec::from_iter(grammar.useful().map(|(id, _)| id));
    let number = |word: &str| {
        word.trim_start_matches(['t', 'n'])
            .parse::<usize>()
            .unwrap()
    };

    let mut table = Table::new(grammar, states.len());
    for (state, text) in table.states().zip(states) {
        let mut gotos = Vec::new();
        for line in text.lines() {
            let words = Vec::from_iter(line.split_whitespace());
            let action = match words[..] {
                ["$end", "shift,", ..] => Action::Accept,
                [_, "shift,", .., next] => Action::Shift(StateId::new(number(next))),
                [_, "reduce", "using", "rule", rule, _] => Action::Reduce(rules[number(rule) - 1]),
                [name, "go", "to", "state", next] => {
                    gotos.push((NonterminalId::new(number(name)), StateId::new(number(next))));
                    continue;
                }
                _ => continue,
            };
            let terminal = match words[0] {
                "$end" => grammar.end(),
                name => TerminalId::new(number(name)),
            };
            let cell = table.add_cell(&[action]);
            table.set_cell(state, terminal, cell);
        }
        gotos.sort();
        table.push_gotos(&gotos);
    }
    table
}
