//! `neats explain`: the text, the DAG, the data in the page, and the page in a browser.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::support::{Ran, accepts, files, folder, load, neats, project, run};

const BINARY: &str = "languages/binary/binary.eag";
const NUMBERS: &str = r#"token <n ^Integer> = r"[0-9]+"; skip r"\s+";"#;

fn explain_file(grammar: impl AsRef<Path>, input: &str, arguments: &[&str]) -> Ran {
    run(
        neats().arg("explain").arg(grammar.as_ref()).args(arguments),
        input,
    )
}

/// Explains an input with a grammar that has these rules and the token `<n>`.
fn explain(rules: &str, input: &str, arguments: &[&str]) -> Ran {
    let folder = folder(&[("g.eag", &format!("{NUMBERS}\n{rules}"))]);
    explain_file(folder.path().join("g.eag"), input, arguments)
}

fn text(rules: &str, input: &str) -> String {
    explain(rules, input, &["--format", "text"]).success()
}

fn text_of_file(grammar: &str, input: &str) -> String {
    explain_file(grammar, input, &["--format", "text"]).success()
}

fn elements(array: &Value) -> &[Value] {
    array.as_array().unwrap()
}

fn as_index(number: &Value) -> usize {
    number.as_u64().unwrap() as usize
}

/// The JSON data in a page. Its parts refer to items and texts by their indices.
struct Page(Value);

impl Page {
    fn of(ran: Ran) -> Self {
        let page = ran.success();
        let (_, rest) = page.split_once("id=\"data\">").unwrap();
        let (data, _) = rest.split_once("</script>").unwrap();
        Self(serde_json::from_str(data).unwrap())
    }

    fn item_at(&self, index: &Value) -> &Value {
        &self.0["items"][as_index(index)]
    }

    /// The first item that has this name.
    fn item(&self, name: &str) -> &Value {
        elements(&self.0["items"])
            .iter()
            .find(|item| self.text(&item["name"]) == name)
            .unwrap()
    }

    fn text(&self, index: &Value) -> &str {
        if index.is_null() {
            return "";
        }
        self.0["texts"][as_index(index)].as_str().unwrap()
    }

    /// The items with these indices, each as `NAME=VALUE`.
    fn describe(&self, indices: &Value) -> Vec<String> {
        elements(indices)
            .iter()
            .map(|index| self.item_at(index))
            .map(|item| format!("{}={}", self.text(&item["name"]), self.text(&item["value"])))
            .collect()
    }

    /// The text of the rule that a mark lies in. A mark is an array `[rule, start, end]`.
    fn rule_of(&self, mark: &Value) -> &str {
        let rule = &self.0["rules"][mark[0].to_string()];
        rule["text"].as_str().unwrap()
    }

    /// The part of its rule that a mark covers.
    fn marked(&self, mark: &Value) -> &str {
        &self.rule_of(mark)[as_index(&mark[1])..as_index(&mark[2])]
    }

    /// The translation, in the form in which `neats run` prints it.
    fn output(&self) -> String {
        let end = if self.0["target"].is_null() { "\n" } else { "" };
        let mut output = String::new();
        for index in elements(&self.0["output"]) {
            output += self.text(&self.item_at(index)["value"]);
            output += end;
        }
        output
    }
}

#[test]
fn the_text_has_the_tree_with_its_values_and_what_was_never_needed() {
    let expected = r#"<number ^1.25> (point)
  <bits !0 ^1.0 ^1> (last)
    <bit !0 ^1.0> (one)
      "1"
  "."
  <bits !-2 ^0.25 ^2> (more)
    <bits !_ ^0.0 ^1> (last)
      <bit !_ ^0.0> (zero)
        "0"
    <bit !-2 ^0.25> (one)
      "1"
"#;
    assert_eq!(text_of_file(BINARY, "1.01"), expected);
}

#[test]
fn the_output_tree_is_in_the_order_of_the_output_rules() {
    let tree = text_of_file("languages/ab/code.eag", "x = 2: x * x");
    let expected = "  <evaluation> (1)
    <expr !a ^_> (3)
      <term !a ^_> (4)
        <factor !a ^1> (7)
          emit LOAD a -1
        emit STORE a 1
        <term !b ^1> (5)
          <factor !b ^1> (7)
            emit LOAD b -1
        emit MPY 1
        <move !REG> emits nothing
";
    let (_, output_tree) = tree.split_once("output code:").unwrap();
    assert!(output_tree.contains(expected), "{tree}");
}

/// `neats explain` and `neats run` evaluate with different code, so their results are compared.
#[test]
fn every_sample_is_explained_as_it_is_translated() {
    for input in files("tests/cases", "in") {
        assert_explained_as_translated(&input.with_file_name("grammar.eag"), &input);
    }
    for input in files("languages/pascal/samples", "pas") {
        assert_explained_as_translated(&project("languages/pascal/ir.eag"), &input);
    }
}

fn assert_explained_as_translated(grammar: &Path, input: &Path) {
    let translated = run(neats().arg("run").args([grammar, input]), "");
    let explained = run(neats().arg("explain").args([grammar, input]), "");
    assert_eq!(explained.stderr, translated.stderr, "{input:?}");

    let page = Page::of(explained);
    for error in elements(&page.0["errors"]) {
        let is_context = error["code"].as_str().unwrap().starts_with("E11");
        assert_eq!(error["item"].is_number(), is_context, "{input:?}: {error}");
    }
    if translated.status == 0 {
        assert_eq!(page.output(), translated.stdout, "{input:?}");
        assert_steps_are_consistent(&page, input);
    }
}

/// Each step must come after the steps that it needs, and must have a value unless it is a
/// constraint. A copy must have the value of its original.
fn assert_steps_are_consistent(page: &Page, input: &Path) {
    let mut values = HashMap::new();
    for step in elements(&page.0["steps"]) {
        let item = page.item_at(step);
        if item["kind"] != "constraint" {
            assert!(item["value"].is_number(), "{input:?}: {item}");
        }
        for need in elements(&item["needs"]) {
            let Some(&needed_value) = values.get(need) else {
                panic!("{input:?}: {item} comes too early");
            };
            if !item["isCopy"].is_null() {
                assert_eq!(needed_value, &item["value"], "{input:?}: {item}");
            }
        }
        values.insert(step, &item["value"]);
    }
}

#[test]
fn an_attribute_needs_only_what_its_branch_reads() {
    let rules = "nonterminal <s ^pick: Integer>;
        <s ^if C == 0 then A else B> ::= <n ^C> <n ^A> <n ^B> where SPARE = A + B where A + B > 0;";
    for (input, needs) in [
        ("0 7 8", ["Integer=0", "Integer=7"]),
        ("1 7 8", ["Integer=1", "Integer=8"]),
    ] {
        let page = Page::of(explain(rules, input, &[]));
        let pick = page.item("pick");
        assert_eq!(page.describe(&pick["needs"]), needs);
        assert_eq!(page.marked(&pick["made"]), "if C == 0 then A else B");
        let spare = page.item("SPARE");
        assert_eq!(page.describe(&spare["needs"]), ["Integer=7", "Integer=8"]);
        assert!(spare["value"].is_null());
    }
    let page = Page::of(explain(rules, "1 7 8", &[]));
    assert_eq!(
        page.describe(&page.0["steps"]),
        [
            "Integer=7",
            "Integer=8",
            "A + B > 0=",
            "Integer=1",
            "pick=8"
        ]
    );
}

#[test]
fn what_a_function_captures_is_needed_by_the_attribute_that_calls_it() {
    let rules = "nonterminal <s ^result: Integer>, <adder ^meaning: fn(Integer): Integer>;
        <s ^F(1)> ::= <adder ^F>;
        <adder ^fn(X) => X + N> ::= <n ^N>;";
    let page = Page::of(explain(rules, "5", &[]));
    let result = page.item("result");
    assert_eq!(page.describe(&result["needs"]), ["meaning=fn", "Integer=5"]);
    let meaning = page.item("meaning");
    assert!(page.describe(&meaning["needs"]).is_empty());
    assert_eq!(page.describe(&meaning["captures"]), ["Integer=5"]);
}

#[test]
fn a_default_output_rule_is_written_out() {
    let rules = r#"<s> ::= (top) <pair>; <pair> ::= <one> <one>; <one> ::= (one) <n ^_>;
        output code; domain Count = Integer;
        nonterminal <pair ^after: Count !before: Count>, <one !Count ^Count>;
        <s> ::= (top) <pair ^_ !0>; <one !C ^C + 1> ::= (one) "{C}";"#;
    let page = Page::of(explain(rules, "5 6", &[]));
    let made = &page.item("after")["made"];
    assert_eq!(
        page.rule_of(made),
        "<pair ^COUNT1 !BEFORE> ::=\n<one !BEFORE ^COUNT> <one !COUNT ^COUNT1>"
    );
    assert_eq!(page.marked(made), "COUNT1");
}

#[test]
fn unique_has_the_numbers_of_a_translation_even_where_one_is_unused() {
    let rules = r#"nonterminal <s ^Integer>, <b ^Integer>;
        <s ^U> ::= <a> <b ^U>; <a> ::= "a" where UNUSED = unique(); <b ^unique()> ::= "b";"#;
    let translated = accepts(&load(&format!("{NUMBERS}{rules}")), "a b");
    assert!(text(rules, "a b").starts_with(&format!("<s ^{}>", translated.trim())));
}

#[test]
fn each_failed_constraint_has_its_own_message() {
    let rules = r#"<s> ::= (s) <n ^A> <n ^B>
        where B > 9 otherwise "second" where A > 9 otherwise "first";"#;
    let expected = "<s> (s)\n  <n ^1>\n  <n ^2>\n  FAILS B > 9: second\n  FAILS A > 9: first\n";
    assert_eq!(text(rules, "1 2"), expected);
}

#[test]
fn so_it_has_when_several_point_at_one_symbol() {
    let rules = r#"start <s>; nonterminal <t !Integer>; <t !_> ::= ".";
        <s> ::= (s) <n ^A> <t ![1 -> 1][A] + [2 -> 2][A + 1]>
            where A < 3 otherwise "large" where S = [7][A] where A == 1 otherwise "not one" at A;
        output code; <s> ::= (s) "s" where A < 2 otherwise "no code";"#;
    assert_eq!(
        reasons(&text(rules, "5 .")),
        [
            "FAILS [7][A] is defined: index 5 is out of range for `[7]`, of length 1",
            "FAILS A < 3: large",
            "FAILS A == 1: not one",
            "FAILS [1 -> 1][A] + [2 -> 2][A + 1] is defined: `5` is not defined",
            "FAILS [1 -> 1][A] + [2 -> 2][A + 1] is defined: `6` is not defined",
            "FAILS A < 2: no code",
        ]
    );

    let page = Page::of(explain(rules, "5 .", &[]));
    for error in elements(&page.0["errors"]) {
        let messages = elements(&page.item_at(&error["item"])["messages"]);
        assert_eq!(messages.len(), 1);
        assert_eq!(page.text(&messages[0]), error["message"]);
    }
}

#[test]
fn rules_of_one_shape_show_why_each_gave_way() {
    let rules = r#"<s> ::= (small) <n ^N> where N < 5 | (even) <n ^N> where N % 2 == 0;
        output code; <s> ::= (even) "six" where N == 6 otherwise "only six";"#;
    let page = Page::of(explain(rules, "6", &[]));
    assert_eq!(page.item("N < 5")["state"], "passed");
    assert_eq!(page.text(&page.item("rule")["value"]), "(even)");

    let all_fail = "  FAILS N < 5\n  FAILS N % 2 == 0\n  FAILS rule: none holds";
    assert!(text(rules, "7").contains(all_fail));
    assert!(text(rules, "8").ends_with("  FAILS N == 6: only six\n"));
}

/// The lines of a tree that say why a reading lost or what failed.
fn reasons(tree: &str) -> Vec<&str> {
    tree.lines()
        .map(str::trim)
        .filter(|line| line.starts_with("not the") || line.starts_with("FAILS"))
        .collect()
}

#[test]
fn readings_that_lost_say_why() {
    let input = "a(f(x)) where function f array a scalar x";
    assert_eq!(
        reasons(&text_of_file("tests/cases/ambiguous/grammar.eag", input)),
        [
            "not the reading by (index): \
             a reading whose rule is written earlier holds, so it was not tried",
            "not the reading by (call): a constraint in it does not hold",
            "FAILS ENV[N] == function: expected function, found array",
        ]
    );

    let input = "var x: integer; procedure p(var y: integer); var z: integer; begin y := 1 end; \
                 begin p(x) end.";
    assert_eq!(
        reasons(&text_of_file("languages/pascal/ir.eag", input)),
        [
            "not the reading by (10a): its left side does not fit the inherited attributes",
            "FAILS fits value(TYPE)",
        ]
    );

    let rules = r#"allow conflicts <e>; <e> ::= (minus) <e> "-" <e> | <n ^_>;"#;
    assert_eq!(
        reasons(&text(rules, "5 - 2 - 1")),
        [
            "FAILS reading: ambiguous",
            "not the reading by (minus): it holds too, under the same rule"
        ]
    );
}

#[test]
fn a_cycle_is_shown_with_its_copies() {
    let rules = "allow circular; nonterminal <s ^Integer>, <a !down: Integer ^up: Integer>;
        <s ^X> ::= <a !X ^X>;";
    for rule in ["<a !X ^X + N> ::= <n ^N>;", "<a !X ^X> ::= <n ^_>;"] {
        let cycle = "\n  ^up of <a> at 1:1\n  !down of <a> at 1:1\n  ^up of <a> at 1:1\n";
        assert!(text(&format!("{rules}{rule}"), "1").ends_with(cycle));
        let dot = explain(&format!("{rules}{rule}"), "1", &["--format", "dot"]).success();
        assert_eq!(dot.matches("[color=red]").count(), 2, "{dot}");
    }
}

#[test]
fn in_the_dag_a_copy_is_its_original() {
    let dot = explain_file(BINARY, "1", &["--format", "dot"]).success();
    let lines: Vec<_> = dot
        .lines()
        .skip(3)
        .map(|line| line.split(", shape").next().unwrap().trim())
        .collect();
    let expected = [
        r#"n1 [label="!scale of <bits> at 1:1\n0""#,
        r#"n3 [label="^length of <bits> at 1:1\n1""#,
        r#"n5 [label="^value of <bit> at 1:1\n1.0""#,
        "n1 -> n5;",
        "}",
    ];
    assert_eq!(lines, expected);
}

#[test]
fn an_input_with_a_syntax_error_has_its_repaired_tree() {
    let rules = r#"<s> ::= (s) "(" <n ^_> ")";"#;
    let ran = explain(rules, "( 1", &["--format", "text"]);
    assert!(ran.stderr.contains("error[E10"), "{}", ran.stderr);
    let repaired = "<s> (s)\n  \"(\"\n  <n ^1>\n  \")\" (missing)\n";
    assert_eq!(ran.success(), repaired);

    let beyond_repair = explain("<s> ::= <n ^_>;", &"x ".repeat(200), &["--format", "text"]);
    assert_eq!(beyond_repair.status, 1);
    assert_eq!(beyond_repair.stdout, "");
}

#[test]
fn deep_trees_long_values_and_endless_recursion_come_to_an_end() {
    let list = "nonterminal <l ^Integer*>;
        <l ^[]> ::= (none) <empty>; <l ^N :: L> ::= (more) <n ^N> <l ^L>;";
    let tree = text(list, &"1 ".repeat(5_000));
    assert!(tree.starts_with("<l ^[… 5000 elements]> (more)\n"));
    assert!(tree.ends_with(" [5000] <l ^[]> (none)\n"));

    let endless = "function f(N: Integer): Integer = 1 + f(N + 1);
        <l> ::= <empty> | <l> <n ^N> where f(N) > 0;";
    let input = "1 ".repeat(500);
    let page = Page::of(explain(endless, &input, &["--max-calls", "9999"]));
    assert_eq!(page.0["errors"][0]["code"], "E1202");
}

#[test]
fn the_options_choose_the_format_the_target_and_the_inherited_attributes() {
    let rules = r#"nonterminal <s !Text>; <s !T> ::= (s) <n ^N>;
        output one; <s> ::= (s) "{T}"; output two; <s> ::= (s) "{T}{N}";"#;
    let folder = folder(&[]);
    for (name, start) in [
        ("a.txt", "<s !\"a\\\"\\n\">"),
        ("a.gv", "digraph"),
        ("a", "<!doctype html>"),
    ] {
        let path = folder.path().join(name);
        let without_value = ["--target", "two", "-o", path.to_str().unwrap()];
        let arguments = [&["--in", r#""a\"\n""#], &without_value[..]].concat();
        assert_eq!(explain(rules, "7", &arguments).success(), "");
        let written = fs::read_to_string(&path).unwrap();
        assert!(written.starts_with(start), "{name}");
        assert!(written.contains("\\n7"), "{name}");

        assert_eq!(explain(rules, "7", &without_value).status, 2);
        assert_eq!(fs::read_to_string(&path).unwrap(), written);
    }
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_any_text_as_it_is() {
    let rules = r#"token <word ^Text> = r"\S+"; nonterminal <s ^Text>; <s ^W> ::= <word ^W>;"#;
    let dot = explain(rules, r#"&lt;"];\N<b>"#, &["--format", "dot"]).success();
    let drawing = run(Command::new("dot").arg("-Tsvg"), dot).success();
    let escaped = r"&quot;&amp;lt;\&quot;];\\N&lt;b&gt;&quot;";
    assert!(drawing.contains(escaped), "{drawing}");
}

#[test]
#[ignore = "needs Chromium, Node.js, and `npm ci` in neats/explain/page"]
fn the_page_works_in_a_browser() {
    let mut node = Command::new("node");
    node.arg(project("neats/explain/page/browser.test.js"))
        .env("NEATS", env!("CARGO_BIN_EXE_neats"));
    run(&mut node, "").success();
}
