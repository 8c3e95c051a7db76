//! The symbols of the tree, each with a vertex for each of its attributes.

use std::ops::Range;

use neats_runtime::inspect::{Child, Inspection, PhraseId};
use neats_runtime::values::word::Word;

use super::explainer::{Explainer, symbol_of};
use super::explanation::{SymbolId, TreeSymbol, VertexKind};
use crate::flow::Emit;
use crate::model::{Position, Signature, Specification, Symbol};

impl Explainer<'_> {
    /// Adds all symbols with their attributes, and notes which of them are in the output tree.
    pub fn add_tree(&mut self) {
        let phrases = &self.inspection.phrases;
        for phrase in phrases {
            let left = self.spec.productions[phrase.production].left;
            self.add_symbol(Symbol::Nonterminal(left), &phrase.span);
        }
        if self.prepared.flows.target.is_some() {
            self.put_in_output_tree(symbol_of(Inspection::ROOT));
        }

        // A phrase comes after its parent, which has said whether it is in the output tree.
        for phrase in phrases.indices() {
            self.add_attributes(phrase);
            self.add_children(phrase);
        }
        for &vertex in &self.phrases[Inspection::ROOT].inherited {
            self.explanation.vertices[vertex].maker = None;
        }
        self.find_lines_and_columns();
    }

    fn add_symbol(&mut self, symbol: Symbol, span: &Range<u32>) -> SymbolId {
        let name = self.intern(self.spec.symbol_name(symbol));
        self.explanation.symbols.push(TreeSymbol {
            name,
            span: [span.start, span.end],
            is_token: matches!(symbol, Symbol::Terminal(_)),
            ..TreeSymbol::default()
        })
    }

    fn put_in_output_tree(&mut self, symbol: SymbolId) {
        self.explanation.symbols[symbol].output = Some(Vec::new());
    }

    /// Adds a phrase's input attributes, and if it is in the output tree its output attributes.
    fn add_attributes(&mut self, phrase: PhraseId) {
        let spec = self.spec;
        let left = spec.productions[self.inspection.phrases[phrase].production].left;
        self.add_signature(phrase, &spec.nonterminals[left].signature);

        if let Some(target) = self.prepared.flows.target
            && self.is_in_output_tree(phrase)
        {
            let first_new_vertex = self.explanation.vertices.len();
            self.add_signature(phrase, &spec.outputs[target].signatures[left]);
            for vertex in &mut self.explanation.vertices.raw[first_new_vertex..] {
                vertex.is_output = true;
            }
        }
    }

    /// Adds a vertex for each position of a signature, in the order in which they are written.
    fn add_signature(&mut self, phrase: PhraseId, signature: &Signature) {
        let Signature { inherited, synthesized } = signature;
        let mut positions = Vec::new();
        positions.extend(
            inherited
                .iter()
                .map(|position| (position, VertexKind::Inherited)),
        );
        positions.extend(
            synthesized
                .iter()
                .map(|position| (position, VertexKind::Synthesized)),
        );
        positions.sort_by_key(|(position, _)| position.written);

        let inspected = &self.inspection.phrases[phrase];
        for (position, kind) in positions {
            let is_inherited = kind == VertexKind::Inherited;
            let peers = if is_inherited { inherited } else { synthesized };
            let name = position_name(self.spec, position, peers);
            let vertex = self.add_vertex(symbol_of(phrase), kind, name);
            self.set_domain(vertex, position.domain);

            let vertices = &mut self.phrases[phrase];
            let value = if is_inherited {
                vertices.inherited.push(vertex);
                inspected.instances[vertices.inherited.len() - 1].value
            } else {
                vertices.synthesized.push(vertex);
                inspected.synthesized[vertices.synthesized.len() - 1]
            };
            self.set_value(vertex, value);
        }
    }

    /// Gives a phrase its children, and puts those that its output rule emits in the output tree.
    fn add_children(&mut self, phrase: PhraseId) {
        let inspected = &self.inspection.phrases[phrase];
        let right = &self.spec.productions[inspected.production].right;
        for (child, &symbol) in inspected.children.iter().zip(right) {
            let child = match child {
                Child::Phrase(child) => symbol_of(*child),
                Child::Token { span, value } => self.add_token(symbol, span, *value),
            };
            self.explanation.symbols[symbol_of(phrase)]
                .children
                .push(child);
        }

        for rule in self.applied_rules(phrase) {
            for emit in &rule.alternative.emits {
                if let Emit::Child(child) = *emit {
                    self.put_in_output_tree(self.child_symbol(phrase, child));
                }
            }
        }
    }

    fn add_token(&mut self, symbol: Symbol, span: &Range<u32>, value: Option<Word>) -> SymbolId {
        let token = self.add_symbol(symbol, span);
        if let Symbol::Terminal(terminal) = symbol
            && let Some(domain) = self.spec.lexicon.terminals[terminal].attribute
        {
            let name = self.spec.domains.show(domain);
            let vertex = self.add_vertex(token, VertexKind::Synthesized, name);
            self.set_domain(vertex, domain);
            self.set_value(vertex, value);
        }
        token
    }

    /// Gives each symbol its place. They are counted in one pass, as an input may be one long line.
    fn find_lines_and_columns(&mut self) {
        let mut symbols: Vec<_> = self.explanation.symbols.iter_mut().collect();
        symbols.sort_by_key(|symbol| symbol.span[0]);

        let mut characters = self.explanation.source.char_indices().peekable();
        let mut line = 1;
        let mut column = 1;
        for symbol in symbols {
            let start = symbol.span[0] as usize;
            while let Some((_, character)) = characters.next_if(|&(offset, _)| offset < start) {
                if character == '\n' {
                    line += 1;
                    column = 1;
                } else {
                    column += 1;
                }
            }
            symbol.place = [line, column];
        }
    }
}

/// The name of a position, or else its domain. It gets a number if others among its `peers`, the
/// positions of its direction, go by the same.
fn position_name(spec: &Specification, position: &Position, peers: &[Position]) -> String {
    let plain_name = |position: &Position| position.name_or_domain(&spec.domains);
    let name = plain_name(position);
    let namesakes: Vec<_> = peers
        .iter()
        .filter(|peer| plain_name(peer) == name)
        .map(|peer| peer.written)
        .collect();
    match namesakes.binary_search(&position.written) {
        Ok(index) if namesakes.len() > 1 => format!("{name}#{}", index + 1),
        _ => name,
    }
}
