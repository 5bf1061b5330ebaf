//! The table of operators. [`operators`] explains its columns.

#![deny(clippy::wildcard_enum_match_arm)]

use std::sync::Arc;

use super::Term;
use super::build::{at_most, interval, is_finite, is_function, is_inhabited};
use super::table::Finite::{self, Always, If, IfAll, IfAllThroughout, IfAny, IfInsideFirst, IffAll, Unknown};
use super::table::operators;
use crate::value::operands::NoValue::{self, TooManyMembers, Undefined};
use crate::{Integer, SetValue, Sort, Value, Var};

/// Which relations between two sets an arrow holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Arrow {
    /// Nothing has two images.
    pub functional: bool,
    /// Nothing is the image of two.
    pub injective: bool,
    /// The domain is the whole left set.
    pub total: bool,
    /// The range is the whole right set.
    pub surjective: bool,
}

operators! {
    Var(var: Var) [] { sort: Some(var.sort().clone()), needs: [] }
    Constant(value: Value, sort: Sort) [] { sort: Some(sort.clone()), needs: [] }
    /// A function, of any arguments and the stated result, that the solver must not reason about. A proof may not
    /// depend on it, and a model whose truth does is reported as unknown, with this description.
    Opaque(description: Arc<str>, sort: Sort) [..] { sort: Some(sort.clone()), needs: [] }

    Not [p] { sort: logical([p]), needs: [], value: !p.truth()? }
    /// Any number of arguments.
    And [parts @ ..] { sort: logical(parts), needs: [] }
    /// Any number of arguments.
    Or [parts @ ..] { sort: logical(parts), needs: [] }
    Implies [p, q] { sort: logical([p, q]), needs: [], means: Term::any([p.negated(), q.clone()]) }
    /// Condition, then, else; of any sort.
    If [p, a, b] { sort: logical([p]).and(when(a.sort() == b.sort(), a.sort())), needs: [], finite: [IfAll, IfAll] }
    /// Of any sort; on `Bool` it is equivalence.
    Equal [a, b] { sort: when(a.sort() == b.sort(), &Sort::Bool), needs: [] }
    /// One argument, the body. Variables range over their sorts.
    Forall(vars: Arc<[Var]>) [body] {
        sort: logical([body]), needs: [], means: Term::unary(Op::Exists(vars.clone()), &body.negated()).negated(),
    }
    Exists(vars: Arc<[Var]>) [body] { sort: logical([body]), needs: [] }

    LessEqual [a, b] { sort: numeric([a, b]).and(Some(Sort::Bool)), needs: [], value: a.int()? <= b.int()? }
    Less [a, b] { sort: numeric([a, b]).and(Some(Sort::Bool)), needs: [], value: a.int()? < b.int()? }
    /// Any number of arguments.
    Add [parts @ ..] { sort: numeric(parts), needs: [], value: Value::sum(parts)? }
    Subtract [a, b] { sort: numeric([a, b]), needs: [], value: a.int()? - b.int()? }
    Negate [a] { sort: numeric([a]), needs: [], value: -a.int()? }
    Multiply [a, b] { sort: numeric([a, b]), needs: [], value: Value::product([a, b])? }
    /// Rounds towards zero; undefined for a zero divisor.
    Divide [a, b] {
        sort: numeric([a, b]),
        needs: ["`/` needs a divisor other than 0" => b.equals(&Term::int(0)).negated()],
        value: a.int()?.div_truncate(b.int_where(|b| !b.is_zero())?),
    }
    /// Undefined unless `a >= 0` and `b > 0`.
    Modulo [a, b] {
        sort: numeric([a, b]),
        needs: [
            "`mod` needs a left side that is not negative" => at_most(&Term::int(0), a),
            "`mod` needs a right side above 0" => Term::binary(Op::Less, &Term::int(0), b),
        ],
        value: a.int_where(|a| !a.is_negative())?.modulo(b.int_where(Integer::is_positive)?),
    }
    /// Undefined for a negative exponent.
    Power [a, b] {
        sort: numeric([a, b]),
        needs: ["a power needs an exponent that is not negative" => at_most(&Term::int(0), b)],
        value: a.int()?.checked_pow(b.int_where(|b| !b.is_negative())?).ok_or(NoValue::TooManyDigits)?,
    }

    Pair [a, b] {
        sort: Some(Sort::pair(a.sort().clone(), b.sort().clone())), needs: [], finite: [Unknown, IfAllThroughout],
        value: Value::pair(a.clone(), b.clone()),
    }
    First [pair] {
        sort: Some(pair.sort().parts()?.0.clone()), needs: [], finite: [IfInsideFirst; 2],
        value: pair.parts()?.0.clone(),
    }
    Second [pair] {
        sort: Some(pair.sort().parts()?.1.clone()), needs: [], finite: [IfInsideFirst; 2],
        value: pair.parts()?.1.clone(),
    }
    /// The value of a data sort with this constructor; the argument, if any, is its payload.
    Construct(data: Sort, tag: u32) [payload @ ..] {
        sort: when(data.constructors().get(*tag as usize)?.payload.iter().eq(payload.iter().map(Term::sort)), data),
        needs: [], finite: [Unknown, IfAllThroughout], value: Value::data(*tag, payload.first().cloned()),
    }
    /// Whether the argument was made by this constructor.
    Is(tag: u32) [data] {
        sort: when((*tag as usize) < data.sort().constructors().len(), &Sort::Bool), needs: [],
        value: matches!(data, Value::Data(own, _) if own == tag),
    }
    /// Undefined unless the argument was made by this constructor.
    Payload(tag: u32) [data] {
        sort: data.sort().payload(*tag).cloned(),
        needs: ["this needs a value of another kind" => Term::unary(Op::Is(*tag), data)],
        finite: [IfInsideFirst; 2], value: data.payload(*tag)?.clone(),
    }

    /// Element, set.
    In [member, set] { sort: when(member.sort() == element(set)?, &Sort::Bool), needs: [] }
    Subset [a, b] { sort: same_sets([a, b]).and(Some(Sort::Bool)), needs: [] }
    /// Any number of sets, no two of which meet.
    Disjoint [sets @ ..] { sort: when(sets.is_empty() || same_sets(sets).is_some(), &Sort::Bool), needs: [] }
    Finite [set] { sort: element(set).and(Some(Sort::Bool)), needs: [] }
    /// Undefined for an infinite set.
    Card [set] { sort: element(set).and(Some(Sort::Int)), needs: ["`card` needs a finite set" => is_finite(set)] }
    /// Undefined unless the set is not empty and is bounded below.
    Min [set] {
        sort: when(*element(set)? == Sort::Int, &Sort::Int),
        needs: [
            "`min` needs a set that is not empty" => is_inhabited(set),
            "`min` needs a set that is bounded below" => is_bounded(set, Op::UpTo),
        ],
        value: set.set()?.runs().next().and_then(|run| run.first).ok_or(Undefined)?,
    }
    Max [set] {
        sort: when(*element(set)? == Sort::Int, &Sort::Int),
        needs: [
            "`max` needs a set that is not empty" => is_inhabited(set),
            "`max` needs a set that is bounded above" => is_bounded(set, Op::From),
        ],
        value: set.set()?.runs().last().and_then(|run| run.last).ok_or(Undefined)?,
    }
    /// Set, rank from 1; undefined outside `1..card(set)`.
    Nth [set, rank] {
        sort: numeric([rank]).and(when(*element(set)? == Sort::Int, &Sort::Int)),
        needs: [
            "`nth` needs a finite set" => is_finite(set),
            "`nth` needs a rank from 1 to the size of the set" =>
                rank.is_in(&interval(&Term::int(1), &Term::unary(Op::Card, set))),
        ],
        value: set.finite_set()?.nth(rank.int()?).ok_or(Undefined)?,
    }
    /// The sum of the second parts of a finite set of pairs.
    SumOver [pairs] {
        sort: when(*sides(pairs)?.1 == Sort::Int, &Sort::Int),
        needs: ["a sum or product needs finitely many terms" => is_finite(pairs)],
        value: Value::sum(&pairs.second_parts()?)?,
    }
    /// The product of the second parts of a finite set of pairs.
    ProductOver [pairs] {
        sort: when(*sides(pairs)?.1 == Sort::Int, &Sort::Int),
        needs: ["a sum or product needs finitely many terms" => is_finite(pairs)],
        value: Value::product(&pairs.second_parts()?)?,
    }

    /// Every value of the sort.
    Universe(sort: Sort) [] { sort: set_of(sort), needs: [] }
    /// One or more elements; [`Term::empty_set`] has none.
    Listed [members @ ..] {
        sort: set_of(same(members)?), needs: [], finite: [Always, IfAllThroughout],
        value: members.iter().cloned().collect::<SetValue>(),
    }
    Interval [first, last] {
        sort: set_of(&numeric([first, last])?), needs: [], finite: [Always, Always],
        value: SetValue::interval(Some(first.int()?.clone()), Some(last.int()?.clone())),
    }
    /// The integers from the argument upwards.
    From [first] {
        sort: set_of(&numeric([first])?), needs: [], value: SetValue::interval(Some(first.int()?.clone()), None),
    }
    /// The integers up to the argument.
    UpTo [last] {
        sort: set_of(&numeric([last])?), needs: [], value: SetValue::interval(None, Some(last.int()?.clone())),
    }
    /// The tuples `(x |-> y) |-> z` of the variables that meet the one argument. It is evaluated best where conjuncts
    /// such as `x in D`, `x |-> y in R` and `y = e` give each variable its values.
    Comprehension(vars: Arc<[Var]>) [body] {
        sort: logical([body]).and(vars.iter().map(|var| var.sort().clone()).reduce(Sort::pair).map(Sort::set)),
        needs: [],
    }
    /// One or more sets.
    Union [sets @ ..] { sort: same_sets(sets), needs: [], finite: [IffAll, IfAll], value: Value::union(sets)? }
    /// One or more sets.
    Intersection [sets @ ..] { sort: same_sets(sets), needs: [], finite: [IfAny, IfAny] }
    Difference [a, b] { sort: same_sets([a, b]), needs: [], finite: [If(0), If(0)] }
    Product [a, b] {
        sort: relation(element(a)?, element(b)?), needs: [], finite: [IfAll, IfAll],
        value: a.set()?.product(b.set()?).ok_or(TooManyMembers)?,
    }
    /// All subsets, finite or not.
    Subsets [set] {
        sort: set_of(&same_sets([set])?), needs: [], finite: [IffAll, IfAllThroughout],
        value: set.set()?.subsets().ok_or(TooManyMembers)?,
    }
    FiniteSubsets [set] {
        sort: set_of(&same_sets([set])?), needs: [], finite: [IffAll, IfAll],
        value: set.set()?.subsets().ok_or(TooManyMembers)?,
    }
    /// The union of a set of sets.
    UnionOfAll [sets] {
        sort: set_of(element(sets)?.element()?), needs: [], finite: [IfAllThroughout, IfAll],
        value: sets.set()?.union_of_all(),
    }
    /// The intersection of a set of sets; undefined where it is empty.
    IntersectionOfAll [sets] {
        sort: set_of(element(sets)?.element()?),
        needs: ["an intersection needs at least one set" => is_inhabited(sets)],
        finite: [IfInsideFirst; 2],
        value: (sets.members()?.iter().filter_map(Value::as_set).cloned())
            .reduce(|common, set| common.intersection(&set)).ok_or(Undefined)?,
    }

    /// The relations of this kind between two sets, finite or not.
    Relations(arrow: Arrow) [from, to] {
        sort: set_of(&relation(element(from)?, element(to)?)?), needs: [], finite: [IfAll, IfAllThroughout],
    }
    Domain [r] { sort: set_of(sides(r)?.0), needs: [], finite: [IfAll, IfAll], value: r.set()?.domain() }
    Range [r] { sort: set_of(sides(r)?.1), needs: [], finite: [IfAll, IfAll], value: r.set()?.range() }
    Identity [set] {
        sort: relation(element(set)?, element(set)?), needs: [], finite: [IffAll, IfAll],
        value: set.members()?.into_iter().map(|member| Value::pair(member.clone(), member)).collect::<SetValue>(),
    }
    Inverse [r] {
        sort: relation(sides(r)?.1, sides(r)?.0), needs: [], finite: [IffAll, IfAll],
        value: r.set()?.inverse().ok_or(TooManyMembers)?,
    }
    /// The first relation followed by the second.
    Compose [r, s] {
        sort: when(sides(r)?.1 == sides(s)?.0, &relation(sides(r)?.0, sides(s)?.1)?), needs: [], finite: [IfAll, IfAll],
    }
    /// Relation, set.
    Image [r, set] { sort: when(sides(r)?.0 == element(set)?, &set_of(sides(r)?.1)?), needs: [], finite: [If(0), If(0)] }
    /// Relation, argument; undefined unless the argument has exactly one image.
    Apply [r, argument] {
        sort: when(sides(r)?.0 == argument.sort(), sides(r)?.1),
        needs: [
            "a function needs an argument in its domain" => argument.is_in(&Term::unary(Op::Domain, r)),
            "a relation can be applied only to an argument with one image" =>
                is_function(&Term::binary(Op::KeepDomain, &Term::singleton(argument), r)),
        ],
        finite: [IfInsideFirst; 2],
    }
    Override [old, new] {
        sort: when(sides(old)? == sides(new)?, old.sort()), needs: [], finite: [IfAll, IfAll],
        value: old.set()?.filter_domain(&new.set()?.domain(), false).union(new.set()?),
    }
    /// Set, relation.
    KeepDomain [set, r] { sort: when(element(set)? == sides(r)?.0, r.sort()), needs: [], finite: [If(1), If(1)] }
    /// Set, relation.
    DropDomain [set, r] { sort: when(element(set)? == sides(r)?.0, r.sort()), needs: [], finite: [If(1), If(1)] }
    /// Relation, set.
    KeepRange [r, set] { sort: when(sides(r)?.1 == element(set)?, r.sort()), needs: [], finite: [If(0), If(0)] }
    /// Relation, set.
    DropRange [r, set] { sort: when(sides(r)?.1 == element(set)?, r.sort()), needs: [], finite: [If(0), If(0)] }
    /// The transitive closure, without the identity.
    Closure [r] { sort: when(sides(r)?.0 == sides(r)?.1, r.sort()), needs: [], finite: [IffAll, IfAll] }
}

/// Makes a binder for its variables.
type Binder = fn(Arc<[Var]>) -> Op;

impl Op {
    /// The variables that this operator binds in its argument.
    #[inline]
    pub fn bound(&self) -> &[Var] {
        self.binder().map_or(&[], |(vars, _)| vars)
    }

    #[inline]
    pub(super) fn binder(&self) -> Option<(&[Var], Binder)> {
        use Op::*;
        match self {
            Forall(vars) => Some((vars, Forall)),
            Exists(vars) => Some((vars, Exists)),
            Comprehension(vars) => Some((vars, Comprehension)),
            Var(_) | Constant(..) | Opaque(..) | Not | And | Or | Implies | If | Equal | LessEqual | Less | Add
            | Subtract | Negate | Multiply | Divide | Modulo | Power | Pair | First | Second | Construct(..)
            | Is(_) | Payload(_) | In | Subset | Disjoint | Finite | Card | Min | Max | Nth | SumOver | ProductOver
            | Universe(_) | Listed | Interval | From | UpTo | Union | Intersection | Difference | Product | Subsets
            | FiniteSubsets | UnionOfAll | IntersectionOfAll | Relations(_) | Domain | Range | Identity | Inverse
            | Compose | Image | Apply | Override | KeepDomain | DropDomain | KeepRange | DropRange | Closure => None,
        }
    }
}

fn when(fits: bool, result: &Sort) -> Option<Sort> {
    fits.then(|| result.clone())
}

fn logical<'t>(args: impl IntoIterator<Item = &'t Term>) -> Option<Sort> {
    args.into_iter().all(|arg| matches!(arg.sort(), Sort::Bool)).then_some(Sort::Bool)
}

fn numeric<'t>(args: impl IntoIterator<Item = &'t Term>) -> Option<Sort> {
    args.into_iter().all(|arg| matches!(arg.sort(), Sort::Int)).then_some(Sort::Int)
}

/// The one sort of one or more terms.
fn same<'t>(args: impl IntoIterator<Item = &'t Term>) -> Option<&'t Sort> {
    let mut sorts = args.into_iter().map(Term::sort);
    sorts.next().filter(|first| sorts.all(|other| other == *first))
}

fn same_sets<'t>(args: impl IntoIterator<Item = &'t Term>) -> Option<Sort> {
    same(args).filter(|sort| sort.element().is_some()).cloned()
}

fn element(set: &Term) -> Option<&Sort> {
    set.sort().element()
}

fn sides(relation: &Term) -> Option<(&Sort, &Sort)> {
    element(relation)?.parts()
}

fn set_of(element: &Sort) -> Option<Sort> {
    Some(Sort::set(element.clone()))
}

fn relation(from: &Sort, to: &Sort) -> Option<Sort> {
    Some(Sort::set(Sort::pair(from.clone(), to.clone())))
}

/// A set of integers is bounded below exactly when it has finitely many members up to zero.
fn is_bounded(set: &Term, side: Op) -> Term {
    Term::any([is_finite(set), is_finite(&Term::binary(Op::Intersection, set, &Term::unary(side, &Term::int(0))))])
}
