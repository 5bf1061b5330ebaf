//! Builds the server and the VS Code extension that holds it.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::process::{cargo, root, run, target};
use crate::{notices, system};

#[derive(Clone, Copy)]
pub enum Profile {
    Dev,
    Release,
}

pub fn build_server(profile: Profile) -> Result<PathBuf> {
    let (name, folder) = match profile {
        Profile::Dev => ("dev", "debug"),
        Profile::Release => ("release", "release"),
    };
    run(&mut cargo(&["build", "--package", "setspec", "--profile", name]))?;
    Ok(target().join(folder).join(format!("setspec{EXE_SUFFIX}")))
}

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

/// Makes the .vsix. One with a dev build stays out of the folder that is released.
pub fn package(profile: Profile) -> Result<PathBuf> {
    let folder = match profile {
        Profile::Dev => "debug",
        Profile::Release => "dist",
    };
    let vsix = target().join(folder).join(format!("{}.vsix", package_name()));
    run(script("package")?.arg(build_server(profile)?).arg(notices::write()?).arg(&vsix))?;
    Ok(vsix)
}

pub fn package_name() -> String {
    let (system, processor) = system::platform();
    format!("setspec-{}-{system}-{processor}", env!("CARGO_PKG_VERSION"))
}
