//! From a draft whose types are settled to a typed expression.

use setspec_logic::build::{at_most, tuple};
use setspec_logic::sequence::is_set_of_sequences;
use setspec_logic::{Arrow, Finiteness, Op, Sort, Term, Var};

use super::Checker;
use super::draft::{Construct, Draft};
use super::frame::{Unchecked, locals};
use super::known::{Definition, Group};
use super::terms::{all_finite, conjunction, is_whole_type};
use super::{binders, records, sequences};
use crate::sets::syntax::TokenKind;
use crate::sets::syntax::tree::Pattern;
use crate::{Condition, Diagnostic, Expr, Name, Span, Variable, limits};

/// The use of a definition no larger than this costs no more than reading it.
const FREE_EXPANSION: u32 = 64;

impl Checker<'_> {
    pub(super) fn lower(&mut self, draft: Draft) -> Result<Expr, Unchecked> {
        let Draft { span, ty, construct, args, .. } = draft;
        let expr = match construct {
            Construct::Broken | Construct::Hole => return Err(Unchecked::HasErrors),
            Construct::Done(expr) => return Ok(expr),
            Construct::Local(local) => return Ok(Expr::leaf(self.local_term(local)?, span)),
            Construct::EmptySet => {
                let sort = self.frame.types.sort(&ty).and_then(|sort| sort.element().cloned());
                return Ok(Expr::leaf(Term::empty_set(sort.ok_or_else(|| self.too_large(span))?), span));
            }
            Construct::Op(Op::Card) if args.first().is_some_and(sequences::is_built) => self.length(args, span)?,
            Construct::Sequence(op) => self.lower_sequence(op, args, &ty, span)?.0,
            Construct::Sequences => self.sequences(args, span)?,
            Construct::Each(groups) => self.lower_each(&groups, args, span)?,
            Construct::Values => binders::values(self.lower_all(args)?, span),
            Construct::Absolute => {
                let number = self.lower_all(args)?;
                let own = number[0].term();
                let size = Term::choice(&at_most(&Term::int(0), own), own, &Term::unary(Op::Negate, own));
                Expr::derived(size, number, Vec::new(), span)
            }
            Construct::Field(position) => records::field(self.lower_all(args)?, position, span),
            Construct::Record(positions) => {
                let sort = self.frame.types.sort(&ty).ok_or(Unchecked::HasErrors)?;
                records::built(self.lower_all(args)?, &positions, &sort, span)
            }
            Construct::Changed(positions) => records::changed(self.lower_all(args)?, &positions, span),
            Construct::Generic(generic, types) => {
                let (definition, args) = (self.instance(&generic, &types, span)?, self.lower_all(args)?);
                self.expand(&definition, args, span)?
            }
            Construct::Op(op) => operator(op, self.lower_all(args)?, span),
            Construct::Comparisons(operators) => {
                let operands = self.lower_all(args)?;
                let links = operands
                    .windows(2)
                    .zip(operators)
                    .map(|(sides, operator)| self.comparison(&sides[0], operator, &sides[1]));
                conjunction(links.collect(), span)
            }
            Construct::Partition => {
                let sets = self.lower_all(args)?;
                let parts = || sets[1..].iter().map(|set| set.term().clone());
                let meaning = Term::all([
                    sets[0].term().equals(&Term::new(Op::Union, parts())),
                    Term::new(Op::Disjoint, parts()),
                ]);
                Expr::derived(meaning, sets, Vec::new(), span)
            }
            Construct::Arrow(arrow) => {
                let sides = self.lower_all(args)?;
                self.finite_relations(arrow, sides, span)
            }
            Construct::Call(definition) => {
                let args = self.lower_all(args)?;
                self.expand(&definition, args, span)?
            }
            Construct::Binder(keyword, groups) => self.lower_binder(keyword, &groups, args, span)?,
        };
        expr.excess().map_or(Ok(expr), |error| Err(self.reject(error)))
    }

    pub(super) fn lower_all(&mut self, drafts: Vec<Draft>) -> Result<Vec<Expr>, Unchecked> {
        drafts.into_iter().map(|draft| self.lower(draft)).collect()
    }

    fn local_term(&self, local: usize) -> Result<Term, Unchecked> {
        self.frame.locals[local].term.clone().ok_or(Unchecked::HasErrors)
    }

    pub(super) fn pattern_term(&self, pattern: &Pattern<usize>) -> Result<Expr, Unchecked> {
        Ok(match pattern {
            Pattern::Name(local) => Expr::leaf(self.local_term(*local)?, self.frame.locals[*local].span),
            Pattern::Tuple(parts, span) => {
                let parts: Vec<_> = parts.iter().map(|part| self.pattern_term(part)).collect::<Result<_, _>>()?;
                Expr::derived(tuple(parts.iter().map(|part| part.term().clone())), parts, Vec::new(), *span)
            }
        })
    }

    pub(super) fn variables(&self, groups: &[Group]) -> Vec<Variable> {
        let locals = locals(groups).into_iter().map(|local| &self.frame.locals[local]);
        let named = |symbol, span| Name::new(self.index.symbol(symbol).name.clone(), span);
        locals
            .filter_map(|local| {
                Some(Variable { name: named(local.symbol, local.span), var: local.term.as_ref()?.as_var()?.clone() })
            })
            .collect()
    }

    pub(super) fn charge(&mut self, body: &Expr, span: Span) -> Result<(), Unchecked> {
        self.spend(body.term().size().saturating_sub(FREE_EXPANSION) as usize, span)
    }

    pub(super) fn spend(&mut self, cost: usize, span: Span) -> Result<(), Unchecked> {
        if self.expansion + cost > limits::EXPANSION {
            let message = format!("Expanding this would take the file past {} parts.", limits::EXPANSION);
            return Err(self.reject(Diagnostic::error(span, "Formula too large", message)));
        }
        self.expansion += cost;
        Ok(())
    }

    fn expand(&mut self, definition: &Definition, args: Vec<Expr>, span: Span) -> Result<Expr, Unchecked> {
        if !args.is_empty() {
            self.charge(&definition.body, span)?;
        }
        let conditions: Vec<_> = definition.conditions.iter().map(|own| Condition { span, ..own.clone() }).collect();
        Ok(Expr::call(&definition.parameters, &conditions, &definition.body, args, span))
    }

    /// The set that names are declared in. They stand only for finite sets, so it may not hold any other.
    pub(super) fn range(&mut self, draft: Draft) -> Result<Expr, Unchecked> {
        let set = self.lower(draft)?;
        let (span, may_be_given_infinite) = (set.span(), self.has_placeholder(set.term(), &self.frame.selected));
        let requirement = "a declared name can stand only for a finite set";
        let Some(condition) = all_finite(set.term(), may_be_given_infinite, requirement, span) else { return Ok(set) };
        Ok(Expr::derived(set.term().clone(), [set], vec![condition], span))
    }

    pub(super) fn ranges(&mut self, drafts: Vec<Draft>) -> Result<Vec<Expr>, Unchecked> {
        drafts.into_iter().map(|draft| self.range(draft)).collect()
    }

    /// `x in D` for each local whose set says more than its type.
    pub(super) fn memberships(&self, groups: &[Group], sets: Vec<Expr>) -> Result<Vec<Expr>, Unchecked> {
        self.declarations(groups.iter().zip(&sets).filter(|(_, set)| !is_whole_type(set.term()) || set.is_partial()))
    }

    pub(super) fn declarations<'g>(
        &self,
        groups: impl Iterator<Item = (&'g Group, &'g Expr)>,
    ) -> Result<Vec<Expr>, Unchecked> {
        let patterns = groups.flat_map(|(group, set)| group.iter().map(move |pattern| (pattern, set)));
        patterns.map(|(pattern, set)| Ok(self.comparison(&self.pattern_term(pattern)?, TokenKind::In, set))).collect()
    }

    pub(super) fn comparison(&self, left: &Expr, operator: TokenKind, right: &Expr) -> Expr {
        let (span, a, b) = (left.span().to(right.span()), left.term(), right.term());
        let plain = |op| Expr::new(op, [left.clone(), right.clone()], span);
        let meaning = match operator {
            TokenKind::Equal => return plain(Op::Equal),
            TokenKind::Less => return plain(Op::Less),
            TokenKind::LessEqual => return plain(Op::LessEqual),
            TokenKind::Subset => return plain(Op::Subset),
            TokenKind::In if let (true, [sequence], [body]) = (is_set_of_sequences(b), b.op().bound(), b.args()) => {
                body.substitute(&[(sequence.clone(), a.clone())])
            }
            TokenKind::In => match without_finiteness(b).filter(|_| self.is_surely_finite(a)) {
                Some(relations) => a.is_in(relations),
                None => return plain(Op::In),
            },
            TokenKind::NotIn => self.comparison(left, TokenKind::In, right).term().negated(),
            TokenKind::NotEqual => a.equals(b).negated(),
            TokenKind::Greater => Term::binary(Op::Less, b, a),
            TokenKind::GreaterEqual => Term::binary(Op::LessEqual, b, a),
            TokenKind::NotSubset => Term::binary(Op::Subset, a, b).negated(),
            _ => Term::all([Term::binary(Op::Subset, a, b), a.equals(b).negated()]),
        };
        Expr::derived(meaning, [left.clone(), right.clone()], Vec::new(), span)
    }

    /// Whether the set is finite, whatever is put in for the parameters of a definition or a `let`.
    pub(super) fn is_surely_finite(&self, set: &Term) -> bool {
        Finiteness::new(self.has_placeholder(set, &[])).is_finite(set)
    }

    fn has_placeholder(&self, term: &Term, except: &[Var]) -> bool {
        let placeholders = &self.frame.placeholders;
        !placeholders.is_empty()
            && term.free_variables().iter().any(|var| placeholders.contains(var) && !except.contains(var))
    }

    fn finite_relations(&mut self, arrow: Arrow, sides: Vec<Expr>, span: Span) -> Expr {
        let (from, to) = (sides[0].term(), sides[1].term());
        let covered = [(arrow.total, &sides[0]), (arrow.surjective, &sides[1])];
        if let Some((_, set)) = covered
            .iter()
            .find(|(whole, set)| *whole && matches!(set.term().op(), Op::From | Op::UpTo | Op::Universe(Sort::Int)))
        {
            let message = format!(
                "Arrows hold only finite relations, and none covers all of {}, so this set is empty.",
                self.quoted(set.span())
            );
            self.report(
                Diagnostic::warning(span, "No such function", message)
                    .with_hint("Use `+->`, or a finite set such as `1..n`."),
            );
        }
        if self.is_surely_finite(from) && (arrow.functional || self.is_surely_finite(to)) {
            return Expr::new(Op::Relations(arrow), sides, span);
        }
        let relations = Term::binary(Op::Relations(arrow), from, to);
        let pair = relations.sort().element().and_then(Sort::element).cloned().unwrap_or(Sort::Int);
        let finite = Term::unary(Op::FiniteSubsets, &Term::new(Op::Universe(pair), []));
        Expr::derived(Term::binary(Op::Intersection, &relations, &finite), sides, Vec::new(), span)
    }
}

/// The first set, of an intersection with all finite sets.
fn without_finiteness(set: &Term) -> Option<&Term> {
    let (Op::Intersection, [relations, finite]) = (set.op(), set.args()) else { return None };
    matches!((finite.op(), finite.args()), (Op::FiniteSubsets, [all]) if matches!(all.op(), Op::Universe(_)))
        .then_some(relations)
}

fn operator(op: Op, args: Vec<Expr>, span: Span) -> Expr {
    match (&op, args.as_slice()) {
        (Op::Negate, [number])
            if let Some(value) = number.term().as_constant().and_then(|own| own.as_int())
                && !number.is_partial() =>
        {
            Expr::leaf(Term::int(-value), span)
        }
        (Op::Construct(..), [data]) => {
            let carried = Term::unary(Op::Listed, data.term());
            let conditions =
                all_finite(&carried, true, "a value can carry only a finite set", span).into_iter().collect();
            Expr::derived(Term::unary(op, data.term()), args, conditions, span)
        }
        _ => Expr::new(op, args, span),
    }
}
