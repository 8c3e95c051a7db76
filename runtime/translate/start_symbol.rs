//! The inherited attributes of the start symbol. Each is either preset, by an expression that was
//! compiled with the specification, or given as a value in the [`Options`].

use super::options::Options;
use crate::diagnostics::wording::{count, list};
use crate::graph::Template;
use crate::machine::Machine;
use crate::program::{Address, Program};
use crate::values::word::Word;
use crate::{Code, Diagnostic, Errors, convert};

impl Program {
    /// Gives the start symbol's phrase its inherited attributes.
    pub(crate) fn give_inherited(
        &self,
        machine: &mut Machine<'_>,
        root: Template,
        options: &Options,
    ) -> Result<(), Errors> {
        let presets = self
            .parameters
            .iter()
            .filter_map(|parameter| parameter.preset);
        let given = presets.count() + options.inherited.len();
        if given != self.parameters.len() {
            return Err(self.wrong_number_of_values(given).into());
        }

        let mut values = options.inherited.iter();
        for (index, parameter) in self.parameters.iter().enumerate() {
            let attribute = if let Some(code) = parameter.preset {
                evaluate_preset(machine, code)
                    .ok_or_else(|| format!("`--in` value number {} is undefined", index + 1))
            } else {
                let value = values
                    .next()
                    .ok_or_else(|| self.wrong_number_of_values(given))?;
                convert::to_word(self, &mut machine.heap, value, parameter.shape)
            };
            match attribute {
                Ok(attribute) => machine.graph.inherit(root, index, attribute),
                Err(message) => return Err(Diagnostic::new(Code::StartAttributes, message).into()),
            }
        }
        Ok(())
    }

    /// The error for giving the start symbol this many inherited attributes.
    pub fn wrong_number_of_values(&self, given: usize) -> Diagnostic {
        let message = format!(
            "`<{}>` has {}, but got {}",
            self.start_interface().name,
            count(self.parameters.len(), "inherited attribute"),
            count(given, "value")
        );
        let diagnostic = Diagnostic::new(Code::StartAttributes, message);
        if self.parameters.is_empty() {
            return diagnostic;
        }

        let domains: Vec<String> = self
            .parameters
            .iter()
            .map(|parameter| format!("`{}`", self.shapes[parameter.shape].name))
            .collect();
        let domains = list(&domains, "and");
        diagnostic.help(format!("give one `--in VALUE` each for {domains}"))
    }
}

/// The value of a preset attribute, or `None` if any part of it is undefined.
fn evaluate_preset(machine: &mut Machine<'_>, code: Address) -> Option<Word> {
    // A preset belongs to no rule, so its code runs for the address that stands for no record.
    let word = machine.run(code, 0).ok()?;
    let has_spoiled_part = machine.converter.value(&machine.heap, word).is_none();
    if has_spoiled_part || machine.has_fault_outside_slots {
        return None;
    }
    Some(word)
}
