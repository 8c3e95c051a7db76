//! What a Rust program sees of a built translator: its functions, output symbols and host.

use neats_runtime::program::Program;

use super::code::{Namer, RustText, remark};
use super::terms::after;
use super::types::{DERIVE, FMT, Record, Types};
use crate::flow::Flows;
use crate::model::{OutputGrammar, Position, Specification};

pub(super) struct Interface<'i, 'a> {
    code: &'i mut RustText,
    spec: &'a Specification,
    flows: &'a Flows,
    program: &'a Program,
    types: Types<'a>,
}

pub(super) fn write(code: &mut RustText, spec: &Specification, flows: &Flows, program: &Program) {
    let mut interface = Interface { code, spec, flows, program, types: Types::new(&spec.domains) };
    interface.functions();
    if program.hosts.is_empty() {
        interface.command();
    } else {
        interface.host();
    }
    if let Some(target) = flows.target {
        interface.symbols(&spec.outputs[target]);
    }
    interface.types.write(interface.code);
}

fn numbered(count: usize, item: impl Fn(usize) -> String) -> Vec<String> {
    (0..count).map(item).collect()
}

/// One item stands for itself, and any other number for their tuple.
fn tuple(items: &[String]) -> String {
    if let [only] = items {
        only.clone()
    } else {
        format!("({})", items.join(", "))
    }
}

impl Interface<'_, '_> {
    fn types_of(&mut self, positions: &[Position], hint: &str) -> Vec<String> {
        positions
            .iter()
            .map(|it| self.types.of(it.domain, it.name.as_deref().unwrap_or(hint)))
            .collect()
    }

    fn functions(&mut self) {
        let signature = &self.flows.signatures[self.spec.start];
        let (has_host, has_sink) = (!self.program.hosts.is_empty(), self.flows.target.is_some());
        let inherited = self.types_of(&signature.inherited, "inherited");
        let mut own = numbered(inherited.len(), |index| {
            format!("in{index}: {}", inherited[index])
        });
        own.extend(has_host.then(|| "host: &mut impl Host".into()));
        let values = numbered(inherited.len(), |index| {
            format!("Typed::to_value(&in{index})")
        });
        let host = if has_host {
            "&mut |function, values| consult(host, &mut known, function.index(), values)"
        } else {
            "&mut no_host"
        };
        let prelude = |code: &mut RustText| {
            code.list("let given = (options, [", &values, "]);");
            if has_host {
                code.line("let mut known = Known::default();");
            }
        };

        let about = "The text that `neats run` prints.";
        self.pair("translate_to_string", about, &own, "String");
        prelude(self.code);
        self.code.list(
            "TRANSLATOR.text(",
            &["input".into(), "given".into(), host.into()],
            ")",
        );
        self.code.close("");

        let results = self.types_of(&signature.synthesized, "synthesized");
        own.extend(has_sink.then(|| "mut sink: impl FnMut(Symbol)".into()));
        let about = if has_sink {
            "Gives each output symbol of an accepted input to the sink, and returns the start symbol's attributes."
        } else {
            "The start symbol's synthesized attributes."
        };
        self.pair("translate", about, &own, &tuple(&results));
        prelude(self.code);
        let sink = if has_sink {
            "|symbol, known| Symbol::read(symbol, known).map(&mut sink)"
        } else {
            "|_, _| Some(())"
        };
        let results = tuple(&numbered(results.len(), |index| {
            format!("known.get(values.get({index})?)?")
        }));
        let arguments = after(
            &["input", "given", host, sink],
            vec![format!("|values, known| Some({results})")],
        );
        self.code.list("TRANSLATOR.symbols(", &arguments, ")");
        self.code.close("");
    }

    /// Writes a function with the usual limits, and begins the one that takes options.
    fn pair(&mut self, name: &str, about: &str, parameters: &[String], result: &str) {
        let end = format!(") -> Result<{result}, Errors> {{");
        let plain: Vec<String> = parameters
            .iter()
            .map(|it| it.trim_start_matches("mut ").into())
            .collect();
        let names = plain
            .iter()
            .flat_map(|it| it.split(':').next())
            .map(String::from)
            .collect();
        self.code.gap();
        self.code.line(format!("/// {about}"));
        self.code.list(
            format!("pub fn {name}("),
            &after(&["input: &Source"], plain),
            &end,
        );
        self.code.list(
            format!("{name}_with("),
            &after(&["input", "&Options::default()"], names),
            ")",
        );
        self.code.close("");
        self.code.gap();
        self.code.line(format!(
            "/// Like [`{name}`], with the limits of the options."
        ));
        let parameters = after(
            &["input: &Source", "options: &Options"],
            parameters.to_vec(),
        );
        self.code
            .list(format!("pub fn {name}_with("), &parameters, &end);
    }

    fn command(&mut self) {
        self.code.gap();
        self.code.line("/// Does what `neats run` does with the words of a command line, of which the first is the program.");
        let parameters = [
            "name: &'static str".into(),
            "words: impl IntoIterator<Item = std::ffi::OsString>".into(),
        ];
        self.code.list(
            "pub fn command(",
            &parameters,
            ") -> std::process::ExitCode {",
        );
        self.code.line("TRANSLATOR.command(name, words)");
        self.code.close("");
    }

    fn host(&mut self) {
        let (mut methods, mut arms) = (Namer::default(), Vec::new());
        self.code.gap();
        self.code.line("/// The functions that the specification declares without a body. Each may be called more often than");
        self.code
            .line("/// its value is needed, and must give the same answer for the same arguments.");
        self.code.open("pub trait Host");
        for function in self
            .spec
            .functions
            .iter()
            .filter(|function| function.body.is_none())
        {
            let (name, mut namer) = (methods.snake(&function.name), Namer::default());
            let parameter = |(own, domain): &(String, _)| {
                format!("{}: {}", namer.snake(own), self.types.of(*domain, own))
            };
            let parameters = after(
                &["&mut self"],
                function.parameters.iter().map(parameter).collect(),
            );
            let result = self.types.of(function.result, &function.name);
            self.code.line(format!(
                "/// `{}`. An `Err` is an error in the input.",
                remark(&function.name)
            ));
            self.code.list(
                format!("fn {name}("),
                &parameters,
                format!(") -> Result<{result}, String>;"),
            );
            let id = self
                .program
                .hosts
                .position(|host| host.name == function.name);
            arms.extend(id.map(|id| (id.index(), name, function.parameters.len())));
        }
        self.code.close("");
        self.code.gap();
        let parameters = [
            "host: &mut impl Host",
            "known: &mut Known",
            "function: usize",
            "values: &[Value]",
        ];
        self.code.list(
            "fn consult(",
            &parameters.map(String::from),
            ") -> Result<Value, String> {",
        );
        self.code.open("match function");
        for (id, name, count) in arms {
            let arguments = after(
                &["host"],
                numbered(count, |index| format!("known.get(values.get({index})?)?")),
            );
            self.code.list(
                format!("{id} => typed::answer(|| Some(Host::{name}("),
                &arguments,
                "))),",
            );
        }
        self.code.line("_ => typed::answer::<bool>(|| None),");
        self.code.close("");
        self.code.close("");
    }

    fn symbols(&mut self, grammar: &OutputGrammar) {
        let mut namer = Namer::default();
        namer.camel("Text");
        let variants = grammar.terminals.iter().map(|terminal| Record {
            spelling: terminal.name.clone(),
            variant: namer.camel(&terminal.name),
            fields: self
                .types_of(&terminal.positions, &terminal.name)
                .into_iter()
                .map(|its| (None, its))
                .collect(),
        });
        let variants: Vec<_> = variants.collect();
        let code = &mut *self.code;
        code.gap();
        code.line("/// An output symbol. It prints as in the text of a translation, without the separator.");
        code.line(DERIVE);
        code.open("pub enum Symbol");
        variants
            .iter()
            .for_each(|variant| variant.declare_variant(code));
        code.line("/// A text in an output rule.");
        code.line("Text(std::sync::Arc<str>),");
        code.close("");

        code.gap();
        code.open("impl Symbol");
        code.open("fn read(symbol: neats_runtime::Symbol<'_>, known: &mut Known) -> Option<Self>");
        code.open("match symbol");
        code.open("neats_runtime::Symbol::Terminal { name, values } => match (name, values)");
        variants
            .iter()
            .for_each(|variant| variant.reading_arm(code));
        code.line("_ => None,");
        code.close(",");
        code.line("neats_runtime::Symbol::Text(text) => Some(Self::Text(text.into())),");
        code.line("_ => None,");
        (0..3).for_each(|_| code.close(""));

        code.gap();
        code.open("impl fmt::Display for Symbol");
        code.open(FMT);
        code.open("match self");
        for variant in &variants {
            variant.writing_arm(
                code,
                [&format!("typed::show(f, {:?}, &[", variant.spelling), "])"],
            );
        }
        code.line("Self::Text(text) => f.write_str(text),");
        (0..3).for_each(|_| code.close(""));
    }
}
