//! Expanding a whole goal, or a part of a machine.

use std::sync::Arc;

use super::expander::{Expanded, Expander, RECURSION_DEPTHS, Scope, Stop};
use crate::setlog::syntax::{Identity, Tree};
use crate::setlog::untyped::{Formula, LogTerm, VarId};
use crate::{FileId, Span, limits};

/// The steps allowed to a recursion that does not end by itself.
const STEPS_FOR_OPEN_RECURSION: usize = 20_000;
/// Writing a formula out visits each part a few times.
const STEPS: usize = 4 * limits::SIZE as usize;

/// A whole formula, as the conjuncts that its author wrote.
pub(in crate::setlog) struct Expansion {
    pub spans: Vec<Span>,
    pub conjuncts: Vec<Formula>,
    /// Existential, in all the conjuncts together.
    pub locals: Vec<VarId>,
    /// Taken for integers by arithmetic, though an earlier conjunct may have left an expression in them.
    pub unevaluated: Vec<VarId>,
}

/// A formula to expand.
pub(in crate::setlog) struct Request<'t> {
    pub file: FileId,
    pub formula: &'t Tree,
    /// The variables that stay as they are. All others are existential.
    pub named: &'t [(Arc<str>, VarId)],
    /// Terms, and the types that they are declared to have.
    pub declared: Vec<(&'t Tree, &'t Tree)>,
    /// Whether it is a theorem's proof, whose `neg` must cover every way for the theorem to fail.
    pub is_proof: bool,
}

impl<'t> Request<'t> {
    pub fn new(file: FileId, formula: &'t Tree) -> Self {
        Self { file, formula, named: &[], declared: Vec::new(), is_proof: false }
    }
}

impl Expander<'_> {
    pub fn expand(&mut self, request: &Request) -> Expanded<Expansion> {
        (self.has_recursed, self.first_declared) = (false, self.declared.len());
        for depth in RECURSION_DEPTHS {
            self.declared.truncate(self.first_declared);
            self.recursion_depth = depth;
            self.steps_left = if self.has_recursed { STEPS_FOR_OPEN_RECURSION } else { STEPS };
            self.counted.clear();
            self.stated_tests.clear();
            self.unevaluated.clear();
            self.has_loose_expression = false;
            match self.attempt(request) {
                Err(Stop::TooLarge) if self.has_recursed => {}
                outcome => return outcome,
            }
        }
        Err(Stop::TooLarge)
    }

    fn attempt(&mut self, request: &Request) -> Expanded<Expansion> {
        let span = |tree: &Tree| Span::new(request.file, tree.place.into_range());
        let trees = match request.formula.as_call() {
            Some(("&", conjuncts)) => conjuncts,
            _ => std::slice::from_ref(request.formula),
        };
        let variables = request.named.iter().map(|(name, var)| (Identity::free(name), LogTerm::var(*var))).collect();
        let mark = self.bindings.enter();
        let mut scope = Scope { file: request.file, level: self.bindings.level(), variables };
        let conjuncts = self.root_conjuncts(request, trees, &mut scope);
        let locals = self.bindings.leave(mark);
        let conjuncts = self.finish(conjuncts?)?;
        let spans = request.declared.iter().map(|(term, _)| *term).chain(trees).map(span).collect();
        let unevaluated = std::mem::take(&mut self.unevaluated);
        let unevaluated = self.resolved_variables(&unevaluated)?;
        Ok(Expansion { spans, conjuncts, locals, unevaluated })
    }

    fn root_conjuncts(&mut self, request: &Request, trees: &[Tree], scope: &mut Scope) -> Expanded<Vec<Formula>> {
        let mut conjuncts = Vec::new();
        for (term, declared) in &request.declared {
            conjuncts.push(self.declaration(term, declared, scope)?);
        }
        for tree in trees {
            conjuncts.push(if request.is_proof { self.denial(tree, scope)? } else { self.formula(tree, scope, true)? });
        }
        Ok(conjuncts)
    }
}
