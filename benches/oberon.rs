//! Generates Oberon-0 programs of any size.
//!
//! They are valid, and they run to their end without input.

use fastrand::Rng;

const HEADING: &str = "\
MODULE Generated;
  CONST Size = 16; Mask = Size * Size - 1;
  TYPE
    Row = ARRAY Size OF INTEGER;
    Table = RECORD count: INTEGER; full: BOOLEAN; rows: ARRAY Size OF Row END;
  VAR table: Table; total: INTEGER;
";

/// What each procedure declares. `depth` bounds the chain of calls to earlier procedures.
const DECLARATIONS: &str = "    CONST Step = Size DIV 4;
    TYPE Pair = RECORD left, right: INTEGER END;
    VAR a, b, i0, i1: INTEGER; done: BOOLEAN; pair: Pair; row: Row;
    PROCEDURE Mix(VAR p: Pair; n: INTEGER);
    BEGIN p.left := p.right + n * Step; p.right := total MOD Mask
    END Mix;
  BEGIN
";

/// How deep compound statements nest. `DECLARATIONS` has a loop counter for each level.
const MAX_NESTING: usize = 2;

/// A program of about this many lines, with at least one procedure.
///
/// The same seed gives the same program.
pub fn program(lines: usize, seed: u64) -> String {
    let mut writer = Writer { random: Rng::with_seed(seed), text: String::new(), lines: 0 };
    writer.block(HEADING);
    let mut procedures = 0;
    // The module's body takes a line for each procedure.
    while procedures == 0 || writer.lines + procedures + 20 < lines {
        writer.procedure(procedures);
        procedures += 1;
    }
    writer.line(0, "BEGIN");
    for number in 0..procedures {
        let call = format!("P{number}(table, 2, total); Write(total); WriteLn;");
        writer.line(1, &call);
    }
    writer.line(0, "END Generated.");
    writer.text
}

struct Writer {
    random: Rng,
    text: String,
    lines: usize,
}

impl Writer {
    fn block(&mut self, text: &str) {
        for line in text.lines() {
            self.line(0, line);
        }
    }

    fn line(&mut self, indent: usize, text: &str) {
        self.text += &"  ".repeat(indent);
        self.text += text;
        self.text.push('\n');
        self.lines += 1;
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn procedure(&mut self, number: usize) {
        let formals = "VAR t: Table; depth: INTEGER; VAR result: INTEGER";
        self.line(1, &format!("PROCEDURE P{number}({formals});"));
        self.block(DECLARATIONS);
        for _ in 0..self.random.usize(4..10) {
            self.statement(0);
        }
        let callee = self.random.usize(..=number);
        let call = format!("IF depth > 0 THEN P{callee}(t, depth - 1, b) END;");
        self.line(2, &call);
        self.line(2, "result := result + a + b + pair.left + t.count");
        self.line(1, &format!("END P{number};"));
    }

    fn statement(&mut self, nesting: usize) {
        let indent = nesting + 2;
        // A loop counts in the variable of its level of nesting, which nothing else changes.
        let counter = format!("i{nesting}");
        let value = self.integer(2);
        let condition = self.condition();
        // The kinds from 6 on are compound statements.
        let kinds = if nesting < MAX_NESTING { 10 } else { 6 };
        match self.random.u8(..kinds) {
            0..=3 => {
                let variable = self.variable();
                self.line(indent, &format!("{variable} := {value};"));
            }
            4 => {
                let variable = self.pick(&["done", "t.full"]);
                self.line(indent, &format!("{variable} := {condition};"));
            }
            5 => self.line(indent, &format!("Mix(pair, {value});")),
            6 => {
                let second_condition = self.condition();
                let branches = self.random.usize(1..=3);
                self.clause(nesting, &format!("IF {condition} THEN"));
                if branches >= 2 {
                    self.clause(nesting, &format!("ELSIF {second_condition} THEN"));
                }
                if branches == 3 {
                    self.clause(nesting, "ELSE");
                }
                self.line(indent, "END;");
            }
            7 => {
                let range = self.pick(&["0 TO Size - 1", "Size TO 1 BY -Step"]);
                self.clause(nesting, &format!("FOR {counter} := {range} DO"));
                self.line(indent, "END;");
            }
            8 => {
                let heading = format!("{counter} := Step; WHILE {counter} > 0 DO");
                self.clause(nesting, &heading);
                self.line(indent, &format!("{counter} := {counter} - 1 END;"));
            }
            _ => {
                self.clause(nesting, &format!("CASE ({value}) MOD 8 OF 0, Step:"));
                self.clause(nesting, "| 1..3:");
                self.clause(nesting, "ELSE");
                self.line(indent, "END;");
            }
        }
    }

    /// Writes a part of a compound statement: a heading, and one or two statements under it.
    fn clause(&mut self, nesting: usize, heading: &str) {
        self.line(nesting + 2, heading);
        for _ in 0..self.random.usize(1..=2) {
            self.statement(nesting + 1);
        }
    }

    fn variable(&mut self) -> String {
        let index = format!("{} MOD Size", self.pick(&["a", "b", "i0", "i1", "total"]));
        match self.random.u8(..6) {
            0 => format!("row[{index}]"),
            1 => format!("t.rows[{}][{index}]", self.random.u8(..16)),
            _ => self
                .pick(&["a", "b", "pair.left", "pair.right", "t.count"])
                .into(),
        }
    }

    fn integer(&mut self, depth: u32) -> String {
        // The kinds from 4 on have operands.
        let kinds = if depth == 0 { 4 } else { 9 };
        match self.random.u8(..kinds) {
            0 => self.random.u16(..1000).to_string(),
            1 => self.pick(&["Mask", "Step", "depth", "i0", "total"]).into(),
            2 | 3 => self.variable(),
            4 => {
                let operator = self.pick(&["DIV", "MOD"]);
                let dividend = self.integer(depth - 1);
                let divisor = self.random.u8(1..100);
                format!("({dividend}) {operator} {divisor}")
            }
            _ => {
                let operator = self.pick(&["+", "-", "*"]);
                let left = self.integer(depth - 1);
                let right = self.integer(depth - 1);
                format!("{left} {operator} {right}")
            }
        }
    }

    fn condition(&mut self) -> String {
        let relation = self.pick(&["=", "#", "<", "<=", ">", ">="]);
        let comparison = format!("{} {relation} {}", self.variable(), self.integer(1));
        match self.random.u8(..4) {
            0 => format!("({comparison}) & ~done"),
            1 => format!("t.full OR ({comparison})"),
            _ => comparison,
        }
    }
}
