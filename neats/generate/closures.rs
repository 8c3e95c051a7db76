//! Rust for `fn` values. A closure holds the values that it captures, and the number of its body.

use indexmap::IndexSet;

use super::terms::{Writer, after, parameters};
use crate::flow::{NodeId, Term};

/// A `fn` whose body is still to be written.
#[derive(Clone)]
pub(super) struct Closure<'a> {
    body: &'a Term,
    /// What the body calls each field.
    fields: Vec<String>,
    /// How many locals are in scope around it, and how many parameters follow them.
    depth: usize,
    arity: usize,
    /// The node whose value it is.
    own: Option<NodeId>,
}

fn numbered(range: std::ops::Range<usize>) -> Vec<String> {
    range.map(|local| format!("p{local}")).collect()
}

impl<'a> Writer<'_, 'a> {
    /// The body may name the node `own`, which is the closure itself.
    pub fn closure(&mut self, arity: usize, body: &'a Term, own: Option<NodeId>) -> String {
        let (depth, mut captured) = (self.locals.len(), IndexSet::new());
        body.walk(&mut |term| match *term {
            Term::Node(node) if Some(node) != own => {
                _ = captured.insert((term, format!("n{}", node.index())))
            }
            Term::Local(local) if local < depth => _ = captured.insert((term, format!("p{local}"))),
            _ => {}
        });
        let (terms, fields): (Vec<_>, _) = captured.into_iter().unzip();
        let (values, number) = (self.values(terms), self.closures.len());
        self.closures
            .push(Closure { body, fields, depth, arity, own });
        self.bind(format!("run.closure({number}, &["), &values, "])")
    }

    /// The closure comes first, and then its arguments.
    pub fn application(&mut self, operands: Vec<&'a Term>) -> String {
        let (arity, values) = (operands.len() - 1, self.values(operands));
        self.arities.insert(arity);
        self.bind(
            format!("run.call_closure(move |run| apply_{arity}("),
            &after(&["run"], values),
            "))?",
        )
    }

    pub fn closure_body(&mut self, number: usize) {
        let Closure { body, fields, depth, arity, own } = self.closures[number].clone();
        self.locals = numbered(0..depth + arity);
        let own_parameters = after(
            &["closure: Word"],
            parameters(numbered(depth..depth + arity)),
        );
        self.begin(
            "The body of a fn.",
            &format!("closure_{number}"),
            own_parameters,
            "Word",
        );
        own.iter()
            .for_each(|node| self.code.line(format!("let n{} = closure;", node.index())));
        for (index, name) in fields.iter().enumerate() {
            self.code
                .line(format!("let {name} = run.heap.field(closure, {index});"));
        }
        self.branches(body, &mut Self::give);
        self.code.close("");
    }

    /// For each number of arguments, the function that finds the body of a closure.
    pub fn applications(&mut self) {
        for arity in std::mem::take(&mut self.arities) {
            let values = after(&["closure"], numbered(0..arity));
            self.begin(
                "A call of a function value.",
                &format!("apply_{arity}"),
                parameters(values.clone()),
                "Word",
            );
            self.code.open("match run.body(closure)?");
            for (number, _) in self
                .closures
                .iter()
                .enumerate()
                .filter(|(_, closure)| closure.arity == arity)
            {
                self.code.list(
                    format!("{number} => closure_{number}("),
                    &after(&["run"], values.clone()),
                    "),",
                );
            }
            self.code.line("_ => None,");
            self.code.close("");
            self.code.close("");
        }
    }
}
