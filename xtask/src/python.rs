//! Tools from PyPI, each in a Python environment of its own under `target/`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::process::run;

/// Returns the environment's `python`, beside which lie the packages' programs.
pub fn install(folder: &Path, packages: &[&str]) -> Result<PathBuf> {
    let python = folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    let (installed, wanted) = (folder.join("installed.txt"), packages.join("\n"));
    if !python.exists() || fs::read_to_string(&installed).ok().as_ref() != Some(&wanted) {
        let system = which::which("python3").or_else(|_| which::which("python"));
        let system = system.with_context(|| format!("{} needs Python 3", packages.join(" with ")))?;
        run(Command::new(system).args(["-m", "venv"]).arg(folder))?;
        run(Command::new(&python).args(["-m", "pip", "install", "--quiet"]).args(packages))?;
        fs::write(installed, wanted)?;
    }
    Ok(python)
}
