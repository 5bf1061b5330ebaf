//! The language server. Nothing outside this module speaks LSP.
//!
//! One thread reads messages and starts their [`handlers`], strictly in order. It applies edits to the [`workspace`].
//! Each open document has a [`worker`] thread, which reads it and keeps its verdicts; a request visits that thread for a
//! snapshot. [`proofs`] run on further threads, so no document waits for another, and no request waits for the solver.

mod documents;
mod handlers;
mod proofs;
mod settings;
mod transport;
mod views;
mod watcher;
mod worker;
mod workspace;

use std::io;

use futures_util::FutureExt;
use handlers::{Backend, internal_error};
use tokio::runtime::Handle;
use tower_lsp::LspService;
use tower_lsp::jsonrpc::Response;
use tower_service::Service;
use transport::Incoming;
use workspace::SharedWorkspace;

use crate::engine::{STACK_BYTES, guarded};

/// Serves until `exit` or the end of input, and tells whether `shutdown` came first. Proofs end with the process.
pub fn serve() -> io::Result<bool> {
    let runtime = tokio::runtime::Builder::new_current_thread().thread_stack_size(STACK_BYTES).build()?;
    let workspace = SharedWorkspace::new()?;
    watcher::start(workspace.clone())?;
    let (service, _) = LspService::build(|_| Backend::new(workspace))
        .custom_method("setspec/state", Backend::state)
        .custom_method("setspec/cursor", Backend::cursor)
        .custom_method("setspec/simulator/open", Backend::open_simulation)
        .custom_method("setspec/simulator/act", Backend::act_in_simulation)
        .custom_method("setspec/simulator/scenario", Backend::save_simulation)
        .custom_method("setspec/simulator/stop", Backend::stop_simulation)
        .custom_method("setspec/simulator/close", Backend::close_simulation)
        .finish();
    let handle = runtime.handle().clone();
    let was_shut_down = runtime.block_on(runtime.spawn_blocking(move || dispatch(service, &handle)));
    runtime.shutdown_background();
    Ok(was_shut_down.unwrap_or(false))
}

fn dispatch(mut service: LspService<Backend>, runtime: &Handle) -> bool {
    let (mut input, mut was_shut_down) = (io::stdin().lock(), false);
    let answer = |response: Option<Response>| response.iter().for_each(transport::send);
    while let Some(incoming) = transport::read(&mut input) {
        let call = match incoming {
            Incoming::Call(call) if call.method() == "exit" => break,
            Incoming::Call(call) => call,
            Incoming::Reply => continue,
            Incoming::Malformed(refusal) => {
                transport::send(&refusal);
                continue;
            }
        };
        was_shut_down |= call.method() == "shutdown";
        service.inner().report_malformed_edit(&call);
        let id = call.id().cloned();
        let mut handler = service.call(call).map(|response| response.ok().flatten());
        // The first poll makes the handler's change or visit, so these keep the order of the messages.
        match guarded(|| (&mut handler).now_or_never()) {
            Ok(Some(response)) => answer(response),
            Ok(None) => drop(runtime.spawn(handler.map(answer))),
            Err(fault) => answer(id.map(|id| Response::from_error(id, internal_error(&fault)))),
        }
    }
    was_shut_down
}
