//! Past a limit the item is refused, and the items around it are not.

use crate::support::{read, read_sound, result_names, titles};

/// As the manual states them.
pub const NESTING: usize = 250;
pub const DIGITS: usize = 10_000;
const DIAGNOSTICS: usize = 500;

fn refuses(items: &str, title: &str) {
    let spec = read(&format!("lemma before: true\n{items}\nlemma after: true"));
    assert_eq!(titles(&spec), [title], "{}", &items[..items.len().min(60)]);
    let names = result_names(&spec);
    assert_eq!((names[0].as_str(), names[names.len() - 1].as_str()), ("before", "after"));
}

const MANY: usize = 1_000_000;

#[test]
fn deep_nesting() {
    refuses(&format!("lemma l: {}true{}", "(".repeat(MANY), ")".repeat(MANY)), "Nested too deeply");
    for opening in ["{", "not ", "- ", "forall x: Int | ", "if true then true else ", "f("] {
        refuses(&format!("lemma l: {}true", opening.repeat(5_000)), "Nested too deeply");
    }
    let depth = NESTING - 2;
    read_sound(&format!("lemma l(x: Int): {}x{} > 0", "(1 + 2 * ".repeat(depth), ")".repeat(depth)));
}

#[test]
fn long_chains() {
    refuses(&format!("lemma l(x: Int): x{} > 0", "+x".repeat(MANY)), "Formula too large");
    for link in [" * x", " |-> x"] {
        refuses(&format!("lemma l(x: Int): x{} = x", link.repeat(5_000)), "Formula too large");
    }
    refuses(&format!("lemma l(p: Bool): p{}", " => p".repeat(5_000)), "Formula too large");
    refuses(&format!("lemma l(r: Int <-> Int): r = r{}", "~".repeat(5_000)), "Formula too large");
    read_sound(&format!("lemma l(x: Int): x{} > 0", " + x - 1".repeat(5_000)));
}

#[test]
fn things_that_double() {
    let lines = |line: &dyn Fn(usize) -> String| (1..80).map(line).collect::<String>();
    refuses(
        &format!("def d0 == 1\n{}lemma l: d79 > 0", lines(&|n| format!("def d{n} == d{0} + d{0}\n", n - 1))),
        "Formula too large",
    );
    refuses(
        &format!("def d0(x: Int) == x + x\n{}", lines(&|n| format!("def d{n}(x: Int) == d{0}(d{0}(x))\n", n - 1))),
        "Formula too large",
    );
    refuses(
        &format!("lemma l(x0: Int): {} true", lines(&|n| format!("let x{n} == (x{0}, x{0}) | ", n - 1))),
        "Formula too large",
    );
    refuses(
        &format!("lemma l(x0: Int): {} x79 > 0", lines(&|n| format!("let x{n} == x{0} + x{0} | ", n - 1))),
        "Formula too large",
    );
    refuses(
        &format!("enum E0 = {{v0}}\n{}", lines(&|n| format!("enum E{n} = {{v{n}(E{0}, E{0})}}\n", n - 1))),
        "Formula too large",
    );
    refuses(&format!("lemma l: card({}Int{}) > 0", "id(".repeat(80), ")".repeat(80)), "Formula too large");
}

#[test]
fn a_long_chain_of_definitions_in_any_order() {
    let forwards: String = (0..1_500).map(|n| format!("def d{n} == d{}\n", n + 1)).collect();
    refuses(&format!("{forwards}def d1500 == 1"), "Formula too large");
}

#[test]
fn many_mistakes_in_one_item() {
    refuses(&format!("lemma l: {}", "(a b ".repeat(100_000)), "Unclosed bracket");
    assert_eq!(read(&format!("lemma l: {}", "a := ".repeat(100_000))).diagnostics.len(), DIAGNOSTICS + 1);
}

#[test]
fn digits() {
    refuses(&format!("lemma l: {} > 0", "9".repeat(DIGITS + 1)), "Number too long");
    read_sound(&format!("lemma l: {} > 0", "9".repeat(DIGITS)));
}

#[test]
fn errors() {
    let spec = read(&"lemma l: nothing ? \n".repeat(2_000));
    assert_eq!((spec.diagnostics.len(), result_names(&spec).len()), (DIAGNOSTICS + 1, 0));
}
