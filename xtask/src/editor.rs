//! `cargo xtask editor`: opens the samples with a fresh build of the extension.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, anyhow, ensure};

use crate::binary::Profile;
use crate::process::{root, run, target};
use crate::{extension, workbench};

/// code-server saves after every pause by default, which would hide what saving does.
const FIRST_SETTINGS: &str = r#"{
  "files.autoSave": "off",
  "chat.disableAIFeatures": true,
  "workbench.secondarySideBar.defaultVisibility": "hidden"
}
"#;

pub fn open(in_browser: bool, port: u16) -> Result<()> {
    let vsix = extension::package(Profile::Release)?;
    let samples = root().join("samples");
    match which::which("code") {
        Ok(code) if !in_browser => {
            run(Command::new(&code).arg("--install-extension").arg(vsix).arg("--force"))?;
            run(Command::new(&code).arg(&samples).arg(samples.join("lift.sets")))
        }
        _ => serve(&vsix, &samples, port),
    }
}

/// The workbench has a terminal, so even on loopback it needs a password against the machine's other users.
fn serve(vsix: &Path, samples: &Path, port: u16) -> Result<()> {
    let workbench = workbench::install()?;
    let profile = target().join("editor");
    let settings = profile.join("User");
    if !settings.exists() {
        fs::create_dir_all(&settings)?;
        fs::write(settings.join("settings.json"), FIRST_SETTINGS)?;
    }
    let password = random_password()?;
    let code_server = || {
        let mut command = Command::new(&workbench.node);
        command.arg(&workbench.entry).arg("--user-data-dir").arg(&profile);
        command
            .arg("--extensions-dir")
            .arg(profile.join("extensions"))
            .arg("--config")
            .arg(profile.join("config.yaml"));
        command.env("PASSWORD", &password).env_remove("HASHED_PASSWORD").env("EXTENSIONS_GALLERY", "{}");
        // Inside another editor's terminal, code-server would hand the folder to that editor.
        command.env_remove("VSCODE_IPC_HOOK_CLI");
        command
    };
    run(code_server().arg("--install-extension").arg(vsix).arg("--force"))?;

    let log_path = profile.join("errors.log");
    let mut server = code_server()
        .args(["--auth=password", &format!("--bind-addr=127.0.0.1:{port}"), "--disable-proxy", "--ignore-last-opened"])
        .args(["--disable-telemetry", "--disable-update-check", "--disable-workspace-trust"])
        .arg(samples)
        .stdout(Stdio::piped())
        .stderr(fs::File::create(&log_path)?)
        .spawn()
        .context("could not start code-server")?;
    for line in BufReader::new(server.stdout.take().context("code-server has no output")?).lines() {
        let line = line?;
        if let Some((_, address)) = line.split_once("HTTP server listening on ") {
            println!("\nOpen {address} with the password {password}, then open lift.sets. Ctrl+C stops the editor.");
        } else if line.contains("] error") {
            eprintln!("{line}");
        }
    }
    ensure!(server.wait()?.success(), "code-server failed: see {}", log_path.display());
    Ok(())
}

fn random_password() -> Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|error| anyhow!("no randomness for a password: {error}"))?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}
