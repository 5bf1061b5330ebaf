//! The editor's questions, asked at the `$0` of a text.

use setspec_language::{FileId, Specification, Task, editor};

use crate::support::{edited, read, read_sound};

fn at_cursor(source: &str) -> (Specification, usize) {
    (read(&source.replace("$0", "")), source.find("$0").unwrap())
}

const LIFT: &str = "enum Door = {open, closed, jammed(Int)}
/// How far apart they are.
def gap(a, b: Nat) == b - a
machine Lift
  const top: Nat
  var floor: 0..top, door: Door
  op go(to: 0..top): floor' = to
";

/// The completions after `LIFT` and this text, with `+` on those that have the wanted type.
fn completions(rest: &str) -> String {
    let (spec, offset) = at_cursor(&format!("{LIFT}{rest}"));
    let labels = editor::completions(&spec, offset).into_iter().map(|own| own.label + if own.fits { "+" } else { "" });
    labels.collect::<Vec<_>>().join(" ")
}

#[test]
fn completion_knows_scope_and_type() {
    for (text, start) in [
        ("op shut(n: Int): door' = $0", "door+ door'+ open+ closed+ jammed+ n top floor floor' Door gap card"),
        ("op shut: door' = cl$0\nend", "door+ door'+ open+ closed+ jammed+ top"),
        (
            "invariant i: (forall k: 1..3 | gap(k, $0",
            "k+ top+ floor+ gap+ card+ min+ max+ nth+ sum+ product+ abs+ door ",
        ),
        ("invariant i: (forall k: 1..3 | true) & 0 < $0", "top+ floor+ gap+ card+"),
        ("axiom a: 0 < $0", "top+ gap+ card+"),
        ("end lemma l(x: $0", "Door+ Int+ Nat+ open "),
        ("simulate s:\n do $0", "go"),
        ("simulate s:\n $0", "with from do expect"),
        ("  inv$0", "op invariant var"),
        ("end\nle$0", "lemma def"),
    ] {
        assert!(completions(text).starts_with(start), "{text}: {}", completions(text));
    }
    for text in [
        "// flo$0",
        "op $0",
        "op a(x$0",
        "op a(x: Int, y$0): true",
        "invariant i: floor > 1$0",
        "invariant i: {1} \\$0",
    ] {
        assert_eq!(completions(text), "", "{text}");
    }
    assert!(completions("invariant i: 1 \\in$0").starts_with("\\in+ "));
}

const PARTS: &str = "record Account = {owner: Int, balance: Nat}
machine Bank
  var main: Account
  init: true
  op pay(n: Nat) -> (left: Int): left = main.balance - n & main' = (main with balance: left)
  simulate s: do pay(1) expect left < main.balance
end
machine Branch
  includes bank: Bank
";

#[test]
fn a_dot_is_followed_by_fields_or_by_what_a_copy_has() {
    for (text, labels) in [
        ("init: bank.$0", "main pay"),
        ("init: bank.main.$0 & true", "owner balance"),
        ("init: bank.main.ba$0 = 1\nend", "owner balance"),
        ("init: bank.main = Account(ow$0)", "owner balance"),
        ("init: 1 in 0..$0", ""),
    ] {
        let (spec, offset) = at_cursor(&format!("{PARTS}{text}"));
        let found: Vec<_> = editor::completions(&spec, offset).into_iter().map(|own| own.label).collect();
        assert_eq!(found.join(" "), labels, "{text}");
    }
}

#[test]
fn fields_outputs_and_included_names_are_described_and_renamed_everywhere() {
    let text = format!("{PARTS}  op spend: bank.main.balance > 0 & bank.pay(1, 0)\nend\n");
    let spec = read_sound(&text);
    for (name, code) in [
        ("Account", "record Account = {owner: Int, balance: Nat}"),
        ("balance", "balance: Nat  /* Int */"),
        ("pay", "op pay(n: Nat) -> (left: Int)"),
        ("left", "left: Int"),
        ("main", "var main: Account"),
        ("bank", "includes bank: Bank"),
        ("Bank", "machine Bank"),
    ] {
        let offset = text.rfind(name).unwrap();
        assert_eq!(editor::describe(&spec, offset).unwrap().code, code);
        let edits = editor::rename(&spec, spec.index.at(FileId::ROOT, offset).unwrap().symbol, "other").unwrap();
        assert_eq!(edited(&text, &edits), text.replace(name, "other"));
    }
}

#[test]
fn abbreviations_leave_set_difference_alone() {
    let offered = |formula: &str| completions(&format!("lemma l(A, cup: Set(Int)): {formula}"));
    assert!(offered("A \\subseteq$0").starts_with("\\subseteq+ A cup "));
    for formula in ["A \\$0", "A \\cup$0", "A /\\cu$0", "true // \\cu$0"] {
        assert!(!offered(formula).contains("\\cup"), "{formula}");
    }
}

#[test]
fn descriptions() {
    for (text, code, words) in [
        ("init: g$0ap(1, 2) = 1", "def gap(a: Nat, b: Nat): Int", "How far apart"),
        ("init: floor$0 = 1", "var floor: 0..top  /* Int */", ""),
        ("init: door in $0Door", "enum Door = {open, closed, jammed}", ""),
        ("init: door = $0jammed(1)", "jammed(Int): Door", ""),
        ("init: {1} $0<<| {1 |-> 2} = {}", "S <<| r", "Domain subtraction"),
        ("init: $0nth({1}, 1) = 1", "nth(S, i)", "i-th smallest"),
    ] {
        let (spec, offset) = at_cursor(&format!("{LIFT}{text}"));
        let description = editor::describe(&spec, offset).unwrap();
        assert_eq!(description.code, code);
        assert!(description.text.unwrap_or_default().contains(words), "{text}");
    }
}

#[test]
fn signatures() {
    let active = |text: &str| {
        let (spec, offset) = at_cursor(&format!("{LIFT}{text}"));
        editor::signature(&spec, offset).map(|own| own.label[own.parameters[own.active].clone()].to_owned())
    };
    assert_eq!(active("init: gap(card({1, 2}), (1 + $0").as_deref(), Some("b: Nat"));
    assert_eq!(active("init: gap(card({1, $0").as_deref(), Some("S"));
    assert_eq!(active("simulate s: do go($0").as_deref(), Some("to: 0..top"));
    assert_eq!(active("init: gap(1, 2) $0"), None);
}

#[test]
fn a_rename_that_changes_a_meaning_is_refused() {
    let text = format!("{LIFT}init: forall k: 0..top | min({{k}}) <= floor\nend");
    let spec = read_sound(&text);
    let floor = spec.index.at(FileId::ROOT, text.find("floor'").unwrap()).unwrap().symbol;
    assert_eq!(edited(&text, &editor::rename(&spec, floor, "étage").unwrap()), text.replace("floor", "étage"));
    for taken in ["top", "to", "k", "min", "end", "Int", "if", "_", "1st", "a b", "x'", ""] {
        assert!(editor::rename(&spec, floor, taken).is_err(), "{taken}");
    }
}

#[test]
fn init_is_not_a_name_to_change() {
    let (spec, offset) = at_cursor("machine M $0init: true end");
    assert!(!editor::is_renamable(&spec, spec.index.at(FileId::ROOT, offset).unwrap().symbol));
}

#[test]
fn guards_go_before_the_smallest_predicate() {
    for (formula, guarded) in [
        ("min(S) in S", "S /= {} => min(S) in S"),
        ("a > 0 & max(S \\ {1}) > 1", "a > 0 & (S \\ {1} /= {} => max(S \\ {1}) > 1)"),
        ("(2 * a / (a - 1)) > 0 => a > 1", "(a - 1) /= 0 & (2 * a / (a - 1)) > 0 => a > 1"),
        ("forall x: S | not x mod 2 = 0", "forall x: S | not (x >= 0 => x mod 2 = 0)"),
        ("f(a) = 1", "a in dom(f) => f(a) = 1"),
        ("exists k: S | 10 / k = 77", "exists k: S | k /= 0 & 10 / k = 77"),
    ] {
        let text = format!("lemma l(a: Int, S: Set(Int), f: Int +-> Int): {formula}");
        let spec = read_sound(&text);
        let Task::Prove(query) = spec.task(&spec.obligations()[0]) else { panic!() };
        let fixed = edited(&text, &editor::guards(&spec, &query.conditions[0])[0].edits);
        assert_eq!(fixed, text.replace(formula, guarded));
    }
}

#[test]
fn no_guard_is_offered_that_would_not_help() {
    for formula in ["bag(n.._) in E", "10 / d(n) = 1", "min(_..n) = 1"] {
        let spec = read_sound(&format!("enum E = {{bag(Set(Int))}} def d(x: Nat) == x lemma l(n: Int): {formula}"));
        let Task::Prove(query) = spec.task(&spec.obligations()[0]) else { panic!() };
        let failing = query.conditions.iter().find(|own| !own.requirement.contains("not empty")).unwrap();
        assert_eq!(editor::guards(&spec, failing), [], "{formula}");
    }
}

#[test]
fn a_name_in_text_that_was_not_read_stops_a_rename() {
    let spec = read("def k == 1 lemma l: (k 2 + k) = k");
    assert!(editor::rename(&spec, spec.index.at(FileId::ROOT, 4).unwrap().symbol, "j").unwrap_err().contains("errors"));
}

#[test]
fn no_question_fails_on_a_half_typed_file() {
    let whole =
        format!("{LIFT}  invariant 𝔽: {{x: 0..top | x ∈ {{1}}}} <: ℕ /* é */\n  simulate s:\n    do go(_)\nend");
    for end in (0..=whole.len()).filter(|end| whole.is_char_boundary(*end)) {
        let spec = read(&whole[..end]);
        for offset in [end.saturating_sub(1), end, end + 1] {
            let replaced = editor::completions(&spec, offset).into_iter().map(|completion| completion.replaces);
            let described = editor::describe(&spec, offset).map(|description| description.span);
            editor::signature(&spec, offset);
            let places =
                spec.diagnostics.iter().map(|own| own.span).chain(editor::folds(&spec).into_iter().map(|own| own.span));
            assert!(replaced.chain(described).chain(places).all(|span| whole[..end].get(span.range()).is_some()));
        }
    }
}
