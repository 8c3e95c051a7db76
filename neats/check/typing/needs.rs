//! What operations need of their operands. A need waits until the operand's structure is known.

use neats_runtime::Code;
use rustc_hash::FxHashMap;

use super::Typer;
use crate::check::types::Shape;
use crate::model::{Builtin, Domain, DomainId, builtin};
use crate::problems::Problem;
use crate::sources::Span;
use crate::syntax::tree::Word;

#[derive(Clone)]
pub enum Need {
    Field {
        name: String,
        result: DomainId,
        whole: Span,
    },
    Index {
        item: DomainId,
        item_span: Span,
        result: DomainId,
        whole: Span,
    },
    Has {
        item: DomainId,
        item_span: Span,
    },
    /// `[]`.
    Empty,
    Concatenate,
    Length,
    Number(Builtin),
    Map(Builtin),
}

#[derive(Default)]
pub struct Needs {
    /// Those that had to wait, each with its operand. One that has been seen to is `None`.
    late: Vec<Option<(DomainId, Span, Need)>>,
    /// For an unknown, the places in `late` that wait for it.
    waiting: FxHashMap<DomainId, Vec<usize>>,
    /// For a field name the field's number, and for a `[]` that is a map 1.
    answers: FxHashMap<Span, usize>,
    /// Where an answer was asked for too early, and taken to be 0.
    guessed: Vec<Span>,
    compared: Vec<(DomainId, Span, &'static str)>,
    is_second_run: bool,
}

impl Needs {
    pub fn answer(&mut self, span: Span) -> usize {
        self.answers.get(&span).copied().unwrap_or_else(|| {
            self.guessed.push(span);
            0
        })
    }

    /// What to start again with, if a guess was wrong.
    pub fn for_second_run(&mut self) -> Option<Self> {
        let is_wrong = self
            .guessed
            .iter()
            .any(|span| self.answers.get(span).is_some_and(|&answer| answer != 0));
        (is_wrong && !self.is_second_run).then(|| Self {
            answers: std::mem::take(&mut self.answers),
            is_second_run: true,
            ..Self::default()
        })
    }
}

impl Typer<'_> {
    pub(super) fn require(&mut self, operand: DomainId, span: Span, need: Need) {
        self.wake();
        if let (Shape::Open(_), Need::Map(_)) = (self.shape(operand), &need) {
            let (key, value) = (self.unknown(), self.unknown());
            self.decide(operand, Domain::Map { key, value });
        }
        if let Shape::Open(unknown) = self.shape(operand) {
            self.needs
                .waiting
                .entry(unknown)
                .or_default()
                .push(self.needs.late.len());
            self.needs.late.push(Some((operand, span, need)));
        } else {
            self.meet(operand, span, need);
        }
    }

    pub(super) fn is_empty_map(&mut self, expected: DomainId, span: Span) -> bool {
        self.require(expected, span, Need::Empty);
        self.needs.answer(span) == 1
    }

    /// Notes that values of the domain are compared, so that they must hold no functions.
    pub(super) fn compared(&mut self, domain: DomainId, span: Span, why: &'static str) {
        self.needs.compared.push((domain, span, why));
    }

    fn decide(&mut self, unknown: DomainId, domain: Domain) {
        let domain = self.context.types.add(domain);
        self.context.types.unify(unknown, domain);
    }

    /// Sees to the needs whose operands have become known.
    fn wake(&mut self) {
        while let Some(linked) = self.context.types.linked.pop() {
            let Some(waiting) = self.needs.waiting.remove(&linked) else {
                continue;
            };
            if let Shape::Open(unknown) = self.shape(linked) {
                self.needs
                    .waiting
                    .entry(unknown)
                    .or_default()
                    .extend(waiting);
                continue;
            }
            for index in waiting {
                if let Some((operand, span, need)) = self.needs.late[index].take() {
                    self.meet(operand, span, need);
                }
            }
        }
    }

    /// Ends the inference. What is still open is decided by the needs, the most telling first, unless there
    /// have been errors since the count was `errors`.
    pub(super) fn solve(&mut self, errors: usize) {
        self.wake();
        let rank = |need: &Need| match need {
            Need::Field { .. } => 0,
            Need::Index { .. } => 1,
            _ => 2,
        };
        let mut order: Vec<usize> = (0..self.needs.late.len()).collect();
        order.sort_by_key(|&index| {
            self.needs.late[index]
                .as_ref()
                .map(|(_, _, need)| rank(need))
        });
        // A field that does not tell its tuple gets another chance when all else is decided.
        for is_last in [false, true] {
            for &index in &order {
                if let Some((operand, span, need)) = self.needs.late[index].clone()
                    && self.context.report.errors() == errors
                {
                    self.choose(operand, span, &need, is_last);
                    self.wake();
                }
            }
        }
        for (domain, span, why) in std::mem::take(&mut self.needs.compared) {
            self.context.check_comparable(domain, span, why);
        }
        self.context.check_keys();
    }

    fn choose(&mut self, operand: DomainId, span: Span, need: &Need, is_last: bool) {
        match need {
            Need::Field { name, .. } => {
                self.declared_field(name, operand);
                if is_last && matches!(self.shape(operand), Shape::Open(_)) {
                    self.unknown_field(name, operand, span);
                }
            }
            &Need::Index { item, result, .. }
                if !matches!(
                    self.shape(item),
                    Shape::Open(_) | Shape::Known(Domain::Integer)
                ) =>
            {
                self.decide(operand, Domain::Map { key: item, value: result });
            }
            Need::Number(_) => {
                _ = self
                    .context
                    .types
                    .unify(operand, self.context.types.integer)
            }
            _ => {
                let element = self.unknown();
                self.decide(operand, Domain::Sequence(element));
            }
        }
    }

    /// Checks a need whose operand is not open.
    fn meet(&mut self, operand: DomainId, span: Span, need: Need) {
        use Domain::{Integer, Map, Real, Sequence, Text, Tuple};
        let found = match self.shape(operand) {
            Shape::Known(found) => found,
            _ => return self.give_up(&need),
        };
        let (message, help) = match (&need, found) {
            (Need::Number(_), Integer | Real)
            | (Need::Concatenate, Text | Sequence(_))
            | (Need::Length, Text | Sequence(_) | Map { .. })
            | (Need::Map(_), Map { .. }) => return,
            (Need::Empty, Sequence(_) | Map { .. }) => {
                let answer = usize::from(matches!(found, Map { .. }));
                self.needs.answers.insert(span, answer);
                return;
            }
            (&Need::Has { item, item_span }, &Map { key: wanted, .. } | &Sequence(wanted)) => {
                self.expect(item, wanted, item_span);
                return;
            }
            (
                &Need::Index { item, item_span, result, whole },
                &Map { value, .. } | &Sequence(value),
            ) => {
                let key = if let &Map { key, .. } = found {
                    key
                } else {
                    self.context.types.integer
                };
                self.expect(item, key, item_span);
                self.expect(value, result, whole);
                return;
            }
            (Need::Field { name, result, whole }, Tuple(_)) => {
                return self.field(operand, name, span, *result, *whole);
            }
            (Need::Empty, _) => {
                let message = format!(
                    "expected `{}`, found `[]`",
                    self.context.types.describe(operand)
                );
                return self.add(
                    Problem::new(Code::DomainMismatch, span, message)
                        .label("this is a map or a sequence"),
                );
            }
            (Need::Field { name, .. }, _) => {
                let help = match found {
                    Domain::Union(_) => {
                        Some("take a union's value apart with a pattern or `match`")
                    }
                    _ => {
                        matches!(&**name, "length" | "len" | "size").then_some("write `length(…)`")
                    }
                };
                (format!("`.{name}` needs a tuple"), help)
            }
            (Need::Index { .. }, _) => (
                "`[…]` needs a map or a sequence".into(),
                matches!(found, Text).then_some("use `slice` on a text"),
            ),
            (Need::Has { .. }, _) => ("`has` needs a map or a sequence".into(), None),
            (Need::Length, _) => ("`length` needs a text, a map or a sequence".into(), None),
            (Need::Concatenate, _) => {
                let help =
                    matches!(found, Map { .. }).then_some("maps are joined with `union` or `\\`");
                ("`++` needs texts or sequences".into(), help)
            }
            (&Need::Number(operation) | &Need::Map(operation), _) => {
                let joins = matches!(operation, Builtin::Add | Builtin::Union)
                    && matches!(found, Text | Sequence(_));
                let what = if matches!(need, Need::Map(_)) {
                    "a map"
                } else {
                    "a number"
                };
                (
                    format!("`{}` needs {what}", builtin::info(operation).spelling),
                    joins.then_some("texts and sequences are joined with `++`"),
                )
            }
        };
        self.inapplicable(&message, operand, span, help);
        self.give_up(&need);
    }

    fn give_up(&mut self, need: &Need) {
        if let Need::Field { result, .. } | Need::Index { result, .. } = need {
            self.spoil(*result);
        }
        if let Need::Has { item, .. } | Need::Index { item, .. } = need {
            self.spoil(*item);
        }
    }

    pub(super) fn inapplicable(
        &mut self,
        message: &str,
        operand: DomainId,
        span: Span,
        help: Option<&str>,
    ) {
        let types = &self.context.types;
        let problem = Problem::new(
            Code::InapplicableOperation,
            span,
            format!("{message}, found `{}`", types.describe(operand)),
        );
        self.add(
            types
                .expansion(operand)
                .into_iter()
                .fold(problem, Problem::note)
                .maybe_help(help),
        );
    }

    fn field(&mut self, tuple: DomainId, name: &str, span: Span, result: DomainId, whole: Span) {
        if let Some((index, domain)) = self.find_field(tuple, name, span) {
            self.needs.answers.insert(span, index);
            self.expect(domain, result, whole);
        } else {
            self.spoil(result);
        }
    }

    /// The number of a field that `with` names. It cannot wait, as it needs to know all the others.
    pub(super) fn changed_field(&mut self, tuple: DomainId, name: &Word) -> Option<usize> {
        self.wake();
        if let Shape::Open(_) = self.shape(tuple) {
            self.declared_field(&name.text, tuple);
        }
        match self.shape(tuple) {
            Shape::Known(Domain::Tuple(_)) => {
                return Some(self.find_field(tuple, &name.text, name.span)?.0);
            }
            Shape::Known(_) => self.inapplicable("`with` needs a tuple", tuple, name.span, None),
            Shape::Open(_) => self.unknown_field(&name.text, tuple, name.span),
            Shape::Faulty => {}
        }
        None
    }

    /// The number and domain of a known tuple's field, or else an error.
    fn find_field(&mut self, tuple: DomainId, name: &str, span: Span) -> Option<(usize, DomainId)> {
        let Shape::Known(Domain::Tuple(fields)) = self.shape(tuple) else {
            return None;
        };
        let is_unnamed = fields.iter().all(|field| field.name.is_none());
        let own = fields
            .iter()
            .position(|field| field.name.as_deref() == Some(name));
        let domains: Vec<DomainId> = fields.iter().map(|field| field.domain).collect();
        let index = own.or_else(|| is_unnamed.then(|| self.declared_field(name, tuple))?);
        if index.is_none() {
            self.unknown_field(name, tuple, span);
        }
        index.map(|index| (index, domains[index]))
    }

    /// The number of the field in the declared tuples that have it and that `tuple` could be, if they agree.
    /// If they are all one domain, `tuple` becomes it.
    fn declared_field(&mut self, name: &str, tuple: DomainId) -> Option<usize> {
        let types = &mut self.context.types;
        let mut candidates = self.context.fields.get(name)?.clone();
        candidates.retain(|&(declared, _)| types.could_unify(tuple, declared));
        let (&(first, index), others) = candidates.split_first()?;
        if others
            .iter()
            .all(|&(other, _)| types.could_unify(first, other))
        {
            types.unify(tuple, first);
        }
        others.iter().all(|other| other.1 == index).then_some(index)
    }

    fn unknown_field(&mut self, name: &str, tuple: DomainId, span: Span) {
        let context = &self.context;
        let own: Vec<&str> = match self.shape(tuple) {
            Shape::Known(Domain::Tuple(fields)) => fields
                .iter()
                .filter_map(|field| field.name.as_deref())
                .collect(),
            _ => Vec::new(),
        };
        let help = match own[..] {
            [] if context.fields.contains_key(name) => {
                Some("take the tuple apart with a pattern, such as `let (A, B) = … in …`".into())
            }
            [] => context
                .report
                .nearest(name, "", context.fields.keys().map(String::as_str)),
            _ => context.report.nearest(name, "", own),
        };
        let message = match self.shape(tuple) {
            Shape::Open(_) => format!("cannot tell which tuple has the field `{name}` here"),
            _ => format!("`{}` has no field `{name}`", context.types.describe(tuple)),
        };
        let problem = Problem::new(Code::UnknownField, span, message).maybe_help(help);
        let problem = context
            .types
            .expansion(tuple)
            .into_iter()
            .fold(problem, Problem::note);
        self.context.report.unknown(name, problem);
    }
}
