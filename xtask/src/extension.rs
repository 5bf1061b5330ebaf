//! Builds the VS Code extension, which holds the server.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::binary::{self, Profile};
use crate::process::{root, run};
use crate::{notices, system};

/// The command for a script of the extension's package.json, whose dependencies are then installed.
pub fn script(name: &str) -> Result<Command> {
    let folder = root().join("editors").join("vscode");
    let wanted = fs::read(folder.join("package-lock.json"))?;
    let installed = folder.join("node_modules").join(".installed-lock.json");
    if fs::read(&installed).ok().as_ref() != Some(&wanted) {
        run(system::npm(&folder)?.args(["ci", "--ignore-scripts", "--no-audit", "--no-fund"]))?;
        fs::write(installed, wanted)?;
    }
    let mut npm = system::npm(&folder)?;
    npm.args(["run", "--silent", name, "--"]);
    Ok(npm)
}

/// Makes the .vsix.
pub fn package(profile: Profile) -> Result<PathBuf> {
    let vsix = profile.folder().join(format!("{}.vsix", package_name()));
    run(script("package")?.arg(binary::build(profile)?).arg(notices::write()?).arg(&vsix))?;
    Ok(vsix)
}

pub fn package_name() -> String {
    let (system, processor) = system::platform();
    format!("setspec-{}-{system}-{processor}", env!("CARGO_PKG_VERSION"))
}
