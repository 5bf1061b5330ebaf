//! Every lemma that a search adds holds on random values, when each unknown has the meaning that it was made with.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use fastrand::Rng;
use setspec_logic::build::{at_most, interval, is_finite, is_function};
use setspec_logic::{Arrow, Budget, Model, Op, SetValue, Sort, Term, Value, Var, evaluate};
use setspec_solver::Problem;
use setspec_solver::audit::{Lemma, Rule, RuleGroup, Transcript, transcribe};

use crate::generator::{Generator, Logic, given};

const EFFORT: u64 = 30_000;

/// Random values for the problem's variables, and for each unknown the value that follows from them.
struct Valuation<'t> {
    transcript: &'t Transcript,
    infinite_sets: bool,
    /// The range of random integers. In a narrow one, inclusions and equations often hold.
    integers: Range<i64>,
    rng: &'t mut Rng,
    model: Model,
    settled: HashSet<Var>,
}

impl Valuation<'_> {
    /// `None` where it rests on something that is undefined.
    fn value(&mut self, term: &Term) -> Option<Value> {
        for var in term.free_variables() {
            if self.settled.insert(var.clone())
                && let Some(value) = self.value_of_variable(&var)
            {
                self.model.set_value(var, value);
            }
        }
        evaluate(term, &self.model, &Budget::unlimited()).ok()
    }

    fn value_of_variable(&mut self, var: &Var) -> Option<Value> {
        let Some(meaning) = self.transcript.meanings.get(var) else { return Some(self.random(var.sort(), 0)) };
        if let (Op::Opaque(what, _), [whole]) = (meaning.op(), meaning.args())
            && &**what == "height"
        {
            // A set is above its shares, even where all of them are empty.
            let has_shares = whole.sort().element().is_some_and(Sort::carries_data);
            return Some(Value::Int((2 * depth(&self.value(whole)?)? + usize::from(has_shares)).into()));
        }
        match self.value(meaning)? {
            Value::Set(set) if meaning.sort() != var.sort() && set.is_empty() => Some(self.random(var.sort(), 0)),
            Value::Set(set) if meaning.sort() != var.sort() => set.first_members(1)?.pop(),
            Value::Data(tag, _) if meaning.sort() != var.sort() => Some(Value::Int(i64::from(tag).into())),
            value => Some(value),
        }
    }

    fn random(&mut self, sort: &Sort, depth: u32) -> Value {
        match sort {
            Sort::Bool => Value::Bool(self.rng.bool()),
            Sort::Int => Value::Int(self.rng.i64(self.integers.clone()).into()),
            Sort::Given(name) => Value::Int(self.rng.usize(1..=self.model.given_size(name).to_usize().unwrap()).into()),
            Sort::Pair(parts) => Value::pair(self.random(&parts.0, depth), self.random(&parts.1, depth)),
            Sort::Set(element) => {
                let size = self.rng.u32(0..if depth == 0 { 6 } else { 3 });
                let set: SetValue = (0..size).map(|_| self.random(element, depth + 1)).collect();
                let limit = Some(self.rng.i64(self.integers.clone()).into());
                let (first, last) = if self.rng.bool() { (limit, None) } else { (None, limit) };
                let endless = SetValue::interval(first, last);
                Value::Set(match element.parts() {
                    _ if !self.infinite_sets || self.rng.bool() => set,
                    None if **element == Sort::Int => set.union(&endless),
                    Some((Sort::Int, _)) => set.union(&endless.product(&set.range()).unwrap()),
                    _ => set,
                })
            }
            _ => {
                let tag = if depth > 2 { 0 } else { self.rng.u32(..sort.constructors().len() as u32) };
                Value::data(tag, sort.payload(tag).map(|payload| self.random(payload, depth + 1)))
            }
        }
    }
}

fn depth(value: &Value) -> Option<usize> {
    let parts = match value {
        Value::Bool(_) | Value::Int(_) | Value::Data(_, None) => Vec::new(),
        Value::Data(_, Some(payload)) => vec![(**payload).clone()],
        Value::Pair(parts) => vec![parts.0.clone(), parts.1.clone()],
        Value::Set(set) => set.members(100)?,
    };
    parts.iter().try_fold(0, |most, part| Some(most.max(1 + depth(part)?)))
}

/// By rule: how often a lemma's premise was true, and its conclusion too.
#[derive(Default)]
struct Confirmations(HashMap<Rule, u32>);

impl Confirmations {
    /// Gives a lemma that is false, if one is found.
    fn check(&mut self, transcript: &Transcript, infinite_sets: bool, tries: u32) -> Result<(), String> {
        let mut rng = Rng::with_seed(1);
        for _ in 0..tries {
            let mut model = Model::default();
            model.set_given_size("G".into(), rng.i64(1..5).into());
            let integers = rng.choice([0..1, 0..2, 0..3, -1..4, -3..7]).unwrap();
            let mut valuation =
                Valuation { transcript, infinite_sets, integers, rng: &mut rng, model, settled: HashSet::new() };
            for Lemma { rule, premise, conclusion } in &transcript.lemmas {
                if rule.group() == RuleGroup::Assumed || valuation.value(premise) != Some(true.into()) {
                    continue;
                }
                match valuation.value(conclusion).and_then(|value| value.as_bool()) {
                    Some(true) => *self.0.entry(*rule).or_default() += 1,
                    Some(false) => {
                        let (meanings, model) = (&transcript.meanings, valuation.model);
                        return Err(format!("{rule:?}: {premise:?} => {conclusion:?}\n{meanings:#?}\n{model:#?}"));
                    }
                    None => {}
                }
            }
        }
        Ok(())
    }

    fn audit(&mut self, assertions: &[Term], tries: u32) {
        for (infinite_sets, size_limit) in [(false, None), (true, None), (false, Some(2))] {
            let mut problem = Problem::new(Vec::new(), assertions.to_vec());
            problem.infinite_sets = infinite_sets;
            assert!(assertions.iter().all(Term::is_well_sorted), "{assertions:?}");
            if let Err(lemma) = self.check(&transcribe(&problem, size_limit, EFFORT), infinite_sets, tries) {
                panic!("a false lemma, {lemma}\nin {problem:?}");
            }
        }
    }
}

/// For the rules that the generator does not reach.
fn rare_problems() -> Vec<Vec<Term>> {
    let (int, unary, binary) = (Term::int, Term::unary, Term::binary);
    let vars = |sort: Sort| [0, 1, 2].map(|index| Term::var(&Var::new("v", index, sort.clone())));
    let (card, less) = (|set: &Term| unary(Op::Card, set), |a: &Term, b: &Term| binary(Op::Less, a, b));
    let ([x, y, z], [a, b, _]) = (vars(Sort::Int), vars(Sort::set(Sort::Int)));
    let [r, s, _] = vars(Sort::set(Sort::pair(Sort::Int, Sort::Int)));
    let ([u, v, w], [untyped, ..]) = (vars(Sort::Any), vars(Sort::set(Sort::Any)));
    let [families, ..] = vars(Sort::set(a.sort().clone()));
    let [members, others, _] = vars(Sort::set(given()));
    let power = |exponent: &Term| binary(Op::Power, &x, exponent);
    let reaches = |from: &Term, to: &Term| Term::pair(from, to).is_in(&unary(Op::Closure, &r));
    let steps = |from: &Term, to: &Term| Term::pair(from, to).is_in(&r);
    let injections = Op::Relations(Arrow { functional: true, injective: true, total: true, surjective: false });
    let surjections = Op::Relations(Arrow { functional: true, injective: false, total: false, surjective: true });
    let member = Var::new("member", 0, Sort::Int);
    let doubled = binary(Op::Multiply, &int(2), &Term::var(&member));
    let halves = unary(Op::Comprehension(Arc::new([member.clone()])), &at_most(&doubled, &x));
    let domain = unary(Op::Domain, &r);
    let product = binary(Op::Product, &a, &b);
    vec![
        vec![less(&int(9), &power(&y)), less(&power(&binary(Op::Add, &y, &int(1))), &int(40)), less(&int(0), &y)],
        vec![less(&power(&y), &int(-7)), less(&int(1), &y), less(&x, &int(0))],
        vec![less(&int(1), &binary(Op::Modulo, &x, &y)), less(&int(5), &binary(Op::Multiply, &y, &z))],
        vec![less(&int(2), &unary(Op::SumOver, &r)), steps(&x, &y), steps(&y, &z)],
        vec![less(&int(2), &unary(Op::ProductOver, &r)), steps(&x, &y)],
        vec![steps(&x, &y), steps(&y, &z), reaches(&x, &z).negated()],
        vec![reaches(&x, &y), steps(&x, &y).negated(), less(&x, &y)],
        vec![
            u.is_in(&untyped),
            v.is_in(&untyped).negated(),
            Term::any([u.equals(&w), v.equals(&w)]),
            w.is_in(&untyped),
        ],
        vec![u.equals(&v).negated(), unary(Op::Is(Sort::ANY_SET), &u), unary(Op::Is(Sort::ANY_SET), &v)],
        vec![is_finite(&r).negated(), is_function(&r), is_finite(&domain)],
        vec![is_finite(&binary(Op::Union, &a, &b)).negated(), is_finite(&a), is_finite(&product)],
        vec![is_finite(&binary(Op::Image, &r, &a)).negated(), is_finite(&unary(Op::UnionOfAll, &families))],
        vec![binary(Op::Intersection, &a, &halves).is_in(&families), less(&card(&families), &int(2))],
        vec![binary(Op::Difference, &halves, &a).is_in(&families)],
        vec![binary(Op::Subset, &r, &product), less(&card(&product), &card(&r))],
        vec![
            binary(Op::Subset, &families, &unary(Op::Subsets, &a)),
            less(&int(4), &card(&families)),
            less(&card(&a), &int(3)),
        ],
        vec![r.is_in(&binary(injections.clone(), &interval(&int(1), &x), &a)), less(&card(&a), &x)],
        vec![binary(Op::Subset, &r, &s), less(&card(&unary(Op::Domain, &s)), &card(&domain))],
        vec![r.is_in(&binary(surjections.clone(), &b, &a)), binary(Op::Subset, &b, &a), a.equals(&b).negated()],
        vec![r.is_in(&binary(surjections, &a, &a)), r.is_in(&binary(injections, &a, &a)).negated()],
        vec![binary(Op::Subset, &members, &others), less(&int(1), &card(&binary(Op::Difference, &others, &members)))],
    ]
}

#[test]
fn the_lemmas_of_every_rule_hold_on_random_values() {
    let rounds = std::env::var("SETSPEC_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let mut confirmations = Confirmations::default();
    for logic in [Logic::Flat, Logic::Given, Logic::Nested, Logic::Relational] {
        (0..25 * rounds).for_each(|seed| confirmations.audit(&Generator::new(logic, seed).assertions(), 8));
    }
    rare_problems().iter().for_each(|assertions| confirmations.audit(assertions, 60));
    println!("{:#?}", confirmations.0);
    let is_untried = |rule: &&Rule| rule.group() != RuleGroup::Assumed && !confirmations.0.contains_key(rule);
    let untried: Vec<_> = Rule::ALL.iter().filter(is_untried).collect();
    assert!(untried.is_empty(), "add a problem that needs {untried:?}");
}

#[test]
fn a_false_lemma_is_found() {
    let [a, b] = [0, 1].map(|index| Term::var(&Var::new("v", index, Sort::set(Sort::Int))));
    let is_larger = Term::binary(Op::Less, &Term::unary(Op::Card, &a), &Term::unary(Op::Card, &b));
    let mut transcript = transcribe(&Problem::new(Vec::new(), vec![is_larger]), None, EFFORT);
    assert_eq!(Confirmations::default().check(&transcript, false, 8), Ok(()));
    let lemma = transcript.lemmas.iter_mut().find(|lemma| lemma.rule == Rule::FlowCount).unwrap();
    lemma.conclusion = lemma.conclusion.negated();
    assert!(Confirmations::default().check(&transcript, false, 8).unwrap_err().starts_with("FlowCount"));
}
