//! `cargo xtask package`: what a release holds for this platform.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::binary::{self, Profile};
use crate::process::{root, run, target};
use crate::{extension, notices};

const BESIDE_THE_BINARY: [&str; 5] = ["README.md", "LICENSE-MIT", "LICENSE-APACHE", "docs", "samples"];

pub fn make() -> Result<()> {
    let vsix = extension::package(Profile::Portable)?;
    let binary = binary::build(Profile::Portable)?;
    let ending = if cfg!(windows) { "zip" } else { "tar.gz" };
    let archive = Profile::Portable.folder().join(format!("{}.{ending}", extension::package_name()));

    let stage = target().join("archive");
    if stage.exists() {
        fs::remove_dir_all(&stage)?;
    }
    let folder = stage.join(extension::package_name());
    fs::create_dir_all(&folder)?;
    fs::copy(&binary, folder.join(binary.file_name().context("the binary has no name")?))?;
    fs::copy(notices::write()?, folder.join("THIRD-PARTY.txt"))?;
    for name in BESIDE_THE_BINARY {
        copy_tree(&root().join(name), &folder.join(name))?;
    }
    // Windows has had a tar that writes zip files since 2018; `-a` picks the format by the ending.
    run(Command::new("tar").current_dir(stage).arg("-acf").arg(&archive).arg(extension::package_name()))?;
    println!("{}\n{}", vsix.display(), archive.display());
    Ok(())
}

fn copy_tree(from: &Path, to: &Path) -> Result<()> {
    if !from.is_dir() {
        return fs::copy(from, to).map(drop).with_context(|| format!("could not copy {}", from.display()));
    }
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let name = entry?.file_name();
        copy_tree(&from.join(&name), &to.join(&name))?;
    }
    Ok(())
}
