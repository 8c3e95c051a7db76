//! `neats explain`: the text, the DAG, the data in the page, and the page in a browser.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::support::{Ran, files, folder, neats, project, run};

const NUMBERS: &str = r#"token <n ^Integer> = r"[0-9]+"; skip r"\s+";"#;

fn explain_file(grammar: impl AsRef<Path>, input: &str, arguments: &[&str]) -> Ran {
    run(
        neats().arg("explain").arg(grammar.as_ref()).args(arguments),
        input,
    )
}

/// Explains by a grammar that has the token `<n>` besides these rules.
fn explain(rules: &str, input: &str, arguments: &[&str]) -> Ran {
    let folder = folder(&[("g.eag", &format!("{NUMBERS}\n{rules}"))]);
    explain_file(folder.path().join("g.eag"), input, arguments)
}

fn text(rules: &str, input: &str) -> String {
    explain(rules, input, &["--format", "text"]).success()
}

/// The explanation in a page.
struct Page(Value);

impl Page {
    fn of(ran: Ran) -> Self {
        let page = ran.success();
        let data = page
            .split_once("id=\"data\">")
            .unwrap()
            .1
            .split_once("</script>")
            .unwrap()
            .0;
        Self(serde_json::from_str(data).unwrap())
    }

    fn at(&self, list: &str, index: &Value) -> &Value {
        &self.0[list][index.as_u64().unwrap() as usize]
    }

    fn text(&self, index: &Value) -> &str {
        if index.is_null() {
            ""
        } else {
            self.at("texts", index).as_str().unwrap()
        }
    }

    /// Each of these items as `NAME=VALUE`.
    fn describe(&self, items: &Value) -> Vec<String> {
        let items = items
            .as_array()
            .unwrap()
            .iter()
            .map(|item| self.at("items", item));
        items
            .map(|item| format!("{}={}", self.text(&item["name"]), self.text(&item["value"])))
            .collect()
    }

    fn item(&self, name: &str) -> &Value {
        self.0["items"]
            .as_array()
            .unwrap()
            .iter()
            .find(|item| self.text(&item["name"]) == name)
            .unwrap()
    }

    fn marked(&self, mark: &Value) -> &str {
        let [start, end] = [1, 2].map(|index| mark[index].as_u64().unwrap() as usize);
        &self.0["rules"][mark[0].to_string()]["text"]
            .as_str()
            .unwrap()[start..end]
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
    assert_eq!(
        explain_file("languages/binary/binary.eag", "1.01", &["--format", "text"]).success(),
        expected
    );
}

#[test]
fn the_output_tree_is_in_the_order_of_the_output_rules() {
    let tree = explain_file(
        "languages/ab/code.eag",
        "x = 2: x * x",
        &["--format", "text"],
    )
    .success();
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
    assert!(
        tree.split_once("output code:")
            .unwrap()
            .1
            .contains(expected),
        "{tree}"
    );
}

/// The page is made by other code than `neats run` takes, and must tell the same story.
#[test]
fn every_sample_is_explained_as_it_is_translated() {
    let cases = files("tests/cases", "in")
        .into_iter()
        .map(|input| (input.with_file_name("grammar.eag"), input));
    let pascal = files("languages/pascal/samples", "pas").into_iter();
    for (grammar, input) in
        cases.chain(pascal.map(|input| (project("languages/pascal/ir.eag"), input)))
    {
        let [ran, explained] = ["run", "explain"]
            .map(|command| run(neats().arg(command).args([&grammar, &input]), ""));
        assert_eq!(explained.stderr, ran.stderr, "{input:?}");
        let page = Page::of(explained);
        for error in page.0["errors"].as_array().unwrap() {
            let is_context = error["code"].as_str().unwrap().starts_with("E11");
            assert_eq!(error["item"].is_number(), is_context, "{input:?}: {error}");
        }
        if ran.status != 0 {
            continue;
        }
        let end = if page.0["target"].is_null() { "\n" } else { "" };
        let output = page.0["output"].as_array().unwrap().iter();
        let output: String = output
            .flat_map(|item| [page.text(&page.at("items", item)["value"]), end])
            .collect();
        assert_eq!(output, ran.stdout, "{input:?}");
        let mut done = HashMap::new();
        for step in page.0["steps"].as_array().unwrap() {
            let item = page.at("items", step);
            assert!(
                item["kind"] == "constraint" || item["value"].is_number(),
                "{input:?}: {item}"
            );
            for need in item["needs"].as_array().unwrap() {
                let value = done
                    .get(need)
                    .unwrap_or_else(|| panic!("{input:?}: {item} comes too early"));
                assert!(
                    item["isCopy"].is_null() || *value == &item["value"],
                    "{input:?}: {item}"
                );
            }
            done.insert(step, &item["value"]);
        }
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
        assert_eq!(page.describe(&page.item("pick")["needs"]), needs);
        assert_eq!(
            page.marked(&page.item("pick")["made"]),
            "if C == 0 then A else B"
        );
        assert_eq!(
            page.describe(&page.item("SPARE")["needs"]),
            ["Integer=7", "Integer=8"]
        );
        assert!(page.item("SPARE")["value"].is_null());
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
    assert_eq!(
        page.describe(&page.item("result")["needs"]),
        ["meaning=fn", "Integer=5"]
    );
    assert!(page.describe(&page.item("meaning")["needs"]).is_empty());
    assert_eq!(
        page.describe(&page.item("meaning")["captures"]),
        ["Integer=5"]
    );
}

#[test]
fn a_default_output_rule_is_written_out() {
    let rules = r#"<s> ::= (top) <pair>; <pair> ::= <one> <one>; <one> ::= (one) <n ^_>;
        output code; domain Count = Integer;
        nonterminal <pair ^after: Count !before: Count>, <one !Count ^Count>;
        <s> ::= (top) <pair ^_ !0>; <one !C ^C + 1> ::= (one) "{C}";"#;
    let page = Page::of(explain(rules, "5 6", &[]));
    let made = &page.item("after")["made"];
    let rule = &page.0["rules"][made[0].to_string()]["text"];
    assert_eq!(
        rule,
        "<pair ^COUNT1 !BEFORE> ::=\n<one !BEFORE ^COUNT> <one !COUNT ^COUNT1>"
    );
    assert_eq!(page.marked(made), "COUNT1");
}

#[test]
fn unique_has_the_numbers_of_a_translation_even_where_one_is_unused() {
    let rules = r#"nonterminal <s ^Integer>, <b ^Integer>;
        <s ^U> ::= <a> <b ^U>; <a> ::= "a" where UNUSED = unique(); <b ^unique()> ::= "b";"#;
    let translated =
        crate::support::accepts(&crate::support::load(&format!("{NUMBERS}{rules}")), "a b");
    assert!(text(rules, "a b").starts_with(&format!("<s ^{}>", translated.trim())));
}

#[test]
fn each_failed_constraint_has_its_own_message() {
    let rules = r#"<s> ::= (s) <n ^A> <n ^B> where B > 9 otherwise "second" where A > 9 otherwise "first";"#;
    let expected = "<s> (s)\n  <n ^1>\n  <n ^2>\n  FAILS B > 9: second\n  FAILS A > 9: first\n";
    assert_eq!(text(rules, "1 2"), expected);
}

#[test]
fn rules_of_one_shape_show_why_each_gave_way() {
    let rules = r#"<s> ::= (small) <n ^N> where N < 5 | (even) <n ^N> where N % 2 == 0;
        output code; <s> ::= (even) "six" where N == 6 otherwise "only six";"#;
    let page = Page::of(explain(rules, "6", &[]));
    assert_eq!(
        (
            &page.item("N < 5")["state"],
            page.text(&page.item("rule")["value"])
        ),
        (&"passed".into(), "(even)")
    );
    assert!(
        text(rules, "7").contains("  FAILS N < 5\n  FAILS N % 2 == 0\n  FAILS rule: none holds")
    );
    assert!(text(rules, "8").ends_with("  FAILS N == 6: only six\n"));
}

#[test]
fn readings_that_lost_say_why() {
    let lines = |tree: String| -> Vec<String> {
        let is_news = |line: &&str| line.starts_with("not the") || line.starts_with("FAILS");
        tree.lines()
            .map(str::trim)
            .filter(is_news)
            .map(String::from)
            .collect()
    };
    let of = |grammar, input| lines(explain_file(grammar, input, &["--format", "text"]).success());
    assert_eq!(
        of(
            "tests/cases/ambiguous/grammar.eag",
            "a(f(x)) where function f array a scalar x"
        ),
        [
            "not the reading by (index): a reading whose rule is written earlier holds, so it was not tried",
            "not the reading by (call): a constraint in it does not hold",
            "FAILS ENV[N] == function: expected function, found array",
        ]
    );
    assert_eq!(
        of(
            "languages/pascal/ir.eag",
            "var x: integer; procedure p(var y: integer); var z: integer; begin y := 1 end; begin p(x) end."
        ),
        [
            "not the reading by (10a): its left side does not fit the inherited attributes",
            "FAILS fits value(TYPE)",
        ]
    );
    assert_eq!(
        lines(text(
            r#"allow conflicts <e>; <e> ::= (minus) <e> "-" <e> | <n ^_>;"#,
            "5 - 2 - 1"
        )),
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
    let dot = explain_file("languages/binary/binary.eag", "1", &["--format", "dot"]).success();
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
    let ran = explain(
        r#"<s> ::= (s) "(" <n ^_> ")";"#,
        "( 1",
        &["--format", "text"],
    );
    assert!(ran.stderr.contains("error[E10"), "{}", ran.stderr);
    assert_eq!(
        ran.success(),
        "<s> (s)\n  \"(\"\n  <n ^1>\n  \")\" (missing)\n"
    );

    let hopeless = explain("<s> ::= <n ^_>;", &"x ".repeat(200), &["--format", "text"]);
    assert_eq!((hopeless.status, &*hopeless.stdout), (1, ""));
}

#[test]
fn deep_trees_long_values_and_endless_recursion_come_to_an_end() {
    let list = "nonterminal <l ^Integer*>; <l ^[]> ::= (none) <empty>; <l ^N :: L> ::= (more) <n ^N> <l ^L>;";
    let tree = text(list, &"1 ".repeat(5_000));
    assert!(tree.starts_with("<l ^[… 5000 elements]> (more)\n"));
    assert!(tree.ends_with(" [5000] <l ^[]> (none)\n"));

    let endless = "function f(N: Integer): Integer = 1 + f(N + 1);
        <l> ::= <empty> | <l> <n ^N> where f(N) > 0;";
    let page = Page::of(explain(
        endless,
        &"1 ".repeat(500),
        &["--max-calls", "9999"],
    ));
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
        let arguments = [
            "--in",
            r#""a\"\n""#,
            "--target",
            "two",
            "-o",
            path.to_str().unwrap(),
        ];
        assert_eq!(explain(rules, "7", &arguments).success(), "");
        let written = fs::read_to_string(&path).unwrap();
        assert!(
            written.starts_with(start) && written.contains("\\n7"),
            "{name}"
        );

        assert_eq!(explain(rules, "7", &arguments[2..]).status, 2);
        assert_eq!(fs::read_to_string(&path).unwrap(), written);
    }
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_any_text_as_it_is() {
    let rules = r#"token <word ^Text> = r"\S+"; nonterminal <s ^Text>; <s ^W> ::= <word ^W>;"#;
    let dot = explain(rules, r#"&lt;"];\N<b>"#, &["--format", "dot"]).success();
    let drawing = run(Command::new("dot").arg("-Tsvg"), dot).success();
    assert!(
        drawing.contains(r"&quot;&amp;lt;\&quot;];\\N&lt;b&gt;&quot;"),
        "{drawing}"
    );
}

#[test]
#[ignore = "needs Chromium, Node.js, and `npm ci` in neats/explain/page"]
fn the_page_works_in_a_browser() {
    let mut node = Command::new("node");
    node.arg(project("neats/explain/page/browser.test.js"))
        .env("NEATS", env!("CARGO_BIN_EXE_neats"));
    run(&mut node, "").success();
}
