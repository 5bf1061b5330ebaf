//! Refinements and implementations. Each trap stands beside a twin that is right.

use setspec_language::Specification;

use super::failures;
use crate::support::{read_files, result_names, titles};

const CELL: &str = "MACHINE Cell VARIABLES held INVARIANT held : 0..9 INITIALISATION held := 0
    OPERATIONS put(vv) = PRE vv : 0..9 THEN held := vv END; vv <-- get = vv := held END";
const CLOCK: &str = "MACHINE Clock VARIABLES now INVARIANT now : NATURAL INITIALISATION now := 0
    OPERATIONS tick = now := now + 1 END";
pub(super) const COUNT: &str = "VARIABLES xx INVARIANT xx : 0..9 INITIALISATION xx := 0 OPERATIONS";

/// The top first, each without its header and its `END`. One that starts with `!` is an implementation.
pub(super) fn chain(levels: &[&str]) -> Specification {
    let text = |(level, clauses): (usize, &&str)| match (level, clauses.strip_prefix('!')) {
        (0, _) => ("L0.mch".to_owned(), format!("MACHINE L0 {clauses} END")),
        (_, None) => (format!("L{level}.ref"), format!("REFINEMENT L{level} REFINES L{} {clauses} END", level - 1)),
        (_, Some(own)) => {
            (format!("L{level}.imp"), format!("IMPLEMENTATION L{level} REFINES L{} {own} END", level - 1))
        }
    };
    let files: Vec<_> = levels.iter().enumerate().map(text).rev().collect();
    let files = files.iter().map(|(path, text)| (path.as_str(), text.as_str()));
    read_files(&files.chain([("Cell.mch", CELL), ("Clock.mch", CLOCK)]).collect::<Vec<_>>())
}

#[track_caller]
fn expect(levels: &[&str], wrong: &[&str]) {
    assert_eq!(failures(&chain(levels)), wrong);
}

#[track_caller]
fn refuse(levels: &[&str], title: &str) {
    assert!(titles(&chain(levels)).contains(&title), "{:?}", titles(&chain(levels)));
}

/// Two levels with the same variable `xx`.
#[track_caller]
fn operations(above: &str, own: &str, wrong: &[&str]) {
    expect(&[&format!("{COUNT} {above}"), &format!("VARIABLES xx INITIALISATION xx := 0 OPERATIONS {own}")], wrong);
}

#[test]
fn only_the_top_precondition_is_assumed() {
    let above = "op = PRE xx < 5 THEN xx := xx + 1 END";
    operations(above, "op = PRE xx < 6 THEN xx := xx + 1 END", &[]);
    operations(above, "op = PRE xx < 4 THEN xx := xx + 1 END", &["op/precondition refuted"]);
    operations("op = SELECT xx < 5 THEN xx := xx + 1 END", "op = xx := xx + 1", &["op/abstract_step refuted"]);
    operations("op = SELECT xx < 5 THEN xx := xx + 1 END", "op = SELECT xx < 4 THEN xx := xx + 1 END", &[]);
    let top = "OPERATIONS op(nn) = PRE nn : 0..10 THEN skip END";
    expect(&[top, "!IMPORTS Cell OPERATIONS op(nn) = put(nn)"], &["op/call_put refuted"]);
    expect(&[top, "!IMPORTS Cell OPERATIONS op(nn) = put(nn / 2)"], &[]);
}

#[test]
fn the_same_name_is_an_equation() {
    operations("op = skip", "op = xx := 0", &["op/xx refuted"]);
    operations("op = xx := 0", "op = skip", &["op/xx refuted"]);
    operations("rr <-- op = rr := xx", "rr <-- op = rr := 0", &["op/abstract_step refuted"]);
    operations("rr <-- op = rr :: 0..xx", "rr <-- op = rr := 0", &[]);
    let top = "INCLUDES Cell OPERATIONS op = put(1)";
    expect(&[top, "!IMPORTS Cell OPERATIONS op = put(2)"], &["op/held refuted"]);
    expect(&[top, "!IMPORTS Cell OPERATIONS op = BEGIN put(2); put(1) END"], &[]);
}

#[test]
fn one_choice_serves_the_whole_glue() {
    let own = "VARIABLES lo, hi INVARIANT lo <= xx & xx <= hi INITIALISATION lo, hi := 0, 0 OPERATIONS op = lo, hi :=";
    let top = format!("{COUNT} op = xx :: {{1, 5}}");
    expect(&[&top, &format!("{own} 2, 4")], &["op/abstract_step refuted"]);
    expect(&[&top, &format!("{own} 2, 5")], &[]);
}

#[test]
fn every_run_needs_an_abstract_run() {
    operations("op = xx :: 1..2", "op = xx :: 1..3", &["op/abstract_step refuted"]);
    operations("op = xx :: 1..3", "op = CHOICE xx := 1 OR xx := 3 END", &[]);
    operations("op = xx := 1", "op = xx := 2", &["op/xx refuted"]);
}

#[test]
fn the_initialisation_assumes_no_invariant() {
    let top = "VARIABLES xx INVARIANT xx : 0..0 INITIALISATION xx := 0";
    expect(&[top, "VARIABLES yy INVARIANT yy = xx INITIALISATION yy :: 0..1"], &["INITIALISATION/inv1 refuted"]);
    let asserting = "VARIABLES xx INITIALISATION ASSERT xx = 0 THEN xx := 0 END";
    expect(&[top, asserting], &["INITIALISATION/assert refuted"]);
}

#[test]
fn inherited_and_promoted_operations_owe_the_same() {
    let top = format!("{COUNT} op = xx :: 0..9");
    expect(&[&top, "VARIABLES xx INVARIANT xx < 9 INITIALISATION xx := 0"], &["op/inv1 refuted"]);
    expect(&[&top, "VARIABLES xx INITIALISATION xx := 0"], &[]);
    refuse(&[&top, "VARIABLES yy INVARIANT yy = xx INITIALISATION yy := 0"], "Missing operation");
    refuse(&[&top, "!CONCRETE_VARIABLES xx INITIALISATION xx := 0"], "Missing operation");
    let promoting = "!IMPORTS Cell PROMOTES put INVARIANT held = xx";
    expect(&[&format!("{COUNT} put(vv) = PRE vv : 1..9 THEN xx := vv END"), promoting], &[]);
    expect(&[&format!("{COUNT} put(vv) = PRE vv : 1..9 THEN xx := 1 END"), promoting], &["put/inv1 refuted"]);
    let middle = "VARIABLES xx INITIALISATION xx := 0 OPERATIONS op = xx := 1";
    expect(&[&top, middle, &middle.replace(":= 1", ":= 2")], &["op/xx refuted"]);
}

#[test]
fn values_are_checked_without_the_properties() {
    let top = "SETS SLOT CONSTANTS size ABSTRACT_CONSTANTS spare PROPERTIES size : 1..5 & spare : 1..size - 1";
    expect(&[top, "!VALUES size = 2; SLOT = 1..size"], &[]);
    for values in
        ["size = 6; SLOT = 1..2", "size = 1; SLOT = 1..2", "size = 2; SLOT = 1..0", "size = 2; SLOT = NATURAL"]
    {
        expect(&[top, &format!("!VALUES {values}")], &["VALUES refuted"]);
    }
    refuse(&[top, "!VALUES SLOT = 1..size; size = 2"], "No value yet");
    refuse(&[top, "!VALUES size = 2"], "No value");
}

#[test]
fn a_valued_set_does_not_become_all_integers() {
    let top = "SETS SLOT CONSTANTS home PROPERTIES home : SLOT OPERATIONS rr <-- op =";
    let own = |output| format!("!VALUES SLOT = 1..2; home = 1 OPERATIONS rr <-- op = rr := {output}");
    for body in
        ["ANY other WHERE other /= home THEN rr := other END", "rr :(rr /= home)", "rr :: {other | other /= home}"]
    {
        expect(&[&format!("{top} {body}"), &own(2)], &[]);
        expect(&[&format!("{top} {body}"), &own(3)], &["op/refines refuted"]);
    }
    let lonely = "SETS SLOT CONSTANTS home PROPERTIES home : SLOT & !other.(other = other => other = home)";
    expect(&[lonely, "!VALUES SLOT = {4}; home = 4"], &[]);
    expect(&[lonely, "!VALUES SLOT = 4..5; home = 4"], &["VALUES refuted"]);
}

#[test]
fn a_loop_forgets_what_its_calls_write() {
    let top = "OPERATIONS rr <-- op = rr := 0";
    let body = |call| {
        format!(
            "OPERATIONS rr <-- op = VAR ii IN put(0); ii := 0;
            WHILE ii < 2 DO {call}; ii := ii + 1 INVARIANT ii : 0..2 VARIANT 2 - ii END; rr <-- get END"
        )
    };
    expect(&[top, &format!("!IMPORTS Cell {}", body("skip"))], &[]);
    expect(&[top, &format!("!IMPORTS Cell {}", body("put(1)"))], &["op/refines refuted"]);
    let local = format!("!IMPORTS Cell LOCAL_OPERATIONS spoil = held := 1 {}; spoil = put(1)", body("spoil"));
    expect(&[top, &local], &["op/refines refuted"]);
}

#[test]
fn a_local_operation_assumes_no_invariant_and_changes_nothing_else() {
    let own = |specification: &str, body: &str| {
        format!(
            "!IMPORTS Cell CONCRETE_VARIABLES aa, bb INVARIANT aa = 0 & bb = 0 INITIALISATION aa := 0; bb := 0
            LOCAL_OPERATIONS inner = {specification} OPERATIONS inner = {body}"
        )
    };
    expect(&["", &own("aa := bb", "aa := bb")], &[]);
    for body in ["aa := 0", "BEGIN aa := bb; bb := 0 END", "BEGIN aa := bb; put(0) END"] {
        expect(&["", &own("aa := bb", body)], &["inner/refines refuted"]);
    }
    expect(&["", &own("held :: 0..10", "put(0)")], &["inner/imported_invariants refuted"]);
    refuse(&["", &own("skip", "inner")], "Recursive call");
}

#[test]
fn the_abstract_step_is_not_widened() {
    operations("op = VAR tt IN IF tt = 1 THEN xx := 1 END END", "op = xx := 1", &["op/xx refuted"]);
    operations("rr <-- op = IF xx = 1 THEN rr := 1 END", "rr <-- op = rr := 1", &["op/abstract_step refuted"]);
    operations("rr <-- op = IF xx = 1 THEN rr := 1 END", "rr <-- op = IF xx = 1 THEN rr := xx END", &[]);
    let top = format!("{COUNT} op = WHILE xx < 9 DO xx := xx + 1 INVARIANT xx : 0..9 VARIANT 9 - xx END");
    let spec = chain(&[&top, "VARIABLES xx INITIALISATION xx := 0 OPERATIONS op = xx := 9"]);
    assert_eq!(spec.machines[0].operations[0].unsupported.as_deref(), Some("the step that it refines has a loop"));
}

#[test]
fn a_vanished_name_is_free_again() {
    let top = format!("{COUNT} rr <-- op = rr :: 0..9");
    let middle = "OPERATIONS rr <-- op = rr :: 0..9";
    let own = "VARIABLES xx INVARIANT xx : 0..20 INITIALISATION xx := 0 OPERATIONS rr <-- op = rr := xx";
    expect(&[&top, middle, own], &["op/abstract_step refuted"]);
    expect(&[&top, middle, &own.replace("20", "9")], &[]);
    refuse(&[&top, "OPERATIONS rr <-- op = rr := xx"], "Variable out of place");
    refuse(&[&top, middle, "INVARIANT xx = 0"], "Unknown name");
}

#[test]
fn concrete_variables_pass_down() {
    let top = format!("CONCRETE_{COUNT} op = xx :: 1..2");
    let own = "INITIALISATION xx := 0 OPERATIONS op = xx := 2";
    expect(&[&top, own, &format!("!{own}")], &[]);
    expect(&[&top, own, &format!("!{}", own.replace(":= 0", ":= 1"))], &["INITIALISATION/xx refuted"]);
}

#[test]
fn overflow_is_a_result_of_its_own() {
    let top = "OPERATIONS rr <-- op(aa, bb) = PRE aa : NAT & bb : NAT THEN rr := (aa + bb) / 2 END";
    let sum = "OPERATIONS rr <-- op(aa, bb) = rr := (aa + bb) / 2";
    expect(&[top, &format!("!{sum}")], &["op/overflow undefined"]);
    expect(&[top, sum], &[]);
    let careful = "IF aa < bb THEN rr := aa + (bb - aa) / 2 ELSE rr := bb + (aa - bb) / 2 END";
    expect(&[top, &format!("!OPERATIONS rr <-- op(aa, bb) = {careful}")], &[]);
    let constant = "CONSTANTS cc PROPERTIES cc : INTEGER";
    expect(&[constant, "!VALUES cc = -2147483648"], &[]);
    expect(&[constant, "!VALUES cc = MAXINT + 1 - 1"], &["VALUES/overflow undefined"]);
}

#[test]
fn a_new_event_refines_skip_and_lowers_the_variant() {
    let top = "VARIABLES xx INVARIANT xx : NATURAL INITIALISATION xx := 0 EVENTS
        add = ANY nn WHERE nn : 1..3 THEN xx := xx + nn END; clear = xx := 0";
    let own = |events| {
        format!("VARIABLES xx, yy INVARIANT yy : 0..3 VARIANT yy INITIALISATION xx, yy := 0, 3 EVENTS {events}")
    };
    expect(&[top, &own("wait = SELECT yy > 0 THEN yy := yy - 1 END; both ref add, clear = xx :: {0, xx + 2}")], &[]);
    expect(&[top, &own("wait = skip")], &["wait/variant_falls refuted"]);
    expect(&[top, &own("wait = SELECT yy > 0 THEN xx, yy := 0, 0 END")], &["wait/xx refuted"]);
    expect(&[top, &own("add = WITNESS nn = 2 THEN xx := xx + 2 END")], &[]);
    expect(&[top, &own("add = WITNESS nn = 1 THEN xx := xx + 2 END")], &["add/xx refuted"]);
    expect(&[top, &own("add = xx := xx + 1").replace(" VARIANT yy", " VARIANT yy - 1")], &["VARIANT refuted"]);
    refuse(&["", "OPERATIONS extra = skip"], "Nothing to refine");
}

#[test]
fn the_levels_share_what_they_see() {
    let top = "SEES Clock OPERATIONS rr <-- op = rr := now";
    expect(&[top, top], &[]);
    refuse(&[top, "SEES Clock OPERATIONS rr <-- op = BEGIN rr := now; tick END"], "Another machine's state");
    refuse(&[top, "!IMPORTS Clock OPERATIONS rr <-- op = rr := 0"], "Cannot use this machine");
}

#[test]
fn the_library_machines_need_no_copy() {
    let top = "OPERATIONS rr <-- op = rr :: 3..5";
    let own = "!IMPORTS BASIC_IO, aa.BASIC_ARRAY_VAR(0..3, NAT) OPERATIONS rr <-- op =
        VAR vv IN vv <-- INTERVAL_READ(3, 5); aa.STR_ARRAY(3, vv); rr <-- aa.VAL_ARRAY(3); INT_WRITE(rr) END";
    expect(&[top, own], &[]);
    expect(&[top, &own.replace("(3, 5)", "(3, 6)")], &["op/refines refuted"]);
}

#[test]
fn a_precondition_on_an_output_reads_its_target() {
    let files = |start| {
        let caller = format!("MACHINE M INCLUDES Port OPERATIONS op = VAR vv IN vv := {start}; vv <-- read END END");
        let port = "MACHINE Port OPERATIONS out <-- read = PRE out : 0..9 THEN out :: 0..9 END END";
        failures(&read_files(&[("M.mch", &caller), ("Port.mch", port)]))
    };
    assert_eq!((files(9), files(10)), (vec![], vec!["op/call_read refuted".to_owned()]));
}

#[test]
fn a_deterministic_step_has_a_result_for_each_conjunct() {
    let own = "VARIABLES yy INVARIANT yy : 0..18 & yy = 2 * xx INITIALISATION yy := 0 OPERATIONS op = yy := 2";
    let names = |above| result_names(&chain(&[&format!("{COUNT} op = {above}"), own]));
    assert_eq!(names("xx := 1")[2..], ["L1.op/inv1", "L1.op/inv2"]);
    assert_eq!(names("xx :: 1..2")[2..], ["L1.op/abstract_step", "L1.op/inv1"]);
}

#[test]
fn the_new_words_stay_names_in_a_machine() {
    let text = "MACHINE M SETS VALUES CONSTANTS WITNESS, ref PROPERTIES WITNESS : VALUES & ref = 1 END";
    assert!(titles(&read_files(&[("M.mch", text)])).is_empty());
}

#[test]
fn a_missing_value_excuses_no_other_property() {
    let top = "SETS SLOT CONSTANTS size PROPERTIES size : 1..5 & card(SLOT) = 3";
    expect(&[top, "!VALUES size = 1"], &[]);
    expect(&[top, "!PROPERTIES size = 6"], &["VALUES refuted"]);
    expect(&[top, "!PROPERTIES 1 = 0 VALUES size = 1"], &["VALUES refuted"]);
}

#[test]
fn values_may_rest_on_an_import_with_parameters() {
    let files = |argument| {
        let own = format!("IMPLEMENTATION I REFINES M IMPORTS K({argument}) VALUES cc = kk END");
        let sized = "MACHINE K(nn) CONSTRAINTS nn : NAT CONSTANTS kk PROPERTIES kk = nn + 1 END";
        let top = "MACHINE M CONSTANTS cc PROPERTIES cc : 1..5 END";
        failures(&read_files(&[("I.imp", &own), ("M.mch", top), ("K.mch", sized)]))
    };
    assert_eq!((files(4), files(5)), (vec![], vec!["VALUES refuted".to_owned()]));
}

#[test]
fn a_set_parameter_that_is_given_a_valued_set_stays_within_it() {
    let files = |output| {
        let own = format!("IMPLEMENTATION I REFINES M VALUES SLOT = 1..2 OPERATIONS rr <-- pick = rr := {output} END");
        let any = "MACHINE K(ITEM) OPERATIONS rr <-- pick = ANY vv WHERE {vv} /\\ ITEM = {vv} or vv = vv THEN rr := vv END END";
        failures(&read_files(&[("I.imp", &own), ("M.mch", "MACHINE M SETS SLOT EXTENDS K(SLOT) END"), ("K.mch", any)]))
    };
    assert_eq!((files(2), files(3)), (vec![], vec!["pick/refines refuted".to_owned()]));
}

#[test]
fn an_output_that_a_callee_leaves_alone_keeps_its_value() {
    let find = "IF nn = 1 THEN rr := 1 END";
    let top = format!("OPERATIONS rr <-- op(nn) = PRE nn : 0..1 THEN {find} END");
    let own = format!("!LOCAL_OPERATIONS rr <-- find(nn) = {find} OPERATIONS rr <-- find(nn) = {find};");
    expect(&[&top, &format!("{own} rr <-- op(nn) = rr <-- find(nn)")], &[]);
}

#[test]
fn what_has_no_safe_meaning_is_refused() {
    let spec = chain(&[
        &format!("{COUNT} aa = PRE xx < 9 THEN xx := xx + 1 END; bb = skip").replace("OPERATIONS", "EVENTS"),
        "VARIABLES xx INITIALISATION xx := 0 EVENTS cc ref aa, bb = xx := xx + 1",
    ]);
    assert_eq!(
        spec.machines[0].operations[0].unsupported.as_deref(),
        Some("it merges events that have a precondition")
    );
    refuse(
        &[&format!("{COUNT} op = skip"), "VARIABLES xx INITIALISATION xx := 0 EVENTS opp = skip"],
        "Nothing to refine",
    );
    refuse(&["SETS SLOT FREETYPES BOX = box(SLOT), nil", "!VALUES SLOT = 1..3"], "Cannot use this machine");
    assert!(chain(&["SEES Clock", "SEES Clock INVARIANT now = 0"]).has_errors());
    assert!(read_files(&[("I.imp", "DEFINITIONS D == 1; IMPLEMENTATION I REFINES M END")]).has_errors());
}

#[test]
fn a_level_may_include_what_its_parts_see() {
    let part = "MACHINE Part SEES Cell OPERATIONS rr <-- look = rr := held END";
    let clauses = "INCLUDES Part, Cell OPERATIONS op = put(1) END";
    let (top, own) = (format!("MACHINE M {clauses}"), format!("REFINEMENT R REFINES M {clauses}"));
    assert_eq!(
        failures(&read_files(&[("R.ref", &own), ("M.mch", &top), ("Part.mch", part), ("Cell.mch", CELL)])),
        [""; 0]
    );
}
