//! How states, operations and invariants are told, and what is said of them.

use super::{found_warnings, latex, read_sound, verdicts, warnings};
use crate::support::{edited, read_files, result_names};

const STATE: &str = r"schema S: n: \num";

#[test]
fn an_invariant_is_told_by_its_name() {
    for (name, is_invariant) in
        [("Invariant", true), ("InvS", true), ("SInv", true), ("Inventory", false), ("Positive", false)]
    {
        let spec = read_sound(&format!("{STATE}\nschema {name}: S \\where n > 0\nschema Op: \\Xi S"));
        assert_eq!(result_names(&spec), Vec::from_iter(is_invariant.then(|| format!("Op/{name}"))));
    }
}

#[test]
fn an_operation_assumes_the_invariant_before_and_an_initial_schema_does_not() {
    for (init, name) in [
        (r"S' \where 1 \div n' = 1", "Init"),
        (r"S \where 1 \div n = 1", "SInit"),
        (r"\Delta S \where 1 \div n' = 1", "InitS"),
    ] {
        let text = format!(
            r"{STATE}
            schema Inv: S \where n > 0
            schema {name}: {init}
            schema Halve: \Delta S \where n' = n \div n
            schema Down: \Delta S \where n' = n - 1
            schema InitiateLater: \Delta S \where 1 \div n' = 1"
        );
        let found = verdicts(&text);
        assert_eq!(found[0], format!("{name} undefined"));
        assert_eq!(found[2..6], ["Halve proved", "Halve/Inv proved", "Down/Inv refuted", "InitiateLater undefined"]);
    }
}

#[test]
fn only_the_operations_that_no_schema_uses_are_run() {
    let text = format!(
        r"{STATE}
        schema Inv: S \where n \geq 0
        schema Frame: \Delta S; by?: \nat
        schema Up: Frame \where n' = n + by?
        schema Down: Frame \where n' = n - by?
        zed: Move \defs Up \lor Down"
    );
    assert_eq!(verdicts(&text), ["Up/Inv proved", "Down/Inv refuted", "Move/Inv refuted"]);
    assert_eq!(warnings(&text), [""; 0]);
    let spec = read_sound(&text);
    assert_eq!(Vec::from_iter(spec.machines[0].operations.iter().map(|own| &*own.name.text)), ["Move"]);
}

#[test]
fn a_schema_waits_for_the_parts_that_it_is_made_of() {
    let text = r"schema S: f: \num \pfun \num
        schema Get: \Xi S; k?, v!: \num \where v! = f~k?
        schema Try: \Xi S; k?, v!: \num \where k? \in \dom f \\ v! = f~k?
        zed: Either \defs Get \lor Try \\ Again \defs Try \semi Try";
    assert_eq!(verdicts(text), ["Get undefined", "Try proved", "Either undefined", "Again proved"]);
}

#[test]
fn the_fix_of_a_warning_ends_it() {
    let state = r"schema S: stock\_left, sold: \nat \where sold \leq 9";
    for (operation, hint) in [
        (r"stock\_left' = stock\_left - k? \\ sold' = sold", "add the precondition `(stock_left - k?) ∈ ℕ`"),
        (r"stock\_left' = k? \\ sold' = stock\_left' + 1", "add the precondition `(k? + 1) ≤ 9`"),
        (r"sold' = sold \lor sold' = 0", "Add `stock_left' = stock_left`"),
    ] {
        let text = latex(&format!("{state}\nschema Sell: \\Delta S; k?: \\nat \\where {operation}"));
        let found = found_warnings(&read_files(&[("a.tex", &text)]));
        assert!(found.len() == 1 && found[0].hint.as_ref().unwrap().contains(hint), "{found:?}");
        assert_eq!(warnings(&edited(&text, &found[0].fixes[0].edits)), [""; 0]);
    }
}

#[test]
fn a_warning_on_a_part_is_not_repeated_for_the_whole() {
    let text = r"schema S: n: \nat
        schema Down: \Delta S; left!: \nat \where n' = n \\ left! = n - 1
        zed: Whole \defs Down \land [ok!: \{ 1 \}]";
    assert_eq!(warnings(text), ["Down: Operation blocked"]);
}
