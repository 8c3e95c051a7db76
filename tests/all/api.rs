//! The Rust API.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use neats::{Loader, Options, Severity, Source, Symbol, Translator, Value};

use crate::support::{accepts, load, project, rejects};

#[test]
fn one_translator_serves_many_threads() {
    let translator = Translator::load(project("languages/binary/binary.eag")).unwrap();
    let translator = Arc::new(translator);
    let mut threads = Vec::new();
    for first in 0..4 {
        let translator = Arc::clone(&translator);
        threads.push(thread::spawn(move || {
            for number in first..first + 50 {
                let binary = format!("{number:b}");
                assert_eq!(accepts(&translator, &binary), format!("{number}.0\n"));
            }
        }));
    }
    for thread in threads {
        thread.join().unwrap();
    }
}

const VALUES: &str = r#"
    domain Shape = dot | line(Real, Boolean);
    domain All = (Integer, Name, Text, Shape*, Name -> Integer);
    nonterminal <top !All ^All>;
    <top !ALL ^ALL> ::= (top) "go" | (stop) "stop" where false;
    output code; terminal <all !All>; <top> ::= (top) <all !ALL> "done";"#;

/// A value of the domain `All`, which has a part of every kind.
fn all() -> Value {
    let dot = Value::Constructor("dot".into(), [].into());
    let line_fields = [Value::Real(2.0), Value::Boolean(true)];
    let line = Value::Constructor("line".into(), line_fields.into());
    let parts = [
        Value::Integer(i64::MIN),
        Value::Name("x".into()),
        Value::Text("a b".into()),
        Value::Sequence([dot, line].into()),
        Value::Map([(Value::Name("k".into()), Value::Integer(1))].into()),
    ];
    Value::Tuple(parts.into())
}

#[test]
fn values_go_in_and_come_out_and_print_as_in_the_text() {
    let translator = load(VALUES);
    let source = Source::new("input", "go");
    let mut options = Options::default();
    options.inherited.push(all());

    let mut printed = String::new();
    let mut sink = |symbol: Symbol| {
        let terminal = Symbol::Terminal { name: "all", values: &[all()] };
        assert!(symbol == terminal || symbol == Symbol::Text("done"));
        printed += &format!("{symbol}\n");
    };
    let synthesized = translator.translate_with(&source, &options, &mut sink);
    assert_eq!(synthesized.unwrap(), [all()]);
    assert_eq!(
        printed,
        "all (-9223372036854775808, x, a b, [dot, line(2.0, true)], [k -> 1])\ndone\n"
    );

    let text = translator.translate_to_string_with(&source, &options);
    assert_eq!(text.unwrap(), printed);
}

#[test]
fn the_sink_hears_nothing_of_a_rejected_input_or_of_wrong_attributes() {
    let translator = load(VALUES);
    let first_code = |input, inherited| {
        let source = Source::new("input", input);
        let mut options = Options::default();
        options.inherited = inherited;
        let result = translator.translate_with(&source, &options, &mut |_: Symbol| panic!());
        result.unwrap_err()[0].code
    };
    assert_eq!(first_code("stop", vec![all()]), "E1102");
    assert_eq!(first_code("go", vec![]), "E0004");
    assert_eq!(first_code("go", vec![Value::Integer(1)]), "E0004");
}

const HOSTED: &str = r#"
    token <n ^Integer> = r"[0-9]+"; function half(N: Integer): Integer; nonterminal <top ^Integer>;
    <top ^if N == 0 then 0 else H + H> ::= <n ^N> where H = half(N);"#;

#[test]
fn a_host_function_is_called_by_need_and_checked() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&calls);
    let half = move |arguments: &[Value]| {
        counter.fetch_add(1, Ordering::Relaxed);
        match arguments {
            [Value::Integer(1)] => Ok(Value::Boolean(true)),
            [Value::Integer(n)] if n % 2 == 0 => Ok(Value::Integer(n / 2)),
            _ => Err("it is odd".into()),
        }
    };
    let translator = Loader::new()
        .function("half", half)
        .load_str("g", HOSTED)
        .unwrap();
    assert_eq!(accepts(&translator, "0"), "0\n");
    assert_eq!(calls.load(Ordering::Relaxed), 0);
    assert_eq!(accepts(&translator, "8"), "8\n");
    assert_eq!(calls.load(Ordering::Relaxed), 1);
    assert_eq!(rejects(&translator, "3"), ["1:1 `half` failed: it is odd"]);
    assert_eq!(
        rejects(&translator, "1"),
        ["1:1 `half` failed: `true` is not of the domain `Integer`"]
    );
}

#[test]
fn host_functions_must_match_the_declarations() {
    let errors = Loader::new()
        .function("halve", |_| Ok(Value::Integer(0)))
        .load_str("g", HOSTED)
        .unwrap_err();
    assert_eq!(errors[0].help, ["did you mean `half`?"]);
    assert_eq!(errors[1].location().unwrap().to_string(), "g:2:46");
}

#[test]
fn diagnostics_are_data_and_stop_at_the_limit() {
    let grammar = r#"token <unused> = r"u"; skip r"\s+";
        <all> ::= <x> | <all> <x>; <x> ::= "é" where false;"#;
    let translator = load(grammar);
    let warnings = translator.warnings();
    let severities: Vec<_> = warnings.iter().map(|warning| warning.severity).collect();
    assert_eq!(severities, [Severity::Warning]);

    let mut options = Options::default();
    options.max_errors = 2;
    let errors = translator
        .translate_to_string_with(&Source::new("in", "\u{feff}é é\r\né"), &options)
        .unwrap_err();
    let second = errors[1].location().unwrap();
    assert_eq!(second.source().name(), "in");
    assert_eq!(second.line(), 1);
    assert_eq!(second.column(), 3);
    assert_eq!(second.range(), 3..5);
    let codes: Vec<_> = errors.iter().map(|error| error.code).collect();
    assert_eq!(codes, ["E1102", "E1102", "W1001"]);
}
