//! Writes the items of the module `domains`, and their conversions from and to values.

use super::records::{DERIVE, FMT_SIGNATURE, RustRecord};
use crate::generate::code::{RustText, remark};

const FROM_VALUE: &str = "fn from_value(value: &Value, known: &mut Known) -> Option<Self>";
const TO_VALUE: &str = "fn to_value(&self) -> Value";

/// An item of the module `domains`.
pub(super) struct TypeDeclaration {
    pub name: String,
    /// The domain's definition in the notation.
    pub notation: String,
    pub body: TypeBody,
}

/// What an item is made of.
pub(super) enum TypeBody {
    /// Another name for this type.
    Alias(String),
    /// A struct around this type, which holds the item itself or is too deep for an alias.
    Wrapper(String),
    Struct(RustRecord),
    Enum(Vec<RustRecord>),
}

impl TypeDeclaration {
    pub fn declare(&self, code: &mut RustText) {
        let name = &self.name;
        code.gap();
        code.line(format!("/// `{}`", remark(&self.notation)));
        if !matches!(self.body, TypeBody::Alias(_)) {
            code.line(DERIVE);
        }
        match &self.body {
            TypeBody::Alias(inner) => code.line(format!("pub type {name} = {inner};")),
            TypeBody::Wrapper(inner) => code.line(format!("pub struct {name}(pub {inner});")),
            TypeBody::Struct(record) => record.declare_struct(code, name),
            TypeBody::Enum(variants) => {
                code.open(format!("pub enum {name}"));
                for variant in variants {
                    variant.declare_variant(code);
                }
                code.close();
            }
        }
    }

    /// Implements `Typed` and `Display`, unless the item is an alias and has them already.
    pub fn implement_traits(&self, code: &mut RustText) {
        if matches!(self.body, TypeBody::Alias(_)) {
            return;
        }

        code.gap();
        code.open(format!("impl Typed for domains::{}", self.name));
        match &self.body {
            TypeBody::Alias(_) | TypeBody::Wrapper(_) => convert_wrapper(code),
            TypeBody::Struct(record) => convert_records(code, std::slice::from_ref(record)),
            TypeBody::Enum(variants) => convert_records(code, variants),
        }
        code.close();

        code.gap();
        code.open(format!("impl fmt::Display for domains::{}", self.name));
        let statement = "fmt::Display::fmt(&Typed::to_value(self), f)";
        code.block(FMT_SIGNATURE, statement);
        code.close();
    }
}

fn convert_wrapper(code: &mut RustText) {
    code.block(FROM_VALUE, "known.get(value).map(Self)");
    code.gap();
    code.block(TO_VALUE, "Typed::to_value(&self.0)");
}

fn convert_records(code: &mut RustText, records: &[RustRecord]) {
    code.open(FROM_VALUE);
    code.open("match typed::parts(value)?");
    for record in records {
        record.write_constructing_arm(code);
    }
    code.line("_ => None,");
    code.close();
    code.close();

    code.gap();
    code.open(TO_VALUE);
    code.open("match self");
    for record in records {
        let call = format!("typed::whole({:?}, [", record.spelling);
        record.write_destructuring_arm(code, &call);
    }
    code.close();
    code.close();
}
