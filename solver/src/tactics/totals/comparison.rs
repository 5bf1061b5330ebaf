//! Laws between totals over one sort, each conjectured and then proved at one unknown element.

use setspec_logic::build::at_most;
use setspec_logic::{Evaluator, Integer, Op, Term, Var};

use super::total::Total;
use crate::tactics::asker::{Asker, Reply};
use crate::tactics::cases::unfolded;
use crate::tactics::laws::Law;
use crate::tactics::terms::times;

/// With more totals than this, only the assertions' own combinations are tried.
const MOST_COMPARED: usize = 14;

/// Positions among the totals, with their coefficients.
pub(super) type Combination = Vec<(usize, i64)>;

pub(super) struct Comparison<'c> {
    totals: &'c [&'c Total],
    /// The assertions, and that the unknown element is none of the named ones.
    context: Vec<Term>,
    /// By total, what the unknown element adds to it.
    shares: Vec<Term>,
    shown: Vec<Var>,
    /// By total, what the elements that are not named add up to.
    rests: Vec<Term>,
    /// By total, the law that defines its rest, until that is stated.
    definitions: Vec<Option<Term>>,
    /// The shares in each counterexample so far. Most false conjectures fail on one.
    samples: Vec<Vec<Option<Integer>>>,
    proved: Vec<Combination>,
    pub facts: Vec<Term>,
}

impl<'c> Comparison<'c> {
    /// All totals are products, or none is. `abstracted` gives a term as the context has it.
    pub fn new(
        asker: &mut Asker,
        totals: &'c [&'c Total],
        named: &[Term],
        context: &[Term],
        abstracted: &dyn Fn(&Term) -> Term,
    ) -> Option<Self> {
        let first = totals.first()?;
        let (_, element) = asker.fresh(first.sort());
        let differs = |own: &Term, others: &[Term]| Term::all(others.iter().map(|other| own.equals(other).negated()));
        let (mut shares, mut rests, mut definitions) = (Vec::new(), Vec::new(), Vec::new());
        for total in totals {
            let is_member = unfolded(asker, &element, &total.domain);
            shares.push(asker.simplifier.simplify(&abstracted(&total.share(&element, &is_member))));
            let rest = if named.is_empty() { total.term.clone() } else { asker.fresh(total.term.sort()).1 };
            let whole = named.iter().enumerate().fold(rest.clone(), |whole, (position, own)| {
                let counts = Term::all([differs(own, &named[..position]), own.is_in(&total.domain)]);
                // The search multiplies out only factors that have no cases.
                let is_settled = |truth: &bool| {
                    total.is_product && asker.follows(context, &abstracted(&counts.equals(&Term::truth(*truth))))
                };
                let share =
                    total.share(own, &[true, false].into_iter().find(is_settled).map_or(counts.clone(), Term::truth));
                Term::binary(if total.is_product { Op::Multiply } else { Op::Add }, &whole, &share)
            });
            let is_natural = total.weight.is_none().then(|| at_most(&Term::int(0), &rest));
            let definition = Term::all(is_natural.into_iter().chain([total.term.equals(&whole)]));
            definitions.push((!named.is_empty()).then(|| total.is_finite().implies(&definition)));
            rests.push(rest);
        }
        let shown = Term::new(Op::Add, shares.clone()).free_variables();
        let context = [context, &[abstracted(&differs(&element, named))]].concat();
        Some(Self {
            totals,
            context,
            shares,
            shown,
            rests,
            definitions,
            samples: Vec::new(),
            proved: Vec::new(),
            facts: Vec::new(),
        })
    }

    fn state(&mut self, asker: &mut Asker, law: Law, about: &[usize], fact: &Term) {
        for definition in about.iter().filter_map(|own| self.definitions[*own].take()) {
            self.facts.push(asker.state(Law::NamedElements, &definition));
        }
        self.facts.push(asker.state(law, fact));
    }

    fn are_finite(&self, positions: impl Iterator<Item = usize>) -> Term {
        Term::all(positions.map(|own| self.totals[own].is_finite()))
    }

    fn holds_everywhere(&mut self, asker: &mut Asker, goal: &Term) -> bool {
        let reply = asker.counterexample(&self.context, goal, &self.shown);
        if let Reply::Possible(model) = &reply {
            let mut evaluator = Evaluator::by_listing(model, asker.simplifier.budget);
            self.samples.push(self.shares.iter().map(|share| evaluator.value(share).ok()?.as_int().cloned()).collect());
        }
        matches!(reply, Reply::Impossible)
    }

    /// Tries to prove that the combination is not negative.
    pub fn try_combination(&mut self, asker: &mut Asker, combination: &[(usize, i64)]) -> bool {
        let refutes = |sample: &Vec<Option<Integer>>| {
            let add = |sum: Integer, (own, factor): &(usize, i64)| {
                Some(&sum + &(sample[*own].as_ref()? * &Integer::from(*factor)))
            };
            combination.iter().try_fold(Integer::ZERO, add).is_some_and(|sum| sum.is_negative())
        };
        let is_natural = |terms: &[Term]| {
            let parts = combination.iter().map(|(own, factor)| times(&Term::int(*factor), &terms[*own]));
            at_most(&Term::int(0), &Term::new(Op::Add, parts))
        };
        if self.is_implied(combination) {
            return true;
        } else if self.samples.iter().any(refutes) || !self.holds_everywhere(asker, &is_natural(&self.shares)) {
            return false;
        }
        let all = || combination.iter().map(|(own, _)| *own);
        let are_sizes = all().all(|own| self.totals[own].weight.is_none());
        let needed = combination.iter().filter(|(_, factor)| *factor > 0 || !are_sizes).map(|(own, _)| *own);
        let law = self.are_finite(needed).implies(&Term::all([self.are_finite(all()), is_natural(&self.rests)]));
        self.state(asker, Law::Pointwise, &Vec::from_iter(all()), &law);
        self.proved.push(combination.to_vec());
        true
    }

    /// Whether it adds to a proved combination only what cannot be negative.
    fn is_implied(&self, combination: &[(usize, i64)]) -> bool {
        let is_harmless = |part: &(usize, i64)| {
            part.1 > 0 && self.totals[part.0].weight.is_none() || self.proved.iter().any(|own| own[..] == [*part])
        };
        let implies = |proved: &[(usize, i64)]| {
            proved.iter().all(|part| combination.contains(part))
                && combination.iter().all(|part| proved.contains(part) || is_harmless(part))
        };
        implies(&[]) || self.proved.iter().any(|proved| implies(proved))
    }

    /// Tries each total alone, against another, against two, and against all that it needs.
    pub fn try_all(&mut self, asker: &mut Asker) {
        let mut distinct: Vec<usize> = Vec::new();
        for own in 0..self.totals.len().min(MOST_COMPARED) {
            if self.totals[own].is_product {
                self.try_products(asker, own);
                continue;
            }
            let mut is_equal = |others: &[(usize, i64)]| {
                let mut is_on_side = |sign: i64| {
                    let parts = others.iter().map(|(other, factor)| (*other, -sign * factor));
                    self.try_combination(asker, &Vec::from_iter(parts.chain([(own, sign)])))
                };
                is_on_side(1) & is_on_side(-1)
            };
            if !is_equal(&[]) && !distinct.iter().any(|other| is_equal(&[(*other, 1)])) {
                distinct.push(own);
            }
        }
        for &whole in &distinct {
            let others: Vec<_> = distinct.iter().copied().filter(|own| *own != whole).collect();
            let pairs =
                others.iter().enumerate().flat_map(|(at, own)| others[..at].iter().map(|other| vec![*own, *other]));
            let alike =
                |own: &usize| others.iter().copied().filter(|other| self.is_like(*own, *other)).collect::<Vec<_>>();
            let mut groups: Vec<_> =
                others.iter().map(alike).chain([others.clone()]).filter(|own| own.len() > 2).collect();
            groups.sort();
            groups.dedup();
            for parts in pairs.chain(groups) {
                for sign in [1, -1] {
                    self.try_combination(
                        asker,
                        &Vec::from_iter(parts.iter().map(|own| (*own, -sign)).chain([(whole, sign)])),
                    );
                }
            }
        }
    }

    fn is_like(&self, own: usize, other: usize) -> bool {
        self.totals[own].domain.op() == self.totals[other].domain.op()
    }

    fn try_products(&mut self, asker: &mut Asker, own: usize) {
        type Claim = Box<dyn Fn(&[Term]) -> Term>;
        let mut claims: Vec<(Vec<usize>, Claim)> = vec![
            (vec![own], Box::new(move |terms| terms[own].equals(&Term::int(1)))),
            (vec![own], Box::new(move |terms| at_most(&Term::int(1), &terms[own]))),
            (vec![own], Box::new(move |terms| at_most(&Term::int(0), &terms[own]))),
            (vec![own], Box::new(move |terms| terms[own].equals(&Term::int(0)).negated())),
        ];
        for other in (0..self.totals.len()).filter(|other| *other != own) {
            let is_at_most = move |terms: &[Term]| {
                Term::all([at_most(&Term::int(0), &terms[own]), at_most(&terms[own], &terms[other])])
            };
            claims.push((vec![own, other], Box::new(move |terms| terms[own].equals(&terms[other]))));
            claims.push((vec![own, other], Box::new(is_at_most)));
            for third in (0..other).filter(|third| *third != own) {
                let is_product = move |terms: &[Term]| terms[own].equals(&times(&terms[other], &terms[third]));
                claims.push((vec![own, other, third], Box::new(is_product)));
            }
        }
        if let Some(definition) = self.definitions[own].take() {
            self.facts.push(asker.state(Law::NamedElements, &definition));
        }
        for (about, claim) in claims {
            if self.holds_everywhere(asker, &claim(&self.shares)) {
                let law = self.are_finite(about.iter().copied()).implies(&claim(&self.rests));
                self.state(asker, Law::PointwiseProduct, &about, &law);
            }
        }
    }
}
