//! Conversions between the words of the heap and the [`Value`]s of the API, and the calls of host
//! functions, which need both directions.

use std::iter;

use rustc_hash::FxHashMap;

use crate::diagnostics::wording::{BRIEF, shorten};
use crate::limits::{HEAP_WORDS, TEXT_BYTES};
use crate::program::{HostId, Program, ShapeId, ShapeKind};
use crate::tuning::stack::deeper;
use crate::values::builtin::Builtin;
use crate::values::fault::{Fault, FaultKind};
use crate::values::heap::Heap;
use crate::values::value::{List, Value};
use crate::values::word::{Head, Word, tag};

/// The callback that runs the functions which a specification declares without a body.
pub type Host<'a> = dyn FnMut(HostId, &[Value]) -> Result<Value, String> + 'a;

/// A host that supplies no functions, so that every call of one fails.
pub fn no_host(_: HostId, _: &[Value]) -> Result<Value, String> {
    Err("nothing supplies it".into())
}

/// Turns words into values, and remembers them so that what the heap shares stays shared.
#[derive(Default)]
pub struct Converter {
    converted: FxHashMap<Word, Value>,
    /// About how many words those values take. Unlike the heap, they do not share parts of texts
    /// or sequences.
    size: usize,
}

impl Converter {
    /// Forgets the words seen so far. The caller must do this whenever heap addresses change.
    pub fn forget(&mut self) {
        self.converted.clear();
        self.size = 0;
    }

    /// About how many words the remembered values take.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The value that a word stands for, or `None` if any part of it is spoiled.
    pub fn value(&mut self, heap: &Heap, word: Word) -> Option<Value> {
        let key = match word.tag() {
            tag::SPOILED => return None,
            tag::INTEGER | tag::BIG => return Some(Value::Integer(heap.as_integer(word))),
            tag::REAL => return Some(Value::Real(heap.as_real(word))),
            tag::FUNCTION => return Some(Value::Function),
            _ if word == Word::TRUE => return Some(Value::Boolean(true)),
            _ if word == Word::FALSE => return Some(Value::Boolean(false)),
            // A name is the same value wherever in the input it is spelled.
            tag::NAME => Word::new(tag::NAME, word.small(), 0),
            _ => word,
        };
        if let Some(value) = self.converted.get(&key) {
            return Some(value.clone());
        }

        let parts = deeper(|| self.values(heap, &heap.parts(word)))?;
        let value = match word.tag() {
            tag::NAME => Value::Name(heap.as_name(word).into()),
            tag::TEXT => Value::Text(heap.as_text(word).into()),
            tag::SEQUENCE => Value::Sequence(parts.into()),
            tag::MAP => {
                let entries = parts
                    .chunks(2)
                    .map(|entry| (entry[0].clone(), entry[1].clone()));
                Value::Map(entries.collect())
            }
            _ if word.has_head(Head::TUPLE) => Value::Tuple(parts.into()),
            _ => Value::Constructor(heap.head(word.head()).into(), parts.into()),
        };
        self.size += own_size(&value) / size_of::<Word>();
        self.converted.insert(key, value.clone());
        Some(value)
    }

    fn values(&mut self, heap: &Heap, words: &[Word]) -> Option<Vec<Value>> {
        words.iter().map(|&word| self.value(heap, word)).collect()
    }

    /// Calls a function of the host. If an argument is spoiled, so is the result, without a call.
    pub fn call(
        &mut self,
        program: &Program,
        heap: &mut Heap,
        host: &mut Host<'_>,
        function: HostId,
        arguments: &[Word],
    ) -> Result<Word, Fault> {
        if self.size > HEAP_WORDS {
            self.forget();
        }
        let Some(arguments) = self.values(heap, arguments) else {
            return Ok(Word::SPOILED);
        };
        let result_shape = program.hosts[function].result;
        host(function, &arguments)
            .and_then(|result| to_word(program, heap, &result, result_shape))
            .map_err(|reason| {
                let function = Word::small_integer(function.raw().into());
                FaultKind::Host.with(function, heap.text(reason.as_bytes()))
            })
    }
}

/// The bytes of a value, without those that its parts point to.
fn own_size(value: &Value) -> usize {
    let contents = match value {
        Value::Name(text) | Value::Text(text) => text.len(),
        Value::Constructor(_, parts) | Value::Tuple(parts) | Value::Sequence(parts) => {
            size_of_val(&**parts)
        }
        Value::Map(entries) => size_of_val(&**entries),
        _ => 0,
    };
    size_of::<Value>() + contents
}

/// Puts a value on the heap, or says why it is not of the domain that `shape` describes.
pub fn to_word(
    program: &Program,
    heap: &mut Heap,
    value: &Value,
    shape: ShapeId,
) -> Result<Word, String> {
    let mismatch = || {
        let value = shorten(&value.to_string(), BRIEF);
        let domain = &program.shapes[shape].name;
        format!("`{value}` is not of the domain `{domain}`")
    };

    match (value, &program.shapes[shape].kind) {
        (Value::Integer(integer), ShapeKind::Integer) => Ok(heap.integer(*integer)),
        (Value::Real(real), ShapeKind::Real) if real.is_finite() => Ok(heap.real(*real)),
        (Value::Boolean(truth), ShapeKind::Boolean) => Ok(Word::boolean(*truth)),
        (Value::Name(name), ShapeKind::Name) => Ok(heap.name(name)),
        (Value::Text(text), ShapeKind::Text) if text.len() <= TEXT_BYTES => {
            Ok(heap.text(text.as_bytes()))
        }
        (Value::Tuple(fields), ShapeKind::Tuple(shapes)) if fields.len() == shapes.len() => {
            let fields = to_words(program, heap, fields, shapes)?;
            Ok(heap.node(Head::TUPLE, &fields))
        }
        (Value::Constructor(name, arguments), ShapeKind::Union(constructors)) => {
            let constructor = constructors.iter().find(|(head, shapes)| {
                heap.head(*head) == &**name && shapes.len() == arguments.len()
            });
            let (head, shapes) = constructor.ok_or_else(mismatch)?;
            let arguments = to_words(program, heap, arguments, shapes)?;
            Ok(heap.node(*head, &arguments))
        }
        (Value::Sequence(elements), ShapeKind::Sequence(element_shape)) => {
            let elements = to_words(program, heap, elements, iter::repeat(element_shape))?;
            Ok(heap.sequence(&elements))
        }
        (Value::Map(entries), &ShapeKind::Map(key_shape, value_shape)) => {
            let mut map = Word::EMPTY_MAP;
            for (key, value) in entries {
                let key = deeper(|| to_word(program, heap, key, key_shape))?;
                let value = deeper(|| to_word(program, heap, value, value_shape))?;
                let entry = heap.entry(key, value);
                map = heap
                    .apply(Builtin::Override, [map, entry, map])
                    .map_err(|_| mismatch())?;
            }
            if heap.length(map) != entries.len() {
                return Err(format!("{}: it has a key twice", mismatch()));
            }
            Ok(map)
        }
        _ => Err(mismatch()),
    }
}

/// Puts each value on the heap as one of the corresponding shape.
fn to_words<'a>(
    program: &Program,
    heap: &mut Heap,
    values: &List<Value>,
    shapes: impl IntoIterator<Item = &'a ShapeId>,
) -> Result<Vec<Word>, String> {
    deeper(|| {
        iter::zip(values.iter(), shapes)
            .map(|(value, &shape)| to_word(program, heap, value, shape))
            .collect()
    })
}
