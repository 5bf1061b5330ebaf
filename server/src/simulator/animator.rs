//! Single steps and truths in a concrete state.

use std::time::Duration;

use setspec_language::{Condition, Expr, Machine, Operation, Specification};
use setspec_logic::{universe, with_explicit_equations};
use setspec_solver::{
    Answer, Budget, EvaluationError, Model, Op, Problem, Sort, Term, Value, Var, evaluate, shrink, solve,
};

use super::choices::Chooser;
use super::direct::{Attempt, Plan};
use super::{Found, Moment, has_value, state_variables};
use crate::engine::binding::size_name;
use crate::engine::explain::Explanation;
use crate::engine::script::conjuncts_through_definitions;
use crate::engine::trace::machine_given_types;

/// For a search that only makes an answer smaller or more varied.
pub const POLISH_LIMIT: Duration = Duration::from_millis(700);

pub struct Animator<'m> {
    pub spec: &'m Specification,
    pub machine: &'m Machine,
    /// The machine's constants, then the sizes of its given types.
    pub constants: Vec<Constant>,
}

pub struct Constant {
    pub name: String,
    pub term: Term,
}

/// An operation or `init`, perhaps with further demands, ready to be taken from any state.
pub struct Move<'m> {
    pub position: Option<usize>,
    pub operation: &'m Operation,
    unknowns: Vec<Var>,
    conjuncts: Vec<Term>,
    plan: Option<Plan>,
}

pub enum Truth {
    Holds,
    /// With the first conjunct that is false or ill defined.
    Broken(Expr),
    Unknown(String),
}

impl<'m> Animator<'m> {
    pub fn new(spec: &'m Specification, machine: &'m Machine) -> Self {
        let declared =
            machine.constants.iter().map(|own| Constant { name: own.name.text.to_string(), term: own.term() });
        let sizes = machine_given_types(machine)
            .into_iter()
            .map(|name| Constant { name: size_name(spec, &name), term: Term::given_size(&name) });
        Self { spec, machine, constants: declared.chain(sizes).collect() }
    }

    /// The operation at a position, or `init`. The `demands` speak of its own variables, as its body does.
    pub fn prepare(&self, position: Option<usize>, demands: &[Term]) -> Option<Move<'m>> {
        let operation = match position {
            Some(position) => self.machine.operations.get(position)?,
            None => self.machine.init.as_ref()?,
        };
        let body = operation.body.iter().map(|conjunct| conjunct.term().clone());
        Some(self.of_conjuncts(position, operation, demands.iter().cloned().chain(body).collect()))
    }

    fn of_conjuncts(&self, position: Option<usize>, operation: &'m Operation, conjuncts: Vec<Term>) -> Move<'m> {
        let named = [&operation.parameters, &operation.locals, &operation.outputs].into_iter().flatten();
        let written = self.written(position, operation).into_iter().map(|(_, var)| var);
        let unknowns: Vec<_> = named.map(|own| &own.var).chain(&operation.hidden).chain(written).cloned().collect();
        Move {
            position,
            operation,
            plan: Plan::new(&unknowns, &with_explicit_equations(&conjuncts)),
            unknowns,
            conjuncts,
        }
    }

    /// The places in the state that a move writes, each with the variable that stands for its new value.
    fn written(&self, position: Option<usize>, operation: &Operation) -> Vec<(usize, &'m Var)> {
        let variables = &self.machine.variables;
        match position {
            None => variables.iter().map(|variable| &variable.before.var).enumerate().collect(),
            Some(_) => {
                operation.changed.iter().filter_map(|&place| Some((place, &variables.get(place)?.after.var))).collect()
            }
        }
    }

    /// The demand that a move ends in this moment's state, with its outputs.
    pub fn ends_in(&self, step: &Move, moment: &Moment) -> Term {
        let written = self.written(step.position, step.operation).into_iter();
        let state = written.filter_map(|(place, var)| Some(has_value(&Term::var(var), moment.state.get(place)?)));
        Term::all(state.chain(super::have_values(&step.operation.outputs, &moment.outputs)))
    }

    /// Whether `init` can give this state; a scenario may start from any.
    pub fn is_initial(&self, first: &Moment, budget: &Budget) -> bool {
        let is_first = super::have_values(state_variables(self.machine), &first.state);
        !matches!(self.take_with(None, &is_first, first, budget), Found::No)
    }

    /// The constants and the state, for evaluation.
    pub fn model(&self, moment: &Moment) -> Model {
        let mut model = Model::clone(&moment.constants);
        for (variable, value) in state_variables(self.machine).zip(&moment.state) {
            model.set_value(variable.var.clone(), value.clone());
        }
        model
    }

    pub fn take(&self, step: &Move, from: &Moment, chooser: &mut Chooser, budget: &Budget) -> Found<Moment> {
        if let Some(reason) = &step.operation.unsupported {
            return Found::Unknown(reason.clone());
        }
        let mut model = self.model(from);
        let found = match step.plan.as_ref().map_or(Attempt::Unsure, |plan| plan.run(&mut model, chooser, budget)) {
            Attempt::Found => Found::Yes(model),
            Attempt::Impossible => Found::No,
            Attempt::Unsure => self.solve_step(step, &model, chooser, budget),
        };
        found.and_then(|model| Found::complete(self.moment_after(step, from, &model, budget)))
    }

    /// Takes a move once, with the plainest values that meet the demands.
    pub fn take_with(
        &self,
        position: Option<usize>,
        demands: &[Term],
        from: &Moment,
        budget: &Budget,
    ) -> Found<Moment> {
        self.prepare(position, demands).map_or(Found::No, |step| self.take(&step, from, &mut Chooser::plain(), budget))
    }

    fn moment_after(&self, step: &Move, from: &Moment, model: &Model, budget: &Budget) -> Option<Moment> {
        let values = |own: &[setspec_language::Variable]| {
            own.iter().map(|own| model.value(&own.var).cloned()).collect::<Option<_>>()
        };
        let mut state = from.state.clone();
        for (place, var) in self.written(step.position, step.operation) {
            *state.get_mut(place)? = model.value(var)?.clone();
        }
        let goal = step.operation.refinement.as_ref().and_then(|own| own.goal.as_ref());
        let unmet = goal.filter(|own| evaluate(own.term(), model, budget) == Ok(Value::Bool(false)));
        Some(Moment {
            mismatch: unmet.map(|own| Explanation::of_falsehood(self.spec, own, model).into()),
            constants: from.constants.clone(),
            operation: step.position,
            arguments: values(&step.operation.parameters)?,
            outputs: values(&step.operation.outputs)?,
            state,
        })
    }

    fn solve_step(&self, step: &Move, known: &Model, chooser: &mut Chooser, budget: &Budget) -> Found<Model> {
        let mut problem = self.problem_in(known, &step.unknowns, &step.conjuncts);
        let mut model = match found(solve(&problem, budget)) {
            Found::Yes(model) => model,
            other => return other,
        };
        let budget = budget.at_most(POLISH_LIMIT);
        if !chooser.is_random() {
            return Found::Yes(shrink(&problem, model, &budget));
        }
        // The solver would give the same values every time, so each unknown is nudged towards a random one.
        let mut unknowns = step.unknowns.clone();
        chooser.shuffle(&mut unknowns);
        for nudge in unknowns.iter().filter_map(|unknown| nudge(unknown, known, chooser)).take(3) {
            problem.assertions.push(nudge);
            match solve(&problem, &budget) {
                Answer::Satisfiable(nudged) => model = nudged,
                _ => drop(problem.assertions.pop()),
            }
        }
        Found::Yes(model)
    }

    /// The conjuncts as a problem in the unknowns alone.
    fn problem_in(&self, known: &Model, unknowns: &[Var], conjuncts: &[Term]) -> Problem {
        let fixed = self.machine.constants.iter().chain(state_variables(self.machine)).map(|own| &own.var);
        let values: Vec<_> = fixed
            .filter(|var| !unknowns.contains(var))
            .map(|var| (var.clone(), known.closed(&Term::var(var))))
            .collect();
        let sizes = self.constant_values(known).skip(self.machine.constants.len());
        let sizes = sizes.filter_map(|(size, value)| Some(has_value(&size.term, &value?)));
        let assertions = conjuncts.iter().map(|term| term.substitute(&values)).chain(sizes);
        let mut problem = Problem::new(unknowns.to_vec(), assertions.collect());
        problem.infinite_sets = self.spec.infinite_sets;
        problem
    }

    pub fn constant_values(&self, model: &Model) -> impl Iterator<Item = (&Constant, Option<Value>)> {
        self.constants
            .iter()
            .map(move |constant| (constant, evaluate(&constant.term, model, &Budget::unlimited()).ok()))
    }

    /// The part of a model that [`Moment::constants`] holds.
    pub fn constants_of(&self, model: &Model) -> Model {
        let mut constants = Model::default();
        for Constant { term, .. } in &self.constants {
            if let Some((var, value)) = term.as_var().and_then(|var| Some((var, model.value(var)?))) {
                constants.set_value(var.clone(), value.clone());
            } else if let Some(var) = term.as_var().filter(|_| model.closed(term) != *term) {
                constants.define(var.clone(), model.closed(term));
            } else if let Some(Op::Universe(Sort::Given(name))) = term.args().first().map(Term::op) {
                constants.set_given_size(name.clone(), model.given_size(name));
            }
        }
        constants
    }

    /// For a move that cannot happen, the first conjunct that those before it and the demands rule out.
    pub fn blocker(&self, position: usize, demands: &[Term], from: &Moment, budget: &Budget) -> Option<Expr> {
        let operation = self.machine.operations.get(position)?;
        let is_impossible = |conjuncts: &[Term]| {
            let step = self.of_conjuncts(Some(position), operation, conjuncts.to_vec());
            matches!(self.take(&step, from, &mut Chooser::plain(), budget), Found::No)
        };
        let first_blocking = |assumed: &mut Vec<Term>, conjuncts: Vec<Expr>| {
            let found = conjuncts.into_iter().find(|conjunct| {
                assumed.push(conjunct.term().clone());
                is_impossible(assumed)
            });
            assumed.pop();
            found
        };
        let mut assumed = demands.to_vec();
        let found =
            first_blocking(&mut assumed, operation.body.iter().flat_map(conjuncts_through_definitions).collect())?;
        // In a choice between cases, the one whose first condition holds is the one that the author has in mind.
        let applies = |case: &Vec<Expr>| {
            case.first().is_some_and(|first| !is_impossible(&[&assumed[..], &[first.term().clone()]].concat()))
        };
        let cases: Vec<_> = disjuncts(&found).iter().map(conjuncts_through_definitions).filter(applies).collect();
        let found =
            <[_; 1]>::try_from(cases).ok().and_then(|[only]| first_blocking(&mut assumed, only)).unwrap_or(found);
        // The text of a level above stands at the name of the operation.
        let quoted = |own: &Expr| own.unfolded().filter(|_| operation.refinement.is_some() && own.parts().is_empty());
        std::iter::successors(Some(found), quoted).last()
    }

    /// A well-definedness condition of the operation that can fail in this state.
    pub fn failing_condition(
        &self,
        position: usize,
        demands: &[Term],
        from: &Moment,
        budget: &Budget,
    ) -> Option<Condition> {
        let operation = self.machine.operations.get(position)?;
        let mut assumed = demands.to_vec();
        for conjunct in operation.body.iter().flat_map(Expr::conjuncts) {
            for condition in conjunct.conditions(self.spec.infinite_sets) {
                let step =
                    self.of_conjuncts(Some(position), operation, [&assumed[..], &[condition.term.negated()]].concat());
                if let Found::Yes(_) = self.take(&step, from, &mut Chooser::plain(), budget) {
                    return Some(condition);
                }
            }
            assumed.push(conjunct.term().clone());
        }
        None
    }

    /// `model` is [`Self::model`].
    pub fn truth(&self, formula: &Expr, model: &Model, budget: &Budget) -> Truth {
        if evaluate(formula.term(), model, budget) == Ok(Value::Bool(true)) {
            return Truth::Holds;
        }
        let mut truth = Truth::Holds;
        for conjunct in conjuncts_through_definitions(formula) {
            match evaluate(conjunct.term(), model, budget) {
                Ok(Value::Bool(true)) => {}
                Ok(_) | Err(EvaluationError::Undefined(_)) => return Truth::Broken(conjunct),
                Err(_) => match found(solve(&self.problem_in(model, &[], &[conjunct.term().negated()]), budget)) {
                    Found::Yes(_) => return Truth::Broken(conjunct),
                    Found::No => {}
                    Found::Unknown(reason) => truth = Truth::Unknown(reason),
                },
            }
        }
        truth
    }
}

pub fn found(answer: Answer) -> Found<Model> {
    match answer {
        Answer::Satisfiable(model) => Found::Yes(model),
        Answer::Unsatisfiable => Found::No,
        Answer::Unknown(reason) => Found::Unknown(reason.to_string()),
    }
}

fn disjuncts(formula: &Expr) -> Vec<Expr> {
    match formula.operator() {
        Some(Op::Or) => formula.parts().iter().flat_map(disjuncts).collect(),
        _ => vec![formula.clone()],
    }
}

fn nudge(unknown: &Var, known: &Model, chooser: &mut Chooser) -> Option<Term> {
    let mut any = |sort: &Sort| {
        Some(Term::constant(
            chooser.members(&universe(Some(sort).filter(|own| !own.involves_sets())?, known)?).values.pop()?,
            sort.clone(),
        ))
    };
    let term = Term::var(unknown);
    Some(match unknown.sort() {
        Sort::Int => Term::binary(Op::LessEqual, &any(&Sort::Int)?, &term),
        Sort::Set(element) => match element.parts() {
            Some((first, second)) => Term::binary(Op::Pair, &any(first)?, &any(second)?).is_in(&term),
            None => any(element)?.is_in(&term),
        },
        sort => term.equals(&any(sort)?),
    })
}
