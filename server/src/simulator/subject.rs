//! Opens a session on what a name stands for: a machine, a scenario, or a refuted result that a run reaches.

use std::sync::Arc;

use setspec_language::{ItemKind, Specification};

use super::animator::Animator;
use super::notice::{Notice, Tone};
use super::reach::{self, Reach};
use super::session::Session;
use crate::engine::{Decider, Limits, Results, Verdict};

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
}
