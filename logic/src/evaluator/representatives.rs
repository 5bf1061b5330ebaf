//! Going through a huge range in a few steps.
//!
//! Suppose that the bound integers are only shifted by constants, compared, and looked up in sets made of runs. Such a
//! formula speaks of order and distance alone, and with `q` quantifiers it cannot tell apart two integers that are both
//! more than about `2^q` shifts from every integer in sight and lie between the same two of them (an
//! Ehrenfeucht-Fraisse argument). So each near integer is a class of its own, and each gap is one class.

use super::Evaluator;
use crate::conjuncts::Goal;
use crate::value::Runs;
use crate::{Integer, Op, SetValue, Sort, Term, Value, Var};

const WIDEST_NEIGHBOURHOOD: i64 = 256;

#[derive(Default)]
struct Survey {
    open: Vec<Var>,
    landmarks: Vec<Integer>,
    total_shift: Integer,
    quantifiers: u32,
    /// Whether something was met that the argument does not cover.
    is_wild: bool,
}

impl Evaluator<'_> {
    /// Splits the domain into rows whose members the goals treat alike; `None` where that is not known.
    pub(super) fn classes(&mut self, domain: &SetValue, unbound: &[Var], goals: &[Goal]) -> Option<Vec<(Value, Runs)>> {
        if self.listing_limit.is_some() {
            return None;
        }
        let survey = self.survey_all(domain, unbound, goals);
        let radius = survey.total_shift.plus(1).to_i64()?.checked_mul(1 << survey.quantifiers.min(32))?;
        (!survey.is_wild && radius <= WIDEST_NEIGHBOURHOOD).then(|| split(domain, &survey.landmarks, radius))
    }

    /// Values worth a try, where no classes are known.
    pub(super) fn likely_values(&mut self, domain: &SetValue, unbound: &[Var], goals: &[Goal]) -> Vec<Value> {
        let mut landmarks = self.survey_all(domain, unbound, goals).landmarks;
        landmarks.push(Integer::ZERO);
        let classes = split(domain, &landmarks, 3);
        classes.iter().filter_map(|(template, indices)| Some(template.with_index(&indices.samples().next()?))).collect()
    }

    fn survey_all(&mut self, domain: &SetValue, unbound: &[Var], goals: &[Goal]) -> Survey {
        let mut survey = Survey::default();
        Value::Set(domain.clone()).visit_integers(&mut |integer| survey.landmarks.push(integer.clone()));
        unbound.iter().for_each(|var| self.open_variable(var, &mut survey));
        goals.iter().for_each(|(term, _)| self.survey(term, &mut survey));
        survey
    }

    fn open_variable(&self, var: &Var, survey: &mut Survey) {
        survey.open.push(var.clone());
        self.survey_sort(var.sort(), survey);
    }

    fn survey_sort(&self, sort: &Sort, survey: &mut Survey) {
        match sort {
            Sort::Bool => {}
            Sort::Int => survey.quantifiers += 1,
            Sort::Given(name) => {
                survey.quantifiers += 1;
                survey.landmarks.extend([Integer::ONE, self.model.given_size(name)]);
            }
            Sort::Pair(parts) => [&parts.0, &parts.1].into_iter().for_each(|part| self.survey_sort(part, survey)),
            Sort::Data(_) => sort.payloads().for_each(|own| self.survey_sort(own, survey)),
            Sort::Set(_) | Sort::Any => survey.is_wild = true,
        }
    }

    fn survey(&mut self, term: &Term, survey: &mut Survey) {
        let is_closed = |term: &Term, survey: &Survey| !survey.open.iter().any(|var| term.mentions(var));
        if self.budget.poll().is_err() {
            survey.is_wild = true;
            return;
        }
        if is_closed(term, survey) {
            match self.value(term) {
                Ok(value) => return value.visit_integers(&mut |integer| survey.landmarks.push(integer.clone())),
                Err(error) if error.is_too_hard() && term.sort().element().is_some() => {}
                // It fails in the same way for every value of the variables.
                Err(_) => return,
            }
        }
        let term = if is_closed(term, survey) { self.unfolded(term) } else { term };
        let open_before = survey.open.len();
        match (term.op(), term.args()) {
            (Op::Equal | Op::LessEqual | Op::Less, [left, right])
                if let Some(root) = self.root(left, right, survey) =>
            {
                return survey.landmarks.push(root);
            }
            (Op::Add, args) | (Op::Subtract, args @ [_, _]) => {
                let (shifts, moved): (Vec<&Term>, Vec<&Term>) = args.iter().partition(|arg| is_closed(arg, survey));
                survey.is_wild |= moved.len() > 1 || *term.op() == Op::Subtract && !moved[0].is_same(&args[0]);
                shifts
                    .iter()
                    .filter_map(|shift| self.integer(shift).ok())
                    .for_each(|shift| survey.total_shift += &shift.abs());
            }
            (op @ (Op::Forall(_) | Op::Exists(_) | Op::Comprehension(_)), _) => {
                op.bound().iter().for_each(|var| self.open_variable(var, survey));
            }
            (Op::Subset | Op::Disjoint | Op::Equal | Op::Min | Op::Max | Op::Domain | Op::Range, [set, ..])
            | (Op::Image | Op::Compose | Op::Override | Op::Apply, [set, ..]) => {
                if let Some(element) =
                    set.sort().element().filter(|_| *term.op() != Op::Apply || !is_closed(set, survey))
                {
                    self.survey_sort(element, survey);
                }
            }
            (Op::Universe(sort), _) => self.survey_sort(sort, survey),
            (Op::Var(_) | Op::Not | Op::And | Op::Or | Op::Implies | Op::If | Op::LessEqual | Op::Less | Op::In, _)
            | (Op::Pair | Op::First | Op::Second | Op::Construct(..) | Op::Is(_) | Op::Payload(_), _)
            | (Op::Listed | Op::Interval | Op::From | Op::UpTo | Op::Union | Op::Intersection | Op::Difference, _)
            | (
                Op::Product
                | Op::Identity
                | Op::Inverse
                | Op::KeepDomain
                | Op::DropDomain
                | Op::KeepRange
                | Op::DropRange,
                _,
            ) => {}
            _ => survey.is_wild = true,
        }
        term.args().iter().for_each(|arg| self.survey(arg, survey));
        survey.open.truncate(open_before);
    }

    /// Where two sides that are linear in the same one variable meet.
    fn root(&mut self, left: &Term, right: &Term, survey: &Survey) -> Option<Integer> {
        let mut involved = survey.open.iter().filter(|var| left.mentions(var) || right.mentions(var));
        let var = involved.next().filter(|var| *var.sort() == Sort::Int && *left.sort() == Sort::Int)?;
        if involved.any(|other| other != var) {
            return None;
        }
        let ((a, b), (c, d)) = (self.line(left, var)?, self.line(right, var)?);
        Some((&d - &b).div_truncate(&(&a - &c)))
    }

    /// The slope and the intercept of a term that is linear in the variable.
    fn line(&mut self, term: &Term, var: &Var) -> Option<(Integer, Integer)> {
        if !term.mentions(var) {
            return Some((Integer::ZERO, self.integer(term).ok()?));
        }
        let lines: Vec<_> = term.args().iter().map(|arg| self.line(arg, var)).collect::<Option<_>>()?;
        match (term.op(), &*lines) {
            (Op::Var(_), _) => Some((Integer::ONE, Integer::ZERO)),
            (Op::Add, _) => lines.into_iter().reduce(|(a, b), (c, d)| (&a + &c, &b + &d)),
            (Op::Subtract, [(a, b), (c, d)]) => Some((a - c, b - d)),
            (Op::Negate, [(a, b)]) => Some((-a, -b)),
            (Op::Multiply, [(a, b), (c, d)]) if a.is_zero() || c.is_zero() => Some((&(a * d) + &(c * b), b * d)),
            _ => None,
        }
    }
}

/// The members within `radius` of a landmark one by one, the landmarks first, and then each gap as a whole.
fn split(domain: &SetValue, landmarks: &[Integer], radius: i64) -> Vec<(Value, Runs)> {
    let mut landmarks = landmarks.to_vec();
    landmarks.sort_unstable();
    landmarks.dedup();
    let mut near = indexmap::IndexSet::<Integer, rustc_hash::FxBuildHasher>::default();
    for shift in (0..=radius).flat_map(|distance| [-distance, distance]) {
        near.extend(landmarks.iter().map(|landmark| landmark.plus(shift)));
    }
    let all_near: Runs = near.iter().cloned().collect();
    let mut classes = Vec::new();
    for (template, runs) in domain.rows() {
        let singles = near.iter().filter(|index| runs.contains(index)).map(|index| Runs::single(index.clone()));
        let gaps: Vec<Runs> =
            runs.filter(&all_near, false).iter().map(|(first, last)| Runs::between(first, last)).collect();
        classes.extend(singles.chain(gaps).map(|class| (template.clone(), class)));
    }
    classes
}
