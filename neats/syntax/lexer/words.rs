//! The kind of a word, which depends on where it stands.

use std::ops::Range;

use super::Lexer;
use crate::syntax::token::Kind;

impl Lexer<'_> {
    /// Adds the token for a word. A heading at the start of a line may also end the sentence before
    /// it, whose `;` was forgotten.
    pub(super) fn word(&mut self, range: Range<usize>) {
        let word = &self.text[range.clone()];
        if let Some(heading) = Kind::heading(word) {
            if self.may_lack_semicolon(range.start) {
                self.end_without_semicolon();
            }
            if self.tokens.is_empty() {
                self.in_values = matches!(heading, Kind::Domain | Kind::Function);
                self.in_output |= heading == Kind::Output;
                self.push(heading, range);
                return;
            }
        }

        let kind = self.kind_of_word(word);
        if matches!(kind, Kind::Where | Kind::Otherwise) && !self.in_name() {
            self.in_values = true;
        }
        self.push_name_part_or(kind, range);
    }

    /// The kind of a word that is neither a heading nor part of a name.
    fn kind_of_word(&self, word: &str) -> Kind {
        if self.among_symbols()
            && let Some(modifier) = Kind::modifier(word)
        {
            return modifier;
        }
        if let Some(reserved) = Kind::reserved(word) {
            return reserved;
        }
        match word {
            "_" => Kind::Wildcard,
            "at" if self.last_kind() == Some(Kind::EndText) => Kind::At,
            "with" if self.last_kind().is_some_and(may_end_tuple) => Kind::With,
            _ if word.starts_with(char::is_uppercase) => Kind::Upper,
            _ => Kind::Lower,
        }
    }

    /// Adds a token of this kind, unless the name of a symbol, label or output grammar is being
    /// read. In a name, parts that touch are joined: `if-else` and `11b` are one word each.
    pub(super) fn push_name_part_or(&mut self, kind: Kind, range: Range<usize>) {
        if let Some(last) = self.tokens.last_mut()
            && last.kind == Kind::Word
            && last.span.end as usize == range.start
        {
            last.span.end = range.end as u32;
        } else if self.in_name() {
            self.push(Kind::Word, range);
        } else {
            self.push(kind, range);
        }
    }

    fn in_name(&self) -> bool {
        matches!(
            self.last_kind(),
            Some(Kind::OpenSymbol | Kind::OpenLabel | Kind::Output | Kind::Word)
        )
    }

    /// Whether the sentence so far could be a whole declaration, and a line ends between it and
    /// `offset`.
    fn may_lack_semicolon(&self, offset: usize) -> bool {
        use Kind::*;
        let Some(last) = self.tokens.last() else {
            return false;
        };
        let may_end_declaration = match last.kind {
            Upper | Lower | Word | Integer | Real | True | False => true,
            Name | Quoted | Regex | EndText => true,
            CloseSymbol | RightParen | RightBracket | RightBrace => true,
            Nested | Case | Circular => true,
            Star => self.first_kind() == Some(Domain),
            _ => false,
        };
        may_end_declaration
            && self.brackets.is_empty()
            && !self.in_argument()
            && self.text[last.span.end as usize..offset].contains('\n')
    }
}

/// Whether an expression that ends in such a token can stand for a tuple.
fn may_end_tuple(kind: Kind) -> bool {
    matches!(
        kind,
        Kind::Upper | Kind::Lower | Kind::RightParen | Kind::RightBracket | Kind::RightBrace
    )
}
