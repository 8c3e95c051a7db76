//! Code for the machine with registers A and B computes the value of its expression.

use fastrand::Rng;
use neats::Translator;

use crate::support::{accepts, project};

struct Expression {
    text: String,
    value: i64,
}

/// One of the variables `v0`, `v1`, …, which hold `values`, or an expression in parentheses.
fn random_factor(rng: &mut Rng, values: &[i64], depth: u32) -> Expression {
    if depth > 0 && rng.bool() {
        let Expression { text, value } = random_expression(rng, values, depth - 1);
        return Expression { text: format!("({text})"), value };
    }
    let index = rng.usize(..values.len());
    Expression { text: format!("v{index}"), value: values[index] }
}

/// Up to three factors, joined by `*` or `+`.
fn random_expression(rng: &mut Rng, values: &[i64], depth: u32) -> Expression {
    let first = random_factor(rng, values, depth);
    let mut text = first.text;
    let mut earlier_terms = 0;
    let mut last_term = first.value;
    for _ in 0..rng.u8(..3) {
        let factor = random_factor(rng, values, depth);
        if rng.bool() {
            text += &format!(" * {}", factor.text);
            last_term *= factor.value;
        } else {
            text += &format!(" + {}", factor.text);
            earlier_terms += last_term;
            last_term = factor.value;
        }
    }
    Expression { text, value: earlier_terms + last_term }
}

#[test]
fn random_expressions_are_compiled_and_run() {
    let compiler = Translator::load(project("languages/ab/code.eag")).unwrap();
    let machine = Translator::load(project("languages/ab/machine.eag")).unwrap();
    let mut rng = Rng::with_seed(4);
    for _ in 0..500 {
        let mut values = Vec::new();
        let mut declarations = Vec::new();
        for index in 0..rng.usize(1..6) {
            let value = rng.i64(-3..=3);
            values.push(value);
            declarations.push(format!("v{index} = {value}"));
        }
        let Expression { text, value } = random_expression(&mut rng, &values, 3);
        let program = format!("{}: {text}", declarations.join(", "));

        let code = accepts(&compiler, &program);
        assert_eq!(accepts(&machine, &code), format!("{value}\n"), "{program}");
    }
}
