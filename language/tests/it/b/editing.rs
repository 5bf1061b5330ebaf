//! What the editor and the simulator ask about a B machine.

use setspec_language::{FileId, editor};
use setspec_solver::{Budget, Model, Sort, evaluate};

use super::read;
use crate::support::edited;

const TEXT: &str = "MACHINE M SETS CAR; RAMP = {up, down}
    DEFINITIONS SET_PREF_MAXINT == 7; light(w) == (w < 3)
    VARIABLES load INVARIANT load : 0..9 & !load.(load : NAT => load >= 0) INITIALISATION load := 0
    OPERATIONS
      old <-- add(weight) = PRE weight : 1..5 & light(load + weight) THEN old, load := load, load + weight END;
      note(entry) = PRE entry : struct(cars : seq(CAR), name : STRING, ramp : RAMP, late : BOOL) THEN skip END
    END";

#[test]
fn hovers_show_sets_types_and_definitions() {
    let spec = read(TEXT);
    let hover = |place: &str| editor::describe(&spec, TEXT.find(place).unwrap()).unwrap();
    assert_eq!(hover("load := 0").code, "load: 0..9  /* INTEGER */");
    assert_eq!(hover("add(").code, "add(weight: 1..5)");
    assert_eq!(hover("light(load").text.unwrap(), "light(w) == (w < 3)");
}

#[test]
fn renaming_reaches_arguments_of_definitions_and_spares_bound_namesakes() {
    let spec = read(TEXT);
    let symbol = spec.index.at(FileId::ROOT, TEXT.find("load").unwrap()).unwrap().symbol;
    let expected = TEXT.replace("load", "mass").replace("!mass.(mass : NAT => mass", "!load.(load : NAT => load");
    assert_eq!(edited(TEXT, &editor::rename(&spec, symbol, "mass").unwrap()), expected);
    assert!(editor::rename(&spec, symbol, "weight").is_err());
}

#[test]
fn completion_offers_names_in_scope_and_bs_words() {
    let offered = editor::completions(&read(TEXT), TEXT.find("skip").unwrap());
    let has = |label: &str| offered.iter().any(|own| own.label == label);
    assert!(["entry", "load", "card", "SELECT"].into_iter().all(has) && !has("weight"));
}

#[test]
fn what_is_typed_into_the_simulator_is_b() {
    let spec = read(TEXT);
    let shown = |text: &str, sort: &Sort| {
        let expr = spec.read_expression(0, text, sort).map_err(|error| error.message)?;
        Ok(spec.print_value(&evaluate(expr.term(), &Model::default(), &Budget::unlimited()).unwrap(), sort))
    };
    let entry = r#"rec(cars: [CAR1, CAR1], late: TRUE, name: "new", ramp: down)"#;
    assert_eq!(shown(entry, spec.machines[0].operations[1].parameters[0].var.sort()), Ok(entry.to_owned()));
    assert_eq!(shown("MAXINT - 1", &Sort::Int), Ok("6".to_owned()));
    assert_eq!(shown("up : RAMP - {down}", &Sort::Bool), Ok("TRUE".to_owned()));
    assert_eq!(shown("up", &Sort::Int), Err("Expected `INTEGER`, but this has the type `RAMP`.".to_owned()));
    assert!(shown("", &Sort::Int).is_err() && spec.read_expression(0, "load + 1", &Sort::Int).is_ok());
}
