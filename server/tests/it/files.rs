//! Files as people save them give the same verdicts at the same places, in all three notations.

use serde_json::{Value, json};

use crate::terminal::Folder;

const TEXTS: [(&str, &str); 3] = [
    (
        "sets",
        "// Prix du café\nlemma été(x: Int):\n    x - 1 < x\n\nlemma faux(année: Int):\n    année - 1 /= 3\nlemma typo: é\n",
    ),
    ("slog", "% Prix du café\n?- X is 5 - 1 &\n    Y = été.\n\n?- X in {1} &\n    X neq 1.\n"),
    (
        "mch",
        "MACHINE a // Prix du café\nVARIABLES année\nINVARIANT année : 0..3\nINITIALISATION année := 1\nOPERATIONS\n    moins = année := année - 1\nEND\n",
    ),
];

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{FEFF}{text}");
    vec![
        ("a byte-order mark", marked.clone().into()),
        ("UTF-16 LE", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
        ("Windows-1252", text.chars().map(|character| u8::try_from(character).unwrap()).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("bare CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace("    ", "\t").into()),
        ("no final newline", text.trim_end().into()),
        ("no-break spaces", text.replace(' ', "\u{A0}").into()),
        ("minus signs", text.replace(" - ", " \u{2212} ").into()),
    ]
}

fn essence(report: &Value) -> Value {
    let results = report["results"].as_array().unwrap().iter();
    let errors = report["diagnostics"].as_array().unwrap().iter().filter(|own| own["severity"] == "error");
    let results = results.map(|own| json!([own["name"], own["line"], own["verdict"], own["values"]]));
    results.chain(errors.map(|own| json!([own["message"], own["line"], own["column"]]))).collect()
}

#[test]
fn the_way_a_file_is_saved_changes_nothing() {
    for (ending, text) in TEXTS {
        let name = format!("a.{ending}");
        let expected = essence(&Folder::with(&[(&name, text)]).report(&[&name]));
        assert!(expected.as_array().unwrap().iter().any(|result| result[3].is_object()), "{expected:#}");
        for (variant, bytes) in variants(text) {
            assert_eq!(essence(&Folder::with(&[(&name, bytes)]).report(&[&name])), expected, "{ending} with {variant}");
        }
        let odd_name = format!("mes spécs/a.{}", ending.to_uppercase());
        assert_eq!(essence(&Folder::with(&[(&odd_name, text)]).report(&[&odd_name])), expected, "{odd_name}");
    }
}

#[test]
fn a_used_file_is_decoded_too_and_its_errors_have_its_path() {
    let base = utf16("\u{FEFF}def one == 1\r\ndef two == oops", u16::to_le_bytes);
    let folder = Folder::with(&[("a.sets", b"use \"base.sets\" lemma l: one = 1".to_vec()), ("base.sets", base)]);
    let report = folder.report(&["a.sets"]);
    assert_eq!(report["results"][0]["verdict"], "proved");
    let inner = report["diagnostics"].as_array().unwrap().iter().find(|own| own["path"] == "base.sets").unwrap();
    assert_eq!((&inner["line"], &inner["column"]), (&json!(2), &json!(12)));
}

#[test]
fn a_guessed_encoding_is_named_where_it_may_be_the_cause_of_an_error() {
    let diagnostics = |bytes: &[u8]| Folder::with(&[("a.sets", bytes)]).report(&["a.sets"])["diagnostics"].clone();
    assert_eq!(diagnostics(b"// caf\xE9\nlemma l: true"), json!([]));
    // This byte is "less than or equal" in Mac OS Roman.
    assert_eq!(
        diagnostics(b"lemma l: 1 \xB2 2")[0]["message"],
        "This file is not UTF-8, so it was read as Windows-1252."
    );
}

#[cfg(unix)]
#[test]
fn the_folder_above_a_link_is_the_one_above_its_target() {
    let folder = Folder::with(&[
        ("real/specs/a.sets", "use \"one.sets\" use \"../lib.sets\" lemma l: limit = 2 * one"),
        ("real/specs/one.sets", "def one == 1"),
        ("real/lib.sets", "use \"specs/one.sets\" def limit == one"),
        ("work/lib.sets", "def limit == 2"),
    ]);
    std::os::unix::fs::symlink("../real/specs", folder.path("work/specs")).unwrap();
    assert_eq!(folder.report(&["work/specs/a.sets"])["results"][0]["verdict"], "refuted");
}
