//! Finds the programs that come from outside Cargo and npm, and installs those that are missing.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use which::which;

use crate::process::{cargo, output, run};

const OLDEST_NODE: u32 = 20;
const BROWSERS: [&str; 4] =
    ["chromium", "google-chrome", "chromium-browser", "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"];

pub fn rust_linters() -> Result<()> {
    if ["fmt", "clippy"].iter().all(|tool| output(&mut cargo(&[tool, "--version"])).is_some()) {
        return Ok(());
    }
    run(Command::new("rustup").args(["component", "add", "rustfmt", "clippy"]))
}

/// The command `npm`, in a folder.
pub fn npm(folder: &Path) -> Result<Command> {
    let mut npm = Command::new(find_or_install(&["npm"], &["nodejs", "npm"], "brew install node")?);
    npm.current_dir(folder);
    let version = output(Command::new("node").arg("--version")).unwrap_or_default();
    ensure!(
        major_version(&version).is_some_and(|major| major >= OLDEST_NODE),
        "the extension needs Node.js {OLDEST_NODE} or later, and this is {version}: get one from https://nodejs.org"
    );
    Ok(npm)
}

pub fn browser() -> Result<PathBuf> {
    match std::env::var_os("SETSPEC_BROWSER") {
        Some(chosen) => Ok(chosen.into()),
        None => find_or_install(&BROWSERS, &["chromium"], "brew install --cask google-chrome"),
    }
}

fn find_or_install(names: &[&str], debian_packages: &[&str], on_macos: &str) -> Result<PathBuf> {
    let find = || names.iter().find_map(|name| which(name).ok());
    if let Some(found) = find() {
        return Ok(found);
    }
    let packages = debian_packages.join(" ");
    if cfg!(target_os = "macos") {
        bail!("{packages} is missing. Run this, then try again:\n\n    {on_macos}");
    }
    ensure!(which("apt-get").is_ok(), "{packages} is missing: install it, then try again");
    ensure!(
        output(Command::new("id").arg("-u")).is_some_and(|user| user == "0"),
        "{packages} is missing. Run this, then try again:\n\n    sudo sh -c 'apt-get update && apt-get install -y {packages}'"
    );
    run(Command::new("apt-get").arg("update"))?;
    run(Command::new("apt-get")
        .args(["install", "-y"])
        .args(debian_packages)
        .env("DEBIAN_FRONTEND", "noninteractive"))?;
    find().with_context(|| format!("{packages} was installed, but is not on PATH"))
}

fn major_version(version: &str) -> Option<u32> {
    version.strip_prefix('v')?.split('.').next()?.parse().ok()
}

/// The operating system and processor, as Node.js and VS Code name them.
pub fn platform() -> (&'static str, &'static str) {
    let system = match std::env::consts::OS {
        "macos" => "darwin",
        "windows" => "win32",
        other => other,
    };
    let processor = match std::env::consts::ARCH {
        "x86_64" => "x64",
        "aarch64" => "arm64",
        other => other,
    };
    (system, processor)
}
