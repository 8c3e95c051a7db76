//! The error for a name with a small letter that is no constructor or function, with a guess at
//! what was meant.

use neats_runtime::Code;

use super::Typer;
use super::predefined::Predefined;
use crate::problems::Problem;
use crate::sources::Span;

/// How an unknown name is written, which says what it may have been meant for.
#[derive(Clone, Copy)]
pub(super) enum NameUse {
    /// It stands alone, like a constructor without parameters or a variable.
    Alone,
    /// It has arguments, like a constructor or a function.
    Called,
}

impl Typer<'_> {
    /// Whether the name is that of a variable but for its case, or has been reported already.
    pub(super) fn may_be_variable(&self, name: &str) -> bool {
        self.variable_names()
            .any(|variable| variable.eq_ignore_ascii_case(name))
            || self.scope.excused.contains(name)
    }

    /// Reports an unknown name, once for each rule.
    pub(super) fn report_unknown_name(&mut self, name: &str, span: Span, name_use: NameUse) {
        // A variable in small letters is one mistake, however often it stands in the rule, and
        // whether or not its other occurrences have capitals.
        if self.scope.excused.contains(name) {
            return;
        }
        let help = self.help_for_unknown_name(name, name_use);
        self.scope.excused.insert(name.into());
        self.scope.excused.insert(name.to_uppercase());

        let message = match name_use {
            NameUse::Alone => format!("unknown constructor `{name}`"),
            NameUse::Called => format!("unknown constructor or function `{name}`"),
        };
        let problem = Problem::new(Code::UnknownFunction, span, message).maybe_help(help);
        self.env.problems.unknown(name, problem);
    }

    fn help_for_unknown_name(&self, name: &str, name_use: NameUse) -> Option<String> {
        let capitals = name.to_uppercase();
        let as_variable = format!("a variable starts with a capital letter: write `{capitals}`");
        if self.may_be_variable(name) {
            return Some(as_variable);
        }

        let problems = &self.env.problems;
        let declared = self.env.callee_names();
        let booleans = ["true", "false"];
        match (name_use, equivalent_of_foreign_function(name)) {
            (NameUse::Alone, _) => problems
                .suggestion(name, "", declared.chain(booleans))
                .or(Some(as_variable)),
            (NameUse::Called, Some(equivalent)) => problems
                .suggestion(name, "", declared)
                .or_else(|| Some(format!("write `{equivalent}`"))),
            (NameUse::Called, None) => {
                let predefined = Predefined::all().map(|function| function.name);
                problems.suggestion(name, "", declared.chain(predefined).chain(booleans))
            }
        }
    }
}

/// How the notation writes what other languages call `name`.
fn equivalent_of_foreign_function(name: &str) -> Option<&'static str> {
    Some(match name {
        "len" | "size" | "count" => "length(X)",
        "str" | "string" | "to_string" | "show" => "text(X)",
        "int" | "to_int" | "parse_int" => "parse_integer(TEXT, 10)",
        "float" | "to_real" => "real(I)",
        "ord" => "code(TEXT)",
        "chr" => "character(CODE)",
        "substring" | "substr" => "slice(TEXT, FROM, TO)",
        "contains" | "member" | "elem" => "COLLECTION has X",
        "lookup" | "get" | "nth" => "COLLECTION[KEY]",
        "head" | "first" | "hd" | "car" => "S[0]",
        "tail" | "rest" | "tl" | "cdr" => "let _ :: REST = S in …",
        "cons" => "X :: S",
        "append" | "concat" => "A ++ B",
        "insert" | "put" | "update" => "MAP \\ [KEY -> VALUE]",
        "error" | "fail" => "undefined(\"message\")",
        _ => return None,
    })
}
