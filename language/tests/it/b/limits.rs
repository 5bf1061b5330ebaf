//! Past a limit the item is refused, and the items around it are not.

use super::read;
use crate::limits::{DIGITS, NESTING};
use crate::support::{read_files, result_names, titles};

const MANY: usize = 1_000_000;

fn machine(definitions: &str, body: &str) -> String {
    format!(
        "MACHINE M DEFINITIONS {definitions} VARIABLES x INVARIANT x : INTEGER INITIALISATION x := 0
         OPERATIONS large = {body}; after = skip END"
    )
}

fn refuses(definitions: &str, body: &str, title: &str) {
    let spec = read(&machine(definitions, body));
    assert_eq!(titles(&spec), [title], "{}", &body[..body.len().min(60)]);
    assert_eq!(result_names(&spec), ["M.INITIALISATION/inv1", "M.after/inv1"]);
}

fn accepts(body: &str) {
    assert_eq!(titles(&read(&machine("", body))), [""; 0]);
}

fn lines(line: impl Fn(usize, usize) -> String) -> String {
    (1..80).map(|n| line(n, n - 1)).collect()
}

#[test]
fn deep_nesting() {
    refuses("", &format!("x := {}1{}", "(".repeat(MANY), ")".repeat(MANY)), "Nested too deeply");
    refuses("", &format!("{}skip{}", "BEGIN ".repeat(5_000), " END".repeat(5_000)), "Nested too deeply");
    let depth = NESTING - 2;
    accepts(&format!("x := {}x{}", "(1 + ".repeat(depth), ")".repeat(depth)));
    accepts(&format!("{}x := 1{}", "IF x > 0 THEN ".repeat(depth), " END".repeat(depth)));
}

#[test]
fn unclosed_brackets_are_refused_without_trying_every_reading() {
    for opening in ["(", "{", "[", "rec(a : ", "f((", "SIGMA(x).(", "SIGMA(("] {
        refuses("", &format!("x := {}", opening.repeat(100)), "Syntax error");
    }
}

#[test]
fn long_chains() {
    refuses("", &format!("x := x{}", "+x".repeat(MANY / 5)), "Formula too large");
    refuses("", &format!("x := {}1", "- ".repeat(50_000)), "Formula too large");
    refuses("", &format!("x := 1{}", " ** 1".repeat(50_000)), "Formula too large");
    refuses("", &format!("x := {}", "9".repeat(DIGITS + 1)), "Number too long");
    refuses("", &format!("x := (1{})", ", 1".repeat(5_000)), "Type too large");
    refuses("", &format!("CHOICE skip{} END", " OR skip".repeat(5_000)), "Too many branches");
    accepts(&format!("SELECT x > 0{} THEN skip END", " & x > 0".repeat(5_000)));
    accepts(&format!("x :: {{0{}}}", ", 1".repeat(5_000)));
    accepts(&format!("BEGIN skip{} END", " ; x := x + x".repeat(5_000)));
}

#[test]
fn things_that_double() {
    let title = "Definition cannot be expanded";
    refuses(&format!("d0 == 1; {}", lines(|n, m| format!("d{n} == d{m} + d{m}; "))), "x := d79", title);
    refuses(&format!("d0(v) == v + v; {}", lines(|n, m| format!("d{n}(v) == d{m}(d{m}(v)); "))), "x := d79(1)", title);
    let lets =
        |value: &str| lines(|n, m| format!("LET v{n} BE v{n} = v{m} {value} v{m} IN ")) + "1" + &" END".repeat(79);
    refuses("", &format!("ANY v0 WHERE v0 = 1 THEN x := {} END", lets("+")), "Formula too large");
    let loops = "WHILE x > 0 DO ".repeat(80) + "skip" + &" INVARIANT btrue VARIANT x END".repeat(80);
    refuses("", &loops, "Operation too large");
}

#[test]
fn machines_that_each_include_the_next_twice() {
    let file = |n: usize| (format!("M{n}.mch"), format!("MACHINE M{n} INCLUDES a.M{0}, b.M{0} END", n + 1));
    let files: Vec<_> = (0..40).map(file).chain([("M40.mch".to_owned(), "MACHINE M40 END".to_owned())]).collect();
    let spec = read_files(&files.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect::<Vec<_>>());
    assert!(spec.diagnostics.iter().any(|own| own.message.starts_with("Links may reach")), "{:?}", spec.diagnostics);
}
