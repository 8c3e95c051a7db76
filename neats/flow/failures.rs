//! Where a failed constraint points in the input, and what it says.
//!
//! The places are those of "Where errors point" in `manual/notation.md`.

use indexmap::IndexSet;
use neats_runtime::program::{At, Covers, Piece, Place, Wording};

use super::builder::FlowBuilder;
use super::partial::is_map;
use super::sites::{Site, applied_positions};
use super::translate::ExprScope;
use super::{Message, Term, patterns};
use crate::model::{
    Applied, Builtin, Domain, Domains, Expr, ExprKind, Otherwise, Pattern, RuleId, RuleKind,
    RuleSymbol, VariableId,
};

impl<'a> FlowBuilder<'a> {
    /// The message of an `otherwise`, if there is one.
    pub fn message(&mut self, id: RuleId, otherwise: Option<&'a Otherwise>) -> Option<Message> {
        let Otherwise { message, at } = otherwise?;
        let rule = &self.spec.rules[id];
        let text = self.term(message, &mut ExprScope::of_message(id, rule.span));
        let at = at.map(|variable| match rule.kind {
            // A called rule has no symbols in the input, but a name knows where it was spelled.
            RuleKind::Called => At::Name(self.variable(id, variable)),
            RuleKind::Input | RuleKind::Output { .. } => {
                At::Place(self.place_of_variable(id, variable))
            }
        });
        Some(Message { text, at })
    }

    /// Which faults of the expression at a site an `otherwise` speaks for.
    pub fn covered_faults(&self, id: RuleId, site: Site) -> Covers {
        let rule = &self.spec.rules[id];
        if !site.is_condition(rule) {
            return Covers::EveryFailure;
        }
        let mut covers = Covers::WrittenFaults;
        site.applied(rule).expr.walk(&mut |part| {
            let is_negation = matches!(
                part.kind,
                ExprKind::Builtin(Builtin::Not | Builtin::Unequal, _)
            );
            if is_negation && self.partiality.is_partial(&self.spec.domains, part) {
                covers = Covers::NoFault;
            }
        });
        covers
    }

    /// The wording for a subject that does not fit a pattern with these repeated variables.
    pub fn pattern_wording(
        &mut self,
        rule: RuleId,
        pattern: &Pattern,
        subject: Term,
        repeated: &[VariableId],
    ) -> Wording<Term> {
        let mut expected = Vec::new();
        self.describe(rule, pattern, &mut expected);
        let origin = repeated
            .iter()
            .find_map(|&variable| as_origin(self.place_of_variable(rule, variable)));
        Wording::Mismatch { expected, found: subject, origin }
    }

    /// Appends a pattern as a message shows it, with the values of its repeated variables.
    fn describe(&mut self, rule: RuleId, pattern: &Pattern, pieces: &mut Vec<Piece<Term>>) {
        let (open, separator, close) = match pattern {
            Pattern::Repeat(variable) => {
                pieces.push(Piece::Value(self.variable(rule, *variable)));
                return;
            }
            Pattern::Constant(constant) => {
                pieces.push(Piece::Value(Term::Constant(constant.clone())));
                return;
            }
            Pattern::Construct(id, arguments) => {
                let name = &self.spec.domains.constructors[*id].name;
                if arguments.is_empty() {
                    (name.clone(), "", "")
                } else {
                    (format!("{name}("), ", ", ")")
                }
            }
            Pattern::Tuple(_) => ("(".into(), ", ", ")"),
            Pattern::Sequence(_) | Pattern::EmptyMap => ("[".into(), ", ", "]"),
            Pattern::Prepend(..) => (String::new(), " :: ", ""),
            Pattern::Wildcard | Pattern::Define(_) | Pattern::Bind(_) | Pattern::Same(_) => {
                ("_".into(), "", "")
            }
        };

        pieces.push(Piece::Text(open));
        for (index, (inner, _)) in patterns::parts(pattern).into_iter().enumerate() {
            if index > 0 {
                pieces.push(Piece::Text(separator.into()));
            }
            self.describe(rule, inner, pieces);
        }
        pieces.push(Piece::Text(close.into()));
    }

    /// The wording for a `where` that is false. `condition` is the term for `written`.
    ///
    /// An equation and a test for a key are put in words. Any other condition is quoted, with the
    /// values of its variables.
    pub fn condition_wording(
        &mut self,
        rule: RuleId,
        written: &Applied,
        condition: &Term,
    ) -> Wording<Term> {
        let in_words = self
            .equation_wording(rule, &written.expr, condition)
            .or_else(|| key_wording(&self.spec.domains, &written.expr, condition));
        if let Some(wording) = in_words {
            return wording;
        }

        let mut variables = Vec::new();
        for variable in variables_in([&written.expr]) {
            let name = self.spec.rules[rule].variables[variable].name.clone();
            variables.push((name, self.variable(rule, variable)));
        }
        Wording::Condition { text: self.written(written.span), variables }
    }

    /// The wording for `A == B`, which says what was expected and what was found.
    ///
    /// The expected side is the constant one, or else the one that the error does not point at.
    fn equation_wording(&self, rule: RuleId, expr: &Expr, term: &Term) -> Option<Wording<Term>> {
        let (ExprKind::Builtin(Builtin::Equal, sides), Term::Builtin(_, terms)) =
            (&expr.kind, term)
        else {
            return None;
        };
        // Of arithmetic, "expected 0, found 1" would say too little.
        if sides
            .iter()
            .any(|side| is_arithmetic(&self.spec.domains, side))
        {
            return None;
        }

        let blame = |side: &Expr| {
            let has_variables = !variables_in([side]).is_empty();
            (has_variables, self.place_of_expressions(rule, [side]))
        };
        let expected = if blame(&sides[0]) < blame(&sides[1]) {
            0
        } else {
            1
        };
        Some(Wording::Mismatch {
            expected: vec![Piece::Value(terms[expected].clone())],
            found: terms[1 - expected].clone(),
            origin: as_origin(self.place_of_expressions(rule, [&sides[expected]])),
        })
    }

    /// The rightmost symbol that defines a variable which the expressions read, else the phrase.
    pub fn place_of_expressions<'e>(
        &self,
        rule: RuleId,
        exprs: impl IntoIterator<Item = &'e Expr>,
    ) -> Place {
        let mut rightmost = Place::Phrase;
        for variable in variables_in(exprs) {
            let owner = self.defining_rule(rule, variable);
            if let Site::Right { symbol, .. } = self.variable_sources[&(owner, variable)].site
                && let Some(place) = place_of_symbol(&self.spec.rules[owner].right[symbol])
            {
                rightmost = rightmost.max(place);
            }
        }
        rightmost
    }

    /// The place of the pattern that gives a variable its value.
    fn place_of_variable(&self, rule: RuleId, variable: VariableId) -> Place {
        let owner = self.defining_rule(rule, variable);
        self.place_of_pattern(owner, self.variable_sources[&(owner, variable)].site)
    }

    /// Where a failure of the pattern at a site points.
    pub fn place_of_pattern(&self, id: RuleId, site: Site) -> Place {
        let rule = &self.spec.rules[id];
        match site {
            Site::Left(_) => Place::Phrase,
            Site::Where(index) => self.place_of_expressions(id, [&rule.wheres[index].value.expr]),
            Site::Right { symbol, .. } => {
                let symbol = &rule.right[symbol];
                let arguments = applied_positions(symbol)
                    .iter()
                    .map(|applied| &applied.expr);
                place_of_symbol(symbol).unwrap_or_else(|| self.place_of_expressions(id, arguments))
            }
        }
    }
}

/// The wording for `M has K` or `not(M has K)`, where `M` is a map.
fn key_wording(domains: &Domains, expr: &Expr, term: &Term) -> Option<Wording<Term>> {
    let (expr, term) = match (&expr.kind, term) {
        (ExprKind::Builtin(Builtin::Not, operands), Term::Builtin(_, terms)) => {
            (&operands[0], &terms[0])
        }
        _ => (expr, term),
    };
    match (&expr.kind, term) {
        (ExprKind::Builtin(Builtin::Has, operands), Term::Builtin(Builtin::Has, terms))
            if is_map(domains, &operands[0]) =>
        {
            Some(Wording::KeyTest { key: terms[1].clone(), map: terms[0].clone() })
        }
        _ => None,
    }
}

/// Whether the expression is an operation that computes a number, and does not just fetch one.
fn is_arithmetic(domains: &Domains, expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Builtin(operation, _) if operation != Builtin::Index)
        && matches!(domains.resolve(expr.domain), Domain::Integer | Domain::Real)
}

/// The place of a symbol that stands for a part of the input.
fn place_of_symbol(symbol: &RuleSymbol) -> Option<Place> {
    Some(Place::Child(symbol.child()? as u32))
}

/// A place as the origin of an expected value. The whole phrase is too vague to be shown as one.
fn as_origin(place: Place) -> Option<Place> {
    match place {
        Place::Phrase => None,
        Place::Child(_) => Some(place),
    }
}

/// The variables of the rule that the expressions read, in the order of writing.
fn variables_in<'e>(exprs: impl IntoIterator<Item = &'e Expr>) -> IndexSet<VariableId> {
    let mut variables = IndexSet::new();
    for expr in exprs {
        expr.walk(&mut |inner| {
            if let ExprKind::Variable(variable) = inner.kind {
                variables.insert(variable);
            }
        });
    }
    variables
}
