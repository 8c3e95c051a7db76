//! The text that `--stats` writes.

use serde_json::json;

use crate::translate::Statistics;

/// One line for each count, and then one for the time of each phase.
pub(super) fn as_table(statistics: &Statistics) -> String {
    let mut table = String::new();
    for (name, count) in counts(statistics) {
        let label = format!("{name}:");
        table += &format!("{label:<17}{count:>10}\n");
    }
    for (name, time) in &statistics.phases {
        let label = format!("{name}:");
        let milliseconds = time.as_secs_f64() * 1e3;
        table += &format!("{label:<17}{milliseconds:>10.3} ms\n");
    }
    table
}

/// One JSON object on one line.
pub(super) fn as_json(statistics: &Statistics, grammar: &str) -> String {
    let mut object = json!({ "grammar": grammar });
    for (name, count) in counts(statistics) {
        object[name.replace(' ', "_")] = json!(count);
    }
    for (name, time) in &statistics.phases {
        object["seconds"][name] = json!(time.as_secs_f64());
    }
    format!("{object}\n")
}

/// The counts that apply to this translation, with their names.
fn counts(statistics: &Statistics) -> Vec<(&'static str, u64)> {
    let mut counts = vec![
        ("tokens", statistics.tokens),
        ("reductions", statistics.reductions),
    ];
    if !statistics.is_planned {
        counts.push(("nodes made", statistics.nodes_made));
        counts.push(("nodes evaluated", statistics.nodes_evaluated));
    }
    counts
}
