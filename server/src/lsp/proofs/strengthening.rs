//! The search for missing invariants, which a failure inside a machine starts.

use std::time::Duration;

use setspec_language::Span;
use setspec_solver::Cancel;

use super::Proofs;
use super::scheduler::{Effect, Lane, Work};
use super::verdicts::Strengthening;
use crate::engine::{Limits, Results, Verdict, guarded};
use crate::simulator::reach::Reach;
use crate::strengthen::{Conclusion, Failure, Search};

/// Most searches end within this. One that does not starts again with all its time, in a lane of its own.
const FIRST_TRY: Duration = Duration::from_secs(1);

impl Proofs {
    /// The searches that could mend a result, and have not been started.
    pub(super) fn seek_invariants(&mut self, position: usize) -> Vec<Work<Self>> {
        let record = self.verdicts.slots[position].record.as_ref();
        let Some(record) = record.filter(|own| matches!(own.verdict(), Verdict::Refuted | Verdict::Undefined)) else {
            return Vec::new();
        };
        let (limit, mut places) = (record.limit, self.verdicts.places_to_strengthen(position));
        places
            .retain(|own| !self.verdicts.strengthenings.contains_key(own) && !self.verdicts.analysis.spec.has_errors());
        places.into_iter().map(|place| self.strengthen(position, place, limit.min(FIRST_TRY), limit)).collect()
    }

    fn strengthen(&mut self, position: usize, place: Span, time: Duration, limit: Duration) -> Work<Self> {
        let (analysis, origin, limits) =
            (self.verdicts.analysis.clone(), self.origin.clone(), Limits::new(time, Cancel::default()));
        let cancel = limits.cancel.clone();
        self.verdicts.strengthenings.insert(place, Strengthening::Running(cancel.clone(), None));
        let run = Box::new(move || -> Effect<Self> {
            let progress = |done: usize, all: usize| {
                let (cancel, round) = (limits.cancel.clone(), (time > FIRST_TRY).then_some((done + 1, all)));
                (origin.deliver)(Box::new(move |proofs| {
                    if !cancel.is_cancelled() {
                        proofs.verdicts.strengthenings.insert(place, Strengthening::Running(cancel, round));
                    }
                }));
            };
            let (spec, obligation) = (&*analysis.spec, &analysis.obligations[position]);
            let search = Search { spec, limits: &limits, reread: &|text| analysis.reread(text), progress: &progress };
            let conclusion = match obligation.item.machine.filter(|own| spec.machines[*own].span == place) {
                Some(machine) => Some(search.for_machine(machine)),
                None => guarded(|| search.for_loop(obligation)).ok().flatten(),
            };
            Box::new(move |proofs| {
                if limits.cancel.is_cancelled() {
                    return;
                }
                match conclusion {
                    Some(Conclusion::Unsafe(failure)) => proofs.note_run(position, &failure),
                    Some(Conclusion::Safe(added, Some(edit))) => {
                        proofs.verdicts.strengthenings.insert(place, Strengthening::Found(added, edit));
                        return;
                    }
                    Some(Conclusion::Open(..)) | None if time < limit => {
                        let longer = proofs.strengthen(position, place, limit, limit);
                        return proofs.submit([longer]);
                    }
                    _ => {}
                }
                proofs.verdicts.strengthenings.insert(place, Strengthening::InVain);
            })
        });
        let lane = if time > FIRST_TRY { Lane::Search } else { Lane::Aside };
        Work { lane, span: Span::default(), cost: usize::MAX - 1, cancel, run }
    }

    /// A walk may be longer than the runs that are searched in full.
    fn note_run(&mut self, position: usize, Failure { run, broken }: &Failure) {
        let (machine, last) = (self.verdicts.obligations()[position].item.machine, run.last().map(|own| own.operation));
        let reached = self.verdicts.select(|own| {
            own.item.machine == machine
                && Some(own.operation) == last
                && own.invariant.is_some_and(|own| broken.contains(&own))
        });
        for position in reached {
            self.verdicts.slots[position].learn(Reach::Reached { run: run.clone(), proviso: None });
        }
    }

    /// Cancels the searches for these results, and forgets those that found nothing, so that they can start again.
    pub(super) fn stop_strengthening(&mut self, is_wanted: impl Fn(&Span) -> bool) {
        self.verdicts.strengthenings.retain(|place, search| match search {
            Strengthening::Running(cancel, _) if is_wanted(place) => {
                cancel.cancel();
                false
            }
            Strengthening::InVain => !is_wanted(place),
            _ => true,
        });
    }
}
