//! The names that one grammar gives to its symbols.

use index_vec::IndexVec;
use indexmap::IndexMap;
use neats_runtime::Code;

use super::signature::WrittenSignature;
use crate::model::{Nonterminal, NonterminalId, OutputTerminalId, Role, TerminalId};
use crate::problems::{Problem, Problems};
use crate::sources::Span;
use crate::syntax::tree::Word;

/// The name of the symbol that stands for nothing. It is in no namespace.
pub const EMPTY: &str = "empty";

/// What a name in angle brackets stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SymbolKind {
    Token(TerminalId),
    Nonterminal(NonterminalId),
    OutputTerminal(OutputTerminalId),
    /// The name has a signature or its rules were removed, and it has no rule.
    WithoutRules,
}

/// What a grammar says about one name.
#[derive(Clone)]
pub(super) struct SymbolEntry {
    pub kind: SymbolKind,
    pub signature: WrittenSignature,
    /// The name in its declaration, or else in its first rule.
    pub span: Span,
}

/// The symbols of one grammar, in the order in which they were entered.
#[derive(Default)]
pub(super) struct Namespace {
    entries: IndexMap<String, SymbolEntry>,
}

impl Namespace {
    pub fn get(&self, name: &str) -> Option<&SymbolEntry> {
        self.entries.get(name)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &SymbolEntry)> {
        self.entries
            .iter()
            .map(|(name, entry)| (name.as_str(), entry))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.keys().map(String::as_str)
    }

    /// Enters a declared name, or reports that it is taken.
    pub fn declare(
        &mut self,
        name: &Word,
        kind: SymbolKind,
        signature: WrittenSignature,
        problems: &mut Problems,
    ) {
        if name.text == EMPTY {
            let message = "`<empty>` is built in, and cannot be declared";
            problems.add(Problem::new(Code::WrongKindOfSymbol, name.span, message));
        } else if let Some(first) = self.entries.get(&name.text) {
            problems.duplicate(format_args!("`<{}>`", name.text), name.span, first.span);
        } else {
            let entry = SymbolEntry { kind, signature, span: name.span };
            self.entries.insert(name.text.clone(), entry);
        }
    }

    /// Takes over the entry of another grammar, unless this one has the name already.
    pub fn import(&mut self, name: &str, entry: &SymbolEntry) {
        self.entries
            .entry(name.into())
            .or_insert_with(|| entry.clone());
    }

    /// The entry for a name on the left side of a rule, which is added if it has no declaration.
    /// There is none for `<empty>`.
    pub fn enter_left_side(&mut self, name: &Word) -> Option<&mut SymbolEntry> {
        if name.text == EMPTY {
            return None;
        }
        let entry = self.entries.entry(name.text.clone());
        Some(entry.or_insert_with(|| SymbolEntry {
            kind: SymbolKind::WithoutRules,
            signature: WrittenSignature::default(),
            span: name.span,
        }))
    }

    /// Makes the left side of a rule a nonterminal, unless it is some symbol already.
    pub fn define_nonterminal(
        &mut self,
        name: &Word,
        role: Role,
        nonterminals: &mut IndexVec<NonterminalId, Nonterminal>,
    ) {
        if let Some(entry) = self.enter_left_side(name)
            && entry.kind == SymbolKind::WithoutRules
        {
            let id = nonterminals.push(Nonterminal {
                name: name.text.clone(),
                span: entry.span,
                role,
                signature: entry.signature.by_direction(),
                rules: Vec::new(),
            });
            entry.kind = SymbolKind::Nonterminal(id);
        }
    }
}
