//! Takes the quantifiers that the schema calculus makes as far apart as their equations allow.
//!
//! The solver replaces a variable that one conjunct fixes. In `\pre (A \lor B)` each alternative fixes it in its own
//! way, and in a promotion a whole binding is fixed at once.

use setspec_logic::build::pair_parts;
use setspec_logic::record::field_names;
use setspec_logic::{Op, Term, Var, conjuncts};

use crate::expr::mentions_any;
use crate::{Expr, Span};

/// Each case repeats what the alternatives share.
const MOST_CASES: usize = 64;
const LARGEST: u32 = 20_000;

/// That some values of the variables meet the body.
pub(super) fn some(vars: Vec<Var>, body: Expr, span: Span) -> Expr {
    if vars.is_empty() {
        return body;
    }
    let simpler = simplified(&vars, body.term());
    let written = Expr::new(Op::Exists(vars.into()), [body], span);
    simpler.map_or_else(|| written.clone(), |term| Expr::derived(term, [written.clone()], Vec::new(), span))
}

/// `None` where the solver does as well by itself.
pub(super) fn simplified(vars: &[Var], body: &Term) -> Option<Term> {
    let mut search = Search { cases: MOST_CASES, has_helped: false };
    let term = (body.size() <= LARGEST).then(|| search.exists(vars.to_vec(), conjuncts(body)))?;
    (search.has_helped && term.size() <= 4 * LARGEST).then_some(term)
}

struct Search {
    cases: usize,
    has_helped: bool,
}

fn fixes(formula: &Term, vars: &[Var]) -> bool {
    match formula.op() {
        Op::And | Op::Or | Op::Exists(_) => formula.args().iter().any(|own| fixes(own, vars)),
        _ => vars.iter().any(|var| formula.solved_for(var).is_some()) || halves(formula, vars).is_some(),
    }
}

fn counts(term: &Term, vars: &[Var]) -> bool {
    mentions_any(term, vars) && (*term.op() == Op::Card || term.args().iter().any(|own| counts(own, vars)))
}

/// An equation of pairs, one of which has a variable for a part, as the equations of the parts.
fn halves(formula: &Term, vars: &[Var]) -> Option<Vec<Term>> {
    fn has_part(term: &Term, vars: &[Var]) -> bool {
        *term.op() == Op::Pair
            && term.args().iter().any(|own| own.as_var().is_some_and(|var| vars.contains(var)) || has_part(own, vars))
    }
    let (Op::Equal, [left, right]) = (formula.op(), formula.args()) else { return None };
    (has_part(left, vars) || has_part(right, vars)).then_some(())?;
    // The second part of a record has only one value.
    let count = if field_names(left.sort()).is_some() { 1 } else { 2 };
    Some(pair_parts(left).iter().zip(pair_parts(right)).take(count).map(|(left, right)| left.equals(&right)).collect())
}

impl Search {
    fn exists(&mut self, mut vars: Vec<Var>, mut parts: Vec<Term>) -> Term {
        while parts.iter().map(|own| own.size() as usize).sum::<usize>() <= LARGEST as usize {
            if self.solve(&mut vars, &mut parts).or_else(|| self.open(&mut vars, &mut parts)).is_none() {
                break;
            }
        }
        let (mut inside, mut outside): (Vec<_>, Vec<_>) = parts.into_iter().partition(|own| mentions_any(own, &vars));
        let is_choice = |own: &Term| *own.op() == Op::Or && own.args().len() <= self.cases && fixes(own, &vars);
        if let Some(position) = inside.iter().position(is_choice) {
            let choice = inside.remove(position);
            (self.cases, self.has_helped) = (self.cases - choice.args().len(), true);
            let case = |own| self.exists(vars.clone(), [conjuncts(own), inside.clone()].concat());
            outside.push(Term::any(choice.args().iter().map(case)));
        } else if !inside.is_empty() {
            vars.retain(|var| inside.iter().any(|own| own.mentions(var)));
            outside.push(self.any_choice(vars, inside));
        }
        Term::all(outside)
    }

    /// The solver names no member of a set that it only counts. Where a size depends on the choice, it is also offered
    /// the stronger claim that every choice will do, whose denial names one.
    fn any_choice(&mut self, vars: Vec<Var>, parts: Vec<Term>) -> Term {
        let bound = |binder: fn(_) -> Op, body: &Term| Term::unary(binder(vars.clone().into()), body);
        let some = bound(Op::Exists, &Term::all(parts.clone()));
        let (counted, plain): (Vec<_>, Vec<_>) = parts.into_iter().partition(|own| counts(own, &vars));
        if counted.is_empty() || plain.is_empty() || vars.iter().any(|var| var.sort().involves_sets()) {
            return some;
        }
        self.has_helped = true;
        let plain = Term::all(plain);
        Term::any([
            some,
            Term::all([bound(Op::Exists, &plain), bound(Op::Forall, &plain.implies(&Term::all(counted)))]),
        ])
    }

    fn solve(&mut self, vars: &mut Vec<Var>, parts: &mut Vec<Term>) -> Option<()> {
        let (position, var, value) = parts.iter().enumerate().find_map(|(position, part)| {
            vars.iter().find_map(|var| Some((position, var.clone(), part.solved_for(var)?.clone())))
        })?;
        parts.remove(position);
        vars.retain(|own| *own != var);
        let replacement = [(var, value)];
        parts.iter_mut().for_each(|part| *part = part.substitute(&replacement));
        Some(())
    }

    /// Takes apart an equation of pairs, or an inner quantifier whose variables have names of their own.
    fn open(&mut self, vars: &mut Vec<Var>, parts: &mut Vec<Term>) -> Option<()> {
        let is_new = |var: &Var| !vars.contains(var) && !parts.iter().any(|part| part.mentions(var));
        let (position, more, pieces) =
            parts.iter().enumerate().find_map(|(position, part)| match (part.op(), part.args()) {
                (Op::Exists(inner), [body]) if inner.iter().all(is_new) && fixes(body, vars) => {
                    Some((position, inner.to_vec(), conjuncts(body)))
                }
                _ => Some((position, Vec::new(), halves(part, vars)?)),
            })?;
        vars.extend(more);
        parts.splice(position..=position, pieces);
        self.has_helped = true;
        Some(())
    }
}
