//! States B's operators and predefined words in the solver's, leaving those on sequences to [`super::sequence`].

use setspec_logic::build::{at_most, domain, images, interval, lambda, minus, plus, relation, sides};
use setspec_logic::sequence::{is_sequence_of, set_of_sequences};
use setspec_logic::{Arrow, Op, Sort, Term};

use super::Lowerer;
use super::formula::{opaque, partial_opaque};
use super::terms::{self, element};
use crate::b::builtin::Builtin;
use crate::b::syntax::{Form, Formula};
use crate::b::token::Infix;
use crate::b::types::REAL;
use crate::{Condition, Expr, Span};

/// `iterate(r, n)` is written out for a literal n up to the first, and by cases for any other n up to the second.
const LITERAL_ITERATIONS: usize = 64;
const UNKNOWN_ITERATIONS: usize = 4;

fn arrow(spelling: &str) -> Arrow {
    Arrow {
        functional: !spelling.starts_with('<'),
        injective: spelling.starts_with('>'),
        total: spelling.starts_with("<<") || !spelling.starts_with('<') && !spelling.contains('+'),
        surjective: spelling.ends_with(">>"),
    }
}

impl Lowerer<'_> {
    pub(super) fn infix(&mut self, operator: Infix, left: &Formula, right: &Formula, sort: &Sort, span: Span) -> Expr {
        use Infix::*;
        if matches!(operator, In | NotIn) {
            let membership = self.membership(left, right, span);
            return if operator == In { membership } else { Expr::new(Op::Not, [membership], span) };
        }
        let operands = [self.formula(left), self.formula(right)];
        let [a, b] = [operands[0].term().clone(), operands[1].term().clone()];
        let is_number = *a.sort() == Sort::Int;
        let direct = |op| Expr::new(op, operands.clone(), span);
        let strictly_within = |a, b| Term::all([Term::binary(Op::Subset, a, b), Term::equals(a, b).negated()]);
        let term = match operator {
            Plus | Minus | Times | Divide | Power | Less | LessEqual | Greater | GreaterEqual if *a.sort() == *REAL => {
                let opaque = if matches!(operator, Divide | Power) { partial_opaque } else { opaque };
                return opaque(&format!("arithmetic on reals ({operator:?})"), operands.into(), sort.clone(), span);
            }
            Implies => return direct(Op::Implies),
            Equivalent | Equal => return direct(Op::Equal),
            Subset => return direct(Op::Subset),
            Less => return direct(Op::Less),
            LessEqual => return direct(Op::LessEqual),
            Arrow(spelling) => return direct(Op::Relations(arrow(spelling))),
            Union => return direct(Op::Union),
            Intersection => return direct(Op::Intersection),
            Maplet => return direct(Op::Pair),
            KeepDomain => return direct(Op::KeepDomain),
            DropDomain => return direct(Op::DropDomain),
            KeepRange => return direct(Op::KeepRange),
            DropRange => return direct(Op::DropRange),
            Override => return direct(Op::Override),
            Compose => return direct(Op::Compose),
            Interval => return direct(Op::Interval),
            Plus => return direct(Op::Add),
            Minus if is_number => return direct(Op::Subtract),
            Minus | Difference => return direct(Op::Difference),
            Times if is_number => return direct(Op::Multiply),
            Times | Product => return direct(Op::Product),
            Divide => return direct(Op::Divide),
            Modulo => return direct(Op::Modulo),
            Power => return direct(Op::Power),
            NotEqual => a.equals(&b).negated(),
            Contains => b.is_in(&a),
            Greater => Term::binary(Op::Less, &b, &a),
            GreaterEqual => at_most(&b, &a),
            Superset => Term::binary(Op::Subset, &b, &a),
            NotSubset => Term::binary(Op::Subset, &a, &b).negated(),
            StrictSubset => strictly_within(&a, &b),
            StrictSuperset => strictly_within(&b, &a),
            NotStrictSubset => strictly_within(&a, &b).negated(),
            ComposeBackwards => Term::binary(Op::Compose, &b, &a),
            DirectProduct => relation(&domain(&a), |x| product(&images(&a, x), &images(&b, x))),
            ParallelProduct => relation(&product(&domain(&a), &domain(&b)), |both| {
                product(&images(&a, &Term::unary(Op::First, both)), &images(&b, &Term::unary(Op::Second, both)))
            }),
            In | NotIn | Concatenate | Append | Prepend | Take | Drop => {
                return opaque("an operator out of place", operands.into(), sort.clone(), span);
            }
        };
        Expr::derived(term, operands, Vec::new(), span)
    }

    /// Says directly what it means to be in a set of sequences, or of sets that are not empty.
    fn membership(&mut self, member: &Formula, set: &Formula, span: Span) -> Expr {
        use Builtin::*;
        let member = self.formula(member);
        let Form::Builtin(kind @ (Seq | Seq1 | Iseq | Iseq1 | Perm | Pow1 | Fin1), operands) = &set.bare().form else {
            return Expr::new(Op::In, [member, self.formula(set)], span);
        };
        let operands = self.formulas(operands);
        let base = operands.first().map_or_else(|| member.term().clone(), |base| base.term().clone());
        let (term, conditions) = member_of(*kind, member.term(), &base, set.span);
        Expr::derived(term, [vec![member], operands].concat(), conditions, span)
    }

    pub(super) fn builtin(&mut self, builtin: Builtin, operands: &[Formula], sort: &Sort, span: Span) -> Expr {
        use Builtin::*;
        if let (Size | First | Last, [operand]) = (builtin, operands) {
            return self.read_sequence(builtin, operand, span);
        }
        let operands = self.formulas(operands);
        let terms: Vec<_> = operands.iter().map(|operand| operand.term().clone()).collect();
        let direct = |op| Expr::new(op, operands.clone(), span);
        let (zero, one) = (Term::int(0), Term::int(1));
        let mut conditions = Vec::new();
        let term = match (builtin, terms.as_slice()) {
            (Card, _) => return direct(Op::Card),
            (Min, _) if *sort == Sort::Int => return direct(Op::Min),
            (Max, _) if *sort == Sort::Int => return direct(Op::Max),
            (Pow, _) => return direct(Op::Subsets),
            (Fin, _) => return direct(Op::FiniteSubsets),
            (Union, _) => return direct(Op::UnionOfAll),
            (Inter, _) => return direct(Op::IntersectionOfAll),
            (Dom, _) => return direct(Op::Domain),
            (Ran, _) => return direct(Op::Range),
            (Id, _) => return direct(Op::Identity),
            (Closure1, _) => return direct(Op::Closure),
            (Prj1, [_]) => return direct(Op::First),
            (Prj2, [_]) => return direct(Op::Second),
            (True | Holds, _) => Term::truth(true),
            (False | Fails, _) => Term::truth(false),
            (Booleans | Integers | Strings | Reals, _) => Term::universe(&element(sort)),
            (Naturals, _) => Term::unary(Op::From, &zero),
            (Naturals1, _) => Term::unary(Op::From, &one),
            (Int, _) => interval(&self.bounds().min, &self.bounds().max),
            (Nat, _) => interval(&zero, &self.bounds().max),
            (Nat1, _) => interval(&one, &self.bounds().max),
            (MaxInt, _) => self.bounds().max.clone(),
            (MinInt, _) => self.bounds().min.clone(),
            (Bool, [predicate]) => predicate.clone(),
            (Succ, [number]) => plus(number, &one),
            (Pred, [number]) => minus(number, &one),
            (Succ, []) => lambda(&Term::universe(&Sort::Int), |number| plus(number, &one)),
            (Pred, []) => lambda(&Term::universe(&Sort::Int), |number| minus(number, &one)),
            (Prj1, [a, b]) => lambda(&product(a, b), |both| Term::unary(Op::First, both)),
            (Prj2, [a, b]) => lambda(&product(a, b), |both| Term::unary(Op::Second, both)),
            (Pow1 | Fin1, [set]) => {
                let subsets = Term::unary(if builtin == Pow1 { Op::Subsets } else { Op::FiniteSubsets }, set);
                Term::binary(Op::Difference, &subsets, &Term::singleton(&Term::empty_set(element(set.sort()))))
            }
            (Seq | Seq1 | Iseq | Iseq1 | Perm, [set]) => set_of_sequences(element(set.sort()), |member| {
                let meaning;
                (meaning, conditions) = member_of(builtin, member, set, span);
                meaning
            }),
            (Closure, [relation]) => Term::binary(Op::Union, &identity(sort), &Term::unary(Op::Closure, relation)),
            (Iterate, [relation, count]) => {
                conditions.push(Condition::new(
                    span,
                    "`iterate` needs a count that is not negative",
                    at_most(&zero, count),
                ));
                iterate(relation, count)
            }
            (Fnc, [relation]) => lambda(&domain(relation), |x| images(relation, x)),
            (Rel, [family]) => relation(&domain(family), |x| Term::unary(Op::UnionOfAll, &images(family, x))),
            (Real | Floor | Ceiling | Floats | Tree | Btree, _) => {
                return opaque(&format!("`{}`", builtin.word()), operands, sort.clone(), span);
            }
            (Min | Max, _) => {
                return partial_opaque(&format!("`{}` on reals", builtin.word()), operands, sort.clone(), span);
            }
            _ => return partial_opaque(&format!("`{}` on trees", builtin.word()), operands, sort.clone(), span),
        };
        Expr::derived(term, operands, conditions, span)
    }
}

fn product(left: &Term, right: &Term) -> Term {
    Term::binary(Op::Product, left, right)
}

/// On the whole type, as in ProB.
fn identity(relation: &Sort) -> Term {
    Term::unary(Op::Identity, &Term::universe(&sides(relation).0))
}

fn iterate(relation: &Term, count: &Term) -> Term {
    let power = |count: usize| {
        let composed = std::iter::repeat_n(relation.clone(), count).reduce(|a, b| Term::binary(Op::Compose, &a, &b));
        composed.unwrap_or_else(|| identity(relation.sort()))
    };
    let literal = count.as_constant().and_then(|count| count.as_int()?.to_usize());
    if let Some(count) = literal.filter(|count| *count <= LITERAL_ITERATIONS) {
        return power(count);
    }
    let beyond = Op::Opaque("`iterate` with a large or unknown count".into(), relation.sort().clone());
    (0..=UNKNOWN_ITERATIONS).rev().fold(Term::binary(beyond, relation, count), |otherwise, case| {
        terms::choose(&count.equals(&Term::int(case)), &power(case), &otherwise)
    })
}

/// What `member : kind(base)` means, and what `kind(base)` needs.
fn member_of(kind: Builtin, member: &Term, base: &Term, span: Span) -> (Term, Vec<Condition>) {
    use Builtin::*;
    let mut parts = match kind {
        Pow1 => vec![Term::binary(Op::Subset, member, base)],
        Fin1 => vec![member.is_in(&Term::unary(Op::FiniteSubsets, base))],
        _ => is_sequence_of(member, base, matches!(kind, Iseq | Iseq1 | Perm), kind == Perm).into(),
    };
    if matches!(kind, Pow1 | Fin1 | Seq1 | Iseq1) {
        parts.push(terms::is_inhabited(member));
    }
    let finite =
        (kind == Perm).then(|| Condition::new(span, "`perm` needs a finite set", Term::unary(Op::Finite, base)));
    (Term::all(parts), finite.into_iter().collect())
}
