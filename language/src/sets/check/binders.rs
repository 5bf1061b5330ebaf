//! Quantifiers, comprehensions, `let` and `for`; and parameters that are tuples.

use setspec_logic::build::{auxiliary, pair_parts, tuple};
use setspec_logic::{Op, Term, Var};

use super::Checker;
use super::draft::{Construct, Draft};
use super::frame::{Binding, Unchecked, locals};
use super::known::{Group, Packed};
use super::terms::{all_finite, conjunction};
use crate::sets::syntax::TokenKind;
use crate::sets::syntax::tree::{Binder, Node, Pattern};
use crate::types::Ty;
use crate::{Expr, Name, Span, SymbolKind, Variable, limits};

impl Checker<'_> {
    pub(super) fn binder(&mut self, binder: &Binder, span: Span) -> Draft {
        let keyword = binder.keyword.kind;
        let is_placeholder = matches!(keyword, TokenKind::Let | TokenKind::OpenCurly);
        let binding = Binding { kind: SymbolKind::Local, until: binder.reach, is_placeholder };
        let (groups, mut args) = match (keyword, binder.declarations.as_slice()) {
            (TokenKind::Let, [definition]) if let [Pattern::Name(name)] = definition.patterns[..] => {
                let value = self.infer(&definition.set);
                let local = self.bind(name, value.ty.clone(), value.span, binding, usize::MAX);
                self.index.symbol_mut(self.frame.locals[local].symbol).declared_in = None;
                (vec![vec![Pattern::Name(local)]], vec![value])
            }
            (_, declarations) => self.bind_all(declarations, binding, self.frame.locals.len()),
        };
        let body = match keyword {
            TokenKind::Let => self.infer(&binder.body),
            _ => self.infer_as(&binder.body, &Ty::BOOL, "what follows `|`"),
        };
        self.unbind(&groups);
        let ty = match keyword {
            TokenKind::OpenCurly => Ty::set(self.tuple_type(groups.iter().flatten())),
            TokenKind::Let => body.ty.clone(),
            _ => Ty::BOOL,
        };
        args.push(body);
        self.draft(Construct::Binder(keyword, groups), args, ty, span)
    }

    fn tuple_type<'p>(&self, patterns: impl Iterator<Item = &'p Pattern<usize>>) -> Ty {
        Ty::tuple(patterns.take(limits::TYPE_SIZE).map(|pattern| match pattern {
            Pattern::Name(local) => self.frame.locals[*local].ty.clone(),
            Pattern::Tuple(parts, _) => self.tuple_type(parts.iter()),
        }))
    }

    /// The function from the bindings to the body, and the body's type.
    pub(super) fn each(&mut self, binder: &Binder, condition: Option<&Node>, span: Span) -> (Draft, Ty) {
        let binding = Binding { kind: SymbolKind::Local, until: binder.reach, is_placeholder: true };
        let (groups, mut args) = self.bind_all(&binder.declarations, binding, self.frame.locals.len());
        for local in locals(&groups) {
            let scope = &mut self.index.symbol_mut(self.frame.locals[local].symbol).scope;
            scope.iter_mut().for_each(|scope| scope.start = span.start);
        }
        args.extend(condition.map(|own| self.infer_as(own, &Ty::BOOL, "what follows `|`")));
        let value = args.push_mut(self.infer(&binder.body)).ty.clone();
        self.unbind(&groups);
        let ty = Ty::relation(self.tuple_type(groups.iter().flatten()), value.clone());
        (self.draft(Construct::Each(groups), args, ty, span), value)
    }

    pub(super) fn lower_binder(
        &mut self,
        keyword: TokenKind,
        groups: &[Group],
        mut args: Vec<Draft>,
        span: Span,
    ) -> Result<Expr, Unchecked> {
        let vars = self.vars(groups);
        let body = args.pop().ok_or(Unchecked::HasErrors)?;
        if keyword == TokenKind::Let {
            let (value, body) = (self.lower_all(args)?, self.lower(body)?);
            self.charge(&body, span)?;
            return Ok(Expr::call(&vars, &[], &body, value, span));
        } else if keyword == TokenKind::OpenCurly {
            let mut parts = self.selection(groups, args, vec![body])?;
            let members = groups.iter().flatten().map(|pattern| Ok(self.pattern_term(pattern)?.term().clone()));
            let member = tuple(members.collect::<Result<Vec<_>, _>>()?);
            if member == Term::tuple_of(&vars) {
                return Ok(comprehension(vars, parts, span));
            }
            // The variables of a comprehension nest to the left, and these tuples do not.
            parts.push(Expr::leaf(member, span));
            return Ok(values(vec![function(vars, parts, span)], span));
        }
        let sets = self.ranges(args)?;
        let (mut range, body) = (self.memberships(groups, sets)?, self.lower(body)?);
        let inside = range.first().map_or(body.span(), |first| first.span().to(body.span()));
        let body = match (keyword, range.last()) {
            (TokenKind::Forall, Some(last)) => {
                let declarations = Span { end: last.span().end, ..inside };
                Expr::new(Op::Implies, [conjunction(range, declarations), body], inside)
            }
            _ => {
                range.push(body);
                conjunction(range, inside)
            }
        };
        let op = if keyword == TokenKind::Forall { Op::Forall(vars.into()) } else { Op::Exists(vars.into()) };
        Ok(Expr::new(op, [body], span))
    }

    pub(super) fn lower_each(&mut self, groups: &[Group], mut args: Vec<Draft>, span: Span) -> Result<Expr, Unchecked> {
        let inside = args.split_off(groups.len());
        let mut parts = self.selection(groups, args, inside)?;
        let value = parts.pop().ok_or(Unchecked::HasErrors)?;
        let is_finite = all_finite(
            &Term::singleton(value.term()),
            true,
            "each value of a `for` can be or hold only finite sets",
            value.span(),
        );
        let place = value.span();
        parts.push(Expr::derived(value.term().clone(), [value], Vec::from_iter(is_finite), place));
        Ok(function(self.vars(groups), parts, span))
    }

    fn vars(&self, groups: &[Group]) -> Vec<Var> {
        self.variables(groups).into_iter().map(|variable| variable.var).collect()
    }

    /// The declarations of a comprehension, and then what stands inside them.
    fn selection(&mut self, groups: &[Group], sets: Vec<Draft>, inside: Vec<Draft>) -> Result<Vec<Expr>, Unchecked> {
        let (vars, sets) = (self.vars(groups), self.ranges(sets)?);
        // Any set may be tested for membership in a comprehension, so `Set(Int)` must still say "finite".
        let mut parts = match vars.iter().any(|var| var.sort().involves_sets()) {
            true => self.declarations(groups.iter().zip(&sets))?,
            false => self.memberships(groups, sets)?,
        };
        let outer = self.frame.selected.len();
        self.frame.selected.extend(vars);
        parts.extend(self.lower_all(inside)?);
        self.frame.selected.truncate(outer);
        Ok(parts)
    }

    pub(super) fn packed(&self, groups: &[Group]) -> Result<Packed, Unchecked> {
        let (mut parameters, mut parts) = (Vec::new(), Vec::new());
        for pattern in groups.iter().flatten() {
            let Pattern::Tuple(_, span) = pattern else {
                parameters.extend(self.variables(&[vec![pattern.clone()]]));
                continue;
            };
            let (written, name) = (self.pattern_term(pattern)?, Name::new(self.pattern_text(pattern), *span));
            let position = pattern.names().first().map_or(0, |local| *local as u32 + 1);
            let var = Var::new(name.text.clone(), position, written.sort().clone());
            let whole = parameters.push_mut(Variable { name, var }).term();
            let mut open = vec![(written.term().clone(), whole)];
            while let Some((written, whole)) = open.pop() {
                match written.as_var() {
                    Some(var) => parts.push((var.clone(), whole)),
                    None => open.extend(pair_parts(&written).into_iter().zip(pair_parts(&whole))),
                }
            }
        }
        Ok((parameters, parts))
    }

    fn pattern_text(&self, pattern: &Pattern<usize>) -> String {
        match pattern {
            Pattern::Name(local) => self.frame.locals[*local].key.to_string(),
            Pattern::Tuple(parts, _) => {
                format!("({})", Vec::from_iter(parts.iter().map(|own| self.pattern_text(own))).join(", "))
            }
        }
    }
}

fn comprehension(vars: Vec<Var>, parts: Vec<Expr>, span: Span) -> Expr {
    let inside = parts.iter().map(Expr::span).reduce(|all, own| all.min(own).to(all.max(own))).unwrap_or(span);
    Expr::new(Op::Comprehension(vars.into()), [conjunction(parts, inside)], span)
}

/// From the values of the variables that meet the parts but the last, to that last part.
fn function(mut vars: Vec<Var>, mut parts: Vec<Expr>, span: Span) -> Expr {
    if let Some(value) = parts.pop() {
        let (var, image) = auxiliary("value", value.sort().clone());
        let place = value.span();
        vars.push(var);
        parts.push(Expr::derived(image.equals(value.term()), [value], Vec::new(), place));
    }
    comprehension(vars, parts, span)
}

/// The range of such a function. Where each value is a binding paired with something, that is a function by its form.
pub(super) fn values(function: Vec<Expr>, span: Span) -> Expr {
    let term = function[0].term();
    let direct = || {
        let (Op::Comprehension(vars), [body]) = (term.op(), term.args()) else { return None };
        let parts = if *body.op() == Op::And { body.args() } else { std::slice::from_ref(body) };
        let ((equation, conditions), (_, bindings)) = (parts.split_last()?, vars.split_last()?);
        let (Op::Pair, [key, value]) = equation.args().last().map(|own| (own.op(), own.args()))? else { return None };
        let (var, image) = auxiliary("value", value.sort().clone());
        let body = Term::all(conditions.iter().cloned().chain([image.equals(value)]));
        (*key == Term::tuple_of(bindings))
            .then(|| Term::unary(Op::Comprehension([bindings, &[var]].concat().into()), &body))
    };
    let set = direct().unwrap_or_else(|| Term::unary(Op::Range, term));
    Expr::derived(set, function, Vec::new(), span)
}
