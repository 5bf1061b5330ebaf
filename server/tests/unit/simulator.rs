//! The step by evaluation against exhaustive search, and the pictures' layout.

use std::collections::BTreeSet;
use std::path::Path;

use fastrand::Rng;
use setspec_language::{Notation, Specification};
use setspec_solver::{Budget, Integer, SetValue, Sort, Value, evaluate};

use super::choices::Chooser;
use super::entries::{Entries, Layout};
use super::picture::{NumberLine, Stretch};
use super::*;

fn read(text: &str) -> Specification {
    let spec = setspec_language::analyse(Path::new("test.sets"), Notation::Sets, &mut |_: &Path| Ok(text.into()));
    assert!(!spec.has_errors(), "{text}\n{:?}", spec.diagnostics);
    spec
}

fn int(integer: i64) -> Value {
    Value::Int(integer.into())
}

fn formula(rng: &mut Rng, depth: u32) -> String {
    let mut number = || *rng.choice(&["x", "p", "x'", "x'", "p + 1", "x - p", "2", "card(S')"]).unwrap();
    let (a, b) = (number(), number());
    let mut set = || *rng.choice(&["S", "S'", "S'", "(S \\/ {p})", "(S \\ {x'})", "(0..x)", "{}"]).unwrap();
    let (s, t) = (set(), set());
    let kind = rng.u32(..if depth == 0 { 8 } else { 16 });
    let mut part = || formula(rng, depth - 1);
    match kind {
        0 | 1 => format!("{a} = {b}"),
        2 => format!("{a} < {b}"),
        3 => format!("{a} <= {b}"),
        4 => format!("{a} /= {b}"),
        5 => format!("{a} in {s}"),
        6 => format!("{s} = {t}"),
        7 => format!("{s} <: {t}"),
        8 | 9 => format!("({} & {})", part(), part()),
        10 | 11 => format!("({} or {})", part(), part()),
        12 => format!("({} => {})", part(), part()),
        13 => format!("(if {} then {} else {})", part(), part(), part()),
        14 => format!("(exists w: 0..2 | w = {a} & {})", part()),
        _ => format!("(not {})", part()),
    }
}

#[test]
fn the_outcomes_of_a_step_are_exactly_those_that_meet_its_formula() {
    let subset = |bits: i64| Value::Set((0..2).filter(|bit| bits >> bit & 1 == 1).map(int).collect());
    let (mut rng, budget) = (Rng::with_seed(5), Budget::unlimited());
    for round in 0..150 {
        let body = formula(&mut rng, 3);
        let spec = read(&format!(
            "machine M var x: Int var S: Set(Int) init: true op o(p: 0..2): {body} & x' in 0..2 & S' <: 0..1 end"
        ));
        let machine = &spec.machines[0];
        let (animator, operation) = (Animator::new(&spec, machine), &machine.operations[0]);
        let state = vec![int(rng.i64(0..3)), subset(rng.i64(0..4))];
        let from = Moment {
            constants: Arc::default(),
            operation: None,
            arguments: vec![],
            outputs: vec![],
            state,
            mismatch: None,
        };

        let mut expected = BTreeSet::new();
        for code in 0..36 {
            let values = [int(code % 3), int(code / 3 % 3), subset(code / 9)];
            let mut model = animator.model(&from);
            let unknowns = [&operation.parameters[0], &machine.variables[0].after, &machine.variables[1].after];
            unknowns.iter().zip(&values).for_each(|(own, value)| model.set_value(own.var.clone(), value.clone()));
            if operation.body.iter().all(|part| evaluate(part.term(), &model, &budget) == Ok(Value::Bool(true))) {
                expected.insert(values.to_vec());
            }
        }

        let (mut found, mut others, mut chooser) = (BTreeSet::new(), Vec::new(), Chooser::random(round));
        loop {
            let step = animator.prepare(Some(0), &others).unwrap();
            match animator.take(&step, &from, &mut chooser, &budget) {
                Found::Yes(next) => {
                    let same = have_values(&operation.parameters, &next.arguments);
                    others.push(Term::all(same.into_iter().chain([animator.ends_in(&step, &next)])).negated());
                    assert!(found.insert([next.arguments, next.state].concat()), "{body}");
                }
                Found::No => break,
                Found::Unknown(reason) => panic!("{body}: {reason}"),
            }
        }
        assert_eq!(found, expected, "{body} from {:?}", from.state);
    }
}

fn interval(first: Option<Integer>, last: Option<Integer>) -> Value {
    Value::Set(SetValue::interval(first, last))
}

fn labels(line: &NumberLine) -> Vec<&str> {
    line.ticks.iter().map(|tick| &*tick.label).collect()
}

#[test]
fn a_short_line_is_to_scale_and_makes_room_for_other_states() {
    let line = NumberLine::of(&[("x".into(), int(1))], [int(0), int(4)].into_iter()).unwrap();
    assert_eq!(labels(&line), ["0", "1", "2", "3", "4"]);
    assert_eq!(line.rows[0].spans, [Stretch { from: Some(0.25), to: Some(0.25) }]);
    assert!(line.breaks.is_empty());
}

#[test]
fn a_huge_set_is_one_bar_on_a_broken_line() {
    let huge = Integer::parse(&format!("1{}", "0".repeat(400)), 10);
    let rows = [("S", interval(Some(0.into()), huge)), ("x", int(2)), ("T", interval(Some(2.into()), None))];
    let line = NumberLine::of(&rows.map(|(name, value)| (name.to_owned(), value)), std::iter::empty()).unwrap();
    assert_eq!(labels(&line), ["0", "2", "1000…0000"]);
    assert_eq!(line.breaks, [0.6]);
    assert_eq!(line.rows[0].spans, [Stretch { from: Some(0.0), to: Some(1.0) }]);
    assert_eq!(line.rows[2].spans, [Stretch { from: Some(0.2), to: None }]);
}

fn entries(text: &str, before: &str) -> (Layout, Vec<String>) {
    let (spec, sort) = (read("machine M var x: Int init: true end"), Sort::set(Sort::pair(Sort::Int, Sort::Int)));
    let value = |text| {
        evaluate(spec.read_expression(0, text, &sort).unwrap().term(), &Model::default(), &Budget::unlimited()).unwrap()
    };
    let entries = Entries::of(&spec, &value(text), &sort, Some(&value(before))).unwrap();
    let cell = |own: &entries::Entry| format!("{}: {}{}", own.key, own.value, if own.changed { "!" } else { "" });
    (entries.kind, entries.entries.iter().map(cell).collect())
}

#[test]
fn a_function_on_an_interval_is_an_array_however_long() {
    let (kind, cells) = entries("{1 |-> 7, 2 |-> 5, 3 |-> 7}", "(1..3) * {7}");
    assert_eq!((kind, cells.join(", ")), (Layout::Array, "1: 7, 2: 5!, 3: 7".into()));
    let (kind, cells) = entries("((1..1000000000) * {0}) <+ {4 |-> 9}", "(1..1000000000) * {0}");
    assert_eq!((kind, cells.join(", ")), (Layout::Array, "1..3: 0, 4: 9!, 5..1000000000: 0".into()));
}

#[test]
fn a_relation_with_a_hole_or_two_images_is_a_table() {
    assert_eq!(entries("{1 |-> 7, 3 |-> 7}", "{}").0, Layout::Table);
    assert_eq!(entries("{1 |-> 7, 1 |-> 8}", "{}").0, Layout::Table);
}
