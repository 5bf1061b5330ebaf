//! A model's values with an unknown in place of each integer that no variable names, so that these can be moved too.

use std::collections::BTreeSet;

use setspec_logic::{Integer, Model, Op, SetValue, Sort, Term, Value, Var};

use crate::Problem;

/// A larger set of integers moves a run at a time, and any other larger set stays as it is.
const MOST_MEMBERS: usize = 12;
const MOST_UNKNOWNS: usize = 48;

/// The problem whose models differ from a given one only in the integers inside sets and data.
pub(super) struct Movable {
    pub problem: Problem,
    /// The given model, with values for the unknowns.
    pub model: Model,
    /// What should be near zero.
    pub measure: Vec<Term>,
}

impl Movable {
    /// `None` where nothing is worth moving.
    pub fn new(problem: &Problem, model: &Model) -> Option<Self> {
        let values = || problem.variables.iter().filter_map(|var| Some((var, model.value(var)?)));
        if values().all(|(var, value)| is_settled(value, var.sort())) {
            return None;
        }
        let mut outline = Outline::default();
        let mut narrowed = problem.clone();
        let mut given: BTreeSet<_> = model.given_sizes().map(|(name, _)| name.clone()).collect();
        problem.variables.iter().for_each(|var| var.sort().visit_given(&mut |name| _ = given.insert(name.clone())));
        narrowed
            .assertions
            .extend(given.iter().map(|name| Term::given_size(name).equals(&Term::int(model.given_size(name)))));
        for (var, value) in values() {
            let shape = match is_settled(value, var.sort()) {
                true => Term::constant(value.clone(), var.sort().clone()),
                false => outline.of(value, var.sort()),
            };
            narrowed.assertions.push(Term::var(var).equals(&shape));
        }
        narrowed.assertions.extend(outline.order);
        let mut model = model.clone();
        for (var, value) in outline.unknowns {
            narrowed.variables.push(var.clone());
            model.set_value(var, Value::Int(value));
        }
        Some(Self { problem: narrowed, model, measure: outline.distances })
    }
}

/// Whether a variable's value has no integer left to move. `0..n` stays, as it reads better than a run around zero.
fn is_settled(value: &Value, sort: &Sort) -> bool {
    match (value, sort) {
        (_, Sort::Int) => true,
        (Value::Pair(values), Sort::Pair(sorts)) => is_settled(&values.0, &sorts.0) && is_settled(&values.1, &sorts.1),
        (Value::Set(set), Sort::Set(element)) if **element == Sort::Int => {
            set.size().is_none_or(|size| *set == SetValue::interval(Some(Integer::ZERO), Some(size.plus(-1))))
        }
        _ => Outline::default().of(value, sort).as_constant().is_some(),
    }
}

#[derive(Default)]
struct Outline {
    /// With their values in the model.
    unknowns: Vec<(Var, Integer)>,
    distances: Vec<Term>,
    /// Members keep their order, or the search would go through every permutation of them.
    order: Vec<Term>,
}

impl Outline {
    /// A constant where the value has no integer that can move.
    fn of(&mut self, value: &Value, sort: &Sort) -> Term {
        let before = self.unknowns.len();
        let shape = (before < MOST_UNKNOWNS).then(|| self.shape(value, sort)).flatten();
        shape.filter(|_| self.unknowns.len() > before).unwrap_or_else(|| Term::constant(value.clone(), sort.clone()))
    }

    fn shape(&mut self, value: &Value, sort: &Sort) -> Option<Term> {
        match (value, sort) {
            (Value::Int(integer), Sort::Int) => {
                let unknown = self.unknown(integer);
                self.distances.push(unknown.clone());
                Some(unknown)
            }
            (Value::Pair(values), Sort::Pair(sorts)) => {
                Some(Term::pair(&self.of(&values.0, &sorts.0), &self.of(&values.1, &sorts.1)))
            }
            (Value::Data(tag, Some(payload)), Sort::Data(_)) => {
                let inner = sort.constructors().get(*tag as usize)?.payload.as_ref()?;
                Some(Term::unary(Op::Construct(sort.clone(), *tag), &self.of(payload, inner)))
            }
            (Value::Set(set), Sort::Set(element)) => match set.members(MOST_MEMBERS) {
                Some(members) => Some(self.listed(&members, element)),
                None if **element == Sort::Int => self.runs(set),
                None => None,
            },
            _ => None,
        }
    }

    fn listed(&mut self, members: &[Value], element: &Sort) -> Term {
        let (mut shapes, mut leaders) = (Vec::new(), Vec::new());
        for member in members {
            let first = self.unknowns.len();
            shapes.push(self.of(member, element));
            leaders.extend(self.unknowns.get(first).cloned());
        }
        for pair in leaders.windows(2).filter(|pair| pair[0].1 < pair[1].1) {
            self.order.push(Term::binary(Op::Less, &Term::var(&pair[0].0), &Term::var(&pair[1].0)));
        }
        Term::new(Op::Listed, shapes)
    }

    fn runs(&mut self, set: &SetValue) -> Option<Term> {
        let ends = set.runs().take(MOST_MEMBERS + 1).map(|run| run.first.zip(run.last));
        let ends = ends.collect::<Option<Vec<_>>>().filter(|ends| ends.len() <= MOST_MEMBERS)?;
        let (mut intervals, mut previous_last) = (Vec::new(), None);
        for (first, last) in ends {
            let start = self.unknown(&first);
            let end = Term::binary(Op::Add, &start, &Term::int(&last - &first));
            // Twice the distance of the middle, which is least where the run lies around zero.
            self.distances.push(Term::binary(Op::Add, &start, &end));
            self.order.extend(previous_last.replace(end.clone()).map(|own| Term::binary(Op::Less, &own, &start)));
            intervals.push(Term::binary(Op::Interval, &start, &end));
        }
        Some(Term::new(Op::Union, intervals))
    }

    fn unknown(&mut self, value: &Integer) -> Term {
        // No notation can spell this name.
        let var = Var::new("#member", self.unknowns.len() as u32, Sort::Int);
        self.unknowns.push((var.clone(), value.clone()));
        Term::var(&var)
    }
}
