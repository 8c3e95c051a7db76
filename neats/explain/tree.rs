//! The symbols of both trees, with their attribute positions.

use neats_runtime::inspect::{Child, Inspection, PhraseId};

use super::edges::Reads;
use super::explanation::{ItemId, Kind, Symbol, SymbolId};
use super::rules::form;
use super::{AppliedRule, Explainer, symbol_of};
use crate::flow::{Emit, NodeId, Term};
use crate::model::{self, Position, RuleSymbol};

impl<'a> Explainer<'a> {
    pub(super) fn tree(&mut self) {
        let (spec, phrases) = (&self.prepared.spec, &self.inspection.phrases);
        for phrase in phrases {
            let left = model::Symbol::Nonterminal(spec.productions[phrase.production].left);
            let name = self.text(spec.symbol_name(left));
            self.out.symbols.push(Symbol {
                name,
                span: [phrase.span.start, phrase.span.end],
                ..Symbol::default()
            });
        }
        self.out.symbols[symbol_of(Inspection::ROOT)].output =
            self.prepared.flows.target.map(|_| Vec::new());
        for id in phrases.indices() {
            self.attributes(id);
            self.children(id);
        }
        for &item in &self.phrases[Inspection::ROOT].inherited {
            self.out.items[item].maker = None;
        }
        self.places();
    }

    /// Counts lines and columns in one pass, as an input may be one long line.
    fn places(&mut self) {
        let mut symbols: Vec<_> = self.out.symbols.iter_mut().collect();
        symbols.sort_by_key(|symbol| symbol.span[0]);
        let (mut characters, mut place) = (self.out.source.char_indices().peekable(), [1, 1]);
        for symbol in symbols {
            while let Some((_, character)) =
                characters.next_if(|(at, _)| *at < symbol.span[0] as usize)
            {
                place = if character == '\n' {
                    [place[0] + 1, 1]
                } else {
                    [place[0], place[1] + 1]
                };
            }
            symbol.place = place;
        }
    }

    fn attributes(&mut self, id: PhraseId) {
        let (spec, phrase) = (&self.prepared.spec, &self.inspection.phrases[id]);
        let left = spec.productions[phrase.production].left;
        let target = self
            .prepared
            .flows
            .target
            .filter(|_| self.out.symbols[symbol_of(id)].output.is_some());
        let output = target.map(|target| (&spec.outputs[target].signatures[left], true));
        for (signature, is_output) in [(&spec.nonterminals[left].signature, false)]
            .into_iter()
            .chain(output)
        {
            let inherited = signature
                .inherited
                .iter()
                .map(|position| (position, Kind::Inherited));
            let synthesized = signature
                .synthesized
                .iter()
                .map(|position| (position, Kind::Synthesized));
            let mut positions: Vec<_> = inherited.chain(synthesized).collect();
            positions.sort_by_key(|(position, _)| position.written);
            for (position, kind) in positions {
                let peers = if kind == Kind::Inherited {
                    &signature.inherited
                } else {
                    &signature.synthesized
                };
                let item = self.attribute(
                    symbol_of(id),
                    kind,
                    self.position_name(position, peers),
                    position.domain,
                );
                self.out.items[item].is_output = is_output;
                let items = &mut self.phrases[id];
                let value = if kind == Kind::Inherited {
                    items.inherited.push(item);
                    phrase.instances[items.inherited.len() - 1].value
                } else {
                    items.synthesized.push(item);
                    phrase.synthesized[items.synthesized.len() - 1]
                };
                self.set_value(item, value);
            }
        }
    }

    /// A position without a name goes by its domain, with a number if others in its direction do too.
    fn position_name(&self, position: &Position, peers: &[Position]) -> String {
        let name = |its: &Position| {
            its.name
                .clone()
                .unwrap_or_else(|| self.prepared.spec.domains.show(its.domain))
        };
        let own = name(position);
        let namesakes: Vec<_> = peers
            .iter()
            .filter(|peer| name(peer) == own)
            .map(|peer| peer.written)
            .collect();
        match namesakes.binary_search(&position.written) {
            Ok(index) if namesakes.len() > 1 => format!("{own}#{}", index + 1),
            _ => own,
        }
    }

    fn attribute(
        &mut self,
        symbol: SymbolId,
        kind: Kind,
        name: String,
        domain: model::DomainId,
    ) -> ItemId {
        let item = self.add(symbol, kind, name);
        self.out.items[item].domain = Some(self.text(self.prepared.spec.domains.show(domain)));
        item
    }

    /// Adds the tokens, and says which children are in the output tree.
    fn children(&mut self, id: PhraseId) {
        let (spec, phrase) = (&self.prepared.spec, &self.inspection.phrases[id]);
        for (child, &symbol) in phrase
            .children
            .iter()
            .zip(&spec.productions[phrase.production].right)
        {
            let child = match child {
                Child::Phrase(child) => symbol_of(*child),
                Child::Token { span, value } => {
                    let (name, span) =
                        (self.text(spec.symbol_name(symbol)), [span.start, span.end]);
                    let token = self.out.symbols.push(Symbol {
                        name,
                        span,
                        is_token: true,
                        ..Symbol::default()
                    });
                    if let model::Symbol::Terminal(terminal) = symbol
                        && let Some(domain) = spec.lexicon.terminals[terminal].attribute
                    {
                        let item = self.attribute(
                            token,
                            Kind::Synthesized,
                            spec.domains.show(domain),
                            domain,
                        );
                        self.set_value(item, *value);
                    }
                    token
                }
            };
            self.out.symbols[symbol_of(id)].children.push(child);
        }
        for emit in self.taken(id).flat_map(|taken| &taken.alternative.emits) {
            if let Emit::Child(child) = *emit {
                let child = self.out.symbols[symbol_of(id)].children[child];
                self.out.symbols[child].output = Some(Vec::new());
            }
        }
    }

    /// Says of each position in a rule of the phrase where it is written, and of the applied ones what they
    /// read. Returns those that are nodes of the flow.
    pub(super) fn positions(
        &mut self,
        id: PhraseId,
        taken: AppliedRule<'a>,
    ) -> Vec<(NodeId, ItemId)> {
        let (flow, rule, mut nodes) = (self.flow(id), taken.alternative.rule, Vec::new());
        let children = self.inspection.phrases[id].children.iter().enumerate();
        let phrases = children.filter_map(|(index, child)| Some((Some(index), child.phrase()?)));
        for (child, owner) in [(None, id)].into_iter().chain(phrases) {
            let items = &self.phrases[owner];
            let (defining, applied, terms) = match child {
                None => (&items.inherited, &items.synthesized, &flow.results),
                Some(child) => (&items.synthesized, &items.inherited, &flow.arguments[child]),
            };
            let is_here = |item: &ItemId| self.out.items[*item].is_output == taken.is_output;
            let defining: Vec<_> = defining.iter().copied().filter(is_here).collect();
            let applied: Vec<_> = applied
                .iter()
                .copied()
                .zip(terms)
                .filter(|(item, _)| is_here(item))
                .collect();
            for (index, item) in defining.into_iter().enumerate() {
                self.out.items[item].received = self
                    .rules
                    .mark(rule, |rule| Some(form(rule, child)?.defining[index].span));
            }
            for (index, (item, term)) in applied.into_iter().enumerate() {
                self.out.items[item].maker = Some(symbol_of(id));
                self.out.items[item].made = self
                    .rules
                    .mark(rule, |rule| Some(form(rule, child)?.applied[index].span));
                if let Some(Term::Node(node)) = *term {
                    self.unlinked.push((item, id, Reads::Position(node)));
                    nodes.push((node, item));
                }
            }
        }
        if !taken.is_output {
            self.token_positions(id, rule);
        }
        nodes
    }

    fn token_positions(&mut self, id: PhraseId, rule: model::RuleId) {
        for item in &self.prepared.spec.rules[rule].right {
            if let RuleSymbol::Token { child, attribute: Some(defining), .. } = item {
                let token = self.out.symbols[symbol_of(id)].children[*child];
                for &item in &self.out.symbols[token].items {
                    self.out.items[item].received = self.rules.mark(rule, |_| Some(defining.span));
                }
            }
        }
    }
}
