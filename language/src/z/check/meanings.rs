//! What the toolkit's operators on numbers, sets, relations and bags mean, and what each needs to be well defined.

use setspec_logic::build::{
    apply, at_most, auxiliary, domain, is_finite, is_function, is_inhabited, lambda, minus, plus, sides, union,
};
use setspec_logic::{Arrow, Integer, Op, Sort, Term};

use crate::{Condition, Expr, Span};

/// `iter n` is written out for a literal n up to this.
const LITERAL_ITERATIONS: usize = 64;

fn less(left: &Term, right: &Term) -> Term {
    Term::binary(Op::Less, left, right)
}

fn from(first: i32) -> Term {
    Term::unary(Op::From, &Term::int(first))
}

fn arrow(name: &str) -> Option<Arrow> {
    let (total, injective, surjective) = match name {
        "\\rel" => return Some(Arrow::default()),
        "\\pfun" | "\\ffun" => (false, false, false),
        "\\fun" => (true, false, false),
        "\\pinj" | "\\finj" => (false, true, false),
        "\\inj" => (true, true, false),
        "\\psurj" => (false, false, true),
        "\\surj" => (true, false, true),
        "\\bij" => (true, true, true),
        _ => return None,
    };
    Some(Arrow { functional: true, injective, total, surjective })
}

/// The logic's operator, where it has the same operands and conditions.
fn counterpart(name: &str) -> Option<Op> {
    Some(match name {
        "=" => Op::Equal,
        "\\in" => Op::In,
        "\\subseteq" => Op::Subset,
        "<" => Op::Less,
        "\\leq" => Op::LessEqual,
        "\\mapsto" => Op::Pair,
        "\\upto" => Op::Interval,
        "+" => Op::Add,
        "-" => Op::Subtract,
        "*" => Op::Multiply,
        "\\negate" => Op::Negate,
        "\\cup" => Op::Union,
        "\\cap" => Op::Intersection,
        "\\setminus" => Op::Difference,
        "\\comp" => Op::Compose,
        "\\oplus" => Op::Override,
        "\\dres" => Op::KeepDomain,
        "\\ndres" => Op::DropDomain,
        "\\rres" => Op::KeepRange,
        "\\nrres" => Op::DropRange,
        "\\power" => Op::Subsets,
        "\\finset" => Op::FiniteSubsets,
        "\\id" => Op::Identity,
        "\\inv" => Op::Inverse,
        "\\plus" => Op::Closure,
        "\\limg" => Op::Image,
        "\\dom" => Op::Domain,
        "\\ran" => Op::Range,
        "\\bigcup" => Op::UnionOfAll,
        "first" => Op::First,
        "second" => Op::Second,
        "min" => Op::Min,
        "max" => Op::Max,
        "\\ffun" | "\\finj" => return None,
        _ => Op::Relations(arrow(name)?),
    })
}

/// `carrier` has all values of the operator's first generic parameter.
pub(super) fn meaning(name: &str, operands: Vec<Expr>, carrier: &Term, span: Span) -> Option<Expr> {
    if let Some(op) = counterpart(name) {
        return Some(Expr::new(op, operands, span));
    }
    let terms: Vec<_> = operands.iter().map(|own| own.term().clone()).collect();
    let (zero, mut conditions) = (Term::int(0), Vec::new());
    let mut needs = |requirement: &str, term| conditions.push(Condition::new(span, requirement, term));
    let all_bags = |set: &Term| Some(Term::binary(Op::Relations(arrow("\\pfun")?), set, &from(1)));
    if ["\\inbag", "\\subbageq", "\\uplus", "\\uminus", "\\otimes", "\\bcount", "count"].contains(&name) {
        let bags = match name {
            "\\inbag" | "\\otimes" => terms.get(1..)?,
            "\\bcount" => terms.get(..1)?,
            _ => &terms,
        };
        let all = all_bags(carrier)?;
        bags.iter().for_each(|bag| needs("this needs a bag", bag.is_in(&all)));
    }
    let term = match (name, terms.as_slice()) {
        ("\\num", []) => Term::universe(&Sort::Int),
        ("\\nat", []) => from(0),
        ("\\nat₁", []) => from(1),
        ("\\emptyset", []) => Term::empty_set(carrier.element_sort().clone()),
        ("\\neq", [a, b]) => a.equals(b).negated(),
        ("\\notin", [a, b]) => a.is_in(b).negated(),
        ("\\subset", [a, b]) => Term::all([Term::binary(Op::Subset, a, b), a.equals(b).negated()]),
        (">", [a, b]) => less(b, a),
        ("\\geq", [a, b]) => at_most(b, a),
        ("\\div" | "\\mod", [a, b]) => {
            needs("division needs a divisor other than 0", b.equals(&zero).negated());
            if name == "\\div" { quotient(a, b) } else { remainder(a, b) }
        }
        ("succ", [a]) => {
            needs("`succ` needs a number that is not negative", at_most(&zero, a));
            plus(a, &Term::int(1))
        }
        ("\\#", [set]) => {
            needs("`#` needs a finite set", is_finite(set));
            Term::unary(Op::Card, set)
        }
        ("\\symdiff", [a, b]) => union(&Term::binary(Op::Difference, a, b), &Term::binary(Op::Difference, b, a)),
        ("\\power₁" | "\\finset₁", [set]) => {
            let subsets = Term::unary(if name == "\\power₁" { Op::Subsets } else { Op::FiniteSubsets }, set);
            Term::binary(Op::Difference, &subsets, &Term::singleton(&Term::empty_set(set.element_sort().clone())))
        }
        ("\\ffun" | "\\finj", [a, b]) => {
            let finite = Term::unary(Op::FiniteSubsets, &Term::binary(Op::Product, a, b));
            Term::binary(Op::Intersection, &Term::binary(Op::Relations(arrow(name)?), a, b), &finite)
        }
        ("\\bigcap", [sets]) => Term::choice(&is_inhabited(sets), &Term::unary(Op::IntersectionOfAll, sets), carrier),
        ("\\circ", [a, b]) => Term::binary(Op::Compose, b, a),
        ("\\star", [relation]) => union(&Term::unary(Op::Identity, carrier), &Term::unary(Op::Closure, relation)),
        ("\\bsup", [relation, count]) => iterated(relation, count, carrier),
        ("iter", [count]) => lambda(&Term::binary(Op::Relations(Arrow::default()), carrier, carrier), |own| {
            iterated(own, count, carrier)
        }),
        ("\\disjoint", [family]) => are_disjoint(family),
        ("\\partition", [family, whole]) => {
            let all = match listed_images(family) {
                Some(sets) => Term::new(Op::Union, sets),
                None => Term::unary(Op::UnionOfAll, &Term::unary(Op::Range, family)),
            };
            Term::all([are_disjoint(family), all.equals(whole)])
        }
        ("\\bag", [set]) => all_bags(set)?,
        ("\\inbag", [member, bag]) => member.is_in(&domain(bag)),
        ("\\bcount", [bag, member]) => count(bag, member),
        ("count", [bag]) => lambda(carrier, |member| count(bag, member)),
        ("\\subbageq", [a, b]) => Term::binary(Op::Subset, &surplus(a, b), &Term::empty_set(a.element_sort().clone())),
        ("\\uplus", [a, b]) => lambda(&union(&domain(a), &domain(b)), |own| plus(&count(a, own), &count(b, own))),
        ("\\uminus", [a, b]) => surplus(a, b),
        ("\\otimes", [factor, bag]) => {
            needs("a bag can be scaled only by a number that is not negative", at_most(&zero, factor));
            positive(&lambda(&domain(bag), |own| Term::binary(Op::Multiply, factor, &apply(bag, own))))
        }
        _ => return None,
    };
    Some(Expr::derived(term, operands, conditions, span))
}

/// The logic's division rounds towards zero, and Z's rounds down.
fn quotient(a: &Term, b: &Term) -> Term {
    let (zero, negative) = (Term::int(0), |own: &Term| Term::unary(Op::Negate, own));
    let by_positive = |a: &Term, b: &Term| {
        let below = minus(&Term::int(-1), &Term::binary(Op::Divide, &minus(&Term::int(-1), a), b));
        Term::choice(&at_most(&zero, a), &Term::binary(Op::Divide, a, b), &below)
    };
    match b.as_integer().is_some_and(Integer::is_positive) {
        true => by_positive(a, b),
        false => Term::choice(&less(&zero, b), &by_positive(a, b), &by_positive(&negative(a), &negative(b))),
    }
}

/// It has the sign of the divisor.
fn remainder(a: &Term, b: &Term) -> Term {
    let (zero, negative) = (Term::int(0), |own: &Term| Term::unary(Op::Negate, own));
    let by_positive = |a: &Term, b: &Term| {
        let below = minus(&minus(b, &Term::int(1)), &Term::binary(Op::Modulo, &minus(&Term::int(-1), a), b));
        Term::choice(&at_most(&zero, a), &Term::binary(Op::Modulo, a, b), &below)
    };
    match b.as_integer().is_some_and(Integer::is_positive) {
        true => by_positive(a, b),
        false => Term::choice(&less(&zero, b), &by_positive(a, b), &negative(&by_positive(&negative(a), &negative(b)))),
    }
}

fn iterated(relation: &Term, count: &Term, carrier: &Term) -> Term {
    let power = |count: usize| {
        let composed = std::iter::repeat_n(relation.clone(), count).reduce(|a, b| Term::binary(Op::Compose, &a, &b));
        composed.unwrap_or_else(|| Term::unary(Op::Identity, carrier))
    };
    if let Some(count) = count.as_integer().and_then(Integer::to_usize).filter(|own| *own <= LITERAL_ITERATIONS) {
        return power(count);
    }
    let beyond = Op::Opaque("iteration with a large or unknown count".into(), relation.sort().clone());
    let cases = [(-1, Term::unary(Op::Inverse, relation)), (0, power(0)), (1, power(1)), (2, power(2))];
    cases.iter().fold(Term::binary(beyond, relation, count), |otherwise, (case, value)| {
        Term::choice(&count.equals(&Term::int(*case)), value, &otherwise)
    })
}

/// The items of a sequence that is written out.
fn listed_images(family: &Term) -> Option<Vec<Term>> {
    let item = |(pair, position): (&Term, usize)| match (pair.op(), pair.args()) {
        (Op::Pair, [index, item]) if *index == Term::int(position) => Some(item.clone()),
        _ => None,
    };
    family.args().iter().zip(1..).map(item).collect::<Option<_>>().filter(|_| *family.op() == Op::Listed)
}

fn are_disjoint(family: &Term) -> Term {
    if let Some(sets) = listed_images(family) {
        return Term::new(Op::Disjoint, sets);
    }
    let [(i, first), (j, second)] = ["first", "second"].map(|name| auxiliary(name, sides(family.sort()).0));
    let differ =
        Term::all([first.is_in(&domain(family)), second.is_in(&domain(family)), first.equals(&second).negated()]);
    let apart = Term::binary(Op::Disjoint, &apply(family, &first), &apply(family, &second));
    Term::all([is_function(family), Term::unary(Op::Forall([i, j].into()), &differ.implies(&apart))])
}

fn count(bag: &Term, member: &Term) -> Term {
    Term::choice(&member.is_in(&domain(bag)), &apply(bag, member), &Term::int(0))
}

fn positive(counts: &Term) -> Term {
    Term::binary(Op::KeepRange, counts, &from(1))
}

fn surplus(a: &Term, b: &Term) -> Term {
    positive(&lambda(&domain(a), |own| minus(&apply(a, own), &count(b, own))))
}
