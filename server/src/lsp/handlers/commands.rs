//! `workspace/executeCommand`.

use serde::Deserialize;
use serde_json::{Value, json};
use setspec_language::ItemKind;
use setspec_solver::Cancel;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{ExecuteCommandParams, MessageType, Url};

use super::authoring::code_action;
use super::backend::{Backend, CancelOnDrop, compute};
use crate::engine::trace::Trace;
use crate::engine::{Decider, Limits, Results, Verdict};
use crate::lsp::proofs::Redo;
use crate::lsp::proofs::verdicts::Verdicts;
use crate::lsp::transport;
use crate::lsp::views::command::Command;
use crate::lsp::views::{lenses, missing, trace};
use crate::lsp::worker::Worker;
use crate::simulator::tour;

#[derive(Default, Deserialize)]
struct Target {
    uri: Option<Url>,
    name: Option<String>,
}

pub async fn execute(backend: &Backend, params: ExecuteCommandParams) -> Result<Option<Value>> {
    if let (code_action::APPLY, [edit]) = (params.command.as_str(), params.arguments.as_slice()) {
        transport::ask("workspace/applyEdit", Some(json!({"edit": edit})));
        return Ok(None);
    }
    let command = Command::ALL.into_iter().find(|command| command.name() == params.command);
    let command = command.ok_or_else(|| Error::invalid_params(format!("There is no command `{}`.", params.command)))?;
    let target = params.arguments.first().filter(|argument| !argument.is_null()).map(Target::deserialize).transpose();
    let target =
        target.map_err(|error| Error::invalid_params(format!("The argument must be {{uri, name?}}: {error}.")))?;
    let target = target.unwrap_or_default();
    if matches!(command, Command::Prove | Command::ProveLonger | Command::Simulate) {
        // A file may have changed since the watcher last looked.
        backend.workspace.lock().reread_used_files();
    }
    if command == Command::Simulate {
        return simulate(backend, target).await.map(Some);
    }
    if command == Command::ShowRefined {
        return show_refined(backend, target).await.map(Some);
    }
    if command == Command::AddInvariants {
        return add_invariants(backend, target).await.map(|()| None);
    }
    let overlay = backend.workspace.lock().overlay.clone();
    let uris = overlay.open.iter().map(|own| &own.uri).filter(|own| target.uri.as_ref().is_none_or(|uri| uri == *own));
    let visit = |uri| {
        let name = target.name.clone();
        backend.ask(uri, move |worker| {
            steer(worker, command, name.as_deref());
            Some(())
        })
    };
    for done in uris.map(visit).collect::<Vec<_>>() {
        done.await?;
    }
    Ok(None)
}

fn steer(worker: &mut Worker, command: Command, name: Option<&str>) {
    worker.steer(|proofs, timeout| match command {
        Command::Prove => proofs.prove(name, Redo::All, timeout),
        Command::ProveLonger => proofs.prove(name, Redo::Longer, timeout),
        Command::Cancel => proofs.cancel(name),
        Command::NextSolution => proofs.extend(name, Verdict::Found, timeout),
        Command::AnotherCounterexample => proofs.extend(name, Verdict::Refuted, timeout),
        Command::Simulate | Command::ShowRefined | Command::AddInvariants => {}
    });
}

async fn add_invariants(backend: &Backend, Target { uri, name }: Target) -> Result<()> {
    let none = || Error::invalid_params("No missing invariant is known for this text.");
    let verdicts = backend.ask(&uri.ok_or_else(none)?, Worker::verdicts).await?.ok_or_else(none)?;
    let mut named = verdicts.outcomes().filter(|own| verdicts.is_named(own.obligation, name.as_deref()));
    let fix = named.find_map(|own| missing::fix(&verdicts, own)).ok_or_else(none)?;
    transport::ask("workspace/applyEdit", Some(json!({"edit": fix})));
    Ok(())
}

/// Gives the place too, for a client that cannot be asked to show it.
async fn show_refined(backend: &Backend, Target { uri, name }: Target) -> Result<Value> {
    let missing = || Error::invalid_params("No open document has such an operation that refines another.");
    let verdicts = backend.ask(&uri.ok_or_else(missing)?, Worker::verdicts).await?.ok_or_else(missing)?;
    let group = verdicts.groups().into_iter().find(|own| Some(own.name) == name.as_deref());
    let place =
        verdicts.analysis.location(group.and_then(|own| lenses::refined(&verdicts, &own)).ok_or_else(missing)?.span);
    if backend.settings().client.shows_documents {
        transport::ask(
            "window/showDocument",
            Some(json!({"uri": place.uri, "selection": place.range, "takeFocus": true})),
        );
    }
    Ok(json!(place))
}

async fn simulate(backend: &Backend, Target { uri, name }: Target) -> Result<Value> {
    let not_open = || Error::invalid_params("This document is not open.");
    let uri = uri.ok_or_else(not_open)?;
    let (verdicts, settings) = (backend.ask(&uri, Worker::verdicts).await?.ok_or_else(not_open)?, backend.settings());
    let guard = CancelOnDrop(Cancel::default());
    let limits = Limits::new(settings.timeout, guard.0.clone());
    let simulation = compute(move || {
        let trace = run(&verdicts, name.as_deref(), &limits)?;
        if !settings.views {
            let typ = if trace.verdict == Verdict::Passed { MessageType::INFO } else { MessageType::WARNING };
            transport::show(typ, trace::as_text(&trace));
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
            None => Decider::new(&**spec, limits).trace(position),
        },
        None => spec.machines.iter().find(|machine| is_named(&machine.name.text)).map(|own| tour(spec, own, limits)),
    }
}
