//! Edits, and what they make of the tokens.

use std::ops::Range;

use crate::ids::TerminalId;
use crate::scan::Token;

/// Changes to some tokens in a row.
#[derive(Clone)]
pub(super) struct Edits {
    /// The index of the token at or before which the first change is made.
    pub from: usize,
    pub steps: Vec<Edit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Edit {
    Insert(TerminalId),
    Replace(TerminalId),
    Remove,
    Keep,
}

/// Tokens that take the place of others.
#[derive(Clone)]
pub(super) struct Patch {
    pub replaced: Range<usize>,
    pub tokens: Vec<Token>,
}

impl Edit {
    /// The terminal that it puts in.
    pub fn added(self) -> Option<TerminalId> {
        match self {
            Self::Insert(terminal) | Self::Replace(terminal) => Some(terminal),
            Self::Remove | Self::Keep => None,
        }
    }

    /// How many tokens of the input it uses up.
    pub fn used(self) -> usize {
        usize::from(!matches!(self, Self::Insert(_)))
    }
}

impl Edits {
    /// Each edit, with the index of the token that it changes or stands before.
    pub fn placed(&self) -> impl Iterator<Item = (usize, Edit)> {
        self.steps.iter().scan(self.from, |next, &edit| {
            let index = *next;
            *next += edit.used();
            Some((index, edit))
        })
    }

    /// The index of the first token after the changes.
    pub fn end(&self) -> usize {
        self.from + self.steps.iter().map(|edit| edit.used()).sum::<usize>()
    }

    /// A token that is put in has no text. It lies at the start of the one that follows or goes.
    pub fn patch(&self, tokens: &[Token]) -> Patch {
        let mut new = Vec::new();
        for (index, edit) in self.placed() {
            let start = tokens[index].start as usize;
            new.extend(
                edit.added()
                    .map(|added| Token::spoiled(added, start..start)),
            );
            if edit == Edit::Keep {
                new.push(tokens[index]);
            }
        }
        Patch { replaced: self.from..self.end(), tokens: new }
    }
}

/// The tokens with some patches, which must be in order.
pub(super) fn patched(tokens: &[Token], patches: &[Patch]) -> Vec<Token> {
    let added: usize = patches.iter().map(|patch| patch.tokens.len()).sum();
    let mut whole = Vec::with_capacity(tokens.len() + added);
    let mut next = 0;
    for patch in patches {
        whole.extend(&tokens[next..patch.replaced.start]);
        whole.extend(&patch.tokens);
        next = patch.replaced.end;
    }
    whole.extend(&tokens[next..]);
    whole
}
