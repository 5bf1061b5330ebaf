//! `cargo xtask test`: every check, the quickest first.

use std::fmt;

use anyhow::{Context, Result, ensure};

use crate::bench::cvc5::Cvc5;
use crate::binary::Profile;
use crate::extension::{self, script};
use crate::process::{cargo, run, target};
use crate::{system, workbench};

/// A failure whose own report should be the last thing on the terminal.
#[derive(Debug)]
pub struct Reported;

impl fmt::Display for Reported {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("the workbench tests failed")
    }
}

pub fn everything() -> Result<()> {
    // A missing program should stop the run now, not after the long part.
    system::rust_linters()?;
    if cfg!(unix) {
        system::browser()?;
    }
    run(&mut cargo(&["fmt", "--all", "--check"]))?;
    for name in ["lint", "typecheck", "test:grammars", "test:unit"] {
        run(&mut script(name)?)?;
    }
    run(&mut cargo(&["clippy", "--workspace", "--all-targets", "--", "--deny", "warnings"]))?;
    run(&mut cargo(&["test", "--workspace"]))?;
    match Cvc5::install() {
        Ok(cvc5) => {
            run(cargo(&["test", "--workspace", "--test=operators", "--", "--ignored"]).env("SETSPEC_CVC5", cvc5.folder))?
        }
        Err(error) => eprintln!("Skipped the comparison of the export with cvc5: {error:#}"),
    }
    if cfg!(unix) {
        workbench(Profile::Release, None)
    } else {
        eprintln!("Skipped the workbench tests: code-server does not run on Windows.");
        Ok(())
    }
}

pub fn workbench(profile: Profile, filter: Option<String>) -> Result<()> {
    let browser = system::browser()?;
    let workbench = workbench::install()?;
    let vsix = extension::package(profile)?;
    let status = script("test:workbench")?
        .args(filter)
        .env("SETSPEC_BROWSER", browser)
        .env("SETSPEC_WORKBENCH_NODE", workbench.node)
        .env("SETSPEC_WORKBENCH_ENTRY", workbench.entry)
        .env("SETSPEC_VSIX", vsix)
        .env("SETSPEC_SCREENSHOTS", target().join("screenshots"))
        .status()
        .context("could not start npm")?;
    ensure!(status.success(), Reported);
    Ok(())
}
