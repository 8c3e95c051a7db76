//! Structs and variants of enums, and the `match` arms that convert them from and to values.

use crate::generate::code::{RustText, remark};
use crate::generate::names::PrivateNames;

pub(super) const DERIVE: &str = "#[derive(Clone, Debug, PartialEq)]";
pub(super) const FMT_SIGNATURE: &str = "fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result";

/// The variables that the arms use besides those for the fields.
const RESERVED: &[&str] = &["known", "f"];

/// A struct, or a variant of an enum.
pub(super) struct RustRecord {
    /// How the notation spells the constructor or terminal. This is empty for a tuple.
    pub spelling: String,
    /// The name of the variant, or `None` for a struct.
    variant: Option<String>,
    pub fields: Vec<RustField>,
}

/// A field of a record. Either all fields of a record have names or none has.
pub(super) struct RustField {
    pub name: Option<String>,
    /// What to call a variable that holds the field.
    pub noun: String,
    pub rust_type: String,
}

impl RustRecord {
    pub fn structure(fields: Vec<RustField>) -> Self {
        Self { spelling: String::new(), variant: None, fields }
    }

    pub fn variant(spelling: &str, name: String, fields: Vec<RustField>) -> Self {
        Self { spelling: spelling.into(), variant: Some(name), fields }
    }

    pub fn has_named_fields(&self) -> bool {
        self.fields.iter().any(|field| field.name.is_some())
    }

    pub fn declare_struct(&self, code: &mut RustText, name: &str) {
        let declaration = |field: &RustField| match &field.name {
            Some(name) => format!("pub {name}: {}", field.rust_type),
            None => format!("pub {}", field.rust_type),
        };
        let fields: Vec<_> = self.fields.iter().map(declaration).collect();
        if self.has_named_fields() {
            code.open(format!("pub struct {name}"));
            for field in fields {
                code.line(format!("{field},"));
            }
            code.close();
        } else {
            code.list(format!("pub struct {name}("), &fields, ");");
        }
    }

    pub fn declare_variant(&self, code: &mut RustText) {
        let name = self.variant.as_deref().unwrap_or_default();
        let (open, close) = self.brackets();
        let rust_type = |field: &RustField| field.rust_type.clone();
        let types: Vec<_> = self.fields.iter().map(rust_type).collect();
        code.line(format!("/// `{}`", remark(&self.spelling)));
        code.list(format!("{name}{open}"), &types, format!("{close},"));
    }

    /// Writes the arm that makes the record from its spelling and a slice of values.
    pub fn write_constructing_arm(&self, code: &mut RustText) {
        let variables = self.variables();
        let mut items = Vec::new();
        for (field, variable) in self.fields.iter().zip(&variables) {
            items.push(field.with(&format!("known.get({variable})?")));
        }

        let pattern = format!("({:?}, [{}])", self.spelling, variables.join(", "));
        let (open, close) = self.brackets();
        let before = format!("{pattern} => Some({}{open}", self.path());
        code.list(before, &items, format!("{close}),"));
    }

    /// Writes the arm that takes the record apart. `call` is the start of a call, up to the `[` of
    /// an array that is given the values of the fields.
    pub fn write_destructuring_arm(&self, code: &mut RustText, call: &str) {
        let mut items = Vec::new();
        let mut values = Vec::new();
        for (field, variable) in self.fields.iter().zip(self.variables()) {
            items.push(field.with(&variable));
            values.push(format!("Typed::to_value({variable})"));
        }

        let (open, close) = self.brackets();
        let pattern = format!("{}{open}{}{close}", self.path(), items.join(", "));
        code.list(format!("{pattern} => {call}"), &values, "]),");
    }

    /// A variable for each field.
    fn variables(&self) -> Vec<String> {
        let mut names = PrivateNames::avoiding(RESERVED);
        let variable = |field: &RustField| names.variable(&field.noun);
        self.fields.iter().map(variable).collect()
    }

    /// How an `impl` of its type names the record.
    fn path(&self) -> String {
        match &self.variant {
            Some(variant) => format!("Self::{variant}"),
            None => "Self".into(),
        }
    }

    /// What stands before and after the fields.
    fn brackets(&self) -> (&'static str, &'static str) {
        if self.fields.is_empty() {
            ("", "")
        } else if self.has_named_fields() {
            (" { ", " }")
        } else {
            ("(", ")")
        }
    }
}

impl RustField {
    /// The field with an expression in a construction, or with a variable in a pattern.
    fn with(&self, content: &str) -> String {
        match &self.name {
            Some(name) if name != content => format!("{name}: {content}"),
            _ => content.into(),
        }
    }
}
