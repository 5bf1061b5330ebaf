//! The licences of the crates inside the binary, which must travel with it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::Value;

use crate::process::{cargo, output, target};

pub fn write() -> Result<PathBuf> {
    let tree = ["tree", "--package=setspec", "--edges=normal,no-proc-macro", "--prefix=none", "--format={p}"];
    let tree = output(&mut cargo(&tree)).context("`cargo tree` failed")?;
    let linked: BTreeSet<_> = tree.lines().map(|line| line.trim_end_matches(" (*)")).collect();
    let metadata = ["metadata", "--format-version=1", "--filter-platform=host-tuple"];
    let metadata: Value = serde_json::from_str(&output(&mut cargo(&metadata)).context("`cargo metadata` failed")?)?;

    let mut users_of_text = BTreeMap::<String, Vec<String>>::new();
    for package in metadata["packages"].as_array().into_iter().flatten() {
        let field = |name: &str| package[name].as_str().unwrap_or_default();
        let name = format!("{} v{}", field("name"), field("version"));
        if linked.contains(&*name) {
            let texts = licence_texts(&Path::new(field("manifest_path")).with_file_name(""))?;
            let user = format!("{name} ({}) {}", field("license"), field("repository"));
            for text in if texts.is_empty() { vec!["See the repository for the text.".to_owned()] } else { texts } {
                users_of_text.entry(text).or_default().push(user.clone());
            }
        }
    }
    let sections = users_of_text.iter().map(|(text, users)| format!("\n{:=<80}\n{}\n\n{text}\n", "", users.join("\n")));
    let path = target().join("THIRD-PARTY.txt");
    fs::write(
        &path,
        format!("setspec holds these libraries, under these licences.\n{}", sections.collect::<String>()),
    )?;
    Ok(path)
}

fn licence_texts(folder: &Path) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().to_uppercase();
        if ["LICEN", "COPY", "NOTICE"].iter().any(|start| name.starts_with(start)) && entry.path().is_file() {
            texts.push(String::from_utf8_lossy(&fs::read(entry.path())?).trim().to_owned());
        }
    }
    Ok(texts)
}
