//! Machines that see, use and include others, and the index of their names.

use setspec_language::{FileId, Specification};

use super::failures;
use crate::support::{read_files, result_names, titles};

const COUNTER: &str = "MACHINE Counter(top) CONSTRAINTS top : 1..9 VARIABLES n INVARIANT n : 0..top
    INITIALISATION n := 0 OPERATIONS up = PRE n < top THEN n := n + 1 END; v <-- get = v := n END";
const LAMP: &str = "MACHINE Lamp SETS GLOW = {dark, lit} VARIABLES glow INVARIANT glow : GLOW
    INITIALISATION glow := dark OPERATIONS light = glow := lit END";
const WATCH: &str = "MACHINE Watch USES Lamp VARIABLES seen INVARIANT seen = glow INITIALISATION seen := glow END";
const STORE: &str = "MACHINE Store(ITEM) VARIABLES held INVARIANT held <: ITEM INITIALISATION held := {}
    OPERATIONS put(item) = PRE item : ITEM THEN held := held \\/ {item} END END";

fn read(clauses: &str) -> Specification {
    read_files(&[
        ("M.mch", &format!("MACHINE M {clauses} END")),
        ("Counter.mch", COUNTER),
        ("Lamp.mch", LAMP),
        ("Watch.mch", WATCH),
        ("Store.mch", STORE),
        ("Loop.mch", "MACHINE Loop SEES M END"),
        ("Broken.mch", "MACHINE Broken CONSTANTS c PROPERTIES c = nothing END"),
        ("sizes.def", "DEFINITIONS \"sizes.def\"; small == 2; large == 3"),
    ])
}

#[test]
fn a_callees_precondition_is_a_goal() {
    let operations = "INCLUDES Counter(2) OPERATIONS safe = IF n < 2 THEN up END; twice = PRE n < 2 THEN up ; up END";
    assert_eq!(failures(&read(operations)), ["twice/call_up_2 refuted"]);
}

#[test]
fn arguments_must_meet_the_constraints() {
    assert_eq!(failures(&read("INCLUDES Counter(10)")), ["Counter.constraints refuted"]);
    assert_eq!(failures(&read("INCLUDES Store(NATURAL)")), ["Store.constraints refuted"]);
    let store = "INCLUDES Store(1..3) OPERATIONS good = put(3); bad = put(4)";
    assert_eq!(failures(&read(store)), ["bad/call_put refuted"]);
}

#[test]
fn an_error_in_an_operation_does_not_reach_the_arguments() {
    let spec = read("INCLUDES Store(1..3) OPERATIONS bad = put(nothing)");
    assert_eq!(result_names(&spec), ["M.INITIALISATION/Store.inv1", "M.Store.constraints"]);
    assert_eq!(super::failure(&spec, &spec.obligations()[1]), None);
}

#[test]
fn renamed_instances_have_their_own_state_and_promoted_operations_are_proved() {
    let clauses =
        "INCLUDES a.Counter(2), b.Counter(3) PROMOTES a.up, b.up VARIABLES copy INVARIANT a.n <= b.n & copy : 0..2
        INITIALISATION copy <-- a.get OPERATIONS note = copy <-- b.get";
    assert_eq!(failures(&read(clauses)), ["a.up/inv1 refuted", "note/inv2 refuted"]);
    assert_eq!(failures(&read("EXTENDS Lamp INVARIANT glow = dark")), ["light/inv1 refuted"]);
}

#[test]
fn a_linking_invariant_is_proved_where_both_machines_are_included() {
    assert_eq!(failures(&read("INCLUDES Watch, Lamp PROMOTES light")), ["light/Watch.inv1 refuted"]);
}

#[test]
fn an_invariant_is_not_trusted_once_its_state_is_changed_from_outside() {
    let spec = read("INCLUDES Counter(2) OPERATIONS op = n := 3");
    assert_eq!(titles(&spec), ["Another machine's state"]);
    assert_eq!(failures(&spec), ["op/Counter.inv1 refuted"]);
    assert_eq!(titles(&read("SEES Lamp OPERATIONS op = light")), ["Another machine's state"]);
}

#[test]
fn a_machines_own_definition_overrides_one_from_a_file() {
    assert_eq!(failures(&read("DEFINITIONS \"sizes.def\"; large == 4 ASSERTIONS small + large = 6")), [""; 0]);
}

#[test]
fn a_bad_link_names_its_cause() {
    for (clauses, cause) in [
        ("SEES Absent ASSERTIONS its_constant = 1", "Cannot read the machine `Absent` from `Absent.mch`"),
        ("SEES Loop", "`Loop.mch` has an error: `M` links back"),
        ("SEES Broken", "`Broken.mch` has an error: Nothing is named `nothing`"),
        ("INCLUDES Lamp, Lamp", "`Lamp` is included twice"),
        ("INCLUDES Counter", "`Counter` takes 1 here, but has 0"),
        ("DEFINITIONS \"absent.def\" ASSERTIONS small = 1", "Cannot read the definitions in `absent.def`"),
    ] {
        let spec = read(clauses);
        let [only] = spec.diagnostics.as_slice() else { panic!("{:?}", spec.diagnostics) };
        assert!(only.message.starts_with(cause) && only.span.file == FileId::ROOT, "{only:?}");
        assert_eq!(result_names(&spec), [""; 0]);
    }
}

#[test]
fn each_use_leads_to_its_declaration() {
    let spec = read(
        "INCLUDES a.Counter(large) SEES Lamp DEFINITIONS \"sizes.def\" INVARIANT a.n > 0 => glow = lit OPERATIONS op = a.up",
    );
    let text = &spec.sources.file(FileId::ROOT).text;
    for (written, name, file, sort) in [
        ("Counter(", "Counter", "Counter.mch", None),
        ("large", "large", "sizes.def", None),
        ("n > 0", "n", "Counter.mch", Some("INTEGER")),
        ("lit", "lit", "Lamp.mch", Some("GLOW")),
        ("up", "up", "Counter.mch", None),
    ] {
        let reference = spec.index.at(FileId::ROOT, text.find(written).unwrap()).unwrap();
        let symbol = spec.index.symbol(reference.symbol);
        assert_eq!([spec.sources.text(reference.span), spec.sources.text(symbol.name_span)], [name; 2]);
        assert_eq!(spec.sources.file(symbol.name_span.file).path.to_str(), Some(file));
        assert_eq!(symbol.sort.as_ref().map(|sort| spec.print_sort(sort)).as_deref(), sort);
    }
}

/// The first machine is the root.
fn read_machines(machines: &[&str]) -> Specification {
    let file = |text: &str| format!("{}.mch", text.split([' ', '(']).nth(1).unwrap());
    let names: Vec<_> = machines.iter().map(|text| file(text)).collect();
    read_files(&names.iter().map(String::as_str).zip(machines.iter().copied()).collect::<Vec<_>>())
}

#[test]
fn two_operations_of_one_name_are_not_confused() {
    let a = "MACHINE A VARIABLES a INVARIANT a : 0..9 INITIALISATION a := 0 OPERATIONS reset = a := 0 END";
    let b = "MACHINE B VARIABLES b INVARIANT b : 0..9 INITIALISATION b := 1 OPERATIONS reset = b := 0 END";
    let errors = |root| titles(&read_machines(&[root, a, b])).join(", ");
    assert_eq!(errors("MACHINE M EXTENDS A, B INVARIANT b = 1 END"), "Name declared twice");
    assert_eq!(errors("MACHINE M INCLUDES A, B OPERATIONS op = reset END"), "Ambiguous operation");
    assert_eq!(errors("MACHINE M INCLUDES A, B END"), "");
}

#[test]
fn a_machines_properties_do_not_prove_its_constraints() {
    let sized = "MACHINE N(cap) CONSTRAINTS cap : NAT1 CONSTANTS start PROPERTIES start : 1..cap END";
    let spec = read_machines(&["MACHINE M CONSTANTS k PROPERTIES k : NAT INCLUDES N(k) END", sized]);
    assert_eq!(failures(&spec), ["N.constraints refuted"]);
}

#[test]
fn each_machine_has_its_own_maxint() {
    let spec = read_machines(&[
        "MACHINE M INCLUDES N DEFINITIONS SET_PREF_MAXINT == 3 VARIABLES m INVARIANT m : NAT
            INITIALISATION m := 0 OPERATIONS copy = m := n END",
        "MACHINE N VARIABLES n INVARIANT n : NAT INITIALISATION n := 100 END",
    ]);
    assert_eq!(titles(&spec), ["Tools read this differently"]);
    assert_eq!(failures(&spec), ["copy/inv1 refuted"]);
}

#[test]
fn a_local_call_has_the_callees_goals() {
    let spec = read(
        "DEFINITIONS SET_PREF_ALLOW_LOCAL_OPERATION_CALLS == TRUE VARIABLES x, y INVARIANT x : 1..9 & y : 0..9
        INITIALISATION x, y := 1, 1 OPERATIONS copy = ASSERT x > 0 THEN y := x END; div = y := 1 + 0 * (1 / x);
        first = BEGIN x := 0; copy; x := 1 END; second = BEGIN x := 0; div; x := 1 END",
    );
    assert_eq!(failures(&spec), ["first/assert refuted", "second undefined"]);
}

#[test]
fn a_callee_is_not_trusted_where_its_invariant_may_be_broken_for_a_while() {
    let spec = read_machines(&[
        "MACHINE M INCLUDES U, N OPERATIONS go = BEGIN put(9); take; put(0) END END",
        "MACHINE U VARIABLES u INVARIANT u : 0..9 INITIALISATION u := 0 OPERATIONS put(v) = PRE v : 0..9 THEN u := v END END",
        "MACHINE N USES U VARIABLES n INVARIANT n : 0..1 & u <= 1 INITIALISATION n := 0 OPERATIONS take = n := u END",
    ]);
    assert_eq!(failures(&spec), ["go/N.inv1 refuted"]);
    let spec = read_machines(&[
        "MACHINE M INCLUDES N OPERATIONS go = BEGIN n := 0; check; n := 1 END; part = BEGIN n := 0; div END END",
        "MACHINE N VARIABLES n INVARIANT n : 1..9 INITIALISATION n := 1
            OPERATIONS check = ASSERT n > 0 THEN skip END; div = n := 1 + 0 * (9 / n) END",
    ]);
    assert_eq!(failures(&spec), ["go/assert refuted", "part undefined"]);
}

#[test]
fn an_operation_that_is_only_seen_cannot_get_round_the_machine_that_includes_it() {
    let inner = "MACHINE P VARIABLES p INVARIANT p : 0..1 INITIALISATION p := 0 OPERATIONS set = p := 1 END";
    let read = |root| read_machines(&[root, inner, "MACHINE N INCLUDES P INVARIANT p = 0 END"]);
    assert_eq!(failures(&read("MACHINE M INCLUDES N SEES P OPERATIONS go = set END")), ["go/N.inv1 refuted"]);
    assert_eq!(titles(&read("MACHINE M SEES P, N PROMOTES set END")), ["Cannot be promoted"]);
}

#[test]
fn an_invariant_is_proved_again_where_a_set_parameter_is_less_than_a_type() {
    let bag = "MACHINE N(S) VARIABLES s INVARIANT s <: S INITIALISATION s := {} OPERATIONS put(x) = s := s \\/ {x} END";
    assert_eq!(failures(&read_machines(&[bag])), [""; 0]);
    assert_eq!(
        failures(&read_machines(&["MACHINE M INCLUDES N(1..3) OPERATIONS op = put(4) END", bag])),
        ["op/N.inv1 refuted"]
    );
    assert_eq!(result_names(&read_machines(&["MACHINE M SETS T EXTENDS N(T) END", bag])), ["M.N.constraints"]);
}

#[test]
fn a_machines_own_preference_allows_its_simultaneous_assignments() {
    let both = "MACHINE N DEFINITIONS SET_PREF_ALLOW_SIMULTANEOUS_ASSIGNMENTS == TRUE VARIABLES n INVARIANT n : 0..1
        INITIALISATION n := 0 OPERATIONS op = BEGIN n := 1 || n :: 0..1 END END";
    assert_eq!(failures(&read_machines(&["MACHINE M EXTENDS N INVARIANT n = 0 END", both])), ["op/inv1 refuted"]);
}

const TALLY: &str = "MACHINE K VARIABLES k INVARIANT k : NATURAL INITIALISATION k := 0 OPERATIONS inc = k := k + 1 END";

#[test]
fn an_initialisation_is_proved_again_where_it_starts_from_another_state() {
    let seer = "MACHINE N SEES K VARIABLES n INVARIANT n = 0 INITIALISATION n := k END";
    let spec =
        read_machines(&["MACHINE M INCLUDES L, N END", TALLY, "MACHINE L INCLUDES K INITIALISATION inc END", seer]);
    assert_eq!(failures(&spec), ["INITIALISATION/N.inv1 refuted"]);
}

#[test]
fn a_used_machine_is_renamed_along_with_its_user() {
    let root = "MACHINE M INCLUDES a.N VARIABLES x, y INVARIANT x : NATURAL & y = x INITIALISATION x, y := 0, 0
        OPERATIONS go = BEGIN a.copy; x := a.l; a.inc; a.copy; y := a.l END END";
    let user = "MACHINE L USES K VARIABLES l INVARIANT l : NATURAL INITIALISATION l := 0 OPERATIONS copy = l := k END";
    assert_eq!(failures(&read_machines(&[root, TALLY, user, "MACHINE N EXTENDS K, L END"])), ["go/inv2 refuted"]);
    assert_eq!(failures(&read_machines(&[root, TALLY, user, "MACHINE N EXTENDS L, K END"])), ["go/inv2 refuted"]);
}

#[test]
fn a_narrowed_set_counts_at_any_depth() {
    let user = "MACHINE N USES K VARIABLES n INVARIANT n : S INITIALISATION n :: S OPERATIONS set(x) = n := x END";
    let root = "MACHINE M INCLUDES L, N OPERATIONS seven = set(7) END";
    let spec = read_machines(&[root, "MACHINE K(S) END", "MACHINE L INCLUDES K(1..3) END", user]);
    assert_eq!(failures(&spec), ["seven/N.inv1 refuted"]);
    let inner = "MACHINE K(S, p) CONSTRAINTS p : S CONSTANTS c PROPERTIES c : S & c = p END";
    let spec = read_machines(&["MACHINE M INCLUDES N(1..3, 7) END", "MACHINE N(T, q) INCLUDES K(T, q) END", inner]);
    assert_eq!(failures(&spec), ["K.constraints refuted"]);
    let partial = "MACHINE N(S, p) CONSTANTS f, c PROPERTIES f : S --> {5} & c = f(p) END";
    assert_eq!(failures(&read_machines(&["MACHINE M INCLUDES N(1..3, 7) END", partial])), ["N.property2 undefined"]);
}

#[test]
fn a_constant_of_several_instances_needs_its_prefix() {
    let sized = "MACHINE K(p) CONSTRAINTS p : NAT CONSTANTS c PROPERTIES c = p END";
    let read = |claim| read_machines(&[&format!("MACHINE M INCLUDES a.K(1), b.K(2) ASSERTIONS {claim} END"), sized]);
    assert_eq!(titles(&read("c = 2")), ["Ambiguous name"]);
    assert_eq!(failures(&read("a.c < b.c")), [""; 0]);
}

#[test]
fn a_linked_file_that_cannot_be_checked_gets_a_warning() {
    let spec = read_files(&[("M.mch", "MACHINE M INCLUDES K /*@file K.txt */ END"), ("K.txt", TALLY)]);
    assert_eq!(titles(&spec), ["Unchecked machine"]);
}
