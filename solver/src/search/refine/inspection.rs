//! The evaluation of claims and counts in one candidate's model, and the repairs that it proposes.

use setspec_logic::{EvaluationError, Evaluator, Model, Reason, Term};

use super::candidate::Candidate;
use super::terms_by_value::TermsByValue;
use crate::search::encode::Encoder;
use crate::search::relevance::Relevance;

pub(super) enum Repair {
    Instance {
        claim: usize,
        element: Term,
        is_invented: bool,
    },
    /// The count is more than the set has.
    MoreMembers {
        count: usize,
    },
    /// The count is less than these distinct members.
    CountMembers {
        count: usize,
        members: Vec<Term>,
    },
}

pub(super) struct Inspection<'m> {
    /// How many candidates have been inspected, with this one.
    pub round: u32,
    pub relevance: &'m Relevance,
    pub model: &'m Model,
    pub evaluator: Evaluator<'m>,
    pub terms: TermsByValue,
    /// Each with its generation.
    pub repairs: Vec<(u32, Repair)>,
    /// Why there may be faults that were not found.
    pub doubt: Option<Reason>,
}

impl<'m> Inspection<'m> {
    pub fn new<'b: 'm>(encoder: &mut Encoder<'b>, candidate: &'m mut Candidate, model: &'m Model, round: u32) -> Self {
        let (terms, evaluator) = (TermsByValue::new(encoder, candidate), Evaluator::new(model, encoder.budget));
        Self { round, relevance: &candidate.relevance, model, evaluator, terms, repairs: Vec::new(), doubt: None }
    }

    pub fn note(&mut self, error: EvaluationError) -> Result<(), Reason> {
        match error {
            EvaluationError::Unknown(reason) if error.is_stop() => return Err(reason),
            EvaluationError::Unknown(reason) => drop(self.doubt.get_or_insert(reason)),
            _ => {}
        }
        Ok(())
    }
}
