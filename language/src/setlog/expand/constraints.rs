//! The built-in constraints, as literals. One that gives a result is an equation, which the solver substitutes away.

use setspec_solver::Op;

use super::expander::{Expanded, Expander, Stop};
use crate::setlog::builtins::Constraint;
use crate::setlog::untyped::{Formula, Function, LogTerm, Relation, TermForm, Test, ValueKind};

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
            (Constraint::Is, [result, set]) if set.kind() == Some(ValueKind::Set) => {
                Formula::equal(positive, result, set)
            }
            (Constraint::Is, [result, expression]) => {
                let value = self.arithmetic(expression)?;
                let may_be_set = value.as_var().is_some_and(|var| self.set_holders.contains(&var));
                let kinds = [Test::INT].into_iter().chain(may_be_set.then_some(Test::SET));
                let has_value = match value.passes(&Test::INT) {
                    Some(true) => Formula::Truth(true),
                    _ => Formula::any(kinds.map(|kind| Formula::test(true, &value, kind))),
                };
                Formula::all([has_value, Formula::equal(positive, result, &value)])
            }
            (Constraint::Gives(function), [inputs @ .., result]) => {
                let condition = match (function, inputs) {
                    (Function::Solver(Op::Card), _) if self.walk(result)?.is_expression() => {
                        return Err(Stop::Unsupported("`size` with an expression for its count".into()));
                    }
                    (Function::Solver(Op::Card), _) => {
                        self.counted.push(result.clone());
                        None
                    }
                    (Function::Sum, [set]) => Some(self.summable(set, result, positive)?),
                    (Function::Solver(Op::Min | Op::Max), [set]) => {
                        Some(Formula::equal(!positive, set, &LogTerm::apply(Op::Listed, [])))
                    }
                    _ => None,
                };
                gives(function, positive, inputs, result, condition)
            }
            (Constraint::GivesForFunctions(op, positions), [inputs @ .., result]) => {
                let functions = positions.iter().map(|position| partial_function(positive, &inputs[*position]));
                gives(&Function::Solver(op.clone()), positive, inputs, result, functions)
            }
            (Constraint::Removal, [set, member, result]) => {
                let inputs = [set.clone(), LogTerm::apply(Op::Listed, [member.clone()])];
                let absent = Formula::Unknown("`less` of a value that is not in the set".into(), args.to_vec());
                let is_present = Formula::join(!positive, [literal(Relation::In, &[member, set]), absent]);
                gives(&Function::Solver(Op::Difference), positive, &inputs, result, [is_present])
            }
            (Constraint::SymmetricDifference, [left, right, result]) => {
                let only =
                    |own: &LogTerm, other: &LogTerm| LogTerm::apply(Op::Difference, [own.clone(), other.clone()]);
                gives(&Function::Solver(Op::Union), positive, &[only(left, right), only(right, left)], result, None)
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

    /// {log} sums natural numbers. What it makes of a negative one in a set without unknowns is not established.
    fn summable(&mut self, set: &LogTerm, total: &LogTerm, positive: bool) -> Expanded {
        let member = self.bindings.unlisted(&"Member".into());
        let is_natural = Formula::literal(Relation::LessEqual, positive, [LogTerm::int(0), LogTerm::var(member)]);
        let is_member = Formula::literal(Relation::In, true, [LogTerm::var(member), set.clone()]);
        let naturals = match positive {
            // The solver does not bound a sum by its terms.
            true => Formula::all([
                Formula::Foreach(member, set.clone(), is_natural.into()),
                Formula::literal(Relation::LessEqual, true, [LogTerm::int(0), total.clone()]),
            ]),
            false => Formula::exists(vec![member], Formula::all([is_member, is_natural])),
        };
        let doubt = Formula::Unknown("`sum` of a negative number".into(), vec![set.clone()]);
        Ok(Formula::join(!positive, [naturals].into_iter().chain(self.is_fixed(set)?.then_some(doubt))))
    }
}

fn partial_function(positive: bool, function: &LogTerm) -> Formula {
    let functional = Formula::literal(Relation::Functional, positive, [function.clone()]);
    if positive { functional } else { Formula::any([Formula::test(false, function, Test::RELATION), functional]) }
}

/// The negative constraint needs sets and numbers where the positive one does, but holds of a set that is no relation.
/// The `conditions` have the constraint's sign already.
fn gives(
    function: &Function,
    positive: bool,
    inputs: &[LogTerm],
    result: &LogTerm,
    conditions: impl IntoIterator<Item = Formula>,
) -> Formula {
    let equation = Formula::equal(positive, result, &LogTerm::new(TermForm::Apply(function.clone(), inputs.to_vec())));
    let parts = conditions.into_iter().chain([equation]);
    if positive {
        return Formula::all(parts);
    }
    let signature = function.signature();
    let needs = signature.needs(inputs).chain(signature.result.test().map(|test| (result, test)));
    let kinds = needs.map(|(term, test)| Formula::test(true, term, Test::Is(test.outer_kind())));
    let members = signature.needs(inputs).filter(|(_, test)| matches!(test, Test::SetOf(_)));
    let strays = members.map(|(term, test)| Formula::test(false, term, test));
    Formula::all(kinds.chain([Formula::any(strays.chain(parts))]))
}
