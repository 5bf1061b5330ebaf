//! The command line: its arguments and its exit status.

mod batch;
mod check;
mod export;
mod files;
mod fmt;
mod human;
mod json;
mod junit;
mod simulate;
mod status;
mod strengthen;
mod terminal;
mod timeout;
mod values;
mod walk;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use status::Status;

use crate::engine;

/// Proves and simulates specifications over finite sets and integer intervals.
#[derive(Parser)]
#[command(name = "setspec", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Proves the lemmas and machines of files, and of folders of them
    Check(check::Options),
    /// Prints the trace of a scenario, or a short run of a machine
    Simulate(simulate::Options),
    /// Finds the invariants that a machine lacks, or a run that breaks one that it has
    Strengthen(strengthen::Options),
    /// Writes obligations as SMT-LIB, for a second opinion from cvc5
    Export(export::Options),
    /// Runs the language server on standard input and output
    Lsp {
        /// Accepted because some clients pass it
        #[arg(long)]
        stdio: bool,
    },
    /// Formats `.sets` files in place
    Fmt(fmt::Options),
}

/// `serve` runs the language server, and tells whether it was shut down in order.
pub fn run(serve: fn() -> std::io::Result<bool>) -> ExitCode {
    let ending = match Arguments::parse().command {
        Command::Check(options) => check::run(options),
        Command::Fmt(options) => on_deep_stack(|| fmt::run(&options)),
        Command::Export(options) => on_deep_stack(|| export::run(&options)),
        Command::Simulate(options) => on_deep_stack(|| simulate::run(&options)),
        Command::Strengthen(options) => on_deep_stack(|| strengthen::run(&options)),
        Command::Lsp { stdio: _ } => match serve() {
            Ok(was_shut_down) => Ok(if was_shut_down { Status::Success } else { Status::Failure }),
            Err(error) => Err(format!("cannot start the language server: {error}")),
        },
    };
    let status = ending.unwrap_or_else(|message| {
        terminal::complain(&message);
        Status::Error
    });
    ExitCode::from(match status {
        Status::Success => 0,
        Status::Failure => 1,
        Status::Error => 2,
        Status::Unknown => 3,
    })
}

/// The main thread's stack is too small for a deep formula.
fn on_deep_stack(command: impl FnOnce() -> Result<Status, String> + Send) -> Result<Status, String> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(engine::STACK_BYTES).spawn_scoped(scope, command);
        let ending = thread.map_err(|error| format!("cannot start a thread: {error}"))?.join();
        ending.unwrap_or_else(|_| Err("internal error, please report it".to_owned()))
    })
}
