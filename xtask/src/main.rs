//! `cargo xtask`: the commands that build, test and package the project.

mod bench;
mod binary;
mod editor;
mod extension;
mod notices;
mod oracles;
mod package;
mod process;
mod python;
mod system;
mod test;
mod workbench;

use std::process::ExitCode;

use clap::Parser;

use crate::binary::Profile;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "Builds, tests and packages setspec")]
enum Task {
    /// Builds the extension and opens samples/ with it, in VS Code or else in a browser
    Editor {
        /// Uses code-server and a browser even where VS Code is installed
        #[arg(long)]
        browser: bool,
        /// code-server's port on 127.0.0.1; a free one by default
        #[arg(long, default_value_t = 0)]
        port: u16,
    },
    /// Runs the linters, the type checker and every test
    Test,
    /// Runs only the tests that play the packaged extension in a real workbench
    Workbench {
        /// Only the test files with this in their name
        filter: Option<String>,
        /// Packages a dev build of the server, which compiles sooner
        #[arg(long)]
        dev: bool,
    },
    /// Checks the readers on generated texts whose right verdicts are known, in an optimised build
    Oracles {
        /// Stops once this many cases have been checked
        #[arg(long, default_value_t = 1_000_000)]
        cases: u64,
        /// The seed of the first batch; each further batch takes the next
        #[arg(long, default_value_t = 0)]
        seed: u32,
    },
    /// Makes the .vsix and the binary's archive for this platform, in target/dist
    Package,
    /// Runs setspec and cvc5 on the same obligations, and compares their verdicts and times
    Bench(bench::Options),
}

fn main() -> ExitCode {
    let Err(error) = perform(Task::parse()) else { return ExitCode::SUCCESS };
    if !error.is::<test::Reported>() {
        // An error that `main` returns would be printed with a backtrace.
        eprintln!("error: {error:#}");
    }
    ExitCode::FAILURE
}

fn perform(task: Task) -> anyhow::Result<()> {
    match task {
        Task::Editor { browser, port } => editor::open(browser, port),
        Task::Test => test::everything(),
        Task::Workbench { filter, dev } => test::workbench(if dev { Profile::Dev } else { Profile::Release }, filter),
        Task::Bench(options) => bench::compare(options),
        Task::Oracles { cases, seed } => oracles::run(cases, seed),
        Task::Package => package::make(),
    }
}
