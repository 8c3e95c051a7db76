//! Code for the machine with registers A and B computes the value of its expression.

use neats::Translator;

use crate::support::{accepts, project};

fn expression(random: &mut fastrand::Rng, values: &[i64], depth: u32) -> (String, i64) {
    let factor = |random: &mut fastrand::Rng| {
        if depth > 0 && random.bool() {
            let (text, value) = expression(random, values, depth - 1);
            return (format!("({text})"), value);
        }
        let index = random.usize(..values.len());
        (format!("v{index}"), values[index])
    };
    let (mut text, mut product) = factor(random);
    let mut sum = 0;
    for _ in 0..random.u8(..3) {
        let (next, value) = factor(random);
        let is_product = random.bool();
        text += &format!(" {} {next}", if is_product { '*' } else { '+' });
        (sum, product) = if is_product {
            (sum, product * value)
        } else {
            (sum + product, value)
        };
    }
    (text, sum + product)
}

#[test]
fn random_expressions_are_compiled_and_run() {
    let [code, machine] = ["code", "machine"]
        .map(|name| Translator::load(project(&format!("languages/ab/{name}.eag"))).unwrap());
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..500 {
        let values: Vec<i64> = (0..random.usize(1..6))
            .map(|_| random.i64(-3..=3))
            .collect();
        let variables: Vec<_> = values
            .iter()
            .enumerate()
            .map(|(index, value)| format!("v{index} = {value}"))
            .collect();
        let (text, value) = expression(&mut random, &values, 3);
        let program = format!("{}: {text}", variables.join(", "));
        assert_eq!(
            accepts(&machine, &accepts(&code, &program)),
            format!("{value}\n"),
            "{program}"
        );
    }
}
