//! Both trees as indented text.

use index_vec::IndexVec;

use super::explanation::{Explanation, ItemId, Kind, Loser, Member, State, SymbolId};

/// How many characters of a value a line shows.
const WIDTH: usize = 60;
/// A long list is a deep tree. Beyond this depth a line says how deep it is.
const DEEPEST: usize = 40;

enum Line<'e> {
    Member(Member),
    Loser(&'e Loser),
}

struct Writer<'e> {
    explanation: &'e Explanation,
    needed: IndexVec<ItemId, bool>,
    is_output: bool,
}

pub fn write(explanation: &Explanation) -> String {
    let mut writer = Writer { explanation, needed: explanation.needed(), is_output: false };
    let mut text = writer.tree();
    for cycle in &explanation.cycles {
        text += "\ncycle, in which each needs the next:\n";
        for &item in cycle.iter().chain(cycle.first()) {
            text += &format!("  {}\n", explanation.title(item));
        }
    }
    if let Some(target) = &explanation.target {
        writer.is_output = true;
        text += &format!("\noutput {target}:\n{}", writer.tree());
    }
    text
}

impl<'e> Writer<'e> {
    fn tree(&self) -> String {
        let mut text = String::new();
        let mut pending = Vec::from_iter(
            self.with_losers(SymbolId::new(0))
                .rev()
                .map(|line| (line, 0)),
        );
        while let Some((line, depth)) = pending.pop() {
            let (words, below) = match line {
                Line::Member(Member::Symbol(id)) => (self.symbol(id), self.below(id)),
                Line::Member(Member::Item(id)) => (self.item(id), Vec::new()),
                Line::Loser(loser) => {
                    let (rule, reason) = (
                        &self.explanation.rules[&loser.rule].name,
                        &self.explanation.texts[loser.reason],
                    );
                    let tree = loser
                        .symbol
                        .map(|symbol| Line::Member(Member::Symbol(symbol)));
                    (
                        format!("not the reading by {rule}: {reason}"),
                        Vec::from_iter(tree),
                    )
                }
            };
            text += &"  ".repeat(depth.min(DEEPEST));
            text.extend((depth > DEEPEST).then(|| format!("[{depth}] ")));
            text.extend([&words, "\n"]);
            pending.extend(below.into_iter().rev().map(|line| (line, depth + 1)));
        }
        text
    }

    fn with_losers(&self, id: SymbolId) -> impl DoubleEndedIterator<Item = Line<'e>> {
        let losers = self.explanation.symbols[id]
            .losers
            .iter()
            .filter(|_| !self.is_output);
        std::iter::once(Line::Member(Member::Symbol(id))).chain(losers.map(Line::Loser))
    }

    /// The children of a symbol, and then what its rule computes or fails by.
    fn below(&self, id: SymbolId) -> Vec<Line<'e>> {
        let Explanation { symbols, items, .. } = self.explanation;
        let mut lines: Vec<_> = match self.is_output {
            true => symbols[id]
                .output
                .iter()
                .flatten()
                .copied()
                .map(Line::Member)
                .collect(),
            false => symbols[id]
                .children
                .iter()
                .flat_map(|&child| self.with_losers(child))
                .collect(),
        };
        let is_shown = |&&id: &&ItemId| {
            let item = &items[id];
            item.is_output == self.is_output
                && (item.state == State::Failed || matches!(item.kind, Kind::Local | Kind::Call))
        };
        lines.extend(
            symbols[id]
                .items
                .iter()
                .filter(is_shown)
                .map(|&item| Line::Member(Member::Item(item))),
        );
        lines
    }

    /// `_` stands for what was never needed, and so has no value.
    fn value(&self, id: ItemId) -> String {
        let missing = if self.needed[id] { "?" } else { "_" };
        self.explanation.items[id]
            .value
            .map_or(missing.into(), |value| self.explanation.brief(value, WIDTH))
    }

    fn symbol(&self, id: SymbolId) -> String {
        let Explanation { symbols, items, rules, .. } = self.explanation;
        let symbol = &symbols[id];
        let mut text = self.explanation.brief(symbol.name, usize::MAX);
        let attributes = symbol
            .items
            .iter()
            .filter(|&&id| items[id].is_attribute() && items[id].is_output == self.is_output);
        for &item in attributes {
            let sign = if items[item].kind == Kind::Inherited {
                '!'
            } else {
                '^'
            };
            text.insert_str(text.len() - 1, &format!(" {sign}{}", self.value(item)));
        }
        match if self.is_output {
            symbol.output_rule
        } else {
            symbol.rule
        } {
            Some(rule) => format!("{text} {}", rules[&rule].name),
            None if symbol.is_token && symbol.span[0] == symbol.span[1] => text + " (missing)",
            None => text,
        }
    }

    fn item(&self, id: ItemId) -> String {
        let item = &self.explanation.items[id];
        let name = self.explanation.brief(item.name, usize::MAX);
        let mut text = match (item.state, item.kind) {
            (State::Failed, Kind::Constraint | Kind::Call) => format!("FAILS {name}"),
            (State::Failed, Kind::Choice | Kind::Reading) => {
                format!("FAILS {name}: {}", self.value(id))
            }
            (State::Failed, _) => {
                format!(
                    "FAILS {} is defined",
                    self.explanation.expression(id, WIDTH).unwrap_or(name)
                )
            }
            (_, Kind::Output) => match self.explanation.emitted(id, WIDTH) {
                emitted if emitted.is_empty() => format!("{name} emits nothing"),
                emitted => format!("emit {emitted}"),
            },
            (_, Kind::Call) => format!("{name}: {}", self.value(id)),
            _ => format!("where {name} = {}", self.value(id)),
        };
        for &message in &item.messages {
            text += &format!(": {}", self.explanation.brief(message, usize::MAX));
        }
        text
    }
}
