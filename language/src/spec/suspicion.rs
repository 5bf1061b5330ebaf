//! Warnings that a reader words itself, and that take the solver to confirm.

use setspec_solver::Term;

use super::items::Variable;
use crate::{Diagnostic, Fix, Span};

#[derive(Clone, Debug)]
pub(crate) struct Suspicion {
    pub assertions: Vec<Term>,
    pub warning: Diagnostic,
    pub proof: Proof,
    /// A warning at one of these places says enough.
    pub unless: Vec<Span>,
}

/// What confirms it.
#[derive(Clone, Debug)]
pub(crate) enum Proof {
    /// The assertions have no model, so the results in this stretch of text hold vacuously.
    Contradiction(Span),
    /// They have one. The first of the causes that fits it finishes the warning.
    Example(Vec<Cause>),
}

#[derive(Clone, Debug)]
pub(crate) struct Cause {
    /// It fits the examples in which this is false.
    pub term: Term,
    pub message: String,
    pub shown: Vec<Variable>,
    pub hint: Option<String>,
    pub fix: Option<Fix>,
}
