//! Hovers, rename and values.

use setspec_language::{FileId, editor};

use super::{latex, read_sound};
use crate::solving::{AMPLE, decide};
use crate::support::edited;

const TEXT: &str = r"zed: [ID]
    schema Card: rides: \nat \where rides \leq 9
    schema Ride: \Delta Card; by?: \nat \where rides' = rides - by?
    schema Stay: \Xi Card; by?: \nat \where by? > rides
    zed: Try \defs Ride \lor Stay
    theorem t: \forall c: Card; Card' @ c.rides < 10 \land \theta Card' \in Card";

#[test]
fn a_schema_is_shown_expanded() {
    let shown = editor::describe(&read_sound(TEXT), latex(TEXT).find("Try").unwrap()).unwrap().code;
    let lines = [
        "┌─ Try",
        "│ rides: ℤ",
        "│ rides': ℤ",
        "│ by?: ℤ",
        "├─",
        "│ rides ∈ ℕ",
        "│ rides ≤ 9",
        "│ rides' ∈ ℕ",
        "│ rides' ≤ 9",
        "│ by? ∈ ℕ",
        "│ (rides' = rides - by?) ∨ (rides' = rides ∧ by? > rides)",
        "└─",
    ];
    assert_eq!(shown, lines.join("\n"));
}

#[test]
fn a_rename_keeps_strokes_and_follows_shared_components() {
    let (spec, text) = (read_sound(TEXT), latex(TEXT));
    let rename = |old: &str, new| {
        let symbol = spec.index.at(FileId::ROOT, text.rfind(old).unwrap()).unwrap().symbol;
        editor::rename(&spec, symbol, new).map(|edits| edited(&text, &edits))
    };
    for old in ["rides", "by", "Card"] {
        assert_eq!(rename(old, "new_name").unwrap(), text.replace(old, "new\\_name"));
    }
    assert!(rename("Stay", "Ride").is_err() && rename("rides", "true").is_err());
}

#[test]
fn values_are_in_the_symbols_of_z_and_can_be_typed_back() {
    let spec = read_sound(
        r"zed: [ID] \\ Kind ::= plain | rich \ldata \num \rdata \\ P \defs [x: \num]
        schema S: s: \seq \num; f: \num \pfun Kind; p: P; t: \num \cross \num \cross \num; e: \power ID; n: \power \num
        schema Op: \Xi S
        theorem t: \forall S | s = \langle 4, 5 \rangle \land f = \{ 1 \mapsto rich~2 \} \land p.x = 3 \land t = (1, 2, 3) \land e = \emptyset \land n = \nat @ false",
    );
    let values = decide(&spec, spec.obligations().last().unwrap(), AMPLE).unwrap().values;
    let texts: Vec<_> = values.iter().map(|own| own.1.as_str()).collect();
    assert_eq!(texts, ["⟨4, 5⟩", "{1 ↦ rich(2)}", "⦉x == 3⦊", "(1, 2, 3)", "∅", "ℕ"]);
    for (variable, text) in spec.machines[0].variables.iter().zip(texts) {
        let sort = variable.before.var.sort();
        let typed = spec.read_expression(0, text, sort).unwrap();
        let value = setspec_solver::evaluate(typed.term(), &Default::default(), &setspec_solver::Budget::unlimited());
        assert_eq!(spec.print_value(&value.unwrap(), sort), text);
    }
}
