//! Addresses for the positions and `where`s of a rule, and what is written at each.

use crate::model::{
    Applied, Defining, NonterminalId, Otherwise, Rule, RuleKind, RuleSymbol, Specification,
};

/// A place in a rule that holds a pattern or an expression.
///
/// Defining and applied positions are numbered separately, so a site names one of each, and the
/// context says which is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Site {
    /// A position of the left side.
    Left(usize),
    /// A position of the symbol with this index in [`Rule::right`].
    Right { symbol: usize, position: usize },
    /// The `where` with this index.
    Where(usize),
}

impl Site {
    /// The expression at this site.
    pub fn applied(self, rule: &Rule) -> &Applied {
        match self {
            Self::Left(position) => &rule.left.applied[position],
            Self::Right { symbol, position } => &applied_positions(&rule.right[symbol])[position],
            Self::Where(index) => &rule.wheres[index].value,
        }
    }

    /// Whether this is a `where` without a pattern.
    pub fn is_condition(self, rule: &Rule) -> bool {
        matches!(self, Self::Where(index) if rule.wheres[index].pattern.is_none())
    }

    /// The `otherwise` that covers the constraints at this site.
    pub fn otherwise(self, rule: &Rule) -> Option<&Otherwise> {
        match self {
            Self::Left(_) | Self::Right { .. } => rule.otherwise.as_ref(),
            Self::Where(index) => rule.wheres[index].otherwise.as_ref(),
        }
    }
}

/// How many positions of a nonterminal come before those that a rule sees. An output rule numbers
/// its positions from 0, but a flow has those of the input grammar in front of them.
#[derive(Clone, Copy)]
pub struct PositionOffsets {
    pub inherited: usize,
    pub synthesized: usize,
}

impl PositionOffsets {
    pub fn of(spec: &Specification, rule: &Rule, nonterminal: NonterminalId) -> Self {
        let input = &spec.nonterminals[nonterminal].signature;
        match rule.kind {
            RuleKind::Input | RuleKind::Called => Self { inherited: 0, synthesized: 0 },
            RuleKind::Output { .. } => Self {
                inherited: input.inherited.len(),
                synthesized: input.synthesized.len(),
            },
        }
    }
}

/// The applied positions of a symbol on a right side.
pub fn applied_positions(symbol: &RuleSymbol) -> &[Applied] {
    match symbol {
        RuleSymbol::Token { .. } => &[],
        RuleSymbol::Phrase { form, .. } | RuleSymbol::Call(form) => &form.applied,
        RuleSymbol::Emit { values, .. } => values,
        RuleSymbol::Text(text) => std::slice::from_ref(text),
    }
}

/// The defining positions of a symbol on a right side.
pub fn defining_positions(symbol: &RuleSymbol) -> &[Defining] {
    match symbol {
        RuleSymbol::Token { attribute, .. } => attribute.as_slice(),
        RuleSymbol::Phrase { form, .. } | RuleSymbol::Call(form) => &form.defining,
        RuleSymbol::Emit { .. } | RuleSymbol::Text(_) => &[],
    }
}

/// All the patterns of a rule: those of the left side, of the right side, and of the `where`s.
pub fn defining_sites(rule: &Rule) -> Vec<(Site, &Defining)> {
    let mut sites = Vec::new();
    for (position, defining) in rule.left.defining.iter().enumerate() {
        sites.push((Site::Left(position), defining));
    }
    for (index, symbol) in rule.right.iter().enumerate() {
        for (position, defining) in defining_positions(symbol).iter().enumerate() {
            sites.push((Site::Right { symbol: index, position }, defining));
        }
    }
    for (index, clause) in rule.wheres.iter().enumerate() {
        if let Some(defining) = &clause.pattern {
            sites.push((Site::Where(index), defining));
        }
    }
    sites
}
