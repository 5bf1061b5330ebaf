//! Opens a session on what a name stands for: a machine, a scenario, or a refuted result that a run reaches. After an
//! edit, opens it on the new text.

use std::sync::Arc;

use setspec_language::{ItemKind, Specification};

use super::animator::Animator;
use super::history::History;
use super::notice::Notice;
use super::reach::{self, Reach};
use super::replay::{Recording, Replayed};
use super::session::Session;
use crate::engine::{Decider, Limits, Results, Tone, Verdict};

impl Session {
    /// Without a name, on the first machine.
    pub fn open(spec: &Arc<Specification>, name: Option<&str>, limits: &Limits) -> Result<Self, String> {
        let machine = spec.machines.iter().position(|machine| name.is_none_or(|name| *machine.name.text == *name));
        if let Some(machine) = machine {
            return Ok(Self::new(spec.clone(), machine, Vec::new(), None, &limits.verdict_budget()));
        }
        let name = name.ok_or("This file has no machine to simulate.")?;
        let missing = || format!("There is no machine or scenario named {name}, or it has errors.");
        let decider = Decider::new(&**spec, limits);
        let (position, obligation) =
            decider.obligations().iter().enumerate().find(|(_, own)| own.name == name).ok_or_else(missing)?;
        let machine = obligation.item.machine.ok_or_else(missing)?;
        let animator = Animator::new(spec, &spec.machines[machine]);
        let (run, notice) = if obligation.item.kind == ItemKind::Scenario {
            let trace = decider.trace(position).ok_or_else(missing)?;
            (animator.run_of(&trace), Notice::of_trace(&trace))
        } else if decider.decide(position).verdict() != Verdict::Refuted {
            return Err(format!("{name} is not refuted, so there is no run to show."));
        } else {
            let reach =
                reach::search(spec, obligation, reach::DEFAULT_DEPTH, &limits.verdict_budget()).ok_or_else(missing)?;
            let text = format!("{name}: {}.", reach.summary());
            match reach {
                Reach::Reached { run, .. } => (run, Notice::new(Tone::Bad, text)),
                _ => (Vec::new(), Notice::new(Tone::Unknown, text)),
            }
        };
        let mut session = Self::new(spec.clone(), machine, run, Some(notice), &limits.verdict_budget());
        session.scenario = (obligation.item.kind == ItemKind::Scenario).then(|| name.to_owned());
        Ok(session)
    }

    /// Moves to a new version of the text. While that is half typed, the simulation stays on the old one.
    pub fn follow_edit(&mut self, spec: &Arc<Specification>, limits: &Limits) -> Result<(), String> {
        let name = &self.machine().name.text;
        if spec.has_errors() && !self.spec.has_errors() {
            return Err("The file has errors, so this is its last version without any.".to_owned());
        }
        if let Some(rerun) = self.scenario.as_deref().and_then(|name| Self::open(spec, Some(name), limits).ok()) {
            *self = rerun;
            return Ok(());
        }
        let budget = &limits.verdict_budget();
        let renamed = (spec.machines.len() == self.spec.machines.len()).then_some(self.machine);
        let machine = spec.machines.iter().position(|machine| machine.name.text == *name).or(renamed);
        let machine = machine.ok_or_else(|| format!("The file no longer has {name}, so this is its last version."))?;
        let recording =
            self.interrupted.take().unwrap_or_else(|| Recording::new(&self.spec, self.machine, &self.history, budget));
        (self.spec, self.machine, self.history) = (spec.clone(), machine, History::default());

        let animator = Animator::new(spec, &spec.machines[machine]);
        self.chosen.retain(|name, _| animator.constants.iter().any(|constant| constant.name == *name));
        let demands = self.constant_demands(&animator, &self.chosen).map_err(Notice::from);
        self.notice = match demands.and_then(|demands| recording.play(&animator, machine, &demands, budget)) {
            Ok(Replayed { run, position, notice }) => {
                self.history.begin(run);
                self.history.go(position);
                notice
            }
            Err(reason) => Some(reason),
        };
        self.interrupted = self.notice.is_some().then_some(recording);
        Ok(())
    }
}
