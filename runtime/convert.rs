//! Between the words of the heap and the [`Value`]s of the API.

use rustc_hash::FxHashMap;

use crate::program::{HostId, Program, ShapeId, ShapeKind};
use crate::tuning::stack::deeper;
use crate::values::builtin::Builtin;
use crate::values::fault::{Fault, FaultKind};
use crate::values::heap::Heap;
use crate::values::value::{List, Value};
use crate::values::word::{Head, Word, tag};

/// Calls the host's functions.
pub type Host<'a> = dyn FnMut(HostId, &[Value]) -> Result<Value, String> + 'a;

/// The host of a program that has no functions without a body.
pub fn no_host(_: HostId, _: &[Value]) -> Result<Value, String> {
    Err("nothing supplies it".into())
}

/// Converts values, and remembers them so that what the heap shares stays shared.
#[derive(Default)]
pub struct Converter {
    known: FxHashMap<Word, Value>,
}

impl Converter {
    /// To be called when heap addresses change.
    pub fn forget(&mut self) {
        self.known.clear();
    }

    /// `None` if a part of the value is spoiled.
    pub fn value(&mut self, heap: &Heap, word: Word) -> Option<Value> {
        let key = match word.tag() {
            tag::SPOILED => return None,
            tag::INTEGER | tag::BIG => return Some(Value::Integer(heap.as_integer(word))),
            tag::REAL => return Some(Value::Real(heap.as_real(word))),
            tag::FUNCTION => return Some(Value::Function),
            _ if word == Word::TRUE || word == Word::FALSE => {
                return Some(Value::Boolean(word == Word::TRUE));
            }
            tag::NAME => Word::new(tag::NAME, word.small(), 0),
            _ => word,
        };
        if let Some(known) = self.known.get(&key) {
            return Some(known.clone());
        }
        let parts: Vec<Value> = deeper(|| {
            heap.parts(word)
                .into_iter()
                .map(|part| self.value(heap, part))
                .collect::<Option<_>>()
        })?;
        let value = match word.tag() {
            tag::NAME => Value::Name(heap.as_name(word).into()),
            tag::TEXT => Value::Text(heap.as_text(word).into()),
            tag::SEQUENCE => Value::Sequence(parts.into()),
            tag::MAP => Value::Map(
                parts
                    .chunks(2)
                    .map(|entry| (entry[0].clone(), entry[1].clone()))
                    .collect(),
            ),
            _ if word.has_head(Head::TUPLE) => Value::Tuple(parts.into()),
            _ => Value::Constructor(heap.head(word.head()).into(), parts.into()),
        };
        self.known.insert(key, value.clone());
        Some(value)
    }

    /// Calls a function of the host, unless an argument is spoiled.
    pub fn call(
        &mut self,
        program: &Program,
        heap: &mut Heap,
        host: &mut Host<'_>,
        function: HostId,
        arguments: &[Word],
    ) -> Result<Word, Fault> {
        let arguments: Option<Vec<Value>> = arguments
            .iter()
            .map(|&word| self.value(heap, word))
            .collect();
        let Some(arguments) = arguments else {
            return Ok(Word::SPOILED);
        };
        host(function, &arguments)
            .and_then(|value| word(program, heap, &value, program.hosts[function].result))
            .map_err(|why| {
                FaultKind::Host.with(
                    Word::small_integer(function.raw().into()),
                    heap.text(why.as_bytes()),
                )
            })
    }
}

/// Puts a value on the heap, or says why it is not of the domain.
pub fn word(
    program: &Program,
    heap: &mut Heap,
    value: &Value,
    shape: ShapeId,
) -> Result<Word, String> {
    let misfit = || {
        format!(
            "`{}` is not of the domain `{}`",
            crate::diagnostics::wording::shorten(&value.to_string(), 80),
            program.shapes[shape].name
        )
    };
    let all =
        |heap: &mut Heap, values: &List<Value>, shapes: &mut dyn Iterator<Item = &ShapeId>| {
            deeper(|| {
                values
                    .iter()
                    .zip(shapes)
                    .map(|(value, &shape)| word(program, heap, value, shape))
                    .collect::<Result<Vec<_>, _>>()
            })
        };
    Ok(match (value, &program.shapes[shape].kind) {
        (Value::Integer(integer), ShapeKind::Integer) => heap.integer(*integer),
        (Value::Real(real), ShapeKind::Real) if real.is_finite() => heap.real(*real),
        (Value::Boolean(truth), ShapeKind::Boolean) => Word::boolean(*truth),
        (Value::Name(name), ShapeKind::Name) => heap.name(name),
        (Value::Text(text), ShapeKind::Text) if text.len() <= crate::limits::TEXT_BYTES => {
            heap.text(text.as_bytes())
        }
        (Value::Tuple(fields), ShapeKind::Tuple(shapes)) if fields.len() == shapes.len() => {
            let fields = all(heap, fields, &mut shapes.iter())?;
            heap.node(Head::TUPLE, &fields)
        }
        (Value::Constructor(name, arguments), ShapeKind::Union(constructors)) => {
            let fits = |(head, shapes): &&(Head, Vec<_>)| {
                heap.head(*head) == &**name && shapes.len() == arguments.len()
            };
            let (head, shapes) = constructors.iter().find(fits).ok_or_else(misfit)?;
            let arguments = all(heap, arguments, &mut shapes.iter())?;
            heap.node(*head, &arguments)
        }
        (Value::Sequence(elements), ShapeKind::Sequence(element)) => {
            let elements = all(heap, elements, &mut std::iter::repeat(element))?;
            heap.sequence(&elements)
        }
        (Value::Map(entries), &ShapeKind::Map(keys, values)) => {
            let mut map = Word::EMPTY_MAP;
            for (key, value) in entries {
                let key = deeper(|| word(program, heap, key, keys))?;
                let value = deeper(|| word(program, heap, value, values))?;
                let entry = heap.entry(key, value);
                map = heap
                    .apply(Builtin::Override, [map, entry, map])
                    .map_err(|_| misfit())?;
            }
            if heap.length(map) != entries.len() {
                return Err(format!("{}: it has a key twice", misfit()));
            }
            map
        }
        _ => return Err(misfit()),
    })
}
