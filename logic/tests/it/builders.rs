//! Records, sequences and lambdas have the values that their names promise.

use setspec_logic::build::{apply, interval, lambda, minus};
use setspec_logic::record::{field, field_names, record, record_sort, records};
use setspec_logic::sequence::{Sequence, is_sequence};
use setspec_logic::{Budget, Model, Sort, Term, Value, evaluate};

fn value(term: &Term) -> Value {
    evaluate(term, &Model::default(), &Budget::unlimited()).unwrap()
}

fn sequence(items: &[i64]) -> Sequence {
    Sequence::of_items(&items.iter().map(|&item| Term::int(item)).collect::<Vec<_>>(), Sort::Int)
}

#[test]
fn operations_on_sequences_give_the_items_and_their_number() {
    let (whole, two) = (Sequence::new(&sequence(&[7, 8, 9]).term), Term::int(2));
    let parts = [whole.term.clone(), sequence(&[]).term, whole.reverse().term];
    let nested = Sequence::of_items(&parts, whole.term.sort().clone());
    let cases: [(Sequence, &[i64]); 9] = [
        (whole.append(&two), &[7, 8, 9, 2]),
        (whole.prepend(&two), &[2, 7, 8, 9]),
        (whole.concatenate(&whole.reverse()), &[7, 8, 9, 9, 8, 7]),
        (whole.take(&two), &[7, 8]),
        (whole.drop(&two), &[9]),
        (whole.front().front().front(), &[]),
        (whole.reverse().drop(&two).reverse(), &[7]),
        (nested.flatten(), &[7, 8, 9, 9, 8, 7]),
        (nested.reverse().flatten().take(&two), &[9, 8]),
    ];
    for (built, items) in cases {
        assert_eq!(value(&built.term), value(&sequence(items).term));
        assert_eq!(value(&built.length), Value::Int(items.len().into()));
        assert_eq!(value(&is_sequence(&built.term)), Value::Bool(true));
    }
    assert_eq!(value(&is_sequence(&Term::singleton(&Term::pair(&two, &two)))), Value::Bool(false));
}

#[test]
fn an_inner_lambda_does_not_capture_the_outer_argument() {
    let digits = interval(&Term::int(0), &Term::int(9));
    let subtraction = lambda(&digits, |x| lambda(&digits, |y| minus(x, y)));
    assert_eq!(value(&apply(&apply(&subtraction, &Term::int(7)), &Term::int(3))), Value::Int(4.into()));
    assert_eq!(subtraction, lambda(&digits, |x| lambda(&digits, |y| minus(x, y))));
}

#[test]
fn a_record_has_its_fields_in_the_order_of_their_names() {
    let sort = record_sort(vec![("open", Sort::Bool), ("level", Sort::Int)]).unwrap();
    assert_eq!(field_names(&sort).unwrap(), ["level", "open"]);
    let valve = record([Term::int(3), Term::truth(true)], &sort);
    assert_eq!(
        field(&Term::constant(value(&valve), sort.clone()), "level").map(|own| value(&own)),
        Some(Value::Int(3.into()))
    );
    assert_eq!(field(&valve, "flow"), None);
    for (most, is_member) in [(3, true), (2, false)] {
        let valves = records([interval(&Term::int(0), &Term::int(most)), Term::universe(&Sort::Bool)], &sort);
        assert_eq!(value(&valve.is_in(&valves)), Value::Bool(is_member));
    }
}
