//! A linked machine means what it means in its own file.

use super::failures;
use crate::support::{read_files, result_names, titles};
use setspec_language::Specification;

/// The first machine is the root.
fn read(texts: &[&str]) -> Specification {
    let file = |text: &&str| match text.split([' ', '(']).collect::<Vec<_>>()[..] {
        ["MACHINE", name, ..] => format!("{name}.mch"),
        _ => "names.def".to_owned(),
    };
    let names: Vec<_> = texts.iter().map(file).collect();
    read_files(&names.iter().map(String::as_str).zip(texts.iter().copied()).collect::<Vec<_>>())
}

#[track_caller]
fn assert_refused(texts: &[&str], rule: &str) {
    let spec = read(texts);
    let [only] = spec.diagnostics.as_slice() else { panic!("{:?}", spec.diagnostics) };
    assert!(only.is_error() && only.message.contains(rule), "{only:?}");
    assert_eq!(result_names(&spec), [""; 0]);
}

const CLOCK: &str = "MACHINE Clock VARIABLES now INVARIANT now : 0..9 INITIALISATION now := 0
    OPERATIONS tick = PRE now < 9 THEN now := now + 1 END END";
const READER: &str = "MACHINE Reader SEES Clock OPERATIONS t <-- read = t := now END";
const USER: &str = "MACHINE User USES Clock OPERATIONS t <-- read = t := now END";

#[test]
fn a_prefix_does_not_rename_what_a_machine_sees() {
    let both = "MACHINE M INCLUDES a.Reader, b.Reader VARIABLES x, y INVARIANT x = y & y : 0..9
        INITIALISATION x <-- a.read || y <-- b.read END";
    assert_eq!(failures(&read(&[both, READER, CLOCK])), [""; 0]);
    assert_refused(&["MACHINE M INCLUDES a.Clock, a.Reader END", READER, CLOCK], "a prefix renames a machine");
    assert_refused(&["MACHINE M INCLUDES a.Clock, a.User END", USER, CLOCK], "a prefix renames a machine");
}

#[test]
fn each_copy_of_a_machine_has_its_own_copy_of_what_it_includes_and_sees() {
    let pair = "MACHINE Pair INCLUDES Reader EXTENDS Clock OPERATIONS t <-- look = t <-- read END";
    let root = "MACHINE M INCLUDES a.Pair, b.Pair VARIABLES x, y INVARIANT x = 1 & y = 1
        INITIALISATION a.tick ; x <-- a.look ; y <-- b.look END";
    assert_eq!(failures(&read(&[root, pair, READER, CLOCK])), ["INITIALISATION/inv2 refuted"]);
}

#[test]
fn links_that_no_rule_allows_are_refused() {
    assert_refused(&["MACHINE M INCLUDES Clock SEES Clock END", CLOCK], "one link to another");
    assert_refused(&["MACHINE M INCLUDES a.Clock, User END", USER, CLOCK], "under the name that USES gives");
    let (left, right) = ("MACHINE L INCLUDES Clock END", "MACHINE R INCLUDES Clock END");
    assert_refused(&["MACHINE M INCLUDES L, R END", left, right, CLOCK], "an instance belongs to one machine");
}

#[test]
fn a_caller_cannot_change_an_operations_type() {
    let callee = "MACHINE N OPERATIONS r <-- twice(a) = r := a - a END";
    let root = "MACHINE M INCLUDES N ASSERTIONS 1 = 1 OPERATIONS s <-- op = s <-- twice({TRUE}) END";
    assert_refused(&[root, callee], "a precondition types each parameter");
}

#[test]
fn constants_that_one_definition_spells_stay_apart() {
    let spec = read(&[
        "MACHINE M SEES A, B ASSERTIONS a = 1 & b = 2; a = b END",
        "MACHINE A SEES A0 CONSTANTS a PROPERTIES a = c END",
        "MACHINE B SEES B0 CONSTANTS b PROPERTIES b = c END",
        "MACHINE A0 DEFINITIONS \"names.def\" CONSTANTS NAMES PROPERTIES c = 1 END",
        "MACHINE B0 DEFINITIONS \"names.def\" CONSTANTS NAMES PROPERTIES c = 2 END",
        "DEFINITIONS NAMES == c",
    ]);
    assert_eq!(failures(&spec), ["assertion3 refuted"]);
}

#[test]
fn nothing_that_depends_on_an_instance_proves_its_constraints() {
    let sized = "MACHINE Sized(p) CONSTRAINTS p : NAT1 END";
    let root = |links| format!("MACHINE M CONSTANTS m PROPERTIES m : NAT INCLUDES {links} END");
    let user = "MACHINE U USES Sized CONSTANTS c PROPERTIES c : 1..p END";
    let viewer = "MACHINE V USES U CONSTANTS d PROPERTIES d = c & d : 1..9 END";
    for links in ["Sized(m), U", "U, Sized(m)", "V, U, Sized(m)"] {
        assert_eq!(failures(&read(&[&root(links), sized, user, viewer])), ["Sized.constraints refuted"], "{links}");
    }
}

#[test]
fn constraints_must_be_well_defined_for_the_arguments() {
    let sized = "MACHINE N(f, p) CONSTRAINTS f : INTEGER +-> INTEGER & f(p) = f(p) END";
    assert_eq!(failures(&read(&["MACHINE M INCLUDES N({1 |-> 5}, 7) END", sized])), ["N.constraints undefined"]);
    assert_eq!(failures(&read(&["MACHINE M INCLUDES N({1 |-> 5}, 1) END", sized])), [""; 0]);
}

#[test]
fn constraints_are_proved_without_parameters_too() {
    let spec = read(&["MACHINE M INCLUDES N END", "MACHINE N CONSTRAINTS 1 = 2 END"]);
    assert_eq!(failures(&spec), ["N.constraints refuted"]);
}

#[test]
fn a_property_may_need_an_included_one_to_be_well_defined() {
    let sized = "MACHINE N(p) CONSTRAINTS p : NAT1 CONSTANTS c PROPERTIES c : 1..p END";
    let root = "MACHINE M CONSTANTS k, d, e PROPERTIES k : NAT1 & d = c & e = 10 / d INCLUDES N(k) END";
    assert_eq!(failures(&read(&[root, sized])), [""; 0]);
}

#[test]
fn an_initialisation_knows_a_seen_machines_invariant_and_not_its_first_state() {
    let root = |link| format!("MACHINE M {link} VARIABLES x INVARIANT x <= 9 & x = 0 INITIALISATION x := now END");
    assert_eq!(failures(&read(&[&root("SEES Clock"), CLOCK])), ["INITIALISATION/inv2 refuted"]);
    assert_eq!(failures(&read(&[&root("INCLUDES Clock"), CLOCK])), [""; 0]);
    let outer = "MACHINE Outer EXTENDS Clock END";
    assert_eq!(failures(&read(&[&root("SEES Outer"), outer, CLOCK])), ["INITIALISATION/inv2 refuted"]);
}

#[test]
fn a_user_is_proved_again_where_what_it_uses_has_run() {
    let user = "MACHINE U USES Clock VARIABLES u INVARIANT u = 0 INITIALISATION u := now END";
    assert_eq!(failures(&read(&[user, CLOCK])), [""; 0]);
    assert_eq!(
        failures(&read(&["MACHINE M INCLUDES U SEES Clock END", user, CLOCK])),
        ["INITIALISATION/U.inv1 refuted"]
    );
}

#[test]
fn an_invariant_on_a_seen_variable_gets_a_warning() {
    assert_eq!(titles(&read(&["MACHINE M SEES Clock INVARIANT now < 20 END", CLOCK])), ["Another machine's state"]);
}

#[test]
fn a_seen_machine_that_was_proved_for_a_whole_type_is_not_assumed_for_less() {
    let spec = read(&[
        "MACHINE M INCLUDES N(1..3) SEES V VARIABLES x INVARIANT x : 1..3 INITIALISATION x := v END",
        "MACHINE N(S) CONSTANTS all, k PROPERTIES all = S & k : S END",
        "MACHINE V SEES N VARIABLES v INVARIANT v : all INITIALISATION v :(v /= k) END",
    ]);
    assert_eq!(titles(&spec), ["Invariant not assumed"]);
    assert_eq!(failures(&spec), ["INITIALISATION/inv1 refuted"]);
}

#[test]
fn a_linked_invariant_that_a_seen_machine_can_break_is_warned_of() {
    let copy = "MACHINE Copy USES Clock VARIABLES w INVARIANT w = now INITIALISATION w := now END";
    assert_eq!(titles(&read(&["MACHINE M INCLUDES Copy SEES Clock END", copy, CLOCK])), ["Another machine's state"]);
}

#[test]
fn an_inclusion_comes_after_those_whose_constants_it_is_given() {
    let sized =
        |name| format!("MACHINE {name}(p) CONSTRAINTS p : NAT1 CONSTANTS c{name} PROPERTIES c{name} : 1..p END");
    let spec = read(&["MACHINE M INCLUDES B(cA), A(3) ASSERTIONS cB <= 3 END", &sized("A"), &sized("B")]);
    assert_eq!(failures(&spec), [""; 0]);
}

#[test]
fn two_files_cannot_be_one_machine() {
    let root = "MACHINE M INCLUDES Clock, User /*@file \"lib/User.mch\" */ END";
    let spec = read_files(&[("M.mch", root), ("Clock.mch", CLOCK), ("lib/User.mch", USER), ("lib/Clock.mch", CLOCK)]);
    assert!(spec.diagnostics[0].message.contains("one machine of each name"), "{:?}", spec.diagnostics);
}

#[test]
fn a_clause_in_mixed_case_does_not_vanish_into_a_definition() {
    let spec = read(&["MACHINE M CONSTANTS c PROPERTIES c = 1 DEFINITIONS D == 1; Assertions (c = 2) END"]);
    assert_eq!(titles(&spec), ["Clause inside a definition"]);
}

#[test]
fn assigning_a_part_reads_the_whole() {
    let spec = read(&["MACHINE M VARIABLES f INVARIANT f : 1..2 --> NAT INITIALISATION f(1) := 0 END"]);
    assert_eq!(titles(&spec), ["Read before it has a value"]);
}
