//! Generates Oberon-0 programs of any size. They are valid, and they run to their end without input.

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

/// A program of about so many lines, with at least one procedure. The same seed gives the same program.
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
        writer.line(
            1,
            &format!("P{number}(table, 2, total); Write(total); WriteLn;"),
        );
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
        text.lines().for_each(|line| self.line(0, line));
    }

    fn line(&mut self, level: usize, text: &str) {
        self.text
            .extend(std::iter::repeat_n("  ", level).chain([text, "\n"]));
        self.lines += 1;
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn procedure(&mut self, number: usize) {
        self.line(
            1,
            &format!("PROCEDURE P{number}(VAR t: Table; depth: INTEGER; VAR result: INTEGER);"),
        );
        self.block(DECLARATIONS);
        for _ in 0..self.random.usize(4..10) {
            self.statement(0);
        }
        let callee = self.random.usize(..=number);
        self.line(
            2,
            &format!("IF depth > 0 THEN P{callee}(t, depth - 1, b) END;"),
        );
        self.line(2, "result := result + a + b + pair.left + t.count");
        self.line(1, &format!("END P{number};"));
    }

    /// A loop counts in the variable of its level of nesting, which nothing else changes.
    fn statement(&mut self, nesting: usize) {
        let (counter, value, condition) =
            (format!("i{nesting}"), self.integer(2), self.condition());
        let (parts, end) = match self.random.u8(..if nesting < 2 { 10 } else { 6 }) {
            0..=3 => (vec![], format!("{} := {value};", self.variable())),
            4 => (
                vec![],
                format!("{} := {condition};", self.pick(&["done", "t.full"])),
            ),
            5 => (vec![], format!("Mix(pair, {value});")),
            6 => {
                let elsif = format!("ELSIF {} THEN", self.condition());
                let mut parts = vec![format!("IF {condition} THEN"), elsif, "ELSE".into()];
                parts.truncate(self.random.usize(1..=3));
                (parts, "END;".into())
            }
            7 => {
                let range = self.pick(&["0 TO Size - 1", "Size TO 1 BY -Step"]);
                (vec![format!("FOR {counter} := {range} DO")], "END;".into())
            }
            8 => {
                let heading = format!("{counter} := Step; WHILE {counter} > 0 DO");
                (vec![heading], format!("{counter} := {counter} - 1 END;"))
            }
            _ => {
                let heading = format!("CASE ({value}) MOD 8 OF 0, Step:");
                (
                    vec![heading, "| 1..3:".into(), "ELSE".into()],
                    "END;".into(),
                )
            }
        };
        for part in parts {
            self.line(nesting + 2, &part);
            for _ in 0..self.random.usize(1..=2) {
                self.statement(nesting + 1);
            }
        }
        self.line(nesting + 2, &end);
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
        match self.random.u8(..if depth == 0 { 4 } else { 9 }) {
            0 => self.random.u16(..1000).to_string(),
            1 => self.pick(&["Mask", "Step", "depth", "i0", "total"]).into(),
            2 | 3 => self.variable(),
            4 => {
                let operator = self.pick(&["DIV", "MOD"]);
                format!(
                    "({}) {operator} {}",
                    self.integer(depth - 1),
                    self.random.u8(1..100)
                )
            }
            _ => {
                let operator = self.pick(&["+", "-", "*"]);
                format!(
                    "{} {operator} {}",
                    self.integer(depth - 1),
                    self.integer(depth - 1)
                )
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
