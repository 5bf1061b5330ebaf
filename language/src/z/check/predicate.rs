//! Predicates.

use setspec_logic::{Op, Term, Var};

use super::sorts::is_whole;
use super::{Checked, Checker, Typed, refuse};
use crate::types::Ty;
use crate::z::schema::{Schema, bound, conjunction};
use crate::z::syntax::symbols::{Role, tool};
use crate::z::syntax::tree::{Binder, Connective, Form, Node};
use crate::z::witnesses;
use crate::{Expr, Name, Span};

pub(super) fn connected(connective: Connective, parts: Vec<Expr>, span: Span) -> Expr {
    let op = match connective {
        Connective::Not => Op::Not,
        Connective::And => Op::And,
        Connective::Or => Op::Or,
        Connective::Implies => Op::Implies,
        Connective::Iff => Op::Equal,
    };
    Expr::new(op, parts, span)
}

pub(super) fn quantified(binder: Binder, range: &Schema, body: Expr, span: Span) -> Expr {
    let vars = range.vars();
    if binder == Binder::Forall {
        let guarded =
            if range.conjuncts.is_empty() { body } else { Expr::new(Op::Implies, [range.predicate(span), body], span) };
        return bound(Op::Forall, vars, guarded, span);
    }
    let both = conjunction([range.exprs(), vec![body]].concat(), span);
    let some = witnesses::some(vars.clone(), both.clone(), span);
    if binder == Binder::Exists || vars.is_empty() {
        return some;
    }
    let rivals: Vec<_> =
        vars.iter().map(|var| Var::new(format!("`{}", var.name()), var.index(), var.sort().clone())).collect();
    let swap: Vec<_> = vars.iter().cloned().zip(rivals.iter().map(Term::var)).collect();
    let are_same = Term::all(swap.iter().map(|(var, rival)| Term::var(var).equals(rival)));
    let is_alone = Term::unary(Op::Forall(rivals.into()), &both.term().substitute(&swap).implies(&are_same));
    let term = Term::unary(Op::Exists(vars.into()), &Term::all([both.term().clone(), is_alone]));
    Expr::derived(term, [some], Vec::new(), span)
}

impl Checker<'_> {
    pub(super) fn predicate(&mut self, node: &Node) -> Checked<Expr> {
        let expr = self.descend(node, |this| this.truth(node))?;
        self.vet(&expr).map(|()| expr)
    }

    fn truth(&mut self, node: &Node) -> Checked<Expr> {
        let span = node.span;
        match (&node.form, node.parts.as_slice()) {
            (Form::Truth(truth), _) => Ok(Expr::leaf(Term::truth(*truth), span)),
            (Form::Bracketed, [inner]) => self.predicate(inner),
            (Form::Logic(connective), parts) => {
                Ok(connected(*connective, parts.iter().map(|own| self.predicate(own)).collect::<Checked<_>>()?, span))
            }
            (Form::If, parts) => {
                Ok(Expr::new(Op::If, parts.iter().map(|own| self.predicate(own)).collect::<Checked<Vec<_>>>()?, span))
            }
            (Form::Chain(names), operands) => {
                let (values, mut links) = (self.expressions(operands)?, Vec::new());
                for (position, name) in names.iter().enumerate() {
                    let place = operands[position].span.to(operands[position + 1].span);
                    links.push(self.related(name, values[position..=position + 1].to_vec(), place)?);
                }
                Ok(conjunction(links, span))
            }
            (Form::Operation(Role::Relation, name), operands) => {
                self.expressions(operands).and_then(|operands| self.related(name, operands, span))
            }
            (Form::Binder(Binder::Let), [text, body]) => self.with_definitions(text, |this| this.predicate(body)),
            (Form::Binder(binder @ (Binder::Forall | Binder::Exists | Binder::ExistsOne)), [text, body]) => {
                let range = self.schema(text)?;
                let body = self.within(&range, |this| this.predicate(body))?;
                Ok(quantified(*binder, &range, body, span))
            }
            _ if self.is_schema(node) => {
                let predicate = self.asserted(node)?.predicate(span);
                Ok(Expr::call(&[], &[], &predicate, Vec::new(), span))
            }
            _ => {
                // An unknown name is the likelier mistake, and a schema with errors is none of this paragraph's.
                self.expression(node)?;
                refuse(span, "Type mismatch", "A predicate is needed here, but this is an expression.")
            }
        }
    }

    fn related(&mut self, name: &Name, operands: Vec<Typed>, span: Span) -> Checked<Expr> {
        if let Some(tool) = tool(&name.text).filter(|_| !self.is_declared(&name.text)) {
            let related = self.use_tool(tool, operands, span)?;
            return self.expect(&related.ty, &Ty::Predicate, span).map(|()| related.expr);
        }
        let (relation, member) = (self.named(name, &[], name.span)?, self.tuple(operands, span));
        let element = self.element(&relation)?;
        self.expect(&member.ty, &element, span)?;
        Ok(Expr::new(Op::In, [member.expr, relation.expr], span))
    }
}

/// What a declaration says, unless that is only its type.
pub(super) fn declared_in(member: Expr, set: &Expr, span: Span) -> Option<Expr> {
    (!is_whole(set.term()) || set.is_partial()).then(|| Expr::new(Op::In, [member, set.clone()], span))
}
