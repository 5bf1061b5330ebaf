//! Builds the `setspec` binary.

use std::env::consts::{ARCH, EXE_SUFFIX};
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::process::{cargo, root, run, target};
use crate::python;

/// glibc 2.17 is from 2012, and the oldest that Rust supports.
const OLDEST_GLIBC_MINOR: u32 = 17;
const ZIG: [&str; 2] = ["cargo-zigbuild==0.24.0", "ziglang==0.17.1"];

#[derive(Clone, Copy)]
pub enum Profile {
    Dev,
    Release,
    /// A release build that also runs on systems older than this one.
    Portable,
}

impl Profile {
    /// The folder for what is made of such a build. Only the portable one's is released.
    pub fn folder(self) -> PathBuf {
        target().join(match self {
            Self::Dev => "debug",
            Self::Release => "release",
            Self::Portable => "dist",
        })
    }
}

pub fn build(profile: Profile) -> Result<PathBuf> {
    let name = match profile {
        Profile::Dev => "dev",
        Profile::Release => "release",
        Profile::Portable if cfg!(all(target_os = "linux", target_env = "gnu")) => return build_for_old_glibc(),
        Profile::Portable => return build(Profile::Release),
    };
    run(&mut cargo(&["build", "--package", "setspec", "--profile", name]))?;
    Ok(profile.folder().join(format!("setspec{EXE_SUFFIX}")))
}

/// Zig links against the symbols of any glibc. A static glibc would do too, but would bring the LGPL's terms with it.
fn build_for_old_glibc() -> Result<PathBuf> {
    let python = python::install(&target().join("zig"), &ZIG)?;
    let tuple = format!("{ARCH}-unknown-linux-gnu");
    run(Command::new(python.with_file_name("cargo-zigbuild"))
        .args(["zigbuild", "--package", "setspec", "--release", "--locked"])
        .arg(format!("--target={tuple}.2.{OLDEST_GLIBC_MINOR}"))
        .env("CARGO_ZIGBUILD_PYTHON_PATH", python)
        .current_dir(root()))?;
    let binary = target().join(tuple).join("release/setspec");
    let needed = newest_glibc_minor(&fs::read(&binary)?);
    ensure!(needed <= OLDEST_GLIBC_MINOR, "{} needs glibc 2.{needed}, not 2.{OLDEST_GLIBC_MINOR}", binary.display());
    Ok(binary)
}

/// A binary names each version that it needs in a string of its own.
fn newest_glibc_minor(binary: &[u8]) -> u32 {
    let versions = binary.split(|&byte| byte == 0).filter_map(|text| text.strip_prefix(b"GLIBC_2."));
    versions.filter_map(|rest| str::from_utf8(rest).ok()?.split('.').next()?.parse().ok()).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    #[test]
    fn versions_of_glibc_compare_as_numbers() {
        assert_eq!(super::newest_glibc_minor(b"\0GLIBC_2.9\0GLIBC_2.34\0GLIBC_2.3.4\0GCC_4.2.0\0"), 34);
    }
}
