//! Writes the functions of the specification, and the bodies of its `fn`s.
//!
//! A closure is a word that holds the number of its body and the values that it captures. A call
//! goes through a function that finds the body by that number.

use neats_runtime::deeper;

use super::function_names;
use super::writer::{BodyWriter, Leaving, PendingClosure, Variables};
use crate::flow::Term;
use crate::generate::code::starting_with;
use crate::model::FunctionId;

/// Writes the functions and closures that the code so far uses, and those that they use in turn.
pub(super) fn write_used(writer: &mut BodyWriter<'_, '_>) {
    let mut functions_written = 0;
    let mut closures_written = 0;
    loop {
        if let Some(&id) = writer.used_functions.get_index(functions_written) {
            write_function(writer, id);
            functions_written += 1;
        } else if let Some(closure) = writer.closures.get(closures_written).cloned() {
            write_closure(writer, closure);
            closures_written += 1;
        } else {
            break;
        }
    }
    for arity in std::mem::take(&mut writer.arities) {
        write_application(writer, arity);
    }
}

fn write_function(writer: &mut BodyWriter<'_, '_>, id: FunctionId) {
    let function = &writer.spec.functions[id];
    let Some(body) = &writer.automata.flows.functions[id] else {
        return;
    };
    let mut variables = Variables::new(&function.name);
    for (parameter, _) in &function.parameters {
        variables.locals.push(variables.names.variable(parameter));
    }
    let parameters = variables.locals.clone();
    writer.variables = variables;

    writer.code.gap();
    writer.code.comment(format!("function {}", function.name));
    let name = writer.function_names.functions[id].clone();
    writer.begin_function(&name, &[], &parameters, "Word");
    if has_tail_call(body, id) {
        write_loop(writer, id, &parameters, body);
    } else {
        writer.return_term(body, Leaving::AtEnd);
    }
    writer.code.close();
}

/// Writes the body of a function that calls itself last as a loop, which takes no stack.
fn write_loop<'a>(
    writer: &mut BodyWriter<'_, 'a>,
    id: FunctionId,
    parameters: &[String],
    body: &'a Term,
) {
    let code = &mut *writer.code;
    code.list("let mut arguments: [Word; _] = [", parameters, "];");
    code.open("for _ in 0..Run::ROUNDS");
    code.line("run.tick()?;");
    code.list("let [", parameters, "] = arguments;");

    let mut write_branch = |writer: &mut BodyWriter<'_, 'a>, branch: &'a Term, leaving| match branch
    {
        Term::Call(callee, arguments) if *callee == id => {
            let arguments = writer.operands(arguments);
            writer.code.list("arguments = [", &arguments, "];");
            if leaving == Leaving::Early {
                writer.code.line("continue;");
            }
        }
        _ => writer.return_term(branch, Leaving::Early),
    };
    writer.branches(body, Leaving::AtEnd, &mut write_branch);

    writer.code.close();
    writer.code.line("run.give_up()");
}

/// Whether some branch of a term is a call of the function.
fn has_tail_call(term: &Term, function: FunctionId) -> bool {
    deeper(|| match term {
        Term::If(parts) => has_tail_call(&parts[1], function) || has_tail_call(&parts[2], function),
        Term::Let(parts) => has_tail_call(&parts[1], function),
        Term::Call(callee, _) => *callee == function,
        _ => false,
    })
}

fn write_closure<'a>(writer: &mut BodyWriter<'_, 'a>, closure: PendingClosure<'a>) {
    let mut variables = Variables::new(&closure.owner);
    // Of the outer locals, only those that the closure captures get a name below.
    variables.locals = vec![String::new(); closure.outer_locals];
    for parameter in closure.parameters {
        variables.locals.push(variables.names.variable(parameter));
    }
    let parameters = variables.locals[closure.outer_locals..].to_vec();
    writer.variables = variables;

    writer.code.gap();
    writer.code.comment("The body of a fn.");
    writer.begin_function(&closure.function, &["closure: Word"], &parameters, "Word");
    if let Some((node, name)) = closure.itself {
        let variable = writer.variables.names.variable(&name);
        writer.code.line(format!("let {variable} = closure;"));
        writer.variables.nodes.insert(node, variable);
    }
    for (index, (term, name)) in closure.captured.into_iter().enumerate() {
        let variable = writer.variables.names.variable(&name);
        let statement = format!("let {variable} = run.heap.field(closure, {index});");
        writer.code.line(statement);
        if let Term::Node(node) = *term {
            writer.variables.nodes.insert(node, variable);
        } else if let Term::Local(local) = *term {
            writer.variables.locals[local] = variable;
        }
    }
    writer.return_term(closure.body, Leaving::AtEnd);
    writer.code.close();
}

/// Writes the function that finds the body of a closure with this many parameters, and calls it.
fn write_application(writer: &mut BodyWriter<'_, '_>, arity: usize) {
    let numbered = (1..=arity).map(|number| format!("argument_{number}"));
    let parameters = starting_with(&["closure"], numbered);
    let arguments = starting_with(&["run"], parameters.clone());

    writer.code.gap();
    writer.code.comment("A call of a function value.");
    let name = function_names::application(arity);
    writer.begin_function(&name, &[], &parameters, "Word");
    writer.code.open("match run.body(closure)?");
    for closure in &writer.closures {
        if closure.parameters.len() == arity {
            let before = format!("{} => {}(", closure.constant, closure.function);
            writer.code.list(before, &arguments, "),");
        }
    }
    writer.code.line("_ => None,");
    writer.code.close();
    writer.code.close();
}
