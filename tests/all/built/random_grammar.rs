//! Random specifications with sentences of their languages.
//!
//! Every production starts with a word of its own, so the grammar is LR, but for the twins: two nonterminals
//! that derive the same phrases and make them ambiguous.

use fastrand::Rng;

#[derive(Clone, Copy)]
struct Signature {
    inherited: usize,
    synthesized: usize,
}

struct Production {
    left: usize,
    /// `None` if its one child is all there is.
    word: Option<usize>,
    children: Vec<usize>,
}

pub struct Grammar {
    pub text: String,
    productions: Vec<Production>,
}

struct Writer<'r> {
    random: &'r mut Rng,
    input: Vec<Signature>,
    output: Vec<Signature>,
}

const PRELUDE: &str = r#"
    token <number ^Integer> = r"[0-9]+";
    skip r" ";
    start <start>;
    nonterminal <half !Integer ^Integer>;
    <half !N ^0> ::= <empty> where N < 2 where N > -3;
    <half !N ^H + 1> ::= <half !N - 2 ^H> where N >= 2;
    function digits(N: Integer, SUM: Integer): Integer = if N < 1 then SUM else digits(N / 10, SUM + N % 10);
"#;

/// Symbols with their positions filled: variables that start with a letter, and expressions.
struct Forms {
    defined: Vec<Vec<String>>,
    all: Vec<String>,
}

impl Writer<'_> {
    fn variable(&mut self, variables: &[String]) -> String {
        self.random
            .choice(variables)
            .cloned()
            .unwrap_or_else(|| self.random.u8(..9).to_string())
    }

    fn expression(&mut self, variables: &[String]) -> String {
        let (one, other) = (self.variable(variables), self.variable(variables));
        match self.random.u8(..24) {
            0..11 => one,
            11..15 => format!("({one} * 3 + {other}) % 101"),
            15 => format!("100 / ({one} % 13)"),
            16 => format!("(if {one} % 2 == 0 then {other} else 7)"),
            17 => format!("digits({one}, 0)"),
            18 => format!("[0 -> 5, 1 -> {other}, 2 -> 4][abs({one}) % 3]"),
            19 => "unique()".into(),
            _ => self.random.u8(..9).to_string(),
        }
    }

    /// An inherited position mostly reads what is to its left, so that few grammars are circular.
    fn symbol(&mut self, name: usize, signature: Signature, place: usize, forms: &Forms) -> String {
        let mut text = format!("<n{name}");
        let applied = if place == 0 {
            signature.synthesized
        } else {
            signature.inherited
        };
        let mut values = Vec::new();
        for _ in 0..applied {
            let is_free = place == 0 || self.random.u8(..3) == 0;
            values.push(self.expression(&if is_free {
                forms.all.clone()
            } else {
                forms.defined[..place].concat()
            }));
        }
        let (inherited, synthesized) = if place == 0 {
            (&forms.defined[0], &values)
        } else {
            (&values, &forms.defined[place])
        };
        inherited
            .iter()
            .take(signature.inherited)
            .for_each(|it| text += &format!(" !{it}"));
        synthesized.iter().for_each(|it| text += &format!(" ^{it}"));
        text + ">"
    }

    fn forms(production: &Production, signatures: &[Signature], letter: char) -> Forms {
        let counts = production
            .children
            .iter()
            .map(|&child| signatures[child].synthesized);
        let counts = std::iter::once(signatures[production.left].inherited).chain(counts);
        let names = |(place, count)| {
            (0..count)
                .map(|it| format!("{letter}{place}x{it}"))
                .collect()
        };
        let defined: Vec<Vec<String>> = counts.enumerate().map(names).collect();
        Forms { all: defined.concat(), defined }
    }

    fn condition(&mut self, variables: &[String], is_last: bool) -> String {
        let variable = self.variable(variables);
        match (is_last, self.random.u8(..12)) {
            (false, _) => format!(" where {variable} % 2 == 0"),
            (true, 0) => format!(" where {variable} % 7 != 3"),
            _ => String::new(),
        }
    }

    /// An input rule, and its output rules.
    fn rule(&mut self, production: &Production, label: &str, is_last: bool) -> (String, String) {
        let mut forms = Self::forms(production, &self.input, 'V');
        let mut right = production
            .word
            .map_or(String::new(), |word| format!(" \"w{word};\" <number ^N>"));
        forms.all.extend(production.word.map(|_| "N".into()));
        for (index, &child) in production.children.iter().enumerate() {
            right += &format!(
                " {}",
                self.symbol(child, self.input[child], index + 1, &forms)
            );
        }
        if self.random.u8(..8) == 0 {
            right += &format!(" <half !{} ^H>", self.variable(&forms.all));
            forms.all.push("H".into());
        }
        let left = self.symbol(production.left, self.input[production.left], 0, &forms);
        let tested = if self.random.bool() {
            forms.all.clone()
        } else {
            forms.defined[0].clone()
        };
        let input = format!(
            "{left} ::= ({label}){right}{};\n",
            self.condition(&tested, is_last)
        );
        let count = 1 + usize::from(self.random.u8(..5) == 0);
        (
            input,
            (1..=count)
                .map(|it| self.output_rule(production, label, &forms.all, it == count))
                .collect(),
        )
    }

    fn output_rule(
        &mut self,
        production: &Production,
        label: &str,
        input: &[String],
        is_last: bool,
    ) -> String {
        let mut forms = Self::forms(production, &self.output, 'W');
        let mut places: Vec<usize> = (1..=production.children.len()).collect();
        if self.random.u8(..3) == 0 {
            self.random.shuffle(&mut places);
        }
        if self.random.u8(..8) == 0 {
            places
                .pop()
                .into_iter()
                .for_each(|place| forms.defined[place].clear());
        }
        forms.all = [&forms.defined.concat(), input].concat();
        let mut items = Vec::new();
        for place in places {
            let child = production.children[place - 1];
            let number = production.children[..place]
                .iter()
                .filter(|&&other| other == child)
                .count();
            let symbol = self.symbol(child, self.output[child], place, &forms);
            items.push(symbol.replacen(&format!("<n{child}"), &format!("<n{child}#{number}"), 1));
        }
        for _ in 0..self.random.usize(usize::from(items.is_empty())..3) {
            let value = self.expression(&forms.all);
            let kinds = [
                format!("<put !{value}>"),
                format!("\"{label}: {{{value}}}\""),
                format!("<twice !{value}>"),
            ];
            items.insert(
                self.random.usize(..=items.len()),
                self.random.choice(kinds).unwrap(),
            );
        }
        let left = self.symbol(production.left, self.output[production.left], 0, &forms);
        format!(
            "{left} ::= ({label}) {}{};\n",
            items.join(" "),
            self.condition(&forms.all, is_last)
        )
    }
}

fn declarations(signatures: &[Signature]) -> String {
    let one = |(index, it): (usize, &Signature)| {
        format!(
            "nonterminal <n{index}{}{}>;\n",
            " !Integer".repeat(it.inherited),
            " ^Integer".repeat(it.synthesized)
        )
    };
    signatures.iter().enumerate().map(one).collect()
}

fn productions(random: &mut Rng, count: usize, has_twins: bool) -> Vec<Production> {
    let (mut all, plain) = (Vec::new(), if has_twins { count - 2 } else { count });
    for left in 0..plain {
        for index in 0..random.usize(2..4) {
            let children =
                (0..random.usize(index.min(1)..=2 * index.min(1))).map(|_| random.usize(..plain));
            all.push(Production { left, word: Some(all.len()), children: children.collect() });
        }
    }
    if has_twins {
        let (word, children) = (Some(all.len()), vec![random.usize(..plain)]);
        for twin in plain..count {
            all.push(Production { left: twin, word, children: children.clone() });
            all.push(Production { left: 0, word: None, children: vec![twin] });
        }
    }
    all
}

impl Grammar {
    /// It may be circular.
    pub fn new(random: &mut Rng) -> Self {
        let has_twins = random.u8(..3) == 0;
        let count = random.usize(1..4) + 2 * usize::from(has_twins);
        let productions = productions(random, count, has_twins);
        let mut signatures = |most: usize| -> Vec<_> {
            (0..count)
                .map(|_| Signature {
                    inherited: random.usize(..=most),
                    synthesized: random.usize(..=most),
                })
                .collect()
        };
        let (input, output) = (signatures(2), signatures(1));
        let mut text = PRELUDE.to_owned() + &declarations(&input);
        let mut outputs = format!(
            "output o;\nterminal <put !Integer>;\n{}",
            declarations(&output)
        );
        outputs += "nonterminal <twice !Integer>;\n<twice !X> ::= <put !X> \"and {X}\";\n";
        let root = |it: Signature| {
            format!(
                "<n0{}{}>",
                " !4".repeat(it.inherited),
                " ^_".repeat(it.synthesized)
            )
        };
        text += &format!("<start> ::= (root) {};\n", root(input[0]));
        outputs += &format!("<start> ::= (root) {};\n", root(output[0]));
        if has_twins {
            text += &format!("allow conflicts <n{}>, <n{}>;\n", count - 2, count - 1);
        }
        let mut writer = Writer { random, input, output };
        for (index, production) in productions.iter().enumerate() {
            let rules = 1 + usize::from(writer.random.u8(..4) == 0);
            for rule in 1..=rules {
                // The first twin gives way to the second now and then.
                let is_last = rule == rules && !(has_twins && production.left == count - 2);
                let (input, output) = writer.rule(production, &format!("r{index}-{rule}"), is_last);
                (text, outputs) = (text + &input, outputs + &output);
            }
        }
        Self { text: text + &outputs, productions }
    }

    pub fn sentence(&self, random: &mut Rng) -> String {
        let (mut text, mut pending, mut size) = (String::new(), vec![0], random.i32(1..14));
        while let Some(left) = pending.pop() {
            let own: Vec<_> = self
                .productions
                .iter()
                .filter(|production| production.left == left)
                .collect();
            size -= 1;
            let production = if size > 0 {
                own[random.usize(usize::from(own.len() > 1)..own.len())]
            } else {
                own[0]
            };
            text.extend(
                production
                    .word
                    .map(|word| format!("w{word}; {} ", random.u8(..30))),
            );
            pending.extend(production.children.iter().rev());
        }
        text
    }
}
