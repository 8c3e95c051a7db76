//! The terms for a rule's variables, and for the positions and `where`s that they come from.
//!
//! A variable may be used before it is defined, and a `where` or a call may even depend on itself.
//! So each term is made when it is first asked for.

use neats_runtime::deeper;

use super::builder::{Computed, FlowBuilder, NodeProgress, VariableSource};
use super::sites::{PositionOffsets, Site, defining_sites};
use super::{Maker, Node, NodeId, NodeKind, Selector, Term, patterns};
use crate::model::{
    Form, NonterminalId, Pattern, Role, RuleId, RuleKind, RuleSymbol, Symbol, VariableId,
};
use crate::sources::Span;

impl FlowBuilder<'_> {
    /// Records where each variable that a rule defines gets its value.
    pub fn find_variable_sources(&mut self, rule: RuleId) {
        for (site, defining) in defining_sites(&self.spec.rules[rule]) {
            let mut pending = vec![(&defining.pattern, Vec::new())];
            while let Some((pattern, path)) = pending.pop() {
                for (inner, selector) in patterns::parts(pattern) {
                    pending.push((inner, [&path[..], &[selector]].concat()));
                }
                if let Pattern::Define(variable) = *pattern {
                    self.variable_sources
                        .insert((rule, variable), VariableSource { site, path });
                }
            }
        }
    }

    /// The rule that defines a variable which `rule` may use: itself, or its input rule.
    pub fn defining_rule(&self, rule: RuleId, variable: VariableId) -> RuleId {
        if let RuleKind::Output { input, .. } = self.spec.rules[rule].kind
            && variable < self.spec.rules[input].variables.len_idx()
        {
            input
        } else {
            rule
        }
    }

    /// The value of a variable.
    pub fn variable(&mut self, rule: RuleId, variable: VariableId) -> Term {
        let rule = self.defining_rule(rule, variable);
        let VariableSource { site, path } = self.variable_sources[&(rule, variable)].clone();
        path.into_iter().fold(self.subject(rule, site), Term::part)
    }

    /// The value that the pattern at a site is matched against.
    pub fn subject(&mut self, id: RuleId, site: Site) -> Term {
        match site {
            Site::Left(position) => {
                let rule = &self.spec.rules[id];
                let offsets = PositionOffsets::of(self.spec, rule, rule.left.nonterminal);
                Term::Node(NodeId::new(offsets.inherited + position))
            }
            Site::Right { symbol, position } => self.synthesized(id, symbol, position),
            Site::Where(index) => Term::Node(self.where_node(id, index)),
        }
    }

    /// The value at a defining position of a symbol on the right side.
    fn synthesized(&mut self, id: RuleId, symbol: usize, position: usize) -> Term {
        let rule = &self.spec.rules[id];
        match &rule.right[symbol] {
            RuleSymbol::Phrase { child, form } => {
                let span = form.defining[position].span;
                let offsets = PositionOffsets::of(self.spec, rule, form.nonterminal);
                let position = offsets.synthesized + position;
                let declared = &self.signatures[form.nonterminal].synthesized[position];
                let kind = NodeKind::Synthesized { child: *child, position };
                let name = |builder: &Self| builder.position_name(form.nonterminal, '^', declared);
                Term::Node(self.node(kind, span, name))
            }
            RuleSymbol::Token { terminal, child, span, .. } => {
                let token = Symbol::Terminal(*terminal);
                let kind = NodeKind::Synthesized { child: *child, position };
                let name = |builder: &Self| format!("`{}`", builder.spec.symbol_name(token));
                Term::Node(self.node(kind, *span, name))
            }
            RuleSymbol::Call(form) => self.call_result(id, symbol, form, position),
            RuleSymbol::Emit { .. } | RuleSymbol::Text(_) => {
                unreachable!("an output symbol has no defining positions")
            }
        }
    }

    /// Whether a call of the nonterminal has its output as a last result.
    pub fn is_output_only(&self, nonterminal: NonterminalId) -> bool {
        matches!(
            self.spec.nonterminals[nonterminal].role,
            Role::OutputOnly(_)
        )
    }

    /// One result of the call `form`, which is the right side's symbol with the index `symbol`.
    pub fn call_result(&mut self, rule: RuleId, symbol: usize, form: &Form, index: usize) -> Term {
        let call = Term::Node(self.call_node(rule, symbol, form));
        let count = form.defining.len() + usize::from(self.is_output_only(form.nonterminal));
        if count == 1 {
            call
        } else {
            call.part(Selector::Argument(Maker::Tuple, index))
        }
    }

    /// The node of the call `form`, which is the right side's symbol with the index `symbol`.
    pub fn call_node(&mut self, rule: RuleId, symbol: usize, form: &Form) -> NodeId {
        let site = |position| Site::Right { symbol, position };
        self.recursive_node(rule, site(0), form.span, |builder| {
            let arguments = (0..form.applied.len())
                .map(|position| builder.computed(rule, site(position)).term)
                .collect();
            NodeKind::Call { nonterminal: form.nonterminal, arguments }
        })
    }

    /// The node for the value of a `where` that has a pattern.
    fn where_node(&mut self, rule: RuleId, index: usize) -> NodeId {
        let site = Site::Where(index);
        let span = self.spec.rules[rule].wheres[index].value.span;
        self.recursive_node(rule, site, span, |builder| {
            NodeKind::Compute(builder.translate_once(rule, site).term)
        })
    }

    /// The node of a `where` or a call, which `make_kind` may ask for again.
    ///
    /// If it does, the node gets its id at once and its kind afterwards. Any other node is shared
    /// with those that are equal to it.
    fn recursive_node(
        &mut self,
        rule: RuleId,
        site: Site,
        span: Span,
        make_kind: impl FnOnce(&mut Self) -> NodeKind,
    ) -> NodeId {
        let key = (rule, site);
        let node = match self.progress.get(&key) {
            Some(&NodeProgress::Numbered(node)) => return node,
            Some(NodeProgress::Started) => {
                let placeholder = Node { kind: NodeKind::Line, name: self.quoted(span), span };
                self.flow.nodes.push(placeholder)
            }
            None => {
                self.progress.insert(key, NodeProgress::Started);
                let kind = deeper(|| make_kind(self));
                match (self.progress[&key], kind) {
                    (NodeProgress::Numbered(placeholder), kind) => {
                        self.flow.nodes[placeholder].kind = kind;
                        placeholder
                    }
                    (NodeProgress::Started, NodeKind::Compute(Term::Node(copied))) => copied,
                    (NodeProgress::Started, kind) => self.quoted_node(kind, span),
                }
            }
        };
        self.progress.insert(key, NodeProgress::Numbered(node));
        node
    }

    /// The expression at an applied position, or of a `where`.
    pub fn computed(&mut self, rule: RuleId, site: Site) -> Computed {
        // A `where` that defines variables is entered through its node, as it may use them itself.
        if let Site::Where(index) = site
            && self.spec.rules[rule].wheres[index].pattern.is_some()
        {
            self.where_node(rule, index);
        }
        self.translate_once(rule, site)
    }

    fn translate_once(&mut self, rule: RuleId, site: Site) -> Computed {
        if let Some(computed) = self.computed.get(&(rule, site)) {
            return computed.clone();
        }
        let computed = self.translate(rule, site);
        self.computed.insert((rule, site), computed.clone());
        computed
    }
}
