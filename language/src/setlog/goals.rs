//! Goals, as claims that ask for values.

use std::sync::Arc;

use super::expand::{Expander, Request};
use super::lowering::Emitter;
use super::names::FreeVariable;
use super::translate::{Refusal, Translator, check_arithmetic};
use super::types::Classes;
use crate::{Claim, ClaimKind, Expr, Name, Span, Variable};

impl Translator<'_> {
    /// `variables` has an entry for each goal, which is `None` for one with an error.
    pub fn goals(&mut self, variables: Vec<Option<Vec<FreeVariable>>>) {
        for (position, (goal, free)) in self.program.goals.iter().zip(variables).enumerate() {
            let Some(mut free) = free else { continue };
            free.retain(|variable| !variable.name.text.starts_with('_'));
            let name =
                Name::new(format!("goal{}", position + 1), first_token(goal.span, self.spec.sources.text(goal.span)));
            let shown: Vec<_> = free.iter().map(|variable| variable.name.clone()).collect();
            let request = Request::new(goal.span.file, &goal.formula);
            let (body, variables) = match self.closed_formula(request, goal.span, goal.is_typed, &shown) {
                Ok((body, variables)) => (Ok(body), variables),
                Err(refusal) => (Err(refusal), Vec::new()),
            };
            for (free, variable) in free.iter().zip(&variables) {
                if let Some(symbol) = free.symbol {
                    self.spec.index.symbol_mut(symbol).sort = Some(variable.var.sort().clone());
                }
            }
            self.spec.claims.push(Claim { variables, ..Claim::new(ClaimKind::Goal, name, goal.span, body) });
        }
    }

    /// A formula that stands alone, and the variables for the names to show.
    pub fn closed_formula(
        &mut self,
        request: Request,
        span: Span,
        is_typed: bool,
        shown: &[Name],
    ) -> Result<(Expr, Vec<Variable>), Refusal> {
        let mut expander = Expander::new(self.program, is_typed);
        expander.uses_signatures = true;
        let named: Vec<(Arc<str>, _)> =
            shown.iter().map(|name| (name.text.clone(), expander.named_variable(&name.text))).collect();
        let request = Request { named: &named, ..request };
        let expansion = self.expand(&mut expander, &request, span)?;
        let names = expander.variable_names();
        let mut classes = Classes::new(names.len());
        expansion.conjuncts.iter().for_each(|conjunct| classes.add(conjunct));
        check_arithmetic(&expansion, &mut classes)?;
        let sorts = self.sorts(classes, &expander, request.is_proof, span)?;
        let mut emitter = Emitter::new(&sorts, &mut self.functors, &names);
        let variable = |(name, (_, var)): (&Name, &(_, _))| Variable { name: name.clone(), var: emitter.named(*var) };
        let variables = shown.iter().zip(&named).map(variable).collect();
        let (terms, _) = emitter.asserted(&expansion);
        Ok((self.conjunction(terms, &expansion, span)?, variables))
    }
}

/// A goal has no name in the text, so its result is marked on its `?-`, or else on all of it.
fn first_token(goal: Span, text: &str) -> Span {
    if text.starts_with("?-") || text.starts_with(":-") { Span { end: goal.start + 2, ..goal } } else { goal }
}
