//! Rewrites the syntax tree into the plain rules that `check` works on.
//!
//! After this pass the rules stand apart from the other declarations. Each alternative is a rule of
//! its own and has its [`RuleId`], and whatever `remove` drops is gone.
//!
//! ```text
//! <op> ::= (plus) "+" | (minus) "-";    in a used file         0  <op> ::= (minus) "-"
//! remove (plus);                                          ─▶   1  <op> ::= (plus) "and"
//! <op> ::= (plus) "and";
//! ```
//!
//! A short form is expanded here if the tree alone says what it means, and if the plain form gets
//! the messages that the short one should. The others are expanded while they are typed, in
//! `check/typing/sugar.rs`:
//!
//! | Form | Where | Why |
//! |---|---|---|
//! | `remove (a);` | `removal` | It depends only on labels, and on which file uses which |
//! | `T with (f: X)` | `check` | The other fields are known only from the domain of `T` |
//! | `fn((A, B)) => E` | `check` | It needs a parameter without a name, which no tree can read |
//! | `P \| Q => E` | `check` | The variables of `P` and `Q` must be found to have equal domains |
//!
//! The default output rules are added by `check` too, since they go by the domains of positions.

mod removal;

use std::rc::Rc;

use index_vec::IndexVec;

use self::removal::Removals;
use crate::load::{Declarations, PlacedDeclaration};
use crate::model::{OutputId, RuleId};
use crate::syntax::tree::{Alternative, Declaration, Form};

/// A specification whose rules are all plain.
pub struct Expanded {
    /// Everything but the rules and `remove`.
    pub declarations: Declarations,
    /// The rules of all grammars, in the order of writing.
    pub rules: IndexVec<RuleId, PlainRule>,
    /// The left side of every input rule that was written, whether it is removed or not.
    pub input_left_sides: Vec<Rc<Form>>,
    pub removals: Removals,
}

/// One alternative with its left side.
pub struct PlainRule {
    /// The alternatives of one declaration share their left side.
    pub left: Rc<Form>,
    pub alternative: Alternative,
    /// The output grammar that the rule stands in, or `None` for the input grammar.
    pub section: Option<OutputId>,
}

impl Expanded {
    /// The rules of the input grammar, those of predicates included.
    pub fn input_rules(&self) -> impl Iterator<Item = &PlainRule> {
        self.rules.iter().filter(|rule| rule.is_input())
    }
}

impl PlainRule {
    /// Whether the rule stands in the input grammar.
    pub fn is_input(&self) -> bool {
        self.section.is_none()
    }
}

/// Takes the rules out of the declarations, and makes them plain.
pub fn specification(mut declarations: Declarations) -> Expanded {
    let mut rules = Vec::new();
    let mut removed_labels = Vec::new();
    for PlacedDeclaration { declaration, section } in std::mem::take(&mut declarations.list) {
        match declaration {
            Declaration::Rules(left, alternatives) => {
                let left = Rc::new(left);
                for alternative in alternatives {
                    rules.push(PlainRule { left: Rc::clone(&left), alternative, section });
                }
            }
            Declaration::Remove(labels) => removed_labels.extend(labels),
            _ => declarations
                .list
                .push(PlacedDeclaration { declaration, section }),
        }
    }

    let input_left_sides = rules
        .iter()
        .filter(|rule| rule.is_input())
        .map(|rule| Rc::clone(&rule.left))
        .collect();
    let removals = removal::apply(&mut rules, removed_labels, &declarations.uses);
    Expanded {
        declarations,
        rules: rules.into(),
        input_left_sides,
        removals,
    }
}
