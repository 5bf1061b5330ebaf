//! Three searches that take turns on one set of assertions.
//!
//! The *complete* search has them all. Outside the decidable fragment its instances may grow for ever while a small
//! model exists, so a *limited* search looks within a size that rises each time it is exhausted. And hypotheses that no
//! proof needs may breed instances, so a *focused* search takes them in only as it needs them, and
//! counts nothing that the problem does not.

use setspec_logic::{Reason, Term};

use super::focus::Focus;
use crate::sat::Lit;
use crate::search::{Mode, Progress, Search};
use crate::simplify::Simplifier;

/// The effort of one turn: a few milliseconds.
const TURN: u64 = 40_000;
const LARGEST_SIZE_LIMIT: u32 = 1 << 12;
/// With more nodes than this, the assertions are not all encoded until the focused search has had a turn.
const LARGE_PROBLEM: u32 = 400;
const CYCLE: [Turn; 5] = [Turn::Focused, Turn::Complete, Turn::Limited, Turn::Focused, Turn::Complete];

#[derive(Clone, Copy)]
enum Turn {
    Complete,
    Limited,
    Focused,
}

pub(super) struct Part<'b> {
    assertions: Vec<Term>,
    turns: usize,
    complete: Option<Search<'b>>,
    /// Why the complete search has stopped, once it has.
    failure: Option<Reason>,
    limited: Option<Search<'b>>,
    /// `None` once limited searches are of no more use.
    size_limit: Option<u32>,
    exhausted_size: Option<u32>,
    focus: Option<Focus<'b>>,
    is_focus_of_use: bool,
}

impl<'b> Part<'b> {
    pub fn new(assertions: Vec<Term>) -> Self {
        let is_large = assertions.iter().map(Term::size).fold(0, u32::saturating_add) > LARGE_PROBLEM;
        Self {
            turns: usize::from(!is_large),
            complete: None,
            failure: None,
            limited: None,
            size_limit: Some(1),
            exhausted_size: None,
            focus: None,
            is_focus_of_use: true,
            assertions,
        }
    }

    pub fn take_turn(&mut self, simplifier: &Simplifier<'b>) -> Result<Progress, Reason> {
        let turn = CYCLE[self.turns % CYCLE.len()];
        self.turns += 1;
        // Inside the decidable fragment the complete search is best left to it.
        let is_open = self.complete.as_ref().is_none_or(Search::is_open_ended);
        let size_limit = self.size_limit.filter(|_| is_open);
        let may_focus = self.is_focus_of_use && is_open;
        let progress = match (turn, size_limit, &self.failure) {
            (Turn::Limited, Some(limit), _) => self.search_within(limit, simplifier),
            (Turn::Focused, ..) if may_focus => self.search_in_focus(simplifier),
            (_, _, None) => self.search_completely(simplifier),
            (_, None, Some(failure)) if !may_focus => return Err(failure.clone()),
            _ => Progress::Paused,
        };
        if matches!(progress, Progress::Paused) {
            simplifier.budget.check()?;
        }
        Ok(progress)
    }

    fn search_completely(&mut self, simplifier: &Simplifier<'b>) -> Progress {
        let mode = Mode { tries_costly_laws: true, ..Mode::default() };
        let search = self.complete.get_or_insert_with(|| Search::new(&self.assertions, simplifier, mode));
        search.advance(Lit::TRUE, TURN).unwrap_or_else(|reason| {
            self.failure = Some(reason).filter(|_| simplifier.budget.check().is_ok());
            Progress::Paused
        })
    }

    fn search_in_focus(&mut self, simplifier: &Simplifier<'b>) -> Progress {
        let focus = self.focus.get_or_insert_with(|| Focus::new(&self.assertions, simplifier));
        focus.advance(TURN, simplifier.budget).unwrap_or_else(|_| {
            (self.focus, self.is_focus_of_use) = (None, false);
            Progress::Paused
        })
    }

    fn search_within(&mut self, limit: u32, simplifier: &Simplifier<'b>) -> Progress {
        let mode = Mode { size_limit: Some(limit), ..Mode::default() };
        let limited = self.limited.get_or_insert_with(|| Search::new(&self.assertions, simplifier, mode));
        match limited.advance(Lit::TRUE, TURN) {
            Ok(Progress::Impossible) => {
                (self.limited, self.exhausted_size) = (None, Some(limit));
                self.size_limit = Some(limit + limit.div_ceil(2)).filter(|&next| next <= LARGEST_SIZE_LIMIT);
            }
            Ok(progress) => return progress,
            Err(_) => (self.limited, self.size_limit) = (None, None),
        }
        Progress::Paused
    }

    pub fn as_closed_formula(&self) -> Option<Term> {
        Some(Term::all(self.assertions.clone())).filter(|formula| formula.free_variables().is_empty())
    }

    pub fn explain_timeout(&self) -> Reason {
        match (&self.failure, self.complete.as_ref().filter(|search| search.is_open_ended())) {
            (Some(failure), _) => failure.clone(),
            (_, Some(search)) => {
                Reason::Undecided { obstacle: search.obstacle().into(), no_model_up_to: self.exhausted_size }
            }
            _ => Reason::Timeout,
        }
    }
}
