//! `cargo bench --bench limits` passes each limit of `manual/limits.md` once, at its real size, and
//! then runs endless loops of many kinds. It prints Markdown tables.
//!
//! It fails unless each run gives its message within ten seconds of processor time and 6 GB of
//! address space. `cargo bench --bench limits -- WORD` runs the rows whose names have that word,
//! and `NEATS_COMMAND=/path/to/neats` measures another build.

#[path = "limits/loops.rs"]
mod loops;
#[path = "limits/process.rs"]
mod process;

use std::process::ExitCode;

use process::{Run, Table};

/// One row of the table: a grammar and an input that pass one limit.
struct Row {
    name: &'static str,
    /// What the messages must contain: the code, and words that tell this limit from the others.
    expected: [&'static str; 2],
    grammar: fn() -> String,
    /// The arguments of `neats`, in a folder that has the grammar and the input.
    arguments: &'static [&'static str],
    /// Texts, each with the number of times that it is repeated.
    input: &'static [(&'static str, usize)],
}

/// The defaults for a row that translates an input.
const RUN: Row = Row {
    name: "",
    expected: ["", ""],
    grammar: String::new,
    arguments: &["run", "grammar.eag", "input"],
    input: &[],
};

/// The defaults for a row that only checks a grammar.
const CHECK: Row = Row { arguments: &["check", "grammar.eag"], ..RUN };

const SPECIFICATION: &[Row] = &[
    Row {
        name: "One file",
        expected: ["E0003", "limit of 4 MiB"],
        grammar: || format!(r#"<top> ::= "go";{}"#, " ".repeat(4 << 20)),
        ..CHECK
    },
    Row {
        name: "Nesting",
        expected: ["E0111", "1000 levels"],
        grammar: || condition(&nested(1001, "(", "true", ")")),
        ..CHECK
    },
    Row {
        name: "Copies of `match` arms",
        expected: ["E0111", "1 MiB"],
        grammar: || condition(&nested(40, "match 1 { 1 | 2 => ", "true", "}")),
        ..CHECK
    },
    Row {
        name: "An inferred domain",
        expected: ["E0214", "too large"],
        grammar: || {
            let pairs = numbered(14, |n| format!(" where X{} = (X{n}, X{n})", n + 1));
            condition(&format!("X0 = 1{pairs}"))
        },
        ..CHECK
    },
    Row {
        name: "Output grammars",
        expected: ["E0316", "100 output grammars"],
        grammar: || condition("true") + &numbered(101, |n| format!("output target{n};")),
        ..CHECK
    },
    Row {
        name: "The scanner's states",
        expected: ["E0404", "a count in braces"],
        grammar: || r#"token <bits> = r"[01]*1[01]{30}"; <top> ::= <bits>;"#.into(),
        ..CHECK
    },
    Row {
        name: "The scanner's states, by keywords",
        expected: ["E0404", "quoted texts"],
        grammar: || numbered(9000, |n| format!(r#"<top> ::= "{n}is a long keyword";"#)),
        ..CHECK
    },
    Row {
        name: "The scanner's patterns",
        expected: ["E0404", "a count in braces"],
        grammar: || r#"token <word> = r"(\w{1000}){1000}"; <top> ::= <word>;"#.into(),
        ..CHECK
    },
    Row {
        name: "The work on the scanner",
        expected: ["E0404", "a count in braces"],
        grammar: || r#"token <word> = r"(a?){20000}b"; <top> ::= <word>;"#.into(),
        ..CHECK
    },
    Row {
        name: "Terminals",
        expected: ["E0406", "10,001 terminals"],
        grammar: || numbered(10_001, |n| format!(r#"<top> ::= "{n}";"#)),
        ..CHECK
    },
    Row {
        name: "Symbols in one rule",
        expected: ["E0406", "10,001 symbols"],
        grammar: || format!("<top> ::= {};", r#""x" "#.repeat(10_001)),
        ..CHECK
    },
    Row {
        name: "Nonterminals",
        expected: ["E0406", "30,001 nonterminals"],
        grammar: || {
            numbered(30_000, |n| format!("<n{n}> ::= <n{}>;", n + 1)) + "<n30000> ::= <empty>;"
        },
        ..CHECK
    },
    Row {
        name: "Rules",
        expected: ["E0406", "30,001 rules"],
        grammar: || {
            numbered(30_001, |n| {
                format!(r#"<top> ::= "{}" "{}";"#, n / 200, n % 200)
            })
        },
        ..CHECK
    },
    Row {
        name: "The parser's states",
        expected: ["E0406", "70,102 states"],
        grammar: || long_rules(100, 700),
        ..CHECK
    },
    Row {
        name: "The parser's items",
        expected: ["E0406", "items in its states"],
        grammar: || {
            let words = numbered(25_000, |n| {
                format!(r#"<word> ::= "{}" "{}";"#, n / 200, n % 200)
            });
            format!("<top> ::= {};{words}", "<word> ".repeat(1000))
        },
        ..CHECK
    },
    Row {
        name: "The parser's cells",
        expected: ["E0406", "table cells"],
        grammar: || long_rules(5000, 10),
        ..CHECK
    },
    Row {
        name: "The work on lookaheads",
        expected: ["E0406", "computing lookaheads"],
        grammar: || {
            let words = numbered(5000, |n| format!(r#"<word> ::= "{n}";"#));
            format!("<top> ::= {};{words}", "<word> ".repeat(1500))
        },
        ..CHECK
    },
    Row {
        name: "The work of splitting states",
        expected: ["E0406", "splitting states"],
        grammar: || {
            numbered(9, |n| {
                let (turned, swapped) = ((n + 1) % 9, if n < 2 { 1 - n } else { n });
                let list = format!(r#"<l{n}> ::= "t" <l{turned}> | "s" <l{swapped}> | ".";"#);
                format!(r#"<top> ::= <l{n}> "{n}"; {list}"#)
            })
        },
        ..CHECK
    },
    Row {
        name: "Errors in a specification",
        expected: ["E0201", "only the first 1000"],
        grammar: || numbered(1001, |n| format!("<top> ::= <missing{n}>;\n")),
        ..CHECK
    },
    Row {
        name: "Warnings in a specification",
        expected: ["W0301", "only the first 1000"],
        grammar: || numbered(1002, |n| format!("<unused{n}> ::= \"go\";\n")),
        ..CHECK
    },
    Row {
        name: "Causes of conflicts",
        expected: ["E0405", "not shown"],
        grammar: || {
            let sum = |n| format!(r#"<top> ::= <e{n}>; <e{n}> ::= <e{n}> "+{n}" <e{n}> | "{n}";"#);
            numbered(31, sum)
        },
        ..CHECK
    },
    Row {
        name: "The test for circularity",
        expected: ["W0501", "circular"],
        grammar: permutations,
        ..CHECK
    },
];

const INPUT: &[Row] = &[
    Row {
        name: "The text",
        expected: ["E0003", "limit of 1024 MiB"],
        grammar: || condition("true"),
        input: &[("                ", 1 << 26), (" ", 1)],
        ..RUN
    },
    Row {
        name: "The readings of one stretch",
        expected: ["E1006", "too many readings"],
        grammar: || r#"allow conflicts <sum>; <sum> ::= <sum> "+" <sum> | "1";"#.into(),
        input: &[("1+", 1000), ("1", 1)],
        ..RUN
    },
    Row {
        name: "The readings of one long stretch",
        expected: ["E1006", "too many readings"],
        grammar: || {
            r#"allow conflicts <a>, <b>; <top> ::= <a> <xs> "a" | <b> <ys> "b";
               <a> ::= "x"; <xs> ::= "x" | <xs> "x";
               <b> ::= "x"; <ys> ::= "x" | <ys> "x";"#
                .into()
        },
        input: &[("xxxxxxxxxx", 4_000_000), ("a", 1)],
        ..RUN
    },
    Row {
        name: "Sets of inherited attributes",
        expected: ["E1204", "2000 sets"],
        grammar: || two_readings("2 * N", "2 * N + 1", 0),
        input: &[("(", 30), (".", 1), (")", 30)],
        ..RUN
    },
    Row {
        name: "Readings that are copied",
        expected: ["E1204", "readings may add"],
        grammar: || two_readings("2 * N % 1999", "(2 * N + 1) % 1999", 300),
        input: &[("(", 300), (".", 1), (")", 300)],
        ..RUN
    },
    Row {
        name: "Readings that are stored",
        expected: ["E1204", "readings may add"],
        grammar: || {
            let filler = filler(500);
            format!(
                r#"allow conflicts <sum>; nonterminal <sum ^Integer>;
                   <sum ^1> ::= "1"; <sum ^N + M> ::= <sum ^N> "+" <sum ^M>{filler};"#
            )
        },
        input: &[("1+", 120), ("1", 1)],
        ..RUN
    },
    Row {
        name: "The graph",
        expected: ["E1204", "graph of attributes may have"],
        grammar: wide_records,
        input: &[("x", 1_100_000)],
        ..RUN
    },
    Row {
        name: "The graph, by the attributes of tokens",
        expected: ["E1204", "graph of attributes may have"],
        grammar: || {
            r#"token <letter ^Text> = r"[a-z]";
               <top> ::= <empty> | <top> <letter ^T> where T != "";"#
                .into()
        },
        input: &[("xxxxxxxxxx", 12_000_000)],
        ..RUN
    },
    Row {
        name: "Calls under way",
        expected: ["E1201", "4000000 calls"],
        grammar: || function("f(N: Integer): Integer = 1 + f(N)", "f(0)"),
        ..RUN
    },
    Row {
        name: "Tail calls in a row",
        expected: ["E1201", "100000000 tail calls"],
        grammar: || function("f(N: Integer): Integer = f(N + 1)", "f(0)"),
        ..RUN
    },
    Row {
        name: "Calls in all",
        expected: ["E1202", "too many calls"],
        grammar: || {
            r#"function down(N: Integer): Boolean = if N == 0 then true else down(N - 1);
               <top> ::= <empty> | <top> "x" where down(1000000 + line());"#
                .into()
        },
        input: &[("x", 501)],
        ..RUN
    },
    Row {
        name: "Steps of one call",
        expected: ["E1202", "goes on for too long"],
        grammar: || {
            let tree = "f(N: Integer): Integer = if N == 0 then 1 else f(N - 1) + f(N - 1)";
            function(tree, "f(200)")
        },
        ..RUN
    },
    Row {
        name: "One text",
        expected: ["E1203", "a value is too large"],
        grammar: || function("f(T: Text): Integer = f(T ++ T)", r#"f("x")"#),
        ..RUN
    },
    Row {
        name: "One text, by printing a value",
        expected: ["E1203", "a value is too large"],
        grammar: || format!("{TREE} nonterminal <top ^Text>; <top ^text(full(60))> ::= <empty>;"),
        ..RUN
    },
    Row {
        name: "One sequence",
        expected: ["E1203", "a value is too large"],
        grammar: || function("f(S: Integer*): Integer = f(S ++ S)", "f([1])"),
        ..RUN
    },
    Row {
        name: "All values, for a short input",
        expected: ["E1203", "values in use"],
        grammar: growing_chain,
        ..RUN
    },
    Row {
        name: "All values, for a long input",
        expected: ["E1203", "values in use"],
        grammar: growing_chain,
        input: &[(" ", 8 << 20)],
        ..RUN
    },
    Row {
        name: "The output",
        expected: ["E1205", "1024 MiB"],
        grammar: || {
            r#"function doubled(N: Integer, T: Text): Text =
                   if N == 0 then T else doubled(N - 1, T ++ T);
               <top> ::= (top) <empty>;
               output lines; nonterminal <lines !Integer !Text>;
               <top> ::= (top) <lines !1100 !doubled(20, "*")>;
               <lines !0 !_> ::= <empty>; <lines !N !T> ::= "{T}" <lines !N - 1 !T>;"#
                .into()
        },
        ..RUN
    },
    Row {
        name: "The output, by printing a value",
        expected: ["E1205", "1024 MiB"],
        grammar: || format!("{TREE} nonterminal <top ^Tree>; <top ^full(60)> ::= <empty>;"),
        ..RUN
    },
    Row {
        name: "The output, as JSON",
        expected: ["E1205", "1024 MiB"],
        grammar: || format!("{TREE} nonterminal <top ^Tree>; <top ^full(60)> ::= <empty>;"),
        arguments: &["run", "grammar.eag", "input", "--format", "json"],
        ..RUN
    },
    Row {
        name: "Errors that are shown",
        expected: ["W1001", "100 errors"],
        grammar: || {
            r#"skip r"\s+"; <top> ::= <empty> | <top> <item>; <item> ::= "x" where line() == 0;"#
                .into()
        },
        input: &[("x\n", 1_000_000)],
        ..RUN
    },
];

/// A small value that stands for a huge tree.
const TREE: &str = "domain Tree = leaf | fork(Tree, Tree);
    function full(N: Integer): Tree = if N == 0 then leaf else let T = full(N - 1) in fork(T, T);";

fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

fn nested(depth: usize, opening: &str, middle: &str, closing: &str) -> String {
    format!("{}{middle}{}", opening.repeat(depth), closing.repeat(depth))
}

/// A grammar of one rule with this `where`.
fn condition(condition: &str) -> String {
    format!(r#"<top> ::= "go" where {condition};"#)
}

/// A grammar that declares a function, and computes an integer for a blank input.
fn function(declaration: &str, call: &str) -> String {
    format!(
        r#"skip r"\s+"; function {declaration};
           nonterminal <top ^Integer>; <top ^{call}> ::= <empty>;"#
    )
}

fn growing_chain() -> String {
    let grammar = function("f(C: Chain): Integer = f(link(C, 1, 2, 3))", "f(end)");
    grammar + "domain Chain = end | link(Chain, Integer, Integer, Integer);"
}

/// `where`s that give a rule about this many attributes, which depend on `N` but are seldom needed.
fn filler(count: usize) -> String {
    let attributes = numbered(count, |n| format!(" where X{n} = N + {n}"));
    let all = numbered(count, |n| format!("X{n}, "));
    format!("{attributes} where N >= 0 || length([{all}0]) > 0")
}

/// A grammar in which each `x` adds 500 words to the graph. The whole input has the constraint.
fn wide_records() -> String {
    let filler = filler(500);
    format!(
        r#"nonterminal <list ^Integer>; <top> ::= <list ^_>;
           <list ^0> ::= <empty>; <list ^N> ::= <list ^N> "x"{filler};"#
    )
}

/// A grammar in which each `(` has two readings, which hand down these attributes. None holds.
fn two_readings(first: &str, second: &str, attributes: usize) -> String {
    let filler = filler(attributes);
    format!(
        r#"allow conflicts <one>, <two>; nonterminal <e !Integer>, <one !Integer>, <two !Integer>;
           <top> ::= <e !1>; <e !N> ::= <one !N> | <two !N> | "." where N < 0;
           <one !N> ::= "(" <e !{first}> ")"{filler}; <two !N> ::= "(" <e !{second}> ")"{filler};"#
    )
}

/// A grammar with a characteristic graph for each permutation of eight attributes. Only the exact
/// test, which goes through them all, can tell that `<either>` has no cycle.
fn permutations() -> String {
    let inherited = "!A !B !C !D !E !F !G !H";
    let synthesized = "^S ^T ^U ^V ^W ^X ^Y ^Z";
    let copies = inherited.replace('!', "^");
    let domains = "!Integer ".repeat(8) + &"^Integer ".repeat(8);
    format!(
        r#"nonterminal <mix {domains}>, <either !Integer !Integer ^Integer ^Integer>;
           <top> ::= <mix !0 !0 !0 !0 !0 !0 !0 !0 {synthesized}> <either !B !A ^A ^B>;
           <either !A !_ ^A ^0> ::= "a"; <either !_ !B ^0 ^B> ::= "b";
           <mix {inherited} {copies}> ::= ".";
           <mix {inherited} {synthesized}> ::= "s" <mix !B !A !C !D !E !F !G !H {synthesized}>
                                             | "r" <mix !B !C !D !E !F !G !H !A {synthesized}>;"#
    )
}

fn main() -> ExitCode {
    let mut table = Table::new();
    table.start("Limit");
    for row in SPECIFICATION.iter().chain(INPUT) {
        let Row { name, expected, grammar, arguments, input } = row;
        table.row(
            name,
            expected,
            &Run { grammar: grammar(), arguments, input },
        );
    }
    table.start("Endless loop");
    for endless in loops::LOOPS {
        let run = Run {
            grammar: endless.grammar(),
            arguments: RUN.arguments,
            input: &[],
        };
        table.row(endless.name, &[endless.code], &run);
    }
    table.finish()
}

/// So many rules, each of which starts with its own terminal and has so many more.
fn long_rules(count: usize, length: usize) -> String {
    let rest = r#""x" "#.repeat(length);
    numbered(count, |n| format!(r#"<top> ::= "{n}" {rest};"#))
}
