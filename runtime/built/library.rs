//! What the public functions of a generated module call to translate an input.

use super::typed::Known;
use super::{Accepted, Request, Translator};
use crate::convert::Host;
use crate::translate::Statistics;
use crate::values::value::{Symbol, Value};
use crate::{Code, Diagnostic, Errors, Options, Source};

impl Translator {
    /// Translates an input into text, with these options and inherited attributes.
    pub fn text<const N: usize>(
        &self,
        source: &Source,
        (options, inherited): (&Options, [Value; N]),
        host: &mut Host<'_>,
    ) -> Result<String, Errors> {
        let options = Options { inherited: inherited.into(), ..options.clone() };
        let request = Request { source, options: &options, as_text: true };
        let Accepted { mut translation, insertions } =
            self.translate(request, host, &mut Statistics::default())?;

        if insertions.len() > 0 {
            translation.emitted.text = insertions.interleave(&translation.emitted.text).concat();
        }
        Ok(translation.into_string())
    }

    /// Translates an input into symbols, which `sink` is given, and returns what `attributes` makes
    /// of the start symbol's synthesized attributes. Either gives `None` for a value that is not of
    /// its domain.
    pub fn symbols<const N: usize, T>(
        &self,
        source: &Source,
        (options, inherited): (&Options, [Value; N]),
        host: &mut Host<'_>,
        mut sink: impl FnMut(Symbol<'_>, &mut Known) -> Option<()>,
        attributes: impl FnOnce(&[Value], &mut Known) -> Option<T>,
    ) -> Result<T, Errors> {
        let options = Options { inherited: inherited.into(), ..options.clone() };
        let request = Request { source, options: &options, as_text: false };
        let accepted = self.translate(request, host, &mut Statistics::default())?;

        let mut known = Known::default();
        let mut symbols_fit = true;
        let synthesized = accepted.translation.deliver(&mut |symbol: Symbol<'_>| {
            symbols_fit &= sink(symbol, &mut known).is_some();
        });
        match attributes(&synthesized, &mut known) {
            Some(result) if symbols_fit => Ok(result),
            _ => {
                let message = "the translation has a value that is not of its domain";
                Err(Diagnostic::new(Code::StartAttributes, message).into())
            }
        }
    }
}
