//! Reads a formula that an author types into the simulator, over the names of a machine that has been read.

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use setspec_logic::record::field_names;
use setspec_solver::{Integer, Op, Sort, Term, Value};

use super::lexer::{Lexeme, lex};
use super::token::Token;
use super::{check, lowering, parser};
use crate::diagnostic::syntax_error;
use crate::{Diagnostic, Expr, FileId, Machine, Notation, Span, Specification};

type Known = IndexMap<Arc<str>, Term>;

pub(crate) fn read_expression(
    spec: &Specification,
    machine: Option<&Machine>,
    text: &str,
    expected: &Sort,
) -> Result<Expr, Box<Diagnostic>> {
    let mut scratch = Specification::new(Notation::ClassicalB);
    let whole = Span::new(FileId::ROOT, 0..text.len());
    scratch.sources.load(Path::new(""), &mut |_: &Path| Ok(text.into())).map_err(|cause| syntax_error(whole, cause))?;
    let lexemes = lex(FileId::ROOT, text, &mut scratch.diagnostics).lexemes;
    let known = known(machine, expected, &lexemes);
    let expr = parser::parse_formula(lexemes, &scratch.sources, &mut scratch.diagnostics).and_then(|mut formula| {
        let program = check::typed(&mut scratch, &known, &mut formula, expected);
        let values = known.into_values();
        (!scratch.has_errors()).then(|| lowering::typed(program, values, &formula, &spec.integer_bounds, &mut scratch))
    });
    match (scratch.diagnostics.into_iter().find(Diagnostic::is_error), expr) {
        (None, Some(expr)) => Ok(expr),
        (error, _) => Err(error.unwrap_or_else(|| syntax_error(whole, "Expected an expression.")).into()),
    }
}

fn known(machine: Option<&Machine>, expected: &Sort, lexemes: &[Lexeme]) -> Known {
    let mut known = Known::new();
    know_sort(expected, lexemes, &mut known);
    let Some(machine) = machine else { return known };
    let members = machine.constants.iter().chain(machine.variables.iter().map(|variable| &variable.before));
    let parameters = machine.operations.iter().flat_map(|operation| &operation.parameters);
    members.clone().chain(parameters).for_each(|own| know_sort(own.var.sort(), lexemes, &mut known));
    known.extend(members.map(|own| (own.name.text.clone(), own.term())));
    known
}

/// The sets inside the sort, their members, and those members of deferred sets that the text names, as `CAR1`.
fn know_sort(sort: &Sort, lexemes: &[Lexeme], known: &mut Known) {
    let whole = Term::new(Op::Universe(sort.clone()), []);
    match sort {
        Sort::Set(element) => know_sort(element, lexemes, known),
        Sort::Pair(parts) if field_names(sort).is_some() => know_sort(&parts.0, lexemes, known),
        Sort::Pair(parts) => [&parts.0, &parts.1].into_iter().for_each(|part| know_sort(part, lexemes, known)),
        Sort::Given(set) if known.insert(set.clone(), whole.clone()).is_none() => {
            known.extend(lexemes.iter().filter_map(|lexeme| {
                let Token::Name(name) = &lexeme.token else { return None };
                let number = Integer::parse(name.strip_prefix(&**set)?, 10).filter(|number| !number.is_zero())?;
                Some((name.clone(), Term::constant(Value::Int(number), sort.clone())))
            }));
        }
        Sort::Data(data) if known.insert(data.name.clone(), whole).is_none() => {
            let members = data.constructors.iter().zip(0..).filter(|(member, _)| member.payload.is_none());
            known.extend(
                members.map(|(own, tag)| (own.name.clone(), Term::constant(Value::Data(tag, None), sort.clone()))),
            );
        }
        _ => {}
    }
}
