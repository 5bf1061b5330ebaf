//! The search for what the invariant of a B loop lacks.

use setspec_language::{Expr, Loop, LoopPoint, Machine, Obligation, Specification};
use setspec_solver::{Budget, Model, Problem, Term, evaluate};

use super::atoms::Vocabulary;
use super::clauses::Clauses;
use super::induction::{Check, Fault, Induction, System, refute};
use super::{Conclusion, Search};
use crate::engine::terms::subterms;

const LONGEST_CLAUSE: usize = 2;

struct LoopSystem<'a> {
    own: &'a Loop,
    /// What holds before the step.
    context: Problem,
    duties: &'a [Problem],
}

impl Search<'_> {
    /// Looks for conjuncts of one loop with which all the results of the obligation's step are proved.
    pub fn for_loop(&self, obligation: &Obligation) -> Option<Conclusion> {
        let (spec, budget) = (self.spec, self.limits.verdict_budget());
        let (machine, step) = (&spec.machines[obligation.item.machine?], spec.step(obligation)?);
        let is_wanted = |own: &Obligation| own.item.name == obligation.item.name;
        let duties = self.open_results(&is_wanted, &|_| true, &budget)?.duties;
        // The conditions and variants of loops are there only as terms.
        let terms = Vec::from_iter(step.checks.iter().map(|own| own.goal.term().clone()));
        let numbers =
            subterms(&terms).filter(|own| own.as_integer().is_some()).map(|own| Expr::leaf(own.clone(), step.span));
        let (phrases, written) =
            (spec.notation.profile().phrases.as_ref()?, Vec::from_iter(numbers.chain(step.body.clone())));
        let attempts = (1..=LONGEST_CLAUSE).flat_map(|longest| step.loops.iter().map(move |own| (own, longest)));
        attempts.enumerate().find_map(|(round, (own, longest))| {
            (self.progress)(round, LONGEST_CLAUSE * step.loops.len());
            let system = LoopSystem { own, context: context(spec, machine, obligation), duties: &duties };
            let mut clauses = Clauses::new(Vocabulary::of_loop(spec, phrases, own, &written));
            let (budget, mut found) = (budget.at_most(self.limits.verdict / 2), Vec::new());
            Induction { system: &system, budget: &budget }.search(&mut clauses, longest, &mut found).then_some(())?;
            self.proved_with(own.invariant, &found, &is_wanted).ok()
        })
    }
}

fn context(spec: &Specification, machine: &Machine, obligation: &Obligation) -> Problem {
    let invariants = machine.invariants.iter().filter(|_| obligation.operation.is_some());
    let formulas = machine.axioms.iter().chain(invariants).map(|own| &own.expr);
    let mut problem = Problem::new(Vec::new(), formulas.map(Expr::term).cloned().collect());
    problem.infinite_sets = spec.infinite_sets;
    problem
}

impl LoopSystem<'_> {
    fn at(&self, (condition, values): &LoopPoint, clause: &Term) -> Term {
        let replacements: Vec<_> = self.own.names.iter().cloned().zip(values.iter().cloned()).collect();
        condition.implies(&clause.substitute(&replacements))
    }

    fn state(&self, (_, values): &LoopPoint, model: &Model, budget: &Budget) -> Box<Model> {
        let mut state = model.clone();
        for (name, value) in self.own.names.iter().zip(values) {
            evaluate(value, model, budget).into_iter().for_each(|value| state.set_value(name.clone(), value));
        }
        state.into()
    }

    /// With a value in its models for everything that the states are read from.
    fn extended(&self, problem: &Problem, assertions: impl IntoIterator<Item = Term>) -> Problem {
        let mut problem = problem.clone();
        problem.assertions.extend(assertions);
        let values = self.own.proved.iter().chain(&self.own.assumed).flat_map(|own| &own.1);
        for var in values.flat_map(Term::free_variables) {
            problem.variables.extend((!problem.variables.contains(&var)).then_some(var));
        }
        problem
    }
}

impl System for LoopSystem<'_> {
    fn steps(&self) -> usize {
        1
    }

    fn duties(&self) -> usize {
        self.duties.len()
    }

    fn ask(&self, check: &Check, assumed: &Term, budget: &Budget) -> Result<(), Fault> {
        let ([entry, end], [start, _]) = (&self.own.proved, &self.own.assumed);
        let state = |point, model: &Model| self.state(point, model, budget);
        match check {
            Check::Start(clause) => {
                let problem = self.extended(&self.context, [self.at(entry, clause).negated()]);
                refute(&problem, budget, |model| Fault::Start(state(entry, &model), Vec::new()))
            }
            Check::Step(_, clause) => {
                let problem = self.extended(&self.context, [self.at(start, assumed), self.at(end, clause).negated()]);
                refute(&problem, budget, |model| Fault::Step(state(start, &model), state(end, &model)))
            }
            Check::Duty(position) => {
                let duty = &self.duties[*position];
                let is_behind = |point: &&LoopPoint| {
                    let mut unknowns = point.1.iter().take(self.own.changed).filter_map(Term::as_var);
                    unknowns.any(|var| duty.assertions.iter().any(|own| own.mentions(var)))
                };
                let last = self.own.assumed.iter().rfind(is_behind).ok_or(Fault::Undecided)?;
                refute(&self.extended(duty, [self.at(last, assumed)]), budget, |own| Fault::Duty(state(last, &own)))
            }
        }
    }
}
