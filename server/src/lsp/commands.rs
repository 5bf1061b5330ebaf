//! `workspace/executeCommand`.

use serde::Deserialize;
use serde_json::Value;
use setspec_language::ItemKind;
use setspec_solver::Cancel;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{ExecuteCommandParams, MessageType, ShowMessageParams, Url};

use super::backend::{Backend, compute};
use super::proofs::Redo;
use super::verdicts::Verdicts;
use super::workspace::Workspace;
use super::{trace, transport};
use crate::engine::trace::{Trace, scenario_trace};
use crate::engine::{Limits, Verdict};
use crate::simulator::tour;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Prove,
    ProveLonger,
    Cancel,
    NextSolution,
    AnotherCounterexample,
    Simulate,
}

#[derive(Default, Deserialize)]
struct Target {
    uri: Option<Url>,
    name: Option<String>,
}

impl Action {
    pub const ALL: [Self; 6] =
        [Self::Prove, Self::ProveLonger, Self::Cancel, Self::NextSolution, Self::AnotherCounterexample, Self::Simulate];

    pub fn name(self) -> &'static str {
        match self {
            Self::Prove => "setspec.prove",
            Self::ProveLonger => "setspec.proveLonger",
            Self::Cancel => "setspec.cancel",
            Self::NextSolution => "setspec.nextSolution",
            Self::AnotherCounterexample => "setspec.anotherCounterexample",
            Self::Simulate => "setspec.simulate",
        }
    }
}

pub async fn execute(backend: &Backend, params: ExecuteCommandParams) -> Result<Option<Value>> {
    let action = Action::ALL.into_iter().find(|action| action.name() == params.command);
    let action = action.ok_or_else(|| Error::invalid_params(format!("There is no command `{}`.", params.command)))?;
    let target = params.arguments.first().filter(|argument| !argument.is_null()).map(Target::deserialize).transpose();
    let target =
        target.map_err(|error| Error::invalid_params(format!("The argument must be {{uri, name?}}: {error}.")))?;
    let target = target.unwrap_or_default();
    if matches!(action, Action::Prove | Action::ProveLonger | Action::Simulate) {
        // Not every client watches files.
        backend.change(Workspace::reread_used_files);
    }
    if action == Action::Simulate {
        return simulate(backend, target).await.map(Some);
    }
    backend.ask(move |workspace| steer(workspace, action, &target)).await.map(|()| None)
}

fn steer(workspace: &mut Workspace, action: Action, target: &Target) {
    let name = target.name.as_deref();
    workspace.steer(target.uri.as_ref(), |proofs, timeout, scheduler| match action {
        Action::Prove => proofs.prove(name, Redo::All, timeout, scheduler),
        Action::ProveLonger => proofs.prove(name, Redo::Longer, timeout, scheduler),
        Action::Cancel => proofs.cancel(name),
        Action::NextSolution => proofs.extend(name, Verdict::Found, timeout, scheduler),
        Action::AnotherCounterexample => proofs.extend(name, Verdict::Refuted, timeout, scheduler),
        Action::Simulate => {}
    });
}

/// Stops the work of a request that the client has cancelled, which drops its future.
pub struct CancelOnDrop(pub Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

async fn simulate(backend: &Backend, Target { uri, name }: Target) -> Result<Value> {
    let found =
        backend.ask(move |workspace| Some((workspace.proofs(&uri?)?.verdicts.clone(), workspace.settings))).await?;
    let (verdicts, settings) = found.ok_or_else(|| Error::invalid_params("This document is not open."))?;
    let guard = CancelOnDrop(Cancel::default());
    let limits = Limits::new(settings.timeout, guard.0.clone());
    let simulation = compute(move || {
        let trace = run(&verdicts, name.as_deref(), &limits)?;
        if !settings.views {
            let typ = if trace.verdict == Verdict::Passed { MessageType::INFO } else { MessageType::WARNING };
            transport::notify("window/showMessage", ShowMessageParams { typ, message: trace::as_text(&trace) });
        }
        Some(trace::as_json(&verdicts.analysis, &trace))
    });
    simulation.await?.ok_or_else(|| Error::invalid_params("There is no such scenario or machine, or it has errors."))
}

fn run(verdicts: &Verdicts, name: Option<&str>, limits: &Limits) -> Option<Trace> {
    let (spec, obligations) = (&verdicts.analysis.spec, &verdicts.analysis.obligations);
    let is_named = |own: &str| name.is_none_or(|name| name == own);
    let mut reached = verdicts.outcomes().filter(|outcome| name == Some(&outcome.obligation.name));
    if let Some(trace) = reached.find_map(|outcome| verdicts.reach(outcome)?.trace(outcome)) {
        return Some(trace);
    }
    match obligations.iter().position(|own| own.item.kind == ItemKind::Scenario && is_named(&own.name)) {
        Some(position) => match verdicts.outcome(position).filter(|outcome| outcome.verdict() != Verdict::Unknown) {
            Some(outcome) => outcome.trace(),
            None => scenario_trace(spec, obligations, position, limits),
        },
        None => spec.machines.iter().find(|machine| is_named(&machine.name.text)).map(|own| tour(spec, own, limits)),
    }
}
