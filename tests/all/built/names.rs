//! Tests of the names and the wording of the generated code, which students read.

use super::Batch;
use crate::support::{folder, neats, run};

/// The module for a grammar, without the indentation of its inner module.
fn module(grammar: &str) -> String {
    let scratch = folder(&[("g.eag", grammar)]);
    let module = run(neats().current_dir(&scratch).args(["build", "g.eag"]), "").success();
    module.replace("\n    ", "\n")
}

#[test]
fn the_manual_shows_what_is_written() {
    let manual = include_str!("../../../manual/building.md");
    let (_, section) = manual.split_once("## Reading the module").unwrap();
    let mut blocks = section.split("```").skip(1).step_by(2);
    let mut next_block = || blocks.next().unwrap().split_once('\n').unwrap().1;
    let module = module(next_block());
    for function in next_block().split("\n\n") {
        assert!(module.contains(function), "{function}\nis not in\n{module}");
    }
}

#[test]
fn values_are_named_as_in_the_grammar() {
    let module = module(
        r#"
        token <number ^Integer> = r"[0-9]+";
        domain Step = fn(Integer): Integer;
        domain Size = (width: Integer, height: Integer);
        domain Shape = dot | box(Size);
        function area(SHAPE: Shape): Integer =
            match SHAPE { dot => 0, box(SIZE) => let WIDE = SIZE.width * 2 in WIDE * SIZE.height };
        nonterminal <top ^Step>;
        <top ^fn(START) => START + AREA> ::= (only) <number ^SIDE>
            where AREA = area(box((SIDE, SIDE))) / SIDE;
        output code;
        terminal <push !Integer>;
        <top> ::= (only) <push !SIDE>;
        "#,
    );
    for expected in [
        "fn plan_top_only(",
        "let side = run.integer(node, 1);",
        "let box_ = run.heap.node(BOX, &[size]);",
        "if area == Word::SPOILED {",
        "run.terminal(PUSH_SYMBOL, &[side])?;",
        "fn function_area(run: &mut Run<'_>, shape: Word)",
        "let wide = run.apply(Builtin::Multiply, [width, INTEGER_2])?;",
        "fn closure_in_top_only(run: &mut Run<'_>, closure: Word, start: Word)",
        "run.apply(Builtin::Add, [start, area])",
    ] {
        assert!(module.contains(expected), "{expected}\nis not in\n{module}");
    }
    assert!(!module.contains("!("));
}

/// Its names are Rust's keywords, the generated code's own names, and names that come to the same.
const COLLIDING: &str = r#"
    token <node ^Integer> = r"[0-9]+";
    skip r" ";
    allow conflicts <fn>, <FN>;
    domain Kind = tables | translator | ambiguous | none | some(Integer) | integer_1 | self | 名前;
    domain Fields = (known: Kind, f: Integer, value: Integer);
    domain Step = fn(Integer): Integer;

    function run(RUN: Integer, ARGUMENTS: Integer): Integer =
        if RUN < 1 then ARGUMENTS else run(RUN - 1, ARGUMENTS + RUN);
    function rUN(FUNCTION_RUN: Integer, STATIC: Integer): Integer =
        let STATIC = (if STATIC > 1 then run(FUNCTION_RUN, 1) else 1) in run(STATIC, 0);
    function step(CLOSURE: Integer, APPLY_TO_1_ARGUMENT: Step): Step =
        fn(CRATE) => (fn(_, Crate) => APPLY_TO_1_ARGUMENT(Crate + CLOSURE))(0, CRATE);

    nonterminal <top ^Text ^Fields>, <mark !node: Integer !run: Integer ^Integer>,
                <fn !fits: Integer ^Integer>, <FN !trial: Integer ^Integer>,
                <2 !Kind ^Kind>;
    <top ^"{SELF} {Self} {TYPE} {Ñ} {Ω} {ENV_2} {rUN(ENV, Env)} {step(1, fn(X) => X)(2)} {K}"
         ^(tables, 1, VISIT_MARK)> ::=
        (self) <node ^SELF> <node ^Self> <node ^TYPE> <node ^Ñ> <node ^Ω> <node ^ENV> <node ^Env>
               <node ^ENV_2> <node ^VISIT_MARK> <mark !VISIT_MARK !1 ^_> <2 !some(SELF) ^K>;
    <mark !NODE !RUN ^MARK + NODE + RUN> ::= <fn !NODE ^MARK> | <FN !RUN ^MARK>;
    <fn !7 ^PLAN> ::= "x" <node ^PLAN>;
    <FN !PRODUCTION ^HANDLE + PRODUCTION> ::= "x" <node ^HANDLE>;
    <2 !some(0) ^translator> ::= (static) <empty>;
    <2 !some(CALL_N_2) ^K> ::= (Static) <2 !some(CALL_N_2 - 1) ^K> where CALL_N_2 < 3;
    <2 !_ ^K> ::= (a) <empty> where K :: _ = [名前, self, ambiguous, none, integer_1];
"#;

#[test]
fn no_name_collides_with_another() {
    let batch = Batch::of_texts(&[COLLIDING]);
    assert!(batch.is_planned[0]);
    let inputs = ["1 2 3 4 5 6 7 8 9 x 10", "9 8 7 6 5 4 1 3 7 x 1"];
    assert_eq!(batch.assert_same_as_run(0, &inputs), [true, true]);
}
