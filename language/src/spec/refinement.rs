//! Refinement, for every notation: whatever a step does, some step of the machine above ends glued to it.
//!
//! A refining machine has the variables of the levels above it too, and their invariants are trusted. A reader states its
//! own step and the abstract one apart, and [`Machine::refine`] joins them.

use rustc_hash::FxHashSet;
use setspec_logic::{Finiteness, Op, Term, Var, conjuncts};

use crate::{Expr, Machine, Name, Operation, Refinement, Span, Variable};

/// A larger witness stays behind its quantifier, so that a chain of equations cannot double a term at each link.
const LARGEST_WITNESS: u32 = 5_000;

/// A step of the level above, on the parameters of the step that refines it.
#[derive(Default)]
pub(crate) struct AbstractStep {
    pub refines: Vec<Name>,
    /// Positions in [`Machine::variables`]. It chooses their values after the step.
    pub changed: Vec<usize>,
    /// What else it chooses.
    pub choices: Vec<Var>,
    /// Those of the choices that a counterexample shows, where they are forced.
    pub shown: Vec<Variable>,
    /// Its guards and effects, and the equality of the outputs.
    pub demands: Vec<Expr>,
    /// The invariants that tie it to the level below, as positions in [`Machine::invariants`].
    pub glue: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(crate) struct Style {
    pub is_init: bool,
    pub infinite_sets: bool,
    /// Whether an invariant that no open choice bears on keeps a result of its own.
    pub splits_glue: bool,
}

impl Machine {
    /// Joins a step to the one of the next level that has not been joined to it. Only the first level gives results.
    pub(crate) fn refine(&self, step: &mut Operation, above: AbstractStep, style: Style) {
        let after = |position: &usize| {
            let variable = &self.variables[*position];
            if style.is_init { &variable.before.var } else { &variable.after.var }
        };
        step.changed.extend(&above.changed);
        step.changed.sort_unstable();
        step.changed.dedup();
        let (glue, span) = (above.glue.iter().map(|own| &self.invariants[*own].expr), step.span);
        let glue: Vec<_> = glue.map(|own| if style.is_init { own.clone() } else { self.after(step, own) }).collect();
        let demands: Vec<_> = above.demands.iter().flat_map(Expr::conjuncts).collect();
        let choices = above.choices.iter().chain(above.changed.iter().map(after)).cloned().collect();
        let witnesses = Witnesses::of(choices, demands.iter().chain(&glue), style.infinite_sets);

        let is_joined = |(_, own): &(usize, Expr)| !style.splits_glue || witnesses.bears_on(own.term());
        let (joined, glue): (Vec<_>, Vec<_>) = above.glue.iter().copied().zip(glue).filter(is_joined).unzip();
        let demands = demands.into_iter().chain(glue).flat_map(|own| where_defined(own, style.infinite_sets));
        let demands: Vec<_> = demands.filter(|own| !witnesses.is_equation(own.term())).collect();
        let is_needless = style.splits_glue && demands.is_empty() && !above.glue.is_empty();
        let (goal, choosing) = witnesses.some_choice(demands, span);
        let written = step.body.len();
        step.body.extend(witnesses.equations(true, span));
        let (assumes, is_forced) = (step.body.len(), |var: &Var| !witnesses.bears_on(&Term::var(var)));
        step.body.extend(choosing.into_iter().chain(witnesses.equations(false, span)));

        if let Some(refinement) = &mut step.refinement {
            refinement.open.extend(above.changed);
        } else {
            let open = above.changed.iter().copied().filter(|own| !is_forced(after(own)));
            let shown = above.shown.into_iter().filter(|own| is_forced(&own.var)).collect();
            let name = if style.splits_glue && !above.glue.is_empty() { "abstract_step" } else { "refines" };
            let (goal, open) = ((!is_needless).then_some(goal), open.collect());
            step.refinement =
                Some(Refinement { refines: above.refines, name, goal, joined, written, assumes, open, shown });
        }
        step.hidden.extend(above.choices);
    }

    /// A formula without primes, read after the step.
    pub(crate) fn after(&self, step: &Operation, formula: &Expr) -> Expr {
        let changed = step.changed.iter().filter_map(|position| self.variables.get(*position));
        let touched = changed.filter(|variable| formula.term().mentions(&variable.before.var));
        formula.substitute(&touched.map(|own| (own.before.var.clone(), own.after.term())).collect::<Vec<_>>())
    }
}

impl Operation {
    /// Takes along in a run the levels above the one that it has been joined to, as that level's own step does.
    pub(crate) fn follow(&mut self, higher: AbstractStep) {
        self.body.extend(higher.demands.iter().map(|own| Expr::leaf(own.term().clone(), self.span)));
        self.refinement.iter_mut().for_each(|own| own.open.extend(&higher.changed));
        self.changed.extend(higher.changed);
        self.changed.sort_unstable();
    }

    /// What a proof may assume of the step.
    pub(crate) fn assumed(&self) -> &[Expr] {
        &self.body[..self.refinement.as_ref().map_or(self.body.len(), |own| own.assumes)]
    }
}

/// A demand is not met where it has no value.
fn where_defined(demand: Expr, infinite_sets: bool) -> Vec<Expr> {
    let conditions = demand.conditions(infinite_sets).into_iter();
    conditions.map(|own| Expr::worded(own.term, "has no value", own.span)).chain([demand]).collect()
}

/// The choices that an equation among the demands fixes, and those that stay open. Only an equation that must hold
/// gives a witness, so nothing is lost by taking it, and every demand is read with the same one.
pub(crate) struct Witnesses {
    /// Each with its value in terms of the open choices, and the equation that gave it.
    fixed: Vec<(Var, Term, Term)>,
    open: Vec<Var>,
    /// The open choices, and the fixed ones that depend on them.
    undecided: FxHashSet<Var>,
}

impl Witnesses {
    pub(crate) fn of<'e>(mut open: Vec<Var>, demands: impl Iterator<Item = &'e Expr>, infinite_sets: bool) -> Self {
        let parts = demands.flat_map(|own| conjuncts(own.term())).filter(|own| *own.op() == Op::Equal);
        let mut equations: Vec<_> = parts.map(|own| (own.clone(), own)).collect();
        let (finiteness, mut fixed) = (Finiteness::new(infinite_sets), Vec::<(Var, Term, Term)>::new());
        let solved = |equation: &Term, open: &[Var]| {
            let [left, right] = equation.args() else { return None };
            [(left, right), (right, left)].into_iter().find_map(|(side, value)| {
                let position = open.iter().position(|own| Some(own) == side.as_var())?;
                let is_fit = value.size() <= LARGEST_WITNESS && finiteness.may_stand_for_variable(value);
                (is_fit && !value.mentions(&open[position])).then(|| (position, value.clone()))
            })
        };
        while let Some((used, (position, value))) =
            equations.iter().enumerate().find_map(|(index, own)| Some((index, solved(&own.0, &open)?)))
        {
            let witness = [(open.remove(position), value)];
            let (_, written) = equations.remove(used);
            let terms = equations.iter_mut().map(|own| &mut own.0).chain(fixed.iter_mut().map(|own| &mut own.1));
            terms.filter(|own| own.mentions(&witness[0].0)).for_each(|own| *own = own.substitute(&witness));
            let [(var, value)] = witness;
            fixed.push((var, value, written));
        }
        let dependent = fixed.iter().filter(|own| open.iter().any(|var| own.1.mentions(var))).map(|own| &own.0);
        Self { undecided: open.iter().chain(dependent).cloned().collect(), fixed, open }
    }

    fn bears_on(&self, term: &Term) -> bool {
        !self.undecided.is_empty() && term.free_variables().iter().any(|var| self.undecided.contains(var))
    }

    fn is_equation(&self, term: &Term) -> bool {
        self.fixed.iter().any(|own| own.2 == *term)
    }

    /// The values that are `forced` whatever the open choices are, or else the others.
    pub(crate) fn equations(&self, forced: bool, span: Span) -> impl Iterator<Item = Expr> {
        let own = self.fixed.iter().filter(move |own| self.undecided.contains(&own.0) != forced);
        own.map(move |(var, value, _)| Expr::leaf(Term::var(var).equals(value), span))
    }

    /// That, with the forced values, some open choices meet all the demands. And that the choices do so, if any can.
    pub(crate) fn some_choice(&self, demands: Vec<Expr>, span: Span) -> (Expr, Option<Expr>) {
        let dependent = self.fixed.iter().filter(|own| self.undecided.contains(&own.0));
        let values: Vec<_> = dependent.map(|(var, value, _)| (var.clone(), value.clone())).collect();
        let (tied, mut plain): (Vec<_>, Vec<_>) = demands.into_iter().partition(|own| self.bears_on(own.term()));
        let is_tied = !tied.is_empty();
        let all = Expr::new(Op::And, tied.iter().map(|own| own.substitute(&values)).collect::<Vec<_>>(), span);
        let open: Vec<_> = self.open.iter().filter(|var| all.term().mentions(var)).cloned().collect();
        let some = if open.is_empty() { all.clone() } else { Expr::new(Op::Exists(open.into()), [all.clone()], span) };
        let choosing = is_tied.then(|| Expr::leaf(some.term().implies(all.term()), span));
        plain.extend(is_tied.then_some(some));
        (Expr::new(Op::And, plain, span), choosing)
    }
}
