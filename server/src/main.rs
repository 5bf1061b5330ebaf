//! The `setspec` binary: one engine, with the command line and the language server as its two fronts.

mod cli;
mod engine;
mod lsp;
mod simulator;
mod smtlib;
mod strengthen;
mod text;

/// Proving is mostly small allocations on many threads, which system allocators are slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::run(lsp::serve)
}
