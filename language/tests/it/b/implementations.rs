//! Families of developments over three small numbers. Arithmetic on those numbers says which members are right.

use super::failures;
use super::refinement::{COUNT, chain};
use crate::support::result_names;

/// A member is its two levels, and whether it is right. Every family must have members of both kinds.
#[track_caller]
fn family(member: impl Fn(i32, i32, i32) -> (String, String, bool)) {
    let mut right = 0;
    for code in 0..64 {
        let (top, own, is_right) = member(code / 16, code / 4 % 4, code % 4);
        let spec = chain(&[&top, &own]);
        assert!(!spec.has_errors() && !result_names(&spec).is_empty(), "{top}\n{own}");
        assert_eq!(failures(&spec).is_empty(), is_right, "{top}\n{own}\n{:?}", failures(&spec));
        right += usize::from(is_right);
    }
    assert!(0 < right && right < 64);
}

#[test]
fn values_meet_the_properties() {
    family(|low, size, last| {
        let top = format!("SETS SLOT CONSTANTS size PROPERTIES size : {low}..3 & card(SLOT) <= size");
        (top, format!("!VALUES size = {size}; SLOT = 1..{last}"), low <= size && (1..=size).contains(&last))
    });
}

#[test]
fn a_valued_set_has_just_its_members() {
    family(|low, high, output| {
        let own = format!("!VALUES SLOT = {low}..{high} OPERATIONS rr <-- op = rr := {output}");
        ("SETS SLOT OPERATIONS rr <-- op = rr :: SLOT".to_owned(), own, (low..=high).contains(&output))
    });
}

#[test]
fn calls_act_on_the_imported_state() {
    family(|step, own_step, extra| {
        let modulus = 8 + extra;
        let own = format!(
            "!IMPORTS Cell INVARIANT held = xx
            OPERATIONS op = VAR vv IN vv <-- get; put((vv + {own_step}) mod {modulus}) END"
        );
        let is_right = (0..=9).all(|held| (held + step) % 10 == (held + own_step) % modulus);
        (format!("{COUNT} op = xx := (xx + {step}) mod 10"), own, is_right)
    });
}

#[test]
fn a_loop_ends_with_what_its_calls_wrote() {
    family(|wanted, step, turns| {
        let own = format!(
            "!IMPORTS Cell OPERATIONS rr <-- op = VAR ii, vv IN put(0); ii := 0; vv := 0;
            WHILE ii < {turns} DO vv <-- get; put(vv + {step}); ii := ii + 1
            INVARIANT ii : 0..{turns} & held = {step} * ii VARIANT {turns} - ii END; rr <-- get END"
        );
        (format!("OPERATIONS rr <-- op = rr := {wanted}"), own, wanted == step * turns)
    });
}

#[test]
fn every_intermediate_result_can_overflow() {
    family(|margin, up, down| {
        let body = format!("rr := aa + {up} - {down}");
        let top = format!("OPERATIONS rr <-- op(aa) = PRE aa : 0..MAXINT - {margin} THEN {body} END");
        (top, format!("!OPERATIONS rr <-- op(aa) = {body}"), up <= margin)
    });
}

#[test]
fn a_new_event_changes_nothing_above_and_lowers_the_variant() {
    family(|floor, fall, change| {
        let top = "VARIABLES xx INVARIANT xx : NATURAL INITIALISATION xx := 0 EVENTS add = xx := xx + 1";
        let own = format!(
            "VARIABLES xx, yy INVARIANT yy : 0..3 VARIANT yy INITIALISATION xx, yy := 0, 3
            EVENTS wait = SELECT yy > {floor} THEN xx, yy := xx + {change}, yy - {fall} END"
        );
        (top.to_owned(), own, (floor + 1..=3).all(|before| change == 0 && (1..=before).contains(&fall)))
    });
}

#[test]
fn the_library_reads_within_bounds_and_stores_within_its_array() {
    family(|least, least_read, index| {
        let own = format!(
            "!IMPORTS BASIC_IO, aa.BASIC_ARRAY_VAR(0..2, NAT) OPERATIONS rr <-- op = VAR vv IN
            vv <-- INTERVAL_READ({least_read}, 3); aa.STR_ARRAY({index}, vv); rr <-- aa.VAL_ARRAY({index}) END"
        );
        (format!("OPERATIONS rr <-- op = rr :: {least}..3"), own, least <= least_read && index <= 2)
    });
}

#[test]
fn a_witness_must_be_a_choice_above_and_match_the_step() {
    family(|least, witness, step| {
        let top = format!(
            "VARIABLES xx INVARIANT xx : NATURAL INITIALISATION xx := 0
            EVENTS add = ANY nn WHERE nn : {least}..2 THEN xx := xx + nn END"
        );
        let own = format!(
            "VARIABLES xx INITIALISATION xx := 0 EVENTS add = WITNESS nn = {witness} THEN xx := xx + {step} END"
        );
        (top, own, (least..=2).contains(&witness) && witness == step)
    });
}

#[test]
fn a_merged_event_is_one_of_those_above_in_each_state() {
    family(|border, own_border, step| {
        let top = format!(
            "VARIABLES xx INVARIANT xx : 0..9 INITIALISATION xx := 0
            EVENTS low = SELECT xx < {border} THEN xx := xx + 1 END; high = SELECT xx : 2..3 THEN xx := xx + 2 END"
        );
        let own = format!(
            "VARIABLES xx INITIALISATION xx := 0
            EVENTS both ref low, high = SELECT xx : {own_border}..{own_border} + 1 THEN xx := xx + {step} END"
        );
        let is_matched = |before| before < border && step == 1 || (2..=3).contains(&before) && step == 2;
        (top, own, (own_border..=own_border + 1).all(is_matched))
    });
}
