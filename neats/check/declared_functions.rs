//! The functions that a specification declares.
//!
//! All headings are entered before any body is checked, so functions may call one another in any
//! order. After this step every body is typed, and its parameters are the first locals.
//!
//! ```text
//! function area(W: Integer, H: Integer): Integer = W * H;    ─▶    Multiply(local 0, local 1)
//! ```

use index_vec::IndexVec;

use super::environment::{Callee, Environment, FunctionHeading};
use super::typing::{self, RuleScope};
use crate::load::Declarations;
use crate::model::{Expr, Function, FunctionId};
use crate::syntax::tree::{self, Declaration};

/// Declares and checks the functions. All other declarations of domains must have been entered.
pub fn check(declarations: &Declarations, env: &mut Environment) -> IndexVec<FunctionId, Function> {
    let mut declared = Vec::new();
    for declaration in declarations.iter() {
        if let Declaration::Function(written) = declaration {
            declared.push((declare(written, env), written));
        }
    }
    env.check_keys();

    let mut functions = IndexVec::new();
    for (id, written) in declared {
        let heading = env.functions[id].clone();
        let body = check_body(written, &heading, env);
        functions.push(Function {
            name: written.name.text.clone(),
            span: written.name.span,
            parameters: heading.parameters,
            result: heading.result,
            body,
        });
    }
    functions
}

fn declare(written: &tree::Function, env: &mut Environment) -> FunctionId {
    env.check_distinct("parameter", written.parameters.iter().map(|(name, _)| name));
    let parameters = written
        .parameters
        .iter()
        .map(|(name, domain)| (name.text.clone(), env.domain(domain)))
        .collect();
    let result = env.domain(&written.result);

    let id = env.functions.push(FunctionHeading { parameters, result });
    env.declare_callee(&written.name, Callee::Function(id));
    id
}

/// Returns `None` for a function that the host supplies.
fn check_body(
    written: &tree::Function,
    heading: &FunctionHeading,
    env: &mut Environment,
) -> Option<Expr> {
    let body = written.body.as_ref()?;
    let (body, _) = typing::check(env, written.name.span, &RuleScope::default(), |typer| {
        for ((name, _), &(_, domain)) in written.parameters.iter().zip(&heading.parameters) {
            typer.bind(&name.text, domain, name.span);
        }
        typer.declared_expr(body, heading.result, written.result.span)
    });
    Some(body)
}
