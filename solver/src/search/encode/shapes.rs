//! From a set to its shape: a Boolean function of one element.

use setspec_logic::{Integer, Op, SetValue, Sort, Term, Value, Var};
use smallvec::SmallVec;

use super::{Encoder, Layout};
use crate::arithmetic::Linear;
use crate::rules::Rule;
use crate::search::family::{Family, FamilyId, Node, Shape};

/// A run of integers this long is described by its limits, and a shorter one by its members.
const LONG_RUN: i64 = 3;
/// A constant set of other elements is listed up to this size.
const LONGEST_CONSTANT_LIST: usize = 32;

impl Encoder<'_> {
    pub fn family(&mut self, element: &Sort) -> FamilyId {
        self.families.iter().position(|family| family.sort == *element).unwrap_or_else(|| {
            element.visit_given(&mut |name| drop(self.given_size(name)));
            self.families.push(Family::new(element.clone()));
            self.families.len() - 1
        })
    }

    pub fn shape(&mut self, family: FamilyId, set: &Term) -> Shape {
        if let Some(&known) = self.families[family].shapes.get(set) {
            return known;
        } else if !self.can_go_on() {
            return Shape::NOTHING;
        }
        let shape = self.encode_shape(family, set);
        self.families[family].shapes.insert(set.clone(), shape);
        shape
    }

    fn encode_shape(&mut self, family: FamilyId, set: &Term) -> Shape {
        match (set.op(), set.args(), set.element_sort().parts()) {
            (Op::Var(var), ..) if let Layout::Set(_, shape) = self.layout(var) => shape,
            (Op::Universe(_), ..) => Shape::EVERYTHING,
            (Op::Constant(Value::Set(members), _), ..) => self.constant_shape(family, set, members),
            (Op::Listed, elements, _) => self.list_shape(family, elements),
            (Op::From, [first], _) => !self.cut(family, first, 0),
            (Op::UpTo, [last], _) => self.cut(family, last, 1),
            (Op::Interval, [first, last], _) => {
                let sides = [!self.cut(family, first, 0), self.cut(family, last, 1)];
                self.families[family].and(sides)
            }
            (op @ (Op::Union | Op::Intersection), sets, _) => {
                let parts: SmallVec<[Shape; 4]> = sets.iter().map(|set| self.shape(family, set)).collect();
                if *op == Op::Union { self.families[family].or(parts) } else { self.families[family].and(parts) }
            }
            (Op::Difference, [kept, removed], _) => self.filtered(family, kept, removed, false),
            (Op::If, [condition, then, otherwise], _) => {
                let condition = self.condition(family, condition);
                let (then, otherwise) = (self.shape(family, then), self.shape(family, otherwise));
                self.families[family].if_then_else(condition, then, otherwise)
            }
            (op @ (Op::KeepDomain | Op::DropDomain), [firsts, relation], Some((_, to))) => self.filtered(
                family,
                relation,
                &Term::binary(Op::Product, firsts, &Term::universe(to)),
                *op == Op::KeepDomain,
            ),
            (op @ (Op::KeepRange | Op::DropRange), [relation, seconds], Some((from, _))) => self.filtered(
                family,
                relation,
                &Term::binary(Op::Product, &Term::universe(from), seconds),
                *op == Op::KeepRange,
            ),
            (Op::Override, [old, new], _) => {
                let kept = Term::binary(Op::DropDomain, &self.simplifier.make(Op::Domain, [new]), old);
                self.shape(family, &Term::binary(Op::Union, &kept, new))
            }
            // A finite variable does not range over its whole sort, which a flat shape could not say.
            (Op::Comprehension(vars), [body], _)
                if let [var] = &**vars
                    && (!var.sort().involves_sets() || self.simplifier.finiteness.infinite_sets) =>
            {
                self.predicate_shape(family, var, body)
            }
            _ => match self.settled(set) {
                settled if settled != *set => self.shape(family, &settled),
                _ => self.families[family].leaf(Node::Derived(set.clone())),
            },
        }
    }

    fn filtered(&mut self, family: FamilyId, set: &Term, filter: &Term, inside: bool) -> Shape {
        let (set, filter) = (self.shape(family, set), self.shape(family, filter));
        self.families[family].and([set, if inside { filter } else { !filter }])
    }

    fn condition(&mut self, family: FamilyId, formula: &Term) -> Shape {
        let lit = self.literal(formula);
        self.families[family].leaf(Node::Condition(lit))
    }

    /// The integers below `limit + offset`.
    fn cut(&mut self, family: FamilyId, limit: &Term, offset: i64) -> Shape {
        let code = self.code(limit).plus(offset);
        self.names.entry(limit.clone()).or_insert(self.generation);
        self.families[family].below(code)
    }

    fn list_shape(&mut self, family: FamilyId, elements: &[Term]) -> Shape {
        let mut points: SmallVec<_> = elements.iter().map(|element| self.point(family, element)).collect();
        points.sort_unstable();
        points.dedup();
        if points.is_empty() { Shape::NOTHING } else { self.families[family].leaf(Node::Listed(points)) }
    }

    fn constant_shape(&mut self, family: FamilyId, set: &Term, members: &SetValue) -> Shape {
        let mut parts = Vec::new();
        let mut listed = members.clone();
        if *set.element_sort() == Sort::Int {
            let is_long = |first: &Option<Integer>, last: &Option<Integer>| {
                first.as_ref().zip(last.as_ref()).is_none_or(|(first, last)| first.plus(LONG_RUN - 1) <= *last)
            };
            for run in members.runs().filter(|run| is_long(&run.first, &run.last)) {
                listed = listed.difference(&SetValue::interval(run.first.clone(), run.last.clone()));
                let above = run.first.map_or(Shape::EVERYTHING, |first| !self.cut(family, &Term::int(first), 0));
                let below = run.last.map_or(Shape::EVERYTHING, |last| self.cut(family, &Term::int(last), 1));
                parts.push(self.families[family].and([above, below]));
            }
        }
        let longest = if *set.element_sort() == Sort::Int { usize::MAX } else { LONGEST_CONSTANT_LIST };
        let Some(listed) = listed.members(longest) else {
            return self.families[family].leaf(Node::Derived(set.clone()));
        };
        let elements: Vec<Term> =
            listed.into_iter().map(|member| Term::constant(member, set.element_sort().clone())).collect();
        parts.push(self.list_shape(family, &elements));
        self.families[family].or(parts)
    }

    /// The shape of `{var | body}`.
    fn predicate_shape(&mut self, family: FamilyId, var: &Var, body: &Term) -> Shape {
        if !body.mentions(var) {
            return self.condition(family, body);
        }
        let mut part = |body: &Term| self.shape(family, &Term::unary(Op::Comprehension([var.clone()].into()), body));
        match (body.op(), body.args()) {
            (Op::Not, [denied]) => !part(denied),
            (op @ (Op::And | Op::Or), parts) => {
                let parts: Vec<Shape> = parts.iter().map(part).collect();
                if *op == Op::And { self.families[family].and(parts) } else { self.families[family].or(parts) }
            }
            (Op::If, [condition, then, otherwise]) => {
                let [condition, then, otherwise] = [condition, then, otherwise].map(part);
                self.families[family].if_then_else(condition, then, otherwise)
            }
            (Op::Equal, [left, right]) if *left.sort() == Sort::Bool => {
                let [left, right] = [left, right].map(part);
                self.families[family].if_then_else(left, right, !right)
            }
            (Op::In, [element, set]) if element.as_var() == Some(var) && !set.mentions(var) => self.shape(family, set),
            (Op::In, [element, set])
                if let (Op::Construct(_, tag), [payload]) = (element.op(), element.args())
                    && payload.as_var() == Some(var)
                    && !set.mentions(var) =>
            {
                let share = self.share(set, *tag);
                self.shape(family, &share)
            }
            (Op::Equal, _) if let Some(value) = body.solved_for(var) => {
                self.list_shape(family, std::slice::from_ref(value))
            }
            (Op::Equal | Op::LessEqual | Op::Less, [left, right])
                if *left.sort() == Sort::Int
                    && let Some((slope, rest)) = self.slope_and_rest(&Term::binary(Op::Subtract, left, right), var) =>
            {
                let at_most = self.half_line(family, &slope, &rest.plus(i64::from(*body.op() == Op::Less)));
                let at_least = match body.op() {
                    Op::Equal => !self.half_line(family, &slope, &rest.plus(1)),
                    _ => Shape::EVERYTHING,
                };
                self.families[family].and([at_most, at_least])
            }
            _ => self.families[family].leaf(Node::Derived(Term::unary(Op::Comprehension([var.clone()].into()), body))),
        }
    }

    /// A term as `slope * var + rest`.
    fn slope_and_rest(&mut self, term: &Term, var: &Var) -> Option<(Integer, Linear)> {
        let scaled = |(slope, rest): (Integer, Linear), factor: &Integer| (&slope * factor, rest.times(factor));
        let sum = |(a, b): (Integer, Linear), (c, d): (Integer, Linear)| (&a + &c, &b + &d);
        match (term.op(), term.args()) {
            _ if !term.mentions(var) => Some((Integer::ZERO, self.code(term))),
            (Op::Var(_), _) => Some((Integer::ONE, Linear::default())),
            (Op::Add, args) => {
                args.iter().try_fold(Default::default(), |total, arg| Some(sum(total, self.slope_and_rest(arg, var)?)))
            }
            (Op::Subtract, [left, right]) => Some(sum(
                self.slope_and_rest(left, var)?,
                scaled(self.slope_and_rest(right, var)?, &Integer::MINUS_ONE),
            )),
            (Op::Negate, [arg]) => Some(scaled(self.slope_and_rest(arg, var)?, &Integer::MINUS_ONE)),
            (Op::Multiply, [factor, arg] | [arg, factor]) if let Some(factor) = factor.as_integer() => {
                Some(scaled(self.slope_and_rest(arg, var)?, factor))
            }
            _ => None,
        }
    }

    /// The integers `e` with `slope * e + rest <= 0`.
    fn half_line(&mut self, family: FamilyId, slope: &Integer, rest: &Linear) -> Shape {
        let bound = rest.times(&Integer::MINUS_ONE);
        if slope.is_zero() {
            let holds = self.engine.not_positive(rest.clone());
            return self.families[family].leaf(Node::Condition(holds));
        } else if slope.is_negative() {
            return !self.half_line(family, &-slope, &bound.plus(1));
        }
        let rounded_down = || {
            let is_negative = Term::binary(Op::Less, &bound.term(), &Term::int(0));
            let lowered = &bound.plus(1) - &Linear::constant(slope.clone());
            Term::new(
                Op::Divide,
                [Term::choice(&is_negative, &lowered.term(), &bound.term()), Term::int(slope.clone())],
            )
        };
        let last = match slope.is_one() {
            true => bound,
            false => self.defined_integer(Rule::Quotient, rounded_down, |own, last| {
                let bounds = [
                    own.engine.at_most(&last.times(slope), &bound),
                    own.engine.less(&bound, &last.plus(1).times(slope)),
                ];
                own.engine.and(bounds)
            }),
        };
        self.families[family].below(last.plus(1))
    }
}
