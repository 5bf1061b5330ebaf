//! One pass over every sentence as it is written: it resolves names, fills the symbol index and reports mistakes.

mod declarations;
mod mistakes;
mod resolver;
mod type_names;

use declarations::Declarations;
pub(super) use resolver::FreeVariable;
use resolver::Resolver;

use super::program::{Clause, Program};
use crate::Specification;

/// Marks the predicates that have errors. Gives the variables of each goal, or `None` for one with an error.
pub(super) fn resolve(program: &mut Program, spec: &mut Specification) -> Vec<Option<Vec<FreeVariable>>> {
    let declarations = Declarations::new(program, spec);
    let mut verdicts = Vec::new();
    for predicate in &program.predicates {
        let parent = declarations.predicates[predicate.number];
        let mut resolve =
            |clause: &Clause| Resolver::new(program, &declarations, spec, clause.span, Some(parent)).clause(clause);
        let each: Vec<_> = predicate.clauses.iter().map(&mut resolve).collect();
        verdicts.push((each.contains(&None), each == [Some(true)]));
    }
    for (predicate, verdict) in program.predicates.iter_mut().zip(verdicts) {
        (predicate.has_errors, predicate.is_plain_definition) = verdict;
    }
    for fact in &program.type_facts {
        Resolver::new(program, &declarations, spec, fact.span, None).type_fact(&fact.head);
    }
    program
        .goals
        .iter()
        .map(|goal| Resolver::new(program, &declarations, spec, goal.span, None).goal(&goal.formula))
        .collect()
}
