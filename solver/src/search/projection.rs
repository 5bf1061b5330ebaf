//! Projecting the arithmetic of a model onto some of its integers. Every other integer is replaced by its nearest
//! bound, which leaves a condition on those that are kept and a guess at all the rest in terms of them.

use setspec_logic::{Integer, Model, Op, SetValue, Sort, Term, Value, Var, default_value};

use super::encode::{Encoder, Layout};
use super::relevance::Relevance;
use crate::arithmetic::{IntVar, Linear};
use crate::engine::{Engine, Meaning};
use crate::sat::Lit;

pub(crate) struct Projection {
    /// Each says that a sum of the kept variables is at most zero.
    pub constraints: Vec<Term>,
    /// A term over the kept variables for every other variable.
    pub witnesses: Vec<(Var, Term)>,
}

struct Elimination {
    kept: Vec<(IntVar, Var)>,
    /// In the order of elimination; each is free of those before it.
    replacements: Vec<(IntVar, Linear)>,
}

/// `model` is the one found last.
pub(super) fn project(encoder: &mut Encoder, assertions: &[Term], kept: &[Var], model: &Model) -> Projection {
    let relevance = Relevance::new(&mut encoder.engine, &encoder.needs, &encoder.families);
    let kept =
        kept.iter().filter_map(|var| Some((encoder.code(&Term::var(var)).variables().next()?, var.clone()))).collect();
    let mut elimination = Elimination { kept, replacements: Vec::new() };
    let mut constraints = relevant_bounds(&encoder.engine, &relevance);
    while let Some(var) = constraints.iter().flat_map(Linear::variables).filter(|var| !elimination.keeps(*var)).max() {
        let replacement = nearest_bound(&encoder.engine, var, &constraints);
        constraints.iter_mut().for_each(|constraint| *constraint = replaced(constraint, var, &replacement));
        elimination.replacements.push((var, replacement));
    }
    constraints.retain(|constraint| constraint.as_constant().is_none());
    constraints.iter_mut().for_each(|constraint| constraint.divide_rounding_up(&constraint.content()));
    constraints.sort_by(|a, b| (&a.summands, &b.constant).cmp(&(&b.summands, &a.constant)));
    constraints.dedup_by(|looser, tighter| looser.summands == tighter.summands);

    let others: Vec<Var> = assertions.iter().flat_map(Term::free_variables).collect();
    let others = others.into_iter().filter(|var| elimination.kept.iter().all(|(_, kept)| kept != var));
    let witnesses = others
        .filter_map(|var| Some((var.clone(), witness(encoder, &var, model, &elimination, &relevance)?)))
        .collect();
    let at_most_zero = |constraint| {
        Term::binary(Op::LessEqual, &term_over_kept(&encoder.engine, constraint, &elimination), &Term::int(0))
    };
    Projection { constraints: constraints.iter().map(at_most_zero).collect(), witnesses }
}

/// Each as `expression <= 0`.
fn relevant_bounds(engine: &Engine, relevance: &Relevance) -> Vec<Linear> {
    let lits = (0..engine.bool_count()).map(Lit::of_variable).filter(|&lit| relevance.has_literal(lit));
    let bounds = lits.filter_map(|lit| match engine.meaning(lit) {
        Meaning::AtMost { var, limit, .. } => Some(engine.bound_as_expression(*var, limit, engine.holds(lit))),
        _ => None,
    });
    bounds.collect()
}

/// A side of an equation if there is one, else the nearest bound with a unit coefficient, else the value.
fn nearest_bound(engine: &Engine, var: IntVar, constraints: &[Linear]) -> Linear {
    let units =
        constraints.iter().filter_map(|own| Some((own.coefficient(var).filter(|factor| factor.abs().is_one())?, own)));
    let nearest =
        units.min_by_key(|(_, own)| (!constraints.contains(&own.times(&Integer::MINUS_ONE)), -&engine.value(own)));
    nearest.map_or_else(
        || Linear::constant(engine.value(&var.into())),
        |(sign, own)| Linear::from(var).plus_multiple(&-sign, own),
    )
}

fn term_over_kept(engine: &Engine, linear: &Linear, elimination: &Elimination) -> Term {
    let linear = elimination.replacements.iter().fold(linear.clone(), |linear, (var, by)| replaced(&linear, *var, by));
    let mut constant = linear.constant.clone();
    let mut summands = Vec::new();
    for (var, factor) in &linear.summands {
        match elimination.kept.iter().find(|(kept, _)| kept == var) {
            Some((_, kept)) => summands.push(Term::binary(Op::Multiply, &Term::int(factor.clone()), &Term::var(kept))),
            None => constant += &(factor * &engine.value(&(*var).into())),
        }
    }
    Term::new(Op::Add, summands.into_iter().chain([Term::int(constant)]))
}

/// Integers, and the named members of sets of them, follow the kept variables. All else keeps its value.
fn witness(
    encoder: &mut Encoder,
    var: &Var,
    model: &Model,
    elimination: &Elimination,
    relevance: &Relevance,
) -> Option<Term> {
    let value =
        Term::constant(model.value(var).cloned().unwrap_or_else(|| default_value(var.sort())), var.sort().clone());
    Some(match encoder.layouts.get(var).cloned() {
        Some(Layout::Integer(code)) if *var.sort() == Sort::Int => term_over_kept(&encoder.engine, &code, elimination),
        Some(Layout::Set(family, shape)) if encoder.families[family].sort == Sort::Int => {
            let is_member = |point: &usize| {
                let memberships = &encoder.families[family].points[*point].memberships;
                memberships.iter().any(|(node, lit)| *node == shape.node() && relevance.holds(*lit))
            };
            let mut unnamed = value.as_constant()?.as_set()?.clone();
            let mut parts = Vec::new();
            for point in relevance.points(family).filter(is_member).collect::<Vec<_>>() {
                let code = encoder.code(&encoder.point_term(family, point));
                unnamed = unnamed.difference(&SetValue::singleton(&Value::Int(encoder.engine.value(&code))));
                parts.push(Term::singleton(&term_over_kept(&encoder.engine, &code, elimination)));
            }
            Term::new(Op::Union, parts.into_iter().chain([Term::constant(Value::Set(unnamed), var.sort().clone())]))
        }
        _ => value,
    })
}

impl Elimination {
    fn keeps(&self, var: IntVar) -> bool {
        self.kept.iter().any(|(kept, _)| *kept == var)
    }
}

fn replaced(linear: &Linear, var: IntVar, replacement: &Linear) -> Linear {
    linear
        .coefficient(var)
        .map_or_else(|| linear.clone(), |factor| linear.plus_multiple(factor, &(replacement - &var.into())))
}
