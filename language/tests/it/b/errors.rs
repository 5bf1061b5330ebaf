//! Mistakes as an author sees them, and text as people save it.

use super::read;
use crate::support::{read_files, report, result_names, titles};

#[test]
fn mistakes_are_reported_and_the_sound_operations_kept() {
    let spec = read(
        "MACHINE M
SETS DOOR = {open, shut}
VARIABLES level, door
INVARIANT level : NAT & door : DOOR
INITIALISATION level := 0 || door := shut
OPERATIONS
  misspelt = levl := 1;
  compares = BEGIN level = 1 END;
  lower_case = IF level > 0 then level := 0 END;
  mistyped = door := level;
  grouped = level :: 1..3 - {2};
  unclosed = PRE (level > 0 THEN skip END;
  fixed(n) = PRE n : NAT THEN n := 1 END;
  twice = level := 1 || level := 2;
  bare = SELECT TRUE THEN skip END;
  unended = PRE level > 0 THEN skip;
  sound = door := open
END",
    );
    insta::assert_snapshot!(report(&spec));
    assert_eq!(result_names(&spec), ["M.INITIALISATION/inv1", "M.INITIALISATION/inv2", "M.sound/inv1", "M.sound/inv2"]);
}

#[test]
fn each_kind_of_broken_file_gets_one_message() {
    let texts = [
        "",
        "REFINEMENT R VARIABLES x END",
        "IMPLEMENTATION I REFINES M END",
        "MACHINE M /* open END",
        "MACHINE M VARIABLES x INVARIANT x : NAT INITIALISATION x := 0",
        "MACHINE M OPERATIONS op = BEGIN skip END",
        "MACHINE M OPERATIONS one = skip two = skip END",
        "MACHINE M OPERATIONS op = skip END END",
        "MACHINE M VARIABLES x y INVARIANT x : NAT & y : NAT END",
        "MACHINE M SETS A, B END",
        "MACHINE M ASSERTIONS 1 ? 2 END",
        "MACHINE M DEFINITIONS a == b; b == a ASSERTIONS a END",
        "MACHINE M DEFINITIONS f(x) == x ASSERTIONS f(1, 2) = 1 END",
        "MACHINE M CONSTANTS c VARIABLES c END",
        "MACHINE M CONSTANTS c PROPERTIES c = {c} END",
        "MACHINE M ASSERTIONS rec(a : 1)'b = 1 END",
    ];
    let specs = texts.map(read);
    specs.iter().for_each(|spec| assert_eq!(spec.diagnostics.len(), 1, "{}", report(spec)));
    insta::assert_snapshot!(specs.iter().map(report).collect::<String>());
}

#[test]
fn a_counterexample_is_not_trusted_while_an_invariant_has_errors() {
    let spec = read("MACHINE M VARIABLES x INVARIANT x : NAT & x < limit INITIALISATION x := 0 END");
    assert_eq!(result_names(&spec), ["M.INITIALISATION/inv1"]);
    assert!(spec.machines[0].incomplete.is_some());
}

#[test]
fn readings_that_differ_between_tools_get_a_warning() {
    let warnings = |clauses: &str| titles(&read(&format!("MACHINE M DEFINITIONS D == 1 + 1 {clauses} END"))).len();
    assert_eq!(warnings("ASSERTIONS D * 3 = 6; 3 - D = 1"), 2);
    assert_eq!(warnings("ASSERTIONS D + D = 4 & D - 1 = 1 & (D) * 3 = 6"), 0);
    assert_eq!(warnings("OPERATIONS op = skip ; skip || skip"), 1);
    assert_eq!(warnings("OPERATIONS op = skip || skip ; skip"), 0);
}

#[test]
fn a_file_of_definitions_can_be_opened_alone() {
    let spec = read_files(&[("sizes.mch", "DEFINITIONS small == 2")]);
    assert_eq!((titles(&spec).len(), spec.index.symbols().count()), (0, 1));
}

#[test]
fn text_as_people_save_it_means_the_same() {
    let plain =
        "MACHINE M // counts down\nVARIABLES étage\nINVARIANT étage : -1..3\nINITIALISATION étage := 2 - 1\nEND\n";
    let meaning = |text: &str| {
        let spec = read(text);
        assert_eq!(titles(&spec), [""; 0]);
        let machine = &spec.machines[0];
        [machine.invariants[0].expr.term().clone(), machine.init.as_ref().unwrap().body[0].term().clone()]
    };
    let swaps = [
        ("\n", "\r\n"),
        ("\n", "\r"),
        (" ", "\t"),
        (" ", "\u{a0}"),
        ("-", "−"),
        ("-", "–"),
        ("END\n", "END"),
        ("MACHINE", "\u{feff}MACHINE"),
        ("é", "e\u{301}"),
    ];
    for (from, to) in swaps {
        assert_eq!(meaning(&plain.replace(from, to)), meaning(plain), "{to:?}");
    }
}

#[test]
fn only_a_value_from_before_the_operation_has_a_zero() {
    let text = "MACHINE M OPERATIONS r <-- op = BEGIN r := 0; WHILE r < 3 DO r := r + 1 INVARIANT r = r$0 VARIANT 3 - r END END END";
    assert_eq!(titles(&read(text)), ["No value yet"]);
}

#[test]
fn a_list_that_is_pasted_into_a_list_gets_a_warning() {
    let spec =
        read("MACHINE M DEFINITIONS LOW == 1,2; HIGH == 3,4 ASSERTIONS card({LOW, HIGH}) = 2; card({LOW}) = 2 END");
    assert_eq!(titles(&spec), ["Tools read this differently"; 2]);
}

#[test]
fn a_colour_code_is_named_in_every_notation() {
    for (name, text) in
        [("M.mch", "MACHINE \u{1B}[1mM END"), ("a.slog", "?- \u{1B}[1mX = 1."), ("a.sets", "given \u{1B}[1mA")]
    {
        assert!(report(&read_files(&[(name, text)])).contains("colour code"), "{name}");
    }
}
