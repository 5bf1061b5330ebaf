//! The types of the toolkit's operators, and those operators as values.

use std::str::Chars;

use setspec_logic::{Op, Term, Var};

use super::{Checked, Checker, Typed, refuse};
use crate::types::Ty;
use crate::z::syntax::symbols::{Fixity, Role, Tool};
use crate::z::syntax::tree::Node;
use crate::{Expr, Span};

struct Signature {
    parameters: Vec<Ty>,
    operands: Vec<Ty>,
    result: Ty,
}

fn written_type(letters: &mut Chars, parameters: &[Ty]) -> Ty {
    let letter = letters.next();
    let mut part = || written_type(letters, parameters);
    match letter {
        Some('Z') => Ty::INT,
        Some('P') => Ty::set(part()),
        Some('*') => Ty::pair(part(), part()),
        Some('R') => Ty::relation(part(), part()),
        Some('S') => Ty::relation(Ty::INT, part()),
        Some('B') => Ty::relation(part(), Ty::INT),
        Some(letter @ 'a'..='c') => parameters[letter as usize - 'a' as usize].clone(),
        _ => Ty::Predicate,
    }
}

impl Checker<'_> {
    fn signature(&mut self, tool: &Tool) -> Signature {
        let parameters: Vec<_> = "abc".chars().filter(|own| tool.types.contains(*own)).map(|_| self.hole()).collect();
        let mut operands: Vec<_> =
            tool.types.split(' ').map(|own| written_type(&mut own.chars(), &parameters)).collect();
        Signature { result: operands.pop().unwrap_or(Ty::Error), parameters, operands }
    }

    pub(super) fn use_tool(&mut self, tool: &Tool, operands: Vec<Typed>, span: Span) -> Checked<Typed> {
        let signature = self.signature(tool);
        self.applied(tool, &signature, operands, span)
    }

    fn applied(&mut self, tool: &Tool, signature: &Signature, operands: Vec<Typed>, span: Span) -> Checked<Typed> {
        if operands.len() != signature.operands.len() {
            return refuse(
                span,
                "Syntax error",
                format!("`{}` takes {} operands.", tool.name, signature.operands.len()),
            );
        }
        operands.iter().zip(&signature.operands).try_for_each(|(own, ty)| self.expect(&own.ty, ty, own.expr.span()))?;
        let ty = signature.result.clone();
        if !self.is_final {
            return Ok(Typed::new(ty, Expr::leaf(Term::truth(true), span)));
        }
        let carrier = self.carrier(signature.parameters.first().unwrap_or(&Ty::INT));
        let meaning = self.on_sequences(tool.name, &operands, span).or_else(|| {
            Some((
                super::meanings::meaning(
                    tool.name,
                    operands.into_iter().map(|own| own.expr).collect(),
                    &carrier,
                    span,
                )?,
                None,
            ))
        });
        match meaning {
            Some((expr, length)) => Ok(Typed { ty, expr, length }),
            None => refuse(span, "Not supported", format!("`{}` cannot be used in this way.", tool.name)),
        }
    }

    /// An operator without its operands is the set of all that it relates.
    pub(super) fn tool_value(&mut self, tool: &Tool, actuals: &[Node], span: Span) -> Checked<Typed> {
        let (mut actuals, signature) = (self.expressions(actuals)?, self.signature(tool));
        if let Some(Fixity::Prefix(Role::Generic) | Fixity::Infix(Role::Generic, ..)) = tool.fixity {
            if actuals.is_empty() {
                let whole = |ty: &Ty| Typed::new(Ty::set(ty.clone()), Expr::leaf(self.carrier(ty), span));
                actuals = signature.parameters.iter().map(whole).collect();
            }
            return self.applied(tool, &signature, actuals, span);
        }
        if !actuals.is_empty() && actuals.len() != signature.parameters.len() {
            let message = format!("`{}` takes {} in square brackets.", tool.name, signature.parameters.len());
            return refuse(span, "Wrong number of sets", message);
        }
        for (actual, ty) in actuals.iter().zip(&signature.parameters) {
            self.expect(&actual.ty, &Ty::set(ty.clone()), actual.expr.span())?;
            if self.is_final && !signature.operands.is_empty() && *actual.term() != self.carrier(ty) {
                return refuse(actual.expr.span(), "Not supported", "The toolkit can be taken only at whole types.");
            }
        }
        let var = |(ty, number): (&Ty, u32)| Var::new(format!("`operand{number}"), self.level, self.sort(ty));
        let vars: Vec<_> = signature.operands.iter().zip(1..).map(var).collect();
        let operand = |(var, ty): (&Var, &Ty)| Typed::new(ty.clone(), Expr::leaf(Term::var(var), span));
        let value =
            self.applied(tool, &signature, vars.iter().zip(&signature.operands).map(operand).collect(), span)?;
        if vars.is_empty() {
            return Ok(value);
        }
        let typed = vars.iter().zip(&signature.operands).map(|(var, ty)| Term::var(var).is_in(&self.carrier(ty)));
        let mut conjuncts: Vec<_> = typed.chain(value.expr.conditions(true).into_iter().map(|own| own.term)).collect();
        let (mut ty, mut vars) = (Ty::tuple(signature.operands.iter().cloned()), vars);
        if value.ty == Ty::Predicate {
            conjuncts.push(value.term().clone());
        } else {
            let result = vars.push_mut(Var::new("`result", self.level, self.sort(&value.ty)));
            conjuncts.push(Term::var(result).equals(value.term()));
            ty = Ty::pair(ty, value.ty);
        }
        Ok(Typed::new(
            Ty::set(ty),
            Expr::leaf(Term::unary(Op::Comprehension(vars.into()), &Term::all(conjuncts)), span),
        ))
    }
}
