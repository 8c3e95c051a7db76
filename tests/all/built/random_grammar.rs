//! Makes random specifications, and sentences of their languages.
//!
//! Every production starts with a word of its own, so the grammar is LR. The exception is the
//! *twins*: two nonterminals that derive the same phrases, and so make them ambiguous.
//! Nonterminals are known by their numbers, and are written `<n0>`, `<n1>` and so on.

use fastrand::Rng;

const PRELUDE: &str = r#"
    token <number ^Integer> = r"[0-9]+";
    skip r" ";
    start <start>;
    nonterminal <half !Integer ^Integer>;
    <half !N ^0> ::= <empty> where N < 2 where N > -3;
    <half !N ^H + 1> ::= <half !N - 2 ^H> where N >= 2;
    function digits(N: Integer, SUM: Integer): Integer =
        if N < 1 then SUM else digits(N / 10, SUM + N % 10);
"#;

const OUTPUT_PRELUDE: &str = r#"
    output o;
    terminal <put !Integer>;
    nonterminal <twice !Integer>;
    <twice !X> ::= <put !X> "and {X}";
"#;

/// A specification, which may be circular.
pub struct RandomGrammar {
    pub text: String,
    productions: Vec<Production>,
}

/// The numbers of a nonterminal's positions, which are all of the domain `Integer`.
#[derive(Clone, Copy)]
struct Signature {
    inherited: usize,
    synthesized: usize,
}

struct Production {
    left: usize,
    /// The number of the word that it starts with, or `None` if its one child is all there is.
    word: Option<usize>,
    children: Vec<usize>,
}

/// The variables of one rule. A *place* is 0 for the left side, and counts the children from 1.
struct RuleVariables {
    /// For each place, the variables at its defining positions.
    defined: Vec<Vec<String>>,
    /// All that the rule may use.
    usable: Vec<String>,
}

/// Whether a rule must leave some phrases to a later one.
#[derive(Clone, Copy)]
enum Coverage {
    /// Its condition fails for about half of the values.
    Half,
    /// It mostly has no condition, and otherwise one that seldom fails.
    NearlyAll,
}

/// Writes the rules of a grammar whose signatures have been chosen.
struct RuleWriter<'r> {
    random: &'r mut Rng,
    input_signatures: Vec<Signature>,
    output_signatures: Vec<Signature>,
    input_rules: String,
    output_rules: String,
}

impl RandomGrammar {
    pub fn new(random: &mut Rng) -> Self {
        let has_twins = random.u8(..3) == 0;
        let mut count = random.usize(1..4);
        let first_twin = count;
        let mut productions = random_productions(random, count);
        if has_twins {
            add_twins(random, &mut productions, first_twin);
            count += 2;
        }

        let input_signatures = random_signatures(random, count, 2);
        let output_signatures = random_signatures(random, count, 1);
        let mut writer = RuleWriter {
            random,
            input_rules: PRELUDE.to_owned() + &declarations(&input_signatures),
            output_rules: OUTPUT_PRELUDE.to_owned() + &declarations(&output_signatures),
            input_signatures,
            output_signatures,
        };
        if has_twins {
            let second_twin = first_twin + 1;
            writer.input_rules += &format!("allow conflicts <n{first_twin}>, <n{second_twin}>;\n");
        }

        for (index, production) in productions.iter().enumerate() {
            let rules = 1 + usize::from(writer.random.u8(..4) == 0);
            for rule in 1..=rules {
                // The first twin gives way to the second now and then.
                let coverage = if rule < rules || production.left == first_twin {
                    Coverage::Half
                } else {
                    Coverage::NearlyAll
                };
                writer.write_rule(production, &format!("r{index}-{rule}"), coverage);
            }
        }
        Self { text: writer.input_rules + &writer.output_rules, productions }
    }

    /// A sentence of the context-free grammar, which the constraints may still reject.
    pub fn sentence(&self, random: &mut Rng) -> String {
        let mut text = String::new();
        let mut pending = vec![0];
        let mut phrases_left = random.i32(1..14);
        while let Some(left) = pending.pop() {
            let is_candidate = |production: &&Production| production.left == left;
            let candidates: Vec<_> = self.productions.iter().filter(is_candidate).collect();

            // Only the first production of a nonterminal is sure to lead to an end.
            phrases_left -= 1;
            let production = if phrases_left > 0 {
                let first = usize::from(candidates.len() > 1);
                candidates[random.usize(first..candidates.len())]
            } else {
                candidates[0]
            };
            if let Some(word) = production.word {
                text += &format!("w{word}; {} ", random.u8(..30));
            }
            pending.extend(production.children.iter().rev());
        }
        text
    }
}

/// Two or three productions for each of `count` nonterminals. The first has no children.
fn random_productions(random: &mut Rng, count: usize) -> Vec<Production> {
    let mut productions = Vec::new();
    for left in 0..count {
        for index in 0..random.usize(2..4) {
            let lengths = if index == 0 { 0..=0 } else { 1..=2 };
            let length = random.usize(lengths);
            let children = (0..length).map(|_| random.usize(..count)).collect();
            productions.push(Production { left, word: Some(productions.len()), children });
        }
    }
    productions
}

/// Adds two nonterminals with the same right side, either of which `<n0>` may be.
fn add_twins(random: &mut Rng, productions: &mut Vec<Production>, first_twin: usize) {
    let word = Some(productions.len());
    let child = random.usize(..first_twin);
    for twin in [first_twin, first_twin + 1] {
        productions.push(Production { left: twin, word, children: vec![child] });
        productions.push(Production { left: 0, word: None, children: vec![twin] });
    }
}

fn random_signatures(random: &mut Rng, count: usize, most_positions: usize) -> Vec<Signature> {
    let signature = |_| Signature {
        inherited: random.usize(..=most_positions),
        synthesized: random.usize(..=most_positions),
    };
    (0..count).map(signature).collect()
}

/// Declares the nonterminals, and derives `<n0>` from the start symbol.
fn declarations(signatures: &[Signature]) -> String {
    let mut text = String::new();
    for (index, signature) in signatures.iter().enumerate() {
        let inherited = " !Integer".repeat(signature.inherited);
        let synthesized = " ^Integer".repeat(signature.synthesized);
        text += &format!("nonterminal <n{index}{inherited}{synthesized}>;\n");
    }
    let inherited = " !4".repeat(signatures[0].inherited);
    let synthesized = " ^_".repeat(signatures[0].synthesized);
    text + &format!("<start> ::= (root) <n0{inherited}{synthesized}>;\n")
}

/// A nonterminal with its positions filled.
fn form(name: &str, inherited: &[String], synthesized: &[String]) -> String {
    let mut text = format!("<{name}");
    for content in inherited {
        text += &format!(" !{content}");
    }
    for content in synthesized {
        text += &format!(" ^{content}");
    }
    text + ">"
}

impl RuleVariables {
    /// Makes a variable that starts with the letter for each defining position.
    fn new(production: &Production, signatures: &[Signature], letter: char) -> Self {
        let mut counts = vec![signatures[production.left].inherited];
        for &child in &production.children {
            counts.push(signatures[child].synthesized);
        }

        let mut defined = Vec::new();
        for (place, count) in counts.into_iter().enumerate() {
            let variable = |position| format!("{letter}{place}x{position}");
            defined.push(Vec::from_iter((0..count).map(variable)));
        }
        Self { usable: defined.concat(), defined }
    }
}

impl RuleWriter<'_> {
    /// Writes an input rule, and one or two output rules for it.
    fn write_rule(&mut self, production: &Production, label: &str, coverage: Coverage) {
        let mut variables = RuleVariables::new(production, &self.input_signatures, 'V');
        let mut right = Vec::new();
        if let Some(word) = production.word {
            right.push(format!("\"w{word};\" <number ^N>"));
            variables.usable.push("N".into());
        }
        for (place, &child) in (1..).zip(&production.children) {
            let signature = self.input_signatures[child];
            right.push(self.child(&format!("n{child}"), signature, place, &variables));
        }
        if self.random.u8(..8) == 0 {
            right.push(format!("<half !{} ^H>", self.operand(&variables.usable)));
            variables.usable.push("H".into());
        }

        let signature = self.input_signatures[production.left];
        let left = self.left_side(production.left, signature, &variables);
        let tested = if self.random.bool() {
            &variables.usable
        } else {
            &variables.defined[0]
        };
        let condition = self.condition(tested, coverage);
        self.input_rules += &format!("{left} ::= ({label}) {}{condition};\n", right.join(" "));

        if self.random.u8(..5) == 0 {
            self.write_output_rule(production, label, &variables.usable, Coverage::Half);
        }
        self.write_output_rule(production, label, &variables.usable, Coverage::NearlyAll);
    }

    /// Writes an output rule, which may reorder the children and leave one out.
    fn write_output_rule(
        &mut self,
        production: &Production,
        label: &str,
        input_variables: &[String],
        coverage: Coverage,
    ) {
        let mut variables = RuleVariables::new(production, &self.output_signatures, 'W');
        let mut places: Vec<usize> = (1..=production.children.len()).collect();
        if self.random.u8(..3) == 0 {
            self.random.shuffle(&mut places);
        }
        if self.random.u8(..8) == 0
            && let Some(left_out) = places.pop()
        {
            variables.defined[left_out].clear();
        }
        variables.usable = [&variables.defined.concat(), input_variables].concat();

        let mut right = Vec::new();
        for place in places {
            let child = production.children[place - 1];
            let so_far = production.children[..place].iter();
            let occurrence = so_far.filter(|&&other| other == child).count();
            let name = format!("n{child}#{occurrence}");
            right.push(self.child(&name, self.output_signatures[child], place, &variables));
        }
        let fewest_symbols = usize::from(right.is_empty());
        for _ in 0..self.random.usize(fewest_symbols..3) {
            let value = self.expression(&variables.usable);
            let symbols = [
                format!("<put !{value}>"),
                format!("\"{label}: {{{value}}}\""),
                format!("<twice !{value}>"),
            ];
            let index = self.random.usize(..=right.len());
            right.insert(index, self.random.choice(symbols).unwrap());
        }

        let signature = self.output_signatures[production.left];
        let left = self.left_side(production.left, signature, &variables);
        let condition = self.condition(&variables.usable, coverage);
        self.output_rules += &format!("{left} ::= ({label}) {}{condition};\n", right.join(" "));
    }

    fn left_side(
        &mut self,
        left: usize,
        signature: Signature,
        variables: &RuleVariables,
    ) -> String {
        let synthesized: Vec<_> = (0..signature.synthesized)
            .map(|_| self.expression(&variables.usable))
            .collect();
        form(&format!("n{left}"), &variables.defined[0], &synthesized)
    }

    /// An inherited position mostly reads what is to its left, so that few grammars are circular.
    fn child(
        &mut self,
        name: &str,
        signature: Signature,
        place: usize,
        variables: &RuleVariables,
    ) -> String {
        let to_the_left = variables.defined[..place].concat();
        let mut inherited = Vec::new();
        for _ in 0..signature.inherited {
            let readable = if self.random.u8(..3) == 0 {
                &variables.usable
            } else {
                &to_the_left
            };
            inherited.push(self.expression(readable));
        }
        form(name, &inherited, &variables.defined[place])
    }

    fn condition(&mut self, variables: &[String], coverage: Coverage) -> String {
        let operand = self.operand(variables);
        let is_rare = self.random.u8(..12) == 0;
        match coverage {
            Coverage::Half => format!(" where {operand} % 2 == 0"),
            Coverage::NearlyAll if is_rare => format!(" where {operand} % 7 != 3"),
            Coverage::NearlyAll => String::new(),
        }
    }

    fn expression(&mut self, variables: &[String]) -> String {
        let first = self.operand(variables);
        let second = self.operand(variables);
        match self.random.u8(..24) {
            0..11 => first,
            11..15 => format!("({first} * 3 + {second}) % 101"),
            15 => format!("100 / ({first} % 13)"),
            16 => format!("(if {first} % 2 == 0 then {second} else 7)"),
            17 => format!("digits({first}, 0)"),
            18 => format!("[0 -> 5, 1 -> {second}, 2 -> 4][abs({first}) % 3]"),
            19 => "unique()".into(),
            _ => self.random.u8(..9).to_string(),
        }
    }

    /// One of the variables, or a number if there are none.
    fn operand(&mut self, variables: &[String]) -> String {
        match self.random.choice(variables) {
            Some(variable) => variable.clone(),
            None => self.random.u8(..9).to_string(),
        }
    }
}
