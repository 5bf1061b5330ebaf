//! The built-in constraints, as literals. One that gives a result is an equation, which the solver substitutes away.

use setspec_solver::Op;

use super::{Expanded, Expander, Stop};
use crate::setlog::builtins::Constraint;
use crate::setlog::untyped::{Formula, Function, Kind, LogTerm, Relation, Shape, Test};

impl Expander<'_> {
    pub(super) fn constraint(&mut self, constraint: &Constraint, positive: bool, args: &[LogTerm]) -> Expanded {
        let literal = |relation, args: &[&LogTerm]| {
            Formula::literal(relation, positive, args.iter().copied().cloned().collect::<Vec<_>>())
        };
        // A negative constraint denies one of the positive one's parts.
        let parts = |parts: Vec<Formula>| Formula::join(positive, parts);
        Ok(match (constraint, args) {
            (Constraint::Truth, _) => Formula::Truth(positive),
            (Constraint::Holds(Relation::Passes(test)), [term]) => {
                let known = self.walk(term)?;
                self.stated_tests.extend(known.as_var().map(|var| (var, test.clone())));
                Formula::test(positive, &known, test.clone())
            }
            (Constraint::Holds(relation), _) => Formula::literal(relation.clone(), positive, args),
            (Constraint::Compares(relation, false), [left, right])
            | (Constraint::Compares(relation, true), [right, left]) => {
                self.comparison(relation.clone(), positive, left, right)?
            }
            (Constraint::Is, [result, set]) if set.kind() == Some(Kind::Set) => Formula::equal(positive, result, set),
            (Constraint::Is, [result, expression]) => {
                let value = self.arithmetic(expression)?;
                let is_tested = value.passes(&Test::INT) == Some(true);
                let tests = [(&value, !is_tested), (result, !positive)].into_iter().filter(|(_, is_needed)| *is_needed);
                let tests = tests.map(|(term, _)| Formula::test(true, term, Test::INT));
                Formula::all(tests.chain([Formula::equal(positive, result, &value)]))
            }
            (Constraint::Gives(function), [inputs @ .., result]) => {
                match function {
                    Function::Solver(Op::Card) => self.counted.push(result.clone()),
                    Function::Solver(Op::Min | Op::Max) => {
                        let empty = LogTerm::apply(Op::Listed, []);
                        let occupied = inputs.iter().map(|set| Formula::equal(!positive, set, &empty));
                        return Ok(parts(occupied.chain([gives(function, positive, inputs, result)]).collect()));
                    }
                    _ => {}
                }
                gives(function, positive, inputs, result)
            }
            (Constraint::GivesForFunction(op, position), [inputs @ .., result]) => {
                let function = inputs.get(*position).map(|function| partial_function(positive, function));
                parts(
                    function
                        .into_iter()
                        .chain([gives(&Function::Solver(op.clone()), positive, inputs, result)])
                        .collect(),
                )
            }
            (Constraint::SymmetricDifference, [left, right, result]) => {
                let only =
                    |own: &LogTerm, other: &LogTerm| LogTerm::apply(Op::Difference, [own.clone(), other.clone()]);
                gives(&Function::Solver(Op::Union), positive, &[only(left, right), only(right, left)], result)
            }
            (Constraint::StrictSubset, [part, whole]) => {
                let reverse = Formula::literal(Relation::Subset, !positive, [whole.clone(), part.clone()]);
                parts(vec![literal(Relation::Subset, &[part, whole]), reverse])
            }
            (Constraint::PartialFunction, [function]) => partial_function(positive, function),
            (Constraint::Apply, [function, from, to]) => {
                let maps = literal(Relation::In, &[&LogTerm::pair(from, to), function]);
                Formula::all([
                    Formula::test(true, function, Test::SET),
                    parts(vec![partial_function(positive, function), maps]),
                ])
            }
            (Constraint::ApplyTo, [relation, from, to]) => {
                let only = |member: &LogTerm| LogTerm::apply(Op::Listed, [member.clone()]);
                let image = LogTerm::apply(Op::Image, [relation.clone(), only(from)]);
                let maps = literal(Relation::In, &[&LogTerm::pair(from, to), relation]);
                let is_relation = Formula::test(positive, relation, Test::RELATION);
                let holds = parts(vec![is_relation, maps, literal(Relation::Subset, &[&image, &only(to)])]);
                Formula::all([Formula::test(true, relation, Test::SET), holds])
            }
            _ => return Err(Stop::Unsupported("a constraint with the wrong number of arguments".into())),
        })
    }
}

fn partial_function(positive: bool, function: &LogTerm) -> Formula {
    let functional = Formula::literal(Relation::Functional, positive, [function.clone()]);
    if positive { functional } else { Formula::any([Formula::test(false, function, Test::RELATION), functional]) }
}

/// The negative constraint needs sets and numbers where the positive one does, but holds of a set that is no relation.
fn gives(function: &Function, positive: bool, inputs: &[LogTerm], result: &LogTerm) -> Formula {
    let equation = Formula::equal(positive, result, &LogTerm::new(Shape::Apply(function.clone(), inputs.to_vec())));
    if positive {
        return equation;
    }
    let signature = function.signature();
    let needs = signature.needs(inputs).chain(signature.result.test().map(|test| (result, test)));
    let kinds = needs.map(|(term, test)| Formula::test(true, term, Test::Is(test.outer_kind())));
    let members = signature.needs(inputs).filter(|(_, test)| matches!(test, Test::SetOf(_)));
    let strays = members.map(|(term, test)| Formula::test(false, term, test));
    Formula::all(kinds.chain([Formula::any(strays.chain([equation]))]))
}
