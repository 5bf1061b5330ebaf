//! The steps from a tree to a typed formula that goals and machines share.

use setspec_solver::{Op, Term};

use super::expand::{Expander, Expansion, Request, Stop};
use super::program::Program;
use super::types::{Classes, Functors, Mismatch, Sorts, mismatch};
use super::untyped::ForcedKinds;
use crate::{Diagnostic, Expr, Span, Specification, limits};

/// The steps that all of a file's formulas may take together, so that many large ones cost no more than a few.
const STEPS_FOR_A_FILE: usize = 16 * limits::SIZE as usize;
/// A long file may take more, in proportion.
const STEPS_FOR_A_BYTE: usize = 64;

/// A plain clause on why an item has no formula. Any error is reported already.
pub(super) type Refusal = String;

pub(super) struct Translator<'t> {
    pub program: &'t Program,
    pub spec: &'t mut Specification,
    pub functors: Functors,
    steps_left: usize,
}

impl<'t> Translator<'t> {
    pub fn new(program: &'t Program, spec: &'t mut Specification) -> Self {
        let bytes: usize = spec.sources.files().iter().map(|file| file.text.len()).sum();
        let steps_left = STEPS_FOR_A_FILE + bytes * STEPS_FOR_A_BYTE;
        Self { program, spec, functors: Functors::default(), steps_left }
    }

    pub fn expand(&mut self, expander: &mut Expander, request: &Request, span: Span) -> Result<Expansion, Refusal> {
        if self.steps_left == 0 {
            return Err(self.too_large(span, "The formulas before this one have used up the limit for one file."));
        }
        let mut outcome = expander.expand(request);
        self.steps_left = self.steps_left.saturating_sub(std::mem::take(&mut expander.steps_taken));
        if let Ok(expansion) = &mut outcome {
            ForcedKinds::simplify(&mut expansion.conjuncts);
        }
        outcome.map_err(|stop| match stop {
            Stop::Broken(reason) | Stop::Unsupported(reason) => reason,
            Stop::TooLarge => {
                let (size, depth) = (limits::SIZE, limits::DEPTH);
                self.too_large(
                    span,
                    &format!(
                        "With its predicates unfolded, this has more than {size} parts or is more than {depth} deep."
                    ),
                )
            }
        })
    }

    fn too_large(&mut self, span: Span, message: &str) -> Refusal {
        self.refuse(Diagnostic::error(span, "Formula too large", message))
    }

    fn refuse(&mut self, error: Diagnostic) -> Refusal {
        let refusal = format!("it has an error: {}", error.title.to_lowercase());
        self.spec.diagnostics.push(error);
        refusal
    }

    /// `is_proved` tells a machine or a theorem from a goal. A value outside its `enum` leaves a goal without a solution,
    /// which is an answer, but it would make a step or a hypothesis impossible.
    pub fn sorts(
        &mut self,
        mut classes: Classes,
        expander: &Expander,
        is_proved: bool,
        span: Span,
    ) -> Result<Sorts, Refusal> {
        let checks_types = self.program.checks_types;
        if let Some(Mismatch { span, declared_as, used_as, is_stray_atom }) =
            mismatch(&expander.declared, &mut classes, checks_types)
        {
            let name = self.spec.sources.text(span);
            let message = format!("The type of `{name}` has {declared_as} where its uses have {used_as}.");
            if !is_stray_atom || is_proved && checks_types {
                return Err(self.refuse(Diagnostic::error(span, "Type mismatch", message)));
            }
            self.spec.diagnostics.push(Diagnostic::warning(span, "Type mismatch", message));
        }
        Sorts::infer(classes).ok_or_else(|| self.too_large(span, "Its values are nested too deeply."))
    }

    /// The conjunction of the terms, each at the place of the conjunct that it comes from.
    pub fn conjunction(&mut self, terms: Vec<Term>, expansion: &Expansion, span: Span) -> Result<Expr, Refusal> {
        let spans = if terms.len() == expansion.spans.len() { &expansion.spans[..] } else { &[span] };
        let parts = terms.into_iter().zip(spans).filter(|(term, _)| *term != Term::truth(true));
        let mut parts: Vec<_> = parts.map(|(term, span)| Expr::leaf(term, *span)).collect();
        let expr = match parts.len() {
            0 | 1 => parts.pop().unwrap_or_else(|| Expr::leaf(Term::truth(true), span)),
            _ => Expr::new(Op::And, parts, span),
        };
        expr.excess().map_or(Ok(expr), |error| Err(self.refuse(error)))
    }
}

/// {log} evaluates an expression that a variable has been given. That is done here only where it is known which.
pub(super) fn check_arithmetic(expansion: &Expansion, classes: &mut Classes) -> Result<(), Refusal> {
    match expansion.unevaluated.iter().any(|var| classes.may_hold_expression(*var)) {
        true => Err("it has arithmetic on a variable that may hold one of several expressions".to_owned()),
        false => Ok(()),
    }
}
