//! `setspec fmt`.

use std::fs;

use crate::terminal::Folder;

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn encodings_and_line_ends_are_kept() {
    let files: [(&str, Vec<u8>, Vec<u8>); 4] = [
        ("marked.sets", "\u{feff}given  É\r\n".into(), "\u{feff}given É\r\n".into()),
        ("wide.SETS", utf16("\u{feff}given  𝔽\r\ngiven B"), utf16("\u{feff}given 𝔽\r\ngiven B\r\n")),
        ("in a folder/legacy.sets", b"given  \xC9\rgiven B".into(), b"given \xC9\rgiven B\r".into()),
        ("other.slog", "?-  X = 1.".into(), "?-  X = 1.".into()),
    ];
    let folder = Folder::with(&files.clone().map(|(name, before, _)| (name, before)));
    assert_eq!(folder.run(&["fmt", "--check", "."]).status, 1);
    assert_eq!(fs::read(folder.path(files[0].0)).unwrap(), files[0].1);
    assert_eq!(folder.run(&["fmt", "."]).status, 0);
    files.iter().for_each(|(name, _, after)| assert_eq!(fs::read(folder.path(name)).unwrap(), *after, "{name}"));
    assert_eq!(folder.run(&["fmt", "--check", "."]).status, 0);
    assert_eq!(fs::read_dir(folder.path(".")).unwrap().count(), files.len());
}

#[test]
fn what_cannot_be_formatted_is_left_and_the_rest_is_done() {
    let left: [(&str, &[u8]); 4] = [
        ("syntax.sets", b"lemma  l: (true"),
        ("types.sets", b"lemma  l: 1"),
        ("legacy.sets", b"lemma  \xE9: 1 in Nat"),
        ("machine.mch", b"MACHINE  M END"),
    ];
    let folder = Folder::with(&[left.as_slice(), &[("good.sets", b"lemma  l: 1 in Nat")]].concat());
    let output = folder.run(
        &[&["fmt", "--symbols", "unicode", "gone.sets"], &left.map(|(name, _)| name)[..], &["good.sets"]].concat(),
    );
    assert_eq!((output.status, output.stderr.matches("is left as it is").count()), (2, 5), "{output:?}");
    left.iter().for_each(|(name, text)| assert_eq!(fs::read(folder.path(name)).unwrap(), *text));
    assert_eq!(fs::read_to_string(folder.path("good.sets")).unwrap(), "lemma l: 1 ∈ ℕ\n");
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_and_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with(&[("real.sets", "given  A")]);
    fs::set_permissions(folder.path("real.sets"), fs::Permissions::from_mode(0o664)).unwrap();
    symlink("real.sets", folder.path("link.sets")).unwrap();
    assert_eq!(folder.run(&["fmt", "link.sets"]).status, 0);
    assert!(folder.path("link.sets").is_symlink());
    assert_eq!(fs::read_to_string(folder.path("real.sets")).unwrap(), "given A\n");
    assert_eq!(folder.path("real.sets").metadata().unwrap().permissions().mode() & 0o777, 0o664);
}

#[test]
fn a_folder_with_nothing_to_format_is_an_error() {
    let output = Folder::with(&[("b/M.mch", "MACHINE M END")]).run(&["fmt", "b"]);
    assert!(output.status == 2 && output.stderr.contains("This folder has no `.sets` file."), "{output:?}");
}
