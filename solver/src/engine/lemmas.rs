//! The one way in for a clause that is not the engine's own.

use setspec_logic::build::at_most;
use setspec_logic::{Term, Var};

use super::{Engine, Meaning};
use crate::rules::{Rule, RuleGroup};
use crate::sat::Lit;
use crate::statistics;
use crate::transcript::{Lemma, Transcript, bool_unknown};

impl Engine {
    pub fn add_lemma(&mut self, rule: Rule, premises: &[Lit], conclusion: Lit) {
        self.imply(premises, conclusion);
        self.progress += usize::from(matches!(rule.group(), RuleGroup::Inference | RuleGroup::Flow));
        statistics::charge(rule);
        if let Some(transcript) = &mut self.transcript {
            let granted = transcript.granted.iter().filter(|_| rule.group() == RuleGroup::Flow);
            let premise = Term::all(premises.iter().chain(granted).map(|lit| lit.term()));
            transcript.lemmas.push(Lemma { rule, premise, conclusion: conclusion.term() });
        }
    }

    /// Rises whenever the last solution is corrected, or is given more to decide.
    pub fn progress(&self) -> usize {
        self.progress
    }

    pub fn note_progress(&mut self) {
        self.progress += 1;
    }

    /// Tells the transcript, if there is one, what an unknown stands for.
    pub fn describe(&mut self, meaning: impl FnOnce() -> (Var, Term)) {
        if let Some(transcript) = &mut self.transcript {
            transcript.meanings.extend([meaning()]);
        }
    }

    pub fn into_transcript(mut self) -> Transcript {
        let mut transcript = self.transcript.take().unwrap_or_default();
        transcript.meanings.extend(self.meanings.iter().enumerate().filter_map(|(variable, meaning)| {
            let term = match meaning {
                Meaning::Free => return None,
                Meaning::And(inputs) => Term::all(inputs.iter().map(|input| input.term())),
                Meaning::AtMost { var, limit, .. } => {
                    at_most(&self.bound_as_expression(*var, limit, true).term(), &Term::int(0))
                }
            };
            Some((bool_unknown(variable), term))
        }));
        *transcript
    }
}
