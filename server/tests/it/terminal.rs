//! Runs the real binary in a fresh folder.

use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub struct Folder(TempDir);

#[derive(Debug, PartialEq, Eq)]
pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn with<C: AsRef<[u8]>>(files: &[(&str, C)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        for (name, content) in files {
            std::fs::create_dir_all(folder.path(name).parent().unwrap()).unwrap();
            std::fs::write(folder.path(name), content).unwrap();
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn run(&self, arguments: &[&str]) -> Output {
        self.run_command(Command::new(crate::client::binary()).args(arguments))
    }

    pub fn run_command(&self, command: &mut Command) -> Output {
        let output = command.current_dir(&self.0).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let status = output.status.code().unwrap_or_else(|| panic!("it ended by {}", output.status));
        Output { status, stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    /// `setspec check`, with a time limit that no easy proof reaches.
    pub fn check(&self, arguments: &[&str]) -> Output {
        self.run(&[&["check", "--timeout", "100"], arguments].concat())
    }

    /// The JSON report on the first file.
    pub fn report(&self, arguments: &[&str]) -> Value {
        self.check(&[&["--format", "json"], arguments].concat()).json()["files"][0].take()
    }
}

impl Output {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error} in {self:?}"))
    }
}

/// The JSON report on one `.sets` text.
pub fn report(text: &str, arguments: &[&str]) -> Value {
    Folder::with(&[("a.sets", text)]).report(&[arguments, &["a.sets"]].concat())
}

/// "name: verdict" for each result of a report.
pub fn verdicts(report: &Value) -> Vec<String> {
    let line =
        |result: &Value| format!("{}: {}", result["name"].as_str().unwrap(), result["verdict"].as_str().unwrap());
    report["results"].as_array().unwrap().iter().map(line).collect()
}
