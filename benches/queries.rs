//! Generates the grammar of a query language of any size, for NEATS and for Bison.
//!
//! It has what makes the grammars of SQL hard: hundreds of kinds of statement, keywords that may
//! also be names, optional clauses, and many levels of operators.

use std::fmt::Write;

use fastrand::Rng;

const OPERATORS: usize = 24;

/// A terminal starts with a capital, and a nonterminal does not.
pub struct Grammar {
    /// Each left side, and its right side with spaces between the symbols.
    pub rules: Vec<(String, String)>,
    keywords: usize,
}

impl Grammar {
    pub fn new(statements: usize) -> Self {
        let keywords = statements.div_ceil(2) + 2;
        let mut grammar = Self { rules: Vec::new(), keywords };
        grammar.add("script", &["statement END", "script statement END"]);
        grammar.add("values", &["value", "values COMMA value"]);
        grammar.add(
            "value",
            &["name", "name LEFT values RIGHT", "LEFT value RIGHT"],
        );
        for level in 0..OPERATORS {
            grammar.add("value", &[&format!("value OPERATOR{level} value")]);
        }
        grammar.add("name", &["WORD", "keyword"]);
        for keyword in 0..keywords {
            grammar.add("keyword", &[&format!("KEY{keyword}")]);
        }

        let mut rng = Rng::with_seed(1);
        for index in 0..statements {
            let verb = format!("{} KEY{}", ["CREATE", "DROP"][index % 2], index / 2);
            let subject = ["name", "value", "values"][rng.usize(..3)];
            let [first, second, third] = [(); 3].map(|()| rng.usize(..keywords));
            let rest = format!("{subject} KEY{first} KEY{second} clause{index}");
            grammar.add("statement", &[&format!("command{index}")]);
            grammar.add(&format!("command{index}"), &[&format!("{verb} {rest}")]);
            grammar.add(
                &format!("clause{index}"),
                &["", &format!("KEY{third} name")],
            );
        }
        grammar
    }

    fn add(&mut self, left: &str, right_sides: &[&str]) {
        for &right in right_sides {
            self.rules.push((left.to_owned(), right.to_owned()));
        }
    }

    pub fn for_neats(&self) -> String {
        let mut text = String::from("skip r\"\\s+\";\n");
        for level in 0..OPERATORS {
            let _ = writeln!(text, "precedence left \"OPERATOR{level}\";");
        }
        for (left, right) in &self.rules {
            let _ = write!(text, "<{left}> ::=");
            for symbol in right.split_whitespace() {
                let is_terminal = symbol.starts_with(char::is_uppercase);
                let [open, close] = if is_terminal { ['"', '"'] } else { ['<', '>'] };
                let _ = write!(text, " {open}{symbol}{close}");
            }
            text += if right.is_empty() {
                " <empty>;\n"
            } else {
                ";\n"
            };
        }
        text
    }

    pub fn for_bison(&self) -> String {
        let mut text = String::from("%token CREATE DROP END COMMA LEFT RIGHT WORD\n");
        for keyword in 0..self.keywords {
            let _ = writeln!(text, "%token KEY{keyword}");
        }
        for level in 0..OPERATORS {
            let _ = writeln!(text, "%left OPERATOR{level}");
        }
        text += "%%\n";
        for (left, right) in &self.rules {
            let _ = writeln!(text, "{left}: {right};");
        }
        text
    }
}
