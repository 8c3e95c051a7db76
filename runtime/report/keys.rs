//! The messages about the keys of maps. In most grammars a map is a scope, so these are the errors
//! for a name that is not declared and for one that is declared twice.

use super::Reporter;
use super::finding::{Finding, Spot};
use crate::diagnostics::wording::{brief, nearest};
use crate::values::word::{Word, tag};
use crate::{Code, Diagnostic};

/// How many keys are looked at for suggestions in all. A search looks at a whole map, which must
/// not happen a hundred times for a huge one.
const MAX_KEYS_SEARCHED: usize = 1_000_000;

impl<'a> Reporter<'_, 'a> {
    /// The error for a key that a map does not have.
    pub(super) fn missing_key(
        &mut self,
        finding: &Finding<'a>,
        key: Word,
        map: Word,
    ) -> Diagnostic {
        let message = format!("`{}` is not defined", self.show_key(key));
        let diagnostic = self.error(finding, Code::NotDefined, message);
        match self.nearest_key(key, map) {
            Some(near) => diagnostic.help(format!("did you mean `{}`?", self.show_key(near))),
            None => diagnostic,
        }
    }

    /// The error for a key that is defined twice. It has a second label if one of the two keys is
    /// spelled at another place than the one that the error points at.
    pub(super) fn shared_key(&self, finding: &Finding<'a>, left: Word, right: Word) -> Diagnostic {
        let (earlier, later) = if left.spelled_at() > right.spelled_at() {
            (right, left)
        } else {
            (left, right)
        };
        let message = format!("`{}` is already defined", self.show_key(later));
        let diagnostic = self.error(finding, Code::AlreadyDefined, message);

        for start in [earlier, later].into_iter().filter_map(Word::spelled_at) {
            let location = self.locate(Spot::Name { start });
            if Some(&location) == diagnostic.location() {
                continue;
            }
            let label = if start < self.span(finding.spot).start {
                "first defined here"
            } else {
                "also defined here"
            };
            return diagnostic.label(location, label);
        }
        diagnostic
    }

    /// The key of a map that a name is most likely a misspelling of.
    fn nearest_key(&mut self, key: Word, map: Word) -> Option<Word> {
        let can_search = key.tag() == tag::NAME && map.tag() == tag::MAP;
        if !can_search || self.keys_searched >= MAX_KEYS_SEARCHED {
            return None;
        }
        let heap = &self.machine.heap;
        self.keys_searched += heap.length(map);

        // Of equally near names the first is taken, so their order must not be that of the map.
        let mut keys = heap.key_names(map);
        keys.sort_unstable_by_key(|&(name, _)| name);
        let near = nearest(heap.as_name(key), keys.iter().map(|&(name, _)| name))?;
        let &(_, near_key) = keys.iter().find(|&&(name, _)| name == near)?;
        Some(near_key)
    }

    /// A key as a message shows it. A name has the letter case that the user gave it.
    fn show_key(&self, key: Word) -> String {
        let heap = &self.machine.heap;
        if key.tag() == tag::NAME {
            brief(&heap.spelling(key))
        } else {
            heap.brief(key)
        }
    }
}
